//! Copies of variables: a duplicate, and what goes through the clipboard.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Action, EditError, arrange, formulas};
use crate::formats::{Document, View};
use crate::formula::Named;
use crate::model::{Draft, Scenario, Sensor, Variable, find_parameter, limits};

/// A document of the `chosen` variables and their parents, which says which of them were copied.
pub fn copy(document: &Document, chosen: &[usize]) -> Result<Document, EditError> {
    let variables = document.scenario.variables();
    let mut is_needed = vec![false; variables.len()];
    for &index in chosen {
        let Variable { rates, initial, .. } = &*variables[index];
        for &member in rates.parents.iter().chain(&initial.parents).chain([&index]) {
            is_needed[member] = true;
        }
    }
    let others = (0..variables.len()).filter(|&index| !is_needed[index]).collect();
    let Document { scenario, view } = Action::RemoveVariables(others).applied_to(document)?;
    let Draft { horizon, parameters, variables: kept, sensors, .. } = scenario.to_draft();
    let scenario = Scenario::new(Draft { horizon, parameters, variables: kept, sensors, ..Draft::default() })?;
    let copied = chosen.iter().map(|&index| variables[index].name.clone()).collect();
    Ok(Document { scenario, view: View { positions: view.positions, copied, ..View::default() } })
}

/// Adds what [`copy`] gave, under new names where its own are taken.
///
/// A parent that was not copied itself is the variable of the same name and states, and is added only if there is none.
pub fn paste(draft: &mut Draft, view: &mut View, source: &Document) -> Result<(), EditError> {
    let mut incoming = source.scenario.to_draft();
    limits::check_variables(draft.variables.len() + source.view.copied.len())?;
    let mut taken = names_in_use(draft);
    let mut free_name = |name: &str| {
        let free = free_name(name, &taken);
        taken.insert(free.clone());
        free
    };
    let mut places = Vec::new();
    let mut new_names = Vec::new();
    let mut count = draft.variables.len();
    for variable in &incoming.variables {
        let is_same = |other: &Arc<Variable>| other.name == variable.name && other.states == variable.states;
        let present = draft.variables.iter().position(is_same).filter(|_| !source.view.copied.contains(&variable.name));
        new_names.push(present.is_none().then(|| free_name(&variable.name)));
        places.push(present.unwrap_or(count));
        count += usize::from(present.is_none());
    }
    formulas::rename(&mut incoming, &|named| {
        if let Named::Variable(index) = named { new_names[index].clone() } else { None }
    })?;

    for (variable, name) in incoming.variables.iter().zip(&new_names) {
        let Some(name) = name.clone() else { continue };
        let mut variable = Variable { name, ..Variable::clone(variable) };
        for parent in variable.rates.parents.iter_mut().chain(&mut variable.initial.parents) {
            *parent = places[*parent];
        }
        draft.variables.push(Arc::new(variable));
        view.positions.push(Some(arrange::within_reach(arrange::free_spot(&view.positions))));
    }
    for sensor in incoming.sensors.iter().filter(|sensor| new_names[sensor.variable].is_some()) {
        let copy = Sensor { name: free_name(&sensor.name), variable: places[sensor.variable], ..Sensor::clone(sensor) };
        draft.sensors.push(Arc::new(copy));
    }
    for (parameter, is_used) in incoming.parameters.into_iter().zip(formulas::used_parameters(&source.scenario.names()))
    {
        if is_used && find_parameter(&draft.parameters, &parameter.name).is_err() {
            draft.parameters.push(parameter);
        }
    }
    Ok(())
}

pub fn names_in_use(draft: &Draft) -> HashSet<String> {
    let sensors = draft.sensors.iter().map(|sensor| &sensor.name);
    let parameters = draft.parameters.iter().map(|parameter| &parameter.name);
    draft.variables.iter().map(|variable| &variable.name).chain(sensors).chain(parameters).cloned().collect()
}

/// The name if it is free, and otherwise the next that is: `B` after `A`, `Pump 2` after `Pump 1`, `Test2` after `Test`.
pub fn free_name(name: &str, taken: &HashSet<String>) -> String {
    let letters = ('A'..='Z').skip_while(|letter| name != letter.to_string());
    let stem = name.trim_end_matches(|sign: char| sign.is_ascii_digit());
    let first = name[stem.len()..].parse::<u32>().map_or(2, |number| u64::from(number) + 1);
    let numbered = (first..).map(|number| format!("{stem}{number}"));
    let mut candidates = [name.to_owned()].into_iter().chain(letters.map(String::from)).chain(numbered);
    candidates.find(|candidate| !taken.contains(candidate)).expect("the names never run out")
}
