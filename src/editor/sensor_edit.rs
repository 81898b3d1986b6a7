//! Adding, changing and removing sensors.

use std::sync::Arc;

use super::reshape::next_state_name;
use super::variable_edit::rebalance;
use super::{EditError, formulas};
use crate::model::{Cell, Draft, Finding, ModelError, Sensor};
use crate::wording::round_to_digits;

#[derive(Clone, Debug)]
pub enum SensorEdit {
    Rename(String),
    AddState,
    RenameState(usize, String),
    RemoveState(usize),
    /// The chance of a reading while the variable is in the state `row`, as it was typed.
    WriteChance {
        row: usize,
        state: usize,
        text: String,
    },
    Remove,
}

/// A test that is right nine times in ten. Of a variable of two states it reads negative or positive.
pub fn new_sensor(draft: &Draft, variable: usize, name: String) -> Sensor {
    let own = &draft.variables[variable].states;
    let states = if own.len() == 2 { vec!["negative".into(), "positive".into()] } else { own.clone() };
    let size = states.len();
    let chance = |row, state| match size {
        1 => 1.0,
        _ if row == state => 0.9,
        _ => 0.1 / (size - 1) as f64,
    };
    let rows = (0..size).map(|row| (0..size).map(|state| chance(row, state).into()).collect()).collect();
    Sensor { name, variable, states, rows }
}

/// Keeps some sensors, with their readings.
pub fn retain_sensors(draft: &mut Draft, is_kept: &dyn Fn(usize, &Sensor) -> bool) {
    let mut new_index = Vec::new();
    for (index, sensor) in std::mem::take(&mut draft.sensors).into_iter().enumerate() {
        new_index.push(is_kept(index, &sensor).then_some(draft.sensors.len()));
        draft.sensors.extend(new_index[index].map(|_| sensor));
    }
    draft.evidence.retain_mut(|seen| match &mut seen.finding {
        Finding::Reading { sensor, .. } => new_index[*sensor].map(|new| *sensor = new).is_some(),
        _ => true,
    });
}

impl SensorEdit {
    pub(super) fn fits(&self, sensor: &Sensor) -> bool {
        match *self {
            Self::RenameState(state, _) | Self::RemoveState(state) => state < sensor.states.len(),
            Self::WriteChance { row, state, .. } => row < sensor.rows.len() && state < sensor.states.len(),
            Self::Rename(_) | Self::AddState | Self::Remove => true,
        }
    }

    pub(super) fn apply(self, draft: &mut Draft, index: usize) -> Result<(), EditError> {
        let mut sensor = Sensor::clone(&draft.sensors[index]);
        match self {
            Self::Rename(name) => sensor.name = name,
            Self::RenameState(state, name) => sensor.states[state] = name,
            Self::AddState => {
                sensor.states.push(next_state_name(&sensor.states));
                sensor.rows.iter_mut().for_each(|row| row.push(Cell::default()));
            }
            Self::RemoveState(removed) => {
                remove_state(&mut sensor, removed)?;
                draft.evidence.retain_mut(|seen| match &mut seen.finding {
                    Finding::Reading { sensor, state } if *sensor == index => {
                        let is_kept = *state != removed;
                        *state -= usize::from(*state > removed);
                        is_kept
                    }
                    _ => true,
                });
            }
            Self::WriteChance { row, state, text } => {
                let cell = formulas::typed_cell(draft, &text, sensor.rows[row][state].value)?;
                set_chance(&mut sensor.rows[row], state, cell)?;
            }
            Self::Remove => {
                retain_sensors(draft, &|other, _| other != index);
                return Ok(());
            }
        }
        draft.sensors[index] = Arc::new(sensor);
        Ok(())
    }
}

/// The last reading that is left takes over the chances of the removed one.
fn remove_state(sensor: &mut Sensor, removed: usize) -> Result<(), EditError> {
    sensor.states.remove(removed);
    let last = sensor.states.len().checked_sub(1).ok_or(ModelError::NoStates)?;
    for row in &mut sensor.rows {
        if !row.remove(removed).is_zero() {
            take_the_rest(row, last)?;
        }
    }
    Ok(())
}

/// Sets one chance, and lets the others make up the difference: all of them if they are numbers, or else the last.
fn set_chance(row: &mut [Cell], state: usize, cell: Cell) -> Result<(), EditError> {
    let values: Vec<f64> = row.iter().map(|cell| cell.value).collect();
    row[state] = cell;
    let is_free = |other: &usize| *other != state && !row[*other].is_zero();
    let Some(last) = (0..row.len()).rfind(is_free).or((0..row.len()).rfind(|&other| other != state)) else {
        return Ok(());
    };
    if row.iter().enumerate().any(|(other, cell)| other != last && cell.formula.is_some()) {
        return take_the_rest(row, last);
    }
    let balanced = rebalance(&values, state, row[state].value)?;
    for (own, &value) in row.iter_mut().zip(balanced.iter()) {
        *own = value.into();
    }
    Ok(())
}

/// Makes one chance of a row 1 less the others.
fn take_the_rest(row: &mut [Cell], state: usize) -> Result<(), EditError> {
    row[state] = Cell::default();
    let mut text = String::from("1");
    for other in row.iter().filter(|other| !other.is_zero()).map(Cell::text) {
        text += &if other.contains([' ', '+', '-']) { format!(" - ({other})") } else { format!(" - {other}") };
    }
    row[state] = match row.iter().all(|cell| cell.formula.is_none()) {
        true => round_to_digits((1.0 - row.iter().map(|cell| cell.value).sum::<f64>()).max(0.0), 15).into(),
        false => formulas::parse(&text)?.into(),
    };
    Ok(())
}
