//! The networks that people really build: absorbing states, zero rates, static parents, near-instant gates, and rates
//! from 1e-6 to 1e6. Every answer must be right, or say that it may not be.
#![cfg(not(target_arch = "wasm32"))]
#![cfg(feature = "cli")]

mod support;

use ctbn_playground::{Curves, FailureKind, FilterError, Options, Scenario, filter, smooth};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use support::command::ctbn;
use support::in_logs::InLogs;
use support::network::{Network, Node, Seen, Shape, TIMES};
use support::{Answer, answers, assert_close, read};

/// Random arcs and evidence, with each variable of a random kind and speed, up to `10^fastest`.
fn hard(seed: u64, fastest: i32) -> Network {
    let mut network = Network::random(Shape { sizes: &[2, 3, 2], arcs: 0.5, zeros: 0.1, observed: 0.6 }, seed);
    let random = &mut Pcg64::seed_from_u64(seed);
    for node in &mut network.nodes {
        let kind = *["static", "absorbing", "absorbing", "gate", "gate", "free", "free"].choose(random).unwrap();
        let speeds =
            [(); 2].map(|()| 10_f64.powi(random.random_range(-6..=fastest).max(random.random_range(-6..=fastest))));
        for (row, matrix) in node.rates.iter_mut().enumerate() {
            let states = matrix.len();
            for (from, to) in (0..states).flat_map(|from| (0..states).map(move |to| (from, to))) {
                matrix[from][to] *= match kind {
                    "static" => 0.0,
                    "absorbing" if to < from => 0.0,
                    "gate" => speeds[usize::from(to == row % states)],
                    _ => speeds[0],
                };
            }
        }
    }
    network
}

fn chain(name: &str, up: f64, down: f64) -> Node {
    Node::chain(name, 2, |from, _| [up, down][from])
}

/// A binary child of one binary parent, with its rates up and down for each of that parent's states.
fn child(name: &str, parent: usize, rates: [[f64; 2]; 2]) -> Node {
    let rates = rates.map(|[up, down]| vec![vec![0.0, up], vec![down, 0.0]]).into();
    Node { parents: vec![parent], rates, ..chain(name, 0.0, 0.0) }
}

fn point(node: usize, state: usize, time: f64) -> Seen {
    Seen { node, state, from: time, to: time }
}

/// The network, and so many unrelated coins that exact is no longer quick enough to check a method.
fn too_large_to_check(mut network: Network) -> Scenario {
    network.nodes.extend((0..30).map(|coin| chain(&format!("Coin {coin}"), 1e-9, 1.0)));
    read(&network)
}

#[track_caller]
fn assert_warns(outcome: Result<Curves, FilterError>, words: &str) {
    let warnings = outcome.unwrap().warnings().join("\n");
    assert!(warnings.contains(words), "{warnings:?}");
}

/// From the seed `first_looser` on, the networks also have readings, alternatives and entries.
fn hard_or_looser(seed: u64, fastest: i32, first_looser: u64) -> Network {
    let network = hard(seed, fastest);
    if seed < first_looser { network } else { network.with_looser_evidence(seed) }
}

#[test]
fn exact_filters_and_smooths_them_all() {
    let mut beyond_f64 = 0;
    for seed in 0..450 {
        let network = hard_or_looser(seed, 6, 300);
        let (scenario, truth) = (read(&network), InLogs::new(&network, &TIMES));
        let outcome = filter(&scenario, &Options::new("exact").times(TIMES));
        let stop = outcome.as_ref().err().map(|error| (error.kind(), error.time()));
        assert_eq!(
            stop,
            truth.impossible_at().map(|time| (FailureKind::ImpossibleEvidence, Some(time))),
            "seed {seed}"
        );
        let curves = outcome.as_ref().unwrap_or_else(|error| error.curves());
        assert_close(&answers(&network, curves), &truth.filter(&TIMES), 1e-7, &format!("seed {seed}"));
        assert_eq!(curves.warnings(), [""; 0], "seed {seed}");
        if outcome.is_ok() {
            let curves = smooth(&scenario, &Options::new("exact").times(TIMES)).unwrap();
            assert_close(&answers(&network, &curves), &truth.smooth(&TIMES), 1e-7, &format!("smoothed, seed {seed}"));
            beyond_f64 += usize::from(curves.log_likelihood(0).unwrap() < -745.0);
        }
    }
    assert!(beyond_f64 > 40, "{beyond_f64}");
}

