//! What an embed has in place of the header, and what it tells the page around it.

use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::spawn_local;
use web_sys::{HtmlAnchorElement, HtmlElement};
use yew::prelude::*;

use super::lazy_views;
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::state::State;
use crate::editor::Permission;
use crate::split::Module;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::hooks::theme::use_theme;
use crate::ui::widgets::{Icon, icon, icon_button};
use crate::web::lazy;

#[derive(PartialEq, Properties)]
pub struct BarProps {
    pub title: AttrValue,
    pub can_undo: bool,
}

#[component]
pub fn Bar(props: &BarProps) -> Html {
    let store = use_store();
    let embedding = use_embedding();
    use_theme(&store.host().root, embedding.theme);
    use_effect_with((store.host().root.clone(), embedding.height()), |(root, height)| {
        root.unchecked_ref::<HtmlElement>().style().set_css_text(&format!("--natural-height:{height}px"));
    });
    let undo = props.can_undo.then(|| store.on(|store, _| store.update(State::undo)));
    html! {
        <header class="embed-bar">
            <h2>{ &props.title }</h2>
            <div class="commands">
                if embedding.permission != Permission::Nothing { { icon_button(Icon::Undo, "Undo", undo) } }
                <button onclick={store.on(|store, _| store.reset())}>{ icon(Icon::Reset) }{ "Reset" }</button>
                // A package has no full playground beside it.
                if !store.host().is_scorm { <WayOut /> }
            </div>
        </header>
    }
}

/// Opens the student's version in the full playground.
#[component]
fn WayOut() -> Html {
    let store = use_store();
    let anchor = use_node_ref();
    // Packing the scenario is too slow to do at each edit, so it waits until the link is about to be used.
    let aim = {
        let anchor = anchor.clone();
        store.on(move |store, ()| _ = aim_at_playground(store, &anchor))
    };
    let onclick = {
        let anchor = anchor.clone();
        store.on(move |store, click: MouseEvent| {
            if aim_at_playground(store, &anchor).is_none() {
                click.prevent_default();
                let store = store.clone();
                let anchor = anchor.clone();
                spawn_local(async move {
                    match lazy::load(Module::Views).await {
                        Ok(()) => {
                            if let Some(anchor) = aim_at_playground(&store, &anchor) {
                                anchor.click();
                            }
                        }
                        Err(cause) => lazy::announce(Err(cause)),
                    }
                });
            }
        })
    };
    html! {
        <a
            ref={anchor}
            href={store.host().surroundings.address()}
            target="_blank"
            rel="noopener"
            aria-label="Open in the full playground"
            onpointerdown={aim.reform(drop)}
            onfocus={aim.reform(drop)}
            {onclick}
        >
            { icon(Icon::Export) }
            <span>{ "Open" }<span class="wide-only">{ " in the full playground" }</span></span>
        </a>
    }
}

/// `None` until the code that packs a link has been downloaded.
fn aim_at_playground(store: &Store, anchor: &NodeRef) -> Option<HtmlAnchorElement> {
    let anchor = anchor.cast::<HtmlAnchorElement>()?;
    let packed = lazy::is_loaded(Module::Views).then(|| lazy_views::pack_link(&store.file_text()))?;
    let step = store.state().lesson.as_ref().map(|place| format!("lesson={place}"));
    anchor.set_href(&format!("{}#{}", store.host().surroundings.address(), step.or(packed).unwrap_or_default()));
    Some(anchor)
}

/// Fires `change` after each edit, and `result` once every method has answered.
#[hook]
pub fn use_events(store: &Store, scene: &Scene) {
    let notifier = |event: &'static str| {
        let store = store.clone();
        move || {
            if store.host().is_element {
                store.host().surroundings.notify(event, &JsValue::UNDEFINED);
            }
        }
    };
    let changed = notifier("change");
    let answered = notifier("result");
    let is_first = use_mut_ref(|| true);
    use_effect_with(scene.document.clone(), move |_| {
        if !is_first.replace(false) {
            changed();
        }
    });

    let finished: Vec<_> = scene.results.iter().filter_map(MethodResult::finished).cloned().collect();
    store.finished().replace(finished.clone());
    let is_settled = !scene.results.iter().any(MethodResult::is_busy);
    use_effect_with(is_settled.then_some(finished), move |_| {
        if is_settled {
            answered();
        }
    });
}
