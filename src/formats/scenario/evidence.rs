//! The observations in a file.

use std::sync::Arc;

use super::tables::{NameError, Names, find_state};
use super::wire::{self, Text};
use crate::model::{Bearer, Finding, InputError, Observation, Sensor, StateSet, UnknownName};

pub fn read_observation(
    names: &Names,
    sensors: &[Arc<Sensor>],
    index: usize,
    seen: &wire::Observation,
) -> Result<Observation, InputError> {
    let fault = |key: &str, cause: &str| InputError::at(format!("evidence[{index}]{key}"), cause);
    let name = &seen.variable.0;
    let variables = names.scope.variables;
    let (variable, sensor) = match names.scope.find(name) {
        Some(Bearer::Variable(variable)) => (variable, None),
        Some(Bearer::Sensor(sensor)) => (sensors[sensor].variable, Some(sensor)),
        _ => {
            let known = variables.iter().map(|own| &*own.name).chain(sensors.iter().map(|own| &*own.name));
            return Err(fault(".variable", &UnknownName::new("variable", name, known).to_string()));
        }
    };
    let states = sensor.map_or(&variables[variable].states, |sensor| &sensors[sensor].states);
    let find = |key: &str, Text(state): &Text| {
        find_state(name, states, state).map_err(|cause: NameError| fault(key, &cause.to_string()))
    };
    let finding = match (&seen.state, &seen.states.0, sensor, seen.entered.0) {
        (Some(state), None, None, None) => Finding::State(find(".state", state)?),
        (Some(state), None, None, Some(_)) => Finding::Entry(find(".state", state)?),
        (Some(state), None, Some(sensor), None) => Finding::Reading { sensor, state: find(".state", state)? },
        (None, Some(states), None, None) if !states.is_empty() => {
            Finding::one_of(states.iter().map(|state| find(".states", state)).collect::<Result<StateSet, _>>()?)
        }
        (None, None, ..) | (Some(_), Some(_), ..) => return Err(fault("", "give either \"state\" or \"states\"")),
        (_, _, Some(_), _) => return Err(fault("", "a sensor gives one reading at one time, as \"state\" and \"at\"")),
        (.., Some(_)) => return Err(fault("", "\"entered\" goes with one \"state\"")),
        _ => return Err(fault(".states", "the list is empty, so no state is left to be in")),
    };
    match (seen.entered.0, seen.at, seen.from, seen.to) {
        (Some(time), None, None, None) | (None, Some(time), None, None) => Ok(Observation::at(variable, finding, time)),
        (None, None, Some(from), Some(to)) if from == to => {
            Err(fault("", "an interval holds on [from, to), so this one is empty; use \"at\" for an instant"))
        }
        (None, None, Some(from), Some(to)) => Ok(Observation { variable, finding, from, to }),
        (Some(_), ..) => Err(fault("", "\"entered\" is the time of the jump, so give no other")),
        _ => Err(fault("", "give either \"at\", or both \"from\" and \"to\"")),
    }
}
