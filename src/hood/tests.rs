//! The plain versions against the paper's numbers, and against the real methods.

use super::*;
use crate::editor::gallery;
use crate::editor::ising::{Ising, Shape};
use crate::formats::{Document, paper_example, read_document};
use crate::inference::queries::attempts::MAX_ATTEMPTS;
use crate::inference::tests::network::{Network, SMALL, WITH_ZEROS};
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
    let (scenario, unit) = (paper_example(), |row| Vec::from_iter((0..4).map(|other| f64::from(other == row))));
    let stretch = Stretch::at(&scenario, 0.0);
    let block = Block::around(&scenario, &stretch, 0, 64);
    let q = [[-4., 1., 3., 0.], [2., -7., 0., 5.], [4., 0., -5., 1.], [0., 6., 2., -8.]];
    let m = [[0.5, 0.125, 0.375, 0.], [0.25, 0.125, 0., 0.625], [0.5, 0., 0.375, 0.125], [0., 0.75, 0.25, 0.]];
    for row in 0..4 {
        assert_eq!(
            [0, 1, 2, 3].map(|column| Block::entry(&scenario, &block.states(row), &block.states(column))),
            q[row]
        );
        assert_eq!(block.multiply(&stretch, &unit(row)), m[row]);
    }
    // While B is held at b0, its exit rates stay on the diagonal.
    let held = Stretch::at(&scenario, 0.5);
    assert_eq!((held.alpha, Block::around(&scenario, &held, 0, 64).diagonal), (7.0, vec![-4.0, -7.0]));
}

#[test]
fn each_entry_leads_to_its_cell_and_back() {
    for Document { scenario, .. } in documents().take(6) {
        let block = Block::around(&scenario, &Stretch::at(&scenario, 0.6), 0, 64);
        for jump in &block.jumps {
            let source @ [given, from, to] = block.source(&scenario, jump.variable, jump.row, jump.column);
            assert_eq!(scenario.variables()[jump.variable].rates.rows[given].rate(from, to), jump.rate);
            assert!(block.entries_from(&scenario, jump.variable, source).contains(&(jump.row, jump.column)));
        }
    }
    let scenario = paper_example();
    let block = Block::around(&scenario, &Stretch::at(&scenario, 0.0), 0, 64);
    assert_eq!(block.entries_from(&scenario, 0, [0, 0, 1]), [(0, 1), (2, 3)]);
    assert_eq!(block.entries_from(&scenario, 1, [1, 0, 1]), [(1, 3)]);
    assert_eq!(block.entries_from(&scenario, 1, [1, 0, 0]), [(1, 1)]);
}

#[test]
fn a_large_network_shows_a_true_block_and_refuses_the_joint_series() {
    let ring = Ising::PAPER_RING.document().unwrap();
    let block = Block::around(&ring.scenario, &Stretch::at(&ring.scenario, 0.0), 7, 64);
    assert_eq!((&block.variables[..], block.is_whole), (&[6, 7, 8][..], false));
    let entry = |row, column| Block::entry(&ring.scenario, &block.states(row), &block.states(column));
    assert!(block.jumps.iter().all(|jump| jump.rate == entry(jump.row, jump.column)));
    assert_eq!(block.diagonal[5], entry(5, 5));

    let series =
        |document: &Document, belief| Series::new(ENGINE, document, belief, Piece::at(&document.scenario, 0.0, 4.0), 7);
    assert!(matches!(series(&ring, Belief::Joint), Err(Halt::Refused(_))) && series(&ring, Belief::Factored).is_ok());
    let huge = Ising { shape: Shape::Ring { size: 10_000 }, ..Ising::PAPER_RING }.document().unwrap();
    assert!(matches!(series(&huge, Belief::Factored), Err(Halt::Refused(_))));
}

