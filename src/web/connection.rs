//! One worker, from its birth to its end.

use gloo_events::EventListener;
use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, MessageEvent, Url, Worker};

use super::protocol::{Job, Update};

/// The page's own code, ready to run in a worker. It is never fetched again, so the two cannot be of different versions.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    module: JsValue,
    script_url: String,
}

impl Program {
    /// `glue` is the text of wasm-bindgen's script for the compiled `module`.
    pub fn new(module: JsValue, glue: &str) -> Result<Self, JsValue> {
        let parts = Array::of2(&glue.into(), &include_str!("../../www/worker.js").into());
        let options = BlobPropertyBag::new();
        options.set_type("text/javascript");
        let script_url = Url::create_object_url_with_blob(&Blob::new_with_str_sequence_and_options(&parts, &options)?)?;
        Ok(Self { module, script_url })
    }
}

pub struct Connection {
    worker: Worker,
    _listeners: [EventListener; 2],
}

impl Connection {
    pub fn open(
        program: &Program,
        on_update: impl Fn(Update) + 'static,
        on_crash: impl Fn() + 'static,
    ) -> Result<Self, JsValue> {
        let worker = Worker::new(&program.script_url)?;
        let listeners = [
            EventListener::new(&worker, "message", move |event| {
                on_update(serde_wasm_bindgen::from_value(event.unchecked_ref::<MessageEvent>().data()).unwrap_throw());
            }),
            EventListener::new(&worker, "error", move |_| on_crash()),
        ];
        let connection = Self { worker, _listeners: listeners };
        connection.worker.post_message(&program.module)?;
        Ok(connection)
    }

    pub fn send(&self, job: &Job) -> Result<(), JsValue> {
        self.worker.post_message(&serde_wasm_bindgen::to_value(job)?)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
