//! Clusters that are chosen automatically: a partition for the factored methods, and a method whose clusters overlap.

mod grouping;
mod link;
pub mod overlapping;
mod regions;
mod ties;

use grouping::Grouping;
use ties::Ties;

use super::Setting;
use super::factored::MOST_STATES;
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
    cap = cap.min(MOST_STATES);
    loop {
        let clusters = Grouping::choose(&ties, &sizes, cap);
        let excess = clusters.iter().map(states).sum::<f64>() / MOST_STATES;
        if excess <= 1.0 {
            return clusters;
        }
        cap /= excess.max(2.0);
    }
}

fn sizes(scenario: &Scenario) -> Vec<f64> {
    scenario.variables().iter().map(|variable| variable.states.len() as f64).collect()
}

fn states_of(cluster: &[usize], sizes: &[f64]) -> f64 {
    cluster.iter().map(|&variable| sizes[variable]).product()
}
