//! The page's one piece of mutable state. Components read it through their properties, and change it through a `Store`.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use super::host::Host;
use crate::app::readings::MethodCurves;
use crate::app::shared::Shared;
use crate::app::state::{Notice, Panel, Selection, State};
use crate::editor::embedding::Embedding;
use crate::editor::{Action, EditError, Gesture};
use crate::formats::{Document, write_document};
use crate::split::deferred;
use crate::web::autosaves::Autosaves;
use crate::web::dom::focus;

/// What a field does with its text. A refusal is shown at the field.
pub type Submit = Callback<(String, Gesture), Result<(), EditError>>;

#[derive(Clone)]
pub struct Store(Rc<Inner>);

struct Inner {
    state: RefCell<State>,
    host: Host,
    autosaves: Autosaves,
    redraw: RefCell<Option<UseForceUpdateHandle>>,
    finished: RefCell<Vec<Shared<MethodCurves>>>,
    answers: RefCell<Option<(Shared<Document>, String)>>,
    /// Selects the element that is to have the focus once it is drawn.
    next_focus: RefCell<Option<String>>,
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
        Self(Rc::new(Inner {
            state: state.into(),
            host,
            autosaves: Autosaves::default(),
            redraw: RefCell::default(),
            finished: RefCell::default(),
            answers: RefCell::default(),
            next_focus: RefCell::default(),
        }))
    }

    /// Says what to draw after each change.
    pub fn attach(&self, redraw: Option<UseForceUpdateHandle>) {
        self.0.redraw.replace(redraw);
    }

    pub fn host(&self) -> &Host {
        &self.0.host
    }

    pub fn autosaves(&self) -> &Autosaves {
        &self.0.autosaves
    }

    /// An element of this playground. A page may hold others.
    pub fn find(&self, selector: &str) -> Option<Element> {
        self.host().root.query_selector(selector).ok()?
    }

    /// Moves the focus to an element that the present edit may have yet to draw.
    pub fn focus_when_drawn(&self, selector: String) {
        self.0.next_focus.replace(Some(selector));
        self.update(|_| ());
    }

    /// Follows each drawing. A field's text is selected, so that typing replaces it.
    pub fn hand_over_focus(&self) {
        let Some(element) = self.0.next_focus.take().and_then(|selector| self.find(&selector)) else { return };
        match element.dyn_ref::<HtmlInputElement>() {
            Some(field) => {
                _ = field.focus();
                field.select();
            }
            None => focus(&element),
        }
    }

    /// Has the field in focus hand in its text, as it does when it is left.
    pub fn commit_typing(&self) {
        if let Some((field, blur)) = self.find(":is(input, textarea):focus").zip(Event::new("blur").ok()) {
            _ = field.dispatch_event(&blur);
        }
    }

    /// The complete curves for the document as it was last drawn.
    pub fn finished(&self) -> &RefCell<Vec<Shared<MethodCurves>>> {
        &self.0.finished
    }

    /// In an element, the answers as JSON, after the document that they are for.
    pub fn answers(&self) -> &RefCell<Option<(Shared<Document>, String)>> {
        &self.0.answers
    }

    pub fn state(&self) -> Ref<'_, State> {
        self.0.state.borrow()
    }

    pub fn document(&self) -> Shared<Document> {
        Shared(self.state().editor.document().clone())
    }

    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let before = self.document();
        let opened = self.state().opened;
        let result = change(&mut self.0.state.borrow_mut());
        if self.state().opened == opened {
            self.0.state.borrow_mut().follow_change_from(&before);
        }
        let redraw = self.0.redraw.borrow().clone();
        if let Some(redraw) = redraw {
            redraw.force_update();
        }
        result
    }

    pub fn try_edit(&self, action: Action, gesture: Gesture) -> Result<(), EditError> {
        deferred(|| {
            self.state().embedding.check(&action, &self.document())?;
            self.update(|state| state.edit(action, gesture))
        })
    }

    /// An edit with no field of its own, whose refusal goes to the notice bar. Returns whether it was made.
    pub fn edit(&self, action: Action) -> bool {
        let refusal = self.try_edit(action, Gesture::begin()).err();
        refusal.map(|cause| self.report("That edit was not made", cause)).is_none()
    }

    pub fn cancel(&self, gesture: Gesture) {
        self.update(|state| state.editor.cancel(gesture));
    }

    pub fn report(&self, heading: &str, cause: impl ToString) {
        let lines = cause.to_string().lines().map(String::from).collect();
        self.update(|state| state.notice = Some(Notice { is_error: true, heading: heading.into(), lines }));
    }

    /// Tells screen readers of a change that happens away from the focus.
    pub fn announce(&self, text: &str) {
        if let Some(region) = self.find(".announcer") {
            // The same text twice would be read once.
            let is_repeated = region.text_content().as_deref() == Some(text);
            region.set_text_content(Some(&format!("{text}{}", if is_repeated { "\u{a0}" } else { "" })));
        }
    }

    pub fn open(&self, document: Document) {
        self.update(|state| state.open(document));
    }

    pub fn reset(&self) {
        self.update(State::reset);
    }

    pub fn select(&self, selection: Selection) {
        self.update(|state| state.select(selection));
    }

    pub fn seek(&self, time: f64) {
        self.update(|state| state.seek(time));
    }

    pub fn seek_exactly(&self, time: f64) {
        self.update(|state| state.seek_exactly(time));
    }

    pub fn show(&self, panel: Panel) {
        self.update(|state| state.panel = panel);
    }

    pub fn file_text(&self) -> String {
        write_document(&self.state().file_document())
    }

    /// Keys are then meant for the import's dialog, even while that is still on its way.
    pub fn is_importing(&self) -> bool {
        self.state().incoming.is_some()
    }

    /// A gesture's handler that has the store at hand. It is [deferred](deferred), so it is not for hovering.
    pub fn on<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let store = self.clone();
        Callback::from(move |event| deferred(|| handle(&store, event)))
    }

    /// An event handler that makes one edit.
    pub fn doing<E>(&self, action: Action) -> Callback<E> {
        self.on(move |store, _| _ = store.edit(action.clone()))
    }

    pub fn submit(&self, action: impl Fn(String) -> Result<Action, EditError> + 'static) -> Submit {
        let store = self.clone();
        Callback::from(move |(text, gesture)| deferred(|| store.try_edit(action(text)?, gesture)))
    }
}
