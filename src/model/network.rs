//! A CTBN: variables with their intensity matrices and initial distribution, and sensors. It knows of no timeline.

use std::sync::Arc;

use super::variable::first_repeat;
use super::{
    Conditional, Finding, InputError, ModelError, Observation, Sensor, UnknownName, Variable, describe, limits, sizes,
};
use crate::wording::number;

/// Checked variables. Cheap to clone, so one network can meet any number of sets of [`Evidence`](super::Evidence).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    variables: Arc<Vec<Arc<Variable>>>,
    sensors: Arc<Vec<Arc<Sensor>>>,
}

// A checked variable holds no NaN. With `Eq`, comparing two `Arc`s of one variable costs nothing.
impl Eq for Variable {}
impl Eq for Sensor {}

impl Network {
    /// The names must be checked, and the formulas expanded.
    pub(super) fn new(variables: Vec<Arc<Variable>>, sensors: Vec<Arc<Sensor>>) -> Result<Self, InputError> {
        check_variables(&variables)?;
        check_initial_is_acyclic(&variables)?;
        Ok(Self { variables: Arc::new(variables), sensors: Arc::new(sensors) })
    }

    pub fn sensors(&self) -> &[Arc<Sensor>] {
        &self.sensors
    }

    pub fn variables(&self) -> &[Arc<Variable>] {
        &self.variables
    }

    /// Like [`Self::variable_named`], with an error that suggests the nearest name.
    pub fn find_variable(&self, name: &str) -> Result<usize, UnknownName> {
        let known = self.variables().iter().map(|variable| &*variable.name);
        self.variable_named(name).ok_or_else(|| UnknownName::new("variable", name, known))
    }

    pub fn variable_named(&self, name: &str) -> Option<usize> {
        self.variables().iter().position(|variable| variable.name == name)
    }

    /// The number of states of each of these variables.
    pub fn sizes(&self, chosen: &[usize]) -> Vec<usize> {
        sizes(self.variables(), chosen)
    }

    /// The largest exit rate of any one variable.
    pub fn fastest_exit(&self) -> f64 {
        self.variables().iter().map(|variable| variable.fastest_exit(None)).fold(0.0, f64::max)
    }

    /// Names a state, as in `A = a0`.
    pub fn describe_state(&self, variable: usize, state: usize) -> String {
        describe::state(self.variables(), variable, state)
    }

    /// Names an assignment of parents, as in `A = a0, B = b1`.
    pub fn describe_assignment(&self, parents: &[usize], index: usize) -> String {
        describe::parent_assignment(self.variables(), parents, index)
    }

    /// Describes an observation, as in `B = b0 from 0.5 to 1`.
    pub fn describe_observation(&self, seen: &Observation) -> String {
        let what = self.describe_finding(seen.variable, seen.finding);
        if seen.is_point() {
            format!("{what} at {}", number(seen.from))
        } else {
            format!("{what} from {} to {}", number(seen.from), number(seen.to))
        }
    }

    /// Describes a finding, as in `B = b0 or b1`, `B enters b0` or `Test = positive`.
    pub fn describe_finding(&self, variable: usize, finding: Finding) -> String {
        let name = self.observed_name(variable, finding);
        let verb = if matches!(finding, Finding::Entry(_)) { "enters" } else { "=" };
        format!("{name} {verb} {}", self.observed_states(variable, finding).join(" or "))
    }

    /// The name of the variable that a finding is about, or of the sensor that gave it.
    pub fn observed_name(&self, variable: usize, finding: Finding) -> &str {
        match finding {
            Finding::Reading { sensor, .. } => &self.sensors[sensor].name,
            _ => &self.variables[variable].name,
        }
    }

    /// The names of the states in a finding, which are the sensor's own for a reading.
    pub fn observed_states(&self, variable: usize, finding: Finding) -> Vec<&str> {
        let states = &self.variables[variable].states;
        match finding {
            Finding::Reading { sensor, state } => vec![&self.sensors[sensor].states[state]],
            Finding::State(state) | Finding::Entry(state) => vec![&states[state]],
            Finding::OneOf(set) => set.iter().map(|state| &*states[state]).collect(),
        }
    }

