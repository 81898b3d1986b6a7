//! The exact terms `p·M^k` and the factored terms `p̂·M⊥^k`, side by side.

use crate::inference::drivers::uniformization::Weights;
use crate::inference::joint::Propagator;
use crate::inference::linalg::divergence::kl;
use crate::inference::linalg::factor::{Factor, add_scaled, extend_product, fold_marginals, normalize_each};
use crate::inference::{Job, Layout};
use crate::model::Network;

/// A logarithm costs about this many multiplications.
const LOGARITHM: usize = 10;
const BLOCK: usize = 1024;

pub struct PairedTerms {
    layout: Layout,
    sizes: Vec<usize>,
    /// The latest exact term.
    exact: Vec<f64>,
    /// The marginals of every factored term so far.
    factored: Vec<Vec<f64>>,
    /// The most that any projection so far has added to the KL.
    epsilon: f64,
    /// The smallest marginal probability that any projection so far has given.
    eta: f64,
}

impl PairedTerms {
    pub fn new(network: &Network, initial: &Factor) -> Self {
        let layout = Layout::of(network);
        let sizes = initial.sizes.clone();
        let exact = initial.values.clone();
        let mut terms = Self { layout, sizes, exact, factored: Vec::new(), epsilon: 0.0, eta: 1.0 };
        terms.factored.push(terms.project(&mut initial.values.clone()));
        terms
    }

    pub fn measured_epsilon(&self) -> f64 {
        self.epsilon
    }

    /// `−(n − 1) ln η`.
    pub fn crude_epsilon(&self) -> f64 {
        match self.sizes.iter().filter(|&&states| states > 1).count() {
            0 | 1 => 0.0,
            n => (n - 1) as f64 * self.eta.ln().abs(),
        }
    }

    /// Adds the terms up to number `last`.
    pub async fn extend_to(&mut self, job: &Job, m: &Propagator, last: usize) {
        let mut product = vec![0.0; self.exact.len()];
        let mut unprojected = vec![0.0; self.exact.len()];
        while self.factored.len() <= last {
            m.multiply(job, &self.exact, 1.0, &mut product).await;
            std::mem::swap(&mut self.exact, &mut product);
            multiply_out(&self.factored[self.factored.len() - 1], &self.sizes, &mut product);
            m.multiply(job, &product, 1.0, &mut unprojected).await;
            let kl_before = joint_kl(job, &self.exact, &unprojected).await;

            let marginals = self.project(&mut unprojected);
            multiply_out(&marginals, &self.sizes, &mut product);
            let kl_after = joint_kl(job, &self.exact, &product).await;
            self.epsilon = self.epsilon.max(kl_after - kl_before);
            self.eta = marginals.iter().copied().fold(self.eta, f64::min);
            self.factored.push(marginals);
        }
    }

    /// `KL(truth ‖ p̂′)` for the mixture `p̂′` with these weights, and the theorem's `δ = max −ln p̂′`.
    ///
    /// States that `p̂′` rules out are left out of `δ`: the truth cannot reach them either.
    pub async fn compare(&self, job: &Job, truth: &[f64], weights: &Weights) -> (f64, f64) {
        // A term is a table over the fast variables times one over the slow ones, so it is never multiplied out whole.
        let split = (0..self.sizes.len()).find(|&axis| self.sizes[..axis].iter().product::<usize>() >= BLOCK / 4);
        let (fast, slow) = self.sizes.split_at(split.unwrap_or(self.sizes.len()));
        let mut mixture = vec![0.0; truth.len()];
        let mut row = Vec::new();
        let mut column = Vec::new();
        for (k, weight) in weights.iter() {
            let (fast_marginals, slow_marginals) = self.factored[k].split_at(fast.iter().sum());
            multiply_out(fast_marginals, fast, &mut row);
            multiply_out(slow_marginals, slow, &mut column);
            for (block, share) in mixture.chunks_exact_mut(row.len()).zip(&column) {
                add_scaled(block, weight * share, &row);
            }
            job.spend(mixture.len() + 50).await;
        }
        let least = mixture.iter().copied().filter(|&probability| probability > 0.0).fold(1.0, f64::min);
        (joint_kl(job, truth, &mixture).await, -least.ln())
    }

    /// The marginals of a joint, which it uses as scratch.
    fn project(&self, joint: &mut [f64]) -> Vec<f64> {
        let mut marginals = vec![0.0; self.layout.width()];
        fold_marginals(joint, &self.sizes, |axis, state, sum| marginals[self.layout.range(axis).start + state] = sum);
        normalize_each(&self.layout, &mut marginals);
        marginals
    }
}

/// Makes `joint` the product of marginals that lie end to end.
fn multiply_out(mut marginals: &[f64], sizes: &[usize], joint: &mut Vec<f64>) {
    joint.clear();
    joint.push(1.0);
    for &size in sizes {
        extend_product(joint, &marginals[..size]);
        marginals = &marginals[size..];
    }
}

async fn joint_kl(job: &Job, p: &[f64], q: &[f64]) -> f64 {
    let mut total = 0.0;
    for (p, q) in p.chunks(BLOCK).zip(q.chunks(BLOCK)) {
        total += kl(p, q);
        job.spend(LOGARITHM * p.len()).await;
    }
    total
}
