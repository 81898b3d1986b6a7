//! What a caller sees of a method at work.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::warm_start::Bookmarks;
use crate::inference::Failure;
use crate::inference::queries::attempts::Log;

/// A computation that its caller drives, and may drop between any two steps.
pub trait Run {
    /// Does a few milliseconds of work at most, and adds to `readings` whatever became known.
    ///
    /// Readings made before a failure stand. A run is not stepped again after it has finished or failed.
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure>;

    /// What the run has to say of itself so far.
    fn notes(&self) -> Notes {
        Notes::default()
    }

    /// How long the whole run should take in a browser, within a factor of about 3, or 5 for mean field.
    ///
    /// It is known before the first step.
    fn seconds(&self) -> f64 {
        0.0
    }

    /// Asks a run that has not been stepped to start from these bookmarks and add to them. Returns whether it will.
    fn use_bookmarks(&mut self, _bookmarks: &Rc<Bookmarks>) -> bool {
        false
    }

    /// Asks a run that has not been stepped to note each step that it tries, if it is an RKF method's.
    fn log_attempts(&mut self, _log: &Log) {}
}

/// Steps a run to its end, and returns its estimates in the order of their moments.
pub fn finish(run: &mut dyn Run) -> Result<Vec<Estimate>, Failure> {
    let mut readings = Vec::new();
    while run.step(&mut readings)? != Progress::Finished {}
    let latest: BTreeMap<usize, Estimate> = readings.into_iter().map(|read| (read.moment, read.estimate)).collect();
    Ok(latest.into_values().collect())
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notes {
    /// The objective after each sweep, for a method that iterates.
    pub free_energy: Vec<f64>,
    /// Why the curves should be read with care.
    pub caution: Option<String>,
    /// How long one run of the method takes, if it is being [`Timed`](super::sweep::Timed).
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

    /// Whether evidence at a time has arrived by this moment. That at 0 always has.
    pub(in crate::inference) fn follows(self, time: f64) -> bool {
        time < self.time || (time == self.time && (!self.just_before || time == 0.0))
    }
}

/// A method's belief at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// Every variable's marginal, laid end to end as [`Layout`](crate::inference::Layout) says.
    pub marginals: Arc<[f64]>,
    pub log_likelihood: f64,
    /// One number for each of the method's [`gauges`](crate::inference::Method::gauges).
    pub gauges: Vec<f64>,
    /// A 95% interval for each entry of `marginals`, if the method samples. Otherwise it is empty.
    pub band: Vec<[f64; 2]>,
}

impl Estimate {
    pub fn new(marginals: impl Into<Arc<[f64]>>, log_likelihood: f64) -> Self {
        Self { marginals: marginals.into(), log_likelihood, gauges: Vec::new(), band: Vec::new() }
    }
}

/// An estimate for one of the requested moments.
///
/// Readings may come in any order, as they do from a backward pass. A later one for the same moment replaces the
/// earlier one, which lets a method refine its curves.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub moment: usize,
    pub estimate: Estimate,
}