    /// The chance of a finding in each state of its variable, at the instant itself.
    pub fn likelihoods(&self, seen: &Observation) -> Vec<f64> {
        if let Finding::Reading { sensor, state } = seen.finding {
            return self.sensors[sensor].likelihoods(state);
        }
        let named = seen.finding.states().unwrap_or_default();
        (0..self.variables[seen.variable].states.len()).map(|state| f64::from(named.contains(state))).collect()
    }
}

fn check_variables(variables: &[Arc<Variable>]) -> Result<(), InputError> {
    for (index, variable) in variables.iter().enumerate() {
        let fault = |key: &str, cause: ModelError| InputError::at(format!("variables[{index}].{key}"), cause);
        check_table(variables, index, &variable.rates, |matrix| matrix.states()).map_err(|c| fault("parents", c))?;
        check_table(variables, index, &variable.initial, |row| row.len()).map_err(|c| fault("initial", c))?;
    }
    let total = |count: fn(&Variable) -> usize| variables.iter().map(|variable| count(variable)).sum();
    limits::check_rates(total(Variable::rate_count))
        .and(limits::check_initial_probabilities(total(|v| v.initial.rows.len() * v.states.len())))
        .map_err(|cause| InputError::at("variables", cause))
}

pub fn check_parents(variables: &[Arc<Variable>], child: usize, parents: &[usize]) -> Result<(), ModelError> {
    if parents.contains(&child) {
        Err(ModelError::OwnParent(variables[child].name.clone()))
    } else if let Some(&repeated) = first_repeat(parents) {
        Err(ModelError::RepeatedParent {
            parent: variables[repeated].name.clone(),
            child: variables[child].name.clone(),
        })
    } else {
        Ok(())
    }
}

fn check_table<T>(
    variables: &[Arc<Variable>],
    child: usize,
    table: &Conditional<T>,
    states: fn(&T) -> usize,
) -> Result<(), ModelError> {
    check_parents(variables, child, &table.parents)?;
    let variable = &variables[child];
    let sizes = table.parents.iter().map(|&parent| variables[parent].states.len());
    let fits = table.rows.len() == sizes.fold(1, usize::saturating_mul)
        && table.rows.iter().all(|row| states(row) == variable.states.len());
    if fits { Ok(()) } else { Err(ModelError::TableDoesNotFit(variable.name.clone())) }
}

/// Peels off variables that nothing depends on; whatever is left holds a cycle.
fn check_initial_is_acyclic(variables: &[Arc<Variable>]) -> Result<(), InputError> {
    let parents = |variable: usize| &variables[variable].initial.parents;
    let all = 0..variables.len();
    let mut children = vec![0_usize; all.len()];
    for &parent in all.clone().flat_map(parents) {
        children[parent] += 1;
    }
    let mut leaves: Vec<usize> = all.clone().filter(|&variable| children[variable] == 0).collect();
    while let Some(leaf) = leaves.pop() {
        for &parent in parents(leaf) {
            children[parent] -= 1;
            if children[parent] == 0 {
                leaves.push(parent);
            }
        }
    }
    let mut remaining_child = vec![0; all.len()];
    let left: Vec<usize> = all.clone().filter(|&variable| children[variable] > 0).collect();
    for &child in &left {
        for &parent in parents(child) {
            remaining_child[parent] = child;
        }
    }
    let Some(&start) = left.first() else { return Ok(()) };
    // A walk of as many steps as there are variables must end on the cycle.
    let on_cycle = all.fold(start, |variable, _| remaining_child[variable]);
    let parent = &variables[on_cycle].name;
    let child = &variables[remaining_child[on_cycle]].name;
    Err(InputError::at(
        format!("variables[{}].initial", remaining_child[on_cycle]),
        format!("{child} starts from {parent}, which in turn starts from {child}; only rates may form a cycle"),
    ))
}
