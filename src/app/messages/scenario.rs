//! A scenario on its way to a worker. Variables that the worker already has are left out, so an edit is cheap to send.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Numbers;
use crate::model::{Conditional, Distribution, Draft, Finding, Observation, RateMatrix, Scenario, Sensor, Variable};
use crate::split::deferred;

const CHECKED: &str = "the page sends only checked scenarios";

#[derive(Serialize, Deserialize)]
pub struct ScenarioChange {
    horizon: f64,
    variables: usize,
    /// The variables that the worker does not have yet, in the order of their indices.
    changed: Vec<ChangedVariable>,
    /// The indices of the variables that it has, but with other numbers. A parameter can change thousands at once.
    with_new_numbers: Numbers,
    /// For each variable of either kind, its matrices and then its initial probabilities.
    tables: Numbers,
    /// The sensors, unless the worker has them already.
    sensors: Option<Vec<SentSensor>>,
    /// Each observation, as [`write_observation`] lays it out.
    evidence: Numbers,
}

#[derive(Serialize, Deserialize)]
struct SentSensor {
    name: String,
    variable: usize,
    states: Vec<String>,
    /// The rows, end to end.
    chances: Numbers,
}

/// The variable, the two times, the kind of finding, how many numbers that has, and those numbers.
pub fn write_observation(numbers: &mut Vec<f64>, seen: &Observation) {
    let (kind, details) = match seen.finding {
        Finding::State(state) => (0, vec![state]),
        Finding::Entry(state) => (1, vec![state]),
        Finding::Reading { sensor, state } => (2, vec![sensor, state]),
        Finding::OneOf(states) => (3, states.iter().collect()),
    };
    numbers.extend_from_slice(&[seen.variable as f64, seen.from, seen.to, f64::from(kind), details.len() as f64]);
    numbers.extend(details.into_iter().map(|detail| detail as f64));
}

/// Takes an observation off the front of `numbers`.
pub fn read_observation(numbers: &mut &[f64]) -> Option<Observation> {
    let &[variable, from, to, kind, length] = numbers.split_off(..5)? else { return None };
    let details = numbers.split_off(..length as usize)?;
    let first = details[0] as usize;
    let finding = match kind as u8 {
        0 => Finding::State(first),
        1 => Finding::Entry(first),
        2 => Finding::Reading { sensor: first, state: details[1] as usize },
        _ => Finding::OneOf(details.iter().map(|&state| state as usize).collect()),
    };
    Some(Observation { variable: variable as usize, finding, from, to })
}

impl SentSensor {
    fn of(Sensor { name, variable, states, rows }: &Sensor) -> Self {
        let chances = Numbers(rows.iter().flatten().map(|cell| cell.value).collect());
        Self { name: name.clone(), variable: *variable, states: states.clone(), chances }
    }

    fn received(&self) -> Arc<Sensor> {
        let rows =
            self.chances.0.chunks(self.states.len()).map(|row| row.iter().map(|&chance| chance.into()).collect());
        Arc::new(Sensor {
            name: self.name.clone(),
            variable: self.variable,
            states: self.states.clone(),
            rows: rows.collect(),
        })
    }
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
        let mut with_new_numbers = Vec::new();
        let mut tables = Vec::new();
        for (index, variable) in scenario.variables().iter().enumerate() {
            if known.get(index).is_some_and(|other| Arc::ptr_eq(other, variable)) {
                continue;
            }
            for matrix in &variable.rates.rows {
                tables.extend_from_slice(matrix.entries());
            }
            for row in &variable.initial.rows {
                tables.extend_from_slice(row);
            }
            if known.get(index).is_some_and(|other| are_alike(other, variable)) {
                with_new_numbers.push(index as f64);
            } else {
                changed.push(ChangedVariable::of(index, variable));
            }
        }
        let mut evidence = Vec::new();
        for seen in scenario.evidence().iter() {
            write_observation(&mut evidence, seen);
        }
        Self {
            horizon: scenario.horizon(),
            variables: scenario.variables().len(),
            changed,
            with_new_numbers: Numbers(with_new_numbers),
            tables: Numbers(tables),
            sensors: previous
                .is_none_or(|previous| previous.sensors() != scenario.sensors())
                .then(|| scenario.sensors().iter().map(|own| deferred(|| SentSensor::of(own))).collect()),
            evidence: Numbers(evidence),
        }
    }

    /// The whole scenario again, in numbers alone and without its title, description and unit.
    pub fn apply(&self, previous: Option<&Scenario>) -> Scenario {
        let known = previous.map_or(&[][..], Scenario::variables);
        let mut draft = Draft { horizon: self.horizon, ..Draft::default() };
        let mut changed = self.changed.iter().peekable();
        let mut with_new_numbers = self.with_new_numbers.0.iter().peekable();
        let mut tables = &self.tables.0[..];
        for index in 0..self.variables {
            let known = || known.get(index).expect("only known variables are left out");
            draft.variables.push(if let Some(variable) = changed.next_if(|variable| variable.index == index) {
                Arc::new(variable.with_tables(&mut tables))
            } else if with_new_numbers.next_if_eq(&&(index as f64)).is_some() {
                Arc::new(ChangedVariable::of(index, known()).with_tables(&mut tables))
            } else {
                Arc::clone(known())
            });
        }
        draft.sensors = match &self.sensors {
            Some(sensors) => sensors.iter().map(|sensor| deferred(|| sensor.received())).collect(),
            None => previous.map_or(&[][..], Scenario::sensors).to_vec(),
        };
        let mut evidence = &self.evidence.0[..];
        draft.evidence.extend(std::iter::from_fn(|| read_observation(&mut evidence)));
        Scenario::new(draft).expect(CHECKED)
    }
}

/// Whether two variables differ at most in their numbers.
fn are_alike(a: &Variable, b: &Variable) -> bool {
    (&a.name, &a.states, &a.rates.parents, &a.initial.parents)
        == (&b.name, &b.states, &b.rates.parents, &b.initial.parents)
        && (a.rates.rows.len(), a.initial.rows.len()) == (b.rates.rows.len(), b.initial.rows.len())
}

impl ChangedVariable {
    fn of(index: usize, Variable { name, states, rates, initial, .. }: &Variable) -> Self {
        Self {
            index,
            name: name.clone(),
            states: states.clone(),
            parents: rates.parents.clone(),
            matrices: rates.rows.len(),
            initial_parents: initial.parents.clone(),
            initial_rows: initial.rows.len(),
        }
    }

    /// Takes the variable's numbers off the front of `tables`.
    fn with_tables(&self, tables: &mut &[f64]) -> Variable {
        let states = self.states.len();
        let mut rates = Conditional { parents: self.parents.clone(), rows: Vec::new() };
        for _ in 0..self.matrices {
            let entries = tables.split_off(..states * states).expect(CHECKED);
            rates.rows.push(RateMatrix::from_entries(states, entries).expect(CHECKED));
        }
        let mut initial = Conditional { parents: self.initial_parents.clone(), rows: Vec::new() };
        for _ in 0..self.initial_rows {
            let weights = tables.split_off(..states).expect(CHECKED);
            initial.rows.push(Distribution::from_weights(weights.into()).expect(CHECKED));
        }
        Variable { name: self.name.clone(), states: self.states.clone(), rates, rules: None, initial }
    }
}
