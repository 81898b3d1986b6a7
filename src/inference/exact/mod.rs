//! Exact filtering and smoothing: uniformization on the joint belief, without ever storing `Q`.
//!
//! The one exception is a small, stiff network, which [`squaring`] does far sooner.

mod bridge;
pub(super) mod carrier;
pub(super) mod checkpoints;
pub(super) mod cost;
mod filtering;
mod joint;
pub(super) mod large;
mod marginals;
mod matrix;
mod propagator;
pub mod rkf;
mod smoothing;
pub(super) mod squaring;
mod sweep;
pub mod whole;

pub use cost::{MAX_JOINT_STATES, cost_of_multiplying};
pub use propagator::{Propagator, Workspace};

use super::factor::Factor;
use super::job::Job;
use super::{Failure, Method, Request, Run, Setting};
use crate::model::Scenario;

pub const METHOD: Method = Method {
    name: "exact",
    label: "exact",
    summary: "Keeps a probability for every joint state, so its cost doubles with each binary variable.",
    settings: &[TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    filters_each_moment_apart: false,
    sweep: None,
    filter: start,
    smooth: Some(smoothing::start),
};

const TOLERANCE: Setting = Setting::tolerance(1e-10, "The most probability that cutting off the series may lose.");

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    Ok(Job::resumable(cost::check_cost(&request)?, async move |job| filtering::filter(job, &request).await))
}

/// The initial distribution over every variable.
pub fn initial_joint(scenario: &Scenario) -> Factor {
    let job = Job::default();
    job.at_once(joint::initial_joint(&job, scenario))
}
