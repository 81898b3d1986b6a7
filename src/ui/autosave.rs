use std::cell::Cell;
use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use yew::prelude::*;

use super::store::{Notice, State, Store};
use super::window;
use crate::editor::gallery;
use crate::formats::read_back;
use crate::web::storage::Slot;

/// A drag is saved once, when it pauses.
const PAUSE_MS: u32 = 400;

/// Where each document of this tab is kept.
#[derive(Default)]
pub struct Shelf;

/// The work of the last visit, or else the opening example.
pub fn restore() -> State {
    let Some(text) = Slot::Autosave.read() else { return State::new(gallery::opening(), None) };
    read_back(&text).map(|document| State { untouched: None, ..State::new(document, None) }).unwrap_or_else(|error| {
        let fate = match Slot::DamagedAutosave.write(&text) {
            true => "It is kept in this browser's storage, as ctbn-playground/damaged-autosave.",
            false => "Your next edit will replace it.",
        };
        let (heading, lines) = ("The autosave could not be read".into(), vec![error.to_string(), fate.into()]);
        State::new(gallery::opening(), Some(Notice { is_error: true, heading, lines }))
    })
}

#[hook]
pub fn use_autosave(store: &Store) -> Html {
    let saved = use_mut_ref(|| store.document());
    let has_warned = use_memo((), |()| Cell::new(false));
    let store = store.clone();
    use_effect_with(store.document(), move |_| {
        let save = Rc::new(move || {
            let is_new = saved.replace(store.document()) != store.document();
            if is_new && !Slot::Autosave.write(&store.file_text()) && !has_warned.replace(true) {
                let cause = "This browser's storage is full or turned off. Use Save to keep your work.";
                store.report("Your work is not being autosaved", cause.into());
            }
        });
        let on_leaving = save.clone();
        let triggers =
            (Timeout::new(PAUSE_MS, move || save()), EventListener::new(&window(), "pagehide", move |_| on_leaving()));
        move || drop(triggers)
    });
    Html::default()
}