#[test]
fn so_do_the_queries() {
    for seed in 0..200 {
        let network = hard_or_looser(seed, [3, 6][seed as usize % 2], 120);
        let truth = InLogs::new(&network, &[1.37]);
        if truth.impossible_at().is_some() {
            continue;
        }
        let ask = |line: &str| ctbn(&format!("{line} - --format json"), &network.to_json()).json();
        let found = ask("expect");
        let node = seed as usize % 3;
        let name = &network.nodes[node].name;
        for (found, expected) in [
            (&found["time_in_state"][name][0], truth.expected(node, 0, 0)),
            (&found["transitions"][name][0][1], truth.expected(node, 0, 1)),
        ] {
            assert!(
                (found.as_f64().unwrap() - expected).abs() <= 1e-6 * expected + 1e-14,
                "seed {seed}: {found}, {expected}"
            );
        }
        for (option, expected) in [("", truth.filter(&[1.37])), (" --smooth", truth.smooth(&[1.37]))] {
            let joint = &ask(&format!("joint --variables V1,V2 --time 1.37{option}"))["joint"];
            let first: f64 = joint[0].as_array().unwrap().iter().map(|entry| entry.as_f64().unwrap()).sum();
            assert!((first - expected[0].0[1][0]).abs() < 1e-7, "seed {seed}{option}");
        }
    }
}

#[test]
fn the_methods_that_claim_to_be_close_are_so_or_warn() {
    let mut quiet = 0;
    for seed in 0..60 {
        let network = hard(seed, 3);
        let (scenario, truth) = (read(&network), InLogs::new(&network, &TIMES));
        let one_cluster = Options::new("factored-uniformization").clusters([["V0", "V1", "V2"]]);
        let sampling = Options::new("importance-sampling").setting("particles", 400.0);
        for (options, within) in [
            (Options::new("exact-rkf"), 1e-2),
            (one_cluster, 1e-6),
            (Options::new("sparse-uniformization"), 0.1),
            (sampling, 0.3),
        ] {
            let context = format!("seed {seed}, {options:?}");
            match filter(&scenario, &options.times(TIMES)) {
                Ok(curves) if curves.warnings().is_empty() => {
                    assert_close(&answers(&network, &curves), &truth.filter(&TIMES), within, &context);
                    quiet += 1;
                }
                Err(error) if error.kind() == FailureKind::ImpossibleEvidence => {
                    assert!(truth.impossible_at().is_some(), "{context}: {error}");
                }
                _ => {}
            }
        }
    }
    assert!(quiet > 60, "{quiet}");
}

/// A fast sensor first all but rules out health, and then speaks for it for much longer.
fn disease() -> Network {
    let nodes = vec![chain("Disease", 0.01, 0.0), child("Sensor", 0, [[1.0, 4e3], [4e3, 1.0]])];
    let evidence =
        vec![Seen { node: 1, state: 1, from: 0.25, to: 0.5 }, Seen { node: 1, state: 0, from: 0.5, to: 2.0 }];
    Network { nodes, evidence }
}

#[test]
fn a_state_that_underflows_comes_back_whether_or_not_the_stretches_are_squared() {
    let expected: Vec<Answer> = InLogs::new(&disease(), &TIMES).smooth(&TIMES);
    assert!(expected[TIMES.len() - 1].0[0][1] < 1e-5);
    for coins in [0, 9] {
        let mut network = disease();
        network.nodes.extend((0..coins).map(|coin| chain(&format!("Coin {coin}"), 1.0, 1.0)));
        let curves = smooth(&read(&network), &Options::new("exact").times(TIMES)).unwrap();
        assert_close(&answers(&disease(), &curves), &expected, 1e-8, &format!("{coins} coins"));
    }
}

#[test]
fn the_other_filters_warn_of_it() {
    for method in ["exact-rkf", "factored-rkf", "factored-uniformization"] {
        assert_warns(filter(&read(&disease()), &Options::new(method)), "too unlikely for floating point");
    }
}

#[test]
fn evidence_of_any_likelihood_is_followed() {
    let counter = Node::chain("Counter", 200, |from, to| 0.01 * f64::from(to == from + 1));
    let far =
        199.0 * 0.01_f64.ln() - (1..200).map(|k| f64::from(k).ln()).sum::<f64>() - 0.01 + (0.01_f64 / 200.0).ln_1p();
    let slow = Node::chain("Slow", 3, |from, to| 1e-200 * f64::from(to == from + 1));
    for (node, state, expected) in
        [(chain("Lamp", 800.0, 0.0), 0, -800.0), (counter, 199, far), (slow, 2, 2.0 * 1e-200_f64.ln() - 2_f64.ln())]
    {
        let network = Network { nodes: vec![node], evidence: vec![point(0, state, 1.0)] };
        for task in [filter, smooth] {
            let found = task(&read(&network), &Options::new("exact").times([1.0])).unwrap().log_likelihood(0).unwrap();
            assert!((found - expected).abs() < 1e-7, "{found}, {expected}");
        }
    }
}

