//! What evidence and `Q` do to a product of clusters, projected back onto such a product.

use super::family::{Family, Home};
use super::partition::Partition;
use crate::inference::factor::{add_scaled, fold_marginals, normalize, sum};
use crate::inference::impossible::Rejection;
use crate::inference::initial::Posterior;
use crate::inference::schedule::{Event, Jump};
use crate::inference::{Failure, Request};
use crate::model::{RateMatrix, Scenario};

pub struct Projector {
    scenario: Scenario,
    pub partition: Partition,
    families: Vec<Family>,
    /// Scratch: one number for each assignment of one variable's parents.
    weights: Vec<f64>,
    /// Scratch: the same, summed down to each group of parents.
    shares: Vec<Vec<f64>>,
    scratch: Vec<f64>,
}

impl Projector {
    pub fn new(request: &Request) -> Result<Self, Failure> {
        let (scenario, partition) = (request.scenario.clone(), Partition::new(request)?);
        let families = (0..scenario.variables().len()).map(|i| Family::new(&scenario, &partition, i)).collect();
        Ok(Self { scenario, partition, families, weights: Vec::new(), shares: Vec::new(), scratch: Vec::new() })
    }

    /// Roughly the operations in one call of [`Self::flow`].
    pub fn cost(&self) -> f64 {
        let each = self.scenario.variables().iter().zip(&self.families).enumerate().map(|(i, (variable, family))| {
            let parents: usize = family.groups.iter().map(|group| group.joint.len()).sum();
            2 * variable.rate_count() + self.partition.joint_of(i).len() * variable.states.len() + parents + 20
        });
        each.map(|operations| operations as f64).sum()
    }

    /// Conditions the belief `v` on an event, and returns its log-likelihood.
    pub fn observe(&mut self, v: &mut [f64], event: &Event) -> Result<f64, Rejection> {
        if event.time == 0.0 {
            let Partition { clusters, joints, .. } = &self.partition;
            let posterior = Posterior::new(&self.scenario, &event.sightings, clusters)?;
            for (cluster, range) in clusters.iter().zip(joints.ranges()) {
                v[range].copy_from_slice(&posterior.joint(&self.scenario, &cluster.variables).values);
            }
            return Ok(posterior.log_probability());
        }
        let mut log_likelihood = 0.0;
        for &seen in &event.sightings {
            let from = event.jump_of(seen.variable).map_or(seen.state, |jump| jump.from);
            let probability = self.partition.condition(v, seen.variable, from, seen.state);
            log_likelihood += probability.ok_or(Rejection::Sighting(seen))?.ln();
        }
        // A jump comes last, so that a parent seen at the same instant is known before the others are projected.
        for &jump in &event.jumps {
            log_likelihood += self.weigh_by_jump(v, jump).ok_or(Rejection::Jump(jump))?.ln();
        }
        Ok(log_likelihood)
    }

    /// Multiplies the belief by the jump's rate and projects it. Returns the jump's density, unless that is zero.
    fn weigh_by_jump(&mut self, v: &mut [f64], jump: Jump) -> Option<f64> {
        let density = self.expect(v, jump.to.variable, |q| q.rate(jump.from, jump.to.state));
        if density == 0.0 {
            return None;
        }
        for (group, shares) in self.families[jump.to.variable].groups.iter().zip(&self.shares) {
            let before = group.marginal(v, shares.len(), &mut self.scratch).to_vec();
            group.for_each(|entry, u| v[entry] = given(v[entry], before[u]) * (shares[u] / density));
            normalize(&mut v[group.joint.clone()]);
        }
        Some(density)
    }

