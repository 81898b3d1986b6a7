//! Arcs along which evidence tells much about the past: the child's jump all but waits for a state of its parent.
//!
//! Seeing the child after that jump shows that the parent has been in that state. A cluster that is cut there never
//! learns this, and keeps probability on states that the evidence has ruled out.

use crate::inference::evidence::schedule::schedule;
use crate::model::{Network, Scenario};

/// A parent gates a jump if it can make its rate this many times lower.
const RATIO: f64 = 100.0;

/// A parent that gates one of its child's jumps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gate {
    pub parent: usize,
    pub child: usize,
    /// How many more gates lead from the child to an observed variable.
    pub distance: usize,
}

/// The gates that lead to a variable which is seen after a time of being hidden, nearest first.
pub fn before_evidence(scenario: &Scenario) -> Vec<Gate> {
    let mut distances = vec![None; scenario.variables().len()];
    let mut reached = Vec::new();
    for event in schedule(scenario).iter().filter(|event| event.time > 0.0) {
        let weighed = event.likelihoods.iter().map(|likelihood| likelihood.variable);
        for variable in event.observed.iter().map(|seen| seen.variable).chain(weighed) {
            if !event.released.contains(&variable) && distances[variable].replace(0).is_none() {
                reached.push(variable);
            }
        }
    }
    let mut gates = Vec::new();
    let mut explored = 0;
    while let Some(&child) = reached.get(explored) {
        let distance = distances[child].unwrap_or(0);
        for parent in gating_parents(scenario.network(), child) {
            gates.push(Gate { parent, child, distance });
            if distances[parent].is_none() {
                distances[parent] = Some(distance + 1);
                reached.push(parent);
            }
        }
        explored += 1;
    }
    gates
}

/// The nearest of those gates that runs from one cluster to another.
pub fn first_cut(scenario: &Scenario, clusters: &[Vec<usize>]) -> Option<Gate> {
    let mut cluster_of = vec![None; scenario.variables().len()];
    for (index, cluster) in clusters.iter().enumerate() {
        for &variable in cluster {
            cluster_of[variable] = Some(index);
        }
    }
    let is_cut = |gate: &Gate| cluster_of[gate.child].is_none() || cluster_of[gate.child] != cluster_of[gate.parent];
    before_evidence(scenario).into_iter().find(is_cut)
}

pub fn gating_parents(network: &Network, child: usize) -> Vec<usize> {
    let rates = &network.variables()[child].rates;
    let mut gating = Vec::new();
    let mut stride = 1;
    for (&parent, size) in rates.parents.iter().zip(network.sizes(&rates.parents)) {
        // Each matrix is compared with the one for the parent's next state, and the last with the first.
        let differs = |row: usize| {
            let state = row / stride % size;
            let other = row - state * stride + (state + 1) % size * stride;
            let mut entries = rates.rows[row].entries().iter().zip(rates.rows[other].entries());
            entries.any(|(&one, &other)| one.max(other) > 0.0 && one.min(other) * RATIO <= one.max(other))
        };
        if (0..rates.rows.len()).any(differs) {
            gating.push(parent);
        }
        stride *= size;
    }
    gating
}
