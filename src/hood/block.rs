//! As much of the joint rate matrix `Q` as can be drawn, and where each of its entries comes from.

use crate::inference::textbook::joint::{JointMatrix, StateSpace, parent_assignment};
use crate::inference::textbook::stretch::Stretch;
use crate::model::{Network, assignment_count};

/// The rows and columns of `Q` in which some free variables take every state.
///
/// Each of the other variables is in its held state, or else in its first.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub space: StateSpace,
    pub q: JointMatrix,
    /// Whether the block has every free variable, and so is all of `Q`.
    pub is_whole: bool,
}

/// A rate in one of a variable's own matrices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    pub variable: usize,
    /// The assignment of the variable's parents, which picks the matrix.
    pub given: usize,
    pub from: usize,
    pub to: usize,
}

impl Block {
    pub fn new(network: &Network, stretch: &Stretch, variables: Vec<usize>) -> Self {
        let is_whole = variables.len() == stretch.free_variables().len();
        let fixed = stretch.held.iter().map(|held| held.unwrap_or(0)).collect();
        let space = StateSpace::new(network, variables, fixed);
        Self { q: JointMatrix::new(network, stretch, &space), space, is_whole }
    }

    /// All of `Q` if it has at most `max_rows`. Otherwise the block of `centre` and of as many of its parents as fit.
    pub fn around(network: &Network, stretch: &Stretch, centre: usize, max_rows: usize) -> Self {
        let fits = |variables: &[usize]| assignment_count(&network.sizes(variables)) <= max_rows;
        let free = stretch.free_variables();
        if fits(&free) {
            return Self::new(network, stretch, free);
        }
        let mut chosen = Vec::new();
        for &variable in [centre].iter().chain(&network.variables()[centre].rates.parents) {
            chosen.push(variable);
            if stretch.held[variable].is_some() || !fits(&chosen) {
                chosen.pop();
            }
        }
        chosen.sort_unstable();
        Self::new(network, stretch, chosen)
    }

    /// The rate that `variable` contributes to an entry.
    pub fn source(&self, network: &Network, variable: usize, row: usize, column: usize) -> Source {
        let before = self.space.state(row);
        let after = self.space.state(column);
        let given = parent_assignment(network, &network.variables()[variable].rates.parents, &before);
        Source { variable, given, from: before[variable], to: after[variable] }
    }

    /// The row and column of each entry that `source` contributes to.
    pub fn entries_from(&self, network: &Network, source: Source) -> Vec<(usize, usize)> {
        let mut entries: Vec<(usize, usize)> = (0..self.space.rows()).map(|row| (row, row)).collect();
        for jump in &self.q.jumps {
            if jump.variable == source.variable {
                entries.push((jump.row, jump.column));
            }
        }
        entries.retain(|&(row, column)| self.source(network, source.variable, row, column) == source);
        entries
    }
}
