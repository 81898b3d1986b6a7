//! The exact filter on networks that are large enough for Chebyshev's series, against Eq. 1 alone.

use super::METHOD;
use crate::inference::interface::job::OPERATIONS_SPENT;
use crate::inference::tests::network::{Network, Node, Seen, Shape, TIMES};
use crate::inference::{Estimate, Failure, Moment, Request, finish};
use crate::model::Scenario;

/// 8,640 joint states.
const LARGE: Shape = Shape { sizes: &[2, 3, 4, 5, 2, 3, 4, 3], arcs: 0.25, zeros: 0.0, observed: 0.0 };
/// A tolerance too fine for Chebyshev's series.
const POISSON_ALONE: f64 = 1e-14;

fn request(network: &Network, times: &[f64], tolerance: f64) -> Request {
    let (scenario, _) = Scenario::read(network.to_json().as_bytes()).unwrap();
    let moments = times.iter().copied().map(Moment::at).collect();
    Request { moments, settings: [("tolerance".into(), tolerance)].into(), ..Request::of(&scenario) }
}

/// The estimates, and the operations that they took.
fn run(network: &Network, times: &[f64], tolerance: f64) -> (Result<Vec<Estimate>, Failure>, usize) {
    OPERATIONS_SPENT.set(0);
    let estimates = finish(&mut *METHOD.start(request(network, times, tolerance)).unwrap());
    (estimates, OPERATIONS_SPENT.get())
}

/// Each probability must be right to the default tolerance, and to a millionth of itself.
#[track_caller]
fn assert_accurate(network: &Network, times: &[f64]) {
    match (run(network, times, 1e-10).0, run(network, times, POISSON_ALONE).0) {
        (Ok(found), Ok(expected)) => {
            assert_eq!(found.len(), times.len());
            for (found, expected) in found.iter().zip(&expected) {
                assert!((found.log_likelihood - expected.log_likelihood).abs() < 1e-9);
                for (found, expected) in found.marginals.iter().zip(&*expected.marginals) {
                    assert!((found - expected).abs() <= (1e-6 * expected).min(1e-10), "{found} is not {expected}");
                }
            }
        }
        (found, expected) => assert_eq!(found.err(), expected.err()),
    }
}

fn with(node: Node, evidence: Vec<Seen>) -> Network {
    let mut network = Network::random(LARGE, 0);
    network.nodes.push(node);
    Network { evidence, ..network }
}

fn lamp_seen_working(rate: f64) -> Network {
    let lamp = Node::chain("Lamp", 2, |from, _| if from == 0 { rate } else { 0.0 });
    with(lamp, vec![Seen { node: 8, state: 0, from: 1.5, to: 1.5 }])
}

#[test]
fn it_keeps_to_the_tolerance_under_every_kind_of_evidence() {
    for seed in 0..8 {
        let shape = Shape { zeros: 0.1 * (seed % 2) as f64, observed: 0.2, ..LARGE };
        assert_accurate(&Network::random(shape, seed), &TIMES);
        assert_accurate(&Network::random(shape, seed).with_looser_evidence(seed), &TIMES);
    }
}

#[test]
fn a_sure_start_that_leaves_most_blocks_empty_changes_nothing() {
    for seed in 0..3 {
        let mut network = Network::random(Shape { zeros: 0.1 * seed as f64, ..LARGE }, seed);
        for row in network.nodes.iter_mut().flat_map(|node| &mut node.initial) {
            row.fill(0.0);
            row[1] = 1.0;
        }
        assert_accurate(&network, &TIMES);
    }
}

#[test]
fn it_takes_far_less_work_than_poisson_weights() {
    let network = Network::random(LARGE, 0);
    // The least tolerance that rules Chebyshev's series out costs Eq. 1 only a few terms more than the default.
    let [chebyshev, poisson] = [1e-10, 9e-12].map(|tolerance| run(&network, &[2.0], tolerance).1 as f64);
    assert!(chebyshev < 0.7 * poisson, "{chebyshev} against {poisson}");
}

#[test]
fn unlikely_evidence_and_rare_states_keep_their_digits() {
    for rate in [2.0, 6.0, 12.0, 40.0] {
        assert_accurate(&lamp_seen_working(rate), &[0.0, 0.1, 1.5, 2.0]);
    }
    let decaying = Network { evidence: Vec::new(), ..lamp_seen_working(40.0) };
    assert_accurate(&decaying, &[0.1, 2.0]);
    let found = run(&lamp_seen_working(40.0), &[1.5], 1e-10).0.unwrap();
    assert!((found[0].log_likelihood + 60.0).abs() < 1e-9);
}

#[test]
fn complex_eigenvalues_send_it_back_to_poisson_weights() {
    let wheel = Node::chain("Wheel", 8, |from, to| if to == (from + 1) % 8 { 70.0 } else { 0.0 });
    assert_accurate(&with(wheel, Vec::new()), &TIMES);
}

#[test]
fn impossible_evidence_is_still_found() {
    let mut network = lamp_seen_working(1.0);
    network.evidence.push(Seen { node: 8, state: 1, from: 1.0, to: 1.0 });
    assert_eq!(run(&network, &TIMES, 1e-10).0.unwrap_err().time, Some(1.5));
    assert_accurate(&network, &TIMES);
}

#[test]
fn no_digit_depends_on_the_other_times_or_on_an_earlier_run() {
    for rate in [1.0, 12.0] {
        let mut network = lamp_seen_working(rate);
        let together = run(&network, &TIMES, 1e-10).0.unwrap();
        let apart = TIMES.map(|time| run(&network, &[time], 1e-10).0.unwrap().remove(0));
        assert_eq!(together, apart);

        let mut previous = None;
        for time in [1.75, 1.9] {
            network.evidence.truncate(1);
            network.evidence.push(Seen { node: 0, state: 1, from: time, to: time });
            let mut edited = METHOD.implementation().restart(request(&network, &TIMES, 1e-10), previous).unwrap();
            assert_eq!(finish(&mut edited), run(&network, &TIMES, 1e-10).0);
            previous = Some(edited);
        }
    }
}