#[test]
fn initial_probabilities_may_multiply_to_less_than_f64_holds() {
    let rare = |name| Node { initial: vec![vec![1.0, 1e-200]], ..chain(name, 0.0, 0.0) };
    let initial = (0..4).map(|row| vec![f64::from(row < 3), f64::from(row == 3)]).collect();
    let nodes = vec![rare("A"), rare("B"), Node { initial_parents: vec![0, 1], initial, ..chain("Both", 0.0, 0.0) }];
    for time in [0.0, 1.0] {
        let network = Network { nodes: nodes.clone(), evidence: vec![point(2, 1, time)] };
        let curves = filter(&read(&network), &Options::new("exact").times([1.0])).unwrap();
        assert_close(&answers(&network, &curves), &[(vec![vec![0.0, 1.0]; 3], 2.0 * 1e-200_f64.ln())], 1e-12, "");
    }
}

#[test]
fn where_a_wider_exponent_is_out_of_reach_exact_says_so() {
    let mut network = disease();
    network.nodes[0] = Node { initial: vec![vec![1e-250, 1.0]], ..chain("Disease", 0.0, 0.0) };
    network.nodes[1] = child("Sensor", 0, [[1e-100, 1e-100], [1e-100, 1e-100]]);
    network.nodes[1].rates[0] = vec![vec![0.0, 1.0], vec![1.0, 0.0]];
    network.evidence = (0..4)
        .map(|turn| Seen { node: 1, state: turn % 2, from: turn as f64 / 2.0, to: (turn + 1) as f64 / 2.0 })
        .collect();
    network.nodes.extend((0..20).map(|coin| chain(&format!("Coin {coin}"), 1e-3, 1e-3)));
    assert_warns(filter(&read(&network), &Options::new("exact").times([2.0])), "A wider exponent would take too long");
}

#[test]
fn sampling_says_when_it_has_not_drawn_a_rare_cause() {
    let nodes = vec![chain("Fault", 1e-6, 0.0), child("Alarm", 0, [[1e-7, 0.0], [10.0, 0.0]])];
    let network = Network { nodes, evidence: vec![point(1, 1, 1.0)] };
    for scenario in [read(&network), too_large_to_check(network)] {
        for task in [filter, smooth] {
            assert_warns(task(&scenario, &Options::new("importance-sampling").times([1.0])), "cannot be trusted");
        }
    }
}

#[test]
fn sampling_weighs_a_jump_between_two_neighbouring_floats() {
    let nodes = vec![chain("Parent", 1.0, 1.0), child("Child", 0, [[1.0, 1.0], [10.0, 1.0]])];
    let evidence = vec![Seen { node: 1, state: 0, from: 0.0, to: 0.3 }, point(1, 1, 0.3_f64.next_up())];
    let network = Network { nodes, evidence };
    let curves = filter(&read(&network), &Options::new("importance-sampling").times([0.5])).unwrap();
    let (found, expected) = (answers(&network, &curves), InLogs::new(&network, &[0.5]).filter(&[0.5]));
    assert_close(&found, &expected, 0.03, "");
    assert!((found[0].1 - expected[0].1).abs() < 0.05 && curves.warnings().is_empty());
}

#[test]
fn sparse_warns_when_what_it_dropped_matters() {
    let frozen = Network { nodes: vec![chain("Slow", 0.5, 0.0), chain("Fast", 5e3, 5e3)], evidence: Vec::new() };
    let fault = Node { initial: vec![vec![1.0 - 1e-5, 1e-5]], ..chain("Fault", 0.0, 0.0) };
    let evidence =
        (0..4).map(|turn| Seen { node: 1, state: turn % 2, from: turn as f64 / 10.0, to: (turn + 1) as f64 / 10.0 });
    let blind =
        Network { nodes: vec![fault, child("Alarm", 0, [[0.01, 1.0], [10.0, 1.0]])], evidence: evidence.collect() };
    for network in [frozen, blind] {
        let options = Options::new("sparse-uniformization").times([2.0]);
        assert_warns(filter(&read(&network), &options), "where the exact one is");
        assert_warns(filter(&too_large_to_check(network), &options), "the states that were dropped");
    }
}

