//! Prediction by squaring, for a small, stiff network, at a cost that grows at most with the logarithm of its rates.
//!
//! `exp(Qh)` for a short `h` is squared again and again. Any time is a sum of those powers of two, and a remainder.
//! Nothing here subtracts nearly equal numbers, so a rate of 1e-3 keeps its digits beside one of 1e40.

use std::rc::Rc;

use super::cost::cost_of_squaring;
use super::propagator::{Propagator, Workspace};
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::evidence::schedule::Event;
use crate::inference::interface::underflow::Support;
use crate::inference::linalg::factor::{Factor, add_scaled, multiply, normalize, sum};
use crate::inference::{Failure, FailureKind, Job};
use crate::model::Network;
use crate::wording::number;

/// States are weighed by differences of their log-masses, which have too few digits left beyond this size.
const MAX_LOG_MASS: f64 = 1e8;
/// A series is summed to its last digit, since squaring multiplies its errors.
const TAIL: f64 = f64::EPSILON / 4.0;
/// Squaring changes each entry of a settled matrix by less than this share of it.
const SETTLED: f64 = 1e-13;

#[derive(Debug, thiserror::Error)]
#[error(
    "an interval holds a variable for more than {} of its mean stays, which floating point cannot weigh; \
     shorten the interval or slow that variable's rates",
    number(MAX_LOG_MASS)
)]
pub struct HeldTooLong;

pub fn check_log_mass(log_mass: f64) -> Result<f64, Failure> {
    if log_mass < -MAX_LOG_MASS { Err(Failure::new(FailureKind::TooLarge, HeldTooLong)) } else { Ok(log_mass) }
}

/// The longest power of two in which at most one jump is expected. Splitting a time into multiples of it loses nothing.
pub fn shortest_span(alpha: f64) -> f64 {
    2_f64.powi((-alpha.log2()).floor().min(1000.0) as i32)
}

/// What taking a belief through some time has done to it.
#[derive(Clone, Copy, Default)]
pub struct Propagated {
    /// The log of the mass that has not leaked.
    pub log_mass: f64,
    /// Whether a possible state may have been lost on the way.
    pub has_underflowed: bool,
}

/// Whether the stretch after an event is cheaper to square than to uniformize. That does not depend on the times asked for.
pub fn is_stiff(network: &Network, held: &[Option<usize>], event: &Event) -> bool {
    let free = network.variables().iter().zip(held).filter(|(_, held)| held.is_none());
    let states = free.map(|(variable, _)| variable.states.len() as f64).product();
    cost_of_squaring(states, uniformization_rate(network, held) * (event.until - event.time)).is_some()
}

/// A transition matrix `exp(Qt)`: each row scaled to sum to one, and the log of the mass that it had.
#[derive(Default)]
pub struct Transition {
    pub rows: Vec<Vec<f64>>,
    pub log_masses: Vec<f64>,
    /// The least positive entry of each row.
    least_entries: Vec<f64>,
    can_leak: bool,
    /// Whether an entry of zero may be a possible transition.
    has_underflowed: bool,
    /// Whether it holds for any longer time too. A slow rate still at work shows as a tiny entry that doubles.
    is_settled: bool,
}

impl Transition {
    /// Adds the next row, which sums to one.
    pub fn push_row(&mut self, row: Vec<f64>, log_mass: f64) {
        self.least_entries.push(Support::of(&row).least);
        self.rows.push(row);
        self.log_masses.push(log_mass);
    }

    async fn squared(&self, job: &Job) -> Self {
        let mut square = Self { can_leak: self.can_leak, is_settled: !self.can_leak, ..Self::default() };
        for (old, log_mass) in self.rows.iter().zip(&self.log_masses) {
            let mut row = old.clone();
            let second_half = self.propagate(&mut row);
            square.has_underflowed |= second_half.has_underflowed;
            square.is_settled &= row.iter().zip(old).all(|(new, old)| (new - old).abs() <= SETTLED * old);
            square.push_row(row, log_mass + second_half.log_mass);
            job.spend(old.len() * (old.len() / 2 + 50)).await;
        }
        square
    }

