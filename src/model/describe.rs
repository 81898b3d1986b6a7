//! States in words, for variables that need not yet form a checked network.

use std::sync::Arc;

use super::{Variable, assignment, sizes};

/// Names a state, as in `A = a0`.
pub fn state(variables: &[Arc<Variable>], variable: usize, state: usize) -> String {
    let variable = &variables[variable];
    format!("{} = {}", variable.name, variable.states[state])
}

/// Names an assignment of parents, as in `A = a0, B = b1`.
pub fn parent_assignment(variables: &[Arc<Variable>], parents: &[usize], index: usize) -> String {
    let states = assignment(&sizes(variables, parents), index);
    let parts: Vec<String> = parents.iter().zip(states).map(|(&parent, own)| state(variables, parent, own)).collect();
    parts.join(", ")
}
