//! Lets a method with nested loops be written as plain loops, and still be driven in small steps.
//!
//! The method is an `async` function. It waits for nothing: `await` only marks the places where it may be paused.

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::cost::seconds;
use super::{Estimate, Failure, Notes, Progress, Reading, Run};

/// A millisecond or two.
pub const OPERATIONS_PER_STEP: usize = 1 << 20;

/// A running method's link to its caller.
#[derive(Default)]
pub struct Job {
    operations: Cell<usize>,
    readings: RefCell<Vec<Reading>>,
    share_done: Cell<f64>,
    pub notes: RefCell<Notes>,
}

impl Job {
    /// Nothing of `work` is done before the first step.
    pub fn start(work: impl AsyncFnOnce(&Self) -> Result<(), Failure> + 'static) -> Box<dyn Run> {
        Self::costing(0.0, work)
    }

    /// The same for work that should take so many operations.
    pub fn costing(operations: f64, work: impl AsyncFnOnce(&Self) -> Result<(), Failure> + 'static) -> Box<dyn Run> {
        let job = Rc::new(Self::default());
        let link = Rc::clone(&job);
        Box::new(Paused { job, operations, work: Box::pin(async move { work(&link).await }) })
    }

    /// Counts work that was just done, and ends the step if that was enough for one.
    pub async fn spend(&self, operations: usize) {
        self.operations.set(self.operations.get().saturating_add(operations));
        let is_due = || self.operations.get() >= OPERATIONS_PER_STEP;
        std::future::poll_fn(|_| if is_due() { Poll::Pending } else { Poll::Ready(()) }).await;
    }

    /// Notes that this share of the work is done, unless more already was.
    pub fn reach(&self, share: f64) {
        self.share_done.set(self.share_done.get().max(share));
    }

    pub fn report(&self, moment: usize, estimate: Estimate) {
        self.readings.borrow_mut().push(Reading { moment, estimate });
    }
}

struct Paused {
    job: Rc<Job>,
    operations: f64,
    work: Pin<Box<dyn Future<Output = Result<(), Failure>>>>,
}

impl Run for Paused {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        self.job.operations.set(0);
        let state = self.work.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        readings.append(&mut self.job.readings.borrow_mut());
        match state {
            Poll::Pending => Ok(Progress::Working(self.job.share_done.get())),
            Poll::Ready(outcome) => outcome.map(|()| Progress::Finished),
        }
    }

    fn notes(&self) -> Notes {
        self.job.notes.borrow().clone()
    }

    fn seconds(&self) -> f64 {
        seconds(self.operations)
    }
}
