//! What a caller sees of a method or a query at work.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::estimate::Reading;
use super::failure::Failure;

/// A computation that its caller drives, and may drop between any two steps. It yields results of type `T`.
///
/// To write one, see [`Job`](super::job::Job).
pub trait Run<T = Reading> {
    /// Does a few milliseconds of work at most, and adds to `results` whatever became known.
    ///
    /// Results from before a failure stand. A run is not stepped again after it has finished or failed.
    fn step(&mut self, results: &mut Vec<T>) -> Result<Progress, Failure>;

    /// What the run has to say of itself so far.
    fn notes(&self) -> Notes;

    /// How long the whole run should take in a browser, within a factor of about 3, or 5 for mean field.
    ///
    /// It is known before the first step.
    fn seconds(&self) -> f64;
}

/// Steps a run to its end, and returns all its results.
pub fn collect<T>(run: &mut dyn Run<T>) -> Result<Vec<T>, Failure> {
    let mut results = Vec::new();
    while run.step(&mut results)? != Progress::Finished {}
    Ok(results)
}

/// Steps a run to its end, and returns the last value for each moment, in the order of the moments.
pub fn finish<T>(run: &mut dyn Run<Reading<T>>) -> Result<Vec<T>, Failure> {
    let latest: BTreeMap<usize, T> = collect(run)?.into_iter().map(|reading| (reading.moment, reading.value)).collect();
    Ok(latest.into_values().collect())
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notes {
    /// The objective after each iteration, for a method that iterates.
    pub free_energy: Vec<f64>,
    /// Why the results should be read with care.
    pub caution: Option<String>,
    /// How long one run of the method takes, if it is being timed.
    pub seconds: Option<f64>,
    /// The clusters that the run was given, if they were chosen automatically.
    pub clusters: Option<Vec<Vec<usize>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// Roughly this share of the work is done.
    Working(f64),
    Finished,
}
