//! What Under the hood shows, against the paper's numbers and against the fast methods.

use super::*;
use crate::editor::gallery;
use crate::editor::ising::{Ising, Shape};
use crate::formats::{Document, paper_example, read_document};
use crate::inference::queries::rkf_steps::MAX_ATTEMPTS;
use crate::inference::tests::network::{Network, SMALL, WITH_ZEROS};
use crate::inference::textbook::joint::q_entry;
use crate::inference::textbook::normalize;
use crate::inference::textbook::projection::certain;
use crate::inference::{Layout, Moment, REFERENCE, Task};

const ENGINE: &dyn Engine = &Direct;

fn assert_near(found: &[f64], expected: &[f64], within: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// Random networks with evidence that is possible.
fn documents() -> impl Iterator<Item = Document> {
    let networks = (0..25).flat_map(|seed| [SMALL, WITH_ZEROS].map(|shape| Network::random(shape, seed)));
    let documents = networks.map(|network| read_document(network.to_json().as_bytes()).unwrap().document);
    documents.filter(|document| ENGINE.joint(document, 2.0).is_ok())
}

fn choose(document: &mut Document, method: &Method, name: &str, value: f64) {
    document.view.settings.entry(method.name.into()).or_default().insert(name.into(), value);
}

#[test]
fn the_papers_q_and_m() {
    let scenario = paper_example();
    let network = scenario.network();
    let stretch = stretch_at(&scenario, 0.0);
    let block = Block::around(network, &stretch, 0, 64);
    let q = [[-4., 1., 3., 0.], [2., -7., 0., 5.], [4., 0., -5., 1.], [0., 6., 2., -8.]];
    let m = [[0.5, 0.125, 0.375, 0.], [0.25, 0.125, 0., 0.625], [0.5, 0., 0.375, 0.125], [0., 0.75, 0.25, 0.]];
    for row in 0..4 {
        let entry = |column| q_entry(network, &block.space.state(row), &block.space.state(column));
        assert_eq!([0, 1, 2, 3].map(entry), q[row]);
        assert_eq!(block.q.times_m(&stretch, &certain(4, row)), m[row]);
    }
    // While B is held at b0, its exit rates stay on the diagonal.
    let held = stretch_at(&scenario, 0.5);
    assert_eq!((held.alpha, Block::around(network, &held, 0, 64).q.diagonal), (7.0, vec![-4.0, -7.0]));
}

#[test]
fn each_entry_leads_to_its_cell_and_back() {
    for Document { scenario, .. } in documents().take(6) {
        let network = scenario.network();
        let block = Block::around(network, &stretch_at(&scenario, 0.6), 0, 64);
        for jump in &block.q.jumps {
            let source @ Source { given, from, to, .. } = block.source(network, jump.variable, jump.row, jump.column);
            assert_eq!(scenario.variables()[jump.variable].rates.rows[given].rate(from, to), jump.rate);
            assert!(block.entries_from(network, source).contains(&(jump.row, jump.column)));
        }
    }
    let scenario = paper_example();
    let network = scenario.network();
    let block = Block::around(network, &stretch_at(&scenario, 0.0), 0, 64);
    assert_eq!(block.entries_from(network, Source { variable: 0, given: 0, from: 0, to: 1 }), [(0, 1), (2, 3)]);
    assert_eq!(block.entries_from(network, Source { variable: 1, given: 1, from: 0, to: 1 }), [(1, 3)]);
    assert_eq!(block.entries_from(network, Source { variable: 1, given: 1, from: 0, to: 0 }), [(1, 1)]);
}

#[test]
fn a_large_network_shows_a_true_block_and_refuses_the_joint_series() {
    let ring = Ising::PAPER_RING.document().unwrap();
    let network = ring.scenario.network();
    let block = Block::around(network, &stretch_at(&ring.scenario, 0.0), 7, 64);
    assert_eq!((&block.space.variables[..], block.is_whole), (&[6, 7, 8][..], false));
    let entry = |row, column| q_entry(network, &block.space.state(row), &block.space.state(column));
    assert!(block.q.jumps.iter().all(|jump| jump.rate == entry(jump.row, jump.column)));
    assert_eq!(block.q.diagonal[5], entry(5, 5));

    let expand = |document: &Document, belief| {
        Expansion::new(ENGINE, document, belief, Piece::at(&document.scenario, 0.0, 4.0), 7)
    };
    assert!(matches!(expand(&ring, BeliefKind::Joint), Err(Halt::Refused(_))));
    assert!(expand(&ring, BeliefKind::Factored).is_ok());
    let huge = Ising { shape: Shape::Ring { size: 10_000 }, ..Ising::PAPER_RING }.document().unwrap();
    assert!(matches!(expand(&huge, BeliefKind::Factored), Err(Halt::Refused(_))));
}

#[test]
fn each_series_sums_to_what_its_method_gives_and_stops_at_l_as_the_method_does() {
    let mut compared = 0;
    for (mut document, last) in documents().zip([None, Some(6), None, Some(9)].into_iter().cycle()) {
        choose(&mut document, FACTORED, "theta", 2.5);
        if let Some(last) = last {
            choose(&mut document, FACTORED, "terms", last as f64);
        }
        for time in [0.0, 0.6, 1.3, 2.0] {
            let piece = Piece::at(&document.scenario, time, 2.5);
            assert!(piece.from <= time && time <= piece.to && piece.alpha_t() <= 2.5 + 1e-12);
            for (belief, method) in [(BeliefKind::Joint, REFERENCE), (BeliefKind::Factored, FACTORED)] {
                let end = Moment { time: piece.to, just_before: true };
                let Ok(expected) = ENGINE.estimate(&document, method, Task::Filter, end) else { continue };
                for variable in piece.stretch.free_variables() {
                    let expansion = Expansion::new(ENGINE, &document, belief, piece.clone(), variable).unwrap();
                    let sum = match (belief, last) {
                        (BeliefKind::Factored, Some(last)) if last < expansion.terms.len() => {
                            &expansion.partial_sums[last]
                        }
                        _ => expansion.limit(),
                    };
                    assert_near(
                        sum,
                        &expected.marginals[Layout::of(document.scenario.network()).range(variable)],
                        1e-8,
                    );
                    compared += 1;
                }
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_step_of_a_pair_is_the_marginal_of_the_whole_product_times_m() {
    for Document { scenario, .. } in documents() {
        let stretch = &stretch_at(&scenario, 0.8);
        let [first, second, ..] = stretch.free_variables()[..] else { continue };
        let mut marginals = Vec::new();
        for (range, &held) in Layout::of(scenario.network()).ranges().zip(&stretch.held) {
            let mut marginal = match held {
                Some(state) => certain(range.len(), state),
                None => range.map(|entry| 1.0 + (entry * 7 % 5) as f64).collect(),
            };
            normalize(&mut marginal);
            marginals.extend(marginal);
        }
        let step = FactoredStep::new(scenario.network(), stretch, &marginals);
        let Block { space, q, .. } = Block::new(scenario.network(), stretch, stretch.free_variables());
        let probability = |row| space.state(row).iter().enumerate().map(|(i, &state)| step.v[i][state]).product();
        let whole = q.times_m(stretch, &Vec::from_iter((0..space.rows()).map(probability)));
        let pair_states = space.sizes[0] * space.sizes[1];
        let mut expected = vec![0.0; pair_states];
        for (row, mass) in whole.iter().enumerate() {
            expected[row % pair_states] += mass;
        }
        assert_near(&step.leaky_joint(first, second), &expected, 1e-14);
    }
}

#[test]
fn the_papers_first_factored_step() {
    let scenario = &paper_example();
    let stretch = &stretch_at(scenario, 0.0);
    let pair = FactoredStep::new(scenario.network(), stretch, &[0.6, 0.4, 0.5, 0.5]).pair(0, 1);
    assert_near(&pair.multiplied, &[0.35, 0.2125, 0.275, 0.1625], 1e-15);
    assert_near(&pair.projected, &[0.625 * 0.5625, 0.375 * 0.5625, 0.625 * 0.4375, 0.375 * 0.4375], 1e-15);
    assert!(pair.lost > 1e-5 && pair.lost < 1e-4, "{}", pair.lost);
}

#[test]
fn accepted_steps_tile_the_timeline_and_a_rejected_one_is_tried_again_shorter() {
    let mut document = gallery::opening();
    let mut rejected = 0;
    let mut counts = Vec::new();
    for (belief, tolerance) in [(BeliefKind::Joint, 1e-3), (BeliefKind::Joint, 1e-8), (BeliefKind::Factored, 1e-6)] {
        choose(&mut document, belief.rkf().method(), "tolerance", tolerance);
        let attempts = ENGINE.attempts(&document, belief).unwrap();
        let mut time = 0.0;
        for (index, attempt) in attempts.iter().enumerate() {
            assert_near(&[attempt.from], &[time], 1e-12);
            assert_eq!(attempt.is_accepted, attempt.excess <= 1.0);
            assert!(attempt.is_accepted || attempts[index + 1].length < attempt.length);
            time += if attempt.is_accepted { attempt.length } else { 0.0 };
            rejected += usize::from(!attempt.is_accepted);
        }
        assert_near(&[time], &[document.scenario.horizon()], 1e-12);
        counts.push(attempts.len());
    }
    assert!(rejected > 0 && counts[1] > 3 * counts[0], "{rejected}, {counts:?}");
    let stiff = Ising { tau: 1e5, ..Ising::PAPER_RING }.document().unwrap();
    assert_eq!(ENGINE.attempts(&stiff, BeliefKind::Factored).unwrap().len(), MAX_ATTEMPTS);
}
