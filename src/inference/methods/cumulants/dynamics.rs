//! The moments' differential equation as RKF needs it, and the checks that they still describe a distribution.

use super::belief::{Belief, Negative};
use super::conditioning::Conditioning;
use super::initial;
use super::nearby::Nearby;
use super::noise::Noise;
use super::slope::Slope;
use crate::inference::drivers::rkf::{self, Dynamics};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::linalg::factor::{larger, sum};
use crate::inference::{Job, Layout};
use crate::model::Network;
use crate::wording::rounded;

/// Moments so far outside [0, 1] may soon grow without bound.
const BREAKDOWN: f64 = 10.0;
/// A slope is a sum with signs, so rounding leaves about this much in each step's error, however small the moment.
const NOISE: f64 = 1e-18;

pub struct MomentDynamics {
    order: usize,
    tolerance: f64,
    fastest_rate: f64,
    layout: Layout,
    held: Vec<Option<usize>>,
    belief: Belief,
    conditioning: Conditioning,
    slope: Slope,
    noise: Noise,
    /// The end of the latest step, or the time of the latest event.
    time: f64,
}

impl MomentDynamics {
    pub fn new(network: &Network, order: usize, nearby: Nearby, tolerance: f64, fastest_rate: f64) -> Self {
        Self {
            order,
            tolerance,
            fastest_rate,
            layout: Layout::of(network),
            held: Vec::new(),
            belief: Belief::new(network, nearby),
            conditioning: Conditioning::default(),
            slope: Slope::default(),
            noise: Noise::default(),
            time: 0.0,
        }
    }

    async fn start(&mut self, job: &Job, v: &mut Vec<f64>, event: &Event) -> Result<f64, Rejection> {
        let Belief { network, nearby, sets, ranks, closure, .. } = &mut self.belief;
        sets.keep(job, self.order, nearby).await;
        closure.grow(sets);
        v.resize(sets.width(sets.kept()), 0.0);
        initial::write_moments(job, network, event, sets, ranks, v).await
    }

    /// Warns if the latest evidence was so unlikely that the moments which it picked out had few right digits.
    fn check_chances(&mut self, job: &Job, entries: usize, time: f64) {
        // Tighter steps follow smaller moments, down to the rounding in their slopes.
        let rarest = (self.rarest_followed(entries) * (self.tolerance / 1e-6).min(1.0)).max(1e-12);
        let chances = &mut self.conditioning.chances;
        chances.sort_unstable_by(f64::total_cmp);
        if chances.iter().take(self.order).product::<f64>() < rarest {
            rkf::warn_of_rare_evidence(job, time, rarest);
        }
    }

    /// Warns if the latest step or event has brought back a state that was too rare to follow.
    fn check_noise(&mut self, job: &Job, v: &[f64], time: f64, is_after_step: bool) {
        let elapsed = time - std::mem::replace(&mut self.time, time);
        let rarest = self.rarest_followed(v.len());
        let by_leaks = &self.slope.by_leaks;
        let gain =
            |place: usize| if is_after_step { (elapsed * by_leaks[place] / v[place]).exp() } else { f64::INFINITY };
        let error = rkf::RELATIVE_SLACK * self.tolerance * rarest;
        if self.noise.update(&v[..self.belief.sets.width_of_singles()], rarest, error, &gain) {
            drop_warning_of_negatives(job);
            job.warn(format!(
                "The answer may be wrong from t = {}: the evidence brings back a state that had become less likely than \
                 the {} that the steps follow. The exact method has no such limit.",
                rounded(time, 4),
                rounded(rarest, 1)
            ));
        }
    }

