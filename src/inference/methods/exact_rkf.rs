//! Runge–Kutta–Fehlberg on the joint belief: the paper's `f′ = fQ`.

use crate::inference::drivers::forward;
use crate::inference::drivers::rkf::{self, Dynamics, Rkf};
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::joint::matrix::Matrix;
use crate::inference::joint::{Propagator, conditioning, cost_of_multiplying};
use crate::inference::linalg::factor::{blend, normalize, sum};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job, Method, Request, Run};
use crate::model::Network;

pub const METHOD: Method = Method {
    name: "exact-rkf",
    label: "exact RKF",
    title: "Exact, by Runge–Kutta–Fehlberg (RKF)",
    summary: "Keeps a probability for every joint state and follows their rates of change with adaptive Runge–Kutta steps.",
    settings: &[rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: None,
};

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let (filter, operations) = filter(&request)?;
    Ok(forward::start(filter, request, operations))
}

/// The filter, and the operations that its run should take.
pub fn filter(request: &Request) -> Result<(Rkf<impl Dynamics + use<>>, f64), Failure> {
    let network = request.scenario.network().clone();
    let operations_per_slope = 2.0 * cost_of_multiplying(request)?;
    let operations = rkf::check_cost(request, largest_uniformization_rate(&network), operations_per_slope)?;
    Ok((Rkf::new(JointDynamics { network, propagator: Propagator::default() }, &request.settings), operations))
}

struct JointDynamics {
    network: Network,
    /// Multiplies by the present stretch's `M`.
    propagator: Propagator,
}

impl Dynamics for JointDynamics {
    async fn condition(
        &mut self,
        job: &Job,
        v: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        let rarest = self.rarest_followed(v.len());
        let log_likelihood = conditioning::condition(job, &self.network, v, event, in_force, &mut Vec::new()).await?;
        if event.time > 0.0 && log_likelihood - event.largest_log_factor(&self.network) < rarest.ln() {
            rkf::warn_of_rare_evidence(job, event.time, rarest);
        }
        if event.time == 0.0 || !self.propagator.is_for(&in_force.held) {
            self.propagator = Propagator::new(job, &self.network, &in_force.held, Direction::Forward, 0.0).await;
        }
        Ok(log_likelihood)
    }

    fn fastest_rate(&self) -> f64 {
        self.propagator.matrix.alpha
    }

    /// `vQ + λv`, from `vQ = α(vM − v)`.
    async fn slope(&mut self, job: &Job, v: &[f64], slope: &mut [f64]) -> f64 {
        self.propagator.multiply(job, v, 1.0, slope).await;
        let Matrix { alpha, least_leak, ref leaks, .. } = self.propagator.matrix;
        let kept = if leaks.is_empty() { 1.0 } else { sum(slope) / sum(v) };
        blend(slope, [alpha, -alpha * kept], v, 0.0);
        alpha * (1.0 - kept) + least_leak
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        sum(errors)
    }

    fn normalize(&self, v: &mut [f64]) {
        normalize(v);
    }

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        self.propagator.marginals.of(v)
    }
}
