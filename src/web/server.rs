//! Inside a worker: does each channel's latest job in short slices, so that a newer one can take its place.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::serving::{self, JobContext, Serving, now_ms};
use super::{lazy_inference, message};
use crate::app::messages::{ComputationKind, JobMessage, Query, ToWorker};
use crate::inference::methods::automatic_clusters;
use crate::inference::{Implementation, Request, Run, Timed, clustering};
use crate::model::Scenario;
use crate::split;

const SLICE_MS: f64 = 6.0;

/// What a worker keeps for one channel.
#[derive(Default)]
struct ChannelState {
    number: u32,
    /// The scenario of the last job, of which the next may leave parts out.
    scenario: Option<Scenario>,
    current: Option<Box<dyn Serving>>,
}

/// Serves the channels of one worker.
#[wasm_bindgen]
pub struct Server {
    reply: Function,
    /// The next to have its turn comes first.
    channels: Vec<ChannelState>,
}

#[wasm_bindgen]
impl Server {
    /// `reply` sends a message to the page.
    #[wasm_bindgen(constructor)]
    pub fn new(reply: Function) -> Self {
        super::report_panics();
        Self { reply, channels: Vec::new() }
    }

    /// Takes a message, and puts its channel first in line.
    pub fn receive(&mut self, addressed: JsValue) {
        let (number, message) = message::open(addressed);
        let mut channel = match self.channels.iter().position(|channel| channel.number == number) {
            Some(index) => self.channels.remove(index),
            None => ChannelState { number, ..ChannelState::default() },
        };
        match message::from_js(message) {
            ToWorker::Close => return,
            ToWorker::Job(job) => match channel.begin(&job) {
                Ok(serving) => channel.current = Some(serving),
                Err(refusal) => self.send(number, &refusal),
            },
            ToWorker::Call(call) => channel.current = Some(split::calls(|| serving::call(&call))),
        }
        self.channels.insert(0, channel);
    }

    /// Does one slice of one channel's work. Returns whether any work is left.
    pub fn work(&mut self) -> bool {
        if let Some(index) = self.channels.iter().position(ChannelState::is_busy) {
            let mut channel = self.channels.remove(index);
            if let Some(message) = channel.current.as_mut().and_then(|current| current.work(now_ms() + SLICE_MS)) {
                self.send(channel.number, &message);
            }
            self.channels.push(channel);
        }
        self.channels.iter().any(ChannelState::is_busy)
    }

    fn send(&self, channel: u32, message: &JsValue) {
        self.reply.call1(&JsValue::NULL, &message::address(channel, message)).unwrap_throw();
    }
}

impl ChannelState {
    fn is_busy(&self) -> bool {
        self.current.as_ref().is_some_and(|current| current.is_busy())
    }

    /// Ends the present job, and starts a new one or returns the update that refuses it.
    fn begin(&mut self, job: &JobMessage) -> Result<Box<dyn Serving>, JsValue> {
        let previous = self.current.take().and_then(Serving::into_reusable);
        let mut request = job.request(self.scenario.as_ref());
        self.scenario = Some(request.scenario.clone());
        let clusters = job.cluster_states.map(|cap| split::inference(|| clustering::automatic(&request.scenario, cap)));
        if let Some(clusters) = &clusters {
            request.clusters.clone_from(clusters);
        }
        let context = JobContext { id: job.id, budget: job.budget, clusters };
        let serving = match &job.computation {
            ComputationKind::Method(name) => {
                let implementation = lazy_inference::implementation(name, request.task);
                let clock = || now_ms() / 1000.0;
                let substitute: Option<Box<dyn Run>> = if job.timed {
                    split::deferred(
                        || Some(Box::new(Timed::new(implementation, request.clone(), Box::new(clock))) as _),
                    )
                } else if context.clusters.is_some() {
                    split::inference(|| check_clusters(implementation, &request))
                } else {
                    None
                };
                implementation.restart(request, previous).map(|run| serving::method(run, substitute, context.clone()))
            }
            ComputationKind::Query(Query::Data(file, heading, numbers)) => {
                split::fitting(|| serving::data(file, heading, numbers, &request, context.clone()))
            }
            ComputationKind::Query(query) => split::queries(|| serving::query(query, request, context.clone())),
        };
        serving.map_err(|failure| context.refusal(failure))
    }
}

/// A run on automatic clusters that says if they mislead, or `None` if there is no reason to doubt them.
fn check_clusters(implementation: Implementation, request: &Request) -> Option<Box<dyn Run>> {
    let run = automatic_clusters::are_in_doubt(request).then(|| implementation.start(request.clone()))?;
    Some(automatic_clusters::checked(run.ok()?, request))
}
