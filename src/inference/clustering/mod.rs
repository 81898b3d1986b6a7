//! Clusters that are chosen automatically: a partition for the factored methods, and a method whose clusters overlap.

mod grouping;
pub(super) mod ties;

use grouping::Grouping;
use ties::Ties;

use super::Setting;
use super::factored::MAX_STATES;
use crate::model::Scenario;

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
const LARGEST_USEFUL_CAP: f64 = 65536.0;

/// Clusters for a factored method, each of at most `cap` joint states. The variables that are left out stand alone.
///
/// A cap that holds the whole network gives one cluster, which is exact. Otherwise the cap is lowered, if need be,
/// until the clusters together are within the factored methods' limit.
pub fn automatic(scenario: &Scenario, mut cap: f64) -> Vec<Vec<usize>> {
    let sizes = sizes(scenario);
    if sizes.len() > 1 && sizes.iter().product::<f64>() <= cap {
        return vec![(0..sizes.len()).collect()];
    }
    let (ties, states) = (Ties::weighed(scenario), |cluster: &Vec<usize>| states_of(cluster, &sizes));
    cap = cap.min(MAX_STATES);
    loop {
        let clusters = Grouping::choose(&ties, &sizes, cap);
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
    let (mut smallest, mut next, mut whole) = (f64::INFINITY, f64::INFINITY, 1.0);
    for size in scenario.variables().iter().map(|variable| variable.states.len() as f64).filter(|&size| size > 1.0) {
        (smallest, next, whole) = (size.min(smallest), size.max(smallest).min(next), whole * size);
    }
    let (mut caps, mut cap) = (Vec::new(), 4.0);
    while cap < whole && cap <= LARGEST_USEFUL_CAP {
        caps.extend((cap >= smallest * next).then_some(cap));
        cap *= 2.0;
    }
    caps.extend((smallest * next <= whole && whole <= MAX_STATES).then_some(whole));
    (caps, whole)
}

pub(super) fn sizes(scenario: &Scenario) -> Vec<f64> {
    scenario.variables().iter().map(|variable| variable.states.len() as f64).collect()
}

pub(super) fn states_of(cluster: &[usize], sizes: &[f64]) -> f64 {
    cluster.iter().map(|&variable| sizes[variable]).product()
}
