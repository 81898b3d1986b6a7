//! The paper's Eq. 1, for any way of storing a belief: `p·exp(Qt) = Σ_k Poisson(k; αt) · p·M^k`, with `M = I + Q/α`.
//!
//! A stretch is cut into pieces, and each piece sums one [`Series`].

mod cost;
mod filter;
mod marginals;
mod poisson;
mod series;

pub use cost::{OPERATIONS_PER_TERM, check_cost};
pub use filter::{Chain, Plan, TERMS, Uniformization, Vectors};
pub use marginals::TermMarginals;
pub use poisson::{Poisson, Weights, typical_terms};
pub use series::{Cutoff, NextTerm, Series, Terms};

use crate::model::Network;

/// The paper's `α = Σ α_i`, while some variables are held in given states.
pub fn uniformization_rate(network: &Network, held: &[Option<usize>]) -> f64 {
    network.variables().iter().zip(held).fold(0.0, |alpha, (variable, &held)| alpha + variable.fastest_exit(held))
}

/// The paper's `α` when nothing is held, which no stretch's `α` passes.
pub fn largest_uniformization_rate(network: &Network) -> f64 {
    network.variables().iter().fold(0.0, |alpha, variable| alpha + variable.fastest_exit(None))
}
