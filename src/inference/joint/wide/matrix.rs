//! One stretch's `Q` as a list of its jumps, and Eq. 1 on it in wide numbers.

use std::convert::Infallible;

use crate::inference::Job;
use crate::inference::drivers::uniformization::{Cutoff, NextTerm, Series, Terms};
use crate::inference::joint::propagator::Propagator;
use crate::inference::linalg::factor::Factor;
use crate::inference::linalg::kernel::Direction;
use crate::inference::linalg::wide::{self, Wide};
use crate::model::Network;

pub const OPERATIONS_PER_PRODUCT: usize = 5;
/// A series is summed to its last digit, since squaring multiplies its errors.
const TAIL: f64 = f64::EPSILON / 4.0;
const CHUNK: usize = 1 << 14;

/// A jump between two joint states.
pub struct Entry {
    pub from: u32,
    pub to: u32,
    pub rate: Wide,
}

pub struct WideMatrix {
    pub alpha: f64,
    /// The jumps of each free variable.
    pub jumps: Vec<Vec<Entry>>,
    /// The diagonal of `αM = αI + Q`.
    stays: Vec<Wide>,
    /// The rate at which each state leaks mass, beyond what all do.
    leaks: Vec<Wide>,
}

impl WideMatrix {
    /// The matrix that `propagator` multiplies by.
    pub async fn new(job: &Job, network: &Network, propagator: &Propagator) -> Self {
        let axes = propagator.axes();
        let held = &propagator.marginals.held;
        let zeros = Factor { axes: axes.clone(), values: vec![0.0; axes.entries()] };
        let mut leaks = zeros.clone();
        for own in &propagator.matrix.leaks {
            leaks.add(own);
        }
        let mut exits = leaks.values.clone();
        let mut jumps = Vec::new();
        for (&variable, &size) in axes.variables.iter().zip(&axes.sizes) {
            let stride = axes.stride(variable);
            let mut rows = zeros.clone();
            rows.add(&Factor::row_numbers(network, variable).given(|other| held[other]));
            let mut entries = Vec::new();
            for (from, &row) in rows.values.iter().enumerate() {
                let q = &network.variables()[variable].rates.rows[row as usize];
                let state = from / stride % size;
                exits[from] += q.exit_rate(state);
                for (other, &rate) in q.row(state).iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
                    let to = from - state * stride + other * stride;
                    entries.push(Entry { from: from as u32, to: to as u32, rate: Wide::new(rate) });
                }
                job.spend(10 * size + 20).await;
            }
            jumps.push(entries);
        }
        let alpha = exits.iter().copied().fold(0.0, f64::max);
        let stays = exits.iter().map(|exit| Wide::new(alpha - exit)).collect();
        Self { alpha, jumps, stays, leaks: leaks.values.into_iter().map(Wide::new).collect() }
    }

    pub fn states(&self) -> usize {
        self.stays.len()
    }

    /// `scale · v·αM`, or `scale · αM·v` going backward.
    pub async fn multiply(&self, job: &Job, v: &[Wide], scale: Wide, direction: Direction) -> Vec<Wide> {
        let scaled: Vec<Wide> = v.iter().map(|&entry| scale * entry).collect();
        let mut product: Vec<Wide> = scaled.iter().zip(&self.stays).map(|(&entry, &stay)| entry * stay).collect();
        job.spend(4 * OPERATIONS_PER_PRODUCT * v.len() + 200).await;
        for entries in self.jumps.iter().flat_map(|entries| entries.chunks(CHUNK)) {
            for &Entry { from, to, rate } in entries {
                match direction {
                    Direction::Forward => product[to as usize] += scaled[from as usize] * rate,
                    Direction::Backward => product[from as usize] += rate * scaled[to as usize],
                }
            }
            job.spend(OPERATIONS_PER_PRODUCT * entries.len()).await;
        }
        product
    }

    /// Takes `v` through a time of a few expected jumps, and scales it to sum to one.
    ///
    /// Going forward, it returns the log of the mass that did not leak.
    pub async fn propagate(&self, job: &Job, v: &mut Vec<Wide>, time: f64, direction: Direction) -> f64 {
        let WideTerms { sum, leaked_sum, .. } = self.sum_series(job, v, time, direction, &mut |_| {}).await;
        *v = sum;
        let kept = wide::normalize(v);
        // The leak is counted apart, since a mass of 1 − 1e-43 would round to 1.
        -(leaked_sum * kept.reciprocal()).to_f64().ln_1p()
    }

    /// Calls `visit` on each `v·M^k · (αt)^k / k!`, until their sum has settled.
    pub async fn for_each_term(&self, job: &Job, v: &[Wide], time: f64, visit: &mut dyn FnMut(&[Wide])) {
        self.sum_series(job, v, time, Direction::Forward, visit).await;
    }

    async fn sum_series(
        &self,
        job: &Job,
        v: &[Wide],
        time: f64,
        direction: Direction,
        visit: &mut dyn FnMut(&[Wide]),
    ) -> WideTerms<'_> {
        let mut terms = WideTerms {
            matrix: self,
            direction,
            time: Wide::new(time),
            k: 0,
            term: v.to_vec(),
            sum: v.to_vec(),
            leaked_term: Wide::ZERO,
            leaked_sum: Wide::ZERO,
        };
        // The expected number of jumps may itself underflow, and a jump is possible all the same.
        let mean_jumps = if time > 0.0 { (self.alpha * time).max(f64::MIN_POSITIVE) } else { 0.0 };
        let mut series = Series::new(mean_jumps, Cutoff::Tail(TAIL));
        visit(&terms.term);
        while series.advance(job, &mut terms).await == Ok(true) {
            visit(&terms.term);
        }
        terms
    }
}

struct WideTerms<'a> {
    matrix: &'a WideMatrix,
    direction: Direction,
    time: Wide,
    k: usize,
    term: Vec<Wide>,
    sum: Vec<Wide>,
    /// The term's and the sum's entries for one more state, an absorbing one, into which mass leaks.
    leaked_term: Wide,
    leaked_sum: Wide,
}

impl Terms for WideTerms<'_> {
    type Error = Infallible;

    async fn add_next(&mut self, job: &Job, next: NextTerm) -> Result<bool, Infallible> {
        self.k += 1;
        let scale = self.time * Wide::new(1.0 / self.k as f64);
        let leaking = wide::dot(&self.term, &self.matrix.leaks);
        self.leaked_term = scale * (self.leaked_term * Wide::new(self.matrix.alpha) + leaking);
        self.leaked_sum += self.leaked_term;
        self.term = self.matrix.multiply(job, &self.term, scale, self.direction).await;
        wide::add_scaled(&mut self.sum, Wide::ONE, &self.term);
        let Some(tolerance) = next.tolerance.map(Wide::new) else { return Ok(false) };
        Ok(self.term.iter().zip(&self.sum).all(|(&term, &sum)| term <= tolerance * sum))
    }
}
