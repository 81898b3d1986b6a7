//! One step of the factored filter: multiply a product of marginals by `M`, and project it back.

use super::Stretch;
use crate::inference::Layout;
use crate::inference::linalg::divergence;
use crate::model::{Scenario, assignment, assignment_count};

/// A few milliseconds for each step.
const MAX_OPERATIONS: usize = 300_000;
/// What it costs to set up one average, however few the parents.
const OVERHEAD: usize = 20;

/// A belief that is one marginal for each variable, laid end to end.
pub struct Product<'a> {
    pub scenario: &'a Scenario,
    pub stretch: &'a Stretch,
    pub layout: &'a Layout,
    pub marginals: &'a [f64],
}

/// A step as two variables see it. In each table, the first of them changes fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    pub before: Vec<f64>,
    /// Scaled to sum to one.
    pub multiplied: Vec<f64>,
    pub projected: Vec<f64>,
    /// `KL(multiplied ‖ projected)`, which is the two variables' mutual information.
    pub lost: f64,
}

impl Product<'_> {
    /// Refuses a network in which stepping these variables would hold up the page.
    pub fn check_cost(scenario: &Scenario, stretch: &Stretch, stepped: &[usize], copies: usize) -> Result<(), String> {
        let variables = scenario.variables();
        let averaging = |variable: usize| OVERHEAD + 2 * variables[variable].rates.rows.len();
        let held: usize = (0..variables.len()).filter(|&index| stretch.held[index].is_some()).map(averaging).sum();
        let cost = |&variable: &usize| {
            let states = variables[variable].states.len() as f64;
            states * (held + averaging(variable)) as f64 + variables[variable].rate_count() as f64
        };
        match copies as f64 * stepped.iter().map(cost).sum::<f64>() <= MAX_OPERATIONS as f64 {
            true => Ok(()),
            false => Err("this network is too large to follow step by step".into()),
        }
    }

    pub fn marginal(&self, variable: usize) -> &[f64] {
        &self.marginals[self.layout.range(variable)]
    }

    /// The chance of each assignment of a variable's parents, given the states of some variables.
    pub fn weights(&self, variable: usize, known: &[(usize, usize)]) -> Vec<f64> {
        let mut weights = vec![1.0];
        for &parent in &self.scenario.variables()[variable].rates.parents {
            let known = known.iter().find(|(other, _)| *other == parent);
            let chances = self.marginal(parent).iter().enumerate();
            let chances = chances.map(|(state, &chance)| known.map_or(chance, |known| f64::from(known.1 == state)));
            weights = chances.flat_map(|chance| weights.iter().map(move |weight| weight * chance)).collect();
        }
        weights
    }

    /// One row of `Q̄ = Σ_u v̂(u)·Q_{·|u}`.
    pub fn mean_rates(&self, variable: usize, from: usize, known: &[(usize, usize)]) -> Vec<f64> {
        let own = &self.scenario.variables()[variable];
        let mut mean = vec![0.0; own.states.len()];
        for (weight, q) in self.weights(variable, known).iter().zip(&own.rates.rows) {
            mean.iter_mut().zip(q.row(from)).for_each(|(mean, rate)| *mean += weight * rate);
        }
        mean
    }

    /// The marginal of `v̂M` over some free variables. For one variable, and with none held, this is the paper's Eq. 2.
    pub fn multiplied(&self, kept: &[usize]) -> Vec<f64> {
        self.multiplied_while(kept, &self.held())
    }

    fn held(&self) -> Vec<(usize, usize)> {
        self.stretch.held.iter().enumerate().filter_map(|(variable, held)| Some((variable, (*held)?))).collect()
    }

    /// The same if only these variables leak mass.
    pub fn multiplied_while(&self, kept: &[usize], held: &[(usize, usize)]) -> Vec<f64> {
        let sizes = self.scenario.network().sizes(kept);
        let mut table = vec![0.0; assignment_count(&sizes)];
        for entry in 0..table.len() {
            let known: Vec<(usize, usize)> = kept.iter().copied().zip(assignment(&sizes, entry)).collect();
            let mass: f64 = known.iter().map(|&(variable, state)| self.marginal(variable)[state]).product();
            table[entry] += mass;
            let mut stride = 1;
            for (&(variable, from), size) in known.iter().zip(&sizes) {
                for (to, &rate) in self.mean_rates(variable, from, &known).iter().enumerate() {
                    table[entry - from * stride + to * stride] += mass * self.stretch.per_step(rate);
                }
                stride *= size;
            }
            for &(variable, state) in held {
                table[entry] += mass * self.stretch.per_step(self.mean_rates(variable, state, &known)[state]);
            }
        }
        // Rounding can take an entry that should be zero just below it.
        table.iter().map(|entry| entry.max(0.0)).collect()
    }

    /// All the marginals after the step, and the share of the mass that did not leak.
    pub fn stepped(&self) -> (Vec<f64>, f64) {
        let (mut next, held) = (self.marginals.to_vec(), self.held());
        for variable in self.stretch.free() {
            next[self.layout.range(variable)].copy_from_slice(&normalized(self.multiplied_while(&[variable], &held)).0);
        }
        (next, self.multiplied_while(&[], &held)[0])
    }

    pub fn pair(&self, first: usize, second: usize) -> Pair {
        let outer = |a: &[f64], b: &[f64]| Vec::from_iter(b.iter().flat_map(|b| a.iter().map(move |a| a * b)));
        let after = |kept: &[usize]| normalized(self.multiplied(kept)).0;
        let (multiplied, projected) = (after(&[first, second]), outer(&after(&[first]), &after(&[second])));
        let lost = divergence::kl(&multiplied, &projected);
        Pair { before: outer(self.marginal(first), self.marginal(second)), multiplied, projected, lost }
    }
}

/// Also returns the sum. If that is zero, the entries stay zero.
pub fn normalized(mut v: Vec<f64>) -> (Vec<f64>, f64) {
    let mass: f64 = v.iter().sum();
    v.iter_mut().filter(|_| mass > 0.0).for_each(|entry| *entry /= mass);
    (v, mass)
}
