//! The one way to pause: a run is written as plain loops in an `async` function, and is driven in small steps.
//!
//! The function waits for nothing: `await` only marks the places where it may be paused.

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::cost::seconds;
use super::estimate::Reading;
use super::failure::Failure;
use super::run::{Notes, Progress, Run};

/// The work between two pauses, which takes a millisecond or two.
pub const OPERATIONS_PER_STEP: usize = 1 << 20;

#[cfg(test)]
thread_local! {
    /// Every operation that this thread's jobs have counted, so that a test can compare work without a clock.
    pub static OPERATIONS_SPENT: Cell<usize> = const { Cell::new(0) };
}

/// Counts a run's work, and holds its progress and notes for the caller.
#[derive(Default)]
pub struct Job {
    operations_in_step: Cell<usize>,
    share_done: Cell<f64>,
    /// The shares of all the work that come before and after the present part.
    around_part: Cell<[f64; 2]>,
    pub notes: RefCell<Notes>,
}

/// Where a run puts its results until its step ends.
pub struct Output<T = Reading>(RefCell<Vec<T>>);

impl<T> Default for Output<T> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<T> Output<T> {
    pub fn push(&self, result: T) {
        self.0.borrow_mut().push(result);
    }
}

impl<T> Output<Reading<T>> {
    /// Gives the value for a moment, which is an index into the request's moments.
    pub fn report(&self, moment: usize, value: T) {
        self.push(Reading { moment, value });
    }
}

impl Job {
    /// Makes a run of `work`, which should take about so many operations. Nothing is done before the first step.
    pub fn start<T: 'static>(
        operations: f64,
        work: impl AsyncFnOnce(&Self, &Output<T>) -> Result<(), Failure> + 'static,
    ) -> Box<dyn Run<T>> {
        let shared = Rc::new((Self::default(), Output::default()));
        let for_work = Rc::clone(&shared);
        let work = Box::pin(async move {
            let (job, output) = &*for_work;
            work(job, output).await
        });
        Box::new(Paused { shared, operations, work })
    }

    /// Makes a run that yields one result, the one that `work` returns.
    pub fn start_single<T: 'static>(
        operations: f64,
        work: impl AsyncFnOnce(&Self) -> Result<T, Failure> + 'static,
    ) -> Box<dyn Run<T>> {
        Self::start(operations, async move |job, output| {
            output.push(work(job).await?);
            Ok(())
        })
    }

    /// Does `work` to its end without pausing.
    pub fn at_once<T>(work: impl AsyncFnOnce(&Self) -> T) -> T {
        let job = Self::default();
        let mut work = std::pin::pin!(work(&job));
        loop {
            if let Poll::Ready(result) = job.step(work.as_mut()) {
                return result;
            }
        }
    }

    /// Counts work that was just done, and ends the step if that was enough for one.
    pub fn spend(&self, operations: usize) -> impl Future<Output = ()> {
        #[cfg(test)]
        OPERATIONS_SPENT.set(OPERATIONS_SPENT.get().saturating_add(operations));
        let in_step = &self.operations_in_step;
        in_step.set(in_step.get().saturating_add(operations));
        std::future::poll_fn(|_| if in_step.get() < OPERATIONS_PER_STEP { Poll::Ready(()) } else { Poll::Pending })
    }

    /// Notes that this share of the work, or of its present [part](Self::part), is done, unless more already was.
    pub fn reach(&self, share: f64) {
        let [before, after] = self.around_part.get();
        self.share_done.set(self.share_done.get().max(before + share * (1.0 - before - after)).min(1.0 - after));
    }

    /// Does `work` as the one of so many equal parts that has this index. Parts may have parts of their own.
    pub async fn part<T>(&self, index: usize, parts: usize, work: impl Future<Output = T>) -> T {
        let around @ [before, after] = self.around_part.get();
        let each = (1.0 - before - after) / parts as f64;
        self.around_part.set([before + each * index as f64, after + each * parts.saturating_sub(index + 1) as f64]);
        let result = work.await;
        self.reach(1.0);
        self.around_part.set(around);
        result
    }

    /// Does `work` without heeding the progress that it notes.
    pub async fn unreported<T>(&self, work: impl Future<Output = T>) -> T {
        let done = self.share_done.get();
        let around = self.around_part.replace([done, 1.0 - done]);
        let result = work.await;
        self.around_part.set(around);
        result
    }

    /// Notes why the results should be read with care, unless an earlier reason was noted.
    pub fn warn(&self, caution: String) {
        self.notes.borrow_mut().caution.get_or_insert(caution);
    }

    fn step<T>(&self, work: Pin<&mut dyn Future<Output = T>>) -> Poll<T> {
        self.operations_in_step.set(0);
        work.poll(&mut Context::from_waker(Waker::noop()))
    }
}

struct Paused<T> {
    shared: Rc<(Job, Output<T>)>,
    operations: f64,
    work: Pin<Box<dyn Future<Output = Result<(), Failure>>>>,
}

impl<T> Run<T> for Paused<T> {
    fn step(&mut self, results: &mut Vec<T>) -> Result<Progress, Failure> {
        let (job, output) = &*self.shared;
        let state = job.step(self.work.as_mut());
        results.append(&mut output.0.borrow_mut());
        match state {
            Poll::Pending => Ok(Progress::Working(job.share_done.get())),
            Poll::Ready(outcome) => outcome.map(|()| Progress::Finished),
        }
    }

    fn notes(&self) -> Notes {
        self.shared.0.notes.borrow().clone()
    }

    fn seconds(&self) -> f64 {
        seconds(self.operations)
    }
}
