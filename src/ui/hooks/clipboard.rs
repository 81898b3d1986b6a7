//! Duplicating variables, and copying them to the clipboard as a scenario.

use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Event};

use super::store::Store;
use crate::app::state::Selection;
use crate::editor::{Action, copying};
use crate::formats::{Document, write_document};

/// Adds copies of some variables, and selects them.
pub fn duplicate(store: &Store, variables: &[usize]) {
    match copying::copy(&store.document(), variables) {
        Ok(copy) => paste(store, copy),
        Err(cause) => store.report("That edit was not made", cause),
    }
}

pub fn paste(store: &Store, copy: Document) {
    let count = || store.document().scenario.variables().len();
    let before = count();
    if store.edit(Action::Paste(copy.into())) {
        store.select(Selection::Variables((before..count()).collect()));
        store.announce("Added the copy.");
    }
}

/// Handles a `copy` event. Returns whether there were variables to copy.
pub fn copy_selection(store: &Store, event: &Event) -> bool {
    let selected = store.state().selection.variables().to_vec();
    let clipboard = event.dyn_ref().and_then(ClipboardEvent::clipboard_data).filter(|_| !selected.is_empty());
    let Some((clipboard, Ok(copy))) = clipboard.map(|own| (own, copying::copy(&store.document(), &selected))) else {
        return false;
    };
    store.announce("Copied.");
    clipboard.set_data("text/plain", &write_document(&copy)).is_ok()
}
