use std::collections::HashSet;
use std::hash::Hash;
use std::sync::Arc;

use super::{Conditional, Distribution, ModelError, RateMatrix, Rule, limits};

/// A node of the network.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: String,
    pub states: Vec<String>,
    /// The dynamics. Their arcs may form cycles.
    pub rates: Conditional<RateMatrix>,
    /// If there are rules, the matrices are worked out from them when the scenario is built.
    pub rules: Option<Vec<Rule>>,
    /// The start. Its arcs are its own, and form no cycle.
    pub initial: Conditional<Distribution>,
}

impl Variable {
    /// A variable without parents that follows these rules, and starts in its first state.
    pub fn with_rules(name: String, states: Vec<String>, rules: Vec<Rule>) -> Self {
        let initial = Conditional::without_parents(Distribution::certain(states.len(), 0));
        Self { name, states, rates: Conditional { parents: Vec::new(), rows: Vec::new() }, rules: Some(rules), initial }
    }

    /// The number of its first state, if its states are whole numbers that count up by one.
    pub fn counts_from(&self) -> Option<i32> {
        let first: i32 = self.states[0].parse().ok()?;
        self.states.iter().zip(i64::from(first)..).all(|(state, number)| state.parse() == Ok(number)).then_some(first)
    }

    /// Whether its rates are written with rules or formulas, and not as numbers alone.
    pub fn has_formulas(&self) -> bool {
        self.rules.is_some() || self.rates.rows.iter().any(|matrix| !matrix.formulas().is_empty())
    }

    /// The paper's α_i: the largest exit rate, or that of the held state while the variable is held.
    pub fn fastest_exit(&self, held: Option<usize>) -> f64 {
        let states = held.map_or(0..self.states.len(), |state| state..state + 1);
        let exits = self.rates.rows.iter().flat_map(|matrix| states.clone().map(|state| matrix.exit_rate(state)));
        exits.fold(0.0, f64::max)
    }

    /// The least rate of leaving a state, over the assignments of the parents.
    pub fn slowest_exit(&self, state: usize) -> f64 {
        self.rates.rows.iter().map(|matrix| matrix.exit_rate(state)).fold(f64::INFINITY, f64::min)
    }

    /// Whether some assignment of the parents gives this jump a rate.
    pub fn can_jump(&self, from: usize, to: usize) -> bool {
        self.rates.rows.iter().any(|matrix| matrix.rate(from, to) > 0.0)
    }

    pub fn rate_count(&self) -> usize {
        self.rates.rows.len() * limits::rates_in_matrix(self.states.len())
    }

    pub fn check_states(states: &[String]) -> Result<(), ModelError> {
        limits::check_states(states.len())?;
        if states.is_empty() {
            Err(ModelError::NoStates)
        } else if states.iter().any(|state| state.trim().is_empty()) {
            Err(ModelError::UnnamedState)
        } else if let Some(repeated) = first_repeat(states) {
            Err(ModelError::RepeatedState(repeated.clone()))
        } else {
            Ok(())
        }
    }
}

/// Most lists are so short that comparing each pair is much quicker than hashing.
pub(super) fn first_repeat<T: Eq + Hash>(items: &[T]) -> Option<&T> {
    if items.len() > 16 {
        let mut seen = HashSet::new();
        return items.iter().find(|item| !seen.insert(*item));
    }
    (1..items.len()).find(|&index| items[..index].contains(&items[index])).map(|index| &items[index])
}

/// The arcs of the dynamics, each as its parent and child.
pub fn arcs(variables: &[Arc<Variable>]) -> impl Iterator<Item = (usize, usize)> {
    let variables = variables.iter().enumerate();
    variables.flat_map(|(child, variable)| variable.rates.parents.iter().map(move |&parent| (parent, child)))
}

/// The number of states of each of the `chosen` variables.
pub fn sizes(variables: &[Arc<Variable>], chosen: &[usize]) -> Vec<usize> {
    chosen.iter().map(|&variable| variables[variable].states.len()).collect()
}
