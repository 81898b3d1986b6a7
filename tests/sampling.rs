//! Importance sampling against exact answers, over many seeds.
#![cfg(not(target_arch = "wasm32"))]

mod support;

use ctbn_playground::{Curves, FailureKind, FilterError, Options, Scenario, filter, smooth};
use support::network::{Network, Node, SMALL, Seen, Shape, TIMES, WITH_ZEROS};
use support::read;

type Solve = fn(&Scenario, &Options) -> Result<Curves, FilterError>;
const TASKS: [(&str, Solve); 2] = [("filter", filter), ("smooth", smooth)];

fn sampling(particles: u32, seed: u32) -> Options {
    Options::new("importance-sampling").times(TIMES).setting("particles", particles.into()).setting("seed", seed.into())
}

fn point(node: usize, state: usize, time: f64) -> Seen {
    Seen { node, state, from: time, to: time }
}

/// How runs compare with exact, over the probabilities in a range.
#[derive(Debug, Default)]
struct Score {
    entries: f64,
    covered: f64,
    squared_error: f64,
    runs: f64,
    /// The sum of each run's likelihood over the exact one.
    likelihood: f64,
}

impl Score {
    /// Adds nothing if the evidence is impossible. Only the first `nodes` count.
    fn add(&mut self, network: &Network, nodes: usize, solve: Solve, runs: impl Iterator<Item = Options>, most: f64) {
        let core = Network { nodes: network.nodes[..nodes].to_vec(), ..network.clone() };
        let Ok(exact) = solve(&read(&core), &Options::new("exact").times(TIMES)) else { return };
        let (scenario, last) = (read(network), TIMES.len() - 1);
        for options in runs {
            let found = solve(&scenario, &options).unwrap();
            for (name, time) in core.nodes.iter().flat_map(|node| (0..=last).map(|time| (&node.name, time))) {
                let [truth, estimate] = [&exact, &found].map(|curves| curves.marginal(name, time).unwrap());
                for ((&p, &q), &[lower, upper]) in truth.iter().zip(estimate).zip(found.band(name, time).unwrap()) {
                    assert!(0.0 <= lower && lower <= q && q <= upper && upper <= 1.0 && (p > 0.0 || q == 0.0));
                    if p > 0.0 && p < 1.0 && p.min(1.0 - p) <= most {
                        self.entries += 1.0;
                        self.covered += f64::from((lower..=upper).contains(&p));
                        self.squared_error += (p - q).powi(2);
                    }
                }
            }
            self.runs += 1.0;
            self.likelihood += (found.log_likelihood(last).unwrap() - exact.log_likelihood(last).unwrap()).exp();
        }
    }

    #[track_caller]
    fn check(&self, context: &str) {
        let (coverage, likelihood) = (self.covered / self.entries, self.likelihood / self.runs);
        println!("{context}: coverage {coverage:.3}, likelihood ratio {likelihood:.3}, error {:.4}", self.error());
        assert!((0.90..=0.99).contains(&coverage) && (likelihood - 1.0).abs() < 0.1, "{context}: {self:?}");
    }

    fn error(&self) -> f64 {
        (self.squared_error / self.entries).sqrt()
    }
}

#[track_caller]
fn check_bands(context: &str, network: &Network, nodes: usize, particles: u32, seeds: u32, most: f64) {
    for (task, solve) in TASKS {
        let mut score = Score::default();
        score.add(network, nodes, solve, (0..seeds).map(|seed| sampling(particles, seed)), most);
        score.check(&format!("{context}, {task}"));
    }
}

#[test]
fn bands_cover_on_random_networks_with_every_kind_of_evidence() {
    for (name, shape) in [("dense", SMALL), ("with zeros", WITH_ZEROS), ("unseen", Shape { observed: 0.0, ..SMALL })] {
        for (task, solve) in TASKS {
            let mut score = Score::default();
            for seed in 0..60 {
                let runs = (0..2).map(|run| sampling(1500, 2 * seed + run));
                score.add(&Network::random(shape, seed.into()), 5, solve, runs, 0.5);
            }
            score.check(&format!("{name}, {task}"));
        }
    }
}

#[test]
fn bands_cover_in_a_large_network_where_variables_jump_by_thinning() {
    for (task, solve) in TASKS {
        let mut score = Score::default();
        for seed in 0..60 {
            let mut network = Network::random(SMALL, seed.into());
            network.nodes.extend((0..14).map(|coin| Node::chain(&format!("Coin {coin}"), 2, |_, _| 0.1)));
            score.add(&network, 5, solve, [sampling(1500, seed)].into_iter(), 0.5);
        }
        score.check(&format!("thinned, {task}"));
    }
}

