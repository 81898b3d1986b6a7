//! A question for a worker, and the curves that come back.

use std::ops::Range;
use std::rc::Rc;

use wasm_bindgen::JsValue;

use super::packet::Packet;
use crate::formats::Document;
use crate::inference::{Estimate, Layout, Method, Moment, Reading, Settings, Task, USUAL};
use crate::model::Scenario;

#[derive(Clone, Debug)]
pub struct Question {
    pub method: &'static Method,
    pub scenario: Scenario,
    pub settings: Settings,
    pub task: Task,
    pub clusters: Vec<Vec<usize>>,
    /// If this is set, the worker chooses clusters of at most so many states.
    pub cluster_states: Option<f64>,
    pub moments: Rc<[Moment]>,
    /// Whether the worker is to measure the running time.
    pub timed: bool,
    /// A run that is expected to take more seconds than this is not begun.
    pub budget: f64,
    /// Which opened document it is about. Curves of another are no stand-in for this one's, even faded.
    pub opened: u32,
}

impl PartialEq for Question {
    fn eq(&self, other: &Self) -> bool {
        let key = |question: &Self| (question.method, question.task, question.timed, question.budget, question.opened);
        key(self) == key(other)
            && self.cluster_states == other.cluster_states
            && (&self.settings, &self.clusters, &self.moments) == (&other.settings, &other.clusters, &other.moments)
            && self.scenario.has_same_model(&other.scenario)
    }
}

impl Question {
    /// What the document asks of a method. It holds only what the method uses, so other edits do not restart it.
    pub fn new(document: &Document, method: &'static Method, moments: Rc<[Moment]>) -> Self {
        let view = &document.view;
        let is_by_hand = method.takes_clusters && view.cluster_states.is_none();
        Self {
            method,
            scenario: document.scenario.clone(),
            settings: view.settings.get(method.name).cloned().unwrap_or_default(),
            task: view.task,
            clusters: if is_by_hand { view.clusters.clone() } else { Vec::new() },
            cluster_states: view.cluster_states.filter(|_| method.takes_clusters),
            moments,
            timed: false,
            budget: f64::INFINITY,
            opened: 0,
        }
    }

    pub(super) fn needs_engine(&self) -> bool {
        self.task == Task::Smooth || self.cluster_states.is_some() || !USUAL.contains(&self.method)
    }
}

/// The estimates for a question's moments, as far as they are known.
#[derive(Clone, Debug)]
pub struct Trace {
    pub question: Rc<Question>,
    pub layout: Rc<Layout>,
    estimates: Vec<Option<Rc<Estimate>>>,
}

impl Trace {
    pub(super) fn new(question: Rc<Question>) -> Self {
        Self {
            layout: Rc::new(Layout::of(&question.scenario)),
            estimates: vec![None; question.moments.len()],
            question,
        }
    }

    pub(super) fn record(&mut self, readings: Vec<Reading>) {
        readings.into_iter().for_each(|reading| self.estimates[reading.moment] = Some(Rc::new(reading.estimate)));
    }

    /// In order of time.
    pub fn known(&self) -> impl DoubleEndedIterator<Item = (Moment, &Estimate)> {
        let pairs = self.question.moments.iter().zip(&self.estimates);
        pairs.filter_map(|(moment, estimate)| Some((*moment, estimate.as_deref()?)))
    }

    fn index_from(&self, moment: Moment) -> usize {
        let order = |moment: &Moment| (moment.time, !moment.just_before);
        self.question.moments.partition_point(|other| order(other) < order(&moment))
    }

    pub fn at(&self, moment: Moment) -> Option<&Estimate> {
        let index = self.index_from(moment);
        self.estimates.get(index)?.as_deref().filter(|_| self.question.moments[index] == moment)
    }

    /// A value at any time, along the straight line between the computed moments on either side.
    pub fn interpolate(&self, time: f64, value: impl Fn(&Estimate) -> f64) -> Option<f64> {
        let index = self.index_from(Moment::at(time));
        let point =
            |index: usize| Some((self.question.moments.get(index)?.time, value(self.estimates[index].as_ref()?)));
        let (after, late) = point(index)?;
        if after == time {
            return Some(late);
        }
        let (before, early) = point(index.checked_sub(1)?)?;
        Some(early + (late - early) * (time - before) / (after - before))
    }

    /// Where a variable of `scenario` lies in these marginals, which may date from before an edit.
    pub fn locate(&self, scenario: &Scenario, variable: usize) -> Option<Range<usize>> {
        let (own, wanted) = (&self.question.scenario, &scenario.variables()[variable]);
        let is_in_place = own.variables().get(variable).is_some_and(|other| other.name == wanted.name);
        let index = if is_in_place { variable } else { own.network().variable_named(&wanted.name)? };
        Some(self.layout.range(index)).filter(|range| range.len() == wanted.states.len())
    }

    /// The curves as `www/js/result.js` unpacks them, with one entry for each time.
    pub fn message(&self) -> JsValue {
        let (mut numbers, mut bands, mut times, mut log_likelihood) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (moment, estimate) in self.known().filter(|(moment, _)| !moment.just_before) {
            numbers.extend_from_slice(&estimate.marginals);
            bands.extend_from_slice(estimate.band.as_flattened());
            times.push(moment.time);
            log_likelihood.push(estimate.log_likelihood);
        }
        numbers.append(&mut bands);
        let variables = self.question.scenario.variables();
        let states: Vec<String> = variables.iter().map(|v| format!("{}:{}", json(&v.name), json(&v.states))).collect();
        let summary = format!(
            r#"{{"method":"{}","times":{},"log_likelihood":{},"variables":{},"states":{{{}}},"warnings":[]}}"#,
            self.question.method.name,
            json(&times),
            json(&log_likelihood),
            json(&Vec::from_iter(variables.iter().map(|variable| variable.name.clone()))),
            states.join(","),
        );
        Packet::of(numbers, format!(r#"{{"summary":{summary}}}"#)).into_message(0)
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("lists of text and numbers can be written as JSON")
}
