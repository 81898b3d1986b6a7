//! Writing documents to storage a few milliseconds at a time, so that a large one never holds up the page.

use std::rc::Rc;

use gloo_timers::callback::Timeout;
use js_sys::Date;

use crate::formats::{Document, write_piece};
use crate::split::deferred;
use crate::ui::hooks::store::Store;
use crate::web::storage;

const SLICE_MS: f64 = 6.0;
/// No browser stores a larger autosave.
const MAX_BYTES: usize = 6 << 20;

struct Draft {
    work: usize,
    version: Rc<Document>,
    /// The version as a file holds it.
    document: Document,
    text: String,
    pieces: usize,
}

/// Drops whatever was being written, which a later version has overtaken.
pub fn save_after(store: &Store, milliseconds: u32) {
    go_on_after(store, milliseconds, None);
}

pub fn save_now(store: &Store) {
    while let Some(mut draft) = Draft::next(store) {
        draft.write_until(f64::INFINITY);
        deferred(|| draft.put(store));
    }
}

fn go_on_after(store: &Store, milliseconds: u32, draft: Option<(Draft, bool)>) {
    let later = store.clone();
    let timer = Timeout::new(milliseconds, move || match draft {
        // Storing a long text is a task of its own.
        Some((draft, true)) => {
            deferred(|| draft.put(&later));
            go_on_after(&later, 0, None);
        }
        unfinished => {
            let Some(mut draft) = unfinished.map(|(draft, _)| draft).or_else(|| Draft::next(&later)) else { return };
            let is_written = draft.write_until(Date::now() + SLICE_MS);
            go_on_after(&later, 0, Some((draft, is_written)));
        }
    });
    store.autosaves().timer.replace(Some(timer));
}

impl Draft {
    fn next(store: &Store) -> Option<Self> {
        let state = store.state();
        let work = store.autosaves().next_to_write(&state.editor)?;
        let version = state.editor.works()[work].latest.clone();
        let document =
            deferred(|| if work == state.editor.present_work() { state.file_document() } else { (*version).clone() });
        Some(Self { work, version, document, text: String::new(), pieces: 0 })
    }

    fn is_worth_writing(&self) -> bool {
        self.text.len() <= MAX_BYTES && storage::is_on()
    }

    /// Returns whether there is no more to write.
    fn write_until(&mut self, deadline: f64) -> bool {
        while let Some(piece) =
            deferred(|| write_piece(&self.document, self.pieces)).filter(|_| self.is_worth_writing())
        {
            self.text += &piece;
            self.pieces += 1;
            if Date::now() > deadline {
                return false;
            }
        }
        true
    }

    fn put(self, store: &Store) {
        let state = store.state();
        // An edit may have come between the last slice and the redraw that would have dropped this draft.
        if !Rc::ptr_eq(&self.version, &state.editor.works()[self.work].latest) {
            return;
        }
        let was_warning = store.autosaves().must_warn();
        let text = self.is_worth_writing().then_some(&*self.text);
        store.autosaves().put(&state.editor, self.work, self.version.clone(), text);
        if store.autosaves().must_warn() != was_warning {
            drop(state);
            store.update(|_| ());
        }
    }
}
