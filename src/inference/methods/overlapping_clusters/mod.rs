//! Each variable is read from a cluster around it. The clusters overlap, and each takes what it lacks from the others.

mod regions;
mod link;
mod dynamics;

use dynamics::Overlapping;
use regions::Regions;

use crate::inference::clustering::{CLUSTER_STATES, sizes, states_of};
use crate::inference::drivers::forward;
use crate::inference::drivers::rkf::{self, Rkf};
use crate::inference::interface::cost::check_memory;
use crate::inference::interface::method::Sweep;
use crate::inference::linalg::factor::sum;
use crate::inference::{Failure, Method, Request, Run, Setting};

pub const METHOD: Method = Method {
    name: "overlapping-clusters",
    label: "overlapping",
    title: "Overlapping clusters",
    summary: "Keeps a joint around each variable, and lets these overlap, so that no variable lies at a cluster's edge.",
    settings: &[CAP, rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: Some(Sweep { setting: CAP.name, values: &[8.0, 16.0, 32.0, 64.0, 128.0, 256.0], fixed: &[] }),
};

const CAP: Setting = Setting {
    help: "The most joint states in the cluster around a variable, which always holds its parents.",
    default: Some(256.0),
    range: 1.0..=65536.0,
    ..CLUSTER_STATES
};

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let scenario = &request.scenario;
    let sizes = sizes(scenario.network());
    let regions = Regions::new(scenario, CAP.required(&request.settings));
    let states: Vec<f64> = regions.members.iter().map(|members| states_of(members, &sizes)).collect();
    let mut is_observed = vec![false; sizes.len()];
    for seen in scenario.evidence().iter() {
        is_observed[seen.variable] = true;
    }

    let mut numbers = 12.0 * sum(&states);
    let mut operations_per_slope = 0.0;
    let mut rate_of_region = vec![0.0; states.len()];
    let mut planned_links = Vec::new();
    for (index, variable) in scenario.variables().iter().enumerate() {
        let fastest_exit = variable.fastest_exit(None);
        let mut links = Vec::new();
        for region in regions.moved_by(index, is_observed[index]) {
            let host = regions.host(index, &variable.rates.parents, region);
            let entries = states[region] + if host == region { 0.0 } else { 2.0 * states[host] };
            numbers += entries / 2.0 + 20.0;
            operations_per_slope += (2.0 * entries + 40.0) * (sizes[index] - 1.0).max(1.0);
            rate_of_region[region] += fastest_exit;
            links.push([region, host]);
        }
        check_memory(numbers, "lower cluster-states, or use factored-rkf")?;
        planned_links.push(links);
    }
    let fastest_rate = rate_of_region.into_iter().fold(0.0, f64::max);
    let operations = rkf::check_cost(&request, fastest_rate, operations_per_slope)?;
    let dynamics = Overlapping::new(scenario.network(), regions, planned_links, fastest_rate);
    Ok(forward::start(Rkf::new(dynamics, &request.settings), request, operations))
}