#[test]
fn the_mass_dropped_bounds_the_error_under_evidence() {
    let mut informative = 0;
    for seed in 0..100 {
        let network = hard(seed, 1);
        let options = Options::new("sparse-uniformization").setting("terms", 40.0).times(TIMES);
        let Ok(curves) = filter(&read(&network), &options) else { continue };
        let truth = InLogs::new(&network, &TIMES).filter(&TIMES);
        let times = TIMES.map(|time| time.to_string()).join(",");
        let line = format!("filter - --method sparse-uniformization --terms 40 --times {times} --format json");
        let gauges = ctbn(&line, &network.to_json()).json()["gauges"].take();
        for (time, (found, expected)) in answers(&network, &curves).iter().zip(truth).enumerate() {
            let bound = gauges["mass dropped"][time].as_f64().unwrap();
            assert_close(&[(found.0.clone(), 0.0)], &[(expected.0, 0.0)], bound + 1e-9, &format!("seed {seed}"));
            informative += usize::from(bound > 0.0 && bound < 0.1);
        }
    }
    assert!(informative > 50, "{informative}");
}

#[test]
fn mean_field_starts_past_a_gate_and_says_that_its_optimum_is_poor() {
    let network =
        Network { nodes: vec![chain("A", 2.5, 0.0), child("B", 0, [[0.0, 0.0], [2.5, 0.0]])], evidence: vec![] };
    let options = Options::new("mean-field").times([2.0]);
    let curves = smooth(&read(&network), &options).unwrap();
    assert!(curves.marginal("B", 0).unwrap()[1] > 0.9 && curves.log_likelihood(0).unwrap() > -1.0);
    assert_warns(smooth(&too_large_to_check(network), &options), "should be near 0");
}

#[test]
fn mean_field_says_when_its_free_energy_is_no_bound() {
    let nodes = vec![chain("Cause", 0.5, 0.0), child("Gate", 0, [[0.0, 70.0], [70.0, 0.0]])];
    let network = Network { nodes, evidence: vec![point(0, 1, 1.0), point(1, 0, 2.0)] };
    assert_warns(smooth(&too_large_to_check(network), &Options::new("mean-field")), "no bound");
}

/// Each is susceptible, infected or recovered, and is infected by the one before. The last is seen to be infected.
fn epidemic(people: usize) -> Network {
    let rates = |infection| vec![vec![0.0, infection, 0.0], vec![0.0, 0.0, 1.5], vec![0.0; 3]];
    let person = |index: usize| {
        let plain = Node::chain(&format!("P{index}"), 3, |from, to| 1.5 * f64::from((from, to) == (1, 2)));
        match index {
            0 => Node { initial: vec![vec![0.0, 1.0, 0.0]], ..plain },
            _ => Node { parents: vec![index - 1], rates: [0.0, 3.0, 0.0].map(rates).into(), ..plain },
        }
    };
    Network { nodes: (0..people).map(person).collect(), evidence: vec![point(people - 1, 1, 2.0)] }
}

#[test]
fn automatic_clusters_keep_the_causes_of_the_evidence_together_or_warn() {
    let options = Options::new("factored-rkf").automatic_clusters().times([2.0]);
    for (people, words) in [(9, "where the exact one is 0"), (30, "which it waits for")] {
        let curves = filter(&read(&epidemic(people)), &options).unwrap();
        for index in people - 7..people {
            assert_eq!(curves.marginal(&format!("P{index}"), 0).unwrap()[0], 0.0, "P{index} of {people}");
        }
        assert_warns(Ok(curves), words);
    }
}

#[test]
fn ordinary_networks_raise_no_alarm() {
    for example in ["01-rain", "02-two-variables", "04-heart-transplant", "05-queue", "06-repairable-system"] {
        let (scenario, _) = Scenario::read(&std::fs::read(format!("assets/examples/{example}.json")).unwrap()).unwrap();
        let methods = ["exact", "exact-rkf", "factored-uniformization", "sparse-uniformization", "mean-field"];
        let others = [Options::new("importance-sampling"), Options::new("factored-rkf").automatic_clusters()];
        for options in methods.map(Options::new).iter().chain(&others) {
            assert_eq!(filter(&scenario, options).unwrap().warnings(), [""; 0], "{example}, {options:?}");
        }
    }
}
