//! Runge–Kutta–Fehlberg on the projected derivative. It is what factored uniformization tends to as `α` grows.

use crate::inference::drivers::forward;
use crate::inference::drivers::rkf::{self, Dynamics, Rkf};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::factored::Projector;
use crate::inference::linalg::factor::{add_scaled, sum};
use crate::inference::{Failure, Job, Method, Request, Run};

pub const METHOD: Method = Method {
    name: "factored-rkf",
    label: "factored RKF",
    title: "Factored, by Runge–Kutta–Fehlberg (RKF)",
    summary: "Keeps one marginal for each variable and follows their rates of change with adaptive Runge–Kutta steps.",
    settings: &[rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: true,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: Some(rkf::SWEEP),
};

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let (filter, operations) = filter(&request)?;
    Ok(forward::start(filter, request, operations))
}

/// The filter, and the operations that its run should take.
pub fn filter(request: &Request) -> Result<(Rkf<impl Dynamics + use<>>, f64), Failure> {
    let projector = Projector::new(request.scenario.network(), &request.clusters)?;
    let mut is_ever_held = vec![false; request.scenario.variables().len()];
    for seen in request.scenario.evidence().iter() {
        is_ever_held[seen.variable] |= !seen.is_point();
    }
    let fastest_rate = fastest_cluster(&projector, &|variable| is_ever_held[variable]);
    let operations = rkf::check_cost(request, fastest_rate, projector.cost())?;
    let dynamics = ProductDynamics { projector, held: Vec::new(), fastest_rate };
    Ok((Rkf::new(dynamics, &request.settings), operations))
}

/// Steps are limited by the fastest cluster, not by the sum of all, which is why the cost is linear in their number.
fn fastest_cluster(Projector { network, partition, .. }: &Projector, is_held: &dyn Fn(usize) -> bool) -> f64 {
    let mut rates = vec![0.0; partition.clusters.len()];
    for (index, variable) in network.variables().iter().enumerate() {
        let rate = variable.fastest_exit(None);
        // A held variable's leak moves its parents too.
        let informed_parents = if is_held(index) { &variable.rates.parents[..] } else { &[] };
        for &moved in informed_parents.iter().chain([&index]) {
            rates[partition.cluster_of[moved]] += rate;
        }
    }
    rates.into_iter().fold(0.0, f64::max)
}

struct ProductDynamics {
    projector: Projector,
    held: Vec<Option<usize>>,
    fastest_rate: f64,
}

impl Dynamics for ProductDynamics {
    async fn condition(
        &mut self,
        job: &Job,
        v: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        if self.held != in_force.held {
            self.held.clone_from(&in_force.held);
            self.fastest_rate = fastest_cluster(&self.projector, &|variable| self.held[variable].is_some());
        }
        job.spend(4 * v.len() + 20 * self.held.len() + 1000).await;
        self.projector.condition(v, event)
    }

    fn fastest_rate(&self) -> f64 {
        self.fastest_rate
    }

    async fn slope(&mut self, job: &Job, v: &[f64], slope: &mut [f64]) -> f64 {
        let leak = self.projector.average_over(v).flow(&self.held, slope);
        add_scaled(slope, leak, v);
        job.spend(self.projector.cost() as usize).await;
        leak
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
