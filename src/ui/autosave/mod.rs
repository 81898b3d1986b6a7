//! Keeping work between visits. Each document that a tab opens and edits is stored on its own, so neither another tab
//! nor the next example can overwrite it.

mod shelf;
mod writing;

use gloo_events::EventListener;
pub use shelf::{Kept, Shelf};
use yew::prelude::*;

use super::header::{notice, save};
use super::store::{Notice, State, Store};
use super::window;
use crate::editor::gallery;
use crate::formats::read_back;
use crate::web::files;
use crate::web::storage::{Entry, Slot};

/// A drag is saved once, when it pauses.
const PAUSE_MS: u32 = 400;

/// This tab's work after a reload; in a new tab the latest work, or else the opening example.
pub fn restore() -> State {
    let own = Slot::Tab.read().and_then(|tab| match tab.starts_with('{') {
        true => Some((None, tab)),
        false => with_text(Entry::named(&tab)),
    });
    let found = own.or_else(|| Entry::all().into_iter().find(Entry::is_autosave).and_then(with_text));
    let Some((entry, text)) = found else { return State::new(gallery::opening(), None) };
    match read_back(&text) {
        Ok(document) => {
            let state = State::new(document, None);
            entry.into_iter().for_each(|entry| state.shelf.resume(&state.editor, entry));
            state
        }
        Err(error) => {
            let state = State::new(gallery::opening(), None);
            state.shelf.damaged.replace(Some((text.into(), error.to_string())));
            state
        }
    }
}

fn with_text(entry: Entry) -> Option<(Option<Entry>, String)> {
    entry.read().map(|text| (Some(entry), text))
}

pub fn download_damaged(store: &Store, text: &str) {
    if files::save("damaged autosave", text).is_err() {
        store.report("The file was not saved", "This browser does not allow a download here.".into());
    }
}

/// Saves after each edit, and returns whatever must be said about it.
#[hook]
pub fn use_autosave(store: &Store) -> Html {
    let for_edits = store.clone();
    use_effect_with(store.document(), move |_| writing::save_after(&for_edits, PAUSE_MS));
    use_effect_with(store.clone(), |store| {
        // A phone may end a hidden tab without another word.
        let listeners = ["visibilitychange", "pagehide"].map(|name| {
            let store = store.clone();
            EventListener::new(&window(), name, move |_| {
                writing::save_now(&store);
                if name == "pagehide" {
                    store.state().shelf.release();
                }
            })
        });
        move || drop(listeners)
    });

    let state = store.state();
    let offer = |label: &'static str, onclick| html! { <button class="outlined" {onclick}>{ label }</button> };
    let error = |heading: &str, lines: Vec<String>| Notice { is_error: true, heading: heading.into(), lines };
    let damaged = state.shelf.damaged.borrow().clone().map(|(text, cause)| {
        let fate = "It stays under Examples until you delete it. A text editor may be able to mend it.";
        notice(
            &error("The autosave could not be read", vec![cause, fate.into()]),
            offer("Download it", store.on(move |store, _| download_damaged(store, &text))),
            store.on(|store, _| store.update(|state| _ = state.shelf.damaged.take())),
        )
    });
    let failed = state.shelf.must_warn().then(|| {
        let cause = "This browser's storage is full or turned off. Save a file, or delete earlier work under Examples.";
        notice(
            &error("Your work is not being autosaved", vec![cause.into()]),
            offer("Save a file", store.on(|store, _| save(store))),
            store.on(|store, _| store.update(|state| state.shelf.has_warned.set(true))),
        )
    });
    html! { <>{ damaged }{ failed }</> }
}
