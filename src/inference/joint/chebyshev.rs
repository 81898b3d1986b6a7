//! `v·exp(Qt)` as a series of Chebyshev polynomials, whose number of terms grows with `√(αt)`, not with `αt`.
//!
//! If the eigenvalues of `Q` lie near `[−ρ, 0]`, those of `X = I + 2Q/ρ` lie near `[−1, 1]`. With `z = ρt/2`,
//!
//! ```text
//! exp(Qt) = e^−z · (I_0(z) + 2 Σ_k I_k(z)·T_k(X))        T_{k+1} = 2X·T_k − T_{k−1}
//! ```
//!
//! That holds for any `ρ`, but the terms grow if the eigenvalues lie far from the interval. They also have signs, so
//! the error is small only beside the whole belief, not beside each entry. Every result therefore comes with its error.

use super::pass::{BlockSums, Chunk, Pass};
use super::propagator::{Propagator, Workspace};
use crate::inference::Job;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Recurrence, add_scaled, blend, divide, larger, normalize, sum};
use crate::model::{Network, RateMatrix};

/// No series goes on to terms with less weight than this.
const MIN_WEIGHT: f64 = 1e-40;

/// A guess at `ρ`, as the sum of each variable's fastest relaxation. It is exact for independent binary variables.
pub fn spectral_width(network: &Network, propagator: &Propagator) -> f64 {
    let relaxation = |q: &RateMatrix| {
        let fastest_entry = |to| (0..q.states()).map(|from| q.rate(from, to)).fold(0.0, larger);
        (0..q.states()).map(|state| q.exit_rate(state) + fastest_entry(state)).fold(0.0, larger)
    };
    let free = propagator.axes().variables.iter().map(|&variable| &network.variables()[variable].rates.rows);
    let jumping: f64 = free.map(|matrices| matrices.iter().map(relaxation).fold(0.0, larger)).sum();
    let leaking: f64 = propagator.matrix.leaks.iter().map(|leak| leak.values.iter().copied().fold(0.0, larger)).sum();
    (jumping + leaking).min(2.0 * propagator.matrix.alpha)
}

/// The weights of the terms for one `z`. They sum to one.
fn weights(z: f64) -> Vec<f64> {
    // The ratios `I_k / I_{k−1}` are stable only downwards, so they start from far beyond the last weight.
    let count = 60 + (20.0 * z.sqrt()) as usize;
    let mut weights = vec![0.0; count + 1];
    for k in (1..count).rev() {
        weights[k] = z / (2.0 * k as f64 + z * weights[k + 1]);
    }
    weights[0] = 2.0;
    for k in 1..count {
        weights[k] *= weights[k - 1];
    }
    weights[0] = 1.0;
    normalize(&mut weights);
    let kept = weights.iter().take_while(|&&weight| weight >= MIN_WEIGHT).count();
    weights.truncate(kept);
    // The estimate of a tail looks two weights ahead.
    weights.extend([0.0; 2]);
    weights
}

/// What is kept of each term.
struct Summary {
    /// Its marginals before normalizing.
    marginals: Vec<f64>,
    mass: f64,
    /// The sum of its entries' sizes.
    norm: f64,
}

/// The belief at some time, by its marginals.
pub struct Mixture {
    pub marginals: Vec<f64>,
    /// The mass that has not leaked, apart from the matrix's least leak.
    pub mass: f64,
    /// An estimate of the sum of the errors of the joint's entries, before it is divided by the mass.
    pub error: f64,
}

pub struct ChebyshevSeries<'a> {
    job: &'a Job,
    propagator: &'a Propagator,
    width: f64,
    tail: f64,
    /// For the end of the piece.
    weights: Vec<f64>,
    latest: &'a mut [f64],
    earlier: &'a mut [f64],
    /// The weighted sum of the terms. They join in threes, which takes a third of the trips to memory.
    sum: &'a mut [f64],
    /// For each block, whether any term so far may have an entry there. From a sure start, few do at first.
    is_occupied: Vec<bool>,
    terms: Vec<Summary>,
}