    /// Takes a belief through the matrix's time.
    pub fn propagate(&self, belief: &mut Vec<f64>) -> Propagated {
        let sources = || belief.iter().enumerate().filter(|(_, share)| **share > 0.0);
        let best = sources().map(|(state, _)| self.log_masses[state]).fold(f64::NEG_INFINITY, f64::max);
        let mut least_product = f64::INFINITY;
        let mut next = vec![0.0; belief.len()];
        let mut leaked = 0.0;
        for (state, share) in sources() {
            let weight = share * (self.log_masses[state] - best).exp();
            add_scaled(&mut next, weight, &self.rows[state]);
            least_product = least_product.min(weight * self.least_entries[state]);
            leaked -= share * self.log_masses[state].exp_m1();
        }
        // Scaling back to one stops rounding in the sum from doubling with each squaring.
        let kept = normalize(&mut next).unwrap_or(0.0);
        *belief = next;
        Propagated {
            log_mass: if leaked < 0.5 { (-leaked).ln_1p() } else { best + kept.ln() },
            has_underflowed: self.has_underflowed || least_product < f64::MIN_POSITIVE,
        }
    }

    /// Takes a backward message through the matrix's time, for the `possible` states and up to a scale.
    pub fn propagate_back(&self, message: &mut Vec<f64>, possible: &[f64]) {
        let mut logs = vec![f64::NEG_INFINITY; message.len()];
        let mut scratch = message.clone();
        for state in (0..message.len()).filter(|&state| possible[state] > 0.0) {
            scratch.copy_from_slice(message);
            multiply(&mut scratch, &self.rows[state]);
            logs[state] = self.log_masses[state] + sum(&scratch).ln();
        }
        let best = logs.iter().copied().fold(f64::MIN, f64::max);
        for log in &mut logs {
            *log = (*log - best).exp();
        }
        *message = logs;
    }
}

/// The powers of one stretch's `exp(Qh)`, which are made as they are needed.
pub struct Powers {
    shortest: f64,
    /// The transition matrices, of which number `j` spans `shortest · 2^j`.
    pub levels: Vec<Rc<Transition>>,
}

impl Powers {
    pub fn new(alpha: f64) -> Self {
        Self { shortest: shortest_span(alpha), levels: Vec::new() }
    }

    pub fn span(&self, level: usize) -> f64 {
        self.shortest * 2_f64.powi(level as i32)
    }

    /// The levels that make up a time, and the remainder.
    pub fn split(&self, mut time: f64) -> (Vec<&Transition>, f64) {
        let mut used = Vec::new();
        for (level, power) in self.levels.iter().enumerate().rev() {
            if time >= self.span(level) {
                used.push(&**power);
                time = if power.is_settled { 0.0 } else { time - self.span(level) };
            }
        }
        (used, time)
    }

    fn within(&self, time: f64) -> &[Rc<Transition>] {
        &self.levels[..(0..self.levels.len()).take_while(|&level| self.span(level) <= time).count()]
    }

    /// Makes every power that spans at most this time.
    pub async fn extend_to(&mut self, job: &Job, forward: &Propagator, work: &mut Workspace, time: f64) {
        if self.levels.is_empty() && self.shortest <= time {
            self.levels.push(Rc::new(self.first_level(job, forward, work).await));
        }
        self.square_up_to(job, time).await;
    }

    /// [`Self::extend_to`], once the shortest power is there.
    pub async fn square_up_to(&mut self, job: &Job, time: f64) {
        while let Some(last) = self.levels.last().filter(|_| self.span(self.levels.len()) <= time) {
            let next = if last.is_settled { last.clone() } else { Rc::new(last.squared(job).await) };
            self.levels.push(next);
        }
    }