    /// Writes the projection of `v̂Q` to `flow`, and returns `E[λ]`, the rate at which held variables leak mass.
    ///
    /// For a cluster `j` that is `v̂_j Q̄_j − v̂_j·E[λ | x_j]`. The second term is how a held child informs it.
    pub fn flow(&mut self, v: &[f64], held: &[Option<usize>], flow: &mut [f64]) -> f64 {
        flow.fill(0.0);
        let mut leak = 0.0;
        for (variable, state) in held.iter().enumerate() {
            match *state {
                None => self.add_jumps(v, variable, flow),
                Some(state) => leak += self.add_leak_to_parents(v, variable, state, flow),
            }
        }
        flow.iter_mut().zip(v).for_each(|(flow, mass)| *flow -= mass * leak);
        leak
    }

    /// Adds `v̂_j Q̄`, where `Q̄ = Σ_u v̂(u) Q_u` averages the variable's rates over its parents in other clusters.
    fn add_jumps(&mut self, v: &[f64], variable: usize, flow: &mut [f64]) {
        let (family, rows) = (&self.families[variable], &self.scenario.variables()[variable].rates.rows);
        let outside = family.home.as_ref().map_or(family.groups.len(), |home| home.outside);
        family.weigh(v, outside, &mut self.weights, &mut self.scratch);
        let range = self.partition.joint_of(variable);
        let (joint, flow) = (&v[range.clone()], &mut flow[range]);
        let Some(Home { cells, stride, .. }) = &family.home else {
            for (weight, &matrix) in self.weights.iter().zip(&family.matrices) {
                for (from, probability) in joint.iter().enumerate() {
                    add_scaled(flow, weight * probability, rows[matrix].row(from));
                }
            }
            return;
        };
        // One row of `Q̄` for each state of the variable and of its parents in the cluster.
        let (states, averaged) = (rows[0].states(), &mut self.scratch);
        averaged.clear();
        averaged.resize(family.matrices.len() / self.weights.len() * states * states, 0.0);
        let inside = family.matrices.chunks_exact(self.weights.len());
        for (average, matrices) in averaged.chunks_exact_mut(states * states).zip(inside) {
            for (from, row) in average.chunks_exact_mut(states).enumerate() {
                self.weights.iter().zip(matrices).for_each(|(&weight, &q)| add_scaled(row, weight, rows[q].row(from)));
            }
        }
        cells.for_each(|state, cell| {
            let first = state - cell % states * stride;
            for (to, rate) in averaged[cell * states..][..states].iter().enumerate() {
                flow[first + to * stride] += joint[state] * rate;
            }
        });
    }

    /// Adds `v̂_j·(E[λ_h] − E[λ_h | x_j])` for each cluster `j` with a parent of a held variable `h`. Returns `E[λ_h]`.
    fn add_leak_to_parents(&mut self, v: &[f64], variable: usize, state: usize, flow: &mut [f64]) -> f64 {
        let leak = self.expect(v, variable, |q| q.exit_rate(state));
        for (group, shares) in self.families[variable].groups.iter().zip(&self.shares) {
            let marginal = group.marginal(v, shares.len(), &mut self.scratch);
            group.for_each(|entry, u| flow[entry] += v[entry] * leak - given(v[entry], marginal[u]) * shares[u]);
        }
        leak
    }

    /// The mean of one of a variable's rates. Leaves in `shares` what each assignment of each group adds to it.
    fn expect(&mut self, v: &[f64], variable: usize, rate: impl Fn(&RateMatrix) -> f64) -> f64 {
        let (family, rows) = (&self.families[variable], &self.scenario.variables()[variable].rates.rows);
        family.weigh(v, family.groups.len(), &mut self.weights, &mut self.scratch);
        self.weights.iter_mut().zip(&family.matrices).for_each(|(weight, &matrix)| *weight *= rate(&rows[matrix]));
        let mean = sum(&self.weights);
        self.shares.resize(self.shares.len().max(family.groups.len()), Vec::new());
        self.shares.iter_mut().for_each(Vec::clear);
        fold_marginals(&mut self.weights, &family.sizes, |group, _, share| self.shares[group].push(share));
        mean
    }
}

/// The probability of a cluster's state given that of some of its variables.
fn given(joint: f64, marginal: f64) -> f64 {
    if marginal == 0.0 { 0.0 } else { joint / marginal }
}
