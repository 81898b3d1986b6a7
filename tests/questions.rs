//! `ctbn expect`, `ctbn joint` and `ctbn long-run`, against brute force and closed forms.
#![cfg(not(target_arch = "wasm32"))]
#![cfg(feature = "cli")]

mod support;

use serde_json::Value;
use support::brute_force::BruteForce;
use support::command::ctbn;
use support::network::{HORIZON, Network, Node, SMALL, Seen, Shape, WITH_ZEROS};

fn ask(line: &str, network: &Network) -> Value {
    ctbn(&format!("{line} - --format json"), &network.to_json()).json()
}

/// The numbers in a list of lists, in order.
fn flat(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(|| vec![value.as_f64().unwrap()], |items| items.iter().flat_map(flat).collect())
}

/// Each number must be right to nine digits, unless it is off by less than `slack`.
#[track_caller]
fn check(found: &Value, expected: &[f64], slack: f64, context: &str) {
    let found = flat(found);
    let agrees = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= slack + 1e-9 * b.abs());
    assert!(agrees && found.len() == expected.len(), "{context}:\n   found {found:?}\nexpected {expected:?}");
}

fn without_evidence(nodes: Vec<Node>) -> Network {
    Network { nodes, evidence: Vec::new() }
}

fn random_networks() -> impl Iterator<Item = (String, Network)> {
    let shapes = (0..30).flat_map(|seed| [(SMALL, seed), (WITH_ZEROS, seed)]);
    let plain =
        shapes.map(|(shape, seed)| (format!("zeros {}, seed {seed}", shape.zeros), Network::random(shape, seed)));
    let looser = (0..20).map(|seed| {
        let network = Network::random(Shape { observed: 0.3, ..SMALL }, seed);
        (format!("looser, seed {seed}"), network.with_looser_evidence(seed))
    });
    plain.chain(looser)
}

/// One more variable, fast enough that each stretch is squared, flips in step with the first and sways its rates.
fn stiff_networks() -> impl Iterator<Item = (String, Network)> {
    (0..8).map(|seed| {
        let mut network = Network::random(Shape { sizes: &[2, 2], observed: 0.7, zeros: 0.1, ..SMALL }, seed);
        let rates = [[4e3, 1e3], [2e3, 4.2e3]].map(|[up, down]| vec![vec![0.0, up], vec![down, 0.0]]).to_vec();
        network.nodes.push(Node { parents: vec![0], rates, ..Node::chain("Fast", 2, |_, _| 0.0) });
        let slow = &mut network.nodes[0];
        slow.parents.push(2);
        slow.rates.extend(vec![vec![vec![0.0, 2.5], vec![0.2, 0.0]]; slow.rates.len()]);
        (format!("stiff, seed {seed}"), network)
    })
}

#[test]
fn expected_times_and_transitions_match_brute_force_under_every_kind_of_evidence() {
    let (mut possible, mut observed_transitions) = (0, 0);
    for (context, network) in random_networks().chain(stiff_networks()) {
        let brute = BruteForce::new(&network, &[]);
        if brute.impossible_at().is_some() {
            ctbn("expect -", &network.to_json()).says(1, "impossible evidence");
            continue;
        }
        let found = ask("expect", &network);
        for (index, node) in network.nodes.iter().enumerate() {
            let (size, name) = (node.states(), &node.name);
            let times = Vec::from_iter((0..size).map(|state| brute.expected(index, state, state)));
            let jump = |from, to| if from == to { 0.0 } else { brute.expected(index, from, to) };
            let jumps = Vec::from_iter((0..size * size).map(|entry| jump(entry / size, entry % size)));
            check(&found["time_in_state"][name], &times, 0.0, &format!("{context}, times of {name}"));
            check(&found["transitions"][name], &jumps, 0.0, &format!("{context}, jumps of {name}"));
        }
        check(&found["log_likelihood"], &[brute.filter(&[HORIZON])[0].1], 1e-9, &context);
        let is_transition = |pair: &&[Seen]| {
            (pair[0].node, pair[0].to) == (pair[1].node, pair[1].from) && pair[0].state != pair[1].state
        };
        observed_transitions += network.evidence.windows(2).filter(is_transition).count();
        possible += 1;
    }
    assert!(possible >= 40 && observed_transitions >= 20, "{possible}, {observed_transitions}");
}

