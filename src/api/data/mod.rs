//! Fitting rates, finding arcs and simulating studies, for the library, the command and JavaScript.

mod fitting;
mod search;
mod study;
mod table;

pub(crate) use fitting::Fitting;
pub use fitting::{Fit, FitOptions, fit};
pub use search::{LearnOptions, Learned, learn};
use serde_json::value::RawValue;
pub use study::{Study, sample};
pub use table::TableOptions;

use crate::formats::import::Refusal;
use crate::formats::{Document, View, write_document};
use crate::inference::{Failure, FailureKind, Progress, Run};
use crate::model::Scenario;

/// Why nothing was fitted, learned or simulated.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct DataError(pub(crate) Failure);

impl DataError {
    /// The kind of reason. A table that cannot be read is a bad request.
    pub fn kind(&self) -> FailureKind {
        self.0.kind
    }
}

impl From<Refusal> for DataError {
    fn from(refusal: Refusal) -> Self {
        Self(Failure::new(FailureKind::BadRequest, refusal))
    }
}

/// A run that its caller steps, with all that it has yielded.
pub(crate) struct Stepping<T> {
    run: Option<Box<dyn Run<T>>>,
    results: Vec<T>,
    failure: Option<Failure>,
}

impl<T> Stepping<T> {
    pub fn new(run: Box<dyn Run<T>>) -> Self {
        Self { run: Some(run), results: Vec::new(), failure: None }
    }

    /// Does a few milliseconds of work at most.
    pub fn step(&mut self) -> Progress {
        match self.run.as_mut().map(|run| run.step(&mut self.results)) {
            Some(Ok(working @ Progress::Working(_))) => return working,
            Some(Err(failure)) => self.failure = Some(failure),
            _ => {}
        }
        self.run = None;
        Progress::Finished
    }

    pub fn finish(mut self) -> Result<Vec<T>, DataError> {
        while self.step() != Progress::Finished {}
        self.failure.map_or(Ok(self.results), |failure| Err(DataError(failure)))
    }
}

/// A scenario's file on one line. A text's own line ends are escaped, so those that are left are only layout.
fn as_json(scenario: &Scenario, view: View) -> Box<RawValue> {
    let file = write_document(&Document { scenario: scenario.clone(), view });
    RawValue::from_string(file.lines().map(str::trim_start).collect()).expect("a scenario's file is JSON")
}
