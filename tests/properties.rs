//! What the approximate methods promise, on random networks.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{Curves, FailureKind, FilterError, Options, Scenario, filter, smooth};
use support::brute_force::BruteForce;
use support::network::{Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::{answers, assert_close, read};

type Task = fn(&Scenario, &Options) -> Result<Curves, FilterError>;

/// Networks whose evidence is possible, each with a name.
fn networks(shape: Shape, count: usize) -> impl Iterator<Item = (Network, String)> {
    let all = (0..).map(move |seed| (Network::random(shape, seed), format!("seed {seed}")));
    all.filter(|(network, _)| BruteForce::new(network, &[]).impossible_at().is_none()).take(count)
}

/// All but mean field.
fn direct_methods() -> Vec<(Task, Options)> {
    let factored = ["factored-uniformization", "factored-rkf"].map(Options::new);
    let clustered = factored.clone().map(|options| options.clusters([["V3", "V0"], ["V1", "V4"]]));
    let others = ["exact", "exact-rkf", "sparse-uniformization"].map(Options::new);
    let filters = factored.into_iter().chain(clustered).chain(others).map(|options| (filter as Task, options));
    filters.chain([(smooth as Task, Options::new("exact"))]).collect()
}

#[test]
fn without_arcs_the_factored_derivative_and_mean_field_are_exact() {
    for (network, name) in networks(Shape { arcs: 0.0, ..WITH_ZEROS }, 20) {
        let (scenario, truth) = (read(&network), BruteForce::new(&network, &TIMES));
        let run = |task: Task, options: Options| answers(&network, &task(&scenario, &options.times(TIMES)).unwrap());
        let rkf = Options::new("factored-rkf").setting("tolerance", 1e-10);
        assert_close(&run(filter, rkf), &truth.filter(&TIMES), 1e-7, &name);
        assert_close(&run(filter, Options::new("mean-field")), &truth.filter(&TIMES), 1e-9, &name);
        assert_close(&run(smooth, Options::new("mean-field")), &truth.smooth(&TIMES), 1e-9, &name);
    }
}

#[test]
fn without_arcs_factored_uniformization_is_exact() {
    for (network, name) in networks(Shape { arcs: 0.0, ..WITH_ZEROS }, 20) {
        let curves = filter(&read(&network), &Options::new("factored-uniformization").times(TIMES)).unwrap();
        assert_close(&answers(&network, &curves), &BruteForce::new(&network, &TIMES).filter(&TIMES), 1e-9, &name);
    }
}

#[test]
fn no_result_depends_on_the_order_of_variables() {
    for (network, name) in networks(SMALL, 15) {
        let mut reversed = network.to_value();
        reversed["variables"].as_array_mut().unwrap().reverse();
        reversed["evidence"].as_array_mut().unwrap().reverse();
        let (reversed, _) = Scenario::read(reversed.to_string().as_bytes()).unwrap();
        for (task, options) in direct_methods() {
            let options = options.times(TIMES);
            let [first, second] = [&read(&network), &reversed].map(|s| answers(&network, &task(s, &options).unwrap()));
            assert_close(&first, &second, 1e-10, &format!("{name}, {options:?}"));
        }
    }
}

#[test]
fn no_result_depends_on_the_other_times_asked_for() {
    for (network, name) in networks(SMALL, 6) {
        let scenario = read(&network);
        let mean_field = [filter as Task, smooth as Task].map(|task| (task, Options::new("mean-field")));
        for (task, options) in direct_methods().into_iter().chain(mean_field) {
            let run =
                |times: &[f64]| answers(&network, &task(&scenario, &options.clone().times(times.to_vec())).unwrap());
            let apart: Vec<_> = TIMES.iter().flat_map(|&time| run(&[time])).collect();
            assert_close(&apart, &run(&TIMES), 0.0, &format!("{name}, {options:?}"));
        }
    }
}

#[test]
fn probabilities_stay_between_0_and_1_at_the_loosest_tolerance() {
    let mut checked = 0;
    for (network, name) in networks(WITH_ZEROS, 30) {
        for method in ["exact-rkf", "factored-rkf", "factored-uniformization", "mean-field"] {
            let outcome = filter(&read(&network), &Options::new(method).setting("tolerance", 0.1).steps(40));
            assert!(outcome.as_ref().err().is_none_or(|error| error.kind() == FailureKind::EvidenceMissed), "{name}");
            let answers = answers(&network, outcome.as_ref().unwrap_or_else(|error| error.curves()));
            for marginal in answers.iter().flat_map(|(marginals, _)| marginals) {
                let is_sound = marginal.iter().all(|p| (0.0..=1.0).contains(p));
                assert!(
                    is_sound && (marginal.iter().sum::<f64>() - 1.0).abs() < 1e-12,
                    "{name}, {method}: {marginal:?}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 20_000);
}

#[test]
fn the_free_energy_never_exceeds_the_log_likelihood() {
    for (network, name) in networks(SMALL, 20).chain(networks(WITH_ZEROS, 20)) {
        let curves = filter(&read(&network), &Options::new("mean-field").times(TIMES)).unwrap();
        for (found, truth) in answers(&network, &curves).iter().zip(BruteForce::new(&network, &TIMES).filter(&TIMES)) {
            assert!(found.1 <= truth.1 + 1e-9, "{name}: {} > {}", found.1, truth.1);
        }
    }
}

#[test]
fn mean_field_is_exact_when_one_variable_alone_is_hidden() {
    let mut checked = 0;
    for seed in 0..40 {
        let mut network = Network::random(Shape { sizes: &[3, 2, 2], arcs: 0.8, zeros: 0.2, observed: 0.0 }, seed);
        let spans = [(1, 0, 0.0, 0.5), (1, 1, 0.5, 2.0), (2, 1, 0.0, 1.2), (2, 0, 1.2, 2.0), (0, 1, 1.5, 1.5)];
        network.evidence = spans.map(|(node, state, from, to)| Seen { node, state, from, to }).to_vec();
        let (truth, outcome) =
            (BruteForce::new(&network, &TIMES), smooth(&read(&network), &Options::new("mean-field").times(TIMES)));
        assert_eq!(outcome.as_ref().err().and_then(FilterError::time), truth.impossible_at(), "seed {seed}");
        if let Ok(curves) = outcome {
            assert_close(&answers(&network, &curves), &truth.smooth(&TIMES), 1e-9, &format!("seed {seed}"));
            checked += 1;
        }
    }
    assert!(checked > 10);
}

#[test]
fn mean_field_opens_a_gate_that_the_evidence_needs() {
    let door = Node::chain("Door", 2, |from, _| f64::from(from == 0));
    let door = Node { parents: vec![0], rates: vec![vec![vec![0.0; 2]; 2], door.rates[0].clone()], ..door };
    let nodes = vec![Node::chain("Key", 2, |from, _| f64::from(from == 0)), door];
    let network = Network { nodes, evidence: vec![Seen { node: 1, state: 1, from: 2.0, to: 2.0 }] };
    let curves = smooth(&read(&network), &Options::new("mean-field").times([2.0])).unwrap();
    let gap = BruteForce::new(&network, &[]).filter(&[2.0])[0].1 - curves.log_likelihood(0).unwrap();
    assert!(curves.marginal("Key", 0).unwrap()[1] > 0.999 && (0.0..1.0).contains(&gap), "{gap}");
}

#[test]
fn sparse_uniformization_follows_hundreds_of_variables() {
    let part = |index| Node::chain(&format!("Part {index}"), 2, |from, _| if from == 0 { 1e-4 } else { 0.02 });
    let network = Network { nodes: (0..300).map(part).collect(), evidence: Vec::new() };
    let options = Options::new("sparse-uniformization").setting("threshold", 1e-6).times([2.0]);
    let broken = filter(&read(&network), &options).unwrap().marginal("Part 299", 0).unwrap()[1];
    // It loses the states with two broken parts, which hold 6% of this probability.
    let truth = 1e-4 / 0.0201 * -(-2.0 * 0.0201_f64).exp_m1();
    assert!((0.9..1.0).contains(&(broken / truth)), "{broken} against {truth}");
}

#[test]
fn the_times_asked_for_do_not_decide_between_mean_fields_optima() {
    // Two machines that tend to be up together or down together.
    let machine = |name: &str, other: &str| {
        serde_json::json!({"name": name, "states": ["up", "down"], "parents": [other], "rates": [
            {"given": {other: "up"}, "matrix": [[-0.1, 0.1], [2, -2]]},
            {"given": {other: "down"}, "matrix": [[-2, 2], [0.1, -0.1]]},
        ]})
    };
    let file = serde_json::json!({
        "format": "ctbn-scenario", "version": 1, "horizon": 20, "variables": [machine("A", "B"), machine("B", "A")],
        "evidence": [{"variable": "A", "state": "up", "at": 1}, {"variable": "B", "state": "down", "at": 9}],
    });
    let (scenario, _) = ctbn_playground::Scenario::read(file.to_string().as_bytes()).unwrap();
    let alone = filter(&scenario, &Options::new("mean-field").times([20.0])).unwrap();
    let among_others = filter(&scenario, &Options::new("mean-field").steps(40)).unwrap();
    assert_eq!(alone.marginal("A", 0), among_others.marginal("A", 40));
}
