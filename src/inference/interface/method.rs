//! What a method is, and what it is asked.

use serde::{Deserialize, Serialize};

use super::cost::check_memory;
use super::settings::{FINEST_TOLERANCE, TOLERANCE};
use super::sweep::Sweep;
use crate::inference::evidence::schedule::schedule;
use crate::inference::{Failure, FailureKind, Layout, METHODS, Moment, Run, Setting, Settings};
use crate::model::Scenario;
use crate::model::wording::{number, suggestion};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    /// The belief at each time, given the evidence so far.
    #[default]
    Filter,
    /// The belief at each time, given all the evidence.
    Smooth,
}

/// What a method is asked.
#[derive(Clone, Debug)]
pub struct Request {
    pub scenario: Scenario,
    /// In order of time.
    pub moments: Vec<Moment>,
    pub settings: Settings,
    pub task: Task,
    /// Disjoint sets of variables that keep their joint, for the methods that take clusters. The rest stand alone.
    pub clusters: Vec<Vec<usize>>,
}

type Start = fn(Request) -> Result<Box<dyn Run>, Failure>;

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// As on the command line and in files.
    pub name: &'static str,
    /// Short enough for a legend.
    pub label: &'static str,
    pub summary: &'static str,
    pub settings: &'static [Setting],
    /// What the method reports about itself at each moment, in the order of [`Estimate::gauges`](crate::inference::Estimate).
    pub gauges: &'static [&'static str],
    pub takes_clusters: bool,
    /// Whether each filtered moment is a solve of its own, so that a curve should ask for few.
    pub filters_each_moment_apart: bool,
    /// How an approximate method trades accuracy against time.
    pub sweep: Option<Sweep>,
    pub(in crate::inference) filter: Start,
    pub(in crate::inference) smooth: Option<Start>,
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Method {
    pub fn named(name: &str) -> Result<&'static Self, Failure> {
        METHODS.iter().copied().find(|method| method.name == name).ok_or_else(|| {
            let hint = suggestion(name, METHODS.iter().map(|method| method.name));
            Failure::untyped(FailureKind::BadRequest, format!("no method is named \"{name}\"; {hint}"))
        })
    }

    pub fn smooths(&self) -> bool {
        self.smooth.is_some()
    }

    /// Refuses a value out of range, and returns a warning for each that will not be used as given.
    pub fn check_settings(&self, settings: &Settings) -> Result<Vec<String>, String> {
        let mut warnings = Vec::new();
        for (name, &value) in settings {
            let Some(setting) = self.settings.iter().find(|setting| setting.name == name) else {
                warnings.push(format!("{} has no setting \"{name}\", so it is ignored", self.name));
                continue;
            };
            setting.check(value)?;
            if name == TOLERANCE && value < FINEST_TOLERANCE {
                let (asked, finest) = (number(value), number(FINEST_TOLERANCE));
                warnings.push(format!("a tolerance of {asked} is finer than f64 allows, so it is raised to {finest}"));
            }
        }
        Ok(warnings)
    }

    /// Checks the request against the method's limits, and takes no large memory until the first step.
    pub fn start(&self, request: Request) -> Result<Box<dyn Run>, Failure> {
        self.check_settings(&request.settings).map_err(|cause| Failure::untyped(FailureKind::BadRequest, cause))?;
        let horizon = request.scenario.horizon();
        if let Some(moment) = request.moments.iter().find(|moment| !(0.0..=horizon).contains(&moment.time)) {
            let (time, horizon) = (number(moment.time), number(horizon));
            let message = format!("time {time} is not on the timeline, which runs from 0 to the horizon, {horizon}");
            return Err(Failure::untyped(FailureKind::BadRequest, message));
        }
        request.check_clusters().map_err(|cause| Failure::untyped(FailureKind::BadRequest, cause))?;
        check_memory(request.numbers_read(), "ask for fewer times")?;
        let whole = self.whole();
        match (request.task, whole.smooth) {
            (Task::Filter, _) => (whole.filter)(request),
            (Task::Smooth, Some(smooth)) => smooth(request),
            (Task::Smooth, None) => {
                let able: Vec<&str> = METHODS.iter().filter(|method| method.smooths()).map(|m| m.name).collect();
                let message = format!("{} only filters; to smooth, use {}", self.name, able.join(" or "));
                Err(Failure::untyped(FailureKind::BadRequest, message))
            }
        }
    }
}

impl Request {
    /// Filtering at no moments, with the default settings and no clusters.
    pub fn of(scenario: &Scenario) -> Self {
        let (moments, settings, task, clusters) = Default::default();
        Self { scenario: scenario.clone(), moments, settings, task, clusters }
    }

    /// Nothing after this time needs to be worked out.
    pub(in crate::inference) fn last_time(&self) -> f64 {
        match self.task {
            Task::Filter => self.moments.last().map_or(0.0, |moment| moment.time),
            Task::Smooth => self.scenario.horizon(),
        }
    }

    /// How many stretches of constant evidence begin by the last time.
    pub(in crate::inference) fn stretches(&self) -> f64 {
        schedule(&self.scenario).partition_point(|event| event.time <= self.last_time()) as f64
    }

    fn numbers_read(&self) -> f64 {
        self.moments.len() as f64 * (Layout::of(&self.scenario).width() + 16) as f64
    }

    /// The operations that a filter spends on its readings.
    pub(in crate::inference) fn cost_of_reading(&self) -> f64 {
        12.0 * self.numbers_read() + 600.0 * self.moments.len() as f64
    }

    fn check_clusters(&self) -> Result<(), String> {
        let variables = self.scenario.variables();
        let mut is_taken = vec![false; variables.len()];
        for &variable in self.clusters.iter().flatten() {
            let is_taken = is_taken.get_mut(variable).ok_or("a cluster holds a variable that the network lacks")?;
            if std::mem::replace(is_taken, true) {
                let name = &variables[variable].name;
                return Err(format!("{name} is named twice in the clusters, but a variable can be in only one"));
            }
        }
        Ok(())
    }
}
