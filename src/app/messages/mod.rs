//! The messages between the page and a worker. Both run one build, so no message needs a version.

mod batches;
mod numbers;
mod scenario;

pub use batches::{EstimateBatch, PairBatch, SingleBatch};
pub use numbers::Numbers;
pub use scenario::{ScenarioChange, read_observation, write_observation};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::inference::queries::rkf_steps::RkfMethod;
use crate::inference::{Failure, Moment, Notes, Request, Task};
use crate::model::Scenario;
use crate::questions::{Inquiry, Sampling};
use crate::split::deferred;

/// Each message replaces whatever its channel was doing.
#[derive(Serialize, Deserialize)]
pub enum ToWorker {
    Close,
    /// Work for the page, which gets [`Update`]s in reply.
    Job(Box<JobMessage>),
    /// A call of the JavaScript API. It gets one reply.
    Call(CallMessage),
}

#[derive(Serialize, Deserialize)]
pub struct CallMessage {
    /// The text of a scenario file.
    pub scenario: String,
    /// A JSON object.
    pub options: String,
    /// The name of a function of `ctbn.js`.
    pub function: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ComputationKind {
    /// The method of this name.
    Method(String),
    Query(#[serde(serialize_with = "write_deferred", deserialize_with = "read_deferred")] Query),
}

fn write_deferred<S: Serializer>(query: &Query, serializer: S) -> Result<S::Ok, S::Error> {
    deferred(|| query.serialize(serializer))
}

fn read_deferred<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Query, D::Error> {
    deferred(|| Query::deserialize(deserializer))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Query {
    SufficientStatistics,
    LimitingDistribution,
    Pair([usize; 2]),
    Bounds,
    JointBelief,
    RkfSteps(RkfMethod),
    TransitionMatrix,
    History(u64),
    /// With the text of the scenario's file, if that has parameters.
    Question(Option<String>, QuestionQuery),
    /// The same, and then a [`DataQuery`](super::data::queries::DataQuery) as JSON and numbers.
    Data(Option<String>, String, Numbers),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum QuestionQuery {
    Inquiry(Inquiry),
    Runs(String, Sampling),
    Working(String),
}

/// A [`PageRequest`](super::request::PageRequest) as its worker gets it.
#[derive(Serialize, Deserialize)]
pub struct JobMessage {
    /// Counts the channel's jobs, so that a late update of an earlier one can be told apart.
    pub id: usize,
    pub computation: ComputationKind,
    pub scenario: ScenarioChange,
    /// For each moment its time, and then 1 if it lies just before the evidence there, or else 0.
    pub moments: Numbers,
    pub settings: Vec<(String, f64)>,
    pub task: Task,
    pub clusters: Vec<Vec<usize>>,
    pub cluster_states: Option<f64>,
    pub timed: bool,
    pub budget: f64,
}

impl JobMessage {
    pub fn flatten_moments(moments: &[Moment]) -> Numbers {
        let mut numbers = Vec::with_capacity(2 * moments.len());
        for moment in moments {
            numbers.extend_from_slice(&[moment.time, f64::from(moment.just_before)]);
        }
        Numbers(numbers)
    }

    /// `previous` is the scenario of the channel's last job.
    pub fn request(&self, previous: Option<&Scenario>) -> Request {
        let mut request = Request::of(&self.scenario.apply(previous));
        for &[time, just_before] in self.moments.0.as_chunks().0 {
            request.moments.push(Moment { time, just_before: just_before != 0.0 });
        }
        for (name, value) in &self.settings {
            request.settings.insert(name.clone(), *value);
        }
        request.task = self.task;
        request.clusters.clone_from(&self.clusters);
        request
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    /// This share of the work is done.
    Working(f64),
    Finished,
    /// Not begun, since it would take about this many seconds, which is over its budget.
    OverBudget(f64),
    Failed(Failure),
}

impl Status {
    pub fn is_final(&self) -> bool {
        !matches!(self, Self::Working(_))
    }
}

/// What became known of a job since its last update.
#[derive(Serialize, Deserialize)]
pub struct Update<Batch> {
    pub job: usize,
    pub status: Status,
    pub notes: Notes,
    /// `None` if there are no new readings.
    pub readings: Option<Batch>,
}
