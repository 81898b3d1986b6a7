//! When the page autosaves, and what it says if that fails.

use gloo_events::EventListener;
use yew::prelude::*;

use super::address;
use crate::app::state::Notice;
use crate::split::deferred;
use crate::ui::hooks::autosave::{download_damaged, save, writing};
use crate::ui::hooks::store::Store;
use crate::ui::panels::header::notice;
use crate::web::dom::window;

/// A drag is saved once, when it pauses.
const PAUSE_MS: u32 = 400;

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
                store.commit_typing();
                writing::save_now(&store);
                address::note_works(&store);
                if name == "pagehide" {
                    store.autosaves().release();
                }
            })
        });
        move || drop(listeners)
    });

    let offer = |label: &'static str, onclick| html! { <button class="outlined" {onclick}>{ label }</button> };
    let error = |heading: &str, lines: Vec<String>| Notice { is_error: true, heading: heading.into(), lines };
    let damaged = store.autosaves().damaged.borrow().clone().map(|(text, cause)| {
        deferred(|| {
            let fate = "It stays under Examples until you delete it. A text editor may be able to mend it.";
            notice(
                &error("The autosave could not be read", vec![cause, fate.into()]),
                offer("Download it", store.on(move |store, _| download_damaged(store, &text))),
                store.on(|store, _| store.update(|_| _ = store.autosaves().damaged.take())),
            )
        })
    });
    let failed = store.autosaves().must_warn().then(|| {
        deferred(|| {
            let cause =
                "This browser's storage is full or turned off. Save a file, or delete earlier work under Examples.";
            notice(
                &error("Your work is not being autosaved", vec![cause.into()]),
                offer("Save a file", store.on(|store, _| save(store))),
                store.on(|store, _| store.update(|_| store.autosaves().has_warned.set(true))),
            )
        })
    });
    html! { <>{ damaged }{ failed }</> }
}
