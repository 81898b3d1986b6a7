//! Lets a method with nested loops be written as plain loops, and still be driven in small steps.
//!
//! The method is an `async` function. It waits for nothing: `await` only marks the places where it may be paused.

use std::cell::{Cell, OnceCell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::cost::seconds;
use super::warm_start::Bookmarks;
use crate::inference::{Estimate, Failure, Notes, Progress, Reading, Run};

/// A millisecond or two.
pub const OPERATIONS_PER_STEP: usize = 1 << 20;

/// A running method's link to its caller.
#[derive(Default)]
pub struct Job {
    operations: Cell<usize>,
    readings: RefCell<Vec<Reading>>,
    share_done: Cell<f64>,
    pub notes: RefCell<Notes>,
    /// Those to go on from and add to, if the caller wants that.
    pub bookmarks: OnceCell<Rc<Bookmarks>>,
}

impl Job {
    /// Starts work that should take so many operations. None of it is done before the first step.
    pub fn costing(operations: f64, work: impl AsyncFnOnce(&Self) -> Result<(), Failure> + 'static) -> Box<dyn Run> {
        Box::new(Paused::new(operations, work))
    }

    /// The same for work that heeds [`Self::bookmarks`].
    pub fn resumable(operations: f64, work: impl AsyncFnOnce(&Self) -> Result<(), Failure> + 'static) -> Box<dyn Run> {
        Box::new(Paused { is_resumable: true, ..Paused::new(operations, work) })
    }

    /// Does some work of this job without pausing.
    pub fn at_once<T>(&self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        loop {
            self.operations.set(0);
            if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                return result;
            }
        }
    }

    /// Counts work that was just done, and ends the step if that was enough for one.
    pub fn spend(&self, operations: usize) -> impl Future<Output = ()> {
        self.operations.set(self.operations.get().saturating_add(operations));
        std::future::poll_fn(
            |_| if self.operations.get() < OPERATIONS_PER_STEP { Poll::Ready(()) } else { Poll::Pending },
        )
    }

    /// Notes that this share of the work is done, unless more already was.
    pub fn reach(&self, share: f64) {
        self.share_done.set(self.share_done.get().max(share).min(1.0));
    }

    pub fn report(&self, moment: usize, estimate: Estimate) {
        self.readings.borrow_mut().push(Reading { moment, estimate });
    }
}

struct Paused {
    job: Rc<Job>,
    operations: f64,
    is_resumable: bool,
    work: Pin<Box<dyn Future<Output = Result<(), Failure>>>>,
}

impl Paused {
    fn new(operations: f64, work: impl AsyncFnOnce(&Job) -> Result<(), Failure> + 'static) -> Self {
        let job = Rc::new(Job::default());
        let link = Rc::clone(&job);
        Self { job, operations, is_resumable: false, work: Box::pin(async move { work(&link).await }) }
    }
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

    fn use_bookmarks(&mut self, bookmarks: &Rc<Bookmarks>) -> bool {
        self.is_resumable && self.job.bookmarks.set(bookmarks.clone()).is_ok()
    }
}
