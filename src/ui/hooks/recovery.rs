//! Going on after a lazy module has failed to come, as it does offline or after a new deployment.

use yew::prelude::*;

use super::autosave::{save, writing};
use super::store::Store;
use crate::formats::{fingerprint, read_back, write_document};
use crate::split::Module;
use crate::web::dom::window;
use crate::web::lazy::{self, NotLoaded};
use crate::web::storage;

/// The outcome of the latest download since the component began to watch. Each draws it again.
#[hook]
pub fn use_download_outcome(is_watching: bool) -> Option<Result<(), NotLoaded>> {
    let outcome = use_state(|| None);
    let tell = outcome.setter();
    use_memo(is_watching, |_| is_watching.then(|| lazy::watch(move |outcome| tell.set(Some(outcome)))));
    *outcome
}

/// Only a reload helps once a new deployment has taken the old files away.
pub fn remedies(store: &Store, module: Module) -> Html {
    html! {
        <>
            <button class="outlined" onclick={move |_| lazy::download(module)}>{ "Try again" }</button>
            <button class="outlined" onclick={store.on(|store, _| reload(store))}>{ "Reload, keeping my work" }</button>
        </>
    }
}

/// Tells an embed from the others of its tab.
fn embed_key(store: &Store) -> Option<String> {
    Some(fingerprint(write_document(store.state().original.as_ref()?).as_bytes()))
}

/// Puts an embed's work aside for the coming reload. Returns whether there is none that would be lost.
pub fn stash(store: &Store) -> bool {
    !store.state().editor.can_undo() || embed_key(store).is_some_and(|key| storage::stash(&key, &store.file_text()))
}

/// Brings back what [`stash`] put aside.
pub fn take_stash(store: &Store) {
    let text =
        Some(store).filter(|_| storage::has_stash()).and_then(embed_key).and_then(|key| storage::take_stash(&key));
    if let Some(document) = text.and_then(|text| read_back(&text).ok()) {
        store.open(document);
    }
}

/// Work that the browser will not store is downloaded as a file first.
fn reload(store: &Store) {
    let is_kept = if store.state().is_embed() {
        stash(store)
    } else {
        writing::save_now(store);
        !store.autosaves().has_unstored_work()
    };
    if !is_kept {
        save(store);
    }
    _ = window().location().reload();
}
