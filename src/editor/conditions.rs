//! A condition as menus choose it: comparisons of a variable, or of a count of variables, joined by `and` or by `or`.

use super::rules::state_name;
use crate::formula::names::quoted_if_awkward;
use crate::model::{Scenario, Variable};
use crate::wording::decimal;

/// A longer menu could not be used, and a count of more variables would pass a formula's length.
const MAX_VARIABLES: usize = 500;
const MAX_COUNTED: usize = 30;

/// Each sign with its words. Only the first two suit states that are not numbers.
pub const RELATIONS: [(&str, &str); 6] =
    [("=", "is"), ("!=", "is not"), (">=", "is at least"), ("<=", "is at most"), (">", "is above"), ("<", "is below")];
const AT_LEAST: usize = 2;

/// What can stand on the left of a comparison.
#[derive(Clone, Debug, PartialEq)]
pub struct Subject {
    pub label: String,
    pub formula: String,
    /// What it can be compared with, each as a formula and as a label. The first `states` are its own values.
    pub values: Vec<(String, String)>,
    pub states: usize,
    pub is_number: bool,
    pub is_count: bool,
}

/// Indices among the subjects, the [`RELATIONS`] and the subject's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    pub subject: usize,
    pub relation: usize,
    pub value: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub comparisons: Vec<Comparison>,
    pub needs_all: bool,
}

/// The variables in their order, and then for each state that several share, how many of them are in it.
pub fn subjects(scenario: &Scenario) -> Vec<Subject> {
    let variables = &scenario.variables()[..scenario.variables().len().min(MAX_VARIABLES)];
    let mut subjects: Vec<Subject> = variables.iter().map(|variable| of_variable(variable)).collect();
    let mut counted: Vec<&String> = Vec::new();
    let are_few = variables.len() <= MAX_COUNTED;
    for state in variables
        .iter()
        .filter(|variable| are_few && variable.states.len() <= MAX_COUNTED)
        .flat_map(|variable| &variable.states)
    {
        let sharing = variables.iter().filter(|variable| variable.states.contains(state));
        let terms =
            Vec::from_iter(sharing.map(|own| format!("({} = {})", quoted_if_awkward(&own.name), state_name(state))));
        if terms.len() > 1 && !counted.contains(&state) {
            counted.push(state);
            let values: Vec<_> = (0..=terms.len()).map(|count| (count.to_string(), count.to_string())).collect();
            let label = format!("the number that are {state}");
            subjects.push(Subject {
                label,
                formula: terms.join(" + "),
                states: values.len(),
                values,
                is_number: true,
                is_count: true,
            });
        }
    }
    for subject in subjects.iter_mut().filter(|subject| subject.is_number) {
        let parameters = scenario.parameters().iter().take(MAX_COUNTED);
        subject.values.extend(parameters.map(|own| (quoted_if_awkward(&own.name), own.name.clone())));
    }
    subjects
}

fn of_variable(Variable { name, states, .. }: &Variable) -> Subject {
    let is_number =
        states.iter().all(|state| decimal::parse(state).is_some_and(f64::is_finite) && !state.starts_with('+'));
    let value = |state: &String| (if is_number { state.clone() } else { state_name(state) }, state.clone());
    let values = states.iter().map(value).collect();
    Subject {
        label: name.clone(),
        formula: quoted_if_awkward(name),
        values,
        states: states.len(),
        is_number,
        is_count: false,
    }
}

impl Comparison {
    /// That the subject has its last value, which is most often the full, failed or dead one.
    pub fn usual(subjects: &[Subject], subject: usize) -> Self {
        let Subject { states, is_count, .. } = subjects[subject];
        Self { subject, relation: if is_count { AT_LEAST } else { 0 }, value: states - 1 }
    }

    pub fn formula(self, subjects: &[Subject]) -> String {
        let subject = &subjects[self.subject];
        format!("{} {} {}", subject.formula, RELATIONS[self.relation].0, subject.values[self.value].0)
    }

    /// The comparison that a text starts with, and the rest, which is empty or starts with a space.
    fn read<'a>(text: &'a str, subjects: &[Subject]) -> Option<(Self, &'a str)> {
        subjects.iter().enumerate().find_map(|(subject, own)| {
            let rest = text.trim_start().strip_prefix(&own.formula)?.trim_start();
            let (relation, rest) = own
                .relations()
                .iter()
                .enumerate()
                .find_map(|(index, (sign, _))| Some((index, rest.strip_prefix(sign)?)))?;
            own.values.iter().enumerate().find_map(|(value, (formula, _))| {
                let rest =
                    rest.trim_start().strip_prefix(formula).filter(|rest| rest.is_empty() || rest.starts_with(' '))?;
                Some((Self { subject, relation, value }, rest))
            })
        })
    }
}

impl Subject {
    pub fn relations(&self) -> &'static [(&'static str, &'static str)] {
        &RELATIONS[..if self.is_number { RELATIONS.len() } else { 2 }]
    }
}

impl Condition {
    /// `None` if the menus could not have written it.
    pub fn read(text: &str, subjects: &[Subject]) -> Option<Self> {
        [true, false].into_iter().find_map(|needs_all| {
            let mut condition = Self { comparisons: Vec::new(), needs_all };
            let mut text = text;
            loop {
                let (comparison, rest) = Comparison::read(text, subjects)?;
                condition.comparisons.push(comparison);
                if rest.is_empty() {
                    return Some(condition);
                }
                text = rest.strip_prefix(condition.joint())?;
            }
        })
    }

    fn joint(&self) -> &'static str {
        if self.needs_all { " and " } else { " or " }
    }

    pub fn formula(&self, subjects: &[Subject]) -> String {
        Vec::from_iter(self.comparisons.iter().map(|comparison| comparison.formula(subjects))).join(self.joint())
    }
}
