//! Runs a call of the JavaScript API: on the spot if it is brief, and otherwise in a worker.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::pool::{Channel, Spare};
use crate::FailureKind;
use crate::app::call::{CallError, Calling};
use crate::app::messages::{CallMessage, ToWorker};
use crate::split;

/// Work that is expected to take less is done on the spot, which is quicker than starting a worker.
const BRIEF_SECONDS: f64 = 0.01;
/// A longer text is not even read on the caller's thread.
const BRIEF_TEXT: usize = 200_000;

/// A call under way. Freeing it cancels the work.
#[wasm_bindgen]
pub struct Call {
    channel: Option<Channel>,
    _spare: Option<Spare>,
}

#[wasm_bindgen]
impl Call {
    /// `scenario` is a file's text, and `options` is JSON. The modules that the call needs must have been loaded.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: String, options: String, function: String, done: Function) -> Self {
        let call = CallMessage { scenario, options, function };
        Self { channel: split::calls(|| run(call, done)), _spare: None }
    }

    /// After the reply, this offers the call's worker to the next. It still ends when the call is freed.
    pub fn release(&mut self) {
        self._spare = self.channel.take().map(Channel::into_spare);
    }
}

/// Gives the reply to `done`. Returns the channel of the worker that it is still to come from, if any.
fn run(call: CallMessage, done: Function) -> Option<Channel> {
    let resolve = move |reply: JsValue| _ = done.call1(&JsValue::NULL, &reply);
    let may_be_brief = matches!(&*call.function, "filter" | "smooth" | "ask");
    let begun = (may_be_brief && call.scenario.len() + call.options.len() < BRIEF_TEXT).then(|| Calling::begin(&call));
    if let Some(brief) = begun.filter(|begun| begun.seconds() < BRIEF_SECONDS) {
        resolve(reply(brief));
        return None;
    }
    let channel = Channel::open(false, move |from_worker| {
        resolve(from_worker.unwrap_or_else(|| {
            let message = "the background worker stopped; the browser may be short of memory";
            reply(Calling::refused(CallError::new(FailureKind::TooLarge, message)))
        }));
    });
    channel.send(&ToWorker::Call(call));
    Some(channel)
}

pub fn reply(calling: Calling) -> JsValue {
    calling.finish(&serde_wasm_bindgen::Serializer::new()).unwrap_throw()
}
