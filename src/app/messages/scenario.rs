//! A scenario on its way to a worker. Variables that the worker already has are left out, so an edit is cheap to send.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Numbers;
use crate::model::{Conditional, Distribution, Draft, Observation, RateMatrix, Scenario, Variable};

const CHECKED: &str = "the page sends only checked scenarios";

#[derive(Serialize, Deserialize)]
pub struct ScenarioChange {
    horizon: f64,
    variables: usize,
    /// The variables that the worker does not have yet, in the order of their indices.
    changed: Vec<ChangedVariable>,
    /// For each changed variable, its matrices and then its initial probabilities.
    tables: Numbers,
    /// For each observation, its variable, its state and its two times.
    evidence: Numbers,
}

#[derive(Serialize, Deserialize)]
struct ChangedVariable {
    index: usize,
    name: String,
    states: Vec<String>,
    parents: Vec<usize>,
    matrices: usize,
    initial_parents: Vec<usize>,
    initial_rows: usize,
}

impl ScenarioChange {
    /// What a worker that has the `previous` scenario lacks of this one.
    pub fn between(previous: Option<&Scenario>, scenario: &Scenario) -> Self {
        let known = previous.map_or(&[][..], Scenario::variables);
        let mut changed = Vec::new();
        let mut tables = Vec::new();
        for (index, variable) in scenario.variables().iter().enumerate() {
            if known.get(index).is_some_and(|other| Arc::ptr_eq(other, variable)) {
                continue;
            }
            let Variable { name, states, rates, initial } = &**variable;
            for matrix in &rates.rows {
                tables.extend_from_slice(matrix.entries());
            }
            for row in &initial.rows {
                tables.extend_from_slice(row);
            }
            changed.push(ChangedVariable {
                index,
                name: name.clone(),
                states: states.clone(),
                parents: rates.parents.clone(),
                matrices: rates.rows.len(),
                initial_parents: initial.parents.clone(),
                initial_rows: initial.rows.len(),
            });
        }
        let mut evidence = Vec::new();
        for seen in scenario.evidence().iter() {
            evidence.extend_from_slice(&[seen.variable as f64, seen.state as f64, seen.from, seen.to]);
        }
        Self {
            horizon: scenario.horizon(),
            variables: scenario.variables().len(),
            changed,
            tables: Numbers(tables),
            evidence: Numbers(evidence),
        }
    }

    /// The whole scenario again, but for its title, description and unit.
    pub fn apply(&self, previous: Option<&Scenario>) -> Scenario {
        let known = previous.map_or(&[][..], Scenario::variables);
        let mut draft = Draft { horizon: self.horizon, ..Draft::default() };
        let mut changed = self.changed.iter().peekable();
        let mut tables = &self.tables.0[..];
        for index in 0..self.variables {
            draft.variables.push(match changed.next_if(|variable| variable.index == index) {
                Some(variable) => Arc::new(variable.with_tables(&mut tables)),
                None => Arc::clone(known.get(index).expect("only known variables are left out")),
            });
        }
        for &[variable, state, from, to] in self.evidence.0.as_chunks().0 {
            draft.evidence.push(Observation { variable: variable as usize, state: state as usize, from, to });
        }
        Scenario::new(draft).expect(CHECKED)
    }
}

impl ChangedVariable {
    /// Takes the variable's numbers off the front of `tables`.
    fn with_tables(&self, tables: &mut &[f64]) -> Variable {
        let states = self.states.len();
        let mut rates = Conditional { parents: self.parents.clone(), rows: Vec::new() };
        for _ in 0..self.matrices {
            let entries = tables.split_off(..states * states).expect(CHECKED);
            rates.rows.push(RateMatrix::from_fn(states, |from, to| entries[from * states + to]).expect(CHECKED));
        }
        let mut initial = Conditional { parents: self.initial_parents.clone(), rows: Vec::new() };
        for _ in 0..self.initial_rows {
            let weights = tables.split_off(..states).expect(CHECKED);
            initial.rows.push(Distribution::from_weights(weights.into()).expect(CHECKED));
        }
        Variable { name: self.name.clone(), states: self.states.clone(), rates, initial }
    }
}
