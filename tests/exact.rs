//! Every method that claims to be exact, against brute force.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{FailureKind, Options, filter, smooth};
use support::brute_force::BruteForce;
use support::network::{Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::{answers, assert_close, read};

/// Each with the error that it is allowed.
fn exact_filters(network: &Network) -> [(Options, f64); 5] {
    let everything = [network.nodes.iter().map(|node| node.name.clone())];
    [
        (Options::new("exact"), 1e-9),
        (Options::new("sparse-uniformization").setting("threshold", 0.0), 1e-9),
        (Options::new("factored-uniformization").clusters(everything.clone()), 1e-9),
        (Options::new("exact-rkf").setting("tolerance", 1e-10), 1e-6),
        (Options::new("factored-rkf").setting("tolerance", 1e-10).clusters(everything), 1e-6),
    ]
}

/// Returns whether the evidence was possible.
fn check(network: &Network, name: &str) -> bool {
    let (scenario, truth) = (read(network), BruteForce::new(network, &TIMES));
    for (options, within) in exact_filters(network) {
        let context = format!("{name}, {options:?}");
        let outcome = filter(&scenario, &options.times(TIMES));
        let stop = outcome.as_ref().err().map(|error| (error.kind(), error.time()));
        assert_eq!(stop, truth.impossible_at().map(|time| (FailureKind::ImpossibleEvidence, Some(time))), "{context}");
        let curves = outcome.as_ref().unwrap_or_else(|error| error.curves());
        assert_close(&answers(network, curves), &truth.filter(&TIMES), within, &context);
    }
    match smooth(&scenario, &Options::new("exact").times(TIMES)) {
        Ok(curves) => assert_close(&answers(network, &curves), &truth.smooth(&TIMES), 1e-9, name),
        Err(error) => {
            assert_eq!((error.kind(), error.time()), (FailureKind::ImpossibleEvidence, truth.impossible_at()));
        }
    }
    truth.impossible_at().is_none()
}

fn count_possible(shape: Shape, seeds: u64) -> usize {
    (0..seeds).filter(|&seed| check(&Network::random(shape, seed), &format!("seed {seed}"))).count()
}

#[test]
fn random_networks() {
    assert!(count_possible(SMALL, 80) > 50);
}

#[test]
fn random_networks_with_zero_rates_and_often_impossible_evidence() {
    assert!((20..100).contains(&count_possible(WITH_ZEROS, 120)));
}

#[test]
fn a_transition_while_one_parent_is_held_and_another_is_glimpsed() {
    let mut network = Network::random(Shape { sizes: &[2, 3, 2, 3], arcs: 1.0, ..SMALL }, 1);
    let spans = [(0, 0, 0.25, 1.0), (0, 1, 1.0, 1.5), (1, 2, 1.0, 1.0), (2, 1, 0.5, 1.0), (0, 0, 1.5, 1.5)];
    network.evidence = spans.map(|(node, state, from, to)| Seen { node, state, from, to }).to_vec();
    assert!(check(&network, "transition"));
}

#[test]
fn a_far_state_that_only_many_jumps_reach() {
    let queue = Node::chain("Queue", 26, |from, to| f64::from(to == from + 1) + 0.5 * f64::from(from == to + 1));
    let network = Network { nodes: vec![queue], evidence: vec![Seen { node: 0, state: 25, from: 0.5, to: 0.5 }] };
    assert!(check(&network, "queue"));
}

#[test]
fn a_state_too_far_for_floating_point_is_not_called_impossible() {
    let counter = Node::chain("Counter", 200, |from, to| 0.01 * f64::from(to == from + 1));
    let network = Network { nodes: vec![counter], evidence: vec![Seen { node: 0, state: 199, from: 1.0, to: 1.0 }] };
    let loose = [Options::new("exact-rkf").setting("tolerance", 0.1), Options::new("sparse-uniformization")];
    for options in exact_filters(&network).map(|(options, _)| options)[1..].iter().chain(&loose) {
        assert_eq!(filter(&read(&network), options).unwrap_err().kind(), FailureKind::EvidenceMissed, "{options:?}");
    }
    assert_eq!(smooth(&read(&network), &Options::new("mean-field")).unwrap_err().kind(), FailureKind::EvidenceMissed);
}

#[test]
fn smoothing_survives_a_future_that_favours_a_state_the_past_rules_out() {
    let lamp = Node::chain("Lamp", 2, |_, _| 1000.0);
    let lamp = Node { parents: vec![0], rates: vec![lamp.rates[0].clone(), vec![vec![0.0; 2]; 2]], ..lamp };
    let nodes = vec![Node::chain("Fixed", 2, |_, _| 0.0), lamp];
    let network = Network { nodes, evidence: vec![Seen { node: 1, state: 0, from: 0.0, to: 2.0 }] };
    for method in ["exact", "mean-field"] {
        let curves = smooth(&read(&network), &Options::new(method).times([0.0, 1.0])).unwrap();
        assert_close(&answers(&network, &curves), &vec![(vec![vec![1.0, 0.0]; 2], -2000.0); 2], 1e-9, method);
    }
}
