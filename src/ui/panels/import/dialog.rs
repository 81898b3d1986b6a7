//! The dialog that shows what was understood, or why nothing was.

use wasm_bindgen::JsCast;
use web_sys::{HtmlDialogElement, HtmlElement, HtmlTextAreaElement};
use yew::prelude::*;

use super::reading::Parsed;
use super::{dismiss, preview, refusal, use_file_picker};
use crate::app::incoming::{Incoming, Purpose};
use crate::app::shared::Shared;
use crate::figures::text::{sentence, shorten};
use crate::formats::import::as_text;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon_button};

/// A longer text would make the box too slow to type in.
const MAX_EDITABLE_BYTES: usize = 300_000;

/// What one state of the dialog fills it with.
pub struct Sheet {
    pub heading: String,
    pub body: Html,
    pub buttons: Html,
}

/// The choices that outlast reading the text again.
pub struct Choices {
    /// The assignment of the parents that a matrix is for; `None` for all.
    pub row: UseStateHandle<Option<usize>>,
    /// Why the editor refused the import.
    pub refusal: UseStateHandle<Option<String>>,
}

pub fn button(label: impl Into<AttrValue>, is_primary: bool, onclick: Callback<MouseEvent>) -> Html {
    html! { <button class={if is_primary { "primary" } else { "outlined" }} {onclick}>{ label.into() }</button> }
}

#[derive(PartialEq, Properties)]
pub struct DialogProps {
    pub incoming: Shared<Incoming>,
    pub parsed: Shared<Parsed>,
}

#[component]
pub fn Dialog(DialogProps { incoming, parsed }: &DialogProps) -> Html {
    let store = use_store();
    let element = use_node_ref();
    let text_box = use_node_ref();
    let (pick_file, picker) = use_file_picker();
    let edited = use_state(|| None);
    let is_editing = edited.as_ref() == Some(incoming) || (incoming.bytes.is_empty() && incoming.file_name.is_none());
    let choices = Choices { row: use_state(|| incoming.target.map(|target| target.row)), refusal: use_state(|| None) };
    use_modal(&element, (incoming.clone(), is_editing), choices.refusal.setter());

    let Sheet { heading, body, buttons } = match &**parsed {
        _ if is_editing => editing(&store, incoming, &text_box, pick_file),
        Ok(understood) => preview::sheet(&store, incoming, understood, &choices),
        Err(refusal) => refusal::sheet(&store, incoming, refusal),
    };
    let can_edit = !is_editing && incoming.bytes.len() <= MAX_EDITABLE_BYTES && as_text(&incoming.bytes).is_some();
    let this = incoming.clone();
    // The page's shortcuts must not edit what lies behind.
    let onkeydown = store.on(|store, event: KeyboardEvent| {
        event.stop_propagation();
        if event.key() == "Escape" {
            dismiss(store);
        }
    });
    html! {
        <dialog
            ref={element}
            class="import"
            aria-label="Import"
            {onkeydown}
            oncancel={store.on(|store, _| dismiss(store))}
        >
            <div class="import-heading">
                <div>
                    <h2>{ heading }</h2>
                    if !incoming.bytes.is_empty() || !is_editing {
                        <p class="faint">{ incoming.file_name.as_ref().map_or("Pasted text".into(), |name| shorten(name, 80)) }</p>
                    }
                </div>
                { icon_button(Icon::Close, "Cancel", store.on(|store, _| dismiss(store))) }
            </div>
            <div class="import-body">
                { body }
                if !is_editing { { refusal::answers_given(&store, incoming) } }
                if let Some(cause) = &*choices.refusal { <p class="cause" role="alert">{ sentence(cause) }</p> }
            </div>
            <div class="import-buttons">
                if can_edit { <button onclick={move |_| edited.set(Some(this.clone()))}>{ "Edit the text" }</button> }
                <span />
                { buttons }
            </div>
            { picker }
        </dialog>
    }
}

/// Keeps the dialog in front, with the focus on its main control whenever its `content` changes.
#[hook]
fn use_modal(element: &NodeRef, content: (Shared<Incoming>, bool), refusal: UseStateSetter<Option<String>>) {
    use_effect_with(element.clone(), |element| {
        let dialog = element.cast::<HtmlDialogElement>();
        let page = dialog.as_ref().and_then(|dialog| dialog.parent_element());
        let focused = page.and_then(|page| page.query_selector(":focus").ok()?);
        dialog.map(|dialog| dialog.show_modal());
        move || _ = focused.map(|focused| focused.unchecked_into::<HtmlElement>().focus())
    });
    let element = element.clone();
    use_effect_with(content, move |_| {
        refusal.set(None);
        let find = |selector| element.cast::<HtmlElement>()?.query_selector(selector).ok()?;
        let main = find("textarea, .primary").or_else(|| find("button"));
        main.map(|control| control.unchecked_into::<HtmlElement>().focus());
    });
}

fn editing(store: &Store, incoming: &Incoming, text_box: &NodeRef, pick_file: Callback<MouseEvent>) -> Sheet {
    let old = incoming.clone();
    let typed = text_box.clone();
    let read = store.on(move |store, _| {
        let text = typed.cast::<HtmlTextAreaElement>().map(|typed| typed.value()).unwrap_or_default();
        Incoming { bytes: text.into_bytes().into(), is_edited: true, ..old.clone() }.show(store);
    });
    let body = html! {
        <textarea
            ref={text_box}
            aria-label="Text to read"
            rows="10"
            wrap="off"
            spellcheck="false"
            placeholder="variable, state, time\n…"
            defaultvalue={as_text(&incoming.bytes)}
        />
    };
    let heading = match incoming.purpose {
        _ if !incoming.bytes.is_empty() => "Edit the text",
        Purpose::Data | Purpose::NewNetwork => "Paste a table of subjects",
        Purpose::Undecided | Purpose::Evidence => "Paste a table of evidence, or a rate matrix",
    };
    let buttons = html! { <>{ button("Open a file", false, pick_file) }{ button("Read it", true, read) }</> };
    Sheet { heading: heading.into(), body, buttons }
}
