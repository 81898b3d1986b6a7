//! Adding and removing parents and states, while keeping whatever still has meaning.

use std::sync::Arc;

use super::{EditError, Table, rules};
use crate::formats::import::Matrix;
use crate::model::{
    self, Cell, Conditional, Distribution, Draft, Finding, RateMatrix, StateSet, Variable, assignment,
    assignment_count, assignment_index, find_parameter, limits,
};

/// Whether two networks differ at most in their numbers.
pub fn have_same_shape(these: &[Arc<Variable>], those: &[Arc<Variable>]) -> bool {
    let is_alike = |a: &Variable, b: &Variable| {
        (&a.name, &a.states) == (&b.name, &b.states)
            && Table::BOTH.iter().all(|table| table.parents(a) == table.parents(b))
    };
    these.len() == those.len() && these.iter().zip(those).all(|(a, b)| Arc::ptr_eq(a, b) || is_alike(a, b))
}

/// Every state of the new parent gets a copy of the present rows, so nothing changes until one is edited.
pub fn add_parent(draft: &mut Draft, child: usize, table: Table, parent: usize) -> Result<(), EditError> {
    let variable = &draft.variables[child];
    let parents = [table.parents(variable), &[parent]].concat();
    model::check_parents(&draft.variables, child, &parents)?;
    let rows = assignment_count(&model::sizes(&draft.variables, &parents));
    let states = variable.states.len();
    match table {
        Table::Rates => limits::check_rates(rows.saturating_mul(limits::rates_in_matrix(states)))?,
        Table::Initial => limits::check_initial_probabilities(rows.saturating_mul(states))?,
    }
    let sizes = model::sizes(&draft.variables, &parents);
    rebuild(draft, child, table, (parents, sizes), |states| _ = states.pop());
    Ok(())
}

/// Keeps the rows for the parent's first state. Rules that name the parent give way to matrices.
pub fn remove_parent(draft: &mut Draft, child: usize, table: Table, parent: usize) -> Result<(), EditError> {
    if let (Table::Rates, Some(own)) = (table, &draft.variables[child].rules)
        && draft.names()?.variables_in(own, child).contains(&parent)
    {
        rules::into_matrices(draft, child)?;
    }
    let mut parents = table.parents(&draft.variables[child]).to_vec();
    let Some(slot) = parents.iter().position(|&other| other == parent) else { return Ok(()) };
    parents.remove(slot);
    let sizes = model::sizes(&draft.variables, &parents);
    rebuild(draft, child, table, (parents, sizes), |states| states.insert(slot, 0));
    Ok(())
}

/// Only a rule can lead to the new state until it is given a rate. Matrices of children and sensors copy the last state's.
pub fn add_state(draft: &mut Draft, index: usize) -> Result<(), EditError> {
    let mut states = draft.variables[index].states.clone();
    let sources: Vec<_> = (0..states.len()).map(Some).chain([None]).collect();
    states.push(next_state_name(&states));
    restate(draft, index, states, &sources)
}

pub(super) fn next_state_name(states: &[String]) -> String {
    let count = states.len();
    let last = &states[states.len() - 1];
    let stem = last.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, first) = if stem == last { ("state ", count + 1) } else { (stem, count) };
    let mut names = (first..).map(|number| format!("{stem}{number}"));
    names.find(|name| !states.contains(name)).expect("the names never run out")
}

pub fn remove_state(draft: &mut Draft, index: usize, state: usize) -> Result<(), EditError> {
    let mut states = draft.variables[index].states.clone();
    let sources: Vec<_> = (0..states.len()).filter(|&other| other != state).map(Some).collect();
    states.remove(state);
    restate(draft, index, states, &sources)
}

/// The states that a variable has once it takes `matrix`, and which old state each one is, if any.
///
/// States are matched by name if any name is shared, and otherwise by position.
pub fn states_after_import(old: &[String], matrix: &Matrix) -> (Vec<String>, Vec<Option<usize>>) {
    let size = matrix.states.len();
    let by_position = (0..size).map(|state| (state < old.len()).then_some(state)).collect();
    if !matrix.is_named {
        let mut states = old[..size.min(old.len())].to_vec();
        for _ in states.len()..size {
            states.push(next_state_name(&states));
        }
        return (states, by_position);
    }
    let mut by_name: Vec<_> = matrix.states.iter().map(|name| old.iter().position(|other| other == name)).collect();
    for (state, name) in matrix.states.iter().enumerate() {
        let is_alike = |&source: &usize| old[source].eq_ignore_ascii_case(name) && !by_name.contains(&Some(source));
        by_name[state] = by_name[state].or_else(|| (0..old.len()).find(is_alike));
    }
    (matrix.states.clone(), if by_name.iter().any(Option::is_some) { by_name } else { by_position })
}

