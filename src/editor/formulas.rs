//! Keeping formulas and parameters in step: a new name makes a parameter, and a renaming rewrites the formulas.

use std::sync::Arc;

use super::EditError;
use crate::formats::number::{self, NumberError};
use crate::formula::names::{canonical, quoted_if_awkward};
use crate::formula::{Cause, Formula, FormulaError, Mention, Named, replaced};
use crate::model::{Cell, Draft, Names, Parameter, Scenario, Sensor, Variable, find_parameter};
use crate::questions::Question;

/// What a new parameter starts at, unless it takes over the number in its cell. Each is tried until the rates are valid.
const STARTING_VALUES: [f64; 4] = [1.0, 0.5, 10.0, 256.0];

pub fn parse(text: &str) -> Result<Formula, EditError> {
    Formula::parse(text).map_err(|error| EditError::in_formula(text, error))
}

/// What was typed into a cell that held `old`. Its unknown names become parameters, and `λ = 3` also gives one a value.
pub fn typed_cell(draft: &mut Draft, text: &str, old: f64) -> Result<Cell, EditError> {
    match number::parse(text) {
        Ok(value) => return Ok(value.into()),
        // A word such as `lambda` is no number, but every other refusal stands.
        Err(NumberError::NotANumber(_)) => {}
        Err(error) => return Err(error.into()),
    }
    let formula = parse(text)?;
    let is_variable = |name: &str| draft.variables.iter().any(|variable| variable.name == name);
    if let Some((name, value)) = formula.as_assignment().filter(|(name, _)| !is_variable(name)) {
        let named = adopt(draft, parse(&quoted_if_awkward(name))?)?;
        let index = find_parameter(&draft.parameters, name)?;
        draft.parameters[index].value = value;
        return Ok(named.into());
    }
    let known = draft.parameters.len();
    let formula = adopt(draft, formula)?;
    if let [new] = &mut draft.parameters[known..]
        && formula.text() == quoted_if_awkward(&new.name)
        && old > 0.0
    {
        new.value = old;
    }
    Ok(formula.into())
}

/// Makes a parameter of each unknown name, and spells each parameter as the scenario does.
pub fn adopt(draft: &mut Draft, mut formula: Formula) -> Result<Formula, EditError> {
    loop {
        let names = draft.names()?;
        formula = names.spaced(formula, true);
        let name = match formula.check(&names) {
            Ok(_) => {
                let spelling = |named| match named {
                    Named::Parameter(index) => Some(names.parameters[index].name.clone()),
                    _ => None,
                };
                return renamed(&formula, &names, &spelling);
            }
            Err(FormulaError { cause: Cause::UnknownName { name, .. }, .. }) if names.find(&name).is_none() => name,
            Err(error) => return Err(EditError::in_formula(formula.text(), error)),
        };
        draft.parameters.push(Parameter::new(&canonical(&name), STARTING_VALUES[0]));
    }
}

/// The formula with the text that `replacement` gives in place of each thing that it names.
fn rewritten(
    formula: &Formula,
    names: &Names,
    replacement: &dyn Fn(Named) -> Option<String>,
) -> Result<Formula, EditError> {
    let fault = |error| EditError::in_formula(formula.text(), error);
    let mentions = formula.check(names).map_err(fault)?.mentions.into_iter();
    let replacements = mentions.filter_map(|mention| Some((mention.span, replacement(mention.named)?)));
    let changes: Vec<_> = replacements.filter(|(span, text)| formula.text()[span.clone()] != *text).collect();
    formula.replacing(&changes).map_err(fault)
}

fn renamed(formula: &Formula, names: &Names, new_name: &dyn Fn(Named) -> Option<String>) -> Result<Formula, EditError> {
    rewritten(formula, names, &|named| new_name(named).map(|name| quoted_if_awkward(&name)))
}

/// Rewrites every formula for some new names, before the things themselves take them.
pub fn rename(draft: &mut Draft, new_name: &dyn Fn(Named) -> Option<String>) -> Result<(), EditError> {
    rewrite(draft, &|named| new_name(named).map(|name| quoted_if_awkward(&name)))
}

