//! What the page asks of a worker.

use std::rc::Rc;

use super::computation::Computation;
use super::messages::{JobMessage, ScenarioChange};
use crate::formats::Document;
use crate::inference::{Method, Moment, Settings, Task};
use crate::model::Scenario;

pub type MethodRequest = PageRequest<&'static Method>;

#[derive(Clone, Debug)]
pub struct PageRequest<C> {
    pub computation: C,
    pub scenario: Scenario,
    pub settings: Settings,
    pub task: Task,
    pub clusters: Vec<Vec<usize>>,
    /// If this is set, the worker chooses clusters of at most so many states.
    pub cluster_states: Option<f64>,
    pub moments: Rc<[Moment]>,
    /// Whether the worker is to measure a method's running time.
    pub timed: bool,
    /// A run that is expected to take more seconds than this is not begun.
    pub budget: f64,
    /// Which opened document it is about. Results for another document are never shown in its place, even faded.
    pub opened: u32,
}

impl<C: Computation> PartialEq for PageRequest<C> {
    fn eq(&self, other: &Self) -> bool {
        self.computation == other.computation
            && self.task == other.task
            && self.timed == other.timed
            && self.budget == other.budget
            && self.opened == other.opened
            && self.cluster_states == other.cluster_states
            && self.settings == other.settings
            && self.clusters == other.clusters
            && self.moments == other.moments
            && self.scenario.has_same_model(&other.scenario)
    }
}

impl<C: Computation> PageRequest<C> {
    /// It holds only what the computation uses of the document, so that other edits do not restart it.
    pub fn new(document: &Document, computation: C, moments: Rc<[Moment]>) -> Self {
        let view = &document.view;
        let method = computation.method();
        let takes_clusters = method.is_some_and(|method| method.takes_clusters);
        let is_by_hand = takes_clusters && view.cluster_states.is_none();
        Self {
            computation,
            scenario: document.scenario.clone(),
            settings: method.and_then(|method| view.settings.get(method.name)).cloned().unwrap_or_default(),
            task: view.task,
            clusters: if is_by_hand { view.clusters.clone() } else { Vec::new() },
            cluster_states: view.cluster_states.filter(|_| takes_clusters),
            moments,
            timed: false,
            budget: f64::INFINITY,
            opened: 0,
        }
    }

    /// `previous` is the scenario of the channel's last job.
    pub fn to_job(&self, id: usize, previous: Option<&Scenario>) -> JobMessage {
        JobMessage {
            id,
            computation: self.computation.kind(),
            scenario: ScenarioChange::between(previous, &self.scenario),
            moments: JobMessage::flatten_moments(&self.moments),
            settings: self.settings.iter().map(|(name, &value)| (name.clone(), value)).collect(),
            task: self.task,
            clusters: self.clusters.clone(),
            cluster_states: self.cluster_states,
            timed: self.timed,
            budget: self.budget,
        }
    }
}

impl MethodRequest {
    pub fn method(&self) -> &'static Method {
        self.computation
    }
}
