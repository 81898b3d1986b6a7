//! The integrals over one short piece, by uniformization.
//!
//! With `m` jumps expected in the piece, `∫ f ⊗ b` is in proportion to `Σ_j F_j ⊗ B_{j+1} / (j + 1)`, where
//! `F_j = f·M^j · m^j / j!` and `B_j = b + M·B_{j+1} · m / (j + 1)`. Nothing is subtracted, so rare jumps keep their digits.

use super::{TableLayout, Totals};
use crate::inference::joint::filtered_piece::{BackwardMessage, FilteredPiece};
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Axes, Factor, add_scaled, sum};
use crate::inference::linalg::walk::Walk;
use crate::inference::queries::TAIL;
use crate::inference::{Failure, Job};
use crate::model::Network;

/// The terms `F_j` are needed last first. One in so many is kept, and those between are worked out again.
const KEPT_ONE_IN: usize = 6;
/// Up to so many joint states, the terms of a block are laid side by side, so that one walk counts them all.
const MAX_STATES_SIDE_BY_SIDE: usize = 1 << 14;

/// Counts the jumps of the variables that are free while these are held.
pub struct Counter {
    pub held: Vec<Option<usize>>,
    families: Vec<Family>,
}

/// One variable's jumps.
struct Family {
    /// So many joint states in a row agree on the variable and its parents.
    run: usize,
    /// Leads from each such run to its entry of `moves`.
    walk: Walk,
    moves: Vec<Vec<Move>>,
}

struct Move {
    /// How far the joint state that is entered lies from the one that is left.
    offset: isize,
    rate: f64,
    /// The place in [`Totals::counts`].
    slot: usize,
    /// The sum of `f(x)·b(y)` in the present piece.
    sum: f64,
}

impl Counter {
    pub fn new(network: &Network, free: &Axes, held: &[Option<usize>], totals: &Totals) -> Self {
        let counted = free.variables.iter().filter(|&&variable| totals.counted.has_jumps_of(variable));
        let family = |&variable: &usize| Family::new(network, free, held, variable, &totals.slots);
        Self { families: counted.map(family).collect(), held: held.to_vec() }
    }

    /// Adds what happens in a `length` of time between a belief and a backward message, scaled to last for `weight`.
    ///
    /// Returns the message at the start of that time.
    pub async fn count(
        &mut self,
        reached: &mut FilteredPiece<'_>,
        filtered: &[f64],
        BackwardMessage { values: at_end, propagator: backward }: &BackwardMessage<'_>,
        length: f64,
        weight: f64,
        totals: &mut Totals<'_>,
    ) -> Result<Vec<f64>, Failure> {
        let job = reached.predictor.job;
        let forward = reached.predictor.propagator;
        let mean = forward.matrix.alpha * length;
        let mut kept = Vec::new();
        let mut count = 0;
        let mut occupancy = chunked::copy(job, filtered).await;
        let mut series = forward.series(job, reached.predictor.work, &mut occupancy, mean, TAIL).await;
        while count == 0 || series.advance().await {
            if count % KEPT_ONE_IN == 0 {
                kept.push(chunked::copy(job, series.terms.term).await);
            }
            count += 1;
        }
        occupancy.fill(0.0);
        let mut after = chunked::copy(job, at_end).await;
        let mut scratch = chunked::copy(job, at_end).await;
        let is_small = filtered.len() <= MAX_STATES_SIDE_BY_SIDE;
        let mut all_before = vec![[0.0; KEPT_ONE_IN]; if is_small { filtered.len() } else { 0 }];
        let mut all_after = all_before.clone();
        while let Some(term) = kept.pop() {
            let first = kept.len() * KEPT_ONE_IN;
            let mut block = vec![term];
            for j in first + 1..count.min(first + KEPT_ONE_IN) {
                forward.multiply(job, &block[block.len() - 1], mean / j as f64, &mut scratch).await;
                block.push(chunked::copy(job, &scratch).await);
            }
            for (j, term) in (first..first + block.len()).zip(block).rev() {
                let share = 1.0 / (j + 1) as f64;
                for ((total, f), b) in occupancy.iter_mut().zip(&term).zip(&after) {
                    *total += share * f * b;
                }
                for state in 0..all_before.len() {
                    all_before[state][j - first] = share * term[state];
                    all_after[state][j - first] = after[state];
                }
                for family in self.families.iter_mut().filter(|_| !is_small) {
                    family.add::<1>(job, share, term.as_chunks().0, after.as_chunks().0).await;
                }
                backward.multiply(job, &after, mean * share, &mut scratch).await;
                add_scaled(&mut scratch, 1.0, at_end);
                std::mem::swap(&mut after, &mut scratch);
            }
            for family in self.families.iter_mut().filter(|_| is_small) {
                family.add(job, 1.0, &all_before, &all_after).await;
            }
        }
        let mass = Some(sum(&occupancy)).filter(|&mass| mass > 0.0).ok_or(reached.too_unlikely())?;
        totals.add_time(weight, &forward.marginals, occupancy);
        for step in self.families.iter_mut().flat_map(|family| family.moves.iter_mut().flatten()) {
            totals.counts[step.slot] += std::mem::take(&mut step.sum) / mass * step.rate * weight;
        }
        Ok(after)
    }
}

impl Family {
    fn new(network: &Network, free: &Axes, held: &[Option<usize>], variable: usize, slots: &TableLayout) -> Self {
        let own = &network.variables()[variable];
        let stride = free.stride(variable) as isize;
        let size = own.states.len();
        let rows = Factor::row_numbers(network, variable).given(|other| held[other]);
        let mut moves = Vec::new();
        for (&row, from) in rows.values.iter().flat_map(|row| (0..size).map(move |from| (row, from))) {
            let possible = own.rates.rows[row as usize].row(from).iter().enumerate().filter(|(_, rate)| **rate > 0.0);
            moves.push(Vec::from_iter(possible.map(|(to, &rate)| {
                let offset = (to as isize - from as isize) * stride;
                Move { offset, rate, slot: slots.rate(variable, row as usize, from, to), sum: 0.0 }
            })));
        }
        let family = Axes::new(network, [&[variable], &rows.variables[..]].concat());
        let lowest = free.variables.iter().take_while(|other| !family.variables.contains(other)).count();
        let walk = free.without(&|axis| axis < lowest).walk_into(&family);
        Self { run: free.sizes[..lowest].iter().product(), walk, moves }
    }

    /// Each joint state has its entries of so many `TERMS`.
    async fn add<const TERMS: usize>(
        &mut self,
        job: &Job,
        share: f64,
        before: &[[f64; TERMS]],
        after: &[[f64; TERMS]],
    ) {
        let Self { run, ref walk, ref mut moves } = *self;
        let block = run * walk.offsets.len();
        for number in 0..before.len() / block {
            let base = walk.base(number);
            let mut products = 0;
            for (start, offset) in (number * block..).step_by(run).zip(&walk.offsets) {
                for step in &mut moves[base + offset] {
                    let pairs = before[start..start + run].iter().zip(&after[start.wrapping_add_signed(step.offset)..]);
                    let mut sums = [0.0; TERMS];
                    for (f, b) in pairs {
                        for term in 0..TERMS {
                            sums[term] += f[term] * b[term];
                        }
                    }
                    step.sum += share * sums.iter().sum::<f64>();
                    products += TERMS * run + 4;
                }
            }
            job.spend(products + block + 50).await;
        }
    }
}
