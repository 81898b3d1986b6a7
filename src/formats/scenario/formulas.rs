//! The parts of a file that hold formulas: cells, rules and sensors.

use std::sync::Arc;

use super::tables::Names;
use super::wire::{self, Entry, Text};
use crate::formats::{Warnings, matrix};
use crate::formula::{Formula, Inputs};
use crate::model::{Cell, InputError, Rule, Sensor, limits};
use crate::wording::{number, rounded};

/// A long file can repeat one doubtful formula thousands of times.
const MAX_WARNINGS: usize = 20;

/// `path` is asked for only if there is something to say.
fn parse(names: &Names, text: &str, path: &dyn Fn() -> String, warnings: &mut Warnings) -> Result<Formula, InputError> {
    let formula = Formula::parse(text).map_err(|error| InputError::at(path(), error.in_text(text)))?;
    if let Some(caution) = formula.caution().filter(|_| warnings.messages.len() < MAX_WARNINGS) {
        warnings.push(format!("{}: {caution}", path()));
    }
    Ok(names.scope.spaced(formula, false))
}

/// The cells of the matrix at `path`, each formula with its value. A blank is `None`.
pub fn read_cells(
    names: &Names,
    entries: &[Vec<Entry>],
    path: &dyn Fn() -> String,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<Option<Cell>>>, InputError> {
    let mut rows = Vec::with_capacity(entries.len());
    for (row, entries) in entries.iter().enumerate() {
        let mut cells = Vec::with_capacity(entries.len());
        for (column, entry) in entries.iter().enumerate() {
            cells.push(match entry {
                Entry::Blank => None,
                Entry::Number(value) => Some(Cell::from(*value)),
                Entry::Formula(text) => {
                    let path = || format!("{}[{row}][{column}]", path());
                    let formula = parse(names, text, &path, warnings)?;
                    let expression =
                        names.scope.expression(&formula, None).map_err(|cause| InputError::at(path(), cause))?;
                    let value = expression.evaluate_unsigned(&Inputs::of(&names.values));
                    Some(Cell { value, formula: Some(formula) })
                }
            });
        }
        rows.push(cells);
    }
    Ok(rows)
}

pub fn read_rules(
    names: &Names,
    variable: usize,
    rules: &[wire::Rule],
    warnings: &mut Warnings,
) -> Result<Vec<Rule>, InputError> {
    let mut read = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let path = |key: &str| format!("variables[{variable}].rules[{index}]{key}");
        let state = |key: &str, name: &Option<Text>| {
            let found = name.as_ref().map(|Text(name)| names.state(variable, name)).transpose();
            found.map_err(|cause| InputError::at(path(key), cause))
        };
        if let Some(places) = rule.by.filter(|places| places.fract() != 0.0) {
            return Err(InputError::at(
                path(".by"),
                format!("a move is a whole number of places, not {}", number(places)),
            ));
        }
        let rule = Rule {
            from: state(".from", &rule.from)?,
            to: state(".to", &rule.to)?,
            by: rule.by.map(|places| places as i32),
            rate: parse(names, &rule.rate.0, &|| path(".rate"), warnings)?,
        };
        if (rule.by == Some(0) || (rule.from.is_some() && rule.from == rule.to))
            && warnings.messages.len() < MAX_WARNINGS
        {
            warnings.push(format!("{}: this rule leads from a state to itself, so it does nothing", path("")));
        }
        read.push(rule);
    }
    Ok(read)
}

pub fn read_sensor(
    names: &Names,
    index: usize,
    sensor: &wire::Sensor,
    warnings: &mut Warnings,
) -> Result<Arc<Sensor>, InputError> {
    let path = |key: &str| format!("sensors[{index}].{key}");
    let variable = names.variable(&sensor.variable.0).map_err(|cause| InputError::at(path("variable"), cause))?;
    limits::check_states(sensor.matrix.len()).map_err(|cause| InputError::at(path("matrix"), cause))?;
    let mut rows = Vec::new();
    for (row, cells) in read_cells(names, &sensor.matrix, &|| path("matrix"), warnings)?.into_iter().enumerate() {
        let path = || path(&format!("matrix[{row}]"));
        let missing = || InputError::at(path(), "a chance is missing; write 0 for a reading that cannot happen");
        let mut cells: Vec<Cell> = cells.into_iter().collect::<Option<_>>().ok_or_else(missing)?;
        let total: f64 = cells.iter().map(|cell| cell.value).sum();
        if (1e-9..=matrix::ROUNDING).contains(&(total - 1.0).abs()) && cells.iter().all(|cell| cell.formula.is_none()) {
            cells.iter_mut().for_each(|cell| cell.value /= total);
            warnings.push(format!("{}: the chances sum to {}, and were scaled to 1", path(), rounded(total, 10)));
        }
        rows.push(cells);
    }
    Ok(Arc::new(Sensor { variable, rows, ..Sensor::clone(&names.scope.sensors[index]) }))
}
