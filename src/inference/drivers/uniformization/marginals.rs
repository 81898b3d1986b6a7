//! The marginals of a piece's terms. With other Poisson weights they give any time inside the piece, at little cost.

use super::poisson::Poisson;
use super::series::Cutoff;
use crate::inference::linalg::factor::{add_scaled, divide};

#[derive(Default)]
pub struct TermMarginals {
    /// For each term, the share that it kept of the previous term's mass.
    kept: Vec<f64>,
    /// The marginals of one term after another.
    marginals: Vec<f64>,
}

/// The terms' marginals, weighted for one time.
pub struct Mixture {
    pub marginals: Vec<f64>,
    /// The log of the mass that has not leaked by that time.
    pub log_mass: f64,
    /// Whether there were enough terms to reach the cutoff.
    pub is_complete: bool,
}

impl TermMarginals {
    pub fn clear(&mut self) {
        self.kept.clear();
        self.marginals.clear();
    }

    /// Adds the next term, which kept a share of the previous term's mass.
    pub fn push(&mut self, marginals: &[f64], kept: f64) {
        self.kept.push(kept);
        self.marginals.extend_from_slice(marginals);
    }

    /// The operations that [`Self::mix`] takes.
    pub fn cost_of_mixing(&self) -> usize {
        self.marginals.len() + 10 * self.kept.len()
    }

    /// Mixes every term, for the time at which `mean_jumps` jumps are expected.
    pub fn mix_all(&self, mean_jumps: f64) -> Mixture {
        self.mix(mean_jumps, Cutoff::LastTerm(usize::MAX))
    }

    /// Mixes the terms up to a cutoff, with their weights scaled to sum to one.
    ///
    /// The terms that are used depend on `mean_jumps` alone, not on how many more happen to be there.
    pub fn mix(&self, mean_jumps: f64, cutoff: Cutoff) -> Mixture {
        let mut weights = Poisson::new(mean_jumps);
        // Each weight times the mass that its term has left.
        let mut shares = weights;
        let width = self.marginals.len() / self.kept.len();
        let mut marginals = self.marginals[..width].to_vec();
        while weights.k + 1 < self.kept.len() && !cutoff.is_reached(&weights) {
            weights.advance(1.0);
            let divisor = shares.advance(self.kept[weights.k]);
            if divisor != 1.0 {
                divide(&mut marginals, divisor);
            }
            add_scaled(&mut marginals, shares.weight, &self.marginals[weights.k * width..]);
        }
        // Dividing by the shares' own rounded sum keeps a certain state at exactly 1.
        divide(&mut marginals, shares.total());
        Mixture { marginals, log_mass: shares.log_total_over(&weights), is_complete: cutoff.is_reached(&weights) }
    }
}