impl<'a> ChebyshevSeries<'a> {
    /// Starts the series that takes the distribution `v` through a length of time, with `ρ` = `width`.
    pub async fn new(
        job: &'a Job,
        propagator: &'a Propagator,
        [latest, earlier]: &'a mut Workspace,
        v: &'a mut [f64],
        width: f64,
        length: f64,
        tail: f64,
    ) -> Self {
        let latest = chunked::aligned(job, latest, v.len()).await;
        let earlier = chunked::aligned(job, earlier, v.len()).await;
        let weights = weights(width * length / 2.0);
        let pass = Pass { cost_of_block: 3 * propagator.pass.block, ..propagator.pass };
        let copy = |Chunk { written: [latest, v], sums, .. }: &mut Chunk| {
            latest.copy_from_slice(v);
            divide(v, 1.0 / weights[0]);
            for block in latest.chunks_exact(pass.block) {
                sums.add(block);
            }
        };
        let sums = pass.run(job, [latest, v], &copy).await;
        let is_occupied = sums.slow.iter().map(|&mass| mass != 0.0).collect();
        let terms = Vec::new();
        let mut series = Self { job, propagator, width, tail, weights, latest, earlier, sum: v, is_occupied, terms };
        series.summarize(BlockSums { norm: 1.0, ..sums });
        series
    }

    fn summarize(&mut self, mut sums: BlockSums) {
        let mass = sum(&sums.slow);
        self.terms.push(Summary { marginals: self.propagator.marginals.sums(&mut sums), mass, norm: sums.norm });
    }

    /// Works out the next term.
    pub async fn advance(&mut self) {
        let Propagator { matrix, pass, .. } = self.propagator;
        let k = self.terms.len();
        // `X = a·M + (1 − a)·I`, and `T_1` is `X` alone.
        let a = 2.0 * matrix.alpha / self.width;
        let times = if k == 1 { 1.0 } else { 2.0 };
        let weights = k.is_multiple_of(3).then(|| [self.weights[k - 2], self.weights[k - 1], self.weights[k]]);
        if self.is_occupied.contains(&false) {
            self.is_occupied = matrix.kernel.spread(&self.is_occupied);
        }
        let (latest, is_occupied) = (&*self.latest, &self.is_occupied);
        let work = |&mut Chunk { start, end, written: [ref mut earlier, ref mut sum], ref mut sums }: &mut Chunk| {
            if k == 1 {
                earlier.fill(0.0);
            }
            let room = &mut vec![0.0; pass.block];
            sums.fast = room.clone();
            let mut first = start;
            for blocks in is_occupied[start / pass.block..end / pass.block].chunk_by(bool::eq) {
                let entries = first..first + blocks.len() * pass.block;
                first = entries.end;
                if !blocks[0] {
                    sums.slow.extend(blocks.iter().map(|_| 0.0));
                    continue;
                }
                matrix.kernel.multiply_and_visit(latest, times * a, entries.clone(), room, &mut |offset, product| {
                    let place = entries.start + offset;
                    let recurrence = Recurrence {
                        earlier: &mut earlier[place - start..][..product.len()],
                        latest: &latest[place..],
                        product,
                        scale: times * (1.0 - a),
                        totals: &mut sums.fast,
                        mixture: &mut sum[place - start..],
                        weights,
                    };
                    let [mass, norm] = recurrence.step();
                    sums.slow.push(mass);
                    sums.norm += norm;
                });
            }
        };
        let sums = pass.run(self.job, [self.earlier, self.sum], &work).await;
        std::mem::swap(&mut self.latest, &mut self.earlier);
        self.summarize(sums);
    }

    /// Whether the terms have grown so much that rounding alone passes an error, or there are no more weights.
    pub fn has_diverged(&self, error: f64) -> bool {
        let k = self.terms.len() - 1;
        self.weights[k + 1] == 0.0 || rounding(k, self.weights[k], &self.terms[k]) > error
    }

