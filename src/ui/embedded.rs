//! What an embed has in place of the header, and what it tells the page around it.

use wasm_bindgen::JsCast;
use web_sys::{HtmlAnchorElement, HtmlElement};
use yew::prelude::*;

use super::outcomes::{Outcome, Scene};
use super::store::{Store, use_embedding, use_store};
use super::theme::use_theme;
use super::widgets::{Icon, icon, icon_button};
use crate::editor::Permission;
use crate::formats::export::link;

#[derive(PartialEq, Properties)]
pub struct BarProps {
    pub title: AttrValue,
    pub can_undo: bool,
}

#[component]
pub fn Bar(props: &BarProps) -> Html {
    let (store, anchor) = (use_store(), use_node_ref());
    let embedding = use_embedding();
    use_theme(&store.host().root, embedding.theme);
    use_effect_with((store.host().root.clone(), embedding.height()), |(root, height)| {
        root.unchecked_ref::<HtmlElement>().style().set_css_text(&format!("--natural-height:{height}px"));
    });
    let undo = props.can_undo.then(|| store.on(|store, _| store.update(|state| state.editor.undo())));
    // Packing the scenario is too slow to do at each edit, so it waits until the link is about to be used.
    let aim = {
        let anchor = anchor.clone();
        store.on(move |store, ()| {
            anchor.cast::<HtmlAnchorElement>().into_iter().for_each(|a| a.set_href(&address(store)))
        })
    };
    html! {
        <header class="embed-bar">
            <h2>{ &props.title }</h2>
            <div class="commands">
                if embedding.permission != Permission::Nothing { { icon_button(Icon::Undo, "Undo", undo) } }
                <button onclick={store.on(|store, _| store.reset())}>{ icon(Icon::Reset) }{ "Reset" }</button>
                <a
                    ref={anchor}
                    href={store.host().surroundings.address()}
                    target="_blank"
                    rel="noopener"
                    aria-label="Open in the full playground"
                    onpointerdown={aim.reform(drop)}
                    onfocus={aim.reform(drop)}
                    onclick={aim.reform(drop)}
                >
                    { icon(Icon::Export) }
                    <span>{ "Open" }<span class="wide-only">{ " in the full playground" }</span></span>
                </a>
            </div>
        </header>
    }
}

fn address(store: &Store) -> String {
    format!("{}#{}", store.host().surroundings.address(), link::write(&store.file_text()).unwrap_or_default())
}

/// Fires `change` after each edit, and `result` once every method has answered.
#[hook]
pub fn use_events(store: &Store, scene: &Scene) {
    let notifier = |event: &'static str| {
        store.on(move |store, ()| {
            if store.host().is_element {
                store.host().surroundings.notify(event)
            }
        })
    };
    let (changed, answered, is_first) = (notifier("change"), notifier("result"), use_mut_ref(|| true));
    use_effect_with(scene.document.clone(), move |_| {
        if !is_first.replace(false) {
            changed.emit(())
        }
    });

    let finished: Vec<_> = scene.outcomes.iter().filter_map(Outcome::finished).cloned().collect();
    store.finished().replace(finished.clone());
    let is_settled = !scene.outcomes.iter().any(Outcome::is_busy);
    use_effect_with(is_settled.then_some(finished), move |_| {
        if is_settled {
            answered.emit(())
        }
    });
}
