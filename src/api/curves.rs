//! What a caller gets back.

use crate::inference::linalg::divergence;
use crate::inference::methods::sampling;
use crate::inference::{Estimate, Failure, FailureKind, Layout, Method, REFERENCE, Task};
use crate::model::Scenario;

/// A method's beliefs at a list of times. An `index` counts along [`Self::times`].
#[derive(Clone, Debug)]
pub struct Curves {
    pub(crate) scenario: Scenario,
    pub(crate) method: &'static Method,
    pub(crate) task: Task,
    pub(super) layout: Layout,
    pub(super) times: Vec<f64>,
    pub(crate) estimates: Vec<Estimate>,
    pub(super) warnings: Vec<String>,
    pub(crate) free_energy: Vec<f64>,
    /// The clusters, if they were chosen automatically.
    pub(super) clusters: Option<Vec<Vec<usize>>>,
    /// What the errors are measured against, at the same times, if they were asked for.
    pub(crate) reference: Option<Box<Curves>>,
}

impl Curves {
    pub(super) fn empty(scenario: &Scenario, task: Task) -> Self {
        Self {
            scenario: scenario.clone(),
            method: REFERENCE,
            task,
            layout: Layout::of(scenario.network()),
            times: Vec::new(),
            estimates: Vec::new(),
            warnings: Vec::new(),
            free_energy: Vec::new(),
            clusters: None,
            reference: None,
        }
    }

    /// The times, in the order in which they were asked for.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The probability of each of a variable's states. `None` for an unknown name or index.
    pub fn marginal(&self, variable: &str, index: usize) -> Option<&[f64]> {
        let variable = self.scenario.network().variable_named(variable)?;
        (index < self.times.len()).then(|| self.marginal_of(variable, index))
    }

    /// A 95% interval for each of those probabilities. `None` also if the method does not sample.
    pub fn band(&self, variable: &str, index: usize) -> Option<&[[f64; 2]]> {
        let variable = self.scenario.network().variable_named(variable).filter(|_| index < self.times.len())?;
        self.band_of(variable, index)
    }

    /// The log-likelihood of the evidence up to and including a time, or of all the evidence when smoothing.
    pub fn log_likelihood(&self, index: usize) -> Option<f64> {
        self.estimates.get(index).map(|estimate| estimate.log_likelihood + 0.0)
    }

    /// `KL(exact ‖ self)` of a variable's marginal, in nats. `None` unless both have the variable at that time.
    pub fn kl_against(&self, exact: &Self, variable: &str, index: usize) -> Option<f64> {
        let p = exact.marginal(variable, index)?;
        let q = self.marginal(variable, index)?;
        (exact.times[index] == self.times[index] && p.len() == q.len()).then(|| divergence::kl(p, q))
    }

    /// A note for each option that was ignored or adjusted, and any reason to read the curves with care.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The clusters that [`Options::automatic_clusters`](super::Options::automatic_clusters) chose, if it was used.
    pub fn clusters(&self) -> Option<Vec<Vec<&str>>> {
        let names =
            |cluster: &Vec<usize>| cluster.iter().map(|&index| &*self.scenario.variables()[index].name).collect();
        Some(self.clusters.as_ref()?.iter().map(names).collect())
    }

    pub(crate) fn gauges(&self, index: usize) -> &[f64] {
        &self.estimates[index].gauges
    }

    pub(crate) fn kl_of(&self, variable: usize, index: usize) -> Option<f64> {
        let reference = self.reference.as_ref()?;
        Some(divergence::kl(reference.marginal_of(variable, index), self.marginal_of(variable, index)))
    }

    /// How much of [`Self::kl_of`] the reference's own noise would explain, if it was sampled.
    pub(crate) fn noise_floor_of(&self, variable: usize, index: usize) -> Option<f64> {
        self.reference.as_ref()?.band_of(variable, index).map(sampling::noise_floor)
    }

    pub(crate) fn has_noise_floor(&self) -> bool {
        self.reference.as_ref().is_some_and(|reference| reference.has_bands())
    }

    pub(crate) fn has_bands(&self) -> bool {
        self.estimates.iter().any(|estimate| !estimate.band.is_empty())
    }

    pub(crate) fn band_of(&self, variable: usize, index: usize) -> Option<&[[f64; 2]]> {
        self.estimates[index].band.get(self.layout.range(variable))
    }

    pub(crate) fn marginal_of(&self, variable: usize, index: usize) -> &[f64] {
        &self.estimates[index].marginals[self.layout.range(variable)]
    }
}

/// Why filtering or smoothing stopped, with the curves up to there.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{failure}")]
pub struct FilterError {
    pub(crate) failure: Failure,
    pub(super) curves: Box<Curves>,
}

impl FilterError {
    /// The kind of reason.
    pub fn kind(&self) -> FailureKind {
        self.failure.kind
    }

    /// The time of the evidence that stopped the method, if evidence did.
    pub fn time(&self) -> Option<f64> {
        self.failure.time
    }

    /// The beliefs at those of the requested times that were reached.
    pub fn curves(&self) -> &Curves {
        &self.curves
    }
}