#[test]
fn bands_cover_after_many_resamplings() {
    // A sensor that flickers much faster in one hidden state, watched throughout, and a hidden variable that never moves.
    let flicker = |rate: f64| vec![vec![0.0, rate], vec![rate, 0.0]];
    let hidden = |name, rate: f64| Node { initial: vec![vec![0.5, 0.5]], ..Node::chain(name, 2, |_, _| rate) };
    let rates = [8.0, 60.0, 10.0, 55.0].map(flicker).to_vec();
    let sensor = Node { parents: vec![0, 1], rates, ..Node::chain("Sensor", 2, |_, _| 0.0) };
    let edge = |index: usize| (index as f64 + 2.9 * (index as f64 / 3.0).sin()) / 28.0;
    let stay = |index| Seen { node: 2, state: index % 2, from: edge(index), to: edge(index + 1) };
    let nodes = vec![hidden("Mood", 3.0), hidden("Make", 0.0), sensor];
    check_bands("resampled", &Network { nodes, evidence: (0..55).map(stay).collect() }, 3, 1500, 100, 0.5);
}

#[test]
fn bands_cover_near_0_and_1() {
    let mut network = Network::random(Shape { sizes: &[2, 2], arcs: 1.0, observed: 0.0, ..SMALL }, 1);
    network.evidence = vec![Seen { node: 0, state: 0, from: 0.3, to: 1.2 }, point(1, 1, 1.8)];
    for rate in [0.002, 0.005, 0.01, 0.02] {
        network.nodes.push(Node::chain(&format!("Rare {rate}"), 2, |from, _| if from == 0 { rate } else { 0.5 }));
    }
    check_bands("near 0 and 1", &network, 6, 1500, 150, 0.02);
}

#[test]
fn rare_sightings_at_staggered_times_are_reached() {
    let pump = |index| Node::chain(&format!("Pump {index}"), 2, |from, _| if from == 0 { 1e-7 } else { 1.0 });
    let evidence = vec![point(0, 1, 1.2), point(1, 1, 1.21), point(2, 1, 1.3)];
    check_bands("rare", &Network { nodes: (0..3).map(pump).collect(), evidence }, 3, 1000, 100, 0.5);
}

#[test]
fn many_skipped_states_are_crossed() {
    let queue = Node::chain("Queue", 12, |from, to| f64::from(to == from + 1) + 2.0 * f64::from(to + 1 == from));
    let network = Network { nodes: vec![queue], evidence: vec![point(0, 10, 1.5)] };
    check_bands("skipped", &network, 1, 300, 100, 0.5);
}

#[test]
fn the_error_falls_as_one_over_the_root_of_the_particles() {
    for (task, solve) in TASKS {
        let [few, many] = [250, 4000].map(|particles| {
            let mut score = Score::default();
            for seed in 0..60 {
                let runs = [sampling(particles, seed)].into_iter();
                score.add(&Network::random(SMALL, seed.into()), 5, solve, runs, 0.5);
            }
            score.error()
        });
        println!("{task}: 16 times the particles divide the error by {:.2}", few / many);
        assert!((3.2..5.0).contains(&(few / many)), "{task}: {few} and {many}");
    }
}

#[test]
fn no_answer_depends_on_the_other_times() {
    for (seed, (_, solve)) in (0..15).flat_map(|seed| TASKS.map(|task| (seed, task))) {
        let (network, options) = (Network::random(SMALL, seed), sampling(300, 1));
        let Ok(all) = solve(&read(&network), &options) else { continue };
        for (index, time) in TIMES.into_iter().enumerate() {
            let alone = solve(&read(&network), &options.clone().times([time])).unwrap();
            assert_eq!(support::answers(&network, &alone)[0], support::answers(&network, &all)[index]);
            assert_eq!(alone.band("V1", 0), all.band("V1", index));
        }
    }
}

/// A switch that is seldom on, and a lamp that lights only while it is.
fn lamp(chance: f64) -> Scenario {
    let switch = Node { initial: vec![vec![1.0 - chance, chance]], ..Node::chain("Switch", 2, |_, _| 0.0) };
    let rates = vec![vec![vec![0.0; 2]; 2], vec![vec![0.0, 1.0], vec![0.0, 0.0]]];
    let lamp = Node { parents: vec![0], rates, ..Node::chain("Lamp", 2, |_, _| 0.0) };
    read(&Network { nodes: vec![switch, lamp], evidence: vec![point(1, 1, 1.0)] })
}

#[test]
fn a_collapse_is_warned_of_and_no_fit_is_not_called_impossible() {
    assert_eq!(filter(&lamp(0.5), &sampling(2000, 0)).unwrap().warnings(), [""; 0]);
    assert!(filter(&lamp(0.005), &sampling(2000, 0)).unwrap().warnings()[0].contains("has collapsed"));
    let missed = filter(&lamp(1e-12), &sampling(2000, 0)).unwrap_err();
    assert_eq!((missed.kind(), missed.time()), (FailureKind::EvidenceMissed, Some(1.0)));
    assert!(missed.to_string().contains("none of its 2,000 particles fits") && missed.curves().times() == &TIMES[..4]);

    let mortal = Node::chain("Life", 2, |from, _| f64::from(from == 0));
    let revived = Network { nodes: vec![mortal], evidence: vec![point(0, 1, 0.5), point(0, 0, 1.0)] };
    assert_eq!(filter(&read(&revived), &sampling(100, 0)).unwrap_err().kind(), FailureKind::ImpossibleEvidence);
}
