use std::collections::HashSet;
use std::sync::Arc;

use super::variable::first_repeat;
use super::wording::number;
use super::{Conditional, Observation, Variable, assignment, limits, merge_overlaps};

/// Why some input was refused, and where the fault lies.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct InputError {
    /// A path in the scenario format, such as `evidence[2].state`, or a line of a file.
    pub(crate) place: String,
    pub(crate) cause: String,
}

impl InputError {
    pub(crate) fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}

/// The parts of a scenario, before they are checked. Variables are shared, so a copy for an edit is cheap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub title: String,
    pub description: String,
    pub time_unit: String,
    pub horizon: f64,
    pub variables: Vec<Arc<Variable>>,
    pub evidence: Vec<Observation>,
}

/// A network, a timeline and the evidence on it, all checked. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Scenario(Arc<Draft>);

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

// A checked variable holds no NaN. With `Eq`, comparing two `Arc`s of one variable costs nothing.
impl Eq for Variable {}

impl Scenario {
    pub(crate) fn new(mut draft: Draft) -> Result<Self, InputError> {
        // Adding zero turns −0 into 0, which would otherwise sort as an earlier time.
        draft.evidence.iter_mut().for_each(|seen| (seen.from, seen.to) = (seen.from + 0.0, seen.to + 0.0));
        draft.check_horizon()?;
        draft.check_variables()?;
        draft.check_initial_is_acyclic()?;
        draft.check_evidence()?;
        Ok(Self(Arc::new(draft)))
    }

    pub(crate) fn parts(&self) -> &Draft {
        &self.0
    }

    /// The end of the timeline, which starts at 0.
    pub fn horizon(&self) -> f64 {
        self.0.horizon
    }

    /// Whether the two differ at most in their title, description and unit, on which no result depends.
    pub(crate) fn has_same_model(&self, other: &Self) -> bool {
        let (a, b) = (&self.0, &other.0);
        Arc::ptr_eq(a, b) || (a.horizon, &a.variables, &a.evidence) == (b.horizon, &b.variables, &b.evidence)
    }

    pub(crate) fn variables(&self) -> &[Arc<Variable>] {
        &self.0.variables
    }

    pub(crate) fn evidence(&self) -> &[Observation] {
        &self.0.evidence
    }

    /// The largest exit rate of any one variable.
    pub(crate) fn fastest_exit(&self) -> f64 {
        self.variables().iter().map(|variable| variable.fastest_exit(None)).fold(0.0, f64::max)
    }

    pub(crate) fn observes(&self, variable: usize, time: f64) -> bool {
        self.evidence().iter().any(|seen| seen.variable == variable && seen.covers(time))
    }

    pub(crate) fn variable_named(&self, name: &str) -> Option<usize> {
        self.variables().iter().position(|variable| variable.name == name)
    }
}

impl Draft {
    /// The number of states of each of these variables.
    pub fn sizes(&self, variables: &[usize]) -> Vec<usize> {
        variables.iter().map(|&variable| self.variables[variable].states.len()).collect()
    }

    /// Such as `A = a0`.
    pub fn describe_state(&self, variable: usize, state: usize) -> String {
        let variable = &self.variables[variable];
        format!("{} = {}", variable.name, variable.states[state])
    }

    /// Such as `A = a0, B = b1`.
    pub fn describe_assignment(&self, parents: &[usize], index: usize) -> String {
        let states = assignment(&self.sizes(parents), index);
        let parts: Vec<String> = parents.iter().zip(states).map(|(&p, state)| self.describe_state(p, state)).collect();
        parts.join(", ")
    }

    /// Such as `B = b0 from 0.5 to 1`.
    pub fn describe_observation(&self, seen: &Observation) -> String {
        let what = self.describe_state(seen.variable, seen.state);
        match seen.is_point() {
            true => format!("{what} at {}", number(seen.from)),
            false => format!("{what} from {} to {}", number(seen.from), number(seen.to)),
        }
    }

    fn check_horizon(&self) -> Result<(), InputError> {
        let (least, most) = (limits::SHORTEST_HORIZON, limits::MAGNITUDE);
        let cause = if self.horizon <= 0.0 {
            format!("the timeline starts at 0, so its end must be above 0, not {}", number(self.horizon))
        } else if !(least..=most).contains(&self.horizon) {
            format!("the end must lie between {} and {}; use another unit of time", number(least), number(most))
        } else {
            return Ok(());
        };
        Err(InputError::new("horizon", cause))
    }

