//! The document and the results that one frame shows.

use std::rc::Rc;

use super::results::MethodResult;
use super::shared::Shared;
use crate::editor::have_same_shape;
use crate::editor::timeline::TimeGrid;
use crate::formats::Document;
use crate::inference::{Method, Task};
use crate::model::Scenario;

/// What every view of the results is drawn from.
#[derive(Clone, PartialEq)]
pub struct Scene {
    pub document: Shared<Document>,
    pub results: Rc<[MethodResult]>,
    /// A run of importance sampling to measure errors against, where exact is out of reach.
    pub stand_in: Option<MethodResult>,
    pub grid: Shared<TimeGrid>,
    pub playhead: f64,
}

impl Scene {
    pub fn scenario(&self) -> &Scenario {
        &self.document.scenario
    }

    /// The results of the methods that can do the task. One that only filters sits out while the page smooths.
    pub fn in_task(&self) -> impl Iterator<Item = &MethodResult> {
        self.results.iter().filter(|result| self.can_do_task(result.method()))
    }

    pub fn can_do_task(&self, method: &Method) -> bool {
        method.smooths || self.document.view.task == Task::Filter
    }

    pub fn is_draft(&self) -> bool {
        self.results.iter().any(|result| result.is_draft)
    }

    /// Whether the two have the same parts at the same indices, though rates, observations and results may differ.
    pub fn differs_only_in_numbers(&self, other: &Self) -> bool {
        let [a, b] = [self.scenario(), other.scenario()];
        self.playhead == other.playhead
            && (a.title(), a.time_unit(), a.horizon()) == (b.title(), b.time_unit(), b.horizon())
            && (a.evidence().len(), a.sensors(), a.questions()) == (b.evidence().len(), b.sensors(), b.questions())
            && self.document.view == other.document.view
            && have_same_shape(a.variables(), b.variables())
    }

    /// The clusters in force: those made by hand, or those that a worker last chose.
    pub fn clusters(&self) -> Vec<Vec<usize>> {
        if self.document.view.cluster_states.is_none() {
            return self.document.view.clusters.clone();
        }
        // They may date from before a variable was removed.
        let fit = |clusters: &&Vec<Vec<usize>>| {
            clusters.iter().flatten().all(|&member| member < self.scenario().variables().len())
        };
        self.results.iter().find_map(|result| result.notes.clusters.as_ref().filter(fit)).cloned().unwrap_or_default()
    }

    /// The clusters in force that have a member among the nodes that are `drawn`, which are in order.
    pub fn clusters_among(&self, drawn: &[usize]) -> Vec<Vec<usize>> {
        let mut clusters = self.clusters();
        clusters.retain(|members| members.iter().any(|member| drawn.binary_search(member).is_ok()));
        clusters
    }
}
