//! Scripts for SciPy and pyAgrum. Each template is valid Python whose constants are filled in here.

use super::{ExportError, joined, quoted, rows, with_variables};
use crate::formats::Document;
use crate::formula::{Dialect, Expression, Printer};
use crate::inference::Task;
use crate::model::{Finding, Names, Observation, Scenario, assignment_count};
use crate::wording::number;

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
    let script = Script::of(scenario);
    let constants = [
        ("PARAMETER", script.parameters()),
        ("NETWORK", script.network()),
        (
            "EVIDENCE",
            script.observations(&|finding| matches!(finding, Finding::State(_) | Finding::Entry(_)), &Script::stay),
        ),
        ("ENTRIES", script.observations(&|finding| matches!(finding, Finding::Entry(_)), &|_, seen| number(seen.from))),
        (
            "WEIGHTS",
            script.observations(
                &|finding| matches!(finding, Finding::OneOf(_) | Finding::Reading { .. }),
                &Script::weights,
            ),
        ),
        ("HORIZON", number(scenario.horizon())),
        ("SMOOTH", if document.view.task == Task::Smooth { "True" } else { "False" }.into()),
    ];
    Ok(fill(include_str!("../../../assets/export/exact_curves.py"), &constants))
}

pub fn pyagrum(document: &Document) -> Result<String, ExportError> {
    let script = Script::of(with_variables(document)?);
    let constants = [("PARAMETER", script.parameters()), ("NETWORK", script.network())];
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

struct Script<'a> {
    scenario: &'a Scenario,
    names: Names<'a>,
    /// How the script refers to each parameter.
    parameters: Vec<String>,
}

impl<'a> Script<'a> {
    fn of(scenario: &'a Scenario) -> Self {
        let parameters = scenario.parameters().iter().map(|own| format!("PARAMETER[{}]", quoted(&own.name)));
        Self { scenario, names: scenario.names(), parameters: parameters.collect() }
    }

    fn list(&self, expressions: &[Expression]) -> String {
        let printer = Printer { dialect: Dialect::Python, parameters: &self.parameters, number: &number };
        format!("[{}]", joined(", ", &mut expressions.iter().map(|each| printer.print(each))))
    }

    fn parameters(&self) -> String {
        let mut each =
            self.scenario.parameters().iter().map(|own| format!("{}: {}", quoted(&own.name), number(own.value)));
        format!("{{{}}}", joined(", ", &mut each))
    }

    /// A tuple for each of some observations: its variable, and then what `rest` writes.
    fn observations(
        &self,
        is_chosen: &dyn Fn(Finding) -> bool,
        rest: &dyn Fn(&Self, &Observation) -> String,
    ) -> String {
        let chosen = self.scenario.evidence().iter().filter(|seen| is_chosen(seen.finding));
        let name = |seen: &Observation| quoted(&self.scenario.variables()[seen.variable].name);
        format!("[{}\n]", joined("", &mut chosen.map(|seen| format!("\n    ({}, {}),", name(seen), rest(self, seen)))))
    }

    fn stay(&self, seen: &Observation) -> String {
        let state = self.scenario.network().observed_states(seen.variable, seen.finding)[0];
        format!("{}, {}, {}", quoted(state), number(seen.from), number(seen.to))
    }

    fn weights(&self, seen: &Observation) -> String {
        let weights: Vec<Expression> = match seen.finding {
            Finding::Reading { sensor, state } => {
                self.scenario.sensors()[sensor].rows.iter().map(|row| self.names.symbolic(&row[state])).collect()
            }
            _ => self.scenario.network().likelihoods(seen).into_iter().map(Expression::Number).collect(),
        };
        format!("{}, {}", number(seen.from), self.list(&weights))
    }

    fn network(&self) -> String {
        format!("{{\n{}}}", joined("", &mut (0..self.scenario.variables().len()).map(|index| self.variable(index))))
    }

    fn variable(&self, index: usize) -> String {
        let scenario = self.scenario;
        let variable = &scenario.variables()[index];
        let row = |given: Vec<(usize, usize)>, values: String| {
            let mut given = given.into_iter().map(|(parent, state)| {
                let parent = &scenario.variables()[parent];
                format!("{}: {}", quoted(&parent.name), quoted(&parent.states[state]))
            });
            format!("            ({{{}}}, {values}),\n", joined(", ", &mut given))
        };
        let mut initial = rows(scenario, &variable.initial).map(|(given, start)| {
            row(given, format!("[{}]", joined(", ", &mut start.iter().map(|&value| number(value)))))
        });
        let mut rates = rows(scenario, &variable.rates).enumerate().map(|(number, (given, _))| {
            let rates = self.names.symbolic_rates(index, number);
            row(
                given,
                format!("[{}]", joined(", ", &mut rates.chunks_exact(variable.states.len()).map(|own| self.list(own)))),
            )
        });
        format!(
            "    {}: Variable(\n        states=[{}],\n        initial=[\n{}        ],\n        rates=[\n{}        ],\n    ),\n",
            quoted(&variable.name),
            joined(", ", &mut variable.states.iter().map(|state| quoted(state))),
            joined("", &mut initial),
            joined("", &mut rates),
        )
    }
}
