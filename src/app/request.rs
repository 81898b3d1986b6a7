//! What the page asks of one method.

use crate::formats::Document;
use crate::inference::{Method, Moment, Settings, Task, USUAL};
use crate::model::Scenario;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct MethodRequest {
    pub method: &'static Method,
    pub scenario: Scenario,
    pub settings: Settings,
    pub task: Task,
    pub clusters: Vec<Vec<usize>>,
    /// If this is set, the worker chooses clusters of at most so many states.
    pub cluster_states: Option<f64>,
    pub moments: Rc<[Moment]>,
    /// Whether the worker is to measure the running time.
    pub timed: bool,
    /// A run that is expected to take more seconds than this is not begun.
    pub budget: f64,
    /// Which opened document it is about. Curves of another are no stand-in for this one's, even faded.
    pub opened: u32,
}

impl PartialEq for MethodRequest {
    fn eq(&self, other: &Self) -> bool {
        let key = |request: &Self| (request.method, request.task, request.timed, request.budget, request.opened);
        key(self) == key(other)
            && self.cluster_states == other.cluster_states
            && (&self.settings, &self.clusters, &self.moments) == (&other.settings, &other.clusters, &other.moments)
            && self.scenario.has_same_model(&other.scenario)
    }
}

impl MethodRequest {
    /// What the document asks of a method. It holds only what the method uses, so other edits do not restart it.
    pub fn new(document: &Document, method: &'static Method, moments: Rc<[Moment]>) -> Self {
        let view = &document.view;
        let is_by_hand = method.takes_clusters && view.cluster_states.is_none();
        Self {
            method,
            scenario: document.scenario.clone(),
            settings: view.settings.get(method.name).cloned().unwrap_or_default(),
            task: view.task,
            clusters: if is_by_hand { view.clusters.clone() } else { Vec::new() },
            cluster_states: view.cluster_states.filter(|_| method.takes_clusters),
            moments,
            timed: false,
            budget: f64::INFINITY,
            opened: 0,
        }
    }

    /// Whether it takes code that is loaded lazily.
    pub fn needs_lazy_code(&self) -> bool {
        self.task == Task::Smooth || self.cluster_states.is_some() || !USUAL.contains(&self.method)
    }
}
