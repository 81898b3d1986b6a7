//! The integrals over one piece in wide numbers.
//!
//! A short piece sums the same series as [`counter`](super::counter). A stiff one doubles the whole matrix
//! `G(h) = ∫ exp(Q(h − s))·b·f·exp(Qs) ds` by `G(2h) = exp(Qh)·G(h) + G(h)·exp(Qh)`.

use super::Totals;
use crate::inference::Job;
use crate::inference::joint::filtered_piece::FilteredPiece;
use crate::inference::joint::marginals::Marginals;
use crate::inference::joint::wide::logs;
use crate::inference::joint::wide::matrix::{Entry, OPERATIONS_PER_PRODUCT, WideMatrix};
use crate::inference::joint::wide::squaring::WideTransition;
use crate::inference::linalg::factor::Factor;
use crate::inference::linalg::kernel::Direction;
use crate::inference::linalg::wide::{self, Wide};

/// `∫ f(x)·b(y)`, up to a scale, where it is needed.
struct Integrals {
    /// For each state, with `y = x`.
    of_states: Vec<Wide>,
    /// For each of the matrix's jumps in turn.
    of_jumps: Vec<Wide>,
}

/// Adds what happens in a piece, given the message at its end.
pub async fn count(reached: &FilteredPiece<'_>, matrix: &WideMatrix, log_message: &[f64], totals: &mut Totals<'_>) {
    let job = reached.predictor.job;
    let length = reached.piece.length;
    let f = logs::to_wide(job, &reached.start.state.belief).await;
    let b = logs::to_wide(job, log_message).await;
    let integrals = if reached.piece.is_stiff {
        by_doubling(job, matrix, &f, &b, length).await
    } else {
        by_series(job, matrix, &f, &b, length).await
    };
    integrals.add_to(totals, matrix, &reached.predictor.propagator.marginals, length);
}

/// Calls `visit(F, B)` on pairs of vectors whose outer products sum to `∫ f ⊗ b`, up to a scale.
async fn for_each_pair(
    job: &Job,
    matrix: &WideMatrix,
    [f, b]: [&[Wide]; 2],
    length: f64,
    mut visit: impl AsyncFnMut(&[Wide], &[Wide]),
) {
    let mut terms = Vec::new();
    matrix.for_each_term(job, f, length, &mut |term| terms.push(term.to_vec())).await;
    let mut after = b.to_vec();
    for (j, mut term) in terms.into_iter().enumerate().rev() {
        let share = Wide::new(1.0 / (j + 1) as f64);
        for entry in &mut term {
            *entry = *entry * share;
        }
        visit(&term, &after).await;
        after = matrix.multiply(job, &after, Wide::new(length) * share, Direction::Backward).await;
        wide::add_scaled(&mut after, Wide::ONE, b);
    }
}

async fn by_series(job: &Job, matrix: &WideMatrix, f: &[Wide], b: &[Wide], length: f64) -> Integrals {
    let mut integrals = Integrals::zero(matrix);
    let add = async |before: &[Wide], after: &[Wide]| {
        integrals.add(matrix, |x, y| before[x] * after[y]);
        job.spend(OPERATIONS_PER_PRODUCT * (integrals.of_states.len() + integrals.of_jumps.len())).await;
    };
    for_each_pair(job, matrix, [f, b], length, add).await;
    integrals
}

async fn by_doubling(job: &Job, matrix: &WideMatrix, f: &[Wide], b: &[Wide], length: f64) -> Integrals {
    let states = matrix.states();
    let doublings = (matrix.alpha * length).log2().ceil().max(0.0);
    let shortest = length / doublings.exp2();
    let mut power = WideTransition::brief(job, matrix, shortest).await;

    // `g[y][x]` integrates `b(y)·f(x)`.
    let mut g = vec![vec![Wide::ZERO; states]; states];
    let add = async |before: &[Wide], after: &[Wide]| {
        for (row, &likelihood) in g.iter_mut().zip(after) {
            wide::add_scaled(row, likelihood, before);
        }
        job.spend(OPERATIONS_PER_PRODUCT * states * states).await;
    };
    for_each_pair(job, matrix, [f, b], shortest, add).await;

    for _ in 0..doublings as usize {
        let mut doubled = Vec::new();
        for (y, row) in g.iter().enumerate() {
            let mut sum = power.multiply(job, row).await;
            for (middle, other) in g.iter().enumerate() {
                wide::add_scaled(&mut sum, power.entry(y, middle), other);
            }
            job.spend(OPERATIONS_PER_PRODUCT * states * states).await;
            doubled.push(sum);
        }
        g = doubled;
        power = power.squared(job).await;
    }
    let mut integrals = Integrals::zero(matrix);
    integrals.add(matrix, |x, y| g[y][x]);
    integrals
}

impl Integrals {
    fn zero(matrix: &WideMatrix) -> Self {
        let jumps = matrix.jumps.iter().map(Vec::len).sum();
        Self { of_states: vec![Wide::ZERO; matrix.states()], of_jumps: vec![Wide::ZERO; jumps] }
    }

    fn add(&mut self, matrix: &WideMatrix, product: impl Fn(usize, usize) -> Wide) {
        for (state, integral) in self.of_states.iter_mut().enumerate() {
            *integral += product(state, state);
        }
        for (entry, integral) in matrix.jumps.iter().flatten().zip(&mut self.of_jumps) {
            *integral += product(entry.from as usize, entry.to as usize);
        }
    }

    /// Scales the integrals so that the times sum to `length`.
    fn add_to(mut self, totals: &mut Totals<'_>, matrix: &WideMatrix, marginals: &Marginals, length: f64) {
        let scale = Wide::new(length) * wide::normalize(&mut self.of_states).reciprocal();
        totals.add_time(length, marginals, self.of_states.into_iter().map(Wide::to_f64).collect());
        let axes = &marginals.free;
        let mut integrals = self.of_jumps.into_iter();
        for ((&variable, &size), entries) in axes.variables.iter().zip(&axes.sizes).zip(&matrix.jumps) {
            let stride = axes.stride(variable);
            let rows = Factor::row_numbers(&totals.network, variable).given(|other| marginals.held[other]);
            let rows = rows.broadcast(axes);
            for (&Entry { from, to, rate }, integral) in entries.iter().zip(&mut integrals) {
                let row = rows[from as usize] as usize;
                let [from, to] = [from, to].map(|joint| joint as usize / stride % size);
                totals.counts[totals.slots.rate(variable, row, from, to)] += (scale * rate * integral).to_f64();
            }
        }
    }
}
