//! Keeping work between visits. Each document that a tab opens and edits is stored on its own, so neither another tab
//! nor the next example can overwrite it.

pub mod writing;

use super::host::Host;
use super::store::Store;
use crate::app::state::{Notice, State};
use crate::editor::gallery;
use crate::formats::{Document, read_back};
use crate::lessons::is_from_a_lesson;
use crate::model::limits;
use crate::split::deferred;
use crate::web::autosaves::KeptWork;
use crate::web::files;
use crate::web::storage::{Entry, Slot};

/// This tab's work after a reload; in a new tab the latest work that is no lesson's, or else the opening example.
pub fn restore(host: Host) -> Store {
    let store = restore_document(host);
    if let Some(name) = Slot::DataName.read().filter(|name| !name.is_empty()) {
        Slot::DataName.write("");
        let lines = vec![format!("It was {name}. Data are never autosaved, so open them again under Data.")];
        let notice = Notice { is_error: false, heading: "The data set was closed by the reload".into(), lines };
        store.update(|state| state.notice = Some(notice));
    }
    store
}

fn restore_document(host: Host) -> Store {
    let own = Slot::Tab
        .read()
        .and_then(|tab| if tab.starts_with('{') { Some((None, tab)) } else { with_text(Entry::named(&tab)) });
    let is_own_work =
        |(_, text): &(_, String)| deferred(|| !read_back(text).is_ok_and(|document| is_from_a_lesson(&document)));
    let found =
        own.or_else(|| Entry::all().into_iter().filter(Entry::is_autosave).filter_map(with_text).find(is_own_work));
    match found {
        Some((entry, text)) => deferred(|| reopen(host, entry, text)),
        None => Store::new(State::new(gallery::opening(), None), host),
    }
}

fn reopen(host: Host, entry: Option<Entry>, text: String) -> Store {
    match read_back(&text) {
        Ok(document) => {
            let store = Store::new(State::new(document, None), host);
            if let Some(entry) = entry {
                store.autosaves().resume(&store.state().editor, entry);
            }
            store
        }
        Err(error) => {
            let store = Store::new(State::new(gallery::opening(), None), host);
            store.autosaves().damaged.replace(Some((text.into(), error.to_string())));
            store
        }
    }
}

fn with_text(entry: Entry) -> Option<(Option<Entry>, String)> {
    entry.read().map(|text| (Some(entry), text))
}

/// Downloads the document as a file.
pub fn save(store: &Store) {
    let text = store.file_text();
    if files::save(store.document().scenario.title(), &text).is_err() {
        store.report("The file was not saved", "This browser does not allow a download here.");
    } else if let Err(cause) = limits::check_file(text.len()) {
        store.report("The saved file is too large to open again", cause);
    }
}

pub fn download_damaged(store: &Store, text: &str) {
    if files::save("damaged autosave", text).is_err() {
        store.report("The file was not saved", "This browser does not allow a download here.");
    }
}

impl KeptWork {
    pub fn open(&self, store: &Store) {
        let Ok(document) = &self.document else { return };
        let works_before = store.state().editor.works().len();
        store.open(Document::clone(document));
        let editor = &store.state().editor;
        if editor.works().len() != works_before {
            store.autosaves().reopen(editor, self);
        }
    }

    pub fn delete(&self, store: &Store) {
        store.update(|state| store.autosaves().delete(&state.editor, self));
        writing::save_after(store, 0);
    }
}
