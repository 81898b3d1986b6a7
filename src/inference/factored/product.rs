//! What evidence and `Q` do to a product of marginals, projected back onto such a product.

use crate::inference::factor::{fold_marginals, sum};
use crate::inference::impossible::Rejection;
use crate::inference::schedule::Event;
use crate::inference::{Layout, initial};
use crate::model::Scenario;

pub struct Projector {
    scenario: Scenario,
    pub layout: Layout,
    /// For each variable, the numbers of states of its parents.
    parent_sizes: Vec<Vec<usize>>,
    /// Scratch: one number for each assignment of one variable's parents.
    weights: Vec<f64>,
}

impl Projector {
    pub fn new(scenario: &Scenario) -> Self {
        let parent_sizes = scenario.variables().iter().map(|variable| scenario.parts().sizes(&variable.rates.parents));
        Self {
            scenario: scenario.clone(),
            layout: Layout::of(scenario),
            parent_sizes: parent_sizes.collect(),
            weights: Vec::new(),
        }
    }

    /// Conditions the marginals `v` on an event, and returns its log-likelihood.
    pub fn observe(&mut self, v: &mut Vec<f64>, event: &Event) -> Result<f64, Rejection> {
        let mut log_likelihood = 0.0;
        if event.time == 0.0 {
            (*v, log_likelihood) = initial::posterior_marginals(&self.scenario, &event.sightings)?;
            return Ok(if event.sightings.is_empty() { 0.0 } else { log_likelihood });
        }
        for &seen in &event.sightings {
            if !event.jumps.iter().any(|jump| jump.to == seen) {
                let probability = v[self.layout.range(seen.variable)][seen.state];
                if probability == 0.0 {
                    return Err(Rejection::Sighting(seen));
                }
                log_likelihood += probability.ln();
            }
            self.layout.set_certain(v, seen.variable, seen.state);
        }
        // A jump comes last, so that a parent seen at the same instant is known before the others are projected.
        for &jump in &event.jumps {
            let variable = jump.to.variable;
            self.weigh_parents(v, variable);
            let rates = &self.scenario.variables()[variable].rates;
            self.weights
                .iter_mut()
                .zip(&rates.rows)
                .for_each(|(weight, q)| *weight *= q.rate(jump.from, jump.to.state));
            let density = sum(&self.weights);
            if density == 0.0 {
                return Err(Rejection::Jump(jump));
            }
            fold_marginals(&mut self.weights, &self.parent_sizes[variable], |parent, state, share| {
                v[self.layout.range(rates.parents[parent])][state] = share / density;
            });
            log_likelihood += density.ln();
        }
        Ok(log_likelihood)
    }

    /// Writes the marginals of `v̂Q` to `flow`, and returns `E[λ]`, the rate at which held variables leak mass.
    ///
    /// For a free variable `j` that is `v̂_j Q̄_j − v̂_j·E[λ | x_j]`. The second term is how a held child informs it.
    pub fn flow(&mut self, v: &[f64], held: &[Option<usize>], flow: &mut [f64]) -> f64 {
        flow.fill(0.0);
        let mut leak = 0.0;
        for (variable, state) in held.iter().enumerate() {
            self.weigh_parents(v, variable);
            match *state {
                None => self.add_jumps(v, variable, flow),
                Some(state) => leak += self.add_leak_to_parents(v, variable, state, flow),
            }
        }
        flow.iter_mut().zip(v).for_each(|(flow, mass)| *flow -= mass * leak);
        leak
    }

    /// Sets the weights to `v̂(u)`, the probability of each assignment of the variable's parents.
    fn weigh_parents(&mut self, v: &[f64], variable: usize) {
        self.weights.clear();
        self.weights.push(1.0);
        for &parent in &self.scenario.variables()[variable].rates.parents {
            let (marginal, length) = (&v[self.layout.range(parent)], self.weights.len());
            self.weights.resize(length * marginal.len(), 0.0);
            // Backwards, since the first slab is both read and written.
            for (state, probability) in marginal.iter().enumerate().rev() {
                (0..length).for_each(|index| self.weights[state * length + index] = self.weights[index] * probability);
            }
        }
    }

    /// Adds `v̂_j Q̄_j`, where `Q̄_j = Σ_u v̂(u) Q_{j|u}`.
    fn add_jumps(&self, v: &[f64], variable: usize, flow: &mut [f64]) {
        let range = self.layout.range(variable);
        let (marginal, flow) = (&v[range.clone()], &mut flow[range]);
        for (weight, q) in self.weights.iter().zip(&self.scenario.variables()[variable].rates.rows) {
            for (from, probability) in marginal.iter().enumerate() {
                let mass = weight * probability;
                flow.iter_mut().zip(q.row(from)).for_each(|(flow, rate)| *flow += mass * rate);
            }
        }
    }

    /// Adds `v̂_j·(E[λ_h] − E[λ_h | x_j])` for each parent `j` of a held variable `h`, and returns `E[λ_h]`.
    fn add_leak_to_parents(&mut self, v: &[f64], variable: usize, state: usize, flow: &mut [f64]) -> f64 {
        let rates = &self.scenario.variables()[variable].rates;
        self.weights.iter_mut().zip(&rates.rows).for_each(|(weight, q)| *weight *= q.exit_rate(state));
        let leak = sum(&self.weights);
        fold_marginals(&mut self.weights, &self.parent_sizes[variable], |parent, state, share| {
            let entry = self.layout.range(rates.parents[parent]).start + state;
            flow[entry] += v[entry] * leak - share;
        });
        leak
    }
}
