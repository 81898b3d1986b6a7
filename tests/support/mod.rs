//! What the tests share. Each test file uses only some of it.
#![allow(dead_code)]

pub mod brute_force;
#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
pub mod command;
pub mod in_logs;
pub mod network;

use ctbn_playground::{Curves, Scenario};
use network::Network;

pub fn read(network: &Network) -> Scenario {
    let (scenario, warnings) = Scenario::read(network.to_json().as_bytes()).unwrap();
    assert_eq!(warnings, [""; 0]);
    scenario
}

/// At one time: each variable's marginal, and the log-likelihood.
pub type Answer = (Vec<Vec<f64>>, f64);

pub fn answers(network: &Network, curves: &Curves) -> Vec<Answer> {
    let marginals = |time| network.nodes.iter().map(move |node| curves.marginal(&node.name, time).unwrap().to_vec());
    (0..curves.times().len()).map(|time| (marginals(time).collect(), curves.log_likelihood(time).unwrap())).collect()
}

/// The bound is absolute for probabilities, and relative for log-likelihoods beyond ±1.
#[track_caller]
pub fn assert_close(found: &[Answer], expected: &[Answer], within: f64, context: &str) {
    assert_eq!(found.len(), expected.len(), "{context}");
    for (time, (found, expected)) in found.iter().zip(expected).enumerate() {
        let agrees = found.0.iter().flatten().zip(expected.0.iter().flatten()).all(|(a, b)| (a - b).abs() <= within)
            && (found.1 - expected.1).abs() <= within * expected.1.abs().max(1.0);
        assert!(agrees, "{context}, time number {time}:\n   found {found:?}\nexpected {expected:?}");
    }
}
