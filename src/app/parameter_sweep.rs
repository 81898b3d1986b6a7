//! An answer over a range of one parameter, with a curve for each of a few values of another.

use super::computation::InquiryQuery;
use super::readings::Readings;
use crate::editor::ticks::tidy;
use crate::formats::export::csv::cell;
use crate::formula::Named;
use crate::inference::Moment;
use crate::model::{Scenario, limits, order_by};
use crate::questions::{FREE_TIME, Inquiry, Question, Setting, describe_setting};
use crate::wording::{number, round_to_digits};

const VALUES: usize = 100;
const CURVES: usize = 4;
/// A range whose ends are further apart than this factor is spaced by logarithms.
const WIDE_RANGE: f64 = 1000.0;

/// The values that a parameter takes. The index after the last parameter's stands for the free time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub parameter: usize,
    pub from: f64,
    pub to: f64,
    /// Whether it takes whole values only.
    pub counts: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The value of the second parameter, in words. It is empty if there is none.
    pub label: String,
    /// Whether it is of the student's formula, and not of the question.
    pub is_formula: bool,
    /// From left to right. A value is NaN where there is no answer.
    pub points: Vec<(f64, f64)>,
}

pub fn name_of(scenario: &Scenario, parameter: usize) -> &str {
    scenario.parameters().get(parameter).map_or(FREE_TIME, |own| &own.name)
}

/// What a question is most likely to be swept over: its free time, a parameter that it names, or else the first.
pub fn first_choice(scenario: &Scenario, question: &Question) -> usize {
    let named = question
        .mentions
        .iter()
        .find_map(|mention| if let Named::Parameter(index) = mention.named { Some(index) } else { None });
    if question.has_free_time() { scenario.parameters().len() } else { named.unwrap_or(0) }
}

impl Range {
    /// The slider's own ends, or else a range around the present value.
    pub fn usual(scenario: &Scenario, parameter: usize, counts: bool) -> Self {
        let Some(own) = scenario.parameters().get(parameter) else {
            return Self { parameter, from: 0.0, to: scenario.horizon(), counts: false };
        };
        let most_states = scenario.variables().iter().map(|variable| variable.states.len()).max().unwrap_or(1);
        let [from, to] = match own.value {
            value if counts => [value.min(1.0), value.max(most_states as f64 - 1.0).max(2.0)],
            0.0 => [0.0, 1.0],
            value => {
                [(value / 2.0).min(3.0 * value), (value / 2.0).max(3.0 * value)].map(|end| round_to_digits(end, 1))
            }
        };
        // A slider often starts at 0, where many answers are infinite and would flatten the rest.
        let from = own.min.filter(|&min| min != 0.0).unwrap_or(from);
        let to = own.max.unwrap_or(to);
        Self { parameter, from, to: if to > from { to } else { from + from.abs().max(1.0) }, counts }
    }

    /// A start past the end takes the end along, so that the two can be typed in turn.
    pub fn starting(self, from: f64) -> Self {
        Self { from, to: if from < self.to { self.to } else { tidy(from + from.abs().max(1.0)) }, ..self }
    }

    pub fn is_valid(self) -> bool {
        self.from < self.to && self.from.abs().max(self.to.abs()) <= limits::MAGNITUDE
    }

    pub fn is_wide(self) -> bool {
        self.from > 0.0 && self.to >= WIDE_RANGE * self.from
    }

    /// At most so many values from end to end.
    fn values(self, most: usize) -> Vec<f64> {
        let at = |index: usize| {
            let share = index as f64 / (most - 1) as f64;
            let value = if self.is_wide() {
                self.from * (self.to / self.from).powf(share)
            } else {
                self.from + (self.to - self.from) * share
            };
            match (self.counts, most) {
                (true, _) => value.round() + 0.0,
                _ if index == 0 || index == most - 1 => tidy(value),
                // A curve is labelled with its value.
                (_, CURVES) => {
                    round_to_digits(value, 2 + (value / (self.to - self.from)).abs().log10().max(0.0) as usize)
                }
                _ => tidy(value),
            }
        };
        let mut values: Vec<f64> = (0..most).map(at).collect();
        values.dedup();
        values
    }
}

