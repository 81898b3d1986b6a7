//! The three ways in: pasting, dropping and the file picker.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, DataTransfer, Element, EventTarget, File, HtmlInputElement, ShadowRoot};
use yew::prelude::*;

use super::receive_text;
use crate::app::incoming::Incoming;
use crate::split::deferred;
use crate::ui::hooks::clipboard::copy_selection;
use crate::ui::hooks::store::{Store, use_store};
use crate::web::files;

/// A handler that shows the picker, and the hidden element that it needs.
#[hook]
pub fn use_file_picker() -> (Callback<MouseEvent>, Html) {
    let picker = use_node_ref();
    let onchange = use_store().on(|store, event: Event| {
        let picker: HtmlInputElement = event.target_unchecked_into();
        if let Some(file) = picker.files().and_then(|files| files.get(0)) {
            open(store, file);
        }
        // Otherwise the same file, once mended, could not be picked again.
        picker.set_value("");
    });
    let element = html! { <input ref={&picker} type="file" hidden=true {onchange} /> };
    (
        Callback::from(move |_| {
            if let Some(picker) = picker.cast::<HtmlInputElement>() {
                picker.click();
            }
        }),
        element,
    )
}

fn open(store: &Store, file: File) {
    let store = store.clone();
    wasm_bindgen_futures::spawn_local(async move {
        match files::read(&file).await {
            Ok(bytes) => {
                Incoming { file_name: Some(file.name()), bytes: bytes.into(), ..Incoming::default() }.show(&store);
            }
            Err(cause) => {
                super::dismiss(&store);
                store.report(&format!("{} was not opened, and your work is as it was", file.name()), cause);
            }
        }
    });
}

/// Listens on the parent of the `veil`, which shows while something is dragged over it.
pub fn listen(store: &Store, veil: Element) -> Option<[EventListener; 5]> {
    let page = veil.parent_element()?;
    let on = |target: &EventTarget, name: &'static str, handle: fn(&Store, &Event) -> bool| {
        let store = store.clone();
        let veil = veil.clone();
        EventListener::new_with_options(target, name, EventListenerOptions::enable_prevent_default(), move |event| {
            let is_taken = !event.default_prevented() && handle(&store, event);
            let _ = veil.class_list().toggle_with_force("shown", is_taken && name == "dragover");
            if is_taken {
                event.prevent_default();
            }
        })
    };
    // With nothing in focus, a paste goes to the body. That is ours only if we are the whole page.
    let is_embedded = page.get_root_node().has_type::<ShadowRoot>();
    let pasted_on: EventTarget = if is_embedded { page.clone().into() } else { page.owner_document()?.into() };
    Some([
        on(&pasted_on, "paste", pasted),
        on(&pasted_on, "copy", copied),
        on(&page, "dragover", hovered),
        on(&page, "dragleave", |_, _| false),
        on(&page, "drop", dropped),
    ])
}

fn is_in(event: &Event, selector: &str) -> bool {
    event.target_dyn_into::<Element>().is_some_and(|target| target.matches(selector) == Ok(true))
}

/// Selected text is copied as usual.
fn copied(store: &Store, event: &Event) -> bool {
    deferred(|| store.find(".network:focus-within").is_some() && !is_in(event, "input") && copy_selection(store, event))
}

fn pasted(store: &Store, event: &Event) -> bool {
    deferred(|| {
        let Some(data) = event.dyn_ref().and_then(ClipboardEvent::clipboard_data) else { return false };
        // A field keeps what it could hold.
        let is_table = data.get_data("text/plain").is_ok_and(|text| text.trim().contains(['\n', '\r']));
        !is_in(event, if is_table { "textarea" } else { "textarea, input:not([type])" }) && take(store, &data)
    })
}

fn dragged(event: &Event) -> Option<DataTransfer> {
    let data = event.dyn_ref::<DragEvent>()?.data_transfer()?;
    let has = |kind: &str| data.types().includes(&kind.into(), 0);
    (has("Files") || (has("text/plain") && !is_in(event, "textarea, input"))).then_some(data)
}

fn hovered(_: &Store, event: &Event) -> bool {
    dragged(event).is_some()
}

fn dropped(store: &Store, event: &Event) -> bool {
    deferred(|| {
        let Some(data) = dragged(event) else { return false };
        // A file manager sends a file's path as text too.
        match data.files().and_then(|files| files.get(0)) {
            Some(file) => open(store, file),
            None => _ = take(store, &data),
        }
        true
    })
}

/// Text comes first, since a spreadsheet copies a picture of its cells along with it.
fn take(store: &Store, data: &DataTransfer) -> bool {
    let text = data.get_data("text/plain").unwrap_or_default();
    match data.files().and_then(|files| files.get(0)) {
        Some(file) if text.trim().is_empty() || text.ends_with(&file.name()) => open(store, file),
        _ if text.trim().is_empty() => return false,
        _ => receive_text(store, text, None),
    }
    true
}
