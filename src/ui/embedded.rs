//! What an embed has in place of the header.

use web_sys::HtmlAnchorElement;
use yew::prelude::*;

use super::store::{Store, use_store};
use super::theme::use_theme;
use super::widgets::{Icon, icon, icon_button};
use crate::editor::embedding::{Permission, Theme};
use crate::formats::export::link;

#[derive(PartialEq, Properties)]
pub struct BarProps {
    pub title: AttrValue,
    pub permission: Permission,
    pub theme: Theme,
    pub can_undo: bool,
}

#[component]
pub fn Bar(props: &BarProps) -> Html {
    let (store, anchor) = (use_store(), use_node_ref());
    use_theme(&store.host().root, props.theme);
    let undo = props.can_undo.then(|| store.on(|store, _| store.update(|state| state.editor.undo())));
    // Packing the scenario is too slow to do at each edit, so it waits until the link is about to be used.
    let aim = {
        let anchor = anchor.clone();
        store.on(move |store, ()| anchor.cast::<HtmlAnchorElement>().into_iter().for_each(|a| a.set_href(&address(store))))
    };
    html! {
        <header class="embed-bar">
            <h2>{ &props.title }</h2>
            <div class="commands">
                if props.permission != Permission::Nothing { { icon_button(Icon::Undo, "Undo", undo) } }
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
