//! The two halves of the exact filter, for filtering, smoothing and queries alike: conditioning and prediction.

use super::conditioning;
use super::propagator::{Propagator, Workspace};
use super::squaring::Powers;
use crate::inference::drivers::forward::{NEAR_UNDERFLOW, underflow_doubt};
use crate::inference::evidence::impossible::{Rejection, check_jumps};
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::chunked;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job};
use crate::model::{Network, Scenario};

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
        let state = FilterState { belief: chunked::copy(job, &self.state.belief).await, ..self.state };
        Self { state, in_force: self.in_force.clone() }
    }
}

pub struct JointFilter {
    pub scenario: Scenario,
    work: Workspace,
    /// The matrices of the latest stretch, which the next one can often use again.
    matrices: Option<(Propagator, Powers)>,
}

impl JointFilter {
    pub fn new(scenario: &Scenario) -> Self {
        Self { scenario: scenario.clone(), work: Workspace::default(), matrices: None }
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

    /// Takes in the next event, or says why it is impossible.
    pub async fn observe(&mut self, job: &Job, at: &mut Filtered, event: &Event) -> Result<(), Failure> {
        at.in_force.advance_to(event);
        check_jumps(self.scenario.network(), event)?;
        match self.condition(job, &mut at.state.belief, event, &at.in_force).await {
            Ok(log_likelihood) => at.state.log_likelihood += log_likelihood,
            Err(rejection) => return Err(rejection.explain(&self.scenario, event.time, underflow_doubt(&at.state))),
        }
        Ok(())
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
        Predictor { job, propagator, powers, work: &mut self.work }
    }
}

/// Takes beliefs through time within one stretch.
pub struct Predictor<'a> {
    pub job: &'a Job,
    pub propagator: &'a Propagator,
    pub powers: &'a mut Powers,
    pub work: &'a mut Workspace,
}

impl Predictor<'_> {
    /// Takes a belief through a length of time: by squaring if the stretch [is stiff](super::squaring::is_stiff), and
    /// otherwise by a series that may leave out `tail`.
    ///
    /// Returns the log of the mass that is left, apart from the leak that all states share.
    pub async fn propagate(
        &mut self,
        belief: &mut Vec<f64>,
        length: f64,
        is_stiff: bool,
        tail: f64,
    ) -> Result<f64, Failure> {
        if is_stiff {
            self.powers.propagate(self.job, self.propagator, self.work, belief, length).await
        } else {
            Ok(self.propagator.propagate(self.job, self.work, belief, length, tail).await)
        }
    }

    /// Like [`Self::propagate`], but brings the rest of a filter's state up to date too.
    pub async fn predict(
        &mut self,
        state: &mut FilterState,
        length: f64,
        is_stiff: bool,
        tail: f64,
    ) -> Result<(), Failure> {
        let log_mass = self.propagate(&mut state.belief, length, is_stiff, tail).await?;
        state.may_have_underflowed |= is_stiff && self.powers.may_underflow(length);
        self.record_prediction(state, length, log_mass).await;
        Ok(())
    }

    /// Brings a state up to date whose belief was propagated through a length of time, and kept so much of its mass.
    pub async fn record_prediction(&self, state: &mut FilterState, length: f64, log_mass: f64) {
        state.log_likelihood += log_mass - self.propagator.matrix.least_leak * length;
        let mut look_for_underflow = |_, chunk: &mut [f64]| {
            state.may_have_underflowed |= chunk.iter().any(|&entry| entry < NEAR_UNDERFLOW && entry > 0.0);
        };
        chunked::for_each(self.job, &mut state.belief, &mut look_for_underflow).await;
    }
}
