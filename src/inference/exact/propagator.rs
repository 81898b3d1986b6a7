//! Eq. 1 on whole joint vectors, for the methods that need more of them than their marginals.

use super::kernel::{Direction, Kernel};
use crate::inference::factor::{Factor, normalize};
use crate::inference::job::Job;
use crate::model::Scenario;

/// The first Poisson weight of a longer series would come close to underflow.
const MOST_JUMPS: f64 = 200.0;

pub struct Propagator {
    kernel: Kernel,
    term: Vec<f64>,
    next: Vec<f64>,
}

impl Propagator {
    pub fn new(scenario: &Scenario, joint: &Factor, held: &[Option<usize>], direction: Direction) -> Self {
        Self::with(Kernel::new(scenario, joint, held, direction, 0.0))
    }

    /// Forward and without evidence, with `M = I + Q/α` for a given `α`.
    pub fn at_rate(scenario: &Scenario, joint: &Factor, alpha: f64) -> Self {
        Self::with(Kernel::new(scenario, joint, &vec![None; scenario.variables().len()], Direction::Forward, alpha))
    }

    fn with(kernel: Kernel) -> Self {
        Self { kernel, term: Vec::new(), next: Vec::new() }
    }

    pub fn alpha(&self) -> f64 {
        self.kernel.alpha
    }

    /// One multiplication by `M`.
    pub async fn multiply(&self, job: &Job, v: &[f64], product: &mut [f64]) {
        let mut done = 0;
        while done < v.len() {
            let start = done;
            done = self.kernel.multiply_some(v, product, start);
            job.spend((done - start) * self.kernel.operations_per_entry() + 50).await;
        }
    }

    /// Carries `v` through a length of time and scales it to sum to one. Returns the log of the scale.
    pub async fn carry(&mut self, job: &Job, v: &mut [f64], length: f64, tolerance: f64) -> f64 {
        let pieces = (self.alpha() * length / MOST_JUMPS).ceil();
        let mut log_mass = 0.0;
        for _ in 0..pieces as u64 {
            self.sum_series(job, v, length / pieces, tolerance, |_, _| {}).await;
            log_mass += normalize(v).map_or(f64::NEG_INFINITY, f64::ln);
        }
        log_mass
    }

    /// Replaces `v` by its series over a short time, and shows `visit` each Poisson weight with its term.
    ///
    /// The series ends when every entry has settled relative to its own size, since evidence may pick out any of them.
    pub async fn sum_series(
        &mut self,
        job: &Job,
        v: &mut [f64],
        length: f64,
        tolerance: f64,
        mut visit: impl FnMut(f64, &[f64]),
    ) {
        let (mut term, mut next) = (std::mem::take(&mut self.term), std::mem::take(&mut self.next));
        term.clear();
        term.extend_from_slice(v);
        next.resize(v.len(), 0.0);
        v.fill(0.0);
        let jumps = self.alpha() * length;
        let mut weight = (-jumps).exp();
        for k in 1.. {
            visit(weight, &term);
            let mut settled = true;
            for (total, entry) in v.iter_mut().zip(&term) {
                *total += weight * entry;
                settled &= weight * entry <= tolerance * *total;
            }
            weight *= jumps / f64::from(k);
            if weight == 0.0 || (settled && f64::from(k) > jumps && weight < tolerance) {
                break;
            }
            self.multiply(job, &term, &mut next).await;
            std::mem::swap(&mut term, &mut next);
        }
        (self.term, self.next) = (term, next);
    }
}
