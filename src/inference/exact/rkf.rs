//! Runge–Kutta–Fehlberg on the joint belief: the paper's `f′ = fQ`.

use super::joint::{self, Marginals};
use super::kernel::{Direction, Kernel};
use crate::inference::factor::{Factor, normalize, sum};
use crate::inference::forward::Forward;
use crate::inference::impossible::Rejection;
use crate::inference::rkf::{self, Dynamics, Rkf};
use crate::inference::schedule::{Event, Knowledge};
use crate::inference::uniformization::uniformization_rate;
use crate::inference::{Failure, Method, Request, Run};
use crate::model::Scenario;

pub const METHOD: Method = Method {
    name: "exact-rkf",
    label: "exact RKF",
    summary: "Keeps a probability for every joint state and follows their rates of change with adaptive steps.",
    settings: &[rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    filters_each_moment_apart: false,
    sweep: None,
    filter: start,
    smooth: None,
};

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let scenario = request.scenario.clone();
    let pace = uniformization_rate(&scenario, &vec![None; scenario.variables().len()]);
    let operations = rkf::check_cost(&request, pace, 2.0 * super::cost_of_multiplying(&request)?)?;
    let (joint, kernel, marginals) = Default::default();
    let dynamics = JointDynamics { scenario, joint, kernel, entries_done: 0, marginals };
    Ok(Forward::start(Rkf::boxed(Box::new(dynamics), &request.settings), request, operations))
}

struct JointDynamics {
    scenario: Scenario,
    /// The solver has its values, except during an event.
    joint: Factor,
    kernel: Kernel,
    entries_done: usize,
    marginals: Marginals,
}

impl Dynamics for JointDynamics {
    fn observe(&mut self, v: &mut Vec<f64>, event: &Event, knowledge: &Knowledge) -> Result<f64, Rejection> {
        self.joint.values = std::mem::take(v);
        let log_likelihood = joint::observe(&self.scenario, &mut self.joint, event, knowledge)?;
        self.kernel = Kernel::new(&self.scenario, &self.joint, &knowledge.held, Direction::Forward, 0.0);
        self.marginals = Marginals::new(&self.scenario, &knowledge.held);
        *v = std::mem::take(&mut self.joint.values);
        Ok(log_likelihood)
    }

    fn pace(&self) -> f64 {
        self.kernel.alpha
    }

    /// `vQ + λv`, from `vQ = α(vM − v)`.
    fn slope(&mut self, v: &[f64], slope: &mut [f64]) -> Option<f64> {
        self.entries_done = self.kernel.multiply_some(v, slope, self.entries_done);
        if self.entries_done < v.len() {
            return None;
        }
        self.entries_done = 0;
        let (alpha, kept) = (self.kernel.alpha, if self.kernel.leaks { sum(slope) / sum(v) } else { 1.0 });
        slope.iter_mut().zip(v).for_each(|(slope, mass)| *slope = alpha * (*slope - kept * mass));
        Some(alpha * (1.0 - kept))
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        sum(errors)
    }

    fn normalize(&self, v: &mut [f64]) {
        normalize(v);
    }

    fn marginals(&self, mut v: Vec<f64>) -> Vec<f64> {
        let mut marginals = Vec::new();
        self.marginals.write(&mut v, &mut marginals);
        marginals
    }
}
