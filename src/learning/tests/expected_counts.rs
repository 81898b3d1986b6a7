use std::rc::Rc;

use serde_json::json;

use super::{assert_close, random_subject, scenario, study};
use crate::inference::Job;
use crate::inference::queries::sufficient_statistics::{TableLayout, by_parents};
use crate::inference::tests::network::{SMALL, Shape, WITH_ZEROS};
use crate::inference::textbook::em;
use crate::learning::likelihood::{Expected, Likelihood, Route, with_tables};
use crate::learning::{DataSet, Subject};
use crate::model::{Evidence, Finding, Network, Observation, Scenario};

const TINY: Shape = Shape { sizes: &[2, 3, 1, 2], ..SMALL };

/// `None` if some subject is impossible.
fn expect(network: &Network, data: &Rc<DataSet>, route: Route) -> Option<Expected> {
    Job::at_once(async |job| {
        let mut likelihood = Likelihood::new(job, network, data, route).await.unwrap();
        let expected = likelihood.expect(job, &TableLayout::values(network)).await.unwrap();
        likelihood.impossible.is_empty().then_some(expected)
    })
}

#[track_caller]
fn assert_routes_agree(network: &Network, data: &Rc<DataSet>, within: f64, case: impl std::fmt::Debug) -> bool {
    let [batch, driver] = [Route::Quickest, Route::Driver].map(|route| expect(network, data, route));
    assert_eq!(batch.is_some(), driver.is_some(), "{case:?}");
    let Some((batch, driver)) = batch.zip(driver) else { return false };
    assert_close(&[batch.log_likelihood], &[driver.log_likelihood], within, &case);
    assert_close(&batch.counts, &driver.counts, within, &case);
    true
}

#[test]
fn the_driver_counts_by_parents_as_the_textbook_does() {
    let mut possible = 0;
    for (shape, seed) in (0..25).flat_map(|seed| [(TINY, seed), (Shape { zeros: 0.2, ..TINY }, seed)]) {
        let (scenario, _) = random_subject(shape, seed);
        let plain = em::expected_counts(scenario.network(), std::slice::from_ref(scenario.evidence()));
        let fast = Job::at_once(async |job| by_parents(job, &scenario).await);
        assert_eq!(plain.is_ok(), fast.is_ok(), "seed {seed}");
        if let (Ok(plain), Ok((fast, _))) = (plain, fast) {
            let plain: Vec<f64> = plain.into_iter().flatten().flatten().flatten().collect();
            assert_close(&fast[..plain.len()], &plain, 1e-10, seed);
            possible += 1;
        }
    }
    assert!(possible > 25, "only {possible} were possible");
}

#[test]
fn the_batch_agrees_with_the_driver_on_every_kind_of_evidence() {
    let mut possible = 0;
    for (shape, seed) in (0..100).flat_map(|seed| [(SMALL, seed), (WITH_ZEROS, seed)]) {
        let (scenario, data) = random_subject(shape, seed);
        possible += usize::from(assert_routes_agree(scenario.network(), &data, 1e-10, seed));
    }
    assert!(possible > 100, "only {possible} were possible");
}

#[test]
fn the_batch_agrees_with_the_driver_at_any_size_of_rate() {
    for (factor, seed) in [1e-9, 1e-3, 30.0, 1e4].into_iter().flat_map(|factor| (0..8).map(move |seed| (factor, seed)))
    {
        let (scenario, data) = random_subject(TINY, seed);
        let mut tables = TableLayout::values(scenario.network());
        let first = TableLayout::of(scenario.network()).matrices(0);
        tables[first].iter_mut().for_each(|rate| *rate *= factor);
        assert_routes_agree(&with_tables(scenario.network(), &tables).unwrap(), &data, 1e-8, (factor, seed));
    }
}

#[test]
fn subjects_that_share_segments_add_up_as_they_do_alone() {
    for seed in 0..5 {
        let (scenario, _) = random_subject(TINY, seed);
        assert!(assert_routes_agree(scenario.network(), &study(&scenario, 12, Some(0.5), seed), 1e-10, seed));
    }
}