    /// Takes a belief through a time. Its mass counts only the leaks that differ between states.
    pub async fn propagate(
        &mut self,
        job: &Job,
        forward: &Propagator,
        work: &mut Workspace,
        belief: &mut Vec<f64>,
        time: f64,
    ) -> Result<Propagated, Failure> {
        self.extend_to(job, forward, work, time).await;
        let (powers, remainder) = self.split(time);
        let mut whole = Propagated::default();
        for power in powers {
            let part = power.propagate(belief);
            whole.log_mass += part.log_mass;
            whole.has_underflowed |= part.has_underflowed;
            job.spend(belief.len() * (belief.len() / 2 + 50)).await;
        }
        whole.log_mass = check_log_mass(whole.log_mass)? + forward.propagate(job, work, belief, remainder, TAIL).await;
        Ok(whole)
    }

    /// A vector that is positive for the states that a belief can reach within a time that it has been propagated through.
    pub async fn reachable(&self, job: &Job, belief: &[f64], time: f64) -> Vec<f64> {
        let mut all = belief.to_vec();
        for power in self.within(time) {
            let mut later = belief.to_vec();
            power.propagate(&mut later);
            add_scaled(&mut all, 1.0, &later);
            job.spend(belief.len() * (belief.len() / 2 + 50)).await;
        }
        all
    }

    /// Takes a backward message through a time that a belief has been propagated through.
    ///
    /// A state that is not `possible` may suit the future so well that all others would underflow, so it is left out.
    pub async fn propagate_back(
        &self,
        job: &Job,
        backward: &Propagator,
        work: &mut Workspace,
        message: &mut Vec<f64>,
        possible: &[f64],
        time: f64,
    ) {
        let (powers, remainder) = self.split(time);
        for power in powers {
            power.propagate_back(message, possible);
            job.spend(message.len() * (message.len() + 50)).await;
        }
        if normalize(message).is_some() {
            backward.propagate(job, work, message, remainder, TAIL).await;
        }
    }

    /// The shortest power, row by row from the series.
    async fn first_level(&self, job: &Job, forward: &Propagator, work: &mut Workspace) -> Transition {
        let states = forward.axes().entries();
        let mut power = Transition { can_leak: !forward.matrix.leaks.is_empty(), ..Transition::default() };
        let mut leaks = Factor { axes: forward.axes().clone(), values: vec![0.0; states] };
        for own in &forward.matrix.leaks {
            leaks.add(own);
        }
        for from in 0..states {
            let mut row = vec![0.0; states];
            row[from] = 1.0;
            let log_mass = propagate_briefly(job, forward, work, &mut row, &leaks.values, self.shortest).await;
            power.has_underflowed |= Support::of(&row).is_near_underflow();
            power.push_row(row, log_mass);
            job.spend(states * (states / 2 + 50)).await;
        }
        power
    }
}

/// Takes a belief through a time of at most `1/α`, and returns the log of the mass that is left.
///
/// The leak is counted apart, since a mass of 1 − 1e-43 would round to 1.
async fn propagate_briefly(
    job: &Job,
    forward: &Propagator,
    work: &mut Workspace,
    v: &mut [f64],
    leaks: &[f64],
    time: f64,
) -> f64 {
    let alpha = forward.matrix.alpha;
    let mut series = forward.series(job, work, v, alpha * time, TAIL).await;
    // What has leaked on the way to the next term, with that term's weight.
    let mut before_next = 0.0;
    let mut leaked = 0.0;
    loop {
        let leaking: f64 = series.terms.term.iter().zip(leaks).map(|(mass, leak)| mass * (leak / alpha)).sum();
        before_next = (before_next + leaking) * series.weights().ratio();
        leaked += before_next;
        if !series.advance().await {
            break;
        }
    }
    let total = series.weights().total();
    series.finish().await;
    (-leaked / total).ln_1p()
}
