//! Inside a worker: does each seat's latest job in short slices, so that a newer one can take its place.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::call::Calling;
use super::later;
use super::packet::Packet;
use super::protocol::{Job, Order, Status, Update};
use crate::inference::interface::sweep::Timed;
use crate::inference::{Failure, Notes, Progress, Reading, Reusable, Run};
use crate::model::Scenario;

const SLICE_MS: f64 = 6.0;
/// Long enough that a small network is answered whole, in one message.
const FIRST_UPDATE_MS: f64 = 30.0;
/// Each update makes the page draw, so they are spaced out.
const UPDATE_EVERY_MS: f64 = 80.0;
const LOADED: &str = "the page posts the second half before a job that needs it";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn now_ms() -> f64;
}

/// What a worker keeps for one seat.
#[derive(Default)]
struct Desk {
    seat: u32,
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

/// Serves the seats of one worker.
#[wasm_bindgen]
pub struct Server {
    reply: Function,
    /// The next to have its turn comes first.
    desks: Vec<Desk>,
}

#[wasm_bindgen]
impl Server {
    /// `reply` sends a message to the page.
    #[wasm_bindgen(constructor)]
    pub fn new(reply: Function) -> Self {
        super::report_panics();
        later::load_if_whole();
        Self { reply, desks: Vec::new() }
    }

    /// Takes an order, and puts it first in line.
    pub fn receive(&mut self, message: JsValue) {
        let (seat, mut packet) = Packet::from_message(message);
        let known = self.desks.iter().position(|desk| desk.seat == seat);
        let mut desk = known.map_or_else(|| Desk { seat, ..Desk::default() }, |index| self.desks.remove(index));
        match Order::take(&mut packet) {
            Order::Leave => return,
            Order::Job => {
                let job = Job::unpack(&mut packet, desk.scenario.as_ref());
                let id = job.id;
                if let Err(status) = desk.begin(job) {
                    let notes = Notes { clusters: desk.clusters.clone(), ..Notes::default() };
                    self.send(seat, Update { job: id, status, notes, readings: Vec::new() }.pack());
                }
            }
            Order::Call => {
                let (scenario, options, smooths) = (packet.take_text(), packet.take_text(), packet.take_flag());
                desk.call = Some((later::engine().expect(LOADED).begin_call)(&scenario, &options, smooths));
            }
        }
        self.desks.insert(0, desk);
    }

    /// Does one slice of one seat's work. Returns whether any work is left.
    pub fn work(&mut self) -> bool {
        if let Some(index) = self.desks.iter().position(Desk::is_busy) {
            let mut desk = self.desks.remove(index);
            if let Some(packet) = desk.work(now_ms() + SLICE_MS) {
                self.send(desk.seat, packet);
            }
            self.desks.push(desk);
        }
        self.desks.iter().any(Desk::is_busy)
    }

    fn send(&self, seat: u32, packet: Packet) {
        self.reply.call1(&JsValue::NULL, &packet.into_message(seat)).unwrap_throw();
    }
}

impl Desk {
    fn is_busy(&self) -> bool {
        self.job.is_some() || self.call.is_some()
    }

    fn begin(&mut self, Job { id, method, mut request, cluster_states, timed, budget }: Job) -> Result<(), Status> {
        (self.scenario, self.job, self.timed) = (Some(request.scenario.clone()), None, None);
        self.unsent.clear();
        self.clusters =
            cluster_states.map(|cap| (later::engine().expect(LOADED).choose_clusters)(&request.scenario, cap));
        request.clusters = self.clusters.clone().unwrap_or(request.clusters);
        let method = later::method_named(&method).expect(LOADED);
        let run = method.restart(request.clone(), self.run.take()).map_err(Status::Failed)?;
        let seconds = self.run.insert(run).seconds();
        if seconds > budget {
            return Err(Status::Dear(seconds));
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
