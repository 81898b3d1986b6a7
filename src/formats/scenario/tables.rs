//! A variable's matrices and initial probabilities, which files list by name and in any order.

use std::collections::HashMap;

use super::formulas::read_cells;
use super::wire::{self, Given, Initial, Text};
use crate::formats::{Warnings, matrix};
use crate::model::{
    self, Bearer, Conditional, Distribution, Draft, InputError, ModelError, Place, RateMatrix, UnknownName,
    assignment_count, assignment_index, describe, limits, parameter_values,
};
use crate::wording::{rounded, suggestion};

/// Why the names in a file do not fit its variables.
#[derive(Debug, thiserror::Error)]
pub enum NameError {
    #[error(transparent)]
    UnknownVariable(#[from] UnknownName),
    #[error("{variable} has no state \"{name}\"; {hint}")]
    UnknownState { variable: String, name: String, hint: String },
    #[error(transparent)]
    BadParents(#[from] ModelError),
    #[error("{0} is given here, but is not one of the parents")]
    NotAParent(String),
    #[error("{0} is given twice")]
    GivenTwice(String),
    #[error("{0} is already in a cluster")]
    InTwoClusters(String),
    #[error("the state of the parent {0} is missing")]
    ParentMissing(String),
}

/// Finds variables and states by name.
pub struct Names<'a> {
    draft: &'a Draft,
    pub scope: model::Names<'a>,
    /// The value of each parameter.
    pub values: Vec<f64>,
}

/// Finds a state among those of the variable or sensor `owner`.
pub fn find_state(owner: &str, states: &[String], name: &str) -> Result<usize, NameError> {
    states.iter().position(|state| state == name).ok_or_else(|| {
        let hint = suggestion(name, states.iter().map(String::as_str));
        NameError::UnknownState { variable: owner.into(), name: name.into(), hint }
    })
}

impl<'a> Names<'a> {
    pub fn of(draft: &'a Draft) -> Result<Self, InputError> {
        Ok(Self { draft, scope: draft.names()?, values: parameter_values(&draft.parameters) })
    }

    pub fn variable(&self, name: &str) -> Result<usize, NameError> {
        match self.scope.find(name) {
            Some(Bearer::Variable(index)) => Ok(index),
            _ => Err(UnknownName::new("variable", name, self.draft.variables.iter().map(|own| &*own.name)).into()),
        }
    }

    pub fn state(&self, variable: usize, name: &str) -> Result<usize, NameError> {
        let variable = &self.draft.variables[variable];
        find_state(&variable.name, &variable.states, name)
    }

    fn parents<'n>(&self, child: usize, names: impl Iterator<Item = &'n str>) -> Result<Vec<usize>, NameError> {
        let parents = names.map(|name| self.variable(name)).collect::<Result<Vec<_>, _>>()?;
        model::check_parents(&self.draft.variables, child, &parents)?;
        Ok(parents)
    }

    /// Which assignment of `parents` a row is for.
    fn assignment(&self, parents: &[usize], given: &Given) -> Result<usize, NameError> {
        let mut states = vec![None; parents.len()];
        for (name, Text(state)) in &given.0 {
            let variable = self.variable(name)?;
            let slot = parents.iter().position(|&parent| parent == variable);
            let slot = slot.ok_or_else(|| NameError::NotAParent(name.to_string()))?;
            if states[slot].replace(self.state(variable, state)?).is_some() {
                return Err(NameError::GivenTwice(name.to_string()));
            }
        }
        let stated = |(state, &parent): (&Option<usize>, &usize)| {
            state.ok_or_else(|| NameError::ParentMissing(self.draft.variables[parent].name.clone()))
        };
        let states = states.iter().zip(parents).map(stated).collect::<Result<Vec<_>, _>>()?;
        Ok(assignment_index(&model::sizes(&self.draft.variables, parents), &states))
    }

    /// For each assignment of `parents`, the index of its row in the file.
    fn order<'g>(
        &self,
        (child, key, noun): (usize, &str, &str),
        parents: &[usize],
        rows: impl Iterator<Item = &'g Given>,
    ) -> Result<Vec<usize>, InputError> {
        let place = format!("variables[{child}].{key}");
        let mut found = HashMap::new();
        for (row, given) in rows.enumerate() {
            let fault = |cause: String| InputError::at(format!("{place}[{row}].given"), cause);
            let assignment = self.assignment(parents, given).map_err(|error| fault(error.to_string()))?;
            if let Some(earlier) = found.insert(assignment, row) {
                let subject = self.subject(child, parents, assignment);
                return Err(fault(format!("{subject} already has a {noun}, in {key}[{earlier}]")));
            }
        }
        let row_of = |assignment: usize| {
            let missing = || format!("{} has no {noun}", self.subject(child, parents, assignment));
            found.get(&assignment).copied().ok_or_else(|| InputError::at(&place, missing()))
        };
        (0..assignment_count(&model::sizes(&self.draft.variables, parents))).map(row_of).collect()
    }

    /// Names a table's row, as in `B given A = a0`.
    fn subject(&self, child: usize, parents: &[usize], assignment: usize) -> String {
        let name = &self.draft.variables[child].name;
        match parents {
            [] => name.clone(),
            _ => format!("{name} given {}", describe::parent_assignment(&self.draft.variables, parents, assignment)),
        }
    }

    fn entries(&self, parents: &[usize], per_row: usize) -> usize {
        assignment_count(&model::sizes(&self.draft.variables, parents)).saturating_mul(per_row)
    }
}

