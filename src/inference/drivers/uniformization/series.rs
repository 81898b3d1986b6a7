//! The terms of one piece. Their marginals are kept, so any time in the piece can be read with other Poisson weights.

use super::poisson::{Poisson, typical_terms};
use crate::inference::linalg::factor::{add_scaled, divide};

#[derive(Clone, Copy, Debug)]
pub enum Cutoff {
    /// The paper's `l`: keep terms 0 to `l`.
    LastTerm(usize),
    /// Each piece may drop this much Poisson weight.
    Tail(f64),
}

impl Cutoff {
    #[inline(always)]
    fn allows_ending(self, weights: &Poisson) -> bool {
        match self {
            Self::LastTerm(last) => weights.k >= last || weights.mean == 0.0,
            Self::Tail(tail) => weights.is_spent(tail),
        }
    }

    /// Roughly how many terms a piece with so many expected jumps has.
    pub fn terms(self, mean_jumps: f64) -> f64 {
        match self {
            Self::LastTerm(last) => last as f64 + 1.0,
            Self::Tail(_) => typical_terms(mean_jumps),
        }
    }
}

pub struct Series {
    cutoff: Cutoff,
    /// Those of the whole piece, up to the latest term.
    weights: Poisson,
    /// The same, each times the mass that its term has left.
    shares: Poisson,
    /// For each term, the share that it kept of the previous term's mass.
    kept: Vec<f64>,
    /// The terms' marginals, one term after another.
    marginals: Vec<f64>,
}

impl Default for Series {
    fn default() -> Self {
        let none = Poisson::new(0.0);
        Self { cutoff: Cutoff::LastTerm(0), weights: none, shares: none, kept: Vec::new(), marginals: Vec::new() }
    }
}

impl Series {
    pub fn restart(&mut self, mean_jumps: f64, cutoff: Cutoff) {
        (self.weights, self.shares, self.cutoff) = (Poisson::new(mean_jumps), Poisson::new(mean_jumps), cutoff);
        self.kept.clear();
        self.marginals.clear();
    }

    /// Adds the next term. Returns the shares of the new mixture that the old one and the term make up.
    pub fn push(&mut self, marginals: &[f64], kept: f64) -> [f64; 2] {
        self.kept.push(kept);
        self.marginals.extend_from_slice(marginals);
        if self.kept.len() == 1 {
            return [0.0, 1.0];
        }
        self.weights.advance(1.0);
        let before = self.shares.total() / self.shares.advance(kept);
        [before / self.shares.total(), self.shares.weight / self.shares.total()]
    }

    pub fn has_no_mass_left(&self) -> bool {
        self.kept.last() == Some(&0.0)
    }

    pub fn is_complete(&self, entries_have_settled: bool) -> bool {
        let may_stop = entries_have_settled || matches!(self.cutoff, Cutoff::LastTerm(_));
        self.weights.mean == 0.0 || (may_stop && self.cutoff.allows_ending(&self.weights))
    }

    pub fn share_done(&self) -> f64 {
        (self.kept.len() as f64 / self.cutoff.terms(self.weights.mean)).min(1.0)
    }

    pub fn cost_of_reading(&self) -> usize {
        self.marginals.len() + 10 * self.kept.len()
    }

    /// The marginals and log-mass at the end of the piece.
    pub fn read_end(&self) -> (Vec<f64>, f64) {
        self.mix(self.weights.mean, Cutoff::LastTerm(usize::MAX)).0
    }

    /// The marginals and log-mass after `mean_jumps` expected jumps, if there are enough terms for that yet.
    ///
    /// The terms used depend on `mean_jumps` alone, not on how many happen to be there.
    pub fn read(&self, mean_jumps: f64, is_complete: bool) -> Option<(Vec<f64>, f64)> {
        let (reading, has_ended) = self.mix(mean_jumps, self.cutoff);
        (has_ended || is_complete).then_some(reading)
    }

    /// Mixes the terms up to a cutoff, with their weights renormalized. Also returns whether it reached the cutoff.
    fn mix(&self, mean_jumps: f64, cutoff: Cutoff) -> ((Vec<f64>, f64), bool) {
        let (mut weights, mut shares) = (Poisson::new(mean_jumps), Poisson::new(mean_jumps));
        let width = self.marginals.len() / self.kept.len();
        let mut mixture = self.marginals[..width].to_vec();
        while weights.k + 1 < self.kept.len() && !cutoff.allows_ending(&weights) {
            weights.advance(1.0);
            let divisor = shares.advance(self.kept[weights.k]);
            if divisor != 1.0 {
                divide(&mut mixture, divisor);
            }
            add_scaled(&mut mixture, shares.weight, &self.marginals[weights.k * width..]);
        }
        // Dividing by the shares' own rounded sum keeps a certain state at exactly 1.
        divide(&mut mixture, shares.total());
        ((mixture, shares.log_total_over(&weights)), cutoff.allows_ending(&weights))
    }
}
