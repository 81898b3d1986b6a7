//! One variable in one cell of time, where its matrix `G` is constant.
//!
//! `exp(Gh) = e^shift · exp(N)`, where `N = Gh − shift·I` has no negative entry. As in uniformization, the series of
//! `exp(N)` then only adds, so even a tiny probability keeps its digits.

use crate::inference::linalg::factor::{add_scaled, normalize};

/// A state that is this far behind the best in one cell, in logs, is held there, so that `exp(N)` stays finite.
pub const MAX_SPREAD: f64 = 200.0;
const PRECISION: f64 = 1e-13;

/// A workspace. Matrices are stored row by row.
#[derive(Default)]
pub struct Exponential {
    states: usize,
    /// `G`, of which only the rates off the diagonal are used.
    rates: Vec<f64>,
    n: Vec<f64>,
    shift: f64,
    /// `a·N^j / j!` for `j` = 0, 1, …, end to end.
    terms: Vec<f64>,
    sum: Vec<f64>,
    scratch: Vec<f64>,
}

impl Exponential {
    /// `potential` has the diagonal of `G`, and the logarithms of its other entries.
    pub fn set(&mut self, states: usize, potential: &[f64], length: f64) {
        let least = potential.iter().step_by(states + 1).copied().fold(f64::INFINITY, f64::min);
        self.states = states;
        self.shift = least * length;
        self.rates.clear();
        self.n.clear();
        for (from, row) in potential.chunks_exact(states).enumerate() {
            for (to, entry) in row.iter().enumerate() {
                let rate = if from == to { entry - least } else { entry.exp() };
                self.rates.push(rate);
                self.n.push(rate * length);
            }
        }
    }

    /// The work of the latest series.
    pub fn operations(&self) -> usize {
        4 * self.terms.len() * (self.states + 4) + 20 * self.n.len()
    }

    /// Carries `a` through the cell and scales it to sum to one. Returns the log of the scale.
    pub fn forward(&mut self, a: &mut [f64]) -> Option<f64> {
        self.expand(a);
        a.copy_from_slice(&self.sum);
        Some(self.shift + normalize(a)?.ln())
    }

    /// Carries `b` back through the cell, given `a` at its start, and writes the cell's mean `μ` and `γ` to `statistics`.
    ///
    /// Both come from `S = Σ_j (a·N^j / j!) ⊗ s_j`, the mean over the cell of `a(t) ⊗ b(t)`, where
    /// `s_j = (b + N·s_{j+1}) / (j + 1)`.
    pub fn backward(&mut self, a: &[f64], b: &mut [f64], statistics: &mut [f64]) -> Option<()> {
        self.expand(a);
        let Self { states, rates, n, terms, sum: s, scratch: pulled, .. } = self;
        let states = *states;
        statistics.fill(0.0);
        pulled.clear();
        pulled.extend_from_slice(b);
        for (j, term) in terms.chunks_exact(states).enumerate().rev() {
            let scale = 1.0 / (j + 1) as f64;
            for (s, pulled) in s.iter_mut().zip(&*pulled) {
                *s = pulled * scale;
            }
            for from in 0..states {
                let row = from * states..(from + 1) * states;
                add_scaled(&mut statistics[row.clone()], term[from], s);
                pulled[from] = b[from] + n[row].iter().zip(&*s).map(|(n, s)| n * s).sum::<f64>();
            }
        }
        let total: f64 = statistics.iter().step_by(states + 1).sum();
        for (from, (statistics, rates)) in
            statistics.chunks_exact_mut(states).zip(rates.chunks_exact(states)).enumerate()
        {
            for (to, (statistics, rate)) in statistics.iter_mut().zip(rates).enumerate() {
                *statistics = if from == to { *statistics / total } else { *statistics * rate / total };
            }
            // A state that the past rules out could otherwise crowd the others into underflow.
            b[from] = if a[from] > 0.0 { pulled[from] } else { 0.0 };
        }
        normalize(b).filter(|_| total > 0.0).map(drop)
    }

    /// Fills `terms` until their `sum` has settled in every entry.
    fn expand(&mut self, a: &[f64]) {
        let Self { states, n, terms, sum, .. } = self;
        terms.clear();
        terms.extend_from_slice(a);
        sum.clone_from(terms);
        for j in 1.. {
            let scale = 1.0 / f64::from(j);
            let previous = terms.len() - *states;
            let mut is_growing = false;
            for (to, total) in sum.iter_mut().enumerate() {
                let entry =
                    scale * (0..*states).map(|from| terms[previous + from] * n[from * *states + to]).sum::<f64>();
                terms.push(entry);
                *total += entry;
                is_growing |= entry > PRECISION * *total;
            }
            if !is_growing {
                break;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_forced_jump_at_an_even_rate_happens_once_and_halfway_on_average() {
        let mut cell = Exponential::default();
        cell.set(2, &[-3.0, 3.0_f64.ln(), f64::NEG_INFINITY, -3.0], 0.25);
        let mut statistics = [0.0; 4];
        cell.backward(&[1.0, 0.0], &mut [0.0, 1.0], &mut statistics).unwrap();
        assert!(statistics.iter().zip([0.5, 4.0, 0.0, 0.5]).all(|(a, b)| (a - b).abs() < 1e-12), "{statistics:?}");
    }
}
