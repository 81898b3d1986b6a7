//! Which of the editor's works need keeping, and where each is kept.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use gloo_timers::callback::Timeout;

use super::storage::{self, Entry, Slot};
use crate::editor::{Editor, arrange};
use crate::formats::{Document, read_back};

#[derive(Default)]
pub struct Autosaves {
    /// One for each of the editor's works.
    places: RefCell<Vec<Place>>,
    /// What a reload would open.
    shown: RefCell<Option<Rc<Document>>>,
    pub timer: RefCell<Option<Timeout>>,
    /// An autosave that could not be read, and why.
    pub damaged: RefCell<Option<(Rc<str>, String)>>,
    pub has_warned: Cell<bool>,
}

#[derive(Default)]
struct Place {
    /// The entry that this tab holds for the work.
    entry: Option<Entry>,
    /// A version that needs no keeping, since it is an example, a file or stored elsewhere.
    expendable: Option<Rc<Document>>,
    /// The version that was last stored, or that storage refused.
    tried: Option<Rc<Document>>,
    was_refused: bool,
}

/// A piece of earlier work.
#[derive(Clone)]
pub struct KeptWork {
    /// A damaged one has only its text.
    pub document: Result<Rc<Document>, Rc<str>>,
    /// When the work was saved, in milliseconds since 1970.
    pub saved_at: Option<f64>,
    /// If not, it lasts only as long as this tab.
    pub is_stored: bool,
    entry: Option<Entry>,
    work: Option<usize>,
}

impl KeptWork {
    pub fn is_stored_at(&self, key: &str) -> bool {
        self.entry.as_ref().is_some_and(|entry| entry.key() == key)
    }
}

fn is(version: &Option<Rc<Document>>, document: &Rc<Document>) -> bool {
    version.as_ref().is_some_and(|version| Rc::ptr_eq(version, document))
}

impl Autosaves {
    fn places(&self, editor: &Editor) -> RefMut<'_, Vec<Place>> {
        let mut places = self.places.borrow_mut();
        if places.is_empty() {
            self.shown.replace(Some(editor.works()[0].opened.clone()));
        }
        let new = editor.works()[places.len()..].iter();
        places.extend(new.map(|work| Place { expendable: Some(work.opened.clone()), ..Place::default() }));
        places
    }

    /// Says that the present document exists nowhere else, so it must be kept even before it is edited.
    pub fn keep_unedited(&self, editor: &Editor) {
        self.places(editor)[editor.present_work()].expendable = None;
    }

    /// Goes on with a stored work that was just opened. If another tab holds it, the first edit makes a copy.
    pub fn resume(&self, editor: &Editor, entry: Entry) {
        let mut places = self.places(editor);
        if entry.is_autosave() {
            Slot::Tab.write(entry.key());
            self.shown.replace(Some(editor.document().clone()));
        }
        if entry.hold() {
            let tried = Some(editor.document().clone());
            places[editor.present_work()] = Place { entry: Some(entry), tried, ..Place::default() };
        }
    }

    /// The next work whose text must be written. Whatever needs no text is done on the way.
    pub fn next_to_write(&self, editor: &Editor) -> Option<usize> {
        let mut places = self.places(editor);
        for (index, (place, work)) in places.iter_mut().zip(editor.works()).enumerate() {
            if is(&place.expendable, &work.latest) {
                // Every edit has been undone.
                place.entry.take().inspect(Entry::remove);
                place.tried = None;
                place.was_refused = false;
            } else if !is(&place.tried, &work.latest) {
                return Some(index);
            }
        }
        let present = editor.present_work();
        if is(&self.shown.borrow(), editor.document()) {
            return None;
        } else if is(&places[present].expendable, editor.document()) {
            return Some(present);
        }
        if let Some(entry) = &places[present].entry.as_ref() {
            Slot::Tab.write(entry.key());
        }
        self.shown.replace(Some(editor.document().clone()));
        None
    }

    /// Stores the `text` of a `version` of a work; `None` is a text too long to try.
    pub fn put(&self, editor: &Editor, work: usize, version: Rc<Document>, text: Option<&str>) {
        let place = &mut self.places(editor)[work];
        if is(&place.expendable, &version) {
            Slot::Tab.write(text.unwrap_or_default());
            self.shown.replace(Some(version));
            return;
        }
        let entry = place.entry.clone().unwrap_or_else(Entry::fresh);
        place.was_refused = !text.is_some_and(|text| entry.write(text));
        place.tried = Some(version);
        self.shown.take();
        if !place.was_refused {
            place.entry = Some(entry);
            self.has_warned.set(false);
        }
    }

    /// Where each of the editor's works is stored, if it is.
    pub fn keys(&self, editor: &Editor) -> Vec<Option<String>> {
        self.places(editor).iter().map(|place| place.entry.as_ref().map(|entry| entry.key().into())).collect()
    }

    pub fn has_unstored_work(&self) -> bool {
        self.places.borrow().iter().any(|place| place.was_refused)
    }

    pub fn must_warn(&self) -> bool {
        storage::is_on() && !self.has_warned.get() && self.has_unstored_work()
    }

    /// Lets other tabs go on with this one's work. Should the browser bring this page back, it edits copies.
    pub fn release(&self) {
        for place in self.places.borrow_mut().iter_mut() {
            place.entry.take().inspect(Entry::release);
        }
    }

    /// All the work but the present: this tab's, and then the rest from the newest on.
    pub fn earlier(&self, editor: &Editor) -> Vec<KeptWork> {
        let places = self.places(editor);
        let own =
            places.iter().zip(editor.works()).enumerate().rev().filter(|(index, (place, work))| {
                *index != editor.present_work() && !is(&place.expendable, &work.latest)
            });
        let own = own.map(|(index, (place, work))| KeptWork {
            document: Ok(work.latest.clone()),
            saved_at: place.entry.as_ref().and_then(Entry::saved_at),
            is_stored: !place.was_refused,
            entry: place.entry.clone(),
            work: Some(index),
        });
        let others =
            Entry::all().into_iter().filter(|entry| places.iter().all(|place| place.entry.as_ref() != Some(entry)));
        let others = others.filter_map(|entry| {
            let text = entry.read()?;
            let document =
                read_back(&text).map(|document| Rc::new(arrange::complete(document))).map_err(|_| text.into());
            Some(KeptWork { document, saved_at: entry.saved_at(), is_stored: true, entry: Some(entry), work: None })
        });
        own.chain(others).collect()
    }

    /// Goes on with `earlier`, whose document the editor has just opened as a new work.
    pub fn reopen(&self, editor: &Editor, earlier: &KeptWork) {
        match (earlier.work, &earlier.entry) {
            (Some(work), _) => {
                let entry = self.vacate(editor, work).entry;
                self.places(editor)[editor.present_work()] = Place { entry, ..Place::default() };
            }
            (None, Some(entry)) => self.resume(editor, entry.clone()),
            (None, None) => {}
        }
    }

    pub fn delete(&self, editor: &Editor, earlier: &KeptWork) {
        let entry = earlier.work.map_or_else(|| earlier.entry.clone(), |work| self.vacate(editor, work).entry);
        if let Some(entry) = entry {
            entry.remove();
        }
        // What did not fit may fit now.
        for place in self.places.borrow_mut().iter_mut().filter(|place| place.was_refused) {
            place.tried = None;
        }
    }

    /// Stops keeping a work, and returns where it was kept.
    fn vacate(&self, editor: &Editor, work: usize) -> Place {
        let expendable = Some(editor.works()[work].latest.clone());
        std::mem::replace(&mut self.places(editor)[work], Place { expendable, ..Place::default() })
    }
}