#[test]
fn a_panel_agrees_with_the_driver_at_any_size_of_rate() {
    for (factor, seed) in
        [1e-12, 1e-3, 1.0, 30.0, 1e4].into_iter().flat_map(|factor| (0..4).map(move |seed| (factor, seed)))
    {
        let (scenario, _) = random_subject(if seed % 2 == 0 { TINY } else { Shape { zeros: 0.2, ..TINY } }, seed);
        let network = scenario.network();
        let mut data = DataSet::clone(&study(&scenario, 12, Some(0.5), seed));
        for subject in &mut data.subjects {
            subject.observations.retain(|seen| matches!(seen.finding, Finding::State(_)));
        }
        assert!(data.subjects.iter().any(|own| own.whole_looks(network.variables().len()).is_some()));
        let mut tables = TableLayout::values(network);
        (0..2).flat_map(|variable| TableLayout::of(network).matrices(variable)).for_each(|slot| tables[slot] *= factor);
        let (network, data) = (with_tables(network, &tables).unwrap(), Rc::new(data));
        let [panel, driver] = [Route::Panel, Route::Driver].map(|route| expect(&network, &data, route).unwrap());
        assert_close(&[panel.log_likelihood], &[driver.log_likelihood], 1e-9, (factor, seed));
        assert_close(&panel.counts, &driver.counts, 1e-9, (factor, seed));
    }
}

#[test]
fn whole_trajectories_are_counted_as_the_textbook_expects_them() {
    for seed in 0..10 {
        let (scenario, _) = random_subject(TINY, seed);
        let network = scenario.network();
        let data = study(&scenario, 3, None, seed);
        let evidence = |subject: &Subject| Evidence::new(network, 2.0, subject.observations.clone()).unwrap();
        let plain = em::expected_counts(network, &Vec::from_iter(data.subjects.iter().map(evidence))).unwrap();
        let plain: Vec<f64> = plain.into_iter().flatten().flatten().flatten().collect();
        assert!(data.subjects.iter().all(|subject| subject.history(network).is_some()));
        assert_close(&expect(network, &data, Route::Quickest).unwrap().counts[..plain.len()], &plain, 1e-10, seed);
    }
}

fn one_subject(observations: Vec<Observation>) -> Rc<DataSet> {
    Rc::new(DataSet { subjects: vec![Subject { observations, ..Subject::default() }], contradictory: Vec::new() })
}

fn log_likelihood(scenario: &Scenario, data: &Rc<DataSet>) -> f64 {
    assert!(assert_routes_agree(scenario.network(), data, 1e-10, "the case"));
    expect(scenario.network(), data, Route::Quickest).unwrap().log_likelihood
}

#[test]
fn a_chance_far_below_floating_point_keeps_its_logarithm() {
    let model =
        scenario(json!({"variables": [{"name": "N", "states": [0, 1, 2], "rules": [{"by": 1, "rate": 1000}]}]}));
    let data = one_subject(vec![Observation::in_state(0, 0, 0.0, 0.0), Observation::in_state(0, 1, 2.0, 2.0)]);
    assert_close(&[log_likelihood(&model, &data)], &[2000_f64.ln() - 2000.0], 1e-12, "one jump of 2,000 expected");
}

#[test]
fn what_is_unseen_at_first_follows_the_start_given_what_is_seen_even_if_that_is_impossible() {
    // A surely starts in 0, so its being seen in 1 says nothing against B, and C still speaks of B.
    let still = json!([{"matrix": [[0, 0], [0, 0]]}]);
    let given = |name: &str, rows: [[f64; 2]; 2]| {
        json!([0, 1].map(|state| json!({"given": {name: state}, "probabilities": rows[state]})))
    };
    let model = scenario(json!({"variables": [
        {"name": "A", "states": [0, 1], "rates": still, "initial": [1, 0]},
        {"name": "B", "states": [0, 1], "rates": still, "initial": given("A", [[0.5, 0.5], [0.2, 0.8]])},
        {"name": "C", "states": [0, 1], "rates": still, "initial": given("B", [[1.0, 0.0], [0.25, 0.75]])},
    ]}));
    let seen = |variable, state, time| Observation::at(variable, Finding::State(state), time);
    let data = one_subject(vec![seen(0, 1, 0.0), seen(2, 0, 0.0), seen(1, 1, 1.0)]);
    assert_close(&[log_likelihood(&model, &data)], &[(0.8 * 0.25 / (0.2 + 0.8 * 0.25_f64)).ln()], 1e-12, "B");
}

#[test]
fn a_first_reading_is_given_and_adds_nothing() {
    let model = scenario(json!({
        "variables": [{"name": "X", "states": [0, 1], "rates": [{"matrix": [[0, 0], [0, 0]]}], "initial": [0.3, 0.7]}],
        "sensors": [{"name": "S", "variable": "X", "states": [0, 1], "matrix": [[0.9, 0.1], [0.2, 0.8]]}],
    }));
    let reading = |time| Observation::at(0, Finding::Reading { sensor: 0, state: 1 }, time);
    let expected = (0.3 * 0.01 + 0.7 * 0.64_f64) / (0.3 * 0.1 + 0.7 * 0.8);
    assert_close(
        &[log_likelihood(&model, &one_subject(vec![reading(0.0), reading(1.0)]))],
        &[expected.ln()],
        1e-12,
        "S",
    );
}