pub fn read_parents(names: &Names, index: usize, variable: &wire::Variable) -> Result<Vec<usize>, InputError> {
    let fault = |cause: String| InputError::at(format!("variables[{index}].parents"), cause);
    let parents = names
        .parents(index, variable.parents.iter().flatten().map(|name| &*name.0))
        .map_err(|error| fault(error.to_string()))?;
    limits::check_rates(names.entries(&parents, limits::rates_in_matrix(variable.states.len())))
        .map_err(|error| fault(error.to_string()))?;
    Ok(parents)
}

pub fn read_rates(
    names: &Names,
    index: usize,
    variable: &wire::Variable,
    rates: &[wire::Rates],
    warnings: &mut Warnings,
) -> Result<Conditional<RateMatrix>, InputError> {
    let states = &names.draft.variables[index].states;
    let parents = read_parents(names, index, variable)?;
    let order = names.order((index, "rates", "matrix"), &parents, rates.iter().map(|row| &row.given))?;

    let mut rows = Vec::with_capacity(order.len());
    let mut first_warning = None;
    for (assignment, &row) in order.iter().enumerate() {
        let path = || format!("variables[{index}].rates[{row}].matrix");
        let place = || Place::Subject { path: path(), subject: names.subject(index, &parents, assignment) };
        let cells = read_cells(names, &rates[row].matrix, &path, warnings)?;
        let (matrix, warning) =
            matrix::from_formulas(&cells, states).map_err(|fault| InputError::new(place(), fault.cause))?;
        first_warning = first_warning.or_else(|| warning.map(|warning| format!("{}: {warning}", place())));
        rows.push(matrix);
    }
    warnings.messages.extend(first_warning);
    Ok(Conditional { parents, rows })
}

pub fn read_initial(
    names: &Names,
    index: usize,
    variable: &wire::Variable,
    warnings: &mut Warnings,
) -> Result<Conditional<Distribution>, InputError> {
    let states = variable.states.len();
    let Some(entries) = &variable.initial else {
        return Ok(Conditional::without_parents(Distribution::uniform(states)));
    };
    let place = format!("variables[{index}].initial");
    let mut plain = Vec::new();
    let mut rows = Vec::new();
    for entry in entries {
        match entry {
            Initial::Probability(probability) => plain.push(*probability),
            Initial::Row(row) => rows.push(row),
        }
    }
    let Some(first_row) = rows.first() else {
        let place = || Place::Subject { path: place.clone(), subject: variable.name.0.clone() };
        return read_probabilities(plain, states, place, warnings).map(Conditional::without_parents);
    };
    let fault = |cause: String| InputError::at(&place, cause);
    if !plain.is_empty() {
        return Err(fault("give either plain probabilities or {\"given\", \"probabilities\"} rows, not both".into()));
    }
    let parents = names
        .parents(index, first_row.given.0.iter().map(|(name, _)| &**name))
        .map_err(|error| fault(error.to_string()))?;
    limits::check_initial_probabilities(names.entries(&parents, states)).map_err(|error| fault(error.to_string()))?;
    let order = names.order((index, "initial", "row of probabilities"), &parents, rows.iter().map(|row| &row.given))?;
    let read_row = |(assignment, &row): (usize, &usize)| {
        let place = || Place::Subject {
            path: format!("{place}[{row}].probabilities"),
            subject: names.subject(index, &parents, assignment),
        };
        read_probabilities(rows[row].probabilities.clone(), states, place, warnings)
    };
    let rows = order.iter().enumerate().map(read_row).collect::<Result<_, _>>()?;
    Ok(Conditional { parents, rows })
}

fn read_probabilities(
    values: Vec<f64>,
    states: usize,
    place: impl Fn() -> Place,
    warnings: &mut Warnings,
) -> Result<Distribution, InputError> {
    let fault = |cause: String| InputError::new(place(), cause);
    if values.len() != states {
        return Err(fault(format!("there are {states} states, but {} probabilities", values.len())));
    }
    let total: f64 = values.iter().sum();
    let distribution = Distribution::from_weights(values).map_err(|error| InputError::new(place(), error))?;
    if (total - 1.0).abs() > matrix::ROUNDING {
        return Err(fault(format!("the probabilities sum to {}, not 1", rounded(total, 6))));
    }
    if (total - 1.0).abs() > 1e-9 {
        warnings.push(format!("{}: the probabilities sum to {}, and were scaled to 1", place(), rounded(total, 10)));
    }
    Ok(distribution)
}
