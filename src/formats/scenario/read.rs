//! From the wire types to a checked document.

use std::sync::Arc;

use super::evidence::read_observation;
use super::tables::Names;
use super::wire::{self, Text};
use super::{formulas, syntax, tables, view};
use crate::formats::{Document, Warnings};
use crate::model::{Conditional, Draft, InputError, Parameter, Scenario, Sensor, Variable, limits};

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
    let sensors = file.sensors.0.unwrap_or_default();
    let named = Draft {
        parameters: file.parameters.0.into_iter().flatten().map(read_parameter).collect(),
        variables: file.variables.iter().map(without_tables).collect(),
        sensors: sensors.iter().map(without_matrix).collect(),
        ..Draft::default()
    };
    let names = Names::of(&named)?;

    let mut variables = Vec::new();
    for (index, variable) in file.variables.iter().enumerate() {
        let fault = |cause: &str| InputError::at(format!("variables[{index}]"), cause);
        let mut read = Variable::clone(&named.variables[index]);
        match (&variable.rates, &variable.rules.0) {
            (Some(rates), None) => read.rates = tables::read_rates(&names, index, variable, rates, warnings)?,
            (None, Some(rules)) => {
                let rules = formulas::read_rules(&names, index, rules, warnings)?;
                read.rates.parents = match variable.parents {
                    Some(_) => tables::read_parents(&names, index, variable)?,
                    None => names.scope.variables_in(&rules, index),
                };
                read.rules = Some(rules);
            }
            (Some(_), Some(_)) => return Err(fault("give either \"rates\" or \"rules\", not both")),
            (None, None) => {
                return Err(fault("the key \"rates\" is missing; give the matrices there, or else \"rules\""));
            }
        }
        read.initial = tables::read_initial(&names, index, variable, warnings)?;
        variables.push(Arc::new(read));
    }
    let sensors =
        sensors.iter().enumerate().map(|(index, sensor)| formulas::read_sensor(&names, index, sensor, warnings));
    let sensors: Vec<_> = sensors.collect::<Result<_, _>>()?;
    let evidence = evidence.iter().enumerate().map(|(index, seen)| read_observation(&names, &sensors, index, seen));
    let scenario = Scenario::new(Draft {
        title: Text::or_empty(file.title),
        description: Text::or_empty(file.description),
        time_unit: Text::or_empty(file.time_unit),
        horizon: file.horizon,
        parameters: named.parameters.clone(),
        variables,
        evidence: evidence.collect::<Result<_, _>>()?,
        sensors,
        questions: texts(&file.questions.0.unwrap_or_default()),
    })?;
    let view = view::read(&names, file.view.unwrap_or_default(), &file.variables, warnings)?;
    Ok(Document { scenario, view })
}

fn texts(texts: &[Text]) -> Vec<String> {
    texts.iter().map(|Text(text)| text.clone()).collect()
}

fn read_parameter(wire::Parameter { name, value, min, max, step, fixed }: wire::Parameter) -> Parameter {
    Parameter { name: name.0, value, min, max, step, is_fixed: fixed == Some(true) }
}

fn without_tables(variable: &wire::Variable) -> Arc<Variable> {
    Arc::new(Variable {
        name: variable.name.0.clone(),
        states: texts(&variable.states),
        rates: Conditional { parents: Vec::new(), rows: Vec::new() },
        rules: None,
        initial: Conditional { parents: Vec::new(), rows: Vec::new() },
    })
}

fn without_matrix(sensor: &wire::Sensor) -> Arc<Sensor> {
    Arc::new(Sensor { name: sensor.name.0.clone(), variable: 0, states: texts(&sensor.states), rows: Vec::new() })
}