    /// Checks what must hold before anything can be looked up by name.
    pub fn check_names(&self) -> Result<(), InputError> {
        limits::check_variables(self.variables.len()).map_err(|cause| InputError::new("variables", cause))?;
        let mut names = HashSet::with_capacity(self.variables.len());
        for (index, variable) in self.variables.iter().enumerate() {
            let fault = |key: &str, cause: String| InputError::new(format!("variables[{index}].{key}"), cause);
            if variable.name.trim().is_empty() {
                return Err(fault("name", "a variable needs a name".into()));
            }
            if !names.insert(&variable.name) {
                return Err(fault("name", format!("two variables are named \"{}\"", variable.name)));
            }
            Variable::check_states(&variable.states).map_err(|cause| fault("states", cause))?;
        }
        Ok(())
    }

    fn check_variables(&self) -> Result<(), InputError> {
        self.check_names()?;
        for (index, variable) in self.variables.iter().enumerate() {
            let fault = |key: &str, cause: String| InputError::new(format!("variables[{index}].{key}"), cause);
            self.check_table(index, &variable.rates, |matrix| matrix.states()).map_err(|c| fault("parents", c))?;
            self.check_table(index, &variable.initial, |row| row.len()).map_err(|c| fault("initial", c))?;
        }
        let total = |count: fn(&Variable) -> usize| self.variables.iter().map(|variable| count(variable)).sum();
        limits::check_rates(total(Variable::rate_count))
            .and(limits::check_initial_probabilities(total(|v| v.initial.rows.len() * v.states.len())))
            .map_err(|cause| InputError::new("variables", cause))
    }

    pub fn check_parents(&self, child: usize, parents: &[usize]) -> Result<(), String> {
        if parents.contains(&child) {
            Err(format!("{} cannot depend on itself; its own state picks the row", self.variables[child].name))
        } else if let Some(&repeated) = first_repeat(parents) {
            Err(format!("{} is already a parent of {}", self.variables[repeated].name, self.variables[child].name))
        } else {
            Ok(())
        }
    }

    fn check_table<T>(&self, child: usize, table: &Conditional<T>, states: fn(&T) -> usize) -> Result<(), String> {
        self.check_parents(child, &table.parents)?;
        let variable = &self.variables[child];
        let sizes = table.parents.iter().map(|&parent| self.variables[parent].states.len());
        let fits = table.rows.len() == sizes.fold(1, usize::saturating_mul)
            && table.rows.iter().all(|row| states(row) == variable.states.len());
        if fits { Ok(()) } else { Err(format!("the table of {} does not fit its states and parents", variable.name)) }
    }

    /// Peels off variables that nothing depends on; whatever is left holds a cycle.
    fn check_initial_is_acyclic(&self) -> Result<(), InputError> {
        let parents = |variable: usize| &self.variables[variable].initial.parents;
        let all = 0..self.variables.len();
        let mut children = vec![0_usize; all.len()];
        all.clone().flat_map(parents).for_each(|&parent| children[parent] += 1);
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
        left.iter().for_each(|&child| parents(child).iter().for_each(|&parent| remaining_child[parent] = child));
        let Some(&start) = left.first() else { return Ok(()) };
        // A walk of as many steps as there are variables must end on the cycle.
        let on_cycle = all.fold(start, |variable, _| remaining_child[variable]);
        let (parent, child) = (&self.variables[on_cycle].name, &self.variables[remaining_child[on_cycle]].name);
        Err(InputError::new(
            format!("variables[{}].initial", remaining_child[on_cycle]),
            format!("{child} starts from {parent}, which in turn starts from {child}; only rates may form a cycle"),
        ))
    }

    fn check_evidence(&self) -> Result<(), InputError> {
        limits::check_observations(self.evidence.len()).map_err(|cause| InputError::new("evidence", cause))?;
        for (index, seen) in self.evidence.iter().enumerate() {
            let problem = if seen.from > seen.to {
                "ends before it starts".into()
            } else if seen.from < 0.0 {
                "lies before the timeline, which starts at 0".into()
            } else if !(seen.from..=self.horizon).contains(&seen.to) {
                format!("lies past the horizon, {}; move it or let the timeline end later", number(self.horizon))
            } else {
                continue;
            };
            let cause = format!("{} {problem}", self.describe_observation(seen));
            return Err(InputError::new(format!("evidence[{index}]"), cause));
        }
        merge_overlaps(&self.evidence).map(drop).map_err(|[a, b]| {
            let [first, second] = [a, b].map(|index| self.describe_observation(&self.evidence[index]));
            InputError::new(
                format!("evidence[{a}] and evidence[{b}]"),
                format!("a variable cannot be in two states at once: {first}, but {second}"),
            )
        })
    }
}
