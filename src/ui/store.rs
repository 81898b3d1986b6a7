//! The page's one piece of mutable state. Components read it through their properties, and change it through a `Store`.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use web_sys::Element;
use yew::prelude::*;

use super::mount::Host;
use super::shared::Shared;
pub use super::state::{Notice, Panel, Selection, State};
use crate::editor::embedding::Embedding;
use crate::editor::timeline::Sampling;
use crate::editor::{Action, Editor, Gesture};
use crate::formats::{Document, write_document};
use crate::web::Trace;

/// What a field does with its text. A refusal is shown at the field.
pub type Submit = Callback<(String, Gesture), Result<(), String>>;

#[derive(Clone)]
pub struct Store(Rc<Inner>);

struct Inner {
    state: RefCell<State>,
    host: Host,
    redraw: RefCell<Option<UseForceUpdateHandle>>,
    finished: RefCell<Vec<Shared<Trace>>>,
}

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

#[hook]
pub fn use_store() -> Store {
    use_context().expect("the app provides the store")
}

/// What is shown and what may be changed. The component is drawn again when that changes.
#[hook]
pub fn use_embedding() -> Embedding {
    use_context().expect("the app provides the embedding")
}

impl Store {
    pub fn new(state: State, host: Host) -> Self {
        Self(Rc::new(Inner { state: state.into(), host, redraw: RefCell::default(), finished: RefCell::default() }))
    }

    /// Says what to draw after each change.
    pub fn attach(&self, redraw: Option<UseForceUpdateHandle>) {
        self.0.redraw.replace(redraw);
    }

    pub fn host(&self) -> &Host {
        &self.0.host
    }

    /// An element of this playground. A page may hold others.
    pub fn find(&self, selector: &str) -> Option<Element> {
        self.host().root.query_selector(selector).ok()?
    }

    /// The complete curves for the document as it was last drawn.
    pub fn finished(&self) -> &RefCell<Vec<Shared<Trace>>> {
        &self.0.finished
    }

    pub fn state(&self) -> Ref<'_, State> {
        self.0.state.borrow()
    }

    pub fn document(&self) -> Shared<Document> {
        Shared(self.state().editor.document().clone())
    }

    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let (before, opened) = (self.document(), self.state().opened);
        let result = change(&mut self.0.state.borrow_mut());
        if self.state().opened == opened {
            self.0.state.borrow_mut().follow_change_from(&before);
        }
        let redraw = self.0.redraw.borrow().clone();
        redraw.iter().for_each(UseForceUpdateHandle::force_update);
        result
    }

    pub fn try_edit(&self, action: Action, gesture: Gesture) -> Result<(), String> {
        self.state().embedding.permission.check(&action)?;
        self.update(|state| state.editor.apply(action, gesture))
    }

    /// An edit with no field of its own, whose refusal goes to the notice bar. Returns whether it was made.
    pub fn edit(&self, action: Action) -> bool {
        let refusal = self.try_edit(action, Gesture::begin()).err();
        refusal.map(|cause| self.report("That edit was not made", cause)).is_none()
    }

    pub fn cancel(&self, gesture: Gesture) {
        self.update(|state| state.editor.cancel(gesture));
    }

    pub fn report(&self, heading: &str, cause: String) {
        let lines = cause.lines().map(String::from).collect();
        self.update(|state| state.notice = Some(Notice { is_error: true, heading: heading.into(), lines }));
    }

    /// Opening is an edit like any other, so undo brings the earlier work back.
    pub fn open(&self, document: Document) {
        self.update(|state| {
            _ = state.editor.apply(Action::Replace(document.into()), Gesture::begin());
            state.notice = None;
            state.start_afresh();
        });
    }

    /// Puts an embed back as its author left it.
    pub fn reset(&self) {
        self.update(|state| {
            let Some(mut document) = state.original.as_deref().cloned() else { return };
            document.view.methods = state.embedding.methods.clone().or(document.view.methods);
            (state.editor, state.notice, state.panel) = (Editor::new(document), None, Panel::Curves);
            state.start_afresh();
            if state.embedding.autoplay {
                (state.playhead, state.is_playing) = (0.0, true);
            }
        });
    }

    pub fn select(&self, selection: Selection) {
        self.update(|state| {
            match selection {
                Selection::Variables(ref variables) => state.inspected = *variables.last().unwrap_or(&state.inspected),
                Selection::Arc { child, .. } => state.inspected = child,
                _ => {}
            }
            (state.selection, state.spotlight) = (selection, None);
        });
    }

    pub fn seek(&self, time: f64) {
        self.update(|state| (state.playhead, state.is_playing) = (time, false));
    }

    /// Has the belief computed at `time`, even if that is off the grid.
    pub fn seek_exactly(&self, time: f64) {
        self.update(|state| (state.playhead, state.typed_time, state.is_playing) = (time, Some(time), false));
    }

    pub fn file_text(&self) -> String {
        write_document(&self.file_document())
    }

    /// The document as a file holds it, which opens on the variable and time that are showing.
    pub fn file_document(&self) -> Document {
        let (state, mut document) = (self.state(), Document::clone(&self.document()));
        let horizon = document.scenario.horizon();
        let playhead = Sampling::fine(&document.scenario, state.typed_time).nearest_stop(state.playhead);
        document.view.selected = document.scenario.variables().get(state.inspected).map(|v| v.name.clone());
        document.view.playhead = Some(playhead).filter(|&time| time < horizon);
        document
    }

    /// An event handler that has the store at hand.
    pub fn on<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let store = self.clone();
        Callback::from(move |event| handle(&store, event))
    }

    /// An event handler that makes one edit.
    pub fn doing<E>(&self, action: Action) -> Callback<E> {
        self.on(move |store, _| _ = store.edit(action.clone()))
    }

    pub fn submit(&self, action: impl Fn(String) -> Result<Action, String> + 'static) -> Submit {
        let store = self.clone();
        Callback::from(move |(text, gesture)| store.try_edit(action(text)?, gesture))
    }
}
