//! The filter of one order.

use super::dynamics::MomentDynamics;
use super::nearby::Nearby;
use super::{REACH, cost};
use crate::inference::drivers::forward;
use crate::inference::drivers::rkf::{self, Rkf};
use crate::inference::methods::exact;
use crate::inference::{Failure, Request, Run, Settings};

/// The full order of a network with more joint states than this is left to `exact`, which is far quicker.
const MAX_COMPLETE_STATES: f64 = 4096.0;

/// Whether an order keeps the joint of all the variables.
pub fn is_complete(request: &Request, order: usize) -> bool {
    let varying = request.scenario.variables().iter().filter(|variable| variable.states.len() > 1);
    order >= varying.count() && REACH.value(&request.settings).is_none()
}

/// The run of one order. Its estimates have no gauges.
pub fn start(request: Request, order: usize) -> Result<Box<dyn Run>, Failure> {
    let network = request.scenario.network();
    let is_complete = is_complete(&request, order);
    let joint_states: f64 = network.variables().iter().map(|variable| variable.states.len() as f64).product();
    if is_complete && joint_states > MAX_COMPLETE_STATES {
        return exact::start(Request { settings: Settings::new(), warm_start: None, ..request });
    }
    let nearby = Nearby::new(network, order, REACH.value(&request.settings).map(|reach| reach as usize))?;
    let order = order.min(nearby.most_neighbours() + 1);
    let operations = cost::check_cost(&request, order, &nearby, is_complete)?;
    let tolerance = rkf::TOLERANCE.required(&request.settings);
    // The first step suits the single variables, whose errors are the largest.
    let dynamics = MomentDynamics::new(network, order, nearby, tolerance, cost::fastest_rate(&request, 1));
    Ok(forward::start(Rkf::new(dynamics, &request.settings), request, operations))
}
