//! What a caller asks for, in the names that a person would use.

use crate::inference::clustering::{CLUSTER_STATES, automatic};
use crate::inference::{Failure, FailureKind, Layout, Method, Settings};
use crate::model::Scenario;
use crate::wording::count;

const DEFAULT_STEPS: usize = 10;
const MAX_PROBABILITIES: f64 = 1e8;

#[derive(Debug, thiserror::Error)]
enum OptionsError {
    #[error("steps must be at least 1")]
    NoSteps,
    #[error("{} times are more than this network's limit of {}; ask for fewer", count(*.length), count(*.limit))]
    TooManyTimes { length: f64, limit: f64 },
}

/// The method to run, its settings and the times to report.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) method: String,
    times: Times,
    pub(super) settings: Settings,
    pub(super) clusters: Vec<Vec<String>>,
    pub(super) chooses_clusters: bool,
    pub(super) wants_kl: bool,
}

#[derive(Clone, Debug)]
enum Times {
    Listed(Vec<f64>),
    Steps(usize),
}

impl Options {
    /// The named method with its default settings, reporting at ten even steps.
    pub fn new(method: &str) -> Self {
        Self {
            method: method.into(),
            times: Times::Steps(DEFAULT_STEPS),
            settings: Settings::new(),
            clusters: Vec::new(),
            chooses_clusters: false,
            wants_kl: false,
        }
    }

    /// Reports at these times, in this order.
    #[must_use]
    pub fn times(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self { times: Times::Listed(times.into_iter().collect()), ..self }
    }

    /// Reports at `steps + 1` even times from 0 to the horizon.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { times: Times::Steps(steps), ..self }
    }

    /// Chooses one of the method's settings, by its name on the command line.
    #[must_use]
    pub fn setting(mut self, name: &str, value: f64) -> Self {
        self.settings.insert(name.into(), value);
        self
    }

    /// Has a factored method keep the joint of each of these sets of variables. The rest stand alone.
    #[must_use]
    pub fn clusters(self, clusters: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>) -> Self {
        let clusters = clusters.into_iter().map(|names| names.into_iter().map(Into::into).collect()).collect();
        Self { clusters, chooses_clusters: false, ..self }
    }

    /// Has a factored method choose its clusters. The setting `cluster-states` caps the joint states of each.
    #[must_use]
    pub fn automatic_clusters(self) -> Self {
        Self { clusters: Vec::new(), chooses_clusters: true, ..self }
    }

    /// Also runs the reference method, so that the result has each marginal's error.
    #[must_use]
    pub(crate) fn kl(self, wants_kl: bool) -> Self {
        Self { wants_kl, ..self }
    }

    /// The clusters to run with. If they are chosen automatically, their cap is taken out of `settings`.
    pub(super) fn clusters_in(
        &self,
        scenario: &Scenario,
        method: &Method,
        settings: &mut Settings,
    ) -> Result<Vec<Vec<usize>>, Failure> {
        if self.chooses_clusters && method.takes_clusters {
            let cap = CLUSTER_STATES.required(settings);
            CLUSTER_STATES.check(cap).map_err(|cause| Failure::new(FailureKind::BadRequest, cause))?;
            settings.remove(CLUSTER_STATES.name);
            return Ok(automatic(scenario, cap));
        }
        self.clusters.iter().map(|names| names.iter().map(|name| find_variable(scenario, name)).collect()).collect()
    }

    pub(super) fn times_on(&self, scenario: &Scenario) -> Result<Vec<f64>, Failure> {
        let length = match &self.times {
            Times::Listed(times) => times.len() as f64,
            Times::Steps(0) => return Err(Failure::new(FailureKind::BadRequest, OptionsError::NoSteps)),
            Times::Steps(steps) => *steps as f64 + 1.0,
        };
        // A time costs about as much as sixteen probabilities, even in the smallest network.
        let most_times = (MAX_PROBABILITIES / (Layout::of(scenario.network()).width() + 16) as f64).floor();
        if length > most_times {
            return Err(Failure::new(FailureKind::TooLarge, OptionsError::TooManyTimes { length, limit: most_times }));
        }
        // Rounding makes step 3 of 10 land on 0.3 itself, and so on any evidence there.
        let round = |time: f64| crate::wording::round_to_digits(time, 15).min(scenario.horizon());
        Ok(match self.times {
            Times::Listed(ref times) => times.iter().map(|time| time + 0.0).collect(),
            Times::Steps(steps) => (0..steps)
                .map(|step| round(scenario.horizon() * step as f64 / steps as f64))
                .chain([scenario.horizon()])
                .collect(),
        })
    }
}

pub(crate) fn find_variable(scenario: &Scenario, name: &str) -> Result<usize, Failure> {
    scenario.network().find_variable(name).map_err(|error| Failure::new(FailureKind::BadRequest, error))
}
