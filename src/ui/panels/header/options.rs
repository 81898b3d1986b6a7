//! Projector mode, the list of shortcuts, and the commands that a narrow header has no room for.

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::file_buttons;
use crate::ui::hooks::store::use_store;

#[derive(Clone, PartialEq, Properties)]
pub struct OptionsProps {
    pub close: Callback<()>,
}

#[component]
pub fn Options(OptionsProps { close }: &OptionsProps) -> Html {
    let store = use_store();
    let is_projecting = store.host().root.class_list().contains("projector");
    let on_toggle = close.clone();
    let toggle = store.on(move |store, _| {
        _ = store.host().root.class_list().toggle("projector");
        on_toggle.emit(());
    });
    // The header's picker is still there when this panel has closed.
    let pick_file = store.on(|store, _| {
        if let Some(picker) = &store.find("header input[type=file]") {
            picker.unchecked_ref::<HtmlElement>().click();
        }
    });
    html! {
        <>
            <div class="file-options" onclick={close.reform(drop)}>{ file_buttons(&store, pick_file) }</div>
            <div class="projector-option">
                <button class="outlined" onclick={toggle}>
                    { if is_projecting { "Leave projector mode" } else { "Projector mode" } }
                </button>
                <span class="faint">{ "Large type and thick lines" }</span>
            </div>
            { shortcuts() }
        </>
    }
}

pub(super) fn shortcuts() -> Html {
    Html::from_html_unchecked(include_str!("../../../../assets/shortcuts.html").into())
}
