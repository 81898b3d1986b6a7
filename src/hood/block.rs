//! The joint rate matrix `Q`, written out, or a block of it.

use super::Stretch;
use crate::model::{Scenario, assignment, assignment_count, assignment_index};

/// The rows and columns of `Q` in which some variables take every state, and each of the others has just one.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// The first changes fastest, as in the paper.
    pub variables: Vec<usize>,
    pub sizes: Vec<usize>,
    /// Whether every variable that is not held is among them.
    pub is_whole: bool,
    pub diagonal: Vec<f64>,
    /// In the order of their rows. Those that a rate of zero makes are listed too.
    pub jumps: Vec<Jump>,
    /// Each variable's state in the first row: where it is held, or else its first.
    first: Vec<usize>,
}

/// An entry off the diagonal in which just one variable changes. All other entries are zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    pub row: usize,
    pub column: usize,
    pub variable: usize,
    pub rate: f64,
}

/// Which of a variable's matrices holds in a joint state.
fn given(scenario: &Scenario, variable: usize, states: &[usize]) -> usize {
    let parents = &scenario.variables()[variable].rates.parents;
    let of_parents: Vec<usize> = parents.iter().map(|&parent| states[parent]).collect();
    assignment_index(&scenario.network().sizes(parents), &of_parents)
}

impl Block {
    pub fn new(scenario: &Scenario, stretch: &Stretch, variables: Vec<usize>) -> Self {
        let (sizes, is_whole) = (scenario.network().sizes(&variables), variables.len() == stretch.free().len());
        let first = stretch.held.iter().map(|held| held.unwrap_or(0)).collect();
        let mut block = Self { variables, sizes, is_whole, diagonal: Vec::new(), jumps: Vec::new(), first };
        for row in 0..assignment_count(&block.sizes) {
            let states = block.states(row);
            let rates_of = |variable: usize| {
                scenario.variables()[variable].rates.rows[given(scenario, variable, &states)].row(states[variable])
            };
            // A held variable's jumps are gone, but its exit rate stays on the diagonal.
            block
                .diagonal
                .push((0..states.len()).fold(0.0, |sum, variable| sum + rates_of(variable)[states[variable]]));
            let mut stride = 1;
            for (&variable, size) in block.variables.iter().zip(&block.sizes) {
                let from = states[variable];
                let targets = rates_of(variable).iter().enumerate().filter(|(to, _)| *to != from);
                let column = |to: usize| row - from * stride + to * stride;
                block.jumps.extend(targets.map(|(to, &rate)| Jump { row, column: column(to), variable, rate }));
                stride *= size;
            }
        }
        block
    }

    /// All of `Q` if it has at most `most` rows. Otherwise the block of `centre` and of as many of its parents as fit.
    pub fn around(scenario: &Scenario, stretch: &Stretch, centre: usize, most: usize) -> Self {
        let fits = |variables: &[usize]| assignment_count(&scenario.network().sizes(variables)) <= most;
        if fits(&stretch.free()) {
            return Self::new(scenario, stretch, stretch.free());
        }
        let mut chosen = Vec::new();
        for &variable in [centre].iter().chain(&scenario.variables()[centre].rates.parents) {
            chosen.push(variable);
            if stretch.held[variable].is_some() || !fits(&chosen) {
                chosen.pop();
            }
        }
        chosen.sort_unstable();
        Self::new(scenario, stretch, chosen)
    }

    /// One entry of `Q`, without evidence, from the state of each variable before and after.
    pub fn entry(scenario: &Scenario, from: &[usize], to: &[usize]) -> f64 {
        let rate = |i: usize| scenario.variables()[i].rates.rows[given(scenario, i, from)].rate(from[i], to[i]);
        match Vec::from_iter((0..from.len()).filter(|&variable| from[variable] != to[variable]))[..] {
            [] => (0..from.len()).fold(0.0, |sum, variable| sum + rate(variable)),
            [moved] => rate(moved),
            _ => 0.0,
        }
    }

    pub fn rows(&self) -> usize {
        self.diagonal.len()
    }

    /// The state of every variable of the network in a row.
    pub fn states(&self, row: usize) -> Vec<usize> {
        let mut states = self.first.clone();
        self.variables.iter().zip(assignment(&self.sizes, row)).for_each(|(&variable, state)| states[variable] = state);
        states
    }

    /// Where a variable's part of an entry comes from: which of its matrices, and the row and column in that.
    pub fn source(&self, scenario: &Scenario, variable: usize, row: usize, column: usize) -> [usize; 3] {
        let from = self.states(row);
        [given(scenario, variable, &from), from[variable], self.states(column)[variable]]
    }

    /// The rows and columns of the entries that one cell of a variable's matrices is part of.
    pub fn entries_from(&self, scenario: &Scenario, variable: usize, source: [usize; 3]) -> Vec<(usize, usize)> {
        let jumps = self.jumps.iter().filter(|jump| jump.variable == variable).map(|jump| (jump.row, jump.column));
        let entries = (0..self.rows()).map(|row| (row, row)).chain(jumps);
        entries.filter(|&(row, column)| self.source(scenario, variable, row, column) == source).collect()
    }

    /// `vM`, which has less mass than `v` while a variable is held.
    pub fn multiply(&self, stretch: &Stretch, v: &[f64]) -> Vec<f64> {
        let stays = v.iter().zip(&self.diagonal).map(|(mass, &rate)| mass * (1.0 + stretch.per_step(rate)).max(0.0));
        let mut product: Vec<f64> = stays.collect();
        self.jumps.iter().for_each(|jump| product[jump.column] += v[jump.row] * stretch.per_step(jump.rate));
        product
    }

    /// The marginal of one of the block's variables.
    pub fn marginal(&self, v: &[f64], axis: usize) -> Vec<f64> {
        let (stride, mut marginal) = (assignment_count(&self.sizes[..axis]), vec![0.0; self.sizes[axis]]);
        v.iter().enumerate().for_each(|(row, mass)| marginal[row / stride % self.sizes[axis]] += mass);
        marginal
    }
}
