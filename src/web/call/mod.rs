//! `filter` and `smooth` of the JavaScript API.

mod options;

use super::lazy_inference;
use super::packet::Packet;
use super::pool::Channel;
use super::protocol::MessageKind;
use crate::api::Solving;
use crate::inference::{Progress, Task};
use crate::{FailureKind, FilterError};
use js_sys::Function;
use serde_json::json;
use wasm_bindgen::prelude::*;

/// Work that is expected to take less is done on the spot, which is quicker than starting a worker.
const BRIEF_SECONDS: f64 = 0.01;
/// A longer text is not even read on the caller's thread.
const BRIEF_TEXT: usize = 200_000;

pub trait Calling {
    fn is_brief(&self) -> bool;

    fn step(&mut self) -> Progress;

    /// Does whatever work is left, and gives what `www/js/result.js` unpacks.
    fn finish(self: Box<Self>) -> Packet;
}

/// A call under way. Freeing it cancels the work.
#[wasm_bindgen]
pub struct Call {
    _channel: Option<Channel>,
}

#[wasm_bindgen]
impl Call {
    /// `scenario` is a file's text, and `options` is JSON. The engine must have been loaded.
    #[wasm_bindgen(constructor)]
    pub fn new(scenario: &str, options: &str, smooths: bool, done: Function) -> Self {
        let reply = move |packet: Packet| _ = done.call1(&JsValue::NULL, &packet.into_message(0));
        let engine = lazy_inference::loaded().filter(|_| scenario.len() + options.len() < BRIEF_TEXT);
        let begun = engine.map(|engine| (engine.begin_call)(scenario, options, smooths));
        if let Some(brief) = begun.filter(|begun| begun.is_brief()) {
            reply(brief.finish());
            return Self { _channel: None };
        }
        let died = || refusal("too-large", "the background worker stopped; the browser may be short of memory");
        let (channel, mut packet) =
            (Channel::open(false, move |packet| reply(packet.unwrap_or_else(died))), MessageKind::Call.packet());
        packet.put_text(scenario);
        packet.put_text(options);
        packet.put_flag(smooths);
        channel.send(packet);
        Self { _channel: Some(channel) }
    }
}

struct Begun {
    solving: Solving,
    /// From reading the input.
    warnings: Vec<String>,
}

pub fn begin(scenario: &str, options: &str, smooths: bool) -> Box<dyn Calling> {
    let task = if smooths { Task::Smooth } else { Task::Filter };
    match options::read(scenario, options) {
        Ok((scenario, options, warnings)) => {
            Box::new(Begun { solving: Solving::start(&scenario, task, &options), warnings })
        }
        Err((kind, message)) => Box::new(refusal(kind, &message)),
    }
}

impl Calling for Begun {
    fn is_brief(&self) -> bool {
        self.solving.seconds() < BRIEF_SECONDS
    }

    fn step(&mut self) -> Progress {
        self.solving.step()
    }

    fn finish(self: Box<Self>) -> Packet {
        let result = self.solving.finish();
        let curves = result.as_ref().unwrap_or_else(FilterError::curves);
        let error = result.as_ref().err().map(|error| {
            let kind = match error.kind() {
                FailureKind::BadRequest => "bad-request",
                FailureKind::TooLarge => "too-large",
                FailureKind::ImpossibleEvidence => "impossible-evidence",
                FailureKind::EvidenceMissed => "evidence-missed",
            };
            json!({"kind": kind, "message": error.to_string(), "time": error.time()})
        });
        let (summary, error, warnings) = (curves.summary_json(), json!(error), json!(self.warnings));
        Packet::of(curves.flat_numbers(), format!(r#"{{"summary":{summary},"error":{error},"warnings":{warnings}}}"#))
    }
}

/// A reply that is ready.
impl Calling for Packet {
    fn is_brief(&self) -> bool {
        true
    }

    fn step(&mut self) -> Progress {
        Progress::Finished
    }

    fn finish(self: Box<Self>) -> Packet {
        *self
    }
}

fn refusal(kind: &str, message: &str) -> Packet {
    let message = serde_json::to_string(message).expect("any string can be written as JSON");
    Packet::of(Vec::new(), format!(r#"{{"error":{{"kind":"{kind}","message":{message},"time":null}}}}"#))
}
