//! Inside a worker: does each channel's latest job in short slices, so that a newer one can take its place.

use super::call::Calling;
use super::lazy_inference;
use super::packet::Packet;
use super::protocol::{Job, MessageKind, Update};
use crate::app::response::Status;
use crate::inference::interface::sweep::Timed;
use crate::inference::{Failure, Notes, Progress, Reading, Reusable, Run};
use crate::model::Scenario;
use js_sys::Function;
use wasm_bindgen::prelude::*;

const SLICE_MS: f64 = 6.0;
/// Long enough that a small network is answered in full, in one message.
const FIRST_UPDATE_MS: f64 = 30.0;
/// Each update makes the page draw, so they are spaced out.
const UPDATE_EVERY_MS: f64 = 80.0;
const LOADED: &str = "the page posts the lazy module before a job that needs it";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn now_ms() -> f64;
}

/// What a worker keeps for one channel.
#[derive(Default)]
struct CurrentJob {
    channel: u32,
    /// That of the last job, of which the next may leave parts out.
    scenario: Option<Scenario>,
    /// The last run, finished or not, for the next to build on.
    run: Option<Reusable>,
    /// Those of the last job, if they were chosen here.
    clusters: Option<Vec<Vec<usize>>>,
    timed: Option<Timed>,
    call: Option<Box<dyn Calling>>,
    /// While a run is under way.
    job: Option<usize>,
    unsent: Vec<Reading>,
    update_due_ms: f64,
}

/// Serves the channels of one worker.
#[wasm_bindgen]
pub struct Server {
    reply: Function,
    /// The next to have its turn comes first.
    jobs: Vec<CurrentJob>,
}

#[wasm_bindgen]
impl Server {
    /// `reply` sends a message to the page.
    #[wasm_bindgen(constructor)]
    pub fn new(reply: Function) -> Self {
        super::report_panics();
        lazy_inference::load_if_unsplit();
        Self { reply, jobs: Vec::new() }
    }

    /// Takes a message, and puts it first in line.
    pub fn receive(&mut self, message: JsValue) {
        let (channel, mut packet) = Packet::from_message(message);
        let known = self.jobs.iter().position(|current| current.channel == channel);
        let mut current =
            known.map_or_else(|| CurrentJob { channel, ..CurrentJob::default() }, |index| self.jobs.remove(index));
        match MessageKind::take(&mut packet) {
            MessageKind::Close => return,
            MessageKind::Job => {
                let job = Job::unpack(&mut packet, current.scenario.as_ref());
                let id = job.id;
                if let Err(status) = current.begin(job) {
                    let notes = Notes { clusters: current.clusters.clone(), ..Notes::default() };
                    self.send(channel, Update { job: id, status, notes, readings: Vec::new() }.pack());
                }
            }
            MessageKind::Call => {
                let (scenario, options, smooths) = (packet.take_text(), packet.take_text(), packet.take_flag());
                current.call = Some((lazy_inference::loaded().expect(LOADED).begin_call)(&scenario, &options, smooths));
            }
        }
        self.jobs.insert(0, current);
    }

    /// Does one slice of one channel's work. Returns whether any work is left.
    pub fn work(&mut self) -> bool {
        if let Some(index) = self.jobs.iter().position(CurrentJob::is_busy) {
            let mut current = self.jobs.remove(index);
            if let Some(packet) = current.work(now_ms() + SLICE_MS) {
                self.send(current.channel, packet);
            }
            self.jobs.push(current);
        }
        self.jobs.iter().any(CurrentJob::is_busy)
    }

    fn send(&self, channel: u32, packet: Packet) {
        self.reply.call1(&JsValue::NULL, &packet.into_message(channel)).unwrap_throw();
    }
}

impl CurrentJob {
    fn is_busy(&self) -> bool {
        self.job.is_some() || self.call.is_some()
    }

    fn begin(&mut self, Job { id, method, mut request, cluster_states, timed, budget }: Job) -> Result<(), Status> {
        (self.scenario, self.job, self.timed) = (Some(request.scenario.clone()), None, None);
        self.unsent.clear();
        self.clusters =
            cluster_states.map(|cap| (lazy_inference::loaded().expect(LOADED).choose_clusters)(&request.scenario, cap));
        request.clusters = self.clusters.clone().unwrap_or(request.clusters);
        let method = lazy_inference::method_named(&method).expect(LOADED);
        let run = method.restart(request.clone(), self.run.take()).map_err(Status::Failed)?;
        let seconds = self.run.insert(run).seconds();
        if seconds > budget {
            return Err(Status::OverBudget(seconds));
        }
        self.timed = timed.then(|| Timed::new(method, request, Box::new(|| now_ms() / 1000.0)));
        (self.job, self.update_due_ms) = (Some(id), now_ms() + FIRST_UPDATE_MS);
        Ok(())
    }

    /// Returns what should be sent, if anything is due.
    fn work(&mut self, deadline: f64) -> Option<Packet> {
        if let Some(call) = &mut self.call {
            let progress = step_until(deadline, &mut || Ok(call.step()));
            return self.call.take_if(|_| progress == Status::Finished).map(Calling::finish);
        }
        let run: &mut dyn Run = if let Some(timed) = &mut self.timed { timed } else { self.run.as_mut()? };
        let (job, status) = (self.job?, step_until(deadline, &mut || run.step(&mut self.unsent)));
        if !matches!(status, Status::Working(_)) {
            self.job = None;
        } else if now_ms() < self.update_due_ms {
            return None;
        }
        self.update_due_ms = now_ms() + UPDATE_EVERY_MS;
        let notes = Notes { clusters: self.clusters.clone(), ..run.notes() };
        Some(Update { job, status, notes, readings: std::mem::take(&mut self.unsent) }.pack())
    }
}

fn step_until(deadline: f64, step: &mut dyn FnMut() -> Result<Progress, Failure>) -> Status {
    loop {
        match step() {
            Ok(Progress::Working(_)) if now_ms() < deadline => {}
            Ok(Progress::Working(share)) => return Status::Working(share),
            Ok(Progress::Finished) => return Status::Finished,
            Err(failure) => return Status::Failed(failure),
        }
    }
}
