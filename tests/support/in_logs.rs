//! Brute force in logarithms, with dense matrices and squaring. No rate is too fast for it, and no state too rare.

use super::Answer;
use super::brute_force::{BruteForce, Matrix};
use super::network::Network;

type Logs = Vec<f64>;

pub struct InLogs<'a> {
    space: BruteForce<'a>,
    /// From each time of the grid to the next, with what happens at that next instant.
    steps: Vec<Vec<Logs>>,
    forward: Vec<Logs>,
}

impl<'a> InLogs<'a> {
    pub fn new(network: &'a Network, times: &[f64]) -> Self {
        let space = BruteForce::unsolved(network, times);
        let size = space.states.len();
        let steps = steps(&space, size, |matrix, _| matrix);
        let initial: Logs = space.states.iter().map(|state| space.initial(state).ln()).collect();
        let mut forward = vec![times_matrix(&initial, &dense(&space.instant(0.0), size))];
        for step in &steps {
            forward.push(times_matrix(&forward[forward.len() - 1], step));
        }
        Self { space, steps, forward }
    }

    pub fn impossible_at(&self) -> Option<f64> {
        self.forward.iter().position(|v| sum(v.iter().copied()).is_infinite()).map(|index| self.space.grid[index])
    }

    /// For those of the times that come before any impossible evidence.
    pub fn filter(&self, times: &[f64]) -> Vec<Answer> {
        let reached = times.iter().filter(|&&time| self.impossible_at().is_none_or(|end| time < end));
        reached.map(|&time| self.answer(&self.forward[self.space.index_of(time)])).collect()
    }

    pub fn smooth(&self, times: &[f64]) -> Vec<Answer> {
        let mut smoothed = self.forward.clone();
        let mut later = vec![0.0; self.space.states.len()];
        for (index, step) in self.steps.iter().enumerate().rev() {
            later = step.iter().map(|row| sum(row.iter().zip(&later).map(|(a, b)| a + b))).collect();
            smoothed[index] = smoothed[index].iter().zip(&later).map(|(a, b)| a + b).collect();
        }
        times.iter().map(|&time| self.answer(&smoothed[self.space.index_of(time)])).collect()
    }

    /// As [`BruteForce::expected`].
    pub fn expected(&self, node: usize, from: usize, to: usize) -> f64 {
        let size = self.space.states.len();
        let mut v = [self.forward[0].clone(), vec![f64::NEG_INFINITY; size]].concat();
        for step in steps(&self.space, 2 * size, |matrix, stay| self.space.doubled(matrix, [node, from, to], stay)) {
            v = times_matrix(&v, &step);
        }
        (sum(v[size..].iter().copied()) - sum(v[..size].iter().copied())).exp()
    }

    fn answer(&self, v: &[f64]) -> Answer {
        let total = sum(v.iter().copied());
        (self.space.answer(&Vec::from_iter(v.iter().map(|log| (log - total).exp()))).0, total)
    }
}

fn steps(space: &BruteForce, size: usize, extend: impl Fn(Matrix, f64) -> Matrix) -> Vec<Vec<Logs>> {
    let step = |span: &[f64]| {
        let between = exponential(&extend(space.rates(span[0]), 1.0), size, span[1] - span[0]);
        product(&between, &dense(&extend(space.instant(span[1]), 0.0), size))
    };
    space.grid.windows(2).map(step).collect()
}

fn sum(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() { largest } else { largest + logs.map(|log| (log - largest).exp()).sum::<f64>().ln() }
}

/// The logarithms of a matrix whose entries, once those of one place are added up, are not negative.
fn dense(entries: &Matrix, size: usize) -> Vec<Logs> {
    let mut rows = vec![vec![0.0; size]; size];
    for &(row, column, value) in entries {
        rows[row][column] += value;
    }
    rows.into_iter().map(|row| row.into_iter().map(f64::ln).collect()).collect()
}

fn times_matrix(v: &[f64], matrix: &[Logs]) -> Logs {
    (0..v.len()).map(|to| sum(v.iter().zip(matrix).map(|(entry, row)| entry + row[to]))).collect()
}

fn product(a: &[Logs], b: &[Logs]) -> Vec<Logs> {
    a.iter().map(|row| times_matrix(row, b)).collect()
}

/// `exp(Qt) = (e^{−ch}·exp((Q + cI)h))^(t/h)`, where the shift `c` leaves no negative entry.
fn exponential(q: &Matrix, size: usize, time: f64) -> Vec<Logs> {
    let exit = |state| -q.iter().filter(|entry| (entry.0, entry.1) == (state, state)).map(|entry| entry.2).sum::<f64>();
    let shift = 1.0 + 1.01 * (0..size).map(exit).fold(0.0, f64::max);
    let squarings = (shift * time).log2().ceil().max(0.0);
    let step = time / squarings.exp2();
    let diagonal = |value: f64| Vec::from_iter((0..size).map(|state| (state, state, value)));
    let shifted = dense(&[diagonal(shift), q.clone()].concat(), size);
    let mut power = dense(&diagonal(1.0), size);
    for k in (1..=30).rev() {
        power = product(&shifted, &power);
        for (state, row) in power.iter_mut().enumerate() {
            row.iter_mut().for_each(|entry| *entry += (step / f64::from(k)).ln());
            row[state] = row[state].exp().ln_1p();
        }
    }
    power.iter_mut().flatten().for_each(|entry| *entry -= shift * step);
    (0..squarings as usize).fold(power, |power, _| product(&power, &power))
}
