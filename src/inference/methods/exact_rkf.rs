//! Runge–Kutta–Fehlberg on the joint belief: the paper's `f′ = fQ`.

use crate::inference::drivers::forward::Forward;
use crate::inference::drivers::rkf;
use crate::inference::drivers::rkf::{Dynamics, Rkf};
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::job::{Job, OPERATIONS_PER_STEP};
use crate::inference::joint::conditioning;
use crate::inference::joint::marginals::Marginals;
use crate::inference::joint::matrix::Matrix;
use crate::inference::linalg::factor::{Factor, blend, normalize, sum};
use crate::inference::linalg::kernel::Direction;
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
    let operations = rkf::check_cost(&request, pace, 2.0 * crate::inference::joint::cost_of_multiplying(&request)?)?;
    let (matrix, marginals) = Default::default();
    let dynamics = JointDynamics { scenario, matrix, entries_done: 0, marginals };
    Ok(Forward::start(Rkf::boxed(Box::new(dynamics), &request.settings), request, operations))
}

struct JointDynamics {
    scenario: Scenario,
    matrix: Matrix,
    entries_done: usize,
    marginals: Marginals,
}

impl Dynamics for JointDynamics {
    fn observe(&mut self, v: &mut Vec<f64>, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection> {
        let (job, scenario, held) = (Job::default(), &self.scenario, &in_force.held);
        let mut joint = Factor { values: std::mem::take(v), ..Factor::default() };
        let log_likelihood =
            job.at_once(conditioning::observe(&job, scenario, &mut joint, event, in_force, &mut Vec::new()))?;
        if event.time == 0.0 || self.marginals.held != *held {
            self.matrix = job.at_once(Matrix::new(&job, scenario, &joint, held, Direction::Forward, 0.0));
            self.marginals = Marginals::new(scenario, held);
        }
        *v = joint.values;
        Ok(log_likelihood)
    }

    fn pace(&self) -> f64 {
        self.matrix.alpha
    }

    /// `vQ + λv`, from `vQ = α(vM − v)`.
    fn slope(&mut self, v: &[f64], slope: &mut [f64]) -> Option<f64> {
        let (Matrix { kernel, alpha, least_leak, leaks }, start) = (&self.matrix, self.entries_done);
        let end = v.len().min(start + OPERATIONS_PER_STEP.div_ceil(kernel.cost_of_block()) * kernel.block());
        kernel.multiply(v, 1.0, start, &mut slope[start..end]);
        self.entries_done = end % v.len();
        if end < v.len() {
            return None;
        }
        let kept = if leaks.is_empty() { 1.0 } else { sum(slope) / sum(v) };
        blend(slope, [*alpha, -alpha * kept], v, 0.0);
        Some(alpha * (1.0 - kept) + least_leak)
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        sum(errors)
    }

    fn normalize(&self, v: &mut [f64]) {
        normalize(v);
    }

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        self.marginals.of(v)
    }
}
