//! The page's one piece of mutable state. Components read it through their properties, and change it through a `Store`.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use yew::prelude::*;

use super::autosave::Shelf;
use super::import::Incoming;
use super::shared::Shared;
use crate::editor::timeline::Sampling;
use crate::editor::{Action, Editor, Gesture};
use crate::formats::{Document, write_document};
use crate::web::storage;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    Variables(Vec<usize>),
    Arc {
        parent: usize,
        child: usize,
    },
    Observation(usize),
}

impl Selection {
    pub fn variables(&self) -> &[usize] {
        match self {
            Self::Variables(variables) => variables,
            _ => &[],
        }
    }
}

/// What the lower half of the page shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Panel {
    Curves,
    Evidence,
    Compare,
    Bounds,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub is_error: bool,
    pub heading: String,
    pub lines: Vec<String>,
}

pub struct State {
    pub editor: Editor,
    pub selection: Selection,
    /// The variable whose matrices are shown. It outlasts the selection.
    pub inspected: usize,
    pub playhead: f64,
    pub is_playing: bool,
    /// A time that was typed in, and so must be computed even though it is off the grid.
    pub typed_time: Option<f64>,
    pub panel: Panel,
    pub notice: Option<Notice>,
    /// Counts the documents opened, so that views can start afresh with each.
    pub opened: u32,
    /// The document as it was opened, unless that is the only copy.
    pub untouched: Option<Rc<Document>>,
    /// What was pasted, dropped or opened, while its preview shows.
    pub incoming: Option<Shared<Incoming>>,
    pub shelf: Shelf,
}

impl State {
    pub fn new(document: Document, notice: Option<Notice>) -> Self {
        let mut state = Self {
            editor: Editor::new(document),
            selection: Selection::Nothing,
            inspected: 0,
            playhead: 0.0,
            is_playing: false,
            typed_time: None,
            panel: Panel::Curves,
            notice,
            opened: 0,
            untouched: None,
            incoming: None,
            shelf: Shelf::default(),
        };
        state.start_afresh();
        state
    }

    fn start_afresh(&mut self) {
        let Document { scenario, view } = &**self.editor.document();
        self.selection = Selection::Nothing;
        self.inspected = view.selected.as_ref().and_then(|name| scenario.variable_named(name)).unwrap_or(0);
        self.playhead = view.playhead.unwrap_or(scenario.horizon());
        self.is_playing = false;
        self.typed_time = view.playhead;
        self.untouched = Some(self.editor.document().clone());
        self.opened += 1;
    }

    /// Indices may mean something else once variables or observations have come or gone.
    fn follow_change_from(&mut self, before: &Document) {
        let (before, now) = (&before.scenario, &self.editor.document().scenario);
        // A playhead at the end stays there when the end moves.
        if self.playhead >= before.horizon() || self.playhead > now.horizon() {
            self.playhead = now.horizon();
        }
        let count = now.variables().len();
        if count != before.variables().len() {
            let name = before.variables().get(self.inspected).map(|variable| &variable.name);
            self.inspected = name.and_then(|name| now.variable_named(name)).unwrap_or(0);
        }
        let is_valid = count == before.variables().len()
            && match self.selection {
                Selection::Nothing => true,
                Selection::Variables(ref variables) => variables.iter().all(|&variable| variable < count),
                Selection::Arc { parent, child } => {
                    child < count && now.variables()[child].rates.parents.contains(&parent)
                }
                Selection::Observation(index) => {
                    now.evidence().len() == before.evidence().len() && index < now.evidence().len()
                }
            };
        if !is_valid {
            self.selection = Selection::Nothing;
        }
    }
}

/// What a field does with its text. A refusal is shown at the field.
pub type Submit = Callback<(String, Gesture), Result<(), String>>;

#[derive(Clone)]
pub struct Store {
    state: Rc<RefCell<State>>,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for Store {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.state, &other.state)
    }
}

#[hook]
pub fn use_store() -> Store {
    use_context().expect("the app provides the store")
}

impl Store {
    pub fn new(state: Rc<RefCell<State>>, redraw: UseForceUpdateHandle) -> Self {
        Self { state, redraw }
    }

    pub fn state(&self) -> Ref<'_, State> {
        self.state.borrow()
    }

    pub fn document(&self) -> Shared<Document> {
        Shared(self.state().editor.document().clone())
    }

    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let before = self.document();
        let result = change(&mut self.state.borrow_mut());
        self.state.borrow_mut().follow_change_from(&before);
        self.redraw.force_update();
        result
    }

    pub fn try_edit(&self, action: Action, gesture: Gesture) -> Result<(), String> {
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
        let present = self.document();
        if self.state().untouched.as_ref() != Some(&present.0) && !present.scenario.variables().is_empty() {
            storage::keep_as_earlier_work(self.file_text());
        }
        self.edit(Action::Replace(document.into()));
        self.update(|state| {
            state.notice = None;
            state.start_afresh();
        });
    }

    pub fn select(&self, selection: Selection) {
        self.update(|state| {
            match selection {
                Selection::Variables(ref variables) => state.inspected = *variables.last().unwrap_or(&state.inspected),
                Selection::Arc { child, .. } => state.inspected = child,
                _ => {}
            }
            state.selection = selection;
        });
    }

    pub fn seek(&self, time: f64) {
        self.update(|state| (state.playhead, state.is_playing) = (time, false));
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
