//! The two halves of the exact filter, for filtering, smoothing and queries alike: conditioning and prediction.

use super::conditioning;
use super::propagator::{Propagator, Workspace};
use super::squaring::{Powers, Propagated};
use crate::inference::drivers::forward::copy_state;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::inference::interface::underflow::Support;
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::chunked;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, FailureKind, Job};
use crate::model::{Network, Scenario};
use crate::wording::number;

/// The numbers that a run computes with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    /// `f64`. The run stops with [`Underflowed`] before a lost state could change an answer.
    Plain,
    /// `f64`, whatever is lost.
    Unchecked,
    /// Numbers with a [wider exponent](super::wide). Beliefs and messages then hold logarithms.
    Wide,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "by t = {}, a state has become too unlikely for floating point, and the evidence could bring it back",
    number(*.time)
)]
pub struct Underflowed {
    pub time: f64,
}

impl Arithmetic {
    /// Stops a plain run whose state at this time may be wrong through underflow.
    pub fn check(self, state: &FilterState, time: f64) -> Result<(), Failure> {
        if self == Self::Plain && state.underflow_may_matter() {
            return Err(Failure::new(FailureKind::EvidenceMissed, Underflowed { time }).at(time, Vec::new()));
        }
        Ok(())
    }
}

/// The belief at some time, given the evidence up to then.
pub struct Filtered {
    /// The filter's state. Its belief is the joint of the variables that are not held.
    pub state: FilterState,
    pub in_force: EvidenceInForce,
}

impl Filtered {
    pub fn before_the_start(network: &Network) -> Self {
        Self { state: FilterState::default(), in_force: EvidenceInForce::before_the_start(network) }
    }

    pub async fn copy(&self, job: &Job) -> Self {
        Self { state: copy_state(job, &self.state).await, in_force: self.in_force.clone() }
    }
}

pub struct JointFilter {
    pub scenario: Scenario,
    has_extreme_numbers: bool,
    work: Workspace,
    /// The matrices of the latest stretch, which the next one can often use again.
    matrices: Option<(Propagator, Powers)>,
}

impl JointFilter {
    pub fn new(scenario: &Scenario) -> Self {
        let has_extreme_numbers = has_extreme_numbers(scenario);
        Self { scenario: scenario.clone(), has_extreme_numbers, work: Workspace::default(), matrices: None }
    }

    /// Conditions the belief on an event, and returns the event's log-likelihood.
    pub async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        conditioning::condition(job, self.scenario.network(), belief, event, in_force, &mut self.work[0]).await
    }

    /// Looks for underflow in a state that has just been conditioned on an event.
    pub async fn review(&self, job: &Job, state: &mut FilterState, event: &Event, in_force: &EvidenceInForce) {
        if self.has_extreme_numbers {
            // Multiplying out the initial distribution may have lost a state already.
            state.underflow.suspect(if event.time == 0.0 { 0.0 } else { state.log_likelihood });
        } else if event.time == 0.0
            || !event.jumps.is_empty()
            || !event.likelihoods.is_empty()
            || state.underflow.is_suspected()
        {
            let variables = self.scenario.variables().iter().zip(&in_force.known);
            let possible = variables.filter(|(_, known)| known.is_none()).map(|(variable, _)| variable.states.len());
            let support = support(job, &mut state.belief).await;
            state.review_underflow(support, possible.product());
        }
    }

    /// Gets ready for a stretch in which these variables are held.
    pub async fn predictor<'a>(&'a mut self, job: &'a Job, held: &[Option<usize>]) -> Predictor<'a> {
        let matrices = match self.matrices.take().filter(|(propagator, _)| propagator.is_for(held)) {
            Some(matrices) => matrices,
            None => {
                let propagator = Propagator::new(job, self.scenario.network(), held, Direction::Forward, 0.0).await;
                let powers = Powers::new(propagator.matrix.alpha);
                (propagator, powers)
            }
        };
        let (propagator, powers) = self.matrices.insert(matrices);
        Predictor { job, propagator, powers, work: &mut self.work, has_extreme_numbers: self.has_extreme_numbers }
    }
}

/// Takes beliefs through time within one stretch.
pub struct Predictor<'a> {
    pub job: &'a Job,
    pub propagator: &'a Propagator,
    pub powers: &'a mut Powers,
    pub work: &'a mut Workspace,
    has_extreme_numbers: bool,
}

impl Predictor<'_> {
    /// Takes a filter's state through a length of time: by squaring if the stretch
    /// [is stiff](super::squaring::is_stiff), and otherwise by a series that may leave out `tail`.
    pub async fn predict(
        &mut self,
        state: &mut FilterState,
        length: f64,
        is_stiff: bool,
        tail: f64,
    ) -> Result<(), Failure> {
        let belief = &mut state.belief;
        let propagated = if is_stiff {
            self.powers.propagate(self.job, self.propagator, self.work, belief, length).await?
        } else {
            let log_mass = self.propagator.propagate(self.job, self.work, belief, length, tail).await;
            Propagated { log_mass, has_underflowed: false }
        };
        self.record_prediction(state, length, propagated).await;
        Ok(())
    }

    /// Brings a state up to date whose belief was propagated through a length of time.
    pub async fn record_prediction(&self, state: &mut FilterState, length: f64, propagated: Propagated) {
        let support = support(self.job, &mut state.belief).await;
        if propagated.has_underflowed || support.is_near_underflow() {
            state.suspect_underflow();
        }
        let shared_leak = self.propagator.matrix.least_leak * length;
        state.log_likelihood += propagated.log_mass - shared_leak;
        state.underflow.weigh(-shared_leak);
        state.review_underflow(support, state.belief.len());
        if self.has_extreme_numbers {
            state.suspect_underflow();
        }
    }
}

async fn support(job: &Job, belief: &mut [f64]) -> Support {
    let mut support = Support::EMPTY;
    chunked::for_each(job, belief, &mut |_, chunk| support = support.with(chunk)).await;
    support
}

/// Whether one step could take a state from far above underflow to zero, where no look at the belief would find it.
fn has_extreme_numbers(scenario: &Scenario) -> bool {
    const LEAST_FACTOR: f64 = 1e-100;
    let mut slowest = 1.0_f64;
    let mut least_start = 1.0;
    for variable in scenario.variables() {
        slowest = variable.rates.rows.iter().fold(slowest, |least, q| least.min(Support::of(q.entries()).least));
        least_start *= variable.initial.rows.iter().fold(Support::EMPTY, |support, row| support.with(row)).least;
    }
    let events = schedule(scenario);
    let least_of = |event: &Event| event.likelihoods.iter().map(|each| Support::of(&each.weights).least).product();
    let least_weight = events.iter().map(least_of).fold(1.0, f64::min);
    let stretches = events.iter().map(|event| event.until - event.time);
    let shortest = stretches.filter(|&length| length > 0.0).fold(1.0, f64::min);
    let fastest = scenario.network().fastest_exit().max(1.0);
    least_start * least_weight < f64::MIN_POSITIVE
        || least_weight * slowest * shortest.min(1.0 / fastest) < LEAST_FACTOR
}
