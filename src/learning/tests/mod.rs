//! The ways to the expected counts against each other and the textbook, and what is built on them.

mod expected_counts;
mod structure;
mod summaries;

use std::rc::Rc;

use serde_json::{Value, json};

use super::study::Design;
use super::{DataSet, Subject};
use crate::inference::tests::network::{Network, Shape};
use crate::model::Scenario;

pub fn scenario(mut parts: Value) -> Scenario {
    parts["format"] = "ctbn-scenario".into();
    parts["version"] = 2.into();
    parts["horizon"] = parts.get("horizon").cloned().unwrap_or(json!(5));
    Scenario::read(parts.to_string().as_bytes()).unwrap().0
}

/// A random network with every kind of evidence, and that evidence as one subject.
pub fn random_subject(shape: Shape, seed: u64) -> (Scenario, Rc<DataSet>) {
    let network = Network::random(shape, seed).with_looser_evidence(seed);
    let scenario = Scenario::read(network.to_json().as_bytes()).unwrap().0;
    let subject = Subject { name: "1".into(), observations: scenario.evidence().to_vec(), lines: Vec::new() };
    (scenario, Rc::new(DataSet { subjects: vec![subject], contradictory: Vec::new() }))
}

pub fn study(scenario: &Scenario, subjects: usize, look_every: Option<f64>, seed: u64) -> Rc<DataSet> {
    Design { subjects, look_every, seed, ..Design::default() }.simulate(scenario).unwrap().into()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], within: f64, case: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len(), "{case:?}");
    for (place, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= within * b.abs().max(1.0), "{case:?}, entry {place}: {a} is not {b}");
    }
}