/// The inquiry and its free times. Both ends come first and then ever finer midpoints, so a slow curve fills in evenly.
pub fn plan(
    scenario: &Scenario,
    questions: Vec<String>,
    across: Range,
    family: Option<Range>,
    playhead: f64,
) -> (Inquiry, Vec<Moment>) {
    let curves: Vec<Setting> = family.map_or(vec![Setting::new()], |family| {
        family.values(CURVES).into_iter().map(|value| vec![(family.parameter, value)]).collect()
    });
    let values = across.values(VALUES);
    if across.parameter == scenario.parameters().len() {
        return (Inquiry { settings: curves, ..Inquiry::of(questions) }, values.into_iter().map(Moment::at).collect());
    }
    let fineness = |index: usize| if index + 1 == values.len() { 0 } else { usize::BITS - index.trailing_zeros() };
    let mut settings = Vec::new();
    for index in order_by(values.len(), &|a, b| fineness(a).cmp(&fineness(b))) {
        settings.extend(curves.iter().map(|curve| [&curve[..], &[(across.parameter, values[index])]].concat()));
    }
    (Inquiry { settings, ..Inquiry::of(questions) }, vec![Moment::at(playhead)])
}

/// What is known of a [`plan`]'s curves, and why the first value that has no answer has none.
pub fn curves(readings: &Readings<InquiryQuery>) -> (Vec<Curve>, Option<String>) {
    let request = &readings.request;
    let Inquiry { questions, settings, .. } = &*request.computation.1;
    let times = &request.moments;
    let mut curves: Vec<Curve> = Vec::new();
    let mut first_failure = None;
    for (index, outcome) in readings.values().iter().enumerate() {
        let Some(outcome) = outcome.as_deref() else { continue };
        let setting = &settings[index / times.len() / questions.len()];
        let is_formula = index / times.len() % questions.len() == 1;
        let (across, family) = match setting.split_last() {
            Some((&(_, value), family)) if times.len() == 1 => (value, family),
            _ => (times[index % times.len()].time, &setting[..]),
        };
        if let (Err(failure), false, None) = (outcome, is_formula, &first_failure) {
            let place = describe_setting(&request.scenario, setting);
            first_failure = Some(if place.is_empty() { failure.to_string() } else { format!("at {place}, {failure}") });
        }
        let label = describe_setting(&request.scenario, family);
        let place = curves
            .iter()
            .position(|curve| curve.label == label && curve.is_formula == is_formula)
            .unwrap_or_else(|| {
                curves.push(Curve { label, is_formula, points: Vec::new() });
                curves.len() - 1
            });
        curves[place].points.push((across, outcome.as_ref().map_or(f64::NAN, |answer| answer.value)));
    }
    for Curve { points, .. } in &mut curves {
        *points = order_by(points.len(), &|a, b| points[a].0.total_cmp(&points[b].0))
            .into_iter()
            .map(|index| points[index])
            .collect();
    }
    (curves, first_failure)
}

impl Curve {
    pub fn name(&self, question: &str) -> String {
        let subject = if self.is_formula { "your formula" } else { question };
        if self.label.is_empty() { subject.into() } else { format!("{subject} at {}", self.label) }
    }
}

/// A row for each value of the parameter, and a column for each curve. The curves must be complete.
pub fn csv(parameter: &str, question: &str, curves: &[Curve]) -> String {
    let heads = [parameter.to_owned()].into_iter().chain(curves.iter().map(|curve| curve.name(question)));
    let mut table = Vec::from_iter(heads.map(|head| cell(&head))).join(",") + "\n";
    for (row, &(across, _)) in curves.iter().take(1).flat_map(|curve| curve.points.iter().enumerate()) {
        let values = [across].into_iter().chain(curves.iter().map(|curve| curve.points[row].1));
        table += &(Vec::from_iter(values.map(|value| if value.is_nan() { String::new() } else { number(value) }))
            .join(",")
            + "\n");
    }
    table
}