    /// Starts again from independent variables if the moments are far from any distribution. Returns whether it did.
    fn recover(&self, job: &Job, v: &mut [f64], time: f64) -> bool {
        let is_sound = |moment: &f64| (-BREAKDOWN..=1.0 + BREAKDOWN).contains(moment);
        if v.iter().all(is_sound) && self.belief.lowest_below(v, -BREAKDOWN).is_none() {
            return false;
        }
        self.belief.drop_cumulants(&self.layout, v);
        drop_warning_of_negatives(job);
        job.warn(format!(
            "The answer may be far off from t = {}: order {} is no distribution there, so it starts again from its \
             marginals alone. Try a higher order.",
            rounded(time, 4),
            self.order
        ));
        true
    }

    /// Has every variable leave out a likely state. Returns whether any changed.
    fn review_ranks(&mut self, v: &mut [f64]) -> bool {
        let Belief { network, sets, ranks, .. } = &mut self.belief;
        let changes = (0..network.variables().len()).filter(|&variable| ranks.review(sets, v, variable));
        changes.count() > 0
    }
}

const ADVICE_ON_NEGATIVES: &str = "which is shown as 0. Try a higher order.";

/// Makes way for a graver warning than that of a probability a little below zero.
fn drop_warning_of_negatives(job: &Job) {
    job.notes.borrow_mut().caution.take_if(|caution| caution.ends_with(ADVICE_ON_NEGATIVES));
}

impl Dynamics for MomentDynamics {
    const IS_DISTRIBUTION: bool = false;

    async fn condition(
        &mut self,
        job: &Job,
        v: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        let log_likelihood = if event.time == 0.0 {
            self.start(job, v, event).await?
        } else {
            self.belief.closure.moments[..v.len()].copy_from_slice(v);
            let log_likelihood = self.conditioning.condition(job, &mut self.belief, event).await?;
            let width = v.len();
            v.copy_from_slice(&self.belief.closure.moments[..width]);
            log_likelihood
        };
        self.check_chances(job, v.len(), event.time);
        self.check_noise(job, v, event.time, false);
        self.recover(job, v, event.time);
        self.inspect(job, v, event.time);
        self.review_ranks(v);
        self.held.clone_from(&in_force.held);
        self.slope.prepare(job, &mut self.belief, &self.held).await;
        job.spend(4 * v.len() + 1000).await;
        Ok(log_likelihood)
    }

    fn fastest_rate(&self) -> f64 {
        self.fastest_rate
    }

    async fn slope(&mut self, job: &Job, v: &[f64], slope: &mut [f64]) -> f64 {
        self.belief.closure.moments[..v.len()].copy_from_slice(v);
        self.slope.write(job, &mut self.belief, slope).await
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        let sets = &self.belief.sets;
        sets.kept().map(|set| sum(&errors[sets.moments(set)])).fold(0.0, larger)
    }

    fn normalize(&self, _: &mut [f64]) {}

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        self.belief.marginals(&self.layout, &v)
    }

    fn rarest_followed(&self, entries: usize) -> f64 {
        larger(if entries <= 1 << 12 { 1e-12 } else { 1e-6 }, NOISE / self.tolerance)
    }

    fn inspect(&self, job: &Job, v: &[f64], time: f64) {
        if job.notes.borrow().caution.is_some() {
            return;
        }
        // The steps' own error can put a probability a little below zero.
        if let Some(Negative { variable, state, probability }) = self.belief.lowest_below(v, -10.0 * self.tolerance) {
            job.warn(format!(
                "Order {} is no distribution here: at t = {} it gives {} a probability of {}, {ADVICE_ON_NEGATIVES}",
                self.order,
                rounded(time, 4),
                self.belief.network.describe_state(variable, state),
                rounded(probability, 2)
            ));
        }
    }

    async fn revise(&mut self, job: &Job, v: &mut [f64], time: f64) -> bool {
        self.check_noise(job, v, time, true);
        let has_recovered = self.recover(job, v, time);
        self.inspect(job, v, time);
        if !self.review_ranks(v) {
            return has_recovered;
        }
        self.slope.prepare(job, &mut self.belief, &self.held).await;
        true
    }
}
