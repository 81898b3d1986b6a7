//! What stands between a quantity's parentheses: numbers, and the names of variables, states and methods.

use crate::inference::{Method, Setting};
use crate::model::wording::suggestion;
use crate::model::{Scenario, assignment_index};

/// The places of a sign that are outside of all quotation marks and parentheses.
fn outermost(text: &str, sign: char) -> impl Iterator<Item = usize> {
    let (mut depth, mut is_quoted) = (0, false);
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
pub fn split_call(text: &str) -> Result<(Vec<&str>, &str), String> {
    let Some(inside) = text.strip_prefix('(') else { return Ok((Vec::new(), text)) };
    let end = outermost(inside, ')').next().ok_or("a ( is not closed")?;
    Ok((split(&inside[..end], ','), &inside[end + 1..]))
}

fn find<'a>(kind: &str, name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize, String> {
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    let found = names.clone().position(|other| other == name);
    found.ok_or_else(|| format!("no {kind} is named \"{name}\"; {}", suggestion(name, names)))
}

pub fn variable(scenario: &Scenario, name: &str) -> Result<usize, String> {
    find("variable", name, scenario.variables().iter().map(|variable| &*variable.name))
}

pub fn state(scenario: &Scenario, variable: usize, name: &str) -> Result<usize, String> {
    let variable = &scenario.variables()[variable];
    find(&format!("state of {}", variable.name), name, variable.states.iter().map(String::as_str))
}

/// Such as `Street = wet`.
pub fn event(scenario: &Scenario, text: &str) -> Result<(usize, usize), String> {
    let [name, state_name] = split(text, '=')[..] else {
        return Err(format!("write \"variable = state\" in place of \"{text}\""));
    };
    let variable = variable(scenario, name)?;
    Ok((variable, state(scenario, variable, state_name)?))
}

/// Such as `a0/b1`: a state for each variable, in order.
pub fn joint_state(scenario: &Scenario, text: &str) -> Result<Vec<usize>, String> {
    let names = split(text, '/');
    if names.len() != scenario.variables().len() {
        return Err(format!("\"{text}\" must name one state of each variable, in order, with / between them"));
    }
    names.iter().enumerate().map(|(variable, name)| state(scenario, variable, name)).collect()
}

/// Such as `Street, dry, wet, Weather = rain`. Gives the variable, which of its matrices, and the row and column.
pub fn cell(scenario: &Scenario, arguments: &[&str]) -> Result<[usize; 4], String> {
    let [name, from, to, given @ ..] = arguments else {
        return Err("write rate(variable, from, to), and then \"parent = state\" for each parent".into());
    };
    let variable = variable(scenario, name)?;
    let given = given.iter().map(|text| event(scenario, text)).collect::<Result<Vec<_>, _>>()?;
    let parents = &scenario.variables()[variable].rates.parents;
    let state_of = |parent: &usize| given.iter().find(|(other, _)| other == parent).map(|&(_, state)| state);
    let states: Option<Vec<usize>> = parents.iter().map(state_of).collect();
    let Some(states) = states.filter(|_| given.len() == parents.len()) else {
        return Err(format!("give the state of each parent of {name}, once, and of no other variable"));
    };
    let row = assignment_index(&scenario.network().sizes(parents), &states);
    Ok([variable, row, state(scenario, variable, from)?, state(scenario, variable, to)?])
}

pub fn method(name: &str) -> Result<&'static Method, String> {
    Method::named(name).map_err(|failure| failure.to_string())
}

/// Such as `sparse-uniformization, threshold`.
pub fn setting(arguments: &[&str]) -> Result<(&'static Method, &'static Setting), String> {
    let [method_name, name] = arguments else { return Err("write setting(method, name)".into()) };
    let method = method(method_name)?;
    let names = method.settings.iter().map(|setting| setting.name);
    Ok((method, &method.settings[find(&format!("setting of {method_name}"), name, names)?]))
}

pub fn gauge(method: &Method, name: &str) -> Result<usize, String> {
    find(&format!("gauge of {}", method.name), name, method.gauges.iter().copied())
}
