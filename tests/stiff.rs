//! Exact filtering and smoothing where some rates are enormous.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{FailureKind, Options, filter, smooth};
use support::brute_force::BruteForce;
use support::network::{Network, Node, SMALL, Seen, TIMES, WITH_ZEROS};
use support::{answers, assert_close, read};

/// It spends three quarters of its time in state 0.
fn flicker(rate: f64) -> Node {
    Node::chain("Flicker", 2, |from, _| if from == 0 { rate } else { 3.0 * rate })
}

/// Its rate of leaving state 0 depends on variable 0.
fn watcher(rates: [f64; 2]) -> Node {
    let rates = rates.map(|rate| vec![vec![0.0, rate], vec![1.0, 0.0]]).into();
    Node { parents: vec![0], rates, initial: vec![vec![1.0, 0.0]], ..Node::chain("Watcher", 2, |_, _| 0.0) }
}

#[test]
fn a_fast_bystander_changes_nothing_for_the_others() {
    for seed in 0..40 {
        let slow = Network::random([SMALL, WITH_ZEROS][seed as usize % 2], seed);
        let mut stiff = slow.clone();
        stiff.nodes.push(flicker([1e8, 1e17, 1e40][seed as usize % 3]));
        let (truth, outcome) =
            (BruteForce::new(&slow, &TIMES), filter(&read(&stiff), &Options::new("exact").times(TIMES)));
        assert_eq!(outcome.as_ref().err().and_then(|error| error.time()), truth.impossible_at(), "seed {seed}");
        let curves = outcome.as_ref().unwrap_or_else(|error| error.curves());
        assert_close(&answers(&slow, curves), &truth.filter(&TIMES), 1e-10, &format!("seed {seed}"));
        if outcome.is_ok() {
            let curves = smooth(&read(&stiff), &Options::new("exact").times(TIMES)).unwrap();
            assert_close(&answers(&slow, &curves), &truth.smooth(&TIMES), 1e-10, &format!("smoothed, seed {seed}"));
        }
    }
}

#[test]
fn a_fast_variable_is_followed_through_its_transient() {
    let nodes = vec![Node { initial: vec![vec![1.0, 0.0]], ..flicker(1e40) }];
    let times = [1e-42, 3e-41, 1e-39, 1.0];
    let curves = filter(&read(&Network { nodes, evidence: vec![] }), &Options::new("exact").times(times)).unwrap();
    for (index, time) in times.iter().enumerate() {
        let expected = 0.75 + 0.25 * (-4e40 * time).exp();
        assert!((curves.marginal("Flicker", index).unwrap()[0] - expected).abs() < 1e-14, "at {time}");
    }
}

#[test]
fn a_chain_has_not_settled_while_a_far_slower_rate_is_at_work() {
    let slow = Node { name: "Slow".into(), initial: vec![vec![1.0, 0.0]], ..flicker(1e3) };
    let (network, times) = (Network { nodes: vec![flicker(1e90), slow], evidence: vec![] }, [1e-9, 1e-4, 3e-3, 2.0]);
    let curves = filter(&read(&network), &Options::new("exact").times(times)).unwrap();
    for (index, time) in times.iter().enumerate() {
        let expected = 0.75 + 0.25 * (-4e3 * time).exp();
        assert!((curves.marginal("Slow", index).unwrap()[0] - expected).abs() < 1e-12, "at {time}");
    }
}

#[test]
fn smoothing_follows_a_fast_variable_into_a_sighting() {
    let (nodes, evidence) = (vec![flicker(1e40)], vec![Seen { node: 0, state: 1, from: 1e-40, to: 1e-40 }]);
    let times = [0.0, 3e-41, 9e-41, 1e-40, 1.0];
    let curves = smooth(&read(&Network { nodes, evidence }), &Options::new("exact").times(times)).unwrap();
    // The chance of being in state 1, so long after being in state 0 or in state 1.
    let [from_0, from_1] = [-0.25, 0.75].map(|gap| move |time: f64| 0.25 + gap * (-4e40 * time).exp());
    for (index, &time) in times.iter().enumerate() {
        let expected = if time > 1e-40 { 0.25 } else { from_0(time) * from_1(1e-40 - time) / from_0(1e-40) };
        assert!((curves.marginal("Flicker", index).unwrap()[1] - expected).abs() < 1e-10, "at {time}");
    }
}

#[test]
fn stiff_smoothing_survives_a_future_that_favours_a_state_the_past_rules_out() {
    let nodes = vec![Node::chain("Fixed", 2, |_, _| 0.0), watcher([1000.0, 0.0]), flicker(1e40)];
    let network = Network { nodes, evidence: vec![Seen { node: 1, state: 0, from: 0.0, to: 2.0 }] };
    let curves = smooth(&read(&network), &Options::new("exact").times([1.0])).unwrap();
    let expected = (vec![vec![1.0, 0.0], vec![1.0, 0.0], vec![0.75, 0.25]], -2000.0);
    assert_close(&answers(&network, &curves), &[expected], 1e-10, "smoothed");
}

#[test]
fn a_held_child_of_a_fast_parent_leaks_at_its_mean_rate() {
    let evidence = vec![Seen { node: 1, state: 0, from: 0.0, to: 2.0 }];
    let network = Network { nodes: vec![flicker(1e30), watcher([100.0, 2000.0])], evidence };
    let curves = filter(&read(&network), &Options::new("exact").times([2.0])).unwrap();
    assert!((curves.log_likelihood(0).unwrap() + 2.0 * (0.75 * 100.0 + 0.25 * 2000.0)).abs() < 1e-9);
}

#[test]
fn a_leak_too_large_to_weigh_is_refused_rather_than_guessed() {
    let evidence = vec![Seen { node: 1, state: 0, from: 0.0, to: 2.0 }];
    let network = Network { nodes: vec![flicker(1e30), watcher([1e20, 2e20])], evidence };
    let error = filter(&read(&network), &Options::new("exact").times([2.0])).unwrap_err();
    assert_eq!(error.kind(), FailureKind::TooLarge);
}
