//! Readings, "one of these" and entries: every method against brute force, on random networks.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{Curves, FilterError, Options, Scenario, filter, smooth};
use support::brute_force::BruteForce;
use support::network::{Looser, Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::{Answer, answers, assert_close, read};

type Task = fn(&Scenario, &Options) -> Result<Curves, FilterError>;

fn random(shape: Shape, seed: u64) -> Network {
    Network::random(Shape { observed: 0.3, ..shape }, seed).with_looser_evidence(seed)
}

/// Networks whose evidence is possible, and has all three kinds.
fn networks(shape: Shape, count: usize) -> impl Iterator<Item = (Network, String)> {
    let has_all_kinds = |network: &Network| {
        let has = |is_kind: fn(&Looser) -> bool| {
            network.nodes.iter().flat_map(|node| &node.looser).any(|(_, found)| is_kind(found))
        };
        has(|found| matches!(found, Looser::Entry(_)))
            && has(|found| matches!(found, Looser::OneOf(_)))
            && has(|found| matches!(found, Looser::Reading(_)))
    };
    let all = (0..).map(move |seed| (random(shape, seed), format!("seed {seed}")));
    all.filter(move |(network, _)| has_all_kinds(network) && BruteForce::new(network, &[]).impossible_at().is_none())
        .take(count)
}

fn run(task: Task, network: &Network, options: Options) -> Vec<Answer> {
    answers(network, &task(&read(network), &options.times(TIMES)).unwrap())
}

#[test]
fn every_method_that_can_be_exact_is() {
    let whole = [["V0", "V1", "V2", "V3", "V4"]];
    let filters = [
        (Options::new("exact"), 1e-9),
        (Options::new("exact-rkf").setting("tolerance", 1e-10), 1e-7),
        (Options::new("factored-uniformization").clusters(whole), 1e-8),
        (Options::new("factored-rkf").setting("tolerance", 1e-10).clusters(whole), 1e-7),
        (Options::new("sparse-uniformization").setting("threshold", 0.0), 1e-8),
    ];
    for (network, name) in networks(SMALL, 15).chain(networks(WITH_ZEROS, 15)) {
        let truth = BruteForce::new(&network, &TIMES);
        for (options, within) in filters.clone() {
            let name = format!("{name}, {options:?}");
            assert_close(&run(filter, &network, options), &truth.filter(&TIMES), within, &name);
        }
        assert_close(&run(smooth, &network, Options::new("exact")), &truth.smooth(&TIMES), 1e-9, &name);
    }
}

#[test]
fn overlapping_clusters_are_exact_when_each_holds_every_variable() {
    for (network, name) in networks(Shape { sizes: &[3, 2, 3], arcs: 1.0, ..WITH_ZEROS }, 15) {
        let found = run(filter, &network, Options::new("overlapping-clusters").setting("tolerance", 1e-10));
        assert_close(&found, &BruteForce::new(&network, &TIMES).filter(&TIMES), 1e-7, &name);
    }
}

#[test]
fn without_arcs_the_approximations_are_exact() {
    for (network, name) in networks(Shape { arcs: 0.0, ..WITH_ZEROS }, 20) {
        let truth = BruteForce::new(&network, &TIMES);
        for method in ["factored-uniformization", "mean-field"] {
            assert_close(&run(filter, &network, Options::new(method)), &truth.filter(&TIMES), 1e-9, &name);
        }
        assert_close(&run(smooth, &network, Options::new("mean-field")), &truth.smooth(&TIMES), 1e-9, &name);
    }
}

#[test]
fn the_free_energy_never_exceeds_the_log_likelihood() {
    for (network, name) in networks(SMALL, 20) {
        let found = run(filter, &network, Options::new("mean-field"));
        for (found, truth) in found.iter().zip(BruteForce::new(&network, &TIMES).filter(&TIMES)) {
            assert!(found.1 <= truth.1 + 1e-9 && found.1 > truth.1 - 5.0, "{name}: {} against {}", found.1, truth.1);
        }
    }
}

#[test]
fn mean_field_learns_of_a_hidden_parent_from_its_childs_entry() {
    // The child can enter its last state from only one other, and its exit rates do not depend on the parent.
    let matrix = |rate: f64| vec![vec![0.0, rate, 3.0 - rate], vec![0.0; 3], vec![0.0; 3]];
    let child = Node::chain("Child", 3, |_, _| 0.0);
    let child = Node {
        parents: vec![0],
        rates: vec![matrix(1.0), matrix(2.5)],
        looser: vec![(1.0, Looser::Entry(2))],
        ..child
    };
    let network = Network { nodes: vec![Node::chain("Parent", 2, |_, _| 1.0), child], evidence: Vec::new() };
    let truth = BruteForce::new(&network, &TIMES).smooth(&TIMES);
    assert_close(&run(smooth, &network, Options::new("mean-field")), &truth, 1e-6, "mean field");
}

#[test]
fn sampling_agrees_within_its_noise() {
    for (network, name) in networks(SMALL, 5).chain(networks(WITH_ZEROS, 5)) {
        let truth = BruteForce::new(&network, &TIMES);
        let options = Options::new("importance-sampling").setting("particles", 1e5);
        assert_close(&run(filter, &network, options.clone()), &truth.filter(&TIMES), 0.03, &name);
        assert_close(&run(smooth, &network, options), &truth.smooth(&TIMES), 0.05, &name);
    }
}

#[test]
fn sampling_is_guided_to_rare_states_that_only_looser_evidence_shows() {
    for found in [Looser::OneOf(vec![2, 3]), Looser::Reading(vec![0.0, 0.0, 0.5, 0.5]), Looser::Entry(3)] {
        let node = Node::chain("X", 4, |from, to| if to == from + 1 { 1e-4 } else { 0.0 });
        let network = Network { nodes: vec![Node { looser: vec![(1.0, found)], ..node }], evidence: Vec::new() };
        let truth = BruteForce::new(&network, &TIMES).smooth(&TIMES);
        assert_close(&run(smooth, &network, Options::new("importance-sampling")), &truth, 0.03, "sampling");
    }
}

#[test]
fn impossible_evidence_stops_every_method_at_its_time() {
    let mut stopped = 0;
    for seed in 0..150 {
        let network = random(Shape { zeros: 0.5, arcs: 0.0, ..SMALL }, seed);
        let Some(time) = BruteForce::new(&network, &[]).impossible_at() else { continue };
        for method in ["exact", "factored-rkf", "overlapping-clusters", "sparse-uniformization", "mean-field"] {
            let error = filter(&read(&network), &Options::new(method).times(TIMES)).unwrap_err();
            assert_eq!(error.time(), Some(time), "seed {seed}, {method}: {error}");
        }
        stopped += 1;
    }
    assert!(stopped > 30, "{stopped}");
}

#[test]
fn a_state_that_readings_push_below_floating_point_can_come_back() {
    let reading = |time: f64, chances: [f64; 2]| (time, Looser::Reading(chances.into()));
    let looser = [0.25, 0.5]
        .map(|time| reading(time, [1.0, 1e-250]))
        .into_iter()
        .chain([1.0, 1.25].map(|time| reading(time, [1e-250, 1.0])));
    let node = Node { initial: vec![vec![0.25, 0.75]], looser: looser.collect(), ..Node::chain("X", 2, |_, _| 0.0) };
    let network = Network { nodes: vec![node], evidence: Vec::new() };
    let expected = (vec![vec![0.25, 0.75]], -500.0 * 10_f64.ln());
    assert_close(&run(filter, &network, Options::new("exact"))[7..], std::slice::from_ref(&expected), 1e-9, "filter");
    assert_close(&run(smooth, &network, Options::new("exact")), &vec![expected; 8], 1e-9, "smooth");
}

#[test]
fn evidence_that_cannot_be_is_refused_with_its_reason() {
    for (looser, words) in [
        ((0.0, Looser::Entry(1)), "very start"),
        ((1.0, Looser::Entry(0)), "cannot enter the state that it is in"),
        ((0.75, Looser::Entry(0)), "cannot enter the state that it is in"),
        ((0.75, Looser::OneOf(vec![1, 2])), "X = 0 from 0.5 to 1, but X = 1 or 2 at 0.75"),
        ((0.25, Looser::OneOf(vec![])), "empty"),
    ] {
        let node = Node { looser: vec![looser], ..Node::chain("X", 3, |_, _| 1.0) };
        let network = Network { nodes: vec![node], evidence: vec![Seen { node: 0, state: 0, from: 0.5, to: 1.0 }] };
        let error = Scenario::read(network.to_json().as_bytes()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
