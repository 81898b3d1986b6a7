//! Exact filtering and smoothing: uniformization on the joint belief, without ever storing `Q`.
//!
//! The one exception is filtering a small, stiff network, which [`squaring`] does far sooner.

mod bridge;
mod chain;
mod checkpoints;
mod dense;
mod joint;
mod kernel;
mod propagator;
pub mod rkf;
mod smoothing;
mod squaring;

use chain::JointChain;
pub use joint::initial_joint;
pub use propagator::Propagator;
use squaring::Squaring;

use super::cost::check_operations;
use super::forward::Forward;
use super::schedule::schedule;
use super::uniformization::{Plan, Truncation, Uniformization, check_cost};
use super::{Failure, FailureKind, Method, Request, Run, Setting};
use crate::model::wording::count;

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

const MOST_JOINT_STATES_LOG2: f64 = if cfg!(target_arch = "wasm32") { 22.0 } else { 26.0 };

/// Long pieces spend fewer terms on the Poisson tail, and a leak of `e^−200` in one of them is still far from underflow.
const THETA: f64 = 200.0;

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let scenario = &request.scenario;
    if let Some((operations, jumps)) = squaring::cost_if_better(scenario) {
        check_operations(operations, jumps)?;
        return Ok(Forward::start(Box::new(Squaring::new(scenario.clone())), request, operations));
    }
    let truncation = Truncation::TailPerTime(TOLERANCE.required(&request.settings) / scenario.horizon());
    let plan = Plan { theta: THETA, truncation, negligible: 0.0 };
    let operations = check_cost(&request, plan, cost_of_multiplying(&request)?)?;
    let belief = Uniformization::boxed(Box::new(JointChain::new(scenario.clone())), plan);
    Ok(Forward::start(belief, request, operations))
}

/// The operations in one multiplication by `M`. Refuses a joint space that is too large.
pub fn cost_of_multiplying(request: &Request) -> Result<f64, Failure> {
    let arrivals: usize = request.scenario.variables().iter().map(|variable| kernel::most_arrivals(variable)).sum();
    Ok(check_joint_states(request)? * (arrivals + 4) as f64)
}

/// The most joint states in any stretch. A held variable has only one state, so it does not count.
fn check_joint_states(request: &Request) -> Result<f64, Failure> {
    let variables = request.scenario.variables();
    let bits_of = |variable: usize| (variables[variable].states.len() as f64).log2();
    let mut bits: f64 = (0..variables.len()).map(bits_of).sum();
    let mut most_bits: f64 = 0.0;
    for event in schedule(&request.scenario).iter().take_while(|event| event.time <= request.last_time()) {
        bits += event.released.iter().map(|&variable| bits_of(variable)).sum::<f64>();
        bits -= event.sightings.iter().filter(|seen| seen.stays).map(|seen| bits_of(seen.variable)).sum::<f64>();
        most_bits = most_bits.max(bits);
    }
    // The margin is for rounding in the logs, and is worth less than one state.
    if most_bits < MOST_JOINT_STATES_LOG2 + 1e-8 {
        return Ok(most_bits.exp2());
    }
    let found = match most_bits < 40.0 {
        true => count(most_bits.exp2()),
        false => format!("about 10^{:.0}", most_bits * 2_f64.log10()),
    };
    let message = format!(
        "the network is too large for exact: it has {found} joint states, and the limit is {}; \
         factored-uniformization has no such limit",
        count(MOST_JOINT_STATES_LOG2.exp2())
    );
    Err(Failure::new(FailureKind::TooLarge, message))
}
