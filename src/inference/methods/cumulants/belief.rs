//! What gives a vector of moments its meaning, and what can be read from one.

use super::closure::Closure;
use super::indicators::{Ranks, multiply_out};
use super::nearby::Nearby;
use super::sets::Sets;
use crate::inference::Layout;
use crate::inference::linalg::factor::{larger, normalize, sum};
use crate::model::Network;

/// The belief itself is the vector of the kept moments. While it is worked on, it is copied to the start of the
/// closure's.
pub struct Belief {
    pub network: Network,
    pub nearby: Nearby,
    pub sets: Sets,
    pub ranks: Ranks,
    pub closure: Closure,
}

/// A probability that has fallen below zero.
#[derive(Clone, Copy)]
pub struct Negative {
    pub variable: usize,
    pub state: usize,
    pub probability: f64,
}

impl Belief {
    /// It keeps no sets yet.
    pub fn new(network: &Network, nearby: Nearby) -> Self {
        let sets = Sets::new(network);
        let ranks = Ranks::new(&sets);
        Self { network: network.clone(), nearby, sets, ranks, closure: Closure::default() }
    }

    pub fn set_certain(&mut self, variable: usize, state: usize) {
        self.ranks.set_certain(&self.sets, &mut self.closure.moments, variable, state);
    }

    /// Every variable's marginal, with negative probabilities set to zero and the others rescaled.
    pub fn marginals(&self, layout: &Layout, moments: &[f64]) -> Vec<f64> {
        let mut marginals = vec![0.0; layout.width()];
        for (variable, range) in layout.ranges().enumerate() {
            let marginal = &mut marginals[range];
            self.ranks.write_marginal(&self.sets, moments, variable, marginal);
            for probability in marginal.iter_mut() {
                *probability = larger(0.0, *probability);
            }
            normalize(marginal);
        }
        marginals
    }

    /// The lowest probability of any variable's state, if that is below `limit`.
    pub fn lowest_below(&self, moments: &[f64], mut limit: f64) -> Option<Negative> {
        let mut lowest = None;
        for variable in 0..self.network.variables().len() {
            let own = &moments[self.sets.marginal(variable)];
            for (rank, &probability) in [1.0 - sum(own)].iter().chain(own).enumerate() {
                if probability < limit {
                    limit = probability;
                    lowest = Some(Negative { variable, state: self.ranks.states(variable)[rank], probability });
                }
            }
        }
        lowest
    }

    /// Replaces the belief by the product of its [marginals](Self::marginals), which is a distribution.
    pub fn drop_cumulants(&self, layout: &Layout, moments: &mut [f64]) {
        for moment in moments.iter_mut() {
            *moment = larger(0.0, *moment).min(1.0);
        }
        let marginals = self.marginals(layout, moments);
        for (variable, range) in layout.ranges().enumerate() {
            for (place, &state) in self.sets.marginal(variable).zip(&self.ranks.states(variable)[1..]) {
                moments[place] = marginals[range.start + state];
            }
        }
        multiply_out(&self.sets, moments);
    }
}
