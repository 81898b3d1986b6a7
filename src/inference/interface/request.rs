//! What a method or a query is asked.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::cost::check_memory;
use super::failure::{Failure, FailureKind};
use super::layout::Layout;
use super::settings::Settings;
use super::warm_start::WarmStart;
use crate::model::Scenario;
use crate::wording::number;

#[derive(Clone)]
pub struct Request {
    pub scenario: Scenario,
    /// The moments to report, in order of time.
    pub moments: Vec<Moment>,
    pub settings: Settings,
    pub task: Task,
    /// Disjoint sets of variables that keep their joint, for the methods that take clusters. The rest stand alone.
    pub clusters: Vec<Vec<usize>>,
    /// Beliefs from an earlier run on the same model, which a filter may start from and add to.
    pub warm_start: Option<Rc<WarmStart>>,
    /// Whether the run is being timed, and so must not check itself against another method.
    pub is_timed: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    /// The belief at each time, given the evidence so far.
    #[default]
    Filter,
    /// The belief at each time, given all the evidence.
    Smooth,
}

/// A time at which to read the belief. A belief jumps at evidence, so a time can have two sides.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Moment {
    pub time: f64,
    /// Whether the evidence at `time` is left out.
    pub just_before: bool,
}

impl Moment {
    pub fn at(time: f64) -> Self {
        Self { time, just_before: false }
    }

    /// Whether evidence at `time` has arrived by this moment. Evidence at 0 always has.
    pub fn follows(self, time: f64) -> bool {
        time < self.time || (time == self.time && (!self.just_before || time == 0.0))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("time {} is not on the timeline, which runs from 0 to the horizon, {}", number(*.time), number(*.horizon))]
    OffTheTimeline { time: f64, horizon: f64 },
    #[error("a cluster holds a variable that the network lacks")]
    UnknownClusterMember,
    #[error("{0} is named twice in the clusters, but a variable can be in only one")]
    ClustersOverlap(String),
}

impl Request {
    /// Filtering at no moments, with the default settings and no clusters.
    pub fn of(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            moments: Vec::new(),
            settings: Settings::new(),
            task: Task::Filter,
            clusters: Vec::new(),
            warm_start: None,
            is_timed: false,
        }
    }

    /// Checks all that does not depend on the method.
    pub(in crate::inference) fn check(&self) -> Result<(), Failure> {
        let bad_request = |error| Failure::new(FailureKind::BadRequest, error);
        self.check_moments().map_err(bad_request)?;
        self.check_clusters().map_err(bad_request)?;
        check_memory(self.numbers_read(), "ask for fewer times")
    }

    /// Nothing after this time needs to be worked out.
    pub(in crate::inference) fn last_time(&self) -> f64 {
        match self.task {
            Task::Filter => self.moments.last().map_or(0.0, |moment| moment.time),
            Task::Smooth => self.scenario.horizon(),
        }
    }

    /// The operations that a filter spends on its readings.
    pub(in crate::inference) fn cost_of_reading(&self) -> f64 {
        12.0 * self.numbers_read() + 600.0 * self.moments.len() as f64
    }

    fn numbers_read(&self) -> f64 {
        self.moments.len() as f64 * (Layout::of(self.scenario.network()).width() + 16) as f64
    }

    fn check_moments(&self) -> Result<(), RequestError> {
        let horizon = self.scenario.horizon();
        match self.moments.iter().find(|moment| !(0.0..=horizon).contains(&moment.time)) {
            Some(moment) => Err(RequestError::OffTheTimeline { time: moment.time, horizon }),
            None => Ok(()),
        }
    }

    fn check_clusters(&self) -> Result<(), RequestError> {
        let variables = self.scenario.variables();
        let mut is_taken = vec![false; variables.len()];
        for &variable in self.clusters.iter().flatten() {
            let is_taken = is_taken.get_mut(variable).ok_or(RequestError::UnknownClusterMember)?;
            if *is_taken {
                return Err(RequestError::ClustersOverlap(variables[variable].name.clone()));
            }
            *is_taken = true;
        }
        Ok(())
    }
}
