//! Panel data in which each look shows every variable, for a network too large for a [batch](super::batch).
//!
//! The gaps between such looks are independent, and all those that leave one joint state share one pair of passes. With
//! `F_j` for that state's row of `M^j`, a gap's chance is `Σ w_j F_j(end)`, and the integrals `∫ f ⊗ b` of them all are
//! `Σ F_j ⊗ B_j / α`, where `B_j = M·B_{j+1} + Σ w_{j+1} / chance` at each gap's end.

use std::collections::BTreeMap;

use super::Expected;
use super::space::Space;
use crate::inference::Job;
use crate::inference::linalg::factor::{Lanes, widened};
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::learning::Subject;
use crate::model::Network;

/// The most entries that `M` may have.
const MAX_ENTRIES: usize = 1 << 20;
/// The most joint states in all the terms `F_j` together, which then take 128 MB.
const MAX_STATES_IN_TERMS: usize = 1 << 21;
/// The Poisson weight that a series leaves out, and the least chance that this does not disturb.
const TAIL: f64 = 1e-30;
const MIN_CHANCE: f64 = 1e10 * TAIL;
/// With more jumps expected in a gap, the first Poisson weight would underflow.
const MAX_MEAN_JUMPS: f64 = 500.0;
/// So many starts go through the passes side by side, as two groups of four.
const SIDE_BY_SIDE: usize = 8;

type Groups = [[f64; 4]; SIDE_BY_SIDE / 4];

pub struct Panel {
    space: Space,
    /// A bound on `α` at the network's own rates.
    fastest: f64,
    gaps: Vec<Gap>,
    /// For each joint state, the gaps that leave it.
    by_start: BTreeMap<usize, Vec<usize>>,
}

struct Gap {
    /// Its subject's place among the caller's.
    subject: usize,
    end: usize,
    length: f64,
}

/// `M`, with its diagonal first, as the row, the column and the value of each entry.
struct Matrix {
    entries: Vec<(usize, usize, f64)>,
    alpha: f64,
    /// The place in the tables of each entry after the diagonal.
    slots: Vec<usize>,
}

impl Panel {
    /// `None` if the network is too large for this too.
    pub fn new(network: &Network, layout: &TableLayout) -> Option<Self> {
        let sizes = || network.variables().iter().map(|variable| variable.states.len());
        let entries = sizes().fold(sizes().sum(), usize::saturating_mul);
        let space = (entries <= MAX_ENTRIES).then(|| Space::new(network, layout, vec![None; sizes().count()]))?;
        Some(Self { space, fastest: network.fastest_exit(), gaps: Vec::new(), by_start: BTreeMap::new() })
    }

    /// Takes in a subject under this number, if each of its looks shows every variable and nothing else is seen.
    ///
    /// Returns about how many operations that adds to an evaluation.
    pub fn add(&mut self, subject: &Subject, number: usize) -> Option<f64> {
        let looks = subject.whole_looks(self.space.held.len())?;
        let longest = looks.windows(2).map(|pair| pair[1].0 - pair[0].0).fold(0.0, f64::max);
        let terms = self.poisson_weights(self.fastest * longest)?.len();
        let starts_before = self.by_start.len();
        for ((from, start), (to, end)) in looks.iter().zip(&looks[1..]) {
            self.by_start.entry(self.space.state(start)).or_default().push(self.gaps.len());
            self.gaps.push(Gap { subject: number, end: self.space.state(end), length: to - from });
        }
        let passes = (self.by_start.len() - starts_before) * (self.space.states + self.space.jumps.len());
        Some(terms as f64 * (2 * passes + 10 * looks.len()) as f64)
    }

    /// Adds the subjects that are marked to `total`, but clears the mark of any whose error cannot be bounded here.
    pub async fn expect(&self, job: &Job, tables: &[f64], is_taken: &mut [bool], total: &mut Expected) {
        let matrix = Matrix::of(&self.space, tables);
        let starts = Vec::from_iter(&self.by_start);
        let mut terms = Vec::new();
        let (log_likelihood, integrals) = loop {
            let mut log_likelihood = Some(0.0);
            let mut integrals = vec![[0.0; 4]; matrix.entries.len()];
            for starts in starts.chunks(SIDE_BY_SIDE) {
                let own = self.pass(job, &matrix, starts, is_taken, &mut terms, &mut integrals).await;
                log_likelihood = log_likelihood.zip(own).map(|(so_far, own)| so_far + own);
            }
            // A subject that fails may have added to the sums already, so they are made again without it.
            if let Some(log_likelihood) = log_likelihood {
                break (log_likelihood, integrals);
            }
        };
        total.log_likelihood += log_likelihood;
        let mut integrals = integrals.iter().map(|lanes| lanes.iter().sum::<f64>() / matrix.alpha);
        for (stays, time) in self.space.stays.chunks_exact(self.space.held.len()).zip(&mut integrals) {
            stays.iter().for_each(|&slot| total.counts[slot] += time);
        }
        for (&slot, integral) in matrix.slots.iter().zip(integrals) {
            total.counts[slot] += tables[slot] * integral;
        }
    }

