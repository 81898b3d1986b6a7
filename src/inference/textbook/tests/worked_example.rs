//! The paper's running example, in which A is the parent of B, and B = b0 is seen on [0.5, 1).

use super::assert_near;
use crate::formats::paper_example;
use crate::inference::textbook::joint::{JointMatrix, StateSpace, initial_distribution, q_entry};
use crate::inference::textbook::projection::{certain, leaky_marginal, projected_marginal, projected_step};
use crate::inference::textbook::stretch::Stretch;
use crate::inference::textbook::uniformization::{poisson_tail, predict, terms};
use crate::inference::textbook::{exact_filter, factored_filter};
use crate::model::Network;

/// The paper prints four decimals of most numbers.
const FOUR_DECIMALS: f64 = 5e-5;

fn example_at(time: f64) -> (Network, Stretch) {
    let scenario = paper_example();
    (scenario.network().clone(), Stretch::containing(scenario.network(), scenario.evidence(), time))
}

#[test]
fn section_1_1_p_and_q() {
    let (network, _) = example_at(0.0);
    let space = StateSpace::whole(&network);
    assert_near(&initial_distribution(&network, &space), &[0.4, 0.1, 0.2, 0.3], 1e-15);
    let q = [[-4., 1., 3., 0.], [2., -7., 0., 5.], [4., 0., -5., 1.], [0., 6., 2., -8.]];
    for (row, expected) in q.into_iter().enumerate() {
        assert_eq!([0, 1, 2, 3].map(|column| q_entry(&network, &space.state(row), &space.state(column))), expected);
    }
}

#[test]
fn section_1_1_the_matrix_exponential() {
    let (network, stretch) = example_at(0.0);
    let q = JointMatrix::new(&network, &stretch, &StateSpace::whole(&network));
    let cases = [
        (certain(4, 0), [0.4313, 0.1443, 0.3098, 0.1147]),
        (certain(4, 1), [0.2958, 0.2648, 0.2221, 0.2173]),
        (certain(4, 2), [0.4106, 0.1406, 0.3305, 0.1183]),
        (certain(4, 3), [0.2886, 0.2622, 0.2293, 0.2199]),
        (vec![0.4, 0.1, 0.2, 0.3], [0.3708, 0.1910, 0.2810, 0.1572]),
    ];
    for (mut p, expected) in cases {
        let log_mass = predict(&mut p, &stretch, 4.0, 40, &|v| q.step(&stretch, v));
        assert_near(&p, &expected, FOUR_DECIMALS);
        assert_near(&[log_mass], &[0.0], 1e-15);
    }
}

#[test]
fn section_2_2_alpha_and_m() {
    let (network, stretch) = example_at(0.0);
    let q = JointMatrix::new(&network, &stretch, &StateSpace::whole(&network));
    let m = [[0.5, 0.125, 0.375, 0.], [0.25, 0.125, 0., 0.625], [0.5, 0., 0.375, 0.125], [0., 0.75, 0.25, 0.]];
    assert_eq!(stretch.alpha, 8.0);
    for (row, expected) in m.into_iter().enumerate() {
        assert_eq!(q.times_m(&stretch, &certain(4, row)), expected);
    }
}

/// The paper prints the third weight without its square.
#[test]
fn section_2_2_the_poisson_weights() {
    let weights: Vec<f64> = terms(&[1.0], 4.0, 2, &|v| (v.to_vec(), 1.0)).iter().map(|term| term.weight).collect();
    let first = (-4.0_f64).exp();
    assert_near(&weights, &[first, first * 4.0, first * 16.0 / 2.0], 1e-16);
}

#[test]
fn section_3_2_the_projected_matrices() {
    let (network, stretch) = example_at(0.0);
    let m_a = [[0.875, 0.125], [0.25, 0.75]];
    let m_b = [[[0.625, 0.375], [0.5, 0.5]], [[0.375, 0.625], [0.75, 0.25]]];
    for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let v: [&[f64]; 2] = [&certain(2, a), &certain(2, b)];
        assert_eq!(projected_marginal(&network, &stretch, &v, 0), m_a[a]);
        assert_eq!(projected_marginal(&network, &stretch, &v, 1), m_b[a][b]);
    }
    let (next, mass) = projected_step(&network, &stretch, &[0.6, 0.4, 0.5, 0.5]);
    assert_near(&next, &[0.625, 0.375, 0.5625, 0.4375], 1e-15);
    assert_eq!(mass, 1.0);
}

#[test]
fn section_4_2_poisson_tails() {
    assert_near(&[poisson_tail(4.0, 0.0), poisson_tail(0.0, 0.0)], &[1.0 - (-4.0_f64).exp(), 0.0], 1e-15);
    assert_near(&[poisson_tail(1.0, 2.0), poisson_tail(4.0, f64::INFINITY)], &[1.0 - 2.5 / 1_f64.exp(), 0.0], 1e-15);
}

#[test]
fn section_5_the_factored_belief_before_the_evidence() {
    let scenario = paper_example().without_evidence();
    let filtered = factored_filter::filter(scenario.network(), scenario.evidence(), 0.5, 4.0, 40).unwrap();
    assert_near(&filtered.marginals, &[0.65, 0.35, 0.56, 0.44], 5e-3);
}

#[test]
fn section_5_a_held_child_informs_its_parent_only_through_the_leak() {
    let (network, stretch) = example_at(0.5);
    let v: [&[f64]; 2] = [&[0.6, 0.4], &[1.0, 0.0]];
    assert_eq!(stretch.alpha, 7.0);
    assert_near(&projected_marginal(&network, &stretch, &v, 0), &[4.4 / 7.0, 2.6 / 7.0], 1e-15);
    // B leaves b0 at rate 3 under a0 and at rate 5 under a1, so the two lose 0.6·3/7 and 0.4·5/7.
    assert_near(&leaky_marginal(&network, &stretch, &v, 0), &[2.6 / 7.0, 0.6 / 7.0], 1e-15);
}

/// The paper stops short of t = 1. These figures are those of `tests/cases/two-variables.json`.
#[test]
fn section_5_both_filters_at_the_end_of_the_interval() {
    let scenario = paper_example();
    let exact = exact_filter::filter(scenario.network(), scenario.evidence(), 1.0).unwrap();
    assert_near(&exact.marginals, &[0.7645850127337, 0.2354149872663, 1.0, 0.0], 1e-12);
    assert_near(&[exact.log_likelihood], &[-2.348377063623], 1e-12);
    let factored = factored_filter::filter(scenario.network(), scenario.evidence(), 1.0, 4.0, 40).unwrap();
    assert_near(&factored.marginals, &[0.7634141909059, 0.2365858090941, 1.0, 0.0], 1e-11);
    assert_near(&[factored.log_likelihood], &[-2.35773407905], 1e-11);
}