pub fn rewrite(draft: &mut Draft, replacement: &dyn Fn(Named) -> Option<String>) -> Result<(), EditError> {
    let before = draft.clone();
    let names = before.names()?;
    let is_affected =
        |formula: &Formula| mentions(formula, &names).into_iter().any(|named| replacement(named).is_some());
    let change = |formula: &mut Formula| rewritten(formula, &names, replacement).map(|new| *formula = new);
    for variable in draft.variables.iter_mut().filter(|own| formulas_of(own).any(is_affected)) {
        let Variable { rules, rates, .. } = Arc::make_mut(variable);
        rules.iter_mut().flatten().try_for_each(|rule| change(&mut rule.rate))?;
        rates.rows.iter_mut().flat_map(|matrix| matrix.formulas_mut()).try_for_each(change)?;
    }
    for sensor in draft.sensors.iter_mut().filter(|own| formulas_of_sensor(own).any(is_affected)) {
        Arc::make_mut(sensor)
            .rows
            .iter_mut()
            .flatten()
            .filter_map(|cell| cell.formula.as_mut())
            .try_for_each(change)?;
    }
    for text in &mut draft.questions {
        let places = mentions_of_question(text, &names).into_iter();
        *text = replaced(
            text,
            &Vec::from_iter(places.filter_map(|mention| Some((mention.span, replacement(mention.named)?)))),
        );
    }
    Ok(())
}

/// A question that cannot be read stays as it is, and shows its fault in the place of an answer.
fn mentions_of_question(text: &str, names: &Names) -> Vec<Mention> {
    Question::check(text, names).map_or(Vec::new(), |question| question.mentions)
}

pub fn mentions(formula: &Formula, names: &Names) -> Vec<Named> {
    formula.check(names).map_or(Vec::new(), |checked| checked.mentions.iter().map(|mention| mention.named).collect())
}

fn formulas_of(variable: &Variable) -> impl Iterator<Item = &Formula> {
    let cells = variable.rates.rows.iter().flat_map(|matrix| matrix.formulas()).map(|(_, formula)| formula);
    variable.rules.iter().flatten().map(|rule| &rule.rate).chain(cells)
}

fn formulas_of_sensor(sensor: &Sensor) -> impl Iterator<Item = &Formula> {
    sensor.rows.iter().flatten().filter_map(|cell| cell.formula.as_ref())
}

/// For each parameter, whether some formula uses it.
pub fn used_parameters(names: &Names) -> Vec<bool> {
    let mut is_used = vec![false; names.parameters.len()];
    let mut unseen = is_used.len();
    let of_sensors = names.sensors.iter().flat_map(|sensor| formulas_of_sensor(sensor));
    for formula in names.variables.iter().flat_map(|variable| formulas_of(variable)).chain(of_sensors) {
        if unseen == 0 {
            break;
        }
        for named in mentions(formula, names) {
            if let Named::Parameter(index) = named {
                unseen -= usize::from(!std::mem::replace(&mut is_used[index], true));
            }
        }
    }
    is_used
}

/// Builds the scenario after an edit of `before` that may have changed its formulas.
///
/// A parameter whose last use is gone goes too, and new ones take the first values that make the rates valid.
pub fn settle(before: &Scenario, mut draft: Draft) -> Result<Scenario, EditError> {
    if draft.parameters.is_empty() {
        return Ok(before.revised(draft)?);
    }
    let was_used = used_parameters(&before.names());
    let is_used = used_parameters(&draft.names()?);
    let names = before.names();
    let asked = Vec::from_iter(
        before.questions().iter().flat_map(|text| mentions_of_question(text, &names)).map(|mention| mention.named),
    );
    let is_kept =
        |index: usize| is_used[index] || asked.contains(&Named::Parameter(index)) || was_used.get(index) != Some(&true);
    let added = draft.parameters.len().saturating_sub(was_used.len());
    let all = std::mem::take(&mut draft.parameters).into_iter().enumerate();
    draft.parameters = all.filter(|(index, _)| is_kept(*index)).map(|(_, parameter)| parameter).collect();

    let outcome = before.revised(draft.clone());
    let first_new = draft.parameters.len() - added;
    if outcome.is_err() && added > 0 && draft.parameters[first_new..].iter().all(|new| new.value == STARTING_VALUES[0])
    {
        for value in &STARTING_VALUES[1..] {
            draft.parameters[first_new..].iter_mut().for_each(|new| new.value = *value);
            if let Ok(scenario) = before.revised(draft.clone()) {
                return Ok(scenario);
            }
        }
    }
    Ok(outcome?)
}