    /// Adds `α ∫ f ⊗ b` at each entry, and returns the log-likelihood, unless some subject has failed. `terms` is scratch.
    async fn pass(
        &self,
        job: &Job,
        matrix: &Matrix,
        starts: &[(&usize, &Vec<usize>)],
        is_taken: &mut [bool],
        terms: &mut Vec<Groups>,
        integrals: &mut [[f64; 4]],
    ) -> Option<f64> {
        let states = self.space.states;
        let mut is_sound = true;
        terms.clear();
        terms.resize(states, Groups::default());
        // Each gap's lane, and its Poisson weights.
        let mut gaps: Vec<(&Gap, usize, Vec<f64>)> = Vec::new();
        for (lane, &(&start, own)) in starts.iter().enumerate() {
            terms[start].as_flattened_mut()[lane] = 1.0;
            for gap in own.iter().map(|&gap| &self.gaps[gap]) {
                if !is_taken[gap.subject] {
                    continue;
                }
                let weights = self.poisson_weights(matrix.alpha * gap.length);
                is_taken[gap.subject] = weights.is_some();
                is_sound &= weights.is_some();
                gaps.extend(weights.map(|weights| (gap, lane, weights)));
            }
        }
        let count = gaps.iter().map(|(.., weights)| weights.len()).max().unwrap_or(0);
        for j in 1..count {
            terms.resize((j + 1) * states, Groups::default());
            let (latest, next) = terms[(j - 1) * states..].split_at_mut(states);
            matrix.forward(latest, next);
            job.spend(SIDE_BY_SIDE * matrix.entries.len() + 3 * gaps.len()).await;
        }
        let mut log_likelihood = 0.0;
        for (gap, lane, weights) in &mut gaps {
            let chance: f64 = weights
                .iter()
                .zip(terms.chunks_exact(states))
                .map(|(weight, term)| weight * term[gap.end].as_flattened()[*lane])
                .sum();
            is_taken[gap.subject] &= chance >= MIN_CHANCE;
            is_sound &= chance >= MIN_CHANCE;
            log_likelihood += chance.ln();
            weights.iter_mut().for_each(|weight| *weight /= chance);
        }
        if !is_sound {
            return None;
        }
        let mut message = vec![Groups::default(); states];
        for (j, term) in terms.chunks_exact(states).enumerate().rev() {
            for (gap, lane, weights) in &gaps {
                message[gap.end].as_flattened_mut()[*lane] += weights.get(j + 1).unwrap_or(&0.0);
            }
            message = matrix.backward(term, &message, integrals);
            job.spend(2 * SIDE_BY_SIDE * matrix.entries.len() + 3 * gaps.len()).await;
        }
        Some(log_likelihood)
    }

    /// As far as the first past the peak that is below the tail. `None` if that takes too many terms.
    fn poisson_weights(&self, mean: f64) -> Option<Vec<f64>> {
        let mut weight = (mean <= MAX_MEAN_JUMPS).then(|| (-mean).exp())?;
        let mut weights = vec![weight];
        while weights.len() as f64 <= mean + 1.0 || weight >= TAIL {
            weight *= mean / weights.len() as f64;
            weights.push(weight);
        }
        (weights.len() * self.space.states <= MAX_STATES_IN_TERMS).then_some(weights)
    }
}

impl Matrix {
    fn of(space: &Space, tables: &[f64]) -> Self {
        let exit = |stays: &[usize]| -stays.iter().map(|&slot| tables[slot]).sum::<f64>();
        let exits = Vec::from_iter(space.stays.chunks_exact(space.held.len()).map(exit));
        // The time in each state comes from the first jump's weight, so α must not be 0 even if nothing moves.
        let alpha = exits.iter().copied().fold(1e-100, f64::max);
        let stays = exits.iter().enumerate().map(|(state, exit)| (state, state, (alpha - exit) / alpha));
        let jumps = || space.jumps.iter().filter(|jump| tables[jump.slot] > 0.0);
        let entries = stays.chain(jumps().map(|jump| (jump.from, jump.to, tables[jump.slot] / alpha))).collect();
        Self { entries, alpha, slots: jumps().map(|jump| jump.slot).collect() }
    }

    /// Adds `F·M` to `next`.
    fn forward(&self, term: &[Groups], next: &mut [Groups]) {
        widened(
            self.entries.len(),
            #[inline(always)]
            || {
                for &(from, to, value) in &self.entries {
                    add_product(&mut next[to], value, &term[from]);
                }
            },
        );
    }

    /// `M·B`. Also adds `F ⊗ B` to each entry's integral.
    fn backward(&self, term: &[Groups], message: &[Groups], integrals: &mut [[f64; 4]]) -> Vec<Groups> {
        let mut earlier = vec![Groups::default(); term.len()];
        widened(
            self.entries.len(),
            #[inline(always)]
            || {
                for (&(from, to, value), integral) in self.entries.iter().zip(integrals) {
                    let [f, b] = [&term[from], &message[to]];
                    let products = Lanes::load(&f[0]) * Lanes::load(&b[0]) + Lanes::load(&f[1]) * Lanes::load(&b[1]);
                    (Lanes::load(integral) + products).store(integral);
                    add_product(&mut earlier[from], value, b);
                }
            },
        );
        earlier
    }
}

#[inline(always)]
fn add_product([low, high]: &mut Groups, scale: f64, source: &Groups) {
    (Lanes::load(low) + Lanes::splat(scale) * Lanes::load(&source[0])).store(low);
    (Lanes::load(high) + Lanes::splat(scale) * Lanes::load(&source[1])).store(high);
}
