//! Adding and removing parents and states, while keeping whatever still has meaning.

use std::sync::Arc;

use super::Table;
use crate::model::{
    Conditional, Distribution, Draft, RateMatrix, Variable, assignment, assignment_count, assignment_index, limits,
};

/// Every state of the new parent gets a copy of the present rows, so nothing changes until one is edited.
pub fn add_parent(draft: &mut Draft, child: usize, table: Table, parent: usize) -> Result<(), String> {
    let variable = &draft.variables[child];
    let parents = [table.parents(variable), &[parent]].concat();
    draft.check_parents(child, &parents)?;
    let (rows, states) = (assignment_count(&draft.sizes(&parents)), variable.states.len());
    match table {
        Table::Rates => limits::check_rates(rows.saturating_mul(limits::rates_in_matrix(states)))?,
        Table::Initial => limits::check_initial_probabilities(rows.saturating_mul(states))?,
    }
    let sizes = draft.sizes(&parents);
    rebuild(draft, child, table, (parents, sizes), |states| _ = states.pop());
    Ok(())
}

/// Keeps the rows for the parent's first state.
pub fn remove_parent(draft: &mut Draft, child: usize, table: Table, parent: usize) {
    let mut parents = table.parents(&draft.variables[child]).to_vec();
    let Some(slot) = parents.iter().position(|&other| other == parent) else { return };
    parents.remove(slot);
    let sizes = draft.sizes(&parents);
    rebuild(draft, child, table, (parents, sizes), |states| states.insert(slot, 0));
}

/// The new state cannot be reached until it is given a rate. Children treat it as they do the last state.
pub fn add_state(draft: &mut Draft, index: usize) -> Result<(), String> {
    let variable = &draft.variables[index];
    let count = variable.states.len();
    limits::check_states(count + 1)?;
    let stem = variable.states[count - 1].trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, first) = if stem == variable.states[count - 1] { ("state ", count + 1) } else { (stem, count) };
    let mut names = (first..).map(|number| format!("{stem}{number}"));
    let name = names.find(|name| !variable.states.contains(name)).expect("the names never run out");
    let states = variable.states.iter().cloned().chain([name]).collect();
    restate(draft, index, states, &(0..count).map(Some).chain([None]).collect::<Vec<_>>())
}

pub fn remove_state(draft: &mut Draft, index: usize, state: usize) -> Result<(), String> {
    let mut states = draft.variables[index].states.clone();
    let sources: Vec<_> = (0..states.len()).filter(|&other| other != state).map(Some).collect();
    states.remove(state);
    Variable::check_states(&states)?;
    draft.evidence.retain(|seen| (seen.variable, seen.state) != (index, state));
    let later = draft.evidence.iter_mut().filter(|seen| seen.variable == index && seen.state > state);
    later.for_each(|seen| seen.state -= 1);
    restate(draft, index, states, &sources)
}

/// Gives a variable new states; `sources` says which old state each one is, if any.
fn restate(draft: &mut Draft, index: usize, states: Vec<String>, sources: &[Option<usize>]) -> Result<(), String> {
    let last = draft.variables[index].states.len() - 1;
    for child in 0..draft.variables.len() {
        for table in Table::BOTH {
            let parents = table.parents(&draft.variables[child]).to_vec();
            let Some(slot) = parents.iter().position(|&parent| parent == index) else { continue };
            let mut sizes = draft.sizes(&parents);
            sizes[slot] = states.len();
            rebuild(draft, child, table, (parents, sizes), |given| given[slot] = sources[given[slot]].unwrap_or(last));
        }
    }
    let variable = Arc::make_mut(&mut draft.variables[index]);
    for q in &mut variable.rates.rows {
        let rate = |from: usize, to: usize| sources[from].zip(sources[to]).map_or(0.0, |(from, to)| q.rate(from, to));
        *q = RateMatrix::from_fn(states.len(), rate)?;
    }
    for row in &mut variable.initial.rows {
        let weights = sources.iter().map(|source| source.map_or(0.0, |state| row[state])).collect();
        // If the removed state was certain, nothing is left to prefer one of the others.
        *row = Distribution::from_weights(weights).unwrap_or_else(|_| Distribution::uniform(states.len()));
    }
    variable.states = states;
    Ok(())
}

/// Gives a table new parents of given sizes. `to_old` turns each new assignment into the old one whose row it copies.
fn rebuild(
    draft: &mut Draft,
    child: usize,
    table: Table,
    (parents, sizes): (Vec<usize>, Vec<usize>),
    to_old: impl Fn(&mut Vec<usize>),
) {
    fn pick<T: Clone>(table: &mut Conditional<T>, parents: Vec<usize>, rows: impl Iterator<Item = usize>) {
        *table = Conditional { parents, rows: rows.map(|row| table.rows[row].clone()).collect() };
    }
    let old_sizes = draft.sizes(table.parents(&draft.variables[child]));
    let rows = (0..assignment_count(&sizes)).map(|row| {
        let mut states = assignment(&sizes, row);
        to_old(&mut states);
        assignment_index(&old_sizes, &states)
    });
    let variable = Arc::make_mut(&mut draft.variables[child]);
    match table {
        Table::Rates => pick(&mut variable.rates, parents, rows),
        Table::Initial => pick(&mut variable.initial, parents, rows),
    }
}
