//! The forward pass that every filter shares: take in evidence, propagate, read, repeat.

use std::rc::Rc;

use crate::inference::evidence::impossible;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::inference::interface::cost::seconds;
use crate::inference::interface::warm_start::{Bookmarks, Carried};
use crate::inference::queries::attempts::Log;
use crate::inference::{Estimate, Failure, Moment, Progress, Reading, Request, Run};
use crate::model::Scenario;

/// A probability this small may soon sink to zero.
pub const NEAR_UNDERFLOW: f64 = 1e-200;
/// The [`Belief::blind_spot`] once that has happened.
pub const UNDERFLOW_DOUBT: &str = "it is impossible, or too unlikely for floating point to tell";

/// A belief that can be carried through one stretch of constant evidence at a time.
///
/// It is never told which times will be read, so no answer can depend on them. Times count from the stretch's start.
pub trait Belief {
    /// Conditions on an event, and gets ready for the stretch after it.
    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<(), Rejection>;

    /// Does a little work. Times that could be read before this call may be forgotten.
    fn advance(&mut self) -> Result<(), Failure>;

    /// The belief at a time, if the work has got that far.
    fn read(&self, elapsed: f64) -> Option<Estimate>;

    /// Roughly how far the work has got, or `None` at the end of the stretch.
    fn frontier(&self) -> Option<f64>;

    /// Why a state to which this belief gives probability zero may yet be possible, if it may.
    fn blind_spot(&self) -> Option<String>;

    /// Closes a finished stretch, and lends all that the next event needs, as the fields of a [`Carried`].
    ///
    /// Before the first event, they can be set to go on from a bookmark. `None` if more than that is carried.
    fn carried(&mut self) -> Option<(&mut Vec<f64>, &mut f64, &mut bool)> {
        None
    }

    /// See [`Run::log_attempts`].
    fn log_attempts(&mut self, _log: &Log) {}
}

pub struct Forward {
    belief: Box<dyn Belief>,
    operations: f64,
    bookmarks: Option<Rc<Bookmarks>>,
    scenario: Scenario,
    moments: Vec<Moment>,
    moments_read: usize,
    events: Vec<Event>,
    events_observed: usize,
    has_begun: bool,
    in_force: EvidenceInForce,
}

impl Forward {
    /// `operations` is what the work should take, without the readings.
    pub fn start(belief: Box<dyn Belief>, request: Request, operations: f64) -> Box<dyn Run> {
        Box::new(Self {
            belief,
            operations: operations + request.cost_of_reading(),
            bookmarks: None,
            has_begun: false,
            events: schedule(&request.scenario),
            events_observed: 0,
            in_force: EvidenceInForce::before_the_start(&request.scenario),
            scenario: request.scenario,
            moments: request.moments,
            moments_read: 0,
        })
    }

    /// Skips to the last bookmark before the first moment.
    fn open_bookmark(&mut self) -> Option<()> {
        let (events, carried) = self.bookmarks.as_ref()?.latest(&self.events, self.moments[0])?;
        let (belief, log_likelihood, may_have_underflowed) = self.belief.carried()?;
        (*belief, *log_likelihood, *may_have_underflowed) =
            (carried.belief.clone(), carried.log_likelihood, carried.may_have_underflowed);
        self.events[..events].iter().for_each(|event| self.in_force.pass(event));
        self.events_observed = events;
        Some(())
    }

    fn leave_bookmark(&mut self) {
        if let Some(bookmarks) = &self.bookmarks
            && let Some((belief, &mut log_likelihood, &mut may_have_underflowed)) = self.belief.carried()
            && bookmarks.make_room(self.events_observed, belief.len())
        {
            bookmarks
                .add(self.events_observed, Carried { belief: belief.clone(), log_likelihood, may_have_underflowed });
        }
    }

    fn observe_next_event(&mut self) -> Result<(), Failure> {
        let event = &self.events[self.events_observed];
        self.events_observed += 1;
        self.in_force.advance_to(event);
        impossible::check_jumps(&self.scenario, event)?;
        self.belief
            .observe(event, &self.in_force)
            .map_err(|rejection| rejection.explain(&self.scenario, event.time, self.belief.blind_spot()))
    }

    fn is_in_this_stretch(&self, moment: Moment) -> bool {
        let next = self.events.get(self.events_observed);
        next.is_none_or(|next| !moment.follows(next.time))
    }
}

impl Run for Forward {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        let Some(&moment) = self.moments.get(self.moments_read) else { return Ok(Progress::Finished) };
        if !std::mem::replace(&mut self.has_begun, true) {
            self.open_bookmark();
            return self.observe_next_event().map(|()| Progress::Working(0.0));
        }
        let event = &self.events[self.events_observed - 1];
        let frontier = self.belief.frontier();
        let reached = frontier.map_or(event.until, |elapsed| event.time + elapsed);
        if self.is_in_this_stretch(moment)
            && let Some(estimate) = self.belief.read(moment.time - event.time)
        {
            readings.push(Reading { moment: self.moments_read, estimate });
            self.moments_read += 1;
        } else if frontier.is_some() {
            self.belief.advance()?;
        } else {
            self.leave_bookmark();
            self.observe_next_event()?;
        }
        let last_time = self.moments[self.moments.len() - 1].time;
        Ok(Progress::Working(if reached < last_time { reached / last_time } else { 1.0 }))
    }

    fn seconds(&self) -> f64 {
        seconds(self.operations)
    }

    fn use_bookmarks(&mut self, bookmarks: &Rc<Bookmarks>) -> bool {
        self.bookmarks = self.belief.carried().map(|_| bookmarks.clone());
        self.bookmarks.is_some()
    }

    fn log_attempts(&mut self, log: &Log) {
        self.belief.log_attempts(log);
    }
}
