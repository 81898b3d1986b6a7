//! An [`Engine`] on the workers, for views that ask for single results while they are being drawn.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use yew::prelude::*;

use super::workers::{Redraw, Workers, use_workers};
use crate::app::computation::{BoundsQuery, Computation, InquiryQuery, JointBeliefQuery, RkfStepsQuery, Symbols};
use crate::app::messages::Status;
use crate::app::readings::Readings;
use crate::app::request::PageRequest;
use crate::formats::Document;
use crate::hood::{BeliefKind, Engine, Halt};
use crate::inference::queries::bounds::Bounds;
use crate::inference::queries::joint_belief::JointBelief;
use crate::inference::queries::rkf_steps::Attempt;
use crate::inference::{Estimate, Method, Moment, REFERENCE, Task};
use crate::questions::{Inquiry, Outcome};

const BUDGET_SECONDS: f64 = 10.0;
/// More than any one view asks for. Past this, the results that the last drawing did not use are dropped.
const MAX_KEPT: usize = 32;

#[derive(Debug, thiserror::Error)]
#[error("this would take {label} about {seconds:.0} seconds")]
struct OverBudget {
    label: &'static str,
    seconds: f64,
}

/// Works on the first request of each drawing that has no result yet, and draws the component again when it has.
pub struct WorkerEngine {
    estimates: Cache<&'static Method>,
    joints: Cache<JointBeliefQuery>,
    attempts: Cache<RkfStepsQuery>,
    bounds: Cache<BoundsQuery>,
    inquiries: Cache<InquiryQuery>,
    is_waiting: Cell<bool>,
}

struct Cache<C: Computation> {
    workers: Rc<Workers<C>>,
    entries: Rc<RefCell<Vec<Entry<C>>>>,
}

struct Entry<C: Computation> {
    request: Rc<PageRequest<C>>,
    result: Result<Rc<Readings<C>>, Halt>,
    /// Whether the present drawing has asked for it.
    is_used: bool,
}

#[hook]
fn use_cache<C: Computation>() -> Cache<C> {
    let workers = use_workers(Redraw::AtOnce);
    let entries = use_mut_ref(Vec::<Entry<C>>::new);
    let is_full = entries.borrow().len() > MAX_KEPT;
    entries.borrow_mut().retain_mut(|entry| std::mem::take(&mut entry.is_used) || !is_full);
    Cache { workers, entries }
}

#[hook]
pub fn use_engine() -> WorkerEngine {
    let estimates = use_cache();
    let joints = use_cache();
    let attempts = use_cache();
    let bounds = use_cache();
    let inquiries = use_cache();
    WorkerEngine { estimates, joints, attempts, bounds, inquiries, is_waiting: Cell::new(false) }
}

impl WorkerEngine {
    /// Whether something that this drawing has asked for is still to come.
    pub fn is_waiting(&self) -> bool {
        self.is_waiting.get()
    }

    fn look_up<C: Computation>(&self, cache: &Cache<C>, request: PageRequest<C>) -> Result<Rc<C::Value>, Halt> {
        self.look_up_all(cache, request)?.values()[0].clone().ok_or(Halt::Waiting)
    }

    fn look_up_all<C: Computation>(&self, cache: &Cache<C>, request: PageRequest<C>) -> Result<Rc<Readings<C>>, Halt> {
        let request = Rc::new(request);
        let mut entries = cache.entries.borrow_mut();
        if let Some(entry) = entries.iter_mut().find(|entry| entry.request == request) {
            entry.is_used = true;
            return entry.result.clone();
        }
        let response = if self.is_waiting.get() { None } else { cache.workers.settled(&request) };
        let Some(response) = response else {
            self.is_waiting.set(true);
            return Err(Halt::Waiting);
        };
        let result = match response.status {
            Status::Failed(failure) => Err(Halt::Failed(failure)),
            Status::OverBudget(seconds) => {
                let label = request.computation.method().unwrap_or(REFERENCE).label;
                Err(Halt::refused(OverBudget { label, seconds }))
            }
            _ => Ok(response.curves),
        };
        entries.push(Entry { request, result: result.clone(), is_used: true });
        result
    }
}

/// A request to filter up to one moment.
fn request<C: Computation>(document: &Document, computation: C, moment: Moment) -> PageRequest<C> {
    PageRequest {
        task: Task::Filter,
        budget: BUDGET_SECONDS,
        ..PageRequest::new(document, computation, [moment].into())
    }
}

impl Engine for WorkerEngine {
    fn estimate(
        &self,
        document: &Document,
        method: &'static Method,
        task: Task,
        moment: Moment,
    ) -> Result<Rc<Estimate>, Halt> {
        self.look_up(&self.estimates, PageRequest { task, ..request(document, method, moment) })
    }

    fn joint(&self, document: &Document, time: f64) -> Result<Rc<JointBelief>, Halt> {
        self.look_up(&self.joints, request(document, JointBeliefQuery, Moment::at(time)))
    }

    fn attempts(&self, document: &Document, belief: BeliefKind) -> Result<Rc<Vec<Attempt>>, Halt> {
        let horizon = Moment::at(document.scenario.horizon());
        self.look_up(&self.attempts, request(document, RkfStepsQuery(belief.rkf()), horizon))
    }

    fn outcomes(&self, document: &Document, inquiry: Inquiry) -> Result<Vec<Outcome>, Halt> {
        let query = InquiryQuery(Symbols::of(&document.scenario), inquiry.into());
        let readings = self.look_up_all(&self.inquiries, request(document, query, Moment::at(document.playhead())))?;
        Ok(readings.values().iter().flatten().map(|outcome| Outcome::clone(outcome)).collect())
    }

    fn bounds(&self, document: &Document, time: f64) -> Result<Rc<Bounds>, Halt> {
        self.look_up(&self.bounds, request(document, BoundsQuery, Moment::at(time)))
    }
}

/// While a new value is awaited, the last one stands in for it, so that nothing flickers during a drag.
#[hook]
pub fn use_latest<T: Clone + 'static>(value: Result<T, Halt>) -> Result<T, Halt> {
    let latest = use_mut_ref(|| Err(Halt::Waiting));
    if !matches!(value, Err(Halt::Waiting)) {
        *latest.borrow_mut() = value;
    }
    latest.borrow().clone()
}
