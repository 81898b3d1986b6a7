//! A playground as JavaScript holds it: a whole page, or the inside of an element.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::AppHandle;

use super::address;
use super::app::{App, AppProps};
use crate::app::api_result::ApiResult;
use crate::app::state::{Notice, State};
use crate::editor::embedding::{OpenError, Parameters};
use crate::editor::{Action, Gesture, gallery};
use crate::figures::text::sentence;
use crate::formats::{Document, read_document};
use crate::inference::METHODS;
use crate::model::find_parameter;
use crate::split::deferred;
use crate::ui::hooks::autosave::restore;
use crate::ui::hooks::host::{Host, Surroundings};
use crate::ui::hooks::recovery::take_stash;
use crate::ui::hooks::store::Store;
use crate::web::dom::window;
use crate::web::message::to_js;
use crate::web::{log_error, storage};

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
    /// `address` has the parameters of the address, from its query and its fragment.
    pub fn page(root: Element, address: &str, surroundings: Surroundings) -> Result<Self, JsError> {
        let is_bare = address.trim_matches('&').is_empty();
        let (parameters, opening) =
            if is_bare { (Parameters::default(), Ok(())) } else { deferred(|| Parameters::read(address)) };
        let host = Host { root, surroundings, is_element: false, is_scorm: parameters.is_scorm };
        if parameters.is_embed {
            return deferred(|| Self::embedded(host, parameters, opening));
        }
        let store = restore(host);
        accept(&store, parameters, opening);
        Ok(Self::mount(store))
    }

    /// `choices` are the element's attributes, spelt as parameters. A `file` takes the place of any scenario in them.
    pub fn element(
        root: Element,
        choices: &str,
        file: Option<Vec<u8>>,
        surroundings: Surroundings,
    ) -> Result<Self, JsError> {
        deferred(|| {
            let (mut parameters, mut opening) = Parameters::read(choices);
            if let Some(file) = file {
                opening = read_document(&file).map(|loaded| parameters.take(loaded)).map_err(OpenError::from);
            }
            Self::embedded(Host { root, surroundings, is_element: true, is_scorm: false }, parameters, opening)
        })
    }

    /// Takes in a page's new address, as after a link or Back.
    pub fn follow(&self, address: &str) {
        deferred(|| {
            let (parameters, opening) = Parameters::read(address);
            self.store.commit_typing();
            if parameters.is_embed || self.store.state().is_embed() {
                _ = window().location().reload();
            } else {
                accept(&self.store, parameters, opening);
            }
        })
    }

    /// Takes in an element's new attributes, and keeps the student's changes.
    pub fn choose(&self, choices: &str) {
        deferred(|| {
            let (Parameters { embedding, warnings, .. }, _) = Parameters::read(choices);
            if let Some(names) =
                embedding.methods.as_ref().filter(|_| embedding.methods != self.store.state().embedding.methods)
            {
                for &method in METHODS {
                    let action = Action::ShowMethod(method, names.iter().any(|name| name == method.name));
                    _ = self.store.update(|state| state.edit(action, Gesture::begin()));
                }
            }
            self.store.update(|state| (state.embedding, state.notice) = (embedding, warning(warnings)));
        })
    }

    /// The scenario, as the text of a file.
    pub fn scenario(&self) -> String {
        deferred(|| self.store.file_text())
    }

    /// Sets some parameters as one undo step, whatever students may change.
    pub fn set_parameters(&self, names: Vec<String>, values: &[f64]) -> Result<(), JsError> {
        deferred(|| {
            let document = self.store.document();
            let mut chosen = Vec::new();
            for (name, &value) in names.iter().zip(values) {
                chosen.push((find_parameter(document.scenario.parameters(), name)?, value));
            }
            Ok(self.store.update(|state| state.edit(Action::SetParameters(chosen), Gesture::begin()))?)
        })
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

    /// The answers to the questions of the scenario as it stands, as JSON, once all are known.
    pub fn answers(&self) -> Option<String> {
        let document = self.store.document();
        if document.scenario.questions().is_empty() {
            return Some("[]".into());
        }
        self.store.answers().borrow().clone().filter(|(of, _)| *of == document).map(|(_, answers)| answers)
    }

    /// The methods that have finished for the scenario as it stands.
    pub fn methods(&self) -> Vec<String> {
        self.store.finished().borrow().iter().map(|curves| curves.request.method().name.into()).collect()
    }

    /// The curves of one of [`Self::methods`].
    pub fn result(&self, method: &str) -> JsValue {
        deferred(|| {
            let finished = self.store.finished().borrow();
            let found = finished.iter().find(|curves| curves.request.method().name == method);
            found.map_or(JsValue::NULL, |curves| to_js(&ApiResult::of_page(curves)))
        })
    }
}

impl Playground {
    /// A scenario that cannot be read is an error here, since showing another would teach the wrong thing.
    fn embedded(host: Host, parameters: Parameters, opening: Result<(), OpenError>) -> Result<Self, JsError> {
        opening.map_err(|cause| JsError::new(&sentence(&format!("the scenario was not opened: {cause}"))))?;
        storage::turn_off();
        _ = host.root.class_list().add_1("embedded");
        let Parameters { document, embedding, lesson, warnings, .. } = parameters;
        // A lesson brings its own scenario, and no other must show while it is on its way.
        let has_lesson = lesson.as_ref().is_some_and(|place| !place.is_empty());
        let mut state =
            State::new(document.unwrap_or_else(if has_lesson { gallery::blank } else { gallery::opening }), None);
        state.original = Some(state.editor.document().clone());
        state.embedding = embedding;
        state.lesson = lesson.map(Into::into);
        let store = Store::new(state, host);
        store.reset();
        take_stash(&store);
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
}

/// Opens what an address holds, unless this tab has been there and has edited it.
fn accept(store: &Store, parameters: Parameters, opening: Result<(), OpenError>) {
    if opening.is_ok() && address::return_to_work(store) {
        return;
    }
    let Parameters { document, embedding, lesson, warnings, .. } = parameters;
    store.update(|state| state.lesson = lesson.map(Into::into));
    if let Some(Document { scenario, mut view }) = document.filter(|_| opening.is_ok()) {
        view.methods = embedding.methods.or(view.methods);
        deferred(|| store.open(Document { scenario, view }));
        store.update(|state| state.notice = warning(warnings));
    }
    match opening {
        Err(cause) => deferred(|| store.report("The link was not opened, and your work is as it was", cause)),
        Ok(()) if store.state().lesson.is_none() => address::remember(store),
        Ok(()) => {}
    }
    address::adopt(store);
}

impl Drop for Playground {
    fn drop(&mut self) {
        ROOTS.with_borrow_mut(|roots| roots.retain(|root| *root != self.store.host().root));
        self.store.attach(None);
        if let Some(app) = self.app.take() {
            app.destroy();
        }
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
