//! The data set that is open, and what has been learned from it. It is no part of the document, so no link holds it.

pub mod proposal;
pub mod queries;
pub mod task;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use proposal::Proposal;
use task::Task;

use super::incoming::Incoming;
use super::shared::Shared;
use crate::editor::gallery;
use crate::formats::import::{Data, Refusal, read_data};
use crate::inference::Failure;
use crate::learning::fit::Fitted;
use crate::model::{Scenario, Sensor};

const EXAMPLE: &str = "Simulated cohort";

#[derive(Clone)]
pub struct DataState {
    pub table: Shared<Table>,
    /// The latest fit, and the one before it.
    pub fits: [Option<Rc<FitRecord>>; 2],
    /// The log-likelihood before the first of some single steps of EM, and after each. A whole fit ends them.
    pub em_steps: Vec<f64>,
    pub proposal: Option<Shared<Proposal>>,
    pub task: Option<Shared<Task>>,
    /// The log-likelihood that the task has reached.
    pub reached: Option<f64>,
    pub percent_done: u8,
    /// The task that was refused, and why.
    pub failure: Option<(Shared<Task>, Failure)>,
    pub leaves_out_impossible: bool,
    /// The index of the subject that was put on the timeline.
    pub chosen: Option<usize>,
    pub shows_truth: bool,
}

impl DataState {
    pub fn new(table: Table) -> Self {
        Self {
            table: Shared(Rc::new(table)),
            fits: [None, None],
            em_steps: Vec::new(),
            proposal: None,
            task: None,
            reached: None,
            percent_done: 0,
            failure: None,
            leaves_out_impossible: false,
            chosen: None,
            shows_truth: false,
        }
    }
}

pub struct FitRecord {
    /// Counts the fits to this data set, from 1.
    pub number: usize,
    pub fitted: Fitted,
    /// How many observations the model had names for. Fits to different ones cannot be compared.
    pub observations: usize,
    /// The model as the fit left it.
    pub scenario: Scenario,
}

/// A table as it arrived, which is read again whenever the model's names change.
pub struct Table {
    pub name: String,
    pub incoming: Incoming,
    /// The model that it was simulated from.
    pub truth: Option<Scenario>,
    /// The model that it was last read against, and what came of that.
    reading: RefCell<Option<(Scenario, Reading)>>,
}

type Reading = Shared<Result<Data, Refusal>>;

impl Table {
    pub fn new(name: &str, incoming: Incoming, truth: Option<Scenario>) -> Self {
        Self { name: name.into(), incoming, truth, reading: RefCell::default() }
    }

    /// A table that has been read already.
    pub fn of(incoming: Incoming, data: Data) -> Self {
        let name = incoming.file_name.clone().unwrap_or_else(|| "Pasted table".into());
        let reading = RefCell::new(Some((data.scenario.clone(), Shared(Rc::new(Ok(data))))));
        Self { name, incoming, truth: None, reading }
    }

    pub fn simulated(name: &str, text: &str, truth: Scenario) -> Self {
        let incoming = Incoming { file_name: Some(name.into()), bytes: text.as_bytes().into(), ..Incoming::default() };
        Self::new(name, incoming, Some(truth))
    }

    /// The subjects of the example that has some.
    pub fn of_example() -> Self {
        Self::simulated(EXAMPLE, gallery::COHORT_TABLE, gallery::cohort_truth())
    }

    pub fn is_example(&self) -> bool {
        self.name == EXAMPLE && self.truth.is_some()
    }

    /// Whether it exists nowhere else: in no file, and from no seed.
    pub fn is_only_copy(&self) -> bool {
        self.incoming.file_name.is_none() || self.incoming.is_edited
    }

    pub fn read(&self, model: &Scenario) -> Reading {
        let mut reading = self.reading.borrow_mut();
        reading.take_if(|(other, _)| !have_same_names(model, other));
        let read = || match model.variables() {
            [] => Err(Refusal::new("the model has no variables yet")),
            _ => read_data(&self.incoming.bytes, Some(model), &self.incoming.answers).map(|read| read.content),
        };
        reading.get_or_insert_with(|| (model.clone(), Shared(Rc::new(read())))).1.clone()
    }
}

/// Whether a table means the same under both.
fn have_same_names(a: &Scenario, b: &Scenario) -> bool {
    let is_alike =
        |(a, b): (&Arc<Sensor>, &Arc<Sensor>)| a.name == b.name && a.variable == b.variable && a.states == b.states;
    a.time_unit() == b.time_unit()
        && have_same_variables(a, b)
        && a.sensors().len() == b.sensors().len()
        && a.sensors().iter().zip(b.sensors()).all(is_alike)
}

/// Whether both have the same variables and states, whatever their rates.
fn have_same_variables(a: &Scenario, b: &Scenario) -> bool {
    a.variables().len() == b.variables().len()
        && a.variables().iter().zip(b.variables()).all(|(a, b)| a.name == b.name && a.states == b.states)
}
