//! The ladder of orders, from the paper's filter to exact.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{Curves, FailureKind, Options, Scenario, filter};
use serde_json::Value;
use support::brute_force::BruteForce;
use support::network::{Looser, Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::{answers, assert_close, read};

fn order(order: usize) -> Options {
    Options::new("cumulants").setting("order", order as f64)
}

fn networks() -> impl Iterator<Item = (Network, String)> {
    let dense = Shape { sizes: &[4, 2, 3], arcs: 1.0, zeros: 0.1, observed: 0.8 };
    let shapes = [SMALL, WITH_ZEROS, dense].into_iter().enumerate();
    shapes.flat_map(|(number, shape)| {
        (0..40).map(move |seed| (Network::random(shape, seed).with_looser_evidence(seed), format!("{number}, {seed}")))
    })
}

fn case(text: &str) -> Scenario {
    let case: Value = serde_json::from_str(text).unwrap();
    Scenario::read(case["scenario"].to_string().as_bytes()).unwrap().0
}

fn is_a_distribution(marginal: &[f64]) -> bool {
    marginal.iter().all(|p| (0.0..=1.0).contains(p)) && (marginal.iter().sum::<f64>() - 1.0).abs() < 1e-12
}

/// Switches in a ring, each of which copies its two neighbours with this strength.
fn ring(size: usize, beta: f64) -> Network {
    let switch = |index: usize| {
        let up = |on: f64| 4.0 / (1.0 + (-4.0 * beta * (on - 1.0)).exp());
        Node {
            parents: vec![(index + size - 1) % size, (index + 1) % size],
            rates: [0.0, 1.0, 1.0, 2.0].map(|on| vec![vec![0.0, up(on)], vec![4.0 - up(on), 0.0]]).into(),
            initial: vec![if index < size / 4 { vec![0.0, 1.0] } else { vec![1.0, 0.0] }],
            ..Node::chain(&format!("x{index}"), 2, |_, _| 0.0)
        }
    };
    let evidence = [(0, 1), (1, 0)].map(|(node, state)| Seen { node, state, from: 0.5, to: 1.0 });
    Network { nodes: (0..size).map(switch).collect(), evidence: evidence.into() }
}

#[test]
fn order_1_is_factored_rkf() {
    let mut finished = 0;
    for (network, name) in networks() {
        let [found, expected] = [order(1), Options::new("factored-rkf")]
            .map(|options| filter(&read(&network), &options.setting("tolerance", 1e-10).times(TIMES)));
        finished += usize::from(expected.is_ok());
        assert_eq!(
            found.as_ref().err().map(|error| error.kind()),
            expected.as_ref().err().map(|error| error.kind()),
            "{name}"
        );
        let [found, expected] = [&found, &expected].map(|run| run.as_ref().unwrap_or_else(|error| error.curves()));
        assert_close(&answers(&network, found), &answers(&network, expected), 1e-7, &name);
    }
    assert!(finished > 40, "{finished}");
}

#[test]
fn the_order_of_all_the_variables_is_exact() {
    let mut counts = [0, 0];
    for (network, name) in networks() {
        let truth = BruteForce::new(&network, &TIMES);
        let found = filter(&read(&network), &order(network.nodes.len()).setting("tolerance", 1e-10).times(TIMES));
        match truth.impossible_at() {
            None => assert_close(&answers(&network, &found.unwrap()), &truth.filter(&TIMES), 1e-7, &name),
            Some(time) => {
                let error = found.expect_err(&name);
                assert_eq!((error.kind(), error.time()), (FailureKind::ImpossibleEvidence, Some(time)), "{name}");
            }
        }
        counts[usize::from(truth.impossible_at().is_some())] += 1;
    }
    assert!(counts[0] > 40 && counts[1] > 5, "{counts:?}");
}

#[test]
fn the_full_order_of_a_large_network_is_exact_too() {
    let network = ring(14, 1.0);
    let [found, exact] = [order(14), Options::new("exact")].map(|options| filter(&read(&network), &options).unwrap());
    assert_eq!(answers(&network, &found), answers(&network, &exact));
}

#[test]
fn no_result_depends_on_the_order_of_variables_or_on_the_other_times() {
    let mut compared = 0;
    for (network, name) in networks() {
        let options = order(2).setting("tolerance", 1e-10);
        let Ok(curves) = filter(&read(&network), &options.clone().times(TIMES)) else { continue };
        let expected = answers(&network, &curves);
        let alone = filter(&read(&network), &options.clone().times([TIMES[5]])).unwrap();
        assert_close(&answers(&network, &alone), &expected[5..6], 0.0, &name);
        let mut reversed = network.to_value();
        reversed["variables"].as_array_mut().unwrap().reverse();
        let (reversed, _) = Scenario::read(reversed.to_string().as_bytes()).unwrap();
        assert_close(&answers(&network, &filter(&reversed, &options.times(TIMES)).unwrap()), &expected, 1e-8, &name);
        compared += 1;
    }
    assert!(compared > 40, "{compared}");
}

/// Pairs give one state of the ring a negative probability, which makes the KL infinite. A floor gives the trial's figure.
fn floored_kl(exact: &Curves, found: &Curves, variable: &str) -> f64 {
    let [exact, found] = [exact, found].map(|curves| curves.marginal(variable, 0).unwrap());
    exact.iter().zip(found).map(|(p, q)| p * (p / q.max(1e-9)).ln()).sum()
}

#[test]
fn each_order_gains_on_the_papers_toroid_and_ring_what_an_independent_trial_found() {
    let toroid = (include_str!("cases/toroid-20.json"), [720.0, 2300.0, 3e6]);
    let ring = (include_str!("cases/ring-20.json"), [0.15, 51.0, 6100.0]);
    for (text, gains) in [toroid, ring] {
        let scenario = case(text);
        let run = |options: Options| filter(&scenario, &options.times([1.0])).unwrap();
        let exact = run(Options::new("exact"));
        let error = |curves: Curves| (2..20).map(|i| floored_kl(&exact, &curves, &format!("x{i}"))).sum::<f64>();
        let of_singles = error(run(order(1)));
        for (size, gain) in (2..).zip(gains) {
            let found = of_singles / error(run(order(size)));
            assert!((found / gain - 1.0).abs() < 0.05, "order {size}: {found} is not {gain}");
        }
    }
}

#[test]
fn pairs_on_the_ring_are_said_to_be_worse_than_single_variables_and_no_distribution() {
    let scenario = case(include_str!("cases/ring-20.json"));
    let [warning] = &filter(&scenario, &order(2)).unwrap().warnings().to_vec()[..] else { panic!("one warning") };
    assert!(warning.contains("worse than single variables") && warning.contains("no distribution"), "{warning}");
    assert_eq!(filter(&case(include_str!("cases/toroid-20.json")), &order(2)).unwrap().warnings(), [""; 0]);
}

#[test]
fn however_strong_the_ties_every_marginal_is_a_distribution_and_a_large_error_is_announced() {
    let mut warned = 0;
    for (beta, size) in [1.0, 2.0, 4.0].into_iter().flat_map(|beta| [(beta, 2), (beta, 3)]) {
        let network = ring(10, beta);
        let outcome = filter(&read(&network), &order(size).steps(40));
        let curves = outcome.as_ref().unwrap_or_else(|error| error.curves());
        let found = answers(&network, curves);
        assert!(found.iter().all(|(marginals, log)| log.is_finite() && marginals.iter().all(|m| is_a_distribution(m))));
        let exact = answers(&network, &filter(&read(&network), &Options::new("exact").steps(40)).unwrap());
        let errors = found.iter().zip(&exact).flat_map(|(a, b)| a.0.iter().zip(&b.0).map(|(a, b)| (a[0] - b[0]).abs()));
        let is_announced = outcome.is_err() || !curves.warnings().is_empty();
        assert!(errors.fold(0.0, f64::max) < 0.4 || is_announced, "β = {beta}, order {size}");
        warned += usize::from(is_announced);
    }
    assert!(warned >= 3, "{warned}");
}

#[test]
fn a_state_that_has_become_rare_keeps_its_digits() {
    let lamp = Node::chain("Lamp", 2, |from, _| if from == 0 { 10.0 } else { 0.0 });
    let nodes = vec![lamp, Node::chain("Other", 3, |_, _| 1.0)];
    let network = Network { nodes, evidence: vec![Seen { node: 0, state: 0, from: 2.0, to: 2.0 }] };
    let curves = filter(&read(&network), &order(2).times([2.0])).unwrap();
    assert!((curves.log_likelihood(0).unwrap() + 20.0).abs() < 1e-2, "{:?}", curves.log_likelihood(0));
}

#[test]
fn evidence_too_unlikely_for_the_steps_is_announced() {
    let lamp = Node::chain("Lamp", 2, |from, _| if from == 0 { 30.0 } else { 0.0 });
    let network = Network { nodes: vec![lamp], evidence: vec![Seen { node: 0, state: 0, from: 2.0, to: 2.0 }] };
    match filter(&read(&network), &order(1)) {
        Ok(curves) => assert!(curves.warnings()[0].contains("less likely than")),
        Err(error) => assert_eq!(error.kind(), FailureKind::EvidenceMissed),
    }
}

/// An illness that never ends, and a sign that follows it closely. The sign first says ill for a while, and then well.
fn recanting_sign(ill_for: f64, by_points: bool) -> Network {
    let illness = Node::chain("Illness", 2, |from, _| if from == 0 { 0.01 } else { 0.0 });
    let sign = Node {
        parents: vec![0],
        rates: vec![vec![vec![0.0, 1.0], vec![100.0, 0.0]], vec![vec![0.0, 100.0], vec![1.0, 0.0]]],
        ..Node::chain("Sign", 2, |_, _| 0.0)
    };
    let spells =
        [Seen { node: 1, state: 1, from: 0.1, to: 0.1 + ill_for }, Seen { node: 1, state: 0, from: 0.9, to: 2.0 }];
    let points = (0..22).map(|step| 0.9 + 0.05 * f64::from(step)).map(|at| Seen { from: at, to: at, ..spells[1] });
    let evidence = if by_points { spells[..1].iter().copied().chain(points).collect() } else { spells.into() };
    Network { nodes: vec![illness, sign], evidence }
}

#[test]
fn a_state_that_comes_back_from_below_the_steps_error_is_announced_and_one_from_above_is_right() {
    for by_points in [false, true] {
        let run = |ill_for, options| filter(&read(&recanting_sign(ill_for, by_points)), &options);
        let lost = run(0.7, order(2));
        let warnings = lost.as_ref().unwrap_or_else(|error| error.curves()).warnings();
        assert!(warnings.concat().contains("brings back a state"), "{warnings:?}");
        let [found, exact] = [order(2), Options::new("exact")].map(|options| run(0.15, options.times([2.0])).unwrap());
        assert_eq!(found.warnings(), [""; 0]);
        assert!((found.log_likelihood(0).unwrap() - exact.log_likelihood(0).unwrap()).abs() < 1e-2);
    }
}

#[test]
fn a_large_network_keeps_nearby_sets_and_still_gains_on_single_variables() {
    // The news from x0 and x1 does not get round the ring, so a small ring stands in for the exact answer.
    let [small, large] = [16, 400].map(|size| {
        let mut network = ring(size, 0.3);
        network.nodes.iter_mut().for_each(|node| node.initial = vec![vec![0.7, 0.3]]);
        network.nodes[3].looser.push((0.75, Looser::Entry(1)));
        read(&network)
    });
    let of_x2 =
        |scenario, options: Options| filter(scenario, &options.times([1.0])).unwrap().marginal("x2", 0).unwrap()[0];
    let exact = of_x2(&small, Options::new("exact"));
    let errors = [1, 2, 3].map(|size| (of_x2(&large, order(size)) - exact).abs());
    assert!(errors[1] < errors[0] / 3.0 && errors[2] < errors[0] / 30.0, "{errors:?}");
}

#[test]
fn an_order_that_would_fill_the_memory_is_refused_at_once() {
    let error = filter(&read(&ring(40, 1.0)), &order(12)).unwrap_err();
    assert_eq!(error.kind(), FailureKind::TooLarge);
    assert!(error.to_string().contains("lower the order"), "{error}");
}
