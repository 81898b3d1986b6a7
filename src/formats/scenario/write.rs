//! A document as JSON that is pleasant to edit by hand: one matrix or observation to a line.

use serde_json::to_string as json;

use super::{FORMAT, VERSION};
use crate::formats::{Document, Point, View};
use crate::inference::Task;
use crate::model::{
    Cell, Conditional, Finding, Observation, Parameter, RateMatrix, Rule, Scenario, Sensor, Variable, assignment,
};
use crate::wording::number;

pub fn write_document(document: &Document) -> String {
    (0..).map_while(|index| write_piece(document, index)).collect()
}

/// The file in short pieces, so that a large one can be written a little at a time. `None` follows the last.
pub fn write_piece(document: &Document, index: usize) -> Option<String> {
    let scenario = &document.scenario;
    let variables = scenario.variables().len();
    let observations = scenario.evidence().len();
    let item = |index: usize, text: String| format!("{}\n    {text}", if index == 0 { "" } else { "," });
    let close = |items: usize| if items == 0 { "]" } else { "\n  ]" };
    Some(if index == 0 {
        format!("{{\n  {},\n  \"variables\": [", heading(document).join(",\n  "))
    } else if index <= variables {
        let position = document.view.positions.get(index - 1).copied().flatten();
        item(index - 1, variable(scenario, &scenario.variables()[index - 1], position))
    } else if index == variables + 1 {
        let sensors = further_list("sensors", scenario.sensors().iter().map(|own| sensor(scenario, own)).collect());
        format!("{}{sensors},\n  \"evidence\": [", close(variables))
    } else if let Some(seen) = scenario.evidence().get(index - variables - 2) {
        item(index - variables - 2, observation(scenario, seen))
    } else if index == variables + observations + 2 {
        let view = Some(view(scenario, &document.view)).filter(|members| !members.is_empty());
        let view = view.map(|members| format!(",\n  {}", member("view", block(['{', '}'], 1, members))));
        let questions = further_list("questions", scenario.questions().iter().map(|own| text(own)).collect());
        format!("{}{questions}{}\n}}\n", close(observations), view.unwrap_or_default())
    } else {
        return None;
    })
}

fn heading(Document { scenario, view }: &Document) -> Vec<String> {
    let version = if scenario.needs_version_2() || !view.copied.is_empty() { VERSION } else { 1 };
    let mut members = vec![member("format", text(FORMAT)), member("version", version.to_string())];
    let notes =
        [("title", scenario.title()), ("description", scenario.description()), ("time_unit", scenario.time_unit())];
    members.extend(notes.iter().filter(|(_, value)| !value.is_empty()).map(|(key, value)| member(key, text(value))));
    members.push(member("horizon", number(scenario.horizon())));
    if !scenario.parameters().is_empty() {
        members.push(member("parameters", block(['[', ']'], 1, scenario.parameters().iter().map(parameter))));
    }
    members
}

/// A list that follows another member, or nothing if it is empty.
fn further_list(key: &str, items: Vec<String>) -> String {
    if items.is_empty() { String::new() } else { format!(",\n  {}", member(key, block(['[', ']'], 1, items))) }
}

fn parameter(parameter: &Parameter) -> String {
    let mut members = vec![member("name", text(&parameter.name))];
    for (key, value) in
        [("value", Some(parameter.value)), ("min", parameter.min), ("max", parameter.max), ("step", parameter.step)]
    {
        members.extend(value.map(|value| member(key, number(value))));
    }
    members.extend(parameter.is_fixed.then(|| member("fixed", true.to_string())));
    object(members)
}

fn sensor(scenario: &Scenario, sensor: &Sensor) -> String {
    object([
        member("name", text(&sensor.name)),
        member("variable", text(&scenario.variables()[sensor.variable].name)),
        member("states", list(sensor.states.iter().map(|state| text(state)))),
        member("matrix", list(sensor.rows.iter().map(|row| list(row.iter().map(cell))))),
    ])
}

fn cell(cell: &Cell) -> String {
    cell.formula.as_ref().map_or_else(|| number(cell.value), |formula| text(formula.text()))
}

/// Beside formulas the diagonal is left blank, so that it cannot go out of date when a value is edited by hand.
fn matrix(q: &RateMatrix) -> String {
    let entry = |from, to| if from == to && !q.formulas().is_empty() { "null".into() } else { cell(&q.cell(from, to)) };
    list((0..q.states()).map(|from| list((0..q.states()).map(|to| entry(from, to)))))
}

fn rule(variable: &Variable, rule: &Rule) -> String {
    let state = |key: &str, state: Option<usize>| state.map(|state| member(key, text(&variable.states[state])));
    let by = rule.by.map(|places| member("by", places.to_string()));
    let rate = member("rate", text(rule.rate.text()));
    object([state("from", rule.from), state("to", rule.to), by, Some(rate)].into_iter().flatten())
}

