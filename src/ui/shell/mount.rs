//! A playground as JavaScript holds it: a whole page, or the inside of an element.

use super::app::{App, AppProps};
use crate::app::state::{Notice, State};
use crate::editor::embedding::Invitation;
use crate::editor::{Action, gallery};
use crate::figures::text::sentence;
use crate::formats::{Document, read_document};
use crate::inference::METHODS;
use crate::ui::hooks::autosave::restore;
use crate::ui::hooks::host::{Host, Surroundings};
use crate::ui::hooks::store::Store;
use crate::web::dom::window;
use crate::web::{log_error, storage};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::AppHandle;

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
        let (host, (invitation, opening)) =
            (Host { root, surroundings, is_element: false }, Invitation::read(parameters));
        if invitation.is_embed {
            return Self::embedded(host, invitation, opening);
        }
        let playground = Self::mount(restore(host));
        playground.accept(invitation, opening);
        Ok(playground)
    }

    /// `choices` are the element's attributes, spelt as parameters. A `file` takes the place of any scenario in them.
    pub fn element(
        root: Element,
        choices: &str,
        file: Option<Vec<u8>>,
        surroundings: Surroundings,
    ) -> Result<Self, JsError> {
        let (mut invitation, mut opening) = Invitation::read(choices);
        if let Some(file) = file {
            opening = read_document(&file).map(|loaded| invitation.take(loaded)).map_err(|error| error.to_string());
        }
        Self::embedded(Host { root, surroundings, is_element: true }, invitation, opening)
    }

    /// Takes in a page's new address.
    pub fn follow(&self, parameters: &str) {
        let (invitation, opening) = Invitation::read(parameters);
        if invitation.is_embed || self.store.state().original.is_some() {
            _ = window().location().reload();
        } else {
            self.accept(invitation, opening);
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
        self.store.finished().borrow().iter().map(|curves| curves.request.method.name.into()).collect()
    }

    /// The curves of one of those.
    pub fn result(&self, method: &str) -> JsValue {
        let finished = self.store.finished().borrow();
        let found = finished.iter().find(|curves| curves.request.method.name == method);
        found.map_or(JsValue::NULL, |curves| curves.message())
    }
}

impl Playground {
    /// A scenario that cannot be read is an error here, since showing another would teach the wrong thing.
    fn embedded(host: Host, invitation: Invitation, opening: Result<(), String>) -> Result<Self, JsError> {
        opening.map_err(|cause| JsError::new(&sentence(&format!("the scenario was not opened: {cause}"))))?;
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
        opening: Result<(), String>,
    ) {
        if let Some(place) = lesson {
            self.store.update(|state| state.lesson = Some(place.into()));
        }
        if let Err(cause) = opening {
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
