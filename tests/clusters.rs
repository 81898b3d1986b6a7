//! Automatic clusters and overlapping clusters. `benches/clusters.py` measures them more widely.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{Options, Scenario, filter};
use serde_json::Value;
use support::network::{Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::{answers, assert_close, read};

fn automatic(cap: u32) -> Options {
    Options::new("factored-rkf").automatic_clusters().setting("cluster-states", cap.into())
}

fn overlapping(cap: u32) -> Options {
    Options::new("overlapping-clusters").setting("cluster-states", cap.into())
}

/// A coin that copies another, the more closely the higher `pull` is.
fn follower(name: &str, leader: usize, pull: f64) -> Node {
    let rates = vec![vec![vec![0.0, 1.0], vec![pull, 0.0]], vec![vec![0.0, pull], vec![1.0, 0.0]]];
    Node { parents: vec![leader], rates, ..Node::chain(name, 2, |_, _| 0.0) }
}

fn chosen(network: &Network, cap: u32) -> Vec<String> {
    let curves = filter(&read(network), &automatic(cap).times([0.0])).unwrap();
    curves.clusters().unwrap().iter().map(|names| names.join(",")).collect()
}

#[test]
fn the_papers_networks_gain_what_is_promised() {
    let cases = [(include_str!("cases/ring-20.json"), 100.0), (include_str!("cases/toroid-20.json"), 5.0)];
    for (case, promised) in cases {
        let case: Value = serde_json::from_str(case).unwrap();
        let (scenario, _) = Scenario::read(case["scenario"].to_string().as_bytes()).unwrap();
        let error = |options: Options| {
            let curves = filter(&scenario, &options.times([1.0])).unwrap();
            let mut total = 0.0;
            for name in (2..20).map(|index| format!("x{index}")) {
                let exact = case["runs"][0]["expected"]["marginals"][&name][4].as_array().unwrap();
                let pairs = exact.iter().map(|p| p.as_f64().unwrap()).zip(curves.marginal(&name, 0).unwrap());
                total += pairs.map(|(p, q)| p * (p / q).ln()).sum::<f64>();
            }
            total
        };
        let single = error(Options::new("factored-rkf"));
        assert!(single > promised * error(automatic(4096)) && single > 100.0 * error(overlapping(4096)));
    }
}

#[test]
fn a_cap_that_holds_the_network_is_exact() {
    for (shape, seed) in (0..25).flat_map(|seed| [(SMALL, seed), (WITH_ZEROS, seed)]) {
        let network = Network::random(shape, seed);
        let run = |options: Options| filter(&read(&network), &options.times(TIMES).setting("tolerance", 1e-10));
        let exact = run(Options::new("exact"));
        for options in [automatic(36), overlapping(36)] {
            match (run(options), &exact) {
                (Ok(found), Ok(exact)) => {
                    assert_close(&answers(&network, &found), &answers(&network, exact), 1e-6, &format!("seed {seed}"));
                }
                (found, exact) => assert_eq!(found.unwrap_err().time(), exact.as_ref().unwrap_err().time()),
            }
        }
    }
}

#[test]
fn no_cluster_passes_the_cap() {
    let shape = Shape { sizes: &[2, 5, 3, 1, 2, 4, 2, 3, 7, 2], arcs: 0.2, observed: 0.0, ..SMALL };
    for (seed, cap) in (0..20).flat_map(|seed| [1, 6, 20, 100].map(|cap| (seed, cap))) {
        let clusters = chosen(&Network::random(shape, seed), cap);
        let size = |name: &str| shape.sizes[name[1..].parse::<usize>().unwrap()];
        assert!(clusters.iter().all(|names| names.split(',').map(size).product::<usize>() <= cap as usize));
        assert_eq!(clusters.is_empty(), cap == 1);
    }
}

#[test]
fn the_choice_follows_the_dependence_and_the_evidence() {
    let line = |first, second, evidence| {
        let root = Node { initial: vec![vec![0.5, 0.5]], ..Node::chain("A", 2, |_, _| 1.0) };
        Network { nodes: vec![root, follower("B", 0, first), follower("C", 0, second)], evidence }
    };
    let seen = |node| vec![Seen { node, state: 0, from: 1.0, to: 1.0 }];
    assert_eq!(chosen(&line(9.0, 2.0, Vec::new()), 4), ["A,B"]);
    assert_eq!(chosen(&line(2.0, 9.0, Vec::new()), 4), ["A,C"]);
    assert_eq!(chosen(&line(4.0, 4.0, seen(1)), 4), ["A,B"]);
    assert_eq!(chosen(&line(4.0, 4.0, seen(2)), 4), ["A,C"]);
    assert_eq!(chosen(&line(1.0, 1.0, seen(2)), 4), [""; 0]);
}

#[test]
fn overlapping_clusters_beat_single_variables_under_every_kind_of_evidence() {
    let shape = Shape { sizes: &[2, 3, 2, 2, 3, 2, 2, 2], arcs: 0.2, observed: 0.3, ..SMALL };
    let mut errors = [[0.0; 2]; 2];
    for network in (0..40).map(|seed| Network::random(shape, seed)) {
        let run = |options: Options| filter(&read(&network), &options.times(TIMES)).map(|c| answers(&network, &c));
        let Ok(exact) = run(Options::new("exact")) else { continue };
        for (options, errors) in [Options::new("factored-rkf"), overlapping(48)].into_iter().zip(&mut errors) {
            for (found, exact) in run(options).unwrap().iter().zip(&exact) {
                errors[0] += found.0.concat().iter().zip(exact.0.concat()).map(|(a, b)| (a - b).abs()).sum::<f64>();
                errors[1] += (found.1 - exact.1).abs();
            }
        }
    }
    let [single, overlapping] = errors;
    assert!(single[0] > 10.0 * overlapping[0] && single[1] > 10.0 * overlapping[1], "{errors:?}");
}