fn variable(scenario: &Scenario, variable: &Variable, position: Option<Point>) -> String {
    let mut members = vec![
        member("name", text(&variable.name)),
        member("states", list(variable.states.iter().map(|state| text(state)))),
        member("parents", list(variable.rates.parents.iter().map(|&parent| text(&scenario.variables()[parent].name)))),
    ];
    members.extend(position.map(|Point { x, y }| member("position", numbers(&[x, y]))));
    let initial = match variable.initial.parents[..] {
        [] => numbers(&variable.initial.rows[0]),
        _ => table(scenario, &variable.initial, "probabilities", |row| numbers(row)),
    };
    let rates = match &variable.rules {
        Some(rules) => member("rules", block(['[', ']'], 3, rules.iter().map(|own| rule(variable, own)))),
        None => member("rates", table(scenario, &variable.rates, "matrix", matrix)),
    };
    members.extend([member("initial", initial), rates]);
    block(['{', '}'], 2, members)
}

fn table<T>(scenario: &Scenario, table: &Conditional<T>, key: &str, write: impl Fn(&T) -> String) -> String {
    let sizes = scenario.network().sizes(&table.parents);
    let row = |(index, row): (usize, &T)| {
        let given = table.parents.iter().zip(assignment(&sizes, index)).map(|(&parent, state)| {
            let parent = &scenario.variables()[parent];
            member(&parent.name, text(&parent.states[state]))
        });
        object([member("given", object(given)), member(key, write(row))])
    };
    block(['[', ']'], 3, table.rows.iter().enumerate().map(row))
}

fn observation(scenario: &Scenario, seen: &Observation) -> String {
    let network = scenario.network();
    let states = network.observed_states(seen.variable, seen.finding);
    let state = match seen.finding {
        Finding::OneOf(_) => member("states", list(states.into_iter().map(text))),
        _ => member("state", text(states[0])),
    };
    let what = [member("variable", text(network.observed_name(seen.variable, seen.finding))), state];
    let when = match seen.finding {
        Finding::Entry(_) => vec![("entered", seen.from)],
        _ if seen.is_point() => vec![("at", seen.from)],
        _ => vec![("from", seen.from), ("to", seen.to)],
    };
    object(what.into_iter().chain(when.iter().map(|&(key, time)| member(key, number(time)))))
}

fn view(scenario: &Scenario, view: &View) -> Vec<String> {
    let names = |members: &Vec<usize>| list(members.iter().map(|&member| text(&scenario.variables()[member].name)));
    let settings = view.settings.iter().map(|(method, settings)| {
        member(method, object(settings.iter().map(|(name, &value)| member(name, number(value)))))
    });
    let members = [
        view.methods.as_ref().map(|methods| member("methods", list(methods.iter().map(|name| text(name))))),
        (!view.settings.is_empty()).then(|| member("settings", object(settings))),
        (view.task == Task::Smooth).then(|| member("smooth", true.to_string())),
        (!view.clusters.is_empty()).then(|| member("clusters", list(view.clusters.iter().map(names)))),
        view.cluster_states.map(|cap| member("cluster_states", number(cap))),
        view.truth.map(|seed| member("truth", seed.to_string())),
        (!view.pinned.is_empty()).then(|| member("pinned", names(&view.pinned))),
        (!view.compare.is_empty()).then(|| member("compare", list(view.compare.iter().map(|name| text(name))))),
        (!view.copied.is_empty()).then(|| member("copied", list(view.copied.iter().map(|name| text(name))))),
        (!view.hint.is_empty()).then(|| member("hint", text(&view.hint))),
        view.selected.as_ref().map(|name| member("selected", text(name))),
        view.playhead.map(|time| member("playhead", number(time))),
    ];
    members.into_iter().flatten().collect()
}

fn text(value: &str) -> String {
    json(value).expect("any string can be written as JSON")
}

fn member(key: &str, value: String) -> String {
    format!("{}: {value}", text(key))
}

fn numbers(values: &[f64]) -> String {
    list(values.iter().map(|&value| number(value)))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn object(members: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", Vec::from_iter(members).join(", "))
}

/// One item to a line, between brackets that stand at `depth`.
fn block([open, close]: [char; 2], depth: usize, items: impl IntoIterator<Item = String>) -> String {
    let items = Vec::from_iter(items);
    let indent = "  ".repeat(depth);
    if items.is_empty() {
        format!("{open}{close}")
    } else {
        format!("{open}\n{indent}  {}\n{indent}{close}", items.join(&format!(",\n{indent}  ")))
    }
}
