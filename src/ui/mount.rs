//! A playground as JavaScript holds it: a whole page, or the inside of an element.

use std::cell::RefCell;

use js_sys::Promise;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::AppHandle;

use super::app::{App, AppProps};
use super::autosave::restore;
use super::store::{Notice, State, Store};
use super::widgets::sentence;
use super::window;
use crate::editor::embedding::Invitation;
use crate::editor::{Action, gallery};
use crate::formats::{Document, read_document};
use crate::inference::METHODS;
use crate::web::{log_error, storage};

#[wasm_bindgen]
extern "C" {
    /// What the script that mounts a playground does for it.
    pub type Surroundings;

    /// Where the full playground is served.
    #[wasm_bindgen(method, getter)]
    pub fn address(this: &Surroundings) -> String;

    /// The text of the one-file page, with a link's fragment built in. Only a whole page has this.
    #[wasm_bindgen(method, js_name = oneFile)]
    pub fn one_file(this: &Surroundings, fragment: &str) -> Promise;

    /// Fires an event. Only an element has this.
    #[wasm_bindgen(method)]
    pub fn notify(this: &Surroundings, event: &str);
}

/// Where a playground lives.
pub struct Host {
    pub root: Element,
    pub surroundings: Surroundings,
    /// Whether it shares its document with other content, whose keys and scrolling it must leave alone.
    pub is_element: bool,
}

thread_local! {
    static ROOTS: RefCell<Vec<Element>> = const { RefCell::new(Vec::new()) };
}

/// Freeing it removes the playground and ends its work.
#[wasm_bindgen]
pub struct Playground {
    store: Store,
    app: Option<AppHandle<App>>,
}

#[wasm_bindgen]
impl Playground {
    /// `parameters` are those of the address, from its query and its fragment.
    pub fn page(root: Element, parameters: &str, surroundings: Surroundings) -> Result<Self, JsError> {
        let (host, (invitation, outcome)) =
            (Host { root, surroundings, is_element: false }, Invitation::read(parameters));
        if invitation.is_embed {
            return Self::embedded(host, invitation, outcome);
        }
        let playground = Self::mount(Store::new(restore(), host));
        playground.accept(invitation, outcome);
        Ok(playground)
    }

    /// `choices` are the element's attributes, spelt as parameters. A `file` takes the place of any scenario in them.
    pub fn element(
        root: Element,
        choices: &str,
        file: Option<Vec<u8>>,
        surroundings: Surroundings,
    ) -> Result<Self, JsError> {
        let (mut invitation, mut outcome) = Invitation::read(choices);
        if let Some(file) = file {
            outcome = read_document(&file).map(|loaded| invitation.take(loaded)).map_err(|error| error.to_string());
        }
        Self::embedded(Host { root, surroundings, is_element: true }, invitation, outcome)
    }

    /// Takes in a page's new address.
    pub fn follow(&self, parameters: &str) {
        let (invitation, outcome) = Invitation::read(parameters);
        if invitation.is_embed || self.store.state().original.is_some() {
            _ = window().location().reload();
        } else {
            self.accept(invitation, outcome);
        }
    }

    /// Takes in an element's new attributes, and keeps the student's changes.
    pub fn choose(&self, choices: &str) {
        let (Invitation { embedding, warnings, .. }, _) = Invitation::read(choices);
        if let Some(names) =
            embedding.methods.as_ref().filter(|_| embedding.methods != self.store.state().embedding.methods)
        {
            for &method in METHODS {
                self.store.edit(Action::ShowMethod(method, names.iter().any(|name| name == method.name)));
            }
        }
        self.store.update(|state| (state.embedding, state.notice) = (embedding, warning(warnings)));
    }

    /// As a file holds it.
    pub fn scenario(&self) -> String {
        self.store.file_text()
    }

    /// The playhead.
    #[wasm_bindgen(getter)]
    pub fn time(&self) -> f64 {
        self.store.state().playhead
    }

    /// Moves the playhead, as far as the timeline goes.
    #[wasm_bindgen(setter)]
    pub fn set_time(&self, time: f64) {
        self.store.seek_exactly(time.max(0.0).min(self.store.document().scenario.horizon()));
    }

    /// The methods that have finished for the scenario as it stands.
    pub fn methods(&self) -> Vec<String> {
        self.store.finished().borrow().iter().map(|trace| trace.question.method.name.into()).collect()
    }

    /// The curves of one of those.
    pub fn result(&self, method: &str) -> JsValue {
        let finished = self.store.finished().borrow();
        let found = finished.iter().find(|trace| trace.question.method.name == method);
        found.map_or(JsValue::NULL, |trace| trace.message())
    }
}

impl Playground {
    /// A scenario that cannot be read is an error here, since showing another would teach the wrong thing.
    fn embedded(host: Host, invitation: Invitation, outcome: Result<(), String>) -> Result<Self, JsError> {
        outcome.map_err(|cause| JsError::new(&sentence(&format!("the scenario was not opened: {cause}"))))?;
        storage::turn_off();
        _ = host.root.class_list().add_1("embedded");
        let Invitation { document, embedding, lesson, warnings, .. } = invitation;
        let mut state = State::new(document.unwrap_or_else(gallery::opening), None);
        (state.original, state.embedding) = (Some(state.editor.document().clone()), embedding);
        state.lesson = lesson.map(Into::into);
        let store = Store::new(state, host);
        store.reset();
        store.update(|state| state.notice = warning(warnings));
        Ok(Self::mount(store))
    }

    fn mount(store: Store) -> Self {
        std::panic::set_hook(Box::new(report_crash));
        let root = store.host().root.clone();
        ROOTS.with_borrow_mut(|roots| roots.push(root.clone()));
        let app = yew::Renderer::<App>::with_root_and_props(root, AppProps { store: store.clone() }).render();
        Self { store, app: Some(app) }
    }

    /// Opens what a link holds. The link then leaves the address, so that a reload brings back the edits made since.
    fn accept(
        &self,
        Invitation { document, embedding, lesson, warnings, .. }: Invitation,
        outcome: Result<(), String>,
    ) {
        if let Some(place) = lesson {
            self.store.update(|state| state.lesson = Some(place.into()));
        }
        if let Err(cause) = outcome {
            self.store.report("The link was not opened, and your work is as it was", cause);
        } else if let Some(Document { scenario, mut view }) = document {
            view.methods = embedding.methods.or(view.methods);
            self.store.open(Document { scenario, view });
            self.store.update(|state| state.notice = warning(warnings));
            let address = self.store.host().surroundings.address();
            _ = window()
                .history()
                .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&address)));
        }
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        ROOTS.with_borrow_mut(|roots| roots.retain(|root| *root != self.store.host().root));
        self.store.attach(None);
        self.app.take().into_iter().for_each(AppHandle::destroy);
    }
}

fn warning(lines: Vec<String>) -> Option<Notice> {
    (!lines.is_empty()).then(|| Notice { is_error: false, heading: "Opened, with warnings".into(), lines })
}

/// After a panic no control works, and no playground must look as if it did.
fn report_crash(panic: &std::panic::PanicHookInfo) {
    log_error(&panic.to_string());
    for root in ROOTS.take() {
        root.set_inner_html("<p class=\"loading\">The playground has hit a fault of its own. Reload to go on.</p>");
    }
}
