//! Inside a worker: runs the latest job in short slices, so that a newer one can take its place.

use std::cell::RefCell;
use std::rc::Rc;

use gloo_events::EventListener;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageChannel, MessageEvent};

use super::protocol::{Job, Status, Update};
use crate::formats::read_back;
use crate::inference::sweep::Timed;
use crate::inference::{Failure, Method, Notes, Progress, Reading, Request, Run, bounds};

/// Long enough that a small network is answered whole, in one message.
const FIRST_SLICE_MS: f64 = 40.0;
const SLICE_MS: f64 = 10.0;
/// Each update makes the page draw, so they are spaced out.
const UPDATE_EVERY_MS: f64 = 80.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn now_ms() -> f64;
}

struct Work {
    job: u32,
    run: Box<dyn Run>,
    unsent: Vec<Reading>,
    last_update_ms: f64,
}

struct Server {
    scope: DedicatedWorkerGlobalScope,
    /// A message to ourselves yields to new jobs, without the delay that a timer would add.
    reminder: MessageChannel,
    work: RefCell<Option<Work>>,
}

/// Starts serving jobs. `early` holds the messages that arrived while the module was loading.
#[wasm_bindgen]
pub fn serve(early: Vec<JsValue>) -> Result<(), JsValue> {
    console_error_panic_hook::set_once();
    let scope = js_sys::global().unchecked_into();
    let server = Rc::new(Server { scope, reminder: MessageChannel::new()?, work: RefCell::new(None) });
    let (receiver, resumer) = (server.clone(), server.clone());
    EventListener::new(&server.scope, "message", move |event| {
        receiver.receive(event.unchecked_ref::<MessageEvent>().data());
    })
    .forget();
    EventListener::new(&server.reminder.port1(), "message", move |event| {
        resumer.resume(event.unchecked_ref::<MessageEvent>().data().as_f64(), SLICE_MS);
    })
    .forget();
    server.reminder.port1().start();
    early.into_iter().for_each(|message| server.receive(message));
    Ok(())
}

impl Server {
    fn receive(&self, message: JsValue) {
        self.work.take();
        let job: Job = serde_wasm_bindgen::from_value(message).unwrap_throw();
        let id = job.id;
        match start(job) {
            Ok(run) => {
                self.work.replace(Some(Work { job: id, run, unsent: Vec::new(), last_update_ms: f64::NEG_INFINITY }));
                self.resume(Some(id.into()), FIRST_SLICE_MS);
            }
            Err(failure) => self.send(&Update::new(id, Status::Failed(failure), Notes::default(), &[])),
        }
    }

    fn resume(&self, job: Option<f64>, slice_ms: f64) {
        let Some(mut work) = self.work.borrow_mut().take_if(|work| Some(work.job.into()) == job) else { return };
        let deadline = now_ms() + slice_ms;
        let status = loop {
            match work.run.step(&mut work.unsent) {
                Ok(Progress::Working(_)) if now_ms() < deadline => {}
                Ok(Progress::Working(share)) => break Status::Working(share),
                Ok(Progress::Finished) => break Status::Finished,
                Err(failure) => break Status::Failed(failure),
            }
        };
        let goes_on = matches!(status, Status::Working(_));
        if !goes_on || now_ms() > work.last_update_ms + UPDATE_EVERY_MS {
            self.send(&Update::new(work.job, status, work.run.notes(), &std::mem::take(&mut work.unsent)));
            work.last_update_ms = now_ms();
        }
        if goes_on {
            self.reminder.port2().post_message(&work.job.into()).unwrap_throw();
            self.work.replace(Some(work));
        }
    }

    fn send(&self, update: &Update) {
        self.scope.post_message(&serde_wasm_bindgen::to_value(update).unwrap_throw()).unwrap_throw();
    }
}

fn start(job: Job) -> Result<Box<dyn Run>, Failure> {
    let Job { scenario, method, moments, settings, task, clusters, timed, .. } = job;
    let scenario = read_back(&scenario).expect("the page sends only checked scenarios").scenario;
    let request = Request { scenario, moments, settings, task, clusters };
    let method = if method == bounds::METHOD.name { &bounds::METHOD } else { Method::named(&method)? };
    if timed {
        Ok(Box::new(Timed::new(method, request, Box::new(|| now_ms() / 1000.0))))
    } else {
        method.start(request)
    }
}