#[test]
fn expectations_keep_their_digits_at_any_size_of_rate() {
    for fast in [1e4, 1e12, 1e40] {
        let flicker = Node::chain("Flicker", 2, |from, _| [fast, 3.0 * fast][from]);
        let decay = Node::chain("Decay", 2, |from, _| [1e-3, 0.0][from]);
        let evidence = vec![Seen { node: 1, state: 1, from: 1.7, to: 1.7 }];
        let found = ask("expect", &Network { nodes: vec![flicker, decay], evidence });
        let first = 0.75 * HORIZON + 0.25 / (4.0 * fast);
        check(&found["time_in_state"]["Flicker"], &[first, HORIZON - first], 0.0, "flicker");
        check(&found["transitions"]["Flicker"], &[0.0, fast * first, 3.0 * fast * (HORIZON - first), 0.0], 0.0, "");
        let lifetime = 1e3 - 1.7 / 1.7e-3_f64.exp_m1();
        check(&found["time_in_state"]["Decay"], &[lifetime, HORIZON - lifetime], 0.0, "decay");
        check(&found["transitions"]["Decay"], &[0.0, 1.0, 0.0, 0.0], 0.0, "decay");
    }
}

#[test]
fn a_sighting_that_needs_many_rare_jumps_spreads_them_evenly() {
    let births = Node::chain("Births", 41, |from, to| if to == from + 1 { 0.01 } else { 0.0 });
    let evidence = vec![Seen { node: 0, state: 39, from: HORIZON, to: HORIZON }];
    let found = ask("expect", &Network { nodes: vec![births], evidence });
    check(&found["time_in_state"]["Births"], &[[HORIZON / 40.0; 40].as_slice(), &[0.0]].concat(), 0.0, "births");
}

/// Variables that do nothing for the others, and make the joint space large.
fn with_coins(mut network: Network, coins: usize) -> Network {
    network.nodes.extend((0..coins).map(|coin| Node::chain(&format!("Coin{coin}"), 2, |_, _| 1.0)));
    network
}

#[test]
fn bystanders_change_no_expectation() {
    let network = Network::random(Shape { observed: 0.3, ..SMALL }, 3);
    let (alone, crowded) = (ask("expect", &network), ask("expect", &with_coins(network.clone(), 8)));
    for (key, node) in
        ["time_in_state", "transitions"].iter().flat_map(|key| network.nodes.iter().map(move |n| (key, n)))
    {
        check(&crowded[key][&node.name], &flat(&alone[key][&node.name]), 0.0, key);
    }
    let first = HORIZON / 2.0 + (1.0 - (-2.0 * HORIZON).exp()) / 4.0;
    check(&crowded["transitions"]["Coin7"], &[0.0, first, HORIZON - first, 0.0], 0.0, "coin");
}

#[test]
fn the_joint_of_two_variables_matches_brute_force() {
    let mut most_information = 0.0_f64;
    for (round, (context, network)) in random_networks().chain(stiff_networks()).enumerate() {
        let (time, count) = ([0.0, 0.5, 0.75, 1.37, 2.0][round % 5], network.nodes.len());
        let pair = [round % count, (round + 1 + round / 7 % (count - 1)) % count];
        let (brute, [first, second]) = (BruteForce::new(&network, &[time]), pair.map(|node| &network.nodes[node]));
        for (flag, last_needed) in [("", time), (" --smooth", HORIZON)] {
            let line = format!("joint --variables {},{} --time {time}{flag}", first.name, second.name);
            if brute.impossible_at().is_some_and(|end| end <= last_needed) {
                ctbn(&format!("{line} -"), &network.to_json()).says(1, "impossible evidence");
                continue;
            }
            let (found, joint) = (ask(&line, &network), brute.pair(pair, time, !flag.is_empty()));
            let (marginals, _) = &if flag.is_empty() { brute.filter(&[time]) } else { brute.smooth(&[time]) }[0];
            let product = marginals[pair[0]].iter().flat_map(|p| marginals[pair[1]].iter().map(move |q| p * q));
            let product = Vec::from_iter(product);
            let information =
                joint.iter().zip(&product).filter(|(p, _)| **p > 0.0).map(|(p, q)| p * (p / q).ln()).sum();
            for (key, expected) in [("joint", joint), ("product", product), ("mutual_information", vec![information])] {
                check(&found[key], &expected, 1e-12, &format!("{context}, {line}, {key}"));
            }
            most_information = most_information.max(information);
        }
    }
    assert!(most_information > 0.05);
}

/// Returns whether the start matters.
#[track_caller]
fn check_long_run(network: &Network, coins: usize, context: &str) -> bool {
    let (found, brute) = (ask("long-run", &with_coins(network.clone(), coins)), BruteForce::new(network, &[]));
    let (from_the_start, from_each_state) = brute.long_run();
    let mut start_matters = false;
    for (index, node) in network.nodes.iter().enumerate() {
        check(&found["marginals"][&node.name], &from_the_start[index], 1e-9, context);
        let range = |state: usize| {
            let each = from_each_state.iter().map(|marginals| marginals[index][state]);
            [each.clone().fold(1.0, f64::min), each.fold(0.0, f64::max)]
        };
        let ranges = Vec::from_iter((0..node.states()).map(range));
        check(&found["range_over_starts"][&node.name], ranges.as_flattened(), 1e-9, context);
        start_matters |= ranges.iter().any(|[least, most]| most - least > 1e-6);
    }
    assert_eq!(found["depends_on_start"], start_matters, "{context}");
    start_matters
}

