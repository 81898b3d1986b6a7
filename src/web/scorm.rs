//! The run-time of SCORM 1.2, through which a course system keeps a student's record and score.

use std::cell::Cell;

use js_sys::{Date, Reflect};
use wasm_bindgen::prelude::*;

use super::dom::window;
use crate::lessons::{Record, Score};

/// How far up the frames the standard's own search for the API goes.
const MAX_DEPTH: usize = 500;

#[wasm_bindgen]
extern "C" {
    type Api;

    #[wasm_bindgen(method, catch, js_name = LMSInitialize)]
    fn initialize(this: &Api, nothing: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, catch, js_name = LMSGetValue)]
    fn get(this: &Api, element: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, catch, js_name = LMSSetValue)]
    fn set(this: &Api, element: &str, value: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, catch, js_name = LMSCommit)]
    fn commit(this: &Api, nothing: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(method, catch, js_name = LMSFinish)]
    fn finish(this: &Api, nothing: &str) -> Result<JsValue, JsValue>;
}

/// The standard has the text "true", and some systems give the value.
fn succeeded(outcome: Result<JsValue, JsValue>) -> bool {
    outcome.is_ok_and(|value| value == "true" || value == true)
}

/// A window of another origin refuses to be read.
fn member(window: &JsValue, name: &str) -> Option<JsValue> {
    Reflect::get(window, &name.into()).ok().filter(JsValue::is_object)
}

fn find_api() -> Option<Api> {
    let ancestors = |first: JsValue| {
        let parent = |own: &JsValue| member(own, "parent").filter(|parent| parent != own);
        std::iter::successors(Some(first), parent).take(MAX_DEPTH)
    };
    let openers = ancestors(window().into()).filter_map(|own| member(&own, "opener")).flat_map(ancestors);
    ancestors(window().into()).chain(openers).find_map(|own| member(&own, "API")).map(JsCast::unchecked_into)
}

/// One sitting of one student.
pub struct Gradebook {
    api: Api,
    began_at: f64,
    is_finished: Cell<bool>,
}

impl Gradebook {
    /// `None` if no course system answers.
    pub fn connect() -> Option<Self> {
        let api = find_api().filter(|api| succeeded(api.initialize("")))?;
        Some(Self { api, began_at: Date::now(), is_finished: Cell::new(false) })
    }

    pub fn record(&self) -> Record {
        Record::read(&self.api.get("cmi.suspend_data").ok().and_then(|text| text.as_string()).unwrap_or_default())
    }

    /// Returns whether the system took all of it.
    pub fn save(&self, record: &Record, score: Score) -> bool {
        let values = [
            ("cmi.suspend_data", &*record.to_string()),
            // Otherwise the next sitting would be a new attempt, without the record.
            ("cmi.core.exit", "suspend"),
            ("cmi.core.score.min", "0"),
            ("cmi.core.score.max", "100"),
            ("cmi.core.score.raw", &((100.0 * score.share()).round() as u32).to_string()),
            ("cmi.core.lesson_status", if score.done == score.steps { "completed" } else { "incomplete" }),
        ]
        .map(|(element, value)| succeeded(self.api.set(element, value)));
        succeeded(self.api.commit("")) && !values.contains(&false)
    }

    pub fn finish(&self) {
        if !self.is_finished.replace(true) {
            let seconds = ((Date::now() - self.began_at) / 1000.0) as u32;
            let time = format!("{:02}:{:02}:{:02}", (seconds / 3600).min(9999), seconds / 60 % 60, seconds % 60);
            _ = self.api.set("cmi.core.session_time", &time);
            _ = self.api.finish("");
        }
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished.get()
    }
}
