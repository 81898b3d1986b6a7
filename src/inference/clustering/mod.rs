//! Chooses clusters for the factored methods, by how strongly the variables are coupled.

pub mod gates;
mod grouping;
pub(super) mod couplings;

use couplings::Couplings;
use grouping::Grouping;

use super::Setting;
use super::factored::MAX_STATES;
use crate::model::{Network, Scenario};

/// The cap for [`automatic`].
pub const CLUSTER_STATES: Setting = Setting {
    name: "cluster-states",
    label: "states",
    help: "The most joint states in one cluster.",
    default: Some(4096.0),
    range: 1.0..=1e15,
    whole: true,
};

/// Several clusters larger than this cost about as much as the largest exact run.
const MAX_USEFUL_CAP: f64 = 65536.0;

/// Clusters for a factored method, each of at most `cap` joint states. The variables that are left out stand alone.
///
/// A cap that holds the whole network gives one cluster, which is exact. Otherwise the cap is lowered, if need be,
/// until the clusters together are within the factored methods' limit.
pub fn automatic(scenario: &Scenario, mut cap: f64) -> Vec<Vec<usize>> {
    let sizes = sizes(scenario.network());
    if sizes.len() > 1 && sizes.iter().product::<f64>() <= cap {
        return vec![(0..sizes.len()).collect()];
    }
    let couplings = Couplings::weighted(scenario);
    let states = |cluster: &Vec<usize>| states_of(cluster, &sizes);
    cap = cap.min(MAX_STATES);
    loop {
        let clusters = Grouping::choose(&couplings, &sizes, cap);
        let excess = clusters.iter().map(states).sum::<f64>() / MAX_STATES;
        if excess <= 1.0 {
            return clusters;
        }
        cap /= excess.max(2.0);
    }
}

/// Caps that double from the smallest pair's states, and the states of the whole network. If one cluster can hold it,
/// that is the last cap.
pub fn useful_caps(scenario: &Scenario) -> (Vec<f64>, f64) {
    let mut smallest = f64::INFINITY;
    let mut next = f64::INFINITY;
    let mut whole = 1.0;
    for size in scenario.variables().iter().map(|variable| variable.states.len() as f64).filter(|&size| size > 1.0) {
        next = size.max(smallest).min(next);
        smallest = size.min(smallest);
        whole *= size;
    }
    let mut caps = Vec::new();
    let mut cap = 4.0;
    while cap < whole && cap <= MAX_USEFUL_CAP {
        if cap >= smallest * next {
            caps.push(cap);
        }
        cap *= 2.0;
    }
    if smallest * next <= whole && whole <= MAX_STATES {
        caps.push(whole);
    }
    (caps, whole)
}

pub(super) fn sizes(network: &Network) -> Vec<f64> {
    network.variables().iter().map(|variable| variable.states.len() as f64).collect()
}

pub(super) fn states_of(cluster: &[usize], sizes: &[f64]) -> f64 {
    cluster.iter().map(|&variable| sizes[variable]).product()
}
