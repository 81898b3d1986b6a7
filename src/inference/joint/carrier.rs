//! Takes a filtered joint belief through events and through time, for filtering and smoothing alike.

use super::conditioning;
use super::large;
use super::propagator::{Propagator, Workspace};
use super::squaring::Powers;
use crate::inference::Failure;
use crate::inference::drivers::forward::{NEAR_UNDERFLOW, UNDERFLOW_DOUBT};
use crate::inference::evidence::impossible;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::job::Job;
use crate::inference::linalg::factor::Factor;
use crate::inference::linalg::kernel::Direction;
use crate::model::Scenario;

/// The belief at some time, given the evidence up to then.
pub struct Filtered {
    pub joint: Factor,
    pub in_force: EvidenceInForce,
    pub log_likelihood: f64,
    /// Whether a state of probability zero may yet be possible.
    pub may_have_underflowed: bool,
}

impl Filtered {
    pub fn before_the_start(scenario: &Scenario) -> Self {
        let in_force = EvidenceInForce::before_the_start(scenario);
        Self { joint: Factor::default(), in_force, log_likelihood: 0.0, may_have_underflowed: false }
    }

    pub async fn copy(&self, job: &Job) -> Self {
        let joint = Factor { axes: self.joint.axes.clone(), values: large::copy(job, &self.joint.values).await };
        Self { joint, in_force: self.in_force.clone(), ..*self }
    }

    /// Notes that time has passed, and that so much of the mass was left by the leaks that differ between states.
    pub async fn age(&mut self, job: &Job, propagator: &Propagator, length: f64, log_mass: f64) {
        self.log_likelihood += log_mass - propagator.matrix.least_leak * length;
        let mut look = |_, chunk: &mut [f64]| {
            self.may_have_underflowed |= chunk.iter().any(|&entry| entry < NEAR_UNDERFLOW && entry > 0.0)
        };
        large::for_each(job, &mut self.joint.values, &mut look).await;
    }
}

/// What carries a belief while some variables are held.
pub struct Stretch {
    pub propagator: Propagator,
    pub powers: Powers,
}

pub struct Carrier<'a> {
    pub job: &'a Job,
    pub scenario: &'a Scenario,
    work: Workspace,
    /// The latest, which the next stretch can often use again.
    stretch: Option<Stretch>,
}

impl<'a> Carrier<'a> {
    pub fn new(job: &'a Job, scenario: &'a Scenario) -> Self {
        Self { job, scenario, work: Workspace::default(), stretch: None }
    }

    pub async fn observe(&mut self, at: &mut Filtered, event: &Event) -> Result<(), Failure> {
        let (job, scenario) = (self.job, self.scenario);
        at.in_force.advance_to(event);
        impossible::check_jumps(scenario, event)?;
        at.log_likelihood +=
            conditioning::observe(job, scenario, &mut at.joint, event, &at.in_force, &mut self.work[0]).await.map_err(
                |rejection| {
                    rejection.explain(scenario, event.time, at.may_have_underflowed.then(|| UNDERFLOW_DOUBT.into()))
                },
            )?;
        Ok(())
    }

    /// The stretch that a belief lies in, and scratch to use with it.
    pub async fn prepare(&mut self, at: &Filtered) -> (&mut Stretch, &mut Workspace) {
        let held = &at.in_force.held;
        let stretch = match self.stretch.take().filter(|stretch| stretch.propagator.marginals.held == *held) {
            Some(stretch) => stretch,
            None => {
                let propagator = Propagator::new(self.job, self.scenario, held, Direction::Forward, 0.0).await;
                Stretch { powers: Powers::new(propagator.matrix.alpha), propagator }
            }
        };
        (self.stretch.insert(stretch), &mut self.work)
    }

    /// Carries a belief through a whole stretch that is [stiff](super::squaring::is_better).
    pub async fn leap(&mut self, at: &mut Filtered, length: f64) -> Result<(), Failure> {
        let job = self.job;
        let (Stretch { propagator, powers }, work) = self.prepare(at).await;
        let log_mass = powers.carry(job, propagator, work, &mut at.joint.values, length).await?;
        at.may_have_underflowed |= powers.may_underflow(length);
        at.age(job, propagator, length, log_mass).await;
        Ok(())
    }
}