pub fn import_matrix(draft: &mut Draft, index: usize, row: Option<usize>, matrix: &Matrix) -> Result<(), EditError> {
    rules::into_matrices(draft, index)?;
    for parameter in &matrix.parameters {
        match find_parameter(&draft.parameters, &parameter.name) {
            Ok(known) => draft.parameters[known].value = parameter.value,
            Err(_) => draft.parameters.push(parameter.clone()),
        }
    }
    let (states, sources) = states_after_import(&draft.variables[index].states, matrix);
    let place_of = |old: usize| sources.iter().position(|&source| source == Some(old));
    let places: Option<Vec<usize>> = (0..draft.variables[index].states.len()).map(place_of).collect();
    // The same states in another order keep the variable's order, and so their colours.
    let rates = match places.filter(|places| places.len() == states.len()) {
        Some(places) => {
            Arc::make_mut(&mut draft.variables[index]).states = places.iter().map(|&at| states[at].clone()).collect();
            RateMatrix::from_cells(places.len(), &|from, to| matrix.rates.cell(places[from], places[to]))?
        }
        None => restate(draft, index, states, &sources).map(|()| matrix.rates.clone())?,
    };
    let rows = &mut Arc::make_mut(&mut draft.variables[index]).rates.rows;
    match row {
        Some(row) => rows[row] = rates,
        None => rows.fill(rates),
    }
    Ok(())
}

/// Gives a variable new states; `sources` says which old state each one is, if any. Evidence of a state that is
/// gone goes with it.
fn restate(draft: &mut Draft, index: usize, states: Vec<String>, sources: &[Option<usize>]) -> Result<(), EditError> {
    Variable::check_states(&states)?;
    limits::check_rates(rates_after(draft, index, states.len()))?;
    let new_place = |old: usize| sources.iter().position(|&source| source == Some(old));
    draft.evidence.retain_mut(|seen| {
        let Some(named) = seen.finding.states().filter(|_| seen.variable == index) else { return true };
        let left: StateSet = named.iter().filter_map(new_place).collect();
        let Some(first) = left.iter().next() else { return false };
        seen.finding =
            if let Finding::OneOf(_) = seen.finding { Finding::one_of(left) } else { seen.finding.with_state(first) };
        true
    });
    let last = draft.variables[index].states.len() - 1;
    for sensor in draft.sensors.iter_mut().filter(|sensor| sensor.variable == index).map(Arc::make_mut) {
        sensor.rows = sources.iter().map(|source| sensor.rows[source.unwrap_or(last)].clone()).collect();
    }
    for child in 0..draft.variables.len() {
        for table in Table::BOTH {
            let parents = table.parents(&draft.variables[child]).to_vec();
            let Some(slot) = parents.iter().position(|&parent| parent == index) else { continue };
            let mut sizes = model::sizes(&draft.variables, &parents);
            sizes[slot] = states.len();
            rebuild(draft, child, table, (parents, sizes), |given| given[slot] = sources[given[slot]].unwrap_or(last));
        }
    }
    let variable = Arc::make_mut(&mut draft.variables[index]);
    for q in &mut variable.rates.rows {
        let cell = |from: usize, to: usize| {
            sources[from].zip(sources[to]).map_or_else(Cell::default, |(from, to)| q.cell(from, to))
        };
        *q = RateMatrix::from_cells(states.len(), &cell)?;
    }
    if let Some(rules) = &mut variable.rules {
        let moves = |end: &mut Option<usize>| {
            end.as_mut().is_none_or(|state| new_place(*state).map(|new| *state = new).is_some())
        };
        rules.retain_mut(|rule| moves(&mut rule.from) && moves(&mut rule.to));
    }
    for row in &mut variable.initial.rows {
        let weights = sources.iter().map(|source| source.map_or(0.0, |state| row[state])).collect();
        // If the removed state was certain, nothing is left to prefer one of the others.
        *row = Distribution::from_weights(weights).unwrap_or_else(|_| Distribution::uniform(states.len()));
    }
    variable.states = states;
    Ok(())
}

/// The rates in the network if a variable had so many `states`, which must be known before memory is taken.
fn rates_after(draft: &Draft, index: usize, states: usize) -> usize {
    let size = |variable: usize| if variable == index { states } else { draft.variables[variable].states.len() };
    let rates = |child: usize| {
        let sizes: Vec<usize> = draft.variables[child].rates.parents.iter().map(|&parent| size(parent)).collect();
        assignment_count(&sizes).saturating_mul(limits::rates_in_matrix(size(child)))
    };
    (0..draft.variables.len()).map(rates).fold(0, usize::saturating_add)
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
    let old_sizes = model::sizes(&draft.variables, table.parents(&draft.variables[child]));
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
