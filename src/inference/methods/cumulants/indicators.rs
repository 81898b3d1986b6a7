//! Which state each indicator stands for.
//!
//! The answer does not depend on which state a variable leaves out, but its digits do: that state's probability is a
//! difference, `1 − Σ m`, which is noise once it is small. So the state left out is always a likely one.

use super::sets::{EMPTY, Sets};
use crate::inference::linalg::factor::sum;

/// The state left out gives way to one that is so many times as likely.
const MAX_ODDS: f64 = 16.0;

/// For each variable, its states by *rank*: first the one left out, and then those of its indicators.
pub struct Ranks(Vec<Vec<usize>>);

impl Ranks {
    pub fn new(sets: &Sets) -> Self {
        Self(sets.indicators.iter().map(|&indicators| (0..=indicators).collect()).collect())
    }

    pub fn states(&self, variable: usize) -> &[usize] {
        &self.0[variable]
    }

    /// A variable's probabilities, by state. Nothing keeps them within [0, 1].
    pub fn write_marginal(&self, sets: &Sets, moments: &[f64], variable: usize, marginal: &mut [f64]) {
        let own = &moments[sets.marginal(variable)];
        let states = self.states(variable);
        marginal[states[0]] = 1.0 - sum(own);
        for (&state, &probability) in states[1..].iter().zip(own) {
            marginal[state] = probability;
        }
    }

    /// Leaves out a state, with no change to the moments. They must be written afterwards.
    pub fn leave_out(&mut self, variable: usize, state: usize) {
        let rank = self.0[variable].iter().position(|&other| other == state).expect("every state has a rank");
        self.0[variable].swap(0, rank);
    }

    /// Makes a variable certain of a state, and leaves the joint of the others as it is.
    pub fn set_certain(&mut self, sets: &Sets, moments: &mut [f64], variable: usize, state: usize) {
        self.leave_out(variable, state);
        for &set in sets.kept_holding(variable) {
            moments[sets.moments(set)].fill(0.0);
        }
    }

    /// Leaves out a variable's likeliest state instead, if the present one has become rare. Returns whether it did.
    pub fn review(&mut self, sets: &Sets, moments: &mut [f64], variable: usize) -> bool {
        let own = &moments[sets.marginal(variable)];
        let Some(likeliest) = (0..own.len()).max_by(|&a, &b| own[a].total_cmp(&own[b])) else { return false };
        if own[likeliest] <= MAX_ODDS * (1.0 - sum(own)) {
            return false;
        }
        let indicators = own.len();
        self.0[variable].swap(0, likeliest + 1);
        for &set in sets.kept_holding(variable) {
            let earlier = sets.members(set).iter().take_while(|&&member| member < variable);
            let stride: usize = earlier.map(|&member| sets.indicators[member]).product();
            let start = sets.moments(set).start;
            for (offset, without) in sets.moments(sets.without(set, variable)).enumerate() {
                let first = start + offset % stride + offset / stride * stride * indicators;
                let indicated: f64 = (0..indicators).map(|indicator| moments[first + indicator * stride]).sum();
                moments[first + likeliest * stride] = moments[without] - indicated;
            }
        }
        true
    }
}

/// Sets the moments of every larger set to those of independent variables.
pub fn multiply_out(sets: &Sets, moments: &mut [f64]) {
    moments[sets.moments(EMPTY)].fill(1.0);
    for set in sets.kept() {
        if let [_, .., last] = *sets.members(set) {
            let earlier = sets.moments(sets.without(set, last));
            let factors = sets.marginal(last).flat_map(|own| earlier.clone().map(move |others| (own, others)));
            for (place, (own, others)) in sets.moments(set).zip(factors) {
                moments[place] = moments[own] * moments[others];
            }
        }
    }
}
