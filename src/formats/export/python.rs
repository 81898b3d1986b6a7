//! Scripts for SciPy and pyAgrum. Each template is valid Python whose constants are filled in here.

use super::{ExportError, joined, quoted, rows, with_variables};
use crate::formats::Document;
use crate::inference::Task;
use crate::model::wording::number;
use crate::model::{Scenario, Variable, assignment_count};

/// The script stores the joint rate matrix.
const MAX_JOINT_STATES: usize = 1 << 20;
/// A general matrix exponential errs by about rate × time × 1e-16.
const MAX_JUMPS: f64 = 1e10;

pub fn scipy(document: &Document) -> Result<String, ExportError> {
    let scenario = with_variables(document)?;
    let sizes: Vec<usize> = scenario.variables().iter().map(|variable| variable.states.len()).collect();
    if assignment_count(&sizes) > MAX_JOINT_STATES {
        return Err(ExportError::TooManyJointStates { limit: MAX_JOINT_STATES });
    }
    if scenario.network().fastest_exit() * scenario.horizon() > MAX_JUMPS {
        return Err(ExportError::TooStiff);
    }
    let mut evidence = scenario.evidence().iter().map(|seen| {
        let variable = &scenario.variables()[seen.variable];
        let name = quoted(&variable.name);
        let state = quoted(&variable.states[seen.state]);
        format!("\n    ({name}, {state}, {}, {}),", number(seen.from), number(seen.to))
    });
    let constants = [
        ("NETWORK", network(scenario)),
        ("EVIDENCE", format!("[{}\n]", joined("", &mut evidence))),
        ("HORIZON", number(scenario.horizon())),
        ("SMOOTH", if document.view.task == Task::Smooth { "True" } else { "False" }.into()),
    ];
    Ok(fill(include_str!("../../../assets/export/exact_curves.py"), &constants))
}

pub fn pyagrum(document: &Document) -> Result<String, ExportError> {
    let constants = [("NETWORK", network(with_variables(document)?))];
    Ok(fill(include_str!("../../../assets/export/pyagrum_network.py"), &constants))
}

/// Only the template's lines are searched, so no name can pass for a constant.
fn fill(template: &str, constants: &[(&str, String)]) -> String {
    let mut lines = template.lines().map(|line| {
        match (line.split_once(" = "), constants.iter().find(|(name, _)| line.starts_with(name))) {
            (Some((declaration, _)), Some((_, value))) => format!("{declaration} = {value}\n"),
            _ => format!("{line}\n"),
        }
    });
    joined("", &mut lines)
}

fn network(scenario: &Scenario) -> String {
    format!("{{\n{}}}", joined("", &mut scenario.variables().iter().map(|variable| entry(scenario, variable))))
}

fn entry(scenario: &Scenario, variable: &Variable) -> String {
    let numbers = |values: &[f64]| format!("[{}]", joined(", ", &mut values.iter().map(|&value| number(value))));
    let row = |given: Vec<(usize, usize)>, values: String| {
        let mut given = given.into_iter().map(|(parent, state)| {
            let parent = &scenario.variables()[parent];
            format!("{}: {}", quoted(&parent.name), quoted(&parent.states[state]))
        });
        format!("            ({{{}}}, {values}),\n", joined(", ", &mut given))
    };
    let mut initial = rows(scenario, &variable.initial).map(|(given, start)| row(given, numbers(start)));
    let mut rates = rows(scenario, &variable.rates).map(|(given, matrix)| {
        row(given, format!("[{}]", joined(", ", &mut (0..matrix.states()).map(|from| numbers(matrix.row(from))))))
    });
    format!(
        "    {}: Variable(\n        states=[{}],\n        initial=[\n{}        ],\n        rates=[\n{}        ],\n    ),\n",
        quoted(&variable.name),
        joined(", ", &mut variable.states.iter().map(|state| quoted(state))),
        joined("", &mut initial),
        joined("", &mut rates),
    )
}
