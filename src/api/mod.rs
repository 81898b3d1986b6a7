//! The library's public face: read a scenario, and run a method to its end, ask a question or learn from data.

mod asking;
mod curves;
mod data;
mod options;
mod solving;

pub use asking::{Answer, AskError, ask};
pub(crate) use asking::{AskOptions, Asking, Entry, Report, Sweep};
pub use curves::{Curves, FilterError};
pub use data::{DataError, Fit, FitOptions, LearnOptions, Learned, Study, TableOptions, fit, learn, sample};
pub(crate) use data::{Fitting, Stepping};
pub use options::Options;
pub(crate) use options::find_variable;
pub(crate) use solving::Solving;

use crate::formats::read_document;
use crate::inference::Task;
use crate::model::{InputError, Scenario};

impl Scenario {
    /// Reads a scenario file. Also returns a warning for anything in it that was ignored or adjusted.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>), InputError> {
        read_document(bytes).map(|loaded| (loaded.document.scenario, loaded.warnings))
    }
}

/// The belief at each requested time, given the evidence up to and including that time.
pub fn filter(scenario: &Scenario, options: &Options) -> Result<Curves, FilterError> {
    Solving::start(scenario, Task::Filter, options).finish()
}

/// The belief at each requested time, given all the evidence.
///
/// The methods `exact`, `mean-field` and `importance-sampling` can smooth.
pub fn smooth(scenario: &Scenario, options: &Options) -> Result<Curves, FilterError> {
    Solving::start(scenario, Task::Smooth, options).finish()
}
