//! The terms of one piece. Their marginals are kept, so any time in the piece can be read with other Poisson weights.

use super::poisson::{Poisson, log_add, typical_terms};
use crate::inference::factor::add_scaled;

#[derive(Clone, Copy, Debug)]
pub enum Cutoff {
    LastTerm(usize),
    Tail(f64),
}

pub struct Series {
    /// The number of jumps of the uniformized chain in the whole piece.
    jumps: Poisson,
    cutoff: Cutoff,
    /// For each term, the log of the mass that has not leaked.
    log_masses: Vec<f64>,
    /// The terms' marginals, one term after another.
    marginals: Vec<f64>,
    log_factorials: Vec<f64>,
    /// `ln Σ weight·mass` over the terms so far.
    log_total_mass: f64,
}

/// How a new term joins the mixture of those before it.
pub struct Blend {
    keep: f64,
    add: f64,
    tolerance: f64,
}

impl Blend {
    /// Returns whether every entry has settled, relative to its own size.
    ///
    /// A small Poisson tail is not enough: later evidence may pick out a state that only late terms reach.
    pub fn apply(&self, term: &[f64], mixture: &mut [f64], negligible: f64) -> bool {
        let mut settled = true;
        for (mixed, entry) in mixture.iter_mut().zip(term) {
            let added = self.add * entry;
            *mixed = self.keep * *mixed + added;
            settled &= added <= self.tolerance * *mixed + negligible;
        }
        settled
    }
}

impl Default for Series {
    fn default() -> Self {
        Self {
            jumps: Poisson::default(),
            cutoff: Cutoff::LastTerm(0),
            log_masses: Vec::new(),
            marginals: Vec::new(),
            log_factorials: vec![0.0],
            log_total_mass: f64::NEG_INFINITY,
        }
    }
}

impl Series {
    pub fn restart(&mut self, mean_jumps: f64, cutoff: Cutoff) {
        (self.jumps, self.cutoff) = (Poisson::new(mean_jumps), cutoff);
        self.log_total_mass = f64::NEG_INFINITY;
        self.log_masses.clear();
        self.marginals.clear();
    }

    /// Adds the next term, which kept `exp(log_mass_kept)` of the previous term's mass.
    pub fn push(&mut self, marginals: &[f64], log_mass_kept: f64) -> Blend {
        let k = self.log_masses.len();
        if k == self.log_factorials.len() {
            self.log_factorials.push(self.log_factorials[k - 1] + (k as f64).ln());
        }
        let log_mass = self.log_masses.last().unwrap_or(&0.0) + log_mass_kept;
        self.log_masses.push(log_mass);
        self.marginals.extend_from_slice(marginals);

        let log_weight = self.jumps.log_weight(k, self.log_factorials[k]);
        let log_mass_before = self.log_total_mass;
        self.log_total_mass = log_add(self.log_total_mass, log_weight + log_mass);
        // The two shares must sum to one, which subtracting large logs would only nearly give.
        let odds = (log_weight + log_mass - log_mass_before).exp();
        Blend {
            keep: 1.0 / (1.0 + odds),
            add: 1.0 / (1.0 + 1.0 / odds),
            tolerance: match self.cutoff {
                Cutoff::Tail(tail) => tail,
                Cutoff::LastTerm(_) => 0.0,
            },
        }
    }

    pub fn has_no_mass_left(&self) -> bool {
        self.log_masses.last() == Some(&f64::NEG_INFINITY)
    }

    pub fn is_complete(&self, entries_have_settled: bool) -> bool {
        let may_stop = entries_have_settled || matches!(self.cutoff, Cutoff::LastTerm(_));
        self.jumps.mean == 0.0 || (may_stop && self.can_end_at(self.log_masses.len() - 1, self.jumps))
    }

    /// The marginals and log-mass at the end of the piece.
    pub fn read_end(&self) -> (Vec<f64>, f64) {
        self.mix(self.jumps, self.log_masses.len() - 1)
    }

    pub fn share_done(&self) -> f64 {
        let expected = match self.cutoff {
            Cutoff::LastTerm(last) => last as f64 + 1.0,
            Cutoff::Tail(_) => typical_terms(self.jumps.mean),
        };
        (self.log_masses.len() as f64 / expected).min(1.0)
    }

    fn can_end_at(&self, k: usize, jumps: Poisson) -> bool {
        match self.cutoff {
            Cutoff::LastTerm(last) => k >= last || jumps.mean == 0.0,
            Cutoff::Tail(tail) => jumps.is_spent_after(k, self.log_factorials[k], tail),
        }
    }

    /// The marginals and log-mass after `mean_jumps` expected jumps, if there are enough terms for that yet.
    ///
    /// The terms used depend on `mean_jumps` alone, not on how many happen to be there.
    pub fn read(&self, mean_jumps: f64, is_complete: bool) -> Option<(Vec<f64>, f64)> {
        let (jumps, count) = (Poisson::new(mean_jumps), self.log_masses.len());
        if !is_complete && !self.can_end_at(count - 1, jumps) {
            return None;
        }
        Some(self.mix(jumps, (0..count).find(|&k| self.can_end_at(k, jumps)).unwrap_or(count - 1)))
    }

    /// Mixes the terms up to `last`. Their weights are renormalized.
    fn mix(&self, jumps: Poisson, last: usize) -> (Vec<f64>, f64) {
        let log_weights = (0..=last).map(|k| jumps.log_weight(k, self.log_factorials[k]));
        let (_, log_total_weight) = shares(log_weights.clone());
        let (shares, log_total_mass) = shares(log_weights.zip(&self.log_masses).map(|(weight, mass)| weight + mass));

        let width = self.marginals.len() / self.log_masses.len();
        let mut mixture = vec![0.0; width];
        for (k, share) in shares.iter().enumerate() {
            add_scaled(&mut mixture, *share, &self.marginals[k * width..]);
        }
        // Dividing by the shares' own rounded sum keeps a certain state at exactly 1.
        let total: f64 = shares.iter().sum();
        mixture.iter_mut().for_each(|mixed| *mixed /= total);
        (mixture, log_total_mass - log_total_weight)
    }
}

/// Numbers in the proportions of `exp(logs)`, and `ln Σ exp(logs)`.
fn shares(logs: impl Iterator<Item = f64> + Clone) -> (Vec<f64>, f64) {
    let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    let shares: Vec<f64> = logs.map(|log| (log - largest).exp()).collect();
    let log_total = largest + shares.iter().sum::<f64>().ln();
    (shares, log_total)
}
