//! What stands between a quantity's parentheses: numbers, and the names of variables, states and methods.

use super::LessonError;
use crate::editor::Observable;
use crate::inference::{METHODS, Method, Setting};
use crate::model::{Finding, Observation, Scenario, UnknownName, assignment_index};

/// The places of a sign that are outside of all quotation marks and parentheses.
fn outermost(text: &str, sign: char) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    let mut is_quoted = false;
    text.char_indices().filter_map(move |(index, letter)| {
        let is_found = letter == sign && depth == 0 && !is_quoted;
        match letter {
            '"' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        is_found.then_some(index)
    })
}

/// The parts between signs, trimmed. A blank text has none.
pub fn split(text: &str, sign: char) -> Vec<&str> {
    let mut start = 0;
    let ends = outermost(text, sign).chain((!text.trim().is_empty()).then_some(text.len()));
    ends.map(|end| text[std::mem::replace(&mut start, end + 1)..end].trim()).collect()
}

/// The arguments that a text starts with, if it starts with a parenthesis, and what follows them.
pub fn split_call(text: &str) -> Result<(Vec<&str>, &str), LessonError> {
    let Some(inside) = text.strip_prefix('(') else { return Ok((Vec::new(), text)) };
    let end = outermost(inside, ')').next().ok_or(LessonError::Unclosed)?;
    Ok((split(&inside[..end], ','), &inside[end + 1..]))
}

pub fn find<'a>(kind: &str, name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize, LessonError> {
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    let found = names.clone().position(|other| other == name);
    Ok(found.ok_or_else(|| UnknownName::new(kind, name, names))?)
}

pub fn variable(scenario: &Scenario, name: &str) -> Result<usize, LessonError> {
    find("variable", name, scenario.variables().iter().map(|variable| &*variable.name))
}

pub fn sensor(scenario: &Scenario, name: &str) -> Result<usize, LessonError> {
    find("sensor", name, scenario.sensors().iter().map(|sensor| &*sensor.name))
}

pub fn state(scenario: &Scenario, variable: usize, name: &str) -> Result<usize, LessonError> {
    let variable = &scenario.variables()[variable];
    find(&format!("state of {}", variable.name), name, variable.states.iter().map(String::as_str))
}

/// Reads a variable in a state, such as `Street = wet`.
pub fn event(scenario: &Scenario, text: &str) -> Result<(usize, usize), LessonError> {
    let [name, state_name] = split(text, '=')[..] else {
        return Err(LessonError::NotAState(text.into()));
    };
    let variable = variable(scenario, name)?;
    Ok((variable, state(scenario, variable, state_name)?))
}

/// Reads what is seen at a time: `Street = wet`, a sensor's `Test = positive`, or the jump `Lamp enters dead`.
pub fn observation(scenario: &Scenario, text: &str, time: f64) -> Result<Observation, LessonError> {
    let sides = split(text, '=');
    if let Some((name, entered)) = text.split_once(" enters ").filter(|_| sides.len() == 1) {
        let variable = variable(scenario, name.trim())?;
        return Ok(Observation::at(variable, Finding::Entry(state(scenario, variable, entered.trim())?), time));
    }
    if let [name, reading] = sides[..]
        && let Ok(index) = sensor(scenario, name)
    {
        let readings = scenario.sensors()[index].states.iter().map(String::as_str);
        return Ok(Observable::Sensor(index).seen_in(
            scenario,
            find(&format!("reading of {name}"), reading, readings)?,
            time,
        ));
    }
    event(scenario, text).map(|(variable, state)| Observation::in_state(variable, state, time, time))
}

/// Reads a state for each variable in order, such as `a0/b1`.
pub fn joint_state(scenario: &Scenario, text: &str) -> Result<Vec<usize>, LessonError> {
    let names = split(text, '/');
    if names.len() != scenario.variables().len() {
        return Err(LessonError::NotAJointState(text.into()));
    }
    names.iter().enumerate().map(|(variable, name)| state(scenario, variable, name)).collect()
}

/// Such as `Street, dry, wet, Weather = rain`. Gives the variable, which of its matrices, and the row and column.
pub fn cell(scenario: &Scenario, arguments: &[&str]) -> Result<[usize; 4], LessonError> {
    let [name, from, to, given @ ..] = arguments else {
        return Err(LessonError::Usage("rate(variable, from, to), and then \"parent = state\" for each parent"));
    };
    let variable = variable(scenario, name)?;
    let given = given.iter().map(|text| event(scenario, text)).collect::<Result<Vec<_>, _>>()?;
    let parents = &scenario.variables()[variable].rates.parents;
    let state_of = |parent: &usize| given.iter().find(|(other, _)| other == parent).map(|&(_, state)| state);
    let states: Option<Vec<usize>> = parents.iter().map(state_of).collect();
    let Some(states) = states.filter(|_| given.len() == parents.len()) else {
        return Err(LessonError::ParentsNotGiven((*name).into()));
    };
    let row = assignment_index(&scenario.network().sizes(parents), &states);
    Ok([variable, row, state(scenario, variable, from)?, state(scenario, variable, to)?])
}

pub fn method(name: &str) -> Result<&'static Method, LessonError> {
    Ok(METHODS[find("method", name, METHODS.iter().map(|method| method.name))?])
}

/// Reads a method and one of its settings, such as `sparse-uniformization, threshold`.
pub fn setting(arguments: &[&str]) -> Result<(&'static Method, &'static Setting), LessonError> {
    let [method_name, name] = arguments else { return Err(LessonError::Usage("setting(method, name)")) };
    let method = method(method_name)?;
    let names = method.settings.iter().map(|setting| setting.name);
    Ok((method, &method.settings[find(&format!("setting of {method_name}"), name, names)?]))
}

pub fn gauge(method: &Method, name: &str) -> Result<usize, LessonError> {
    find(&format!("gauge of {}", method.name), name, method.gauges.iter().copied())
}