#[test]
fn each_series_sums_to_what_its_method_gives_and_stops_at_l_as_the_method_does() {
    let mut compared = 0;
    for (mut document, last) in documents().zip([None, Some(6), None, Some(9)].into_iter().cycle()) {
        choose(&mut document, FACTORED, "theta", 2.5);
        last.inspect(|&last| choose(&mut document, FACTORED, "terms", last as f64));
        for (time, (belief, method)) in [0.0, 0.6, 1.3, 2.0]
            .into_iter()
            .flat_map(|time| [(Belief::Joint, REFERENCE), (Belief::Factored, FACTORED)].map(|which| (time, which)))
        {
            let piece = Piece::at(&document.scenario, time, 2.5);
            assert!(piece.from <= time && time <= piece.to && piece.mean_ticks() <= 2.5 + 1e-12);
            let end = Query::new(&document, method, Task::Filter, Moment { time: piece.to, just_before: true });
            let Ok(expected) = ENGINE.ask(end) else { continue };
            for variable in piece.stretch.free() {
                let series = Series::new(ENGINE, &document, belief, piece.clone(), variable).unwrap();
                let cut = last.filter(|_| belief == Belief::Factored).and_then(|last| series.terms.get(last));
                let range = Layout::of(&document.scenario).range(variable);
                assert_near(cut.map_or(series.limit(), |term| &term.partial_sum), &expected.marginals[range], 1e-8);
                compared += 1;
            }
        }
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn a_step_of_a_pair_is_the_marginal_of_the_whole_product_times_m() {
    for Document { scenario, .. } in documents() {
        let (stretch, layout) = (&Stretch::at(&scenario, 0.8), &Layout::of(&scenario));
        let [first, second, ..] = stretch.free()[..] else { continue };
        let mut marginals: Vec<f64> = (0..layout.width()).map(|entry| 1.0 + (entry * 7 % 5) as f64).collect();
        for (range, held) in layout.ranges().zip(&stretch.held) {
            let chances = marginals[range.clone()].iter().enumerate();
            let chances = chances.map(|(state, &chance)| held.map_or(chance, |held| f64::from(held == state)));
            let (marginal, _) = product::normalized(chances.collect());
            marginals[range].copy_from_slice(&marginal);
        }
        let product = Product { scenario: &scenario, stretch, layout, marginals: &marginals };
        let block = Block::new(&scenario, stretch, stretch.free());
        let chance = |row| block.states(row).iter().enumerate().map(|(i, &state)| product.marginal(i)[state]).product();
        let whole = block.multiply(stretch, &Vec::from_iter((0..block.rows()).map(chance)));
        let mut expected = vec![0.0; block.sizes[0] * block.sizes[1]];
        whole.iter().enumerate().for_each(|(row, mass)| expected[row % (block.sizes[0] * block.sizes[1])] += mass);
        assert_near(&product.multiplied(&[first, second]), &expected, 1e-14);
    }
}

#[test]
fn the_papers_first_factored_step() {
    let scenario = &paper_example();
    let (stretch, layout) = (&Stretch::at(scenario, 0.0), &Layout::of(scenario));
    let product = Product { scenario, stretch, layout, marginals: &[0.6, 0.4, 0.5, 0.5] };
    assert_near(&product.stepped().0, &[0.625, 0.375, 0.5625, 0.4375], 1e-15);
    let pair = product.pair(0, 1);
    assert_near(&pair.multiplied, &[0.35, 0.2125, 0.275, 0.1625], 1e-15);
    assert_near(&pair.projected, &[0.625 * 0.5625, 0.375 * 0.5625, 0.625 * 0.4375, 0.375 * 0.4375], 1e-15);
    assert!(pair.lost > 1e-5 && pair.lost < 1e-4, "{}", pair.lost);
}

#[test]
fn accepted_steps_tile_the_timeline_and_a_rejected_one_is_tried_again_shorter() {
    let (mut document, mut rejected, mut counts) = (gallery::opening(), 0, Vec::new());
    for (belief, tolerance) in [(Belief::Joint, 1e-3), (Belief::Joint, 1e-8), (Belief::Factored, 1e-6)] {
        choose(&mut document, belief.rkf(), "tolerance", tolerance);
        let (attempts, mut time) = (ENGINE.attempts(&document, belief).unwrap(), 0.0);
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
    assert_eq!(ENGINE.attempts(&stiff, Belief::Factored).unwrap().len(), MAX_ATTEMPTS);
}

#[test]
fn poisson_tails() {
    assert_near(&[poisson_tail(4.0, 0.0), poisson_tail(0.0, 0.0)], &[1.0 - (-4.0_f64).exp(), 0.0], 1e-15);
    assert_near(&[poisson_tail(1.0, 2.0), poisson_tail(4.0, f64::INFINITY)], &[1.0 - 2.5 / 1_f64.exp(), 0.0], 1e-15);
}
