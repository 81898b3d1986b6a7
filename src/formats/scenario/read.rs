//! From the wire types to a checked document.

use std::sync::Arc;

use super::tables::Names;
use super::wire::{self, Text};
use super::{syntax, tables, view};
use crate::formats::{Document, Warnings};
use crate::model::{Conditional, Draft, InputError, Observation, Scenario, Variable, check_names, limits};

pub fn read_document(text: &str, warnings: &mut Warnings) -> Result<Document, InputError> {
    let document = syntax::parse(text, warnings).and_then(|file| check(file, warnings));
    document.map_err(|mut error| {
        for clue in warnings.clues.iter().take(2) {
            error.cause += &format!("\nAlso, {clue}");
        }
        error
    })
}

fn check(file: wire::File, warnings: &mut Warnings) -> Result<Document, InputError> {
    let evidence = file.evidence.unwrap_or_default();
    limits::check_observations(evidence.len()).map_err(|cause| InputError::at("evidence", cause))?;
    let draft = Draft { variables: file.variables.iter().map(without_tables).collect(), ..Draft::default() };
    check_names(&draft.variables)?;
    let names = Names::of(&draft);

    let mut variables = Vec::new();
    for (index, variable) in file.variables.iter().enumerate() {
        let rates = tables::read_rates(&names, index, variable, warnings)?;
        let initial = tables::read_initial(&names, index, variable, warnings)?;
        variables.push(Arc::new(Variable { rates, initial, ..Variable::clone(&draft.variables[index]) }));
    }
    let evidence = evidence.iter().enumerate().map(|(index, seen)| read_observation(&names, index, seen));
    let scenario = Scenario::new(Draft {
        title: Text::or_empty(file.title),
        description: Text::or_empty(file.description),
        time_unit: Text::or_empty(file.time_unit),
        horizon: file.horizon,
        variables,
        evidence: evidence.collect::<Result<_, _>>()?,
    })?;
    let view = view::read(&names, file.view.unwrap_or_default(), &file.variables, warnings)?;
    Ok(Document { scenario, view })
}

fn without_tables(variable: &wire::Variable) -> Arc<Variable> {
    Arc::new(Variable {
        name: variable.name.0.clone(),
        states: variable.states.iter().map(|Text(state)| state.clone()).collect(),
        rates: Conditional { parents: Vec::new(), rows: Vec::new() },
        initial: Conditional { parents: Vec::new(), rows: Vec::new() },
    })
}

fn read_observation(names: &Names, index: usize, seen: &wire::Observation) -> Result<Observation, InputError> {
    let fault = |key: &str, cause: &str| InputError::at(format!("evidence[{index}]{key}"), cause);
    let variable = names.variable(&seen.variable.0).map_err(|cause| fault(".variable", &cause.to_string()))?;
    let state = names.state(variable, &seen.state.0).map_err(|cause| fault(".state", &cause.to_string()))?;
    match (seen.at, seen.from, seen.to) {
        (Some(at), None, None) => Ok(Observation { variable, state, from: at, to: at }),
        (None, Some(from), Some(to)) if from == to => {
            Err(fault("", "an interval holds on [from, to), so this one is empty; use \"at\" for an instant"))
        }
        (None, Some(from), Some(to)) => Ok(Observation { variable, state, from, to }),
        _ => Err(fault("", "give either \"at\", or both \"from\" and \"to\"")),
    }
}
