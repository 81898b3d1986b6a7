//! A network as a simulation needs it. A joint state is a byte for each variable.

use super::random::Random;
use crate::model::{Conditional, RateMatrix, Scenario, arcs};

pub struct Simulator {
    pub scenario: Scenario,
    /// Whose rates change when each variable jumps.
    pub children: Vec<Vec<usize>>,
    sizes: Vec<usize>,
    /// Each variable comes after those that its start depends on.
    starting_order: Vec<usize>,
}

impl Simulator {
    pub fn new(scenario: &Scenario) -> Self {
        let variables = scenario.variables();
        let mut children = vec![Vec::new(); variables.len()];
        for (parent, child) in arcs(variables) {
            children[parent].push(child);
        }
        let sizes = variables.iter().map(|variable| variable.states.len()).collect();
        Self { scenario: scenario.clone(), children, sizes, starting_order: starting_order(scenario) }
    }

    pub fn variables(&self) -> usize {
        self.sizes.len()
    }

    /// The matrix that a variable's parents choose for it.
    pub fn matrix(&self, variable: usize, states: &[u8]) -> &RateMatrix {
        self.row_of(&self.scenario.variables()[variable].rates, states)
    }

    /// The rates from a variable's present state, with the diagonal entry.
    pub fn rates(&self, variable: usize, states: &[u8]) -> &[f64] {
        self.matrix(variable, states).row(states[variable].into())
    }

    pub fn exit_rate(&self, variable: usize, states: &[u8]) -> f64 {
        self.matrix(variable, states).exit_rate(states[variable].into())
    }

    /// Draws a start in which the `known` variables are forced, and returns the log of their probability in it.
    pub fn draw_start(&self, random: &mut Random, known: &[Option<usize>], states: &mut [u8]) -> f64 {
        let mut log_weight = 0.0;
        for &variable in &self.starting_order {
            let row = self.row_of(&self.scenario.variables()[variable].initial, states);
            if let Some(state) = known[variable] {
                log_weight += libm::log(row[state]);
            }
            states[variable] = known[variable].unwrap_or_else(|| random.choose(row)) as u8;
        }
        log_weight
    }

    fn row_of<'a, T>(&self, table: &'a Conditional<T>, states: &[u8]) -> &'a T {
        let parents = table.parents.iter().rev();
        &table.rows[parents.fold(0, |row, &parent| row * self.sizes[parent] + usize::from(states[parent]))]
    }
}

/// Peels off the variables that no start depends on, and returns them last first.
fn starting_order(scenario: &Scenario) -> Vec<usize> {
    let variables = scenario.variables();
    let mut dependants = vec![0_usize; variables.len()];
    for &parent in variables.iter().flat_map(|variable| &variable.initial.parents) {
        dependants[parent] += 1;
    }
    let mut order: Vec<usize> = (0..variables.len()).filter(|&variable| dependants[variable] == 0).collect();
    for peeled in 0..variables.len() {
        for &parent in &variables[order[peeled]].initial.parents {
            dependants[parent] -= 1;
            if dependants[parent] == 0 {
                order.push(parent);
            }
        }
    }
    order.reverse();
    order
}
