//! Adaptive Runge–Kutta–Fehlberg, for any way of storing a belief.
//!
//! The belief is kept normalized, `v′ = vQ + λv`, and the mass that leaks is integrated beside it, `(ln mass)′ = −λ`.

mod step;
mod tableau;

use serde::{Deserialize, Serialize};
pub use step::RELATIVE_SLACK;
use step::Step;
use tableau::SLOPES;

use super::forward::{Filter, Stretch};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, count_stretches};
use crate::inference::interface::cost::check_operations;
use crate::inference::interface::method::Sweep;
use crate::inference::interface::underflow::{NEAR_UNDERFLOW, Support};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::{Estimate, Failure, FailureKind, Job, Request, Setting, Settings};
use crate::wording::{number, rounded};

pub const TOLERANCE: Setting = Setting::tolerance(1e-6, "The most probability that one step may misplace.");

pub const SWEEP: Sweep =
    Sweep { setting: TOLERANCE.name, values: &[1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6], fixed: &[] };

/// A step with so few jumps in it is always taken, so that the run cannot stall.
const MIN_JUMPS: f64 = 1e-5;
/// The bookkeeping for one slope, however small the belief.
const OPERATIONS_PER_SLOPE: usize = 100;

/// Refuses a run that would take hours. `operations` is the cost of one slope, and the result that of the run.
pub fn check_cost(request: &Request, fastest_rate: f64, operations: f64) -> Result<f64, Failure> {
    // However smooth the answer, a step much longer than the shortest stay is unstable.
    let jumps = fastest_rate * request.last_time();
    let steps = jumps + 10.0 * count_stretches(request);
    let stepping = check_operations(steps * SLOPES as f64 * (operations + OPERATIONS_PER_SLOPE as f64), jumps)?;
    Ok(stepping + request.cost_of_reading())
}

/// Says that the evidence at a time is less likely than the [rarest](Dynamics::rarest_followed) that is followed.
pub fn warn_of_rare_evidence(job: &Job, time: f64, rarest: f64) {
    job.warn(format!(
        "The answer may be wrong from t = {}: the evidence there is less likely than the {} that the steps follow. The \
         exact method has no such limit.",
        number(time),
        rounded(rarest, 1)
    ));
}

/// The differential equation of a belief `v`, which is one distribution or several laid end to end.
pub trait Dynamics {
    /// If not, `v` is in coordinates of the method's own: its entries may be negative, and no run can start from it.
    const IS_DISTRIBUTION: bool = true;

    /// Conditions the belief as [`Filter::condition`] does, and gets ready for the stretch after the event.
    async fn condition(
        &mut self,
        job: &Job,
        v: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection>;

    /// Roughly the fastest rate at which `v` can change in the present stretch.
    fn fastest_rate(&self) -> f64;

    /// Writes `v′` to `slope`, and returns the rate `λ` at which mass leaks.
    async fn slope(&mut self, job: &Job, v: &[f64], slope: &mut [f64]) -> f64;

    /// The largest sum of `errors` over any one of the belief's distributions.
    fn largest_total(&self, errors: &[f64]) -> f64;

    /// Scales each of the belief's distributions to sum to one.
    fn normalize(&self, v: &mut [f64]);

    /// Every variable's marginal, as in an [`Estimate`].
    fn marginals(&self, v: Vec<f64>) -> Vec<f64>;

    /// The least size of an entry whose relative error is controlled, in a belief of so many entries.
    ///
    /// Following rarer states takes more steps, which only a small belief can afford.
    fn rarest_followed(&self, entries: usize) -> f64 {
        if entries <= 1 << 12 { NEAR_UNDERFLOW } else { 1e-12 }
    }

    /// Warns if a belief that is about to be reported gives reason to.
    fn inspect(&self, _job: &Job, _v: &[f64], _time: f64) {}

    /// May change the belief between two steps, and returns whether it did.
    async fn revise(&mut self, _job: &Job, _v: &mut [f64], _time: f64) -> bool {
        false
    }
}

/// A step that was tried.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    pub from: f64,
    pub length: f64,
    /// The estimated error, as a multiple of what is allowed.
    pub excess: f64,
    pub is_accepted: bool,
}