#[test]
fn the_long_run_matches_brute_force_and_says_when_the_start_matters() {
    let mut reducible = [0, 0];
    for seed in 0..90 {
        let shape = Shape { zeros: [0.0, 0.4, 0.7][seed % 3], observed: 0.0, ..SMALL };
        let (network, context) = (Network::random(shape, seed as u64), format!("seed {seed}"));
        reducible[0] += u32::from(check_long_run(&network, 0, &context));
        // Past 4,096 joint states, only iteration is left.
        reducible[1] += u32::from(seed < 15 && check_long_run(&network, 7, &context));
    }
    assert!(reducible[0] >= 15 && reducible[1] >= 3, "{reducible:?}");
}

#[test]
fn the_long_run_crosses_barriers_that_no_run_could() {
    // Two wells, with a ridge between them that holds 1e-380 of the mass. The second well is twice as full.
    let rate = |from: usize, to: usize| match (from, to) {
        (127, 128) => 2.0,
        _ if from.abs_diff(to) != 1 => 0.0,
        (128, 127) => 1.0,
        _ if (to < from) == (from < 128) => 1e3,
        _ => 1.0,
    };
    let found = flat(&ask("long-run", &without_evidence(vec![Node::chain("X", 256, rate)]))["marginals"]["X"]);
    assert!((found[0] - 0.333).abs() < 1e-11 && (found[255] - 0.666).abs() < 1e-11, "{found:?}");

    // A cold Ising ring in a field keeps to its start for ages, and has the Gibbs distribution only after that.
    let (size, coupling, field) = (11_usize, 5.0, 0.05);
    let spin = |bits: usize, index: usize| 2.0 * (bits >> (index % size) & 1) as f64 - 1.0;
    let node = |index: usize| {
        let pull = |row: usize| (2.0 * (coupling * (spin(row, 0) + spin(row, 1)) + field)).exp();
        let rates = (0..4).map(pull).map(|odds| vec![vec![0.0, odds / (1.0 + odds)], vec![1.0 / (1.0 + odds), 0.0]]);
        let parents = vec![(index + 1) % size, (index + size - 1) % size];
        Node { parents, rates: rates.collect(), ..Node::chain(&format!("S{index}"), 2, |_, _| 0.0) }
    };
    let weight = |bits| (0..size).map(|i| spin(bits, i) * (coupling * spin(bits, i + 1) + field)).sum::<f64>().exp();
    let [down, up] = [0, 1].map(|first| (first..1 << size).step_by(2).map(weight).sum::<f64>());
    let found = ask("long-run", &without_evidence((0..size).map(node).collect()));
    check(&found["marginals"]["S4"], &[down / (down + up), up / (down + up)], 0.0, "Ising");
}

#[test]
fn questions_print_tables_and_refuse_what_they_cannot_do() {
    let ruin = Node::chain("Purse", 3, |from, to| if from == 1 { [1.0, 0.0, 3.0][to] } else { 0.0 });
    let ruin = with_coins(without_evidence(vec![Node { initial: vec![vec![0.0, 1.0, 0.0]], ..ruin }]), 1).to_json();
    assert!(ctbn("long-run -", &ruin).out.contains("depends on the start: there are 2 closed classes"));
    assert!(ctbn("long-run - --format csv", &ruin).out.contains("\nPurse,2,0.75,0,1\n"));
    assert!(
        ctbn("expect - --format csv", &ruin).out.starts_with("variable,quantity,state,to,expected\nPurse,time,0,,")
    );
    assert!(ctbn("joint - --variables Purse --variables Coin0", &ruin).out.contains("the mutual information is"));
    ctbn("joint - --variables Purse,Purse", &ruin).says(2, "two different names");
    ctbn("joint - --variables Purse,Coin", &ruin).says(2, "did you mean \"Coin0\"");
    ctbn("joint - --variables Purse,Coin0 --time 3", &ruin).says(2, "not on the timeline");

    let large = with_coins(without_evidence(Vec::new()), 40).to_json();
    for line in ["expect -", "long-run -", "joint - --variables Coin0,Coin1"] {
        ctbn(line, &large).says(1, "joint states, and the limit is 67,108,864; use a smaller network");
    }
    let stiff = with_coins(without_evidence(vec![Node::chain("Slow", 2, |_, _| 1e-12)]), 13);
    ctbn("long-run -", &stiff.to_json()).says(1, "would take hours");
    let empty = without_evidence(Vec::new());
    assert!(ask("long-run", &empty)["closed_classes"] == 1 && ask("expect", &empty)["log_likelihood"] == 0.0);
}
