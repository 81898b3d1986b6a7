//! Prediction by squaring, for a small, stiff network, at a cost that grows at most with the logarithm of its rates.
//!
//! `exp(Qh)` for a short `h` is squared again and again. Any time is a sum of those powers of two, and a remainder.
//! Nothing here subtracts nearly equal numbers, so a rate of 1e-3 keeps its digits beside one of 1e40.

use std::rc::Rc;

use super::cost::cost_of_squaring;
use super::propagator::{Propagator, Workspace};
use crate::inference::drivers::forward::NEAR_UNDERFLOW;
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::evidence::schedule::Event;
use crate::inference::linalg::factor::{Factor, add_scaled, multiply, normalize, sum};
use crate::inference::{Failure, FailureKind, Job};
use crate::model::Network;
use crate::model::wording::number;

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
    /// Whether squaring could take an entry to zero.
    may_underflow: bool,
    /// Whether it holds for any longer time too. A slow rate still at work shows as a tiny entry that doubles.
    is_settled: bool,
}

impl Transition {
    /// Takes a belief through the matrix's time, and returns the log of the mass that is left.
    pub fn propagate(&self, belief: &mut Vec<f64>) -> f64 {
        let sources = || belief.iter().zip(&self.log_masses).zip(&self.rows).filter(|((share, _), _)| **share > 0.0);
        let best = sources().map(|((_, &log_mass), _)| log_mass).fold(f64::NEG_INFINITY, f64::max);
        let mut next = vec![0.0; belief.len()];
        let mut leaked = 0.0;
        for ((share, log_mass), row) in sources() {
            add_scaled(&mut next, share * (log_mass - best).exp(), row);
            leaked -= share * log_mass.exp_m1();
        }
        // Scaling back to one stops rounding in the sum from doubling with each squaring.
        let kept = normalize(&mut next).unwrap_or(0.0);
        *belief = next;
        if leaked < 0.5 { (-leaked).ln_1p() } else { best + kept.ln() }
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
    /// A power of two, so that splitting a time into multiples of it loses nothing.
    shortest: f64,
    /// The transition matrices, of which number `j` spans `shortest · 2^j`.
    pub levels: Vec<Rc<Transition>>,
}

impl Powers {
    pub fn new(alpha: f64) -> Self {
        Self { shortest: 2_f64.powi((-alpha.log2()).floor().min(1000.0) as i32), levels: Vec::new() }
    }

    pub fn span(&self, level: usize) -> f64 {
        self.shortest * 2_f64.powi(level as i32)
    }

    /// The levels that make up a time, and the remainder.
    fn split(&self, mut time: f64) -> (Vec<&Transition>, f64) {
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

    pub fn may_underflow(&self, time: f64) -> bool {
        self.within(time).iter().any(|power| power.may_underflow)
    }

    /// Takes a belief through a time. Returns the log of the mass left by the leaks that differ between states.
    pub async fn propagate(
        &mut self,
        job: &Job,
        forward: &Propagator,
        work: &mut Workspace,
        belief: &mut Vec<f64>,
        time: f64,
    ) -> Result<f64, Failure> {
        while self.span(self.levels.len()) <= time {
            self.add_level(job, forward, work).await;
        }
        let (powers, remainder) = self.split(time);
        let mut log_mass = 0.0;
        for power in powers {
            log_mass += power.propagate(belief);
            job.spend(belief.len() * (belief.len() / 2 + 50)).await;
        }
        if log_mass < -MAX_LOG_MASS {
            return Err(Failure::new(FailureKind::TooLarge, HeldTooLong));
        }
        Ok(log_mass + forward.propagate(job, work, belief, remainder, TAIL).await)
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

    async fn add_level(&mut self, job: &Job, forward: &Propagator, work: &mut Workspace) {
        if let Some(settled) = self.levels.last().filter(|last| last.is_settled) {
            return self.levels.push(settled.clone());
        }
        let states = forward.axes().entries();
        let is_settled = forward.matrix.leaks.is_empty();
        let mut power = Transition { is_settled, ..Transition::default() };
        let mut leaks = Factor { axes: forward.axes().clone(), values: vec![0.0; states] };
        for own in &forward.matrix.leaks {
            leaks.add(own);
        }
        for from in 0..states {
            let mut row = vec![0.0; states];
            let log_mass = match self.levels.last() {
                None => {
                    row[from] = 1.0;
                    propagate_briefly(job, forward, work, &mut row, &leaks.values, self.shortest).await
                }
                Some(half) => {
                    row.copy_from_slice(&half.rows[from]);
                    half.log_masses[from] + half.propagate(&mut row)
                }
            };
            power.may_underflow |= row.iter().any(|&entry| entry > 0.0 && entry * entry < NEAR_UNDERFLOW);
            power.is_settled = power.is_settled
                && self.levels.last().is_some_and(|half| {
                    row.iter().zip(&half.rows[from]).all(|(new, old)| (new - old).abs() <= SETTLED * old)
                });
            power.rows.push(row);
            power.log_masses.push(log_mass);
            job.spend(states * (states / 2 + 50)).await;
        }
        self.levels.push(Rc::new(power));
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
