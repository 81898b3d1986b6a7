//! Runge–Kutta–Fehlberg on the projected derivative. It is what factored uniformization tends to as `α` grows.

use crate::inference::drivers::forward::Forward;
use crate::inference::drivers::rkf;
use crate::inference::drivers::rkf::{Dynamics, Rkf};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::factored::partition::Partition;
use crate::inference::factored::product::Projector;
use crate::inference::linalg::factor::{add_scaled, sum};
use crate::inference::{Failure, Method, Request, Run};
use crate::model::Scenario;

pub const METHOD: Method = Method {
    name: "factored-rkf",
    label: "factored RKF",
    summary: "Keeps one marginal for each variable and follows their rates of change with adaptive steps.",
    settings: &[rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: true,
    filters_each_moment_apart: false,
    sweep: Some(rkf::SWEEP),
    filter: start,
    smooth: None,
};

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let projector = Projector::new(&request)?;
    let mut is_ever_held = vec![false; request.scenario.variables().len()];
    request.scenario.evidence().iter().for_each(|seen| is_ever_held[seen.variable] |= !seen.is_point());
    let pace = fastest_cluster(&request.scenario, &projector.partition, &|variable| is_ever_held[variable]);
    let operations = rkf::check_cost(&request, pace, projector.cost())?;
    let dynamics = ProductDynamics { scenario: request.scenario.clone(), projector, held: Vec::new(), pace };
    Ok(Forward::start(Rkf::boxed(Box::new(dynamics), &request.settings), request, operations))
}

/// Steps are limited by the fastest cluster, not by the sum of all, which is why the cost is linear in their number.
fn fastest_cluster(scenario: &Scenario, partition: &Partition, is_held: &dyn Fn(usize) -> bool) -> f64 {
    let mut rates = vec![0.0; partition.clusters.len()];
    for (index, variable) in scenario.variables().iter().enumerate() {
        // A held variable's leak moves its parents.
        let informed = variable.rates.parents.iter().filter(|_| is_held(index));
        let rate = variable.fastest_exit(None);
        informed.chain([&index]).for_each(|&moved| rates[partition.cluster_of[moved]] += rate);
    }
    rates.into_iter().fold(0.0, f64::max)
}

struct ProductDynamics {
    scenario: Scenario,
    projector: Projector,
    held: Vec<Option<usize>>,
    pace: f64,
}

impl Dynamics for ProductDynamics {
    fn observe(&mut self, v: &mut Vec<f64>, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection> {
        if self.held != in_force.held {
            self.held.clone_from(&in_force.held);
            self.pace = fastest_cluster(&self.scenario, &self.projector.partition, &|i| self.held[i].is_some());
        }
        v.resize(self.projector.partition.joints.width(), 0.0);
        self.projector.observe(v, event)
    }

    fn pace(&self) -> f64 {
        self.pace
    }

    fn slope(&mut self, v: &[f64], slope: &mut [f64]) -> Option<f64> {
        self.projector.look_at(v);
        let leak = self.projector.flow(v, &self.held, slope);
        add_scaled(slope, leak, v);
        Some(leak)
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        self.projector.partition.joints.ranges().map(|range| sum(&errors[range])).fold(0.0, f64::max)
    }

    fn normalize(&self, v: &mut [f64]) {
        self.projector.partition.normalize(v);
    }

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        let mut marginals = vec![0.0; self.projector.partition.marginals.width()];
        self.projector.partition.write_marginals(&v, &mut marginals);
        marginals
    }
}