    /// The belief at the end of the piece, if there are enough terms for it.
    pub fn at_end(&self) -> Option<Mixture> {
        self.mix(&self.weights)
    }

    /// The belief after some time, if there are enough terms for it. It is the same however many more there are.
    pub fn after(&self, elapsed: f64) -> Option<Mixture> {
        self.mix(&weights(self.width * elapsed / 2.0))
    }

    fn mix(&self, weights: &[f64]) -> Option<Mixture> {
        let mut tails = (0..self.terms.len().min(weights.len() - 2)).map(|last| (last, self.tail_after(last, weights)));
        let (last, tail) = tails.find(|&(_, tail)| tail <= self.tail)?;
        let mut mixture = Mixture { marginals: vec![0.0; self.terms[0].marginals.len()], mass: 0.0, error: tail };
        for (k, term) in self.terms[..=last].iter().enumerate() {
            add_scaled(&mut mixture.marginals, weights[k], &term.marginals);
            mixture.mass += weights[k] * term.mass;
            mixture.error += rounding(k, weights[k], term);
        }
        Some(mixture)
    }

    /// What the terms after one would add, if their norms went on growing as the last few did.
    fn tail_after(&self, last: usize, weights: &[f64]) -> f64 {
        if weights[last + 1] == 0.0 {
            return MIN_WEIGHT * self.terms[last].norm;
        }
        let [.., two_before, before, latest] = &self.terms[..=last] else { return f64::INFINITY };
        let growth = larger(1.0, (latest.norm / two_before.norm).sqrt());
        let ratio = growth * weights[last + 2] / weights[last + 1];
        if ratio >= 1.0 {
            return f64::INFINITY;
        }
        weights[last + 1] * growth * larger(latest.norm, before.norm) / (1.0 - ratio)
    }

    /// Roughly the share of its terms that the series has.
    pub fn share_done(&self) -> f64 {
        let needed = self.weights.iter().take_while(|&&weight| weight > self.tail).count();
        (self.terms.len() as f64 / (needed + 1) as f64).min(1.0)
    }

    /// The operations that [`Self::after`] takes.
    pub fn cost_of_mixing(&self) -> usize {
        self.terms.len() * (self.terms[0].marginals.len() + 30) + 20 * self.weights.len()
    }

    /// Leaves the belief at the end of the piece, divided by its mass, in the vector that the series started from.
    pub async fn finish(self, mass: f64) {
        let Self { job, weights, latest, earlier, sum, terms, .. } = self;
        let last = terms.len() - 1;
        let weight_if_pending = |back: usize| if back < last % 3 { weights[last - back] / mass } else { 0.0 };
        chunked::for_each(job, sum, &mut |start, chunk| {
            blend(chunk, [1.0 / mass, weight_if_pending(0)], &latest[start..], 0.0);
            add_scaled(chunk, weight_if_pending(1), &earlier[start..]);
            // A negative entry is error alone. Set to zero, it would pass for an impossible state.
            for entry in chunk {
                *entry = entry.abs();
            }
        })
        .await;
    }
}

/// What rounding may add through term `k`, whose recurrence has had `k` steps to gather errors.
fn rounding(k: usize, weight: f64, term: &Summary) -> f64 {
    let error = f64::EPSILON * k as f64 * weight * term.norm;
    if error.is_nan() { f64::INFINITY } else { error }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_expand_the_exponential_on_the_whole_interval() {
        for z in [0.0, 1e-9, 0.3, 20.0, 200.0] {
            for angle in [0.0, 0.1, 1.0, 3.0_f64] {
                let series: f64 = weights(z).iter().enumerate().map(|(k, w)| w * (k as f64 * angle).cos()).sum();
                let exponent = -2.0 * z * (angle / 2.0).sin().powi(2);
                assert!((series - exponent.exp()).abs() < 1e-14, "z = {z} at {angle}");
            }
        }
    }
}
