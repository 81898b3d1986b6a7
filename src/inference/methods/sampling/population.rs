//! Weighted particles, resampling, and the genealogy that smoothing needs.

use super::proposal::Proposal;
use super::random::Random;
use crate::inference::linalg::factor::normalize;

#[derive(Clone)]
pub struct Population {
    variables: usize,
    states: Vec<u8>,
    /// The mean weight, times `exp(log_scale)`, estimates the likelihood. A particle of weight 0 is dead.
    pub log_weights: Vec<f64>,
    pub log_scale: f64,
    /// The particle at time 0 from which each descends. Resampling keeps them in order.
    pub ancestors: Vec<u32>,
}

impl Population {
    pub fn new(particles: usize, variables: usize) -> Self {
        let states = vec![0; particles * variables];
        let log_weights = vec![0.0; particles];
        Self { variables, states, log_weights, log_scale: 0.0, ancestors: (0..particles as u32).collect() }
    }

    pub fn size(&self) -> usize {
        self.ancestors.len()
    }

    pub fn is_alive(&self, particle: usize) -> bool {
        self.log_weights[particle] > f64::NEG_INFINITY
    }

    pub fn states(&self, particle: usize) -> &[u8] {
        &self.states[particle * self.variables..][..self.variables]
    }

    pub fn states_mut(&mut self, particle: usize) -> &mut [u8] {
        &mut self.states[particle * self.variables..][..self.variables]
    }

    /// Each particle's share of the weight, and the log-likelihood. `None` if all are dead.
    pub fn shares(&self) -> Option<(Vec<f64>, f64)> {
        shares_of(self.log_weights.clone()).map(|(shares, log_mean)| (shares, self.log_scale + log_mean))
    }

    /// Resamples systematically if under half the particles count, and then returns each new particle's parent.
    ///
    /// A particle that has already paid for a jump that the others have yet to make is not held back by that.
    pub fn resample_if_uneven(&mut self, proposal: &Proposal, now: f64, random: &mut Random) -> Option<Vec<u32>> {
        let lookaheads: Vec<f64> =
            (0..self.size()).map(|particle| proposal.log_lookahead(self.states(particle), now)).collect();
        let (shares, log_mean) = shares_of(self.log_weights.iter().zip(&lookaheads).map(|(w, p)| w + p).collect())?;
        let size = self.size() as f64;
        if shares.iter().map(|share| share * share).sum::<f64>() * size <= 2.0 {
            return None;
        }
        let mut parents = Vec::with_capacity(self.size());
        let mut reach = -random.uniform();
        for (parent, share) in (0..).zip(shares) {
            reach += share * size;
            parents.resize((reach.ceil() as usize).min(self.size()), parent);
        }
        // Rounding may leave the last place empty.
        parents.resize(self.size(), parents[parents.len() - 1]);
        self.descend_from(&parents);
        self.log_weights = parents.iter().map(|&parent| -lookaheads[parent as usize]).collect();
        self.log_scale += log_mean;
        Some(parents)
    }

    pub fn descend_from(&mut self, parents: &[u32]) {
        let mut states = Vec::with_capacity(self.states.len());
        for &parent in parents {
            states.extend_from_slice(self.states(parent as usize));
        }
        self.states = states;
        self.ancestors = parents.iter().map(|&parent| self.ancestors[parent as usize]).collect();
    }

    /// Gives these particles these weights, and leaves the others dead.
    pub fn keep_only(&mut self, survivors: &[(u32, f64)]) {
        self.log_weights.fill(f64::NEG_INFINITY);
        for &(particle, share) in survivors {
            self.log_weights[particle as usize] = libm::log(share);
        }
    }
}

fn shares_of(mut weights: Vec<f64>) -> Option<(Vec<f64>, f64)> {
    let most = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    for weight in &mut weights {
        *weight = libm::exp(*weight - most);
    }
    let log_mean = most + libm::log(normalize(&mut weights)? / weights.len() as f64);
    Some((weights, log_mean))
}

/// The particles between one resampling and the next.
pub struct Generation {
    /// The event, and the piece of the stretch after it, at which they were drawn.
    pub birth: [usize; 2],
    pub parents: Vec<u32>,
    /// The particles with descendants at the end, and those descendants' share of the final weight.
    pub survivors: Vec<(u32, f64)>,
}

/// Hands the final shares back through the generations, and returns the survivors among the first particles.
pub fn trace_back(generations: &mut [Generation], final_shares: Vec<f64>) -> Vec<(u32, f64)> {
    let mut survivors: Vec<(u32, f64)> = (0..).zip(final_shares).filter(|&(_, share)| share > 0.0).collect();
    for Generation { parents, survivors: own, .. } in generations.iter_mut().rev() {
        *own = survivors;
        let offspring = own.chunk_by(|a, b| parents[a.0 as usize] == parents[b.0 as usize]);
        survivors = offspring
            .map(|siblings| (parents[siblings[0].0 as usize], siblings.iter().map(|survivor| survivor.1).sum()))
            .collect();
    }
    survivors
}