/// A record of the steps that a run tries. The run stops with [`LogIsFull`] at the limit.
pub struct Log {
    pub attempts: Vec<Attempt>,
    pub limit: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("no more steps can be recorded")]
pub struct LogIsFull;

pub struct Rkf<D> {
    dynamics: D,
    tolerance: f64,
    step: Step,
    pub log: Option<Log>,
}

impl<D: Dynamics> Rkf<D> {
    pub fn new(dynamics: D, settings: &Settings) -> Self {
        Self { dynamics, tolerance: TOLERANCE.required(settings), step: Step::default(), log: None }
    }

    fn record(&mut self, attempt: Attempt) -> Result<(), Failure> {
        let Some(log) = &mut self.log else { return Ok(()) };
        log.attempts.push(attempt);
        if log.attempts.len() < log.limit { Ok(()) } else { Err(Failure::new(FailureKind::TooLarge, LogIsFull)) }
    }

    async fn report(&self, job: &Job, stretch: &mut Stretch<'_>, elapsed: f64, v: Vec<f64>, log_likelihood: f64) {
        self.dynamics.inspect(job, &v, stretch.event.time + elapsed);
        let operations = 12 * v.len() + 600;
        stretch.report(Estimate::new(self.dynamics.marginals(v), log_likelihood));
        job.spend(operations).await;
    }
}

impl<D: Dynamics> Filter for Rkf<D> {
    fn can_warm_start(&self) -> bool {
        D::IS_DISTRIBUTION
    }

    async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.dynamics.condition(job, belief, event, in_force).await
    }

    async fn predict(&mut self, job: &Job, state: &mut FilterState, stretch: &mut Stretch<'_>) -> Result<(), Failure> {
        while stretch.next_moment(0.0).is_some() {
            self.report(job, stretch, 0.0, state.belief.clone(), state.log_likelihood).await;
        }
        if stretch.is_run_finished() {
            return Ok(());
        }
        self.step.take_first_slope(job, &mut self.dynamics, &state.belief).await;
        let shortest = MIN_JUMPS / self.dynamics.fastest_rate();
        let mut proposed = self.tolerance.powf(0.2) / self.dynamics.fastest_rate();
        let mut start = 0.0_f64;
        while start < stretch.length() && !stretch.is_run_finished() {
            let end = (start + proposed).max(start.next_up()).min(stretch.length());
            let length = end - start;
            let excess = self.step.attempt(job, &mut self.dynamics, &state.belief, length).await / self.tolerance;
            let is_accepted = excess <= 1.0 || proposed <= shortest || end == start.next_up();
            proposed = (length * (0.9 * excess.powf(-0.2)).clamp(0.2, 5.0)).max(shortest);
            self.record(Attempt { from: stretch.event.time + start, length, excess, is_accepted })?;
            if !is_accepted {
                continue;
            }

            self.step.take_last_slope(job, &mut self.dynamics).await;
            while let Some(elapsed) = stretch.next_moment(end) {
                let (v, leaked) = self.step.interpolate(&self.dynamics, &state.belief, (elapsed - start) / length);
                self.report(job, stretch, elapsed, v, state.log_likelihood - leaked).await;
            }
            state.log_likelihood -= self.step.complete(&mut state.belief);
            if self.dynamics.revise(job, &mut state.belief, stretch.event.time + end).await {
                self.step.take_first_slope(job, &mut self.dynamics, &state.belief).await;
            }
            state.review_underflow(Support::of(&state.belief), state.belief.len());
            start = end;
            job.reach(stretch.share_of_run(end));
        }
        // A step reaches only a few jumps far, so mass may still be on its way to an empty state.
        let mut entries = state.belief.iter().zip(self.step.first_slope());
        if entries.any(|(&mass, &slope)| mass == 0.0 && slope > 0.0) {
            state.suspect_underflow();
        }
        Ok(())
    }

    fn why_zero_may_be_false(&self, state: &FilterState) -> Option<String> {
        if !D::IS_DISTRIBUTION {
            return Some("it is impossible, or this approximation has lost it; use exact".into());
        }
        let reason =
            "it is impossible, or too unlikely for steps of this size to tell; lower the tolerance or use exact";
        state.underflow.is_suspected().then(|| reason.into())
    }
}
