use std::rc::Rc;

use serde_json::{Value, json};

use super::objective::{Objective, Source};
use super::*;
use crate::inference::interface::run::collect;
use crate::inference::tests::network::{SMALL, Shape};
use crate::inference::textbook;
use crate::learning::comparison::LikelihoodRatio;
use crate::learning::study::Design;
use crate::learning::tests::{assert_close, random_subject, scenario, study};
use crate::model::Evidence;

const TINY: Shape = Shape { sizes: &[2, 3, 2], ..SMALL };

fn events(model: &Scenario, data: &Rc<DataSet>, settings: FitSettings) -> Result<Vec<FitEvent>, Failure> {
    collect(&mut *start(model, data.clone(), settings))
}

fn fit_with(model: &Scenario, data: &Rc<DataSet>, settings: FitSettings) -> Fitted {
    let Some(FitEvent::End(fitted)) = events(model, data, settings).unwrap().pop() else { panic!("no end") };
    *fitted
}

fn fit(model: &Scenario, data: &Rc<DataSet>) -> Fitted {
    fit_with(model, data, FitSettings::default())
}

fn table(model: &Scenario, text: &str) -> Rc<DataSet> {
    crate::formats::import::read_data(text.as_bytes(), Some(model), &[]).unwrap().content.set
}

fn parameters(values: &[(&str, f64)]) -> Value {
    values.iter().map(|(name, value)| json!({"name": name, "value": value})).collect()
}

/// One variable with the states 0, 1, …, and a rule for each jump.
fn chain(states: usize, rules: &[(usize, usize, &str)], values: &[(&str, f64)]) -> Scenario {
    let rules: Value = rules.iter().map(|(from, to, rate)| json!({"from": from, "to": to, "rate": rate})).collect();
    let initial = Vec::from_iter((0..states).map(|state| f64::from(state == 0)));
    let variable = json!({"name": "X", "states": Vec::from_iter(0..states), "initial": initial, "rules": rules});
    scenario(json!({"parameters": parameters(values), "variables": [variable]}))
}

#[track_caller]
fn assert_says(fitted: &Fitted, words: &str) {
    assert!(fitted.has_converged && fitted.warnings.iter().any(|warning| warning.contains(words)), "{fitted:#?}");
}

/// Tied rates, a covariate, rules that add up, and a sensor.
fn clinic() -> Scenario {
    scenario(json!({
        "parameters": parameters(&[("λ", 0.4), ("μ", 0.3), ("β", -0.5), ("δ", 0.05), ("miss", 0.15)]),
        "variables": [
            {"name": "Treated", "states": [0, 1], "rules": []},
            {"name": "Stage", "states": [0, 1, 2], "parents": ["Treated"], "initial": [0.7, 0.3, 0], "rules": [
                {"by": 1, "rate": "λ exp(β Treated)"}, {"from": 1, "to": 0, "rate": "μ"}, {"to": 2, "rate": "δ sqrt(1 + μ Stage)"},
            ]},
        ],
        "sensors": [{"name": "Test", "variable": "Stage", "states": [0, 1, 2], "matrix": [["1 - miss/2", "miss/2", 0], ["miss", "1 - miss", 0], [0, 0, 1]]}],
    }))
}

fn hidden_stage(subjects: usize, seed: u64) -> Rc<DataSet> {
    Design { subjects, look_every: Some(0.5), hidden: vec![1], seed, ..Design::default() }
        .simulate(&clinic())
        .unwrap()
        .into()
}

/// Returns whether the data were possible.
fn check_gradient(model: &Scenario, data: &Rc<DataSet>, route: Route, case: impl std::fmt::Debug) -> bool {
    Job::at_once(async |job| {
        let unknowns = &Unknowns::of(model);
        let mut likelihood = Likelihood::new(job, model.network(), data, route).await.unwrap();
        let is_possible = likelihood.impossible.is_empty();
        let values = &mut unknowns.start.clone();
        let source = Source::Data(&mut likelihood);
        let mut objective = Objective { job, unknowns, block: &unknowns.whole(), values, source, time_scale: 1.0 };
        let point = objective.at(objective.present_values()).await.unwrap();
        let mut differences = Vec::new();
        for coordinate in 0..point.values.len() {
            let direction = Vec::from_iter((0..point.values.len()).map(|other| f64::from(other == coordinate)));
            let below = objective.at(objective.moved(&point.values, &direction, -1e-5)).await.unwrap();
            let above = objective.at(objective.moved(&point.values, &direction, 1e-5)).await.unwrap();
            differences.push((above.log_likelihood - below.log_likelihood) / 2e-5);
        }
        assert_close(&point.gradient, &differences, 1e-7, case);
        is_possible
    })
}

#[test]
fn the_gradient_by_each_rate_agrees_with_finite_differences() {
    let mut possible = 0;
    for seed in 0..40 {
        let (model, data) = random_subject(Shape { zeros: if seed % 2 == 0 { 0.0 } else { 0.2 }, ..TINY }, seed);
        for route in [Route::Quickest, Route::Driver] {
            possible += usize::from(check_gradient(&model, &data, route, seed));
        }
    }
    assert!(possible > 40, "only {possible} were possible");
}

#[test]
fn the_gradient_through_formulas_and_sensors_agrees_with_finite_differences() {
    for seed in 0..6 {
        let unknowns = Unknowns::of(&clinic());
        let values = starts::scattered(&unknowns, &unknowns.start, 1.0, &mut Random::keyed(seed, &[]));
        let model = unknowns.scenario_with(&values).unwrap();
        for data in [hidden_stage(8, seed), study(&clinic(), 8, Some(1.0), seed), study(&clinic(), 8, None, seed)] {
            for route in [Route::Quickest, Route::Driver] {
                assert!(check_gradient(&model, &data, route, seed));
            }
        }
    }
}

#[test]
fn a_step_of_em_is_the_textbooks() {
    for seed in 0..5 {
        let (model, _) = random_subject(TINY, seed);
        let data = study(&model, 4, Some(0.5), seed);
        let evidence =
            data.subjects.iter().map(|own| Evidence::new(model.network(), 2.0, own.observations.clone()).unwrap());
        let plain = textbook::em::step(model.network(), &Vec::from_iter(evidence)).unwrap();
        let plain = plain.iter().flatten().flat_map(|matrix| matrix.entries()).copied().filter(|&rate| rate > 0.0);
        let settings = FitSettings { uses_em: true, max_iterations: Some(1), ..FitSettings::default() };
        let fitted = fit_with(&model, &data, settings);
        assert_close(&fitted.values, &Vec::from_iter(plain), 1e-9, seed);
        assert!(!fitted.has_converged && fitted.warnings[0].contains("has not converged after 1 iteration,"));
    }
}

#[test]
fn em_climbs_to_the_same_maximum_through_formulas_and_sensors() {
    let data = hidden_stage(150, 1);
    let quick = fit(&clinic(), &data);
    let slow = fit_with(&clinic(), &data, FitSettings { uses_em: true, starts: Some(1), ..FitSettings::default() });
    assert!(quick.has_converged && slow.has_converged && slow.iterations > 2 * quick.iterations, "{slow:#?}");
    assert_close(&slow.values, &quick.values, 1e-3, "the values");
    assert_close(&[slow.log_likelihood], &[quick.log_likelihood], 1e-9, "the log-likelihood");
}

#[test]
fn snapshots_of_a_lamp_give_the_closed_form() {
    let model = chain(2, &[(0, 1, "λ")], &[("λ", 5.0)]);
    let rows: String = (0..10).map(|id| format!("{id},3,0\n{id},5,{}\n", usize::from(id < 4))).collect();
    let fitted = fit(&model, &table(&model, &format!("id,time,state\n{rows}")));
    let estimate = &fitted.estimates[0];
    let value = -(0.6_f64.ln()) / 2.0;
    let error = (0.4_f64 / 0.6 / 10.0).sqrt() / 2.0;
    assert_close(&[estimate.value, estimate.standard_error.unwrap()], &[value, error], 1e-7, "λ");
    assert_close(
        &estimate.interval.unwrap(),
        &[-1.959964, 1.959964].map(|z| value * (z * error / value).exp()),
        1e-6,
        "λ",
    );
    assert_close(&[fitted.aic()], &[2.0 - 2.0 * (6.0 * 0.6_f64.ln() + 4.0 * 0.4_f64.ln())], 1e-12, "AIC");
    assert!(fitted.warnings.is_empty());
}

#[test]
fn the_maximum_does_not_depend_on_a_start_that_is_far_off() {
    let rules = [(0, 1, "a"), (1, 0, "b"), (1, 2, "c"), (0, 2, "d")];
    let model = |values: [f64; 4]| chain(3, &rules, &Vec::from_iter(["a", "b", "c", "d"].into_iter().zip(values)));
    let truth = model([0.5, 0.3, 0.4, 0.1]);
    let data = study(&truth, 300, Some(0.5), 1);
    let best = fit(&truth, &data);
    for start in
        [[1e-6; 4], [8.0; 4], [1e-12, 1.0, 1.0, 1.0], [1.0, 1.0, 1.0, 1e-14], [0.0; 4], [1e-3, 20.0, 1e-3, 20.0]]
    {
        let fitted = fit(&model(start), &data);
        assert!(fitted.has_converged && fitted.warnings.is_empty(), "{start:?}: {fitted:#?}");
        assert_close(&fitted.values, &best.values, 1e-5, start);
    }
}

#[test]
fn a_jump_that_is_never_made_has_its_maximum_at_zero() {
    let truth = chain(2, &[(0, 1, "a")], &[("a", 0.5)]);
    let model = chain(2, &[(0, 1, "a"), (1, 0, "b")], &[("a", 1.0), ("b", 1.0)]);
    for look_every in [None, Some(1.0)] {
        let data = study(&truth, 50, look_every, 1);
        let fitted = fit(&model, &data);
        assert_says(&fitted, "on the boundary, with b at 0");
        assert_eq!((fitted.estimates[1].value, fitted.estimates[1].interval), (0.0, None));
        let alone = &fit(&truth, &data).estimates[0];
        let own = &fitted.estimates[0];
        assert_close(
            &[own.value, own.standard_error.unwrap()],
            &[alone.value, alone.standard_error.unwrap()],
            1e-6,
            "a",
        );
    }
}

#[test]
fn a_maximum_where_a_formula_comes_to_zero_is_reached_and_named() {
    let truth = chain(3, &[(0, 1, "a"), (1, 2, "c")], &[("a", 0.5), ("c", 0.4)]);
    for (formula, start) in [("a + b", -0.1), ("a exp(b)", 0.0), ("a (1 - b)", 0.5), ("b", 0.0)] {
        let model = chain(3, &[(0, 1, "a"), (1, 0, formula), (1, 2, "c")], &[("a", 1.0), ("c", 1.0), ("b", start)]);
        for look_every in [None, Some(1.0)] {
            let data = study(&truth, 80, look_every, 2);
            let fitted = fit(&model, &data);
            assert_says(&fitted, "where \"X: 1 → 0\" comes to 0");
            let best = fit(&truth, &data);
            assert_close(&fitted.values[..2], &best.values, 1e-4, formula);
            assert!(
                (fitted.log_likelihood - best.log_likelihood).abs() < 1e-4 && fitted.estimates[2].interval.is_none()
            );
        }
    }
}

#[test]
fn a_state_that_is_never_caught_has_a_rate_without_bound() {
    let model = chain(3, &[(0, 1, "a"), (1, 2, "b")], &[("a", 1.0), ("b", 1.0)]);
    let rows: String = (0..20).map(|id| format!("{id},0,0\n{id},1,{}\n", 2 * (id % 2))).collect();
    let fitted = fit(&model, &table(&model, &format!("id,time,state\n{rows}")));
    assert_says(&fitted, "at infinity, for b");
    assert_close(&fitted.values[..1], &[2_f64.ln()], 1e-5, "a");
}

#[test]
fn parameters_that_the_data_cannot_tell_apart_are_named() {
    let truth = chain(2, &[(0, 1, "a"), (1, 0, "c")], &[("a", 0.5), ("c", 0.4)]);
    for formula in ["a b", "a + b", "a / b"] {
        let model = chain(2, &[(0, 1, formula), (1, 0, "c")], &[("a", 1.0), ("b", 0.3), ("c", 1.0), ("unused", 2.0)]);
        for look_every in [None, Some(0.5)] {
            let data = study(&truth, 60, look_every, 3);
            let fitted = fit(&model, &data);
            assert_says(&fitted, "cannot tell a and b apart");
            assert_says(&fitted, "cannot tell anything of unused");
            let errors = Vec::from_iter(fitted.estimates.iter().filter_map(Estimate::standard_error));
            assert_close(&errors, &[fit(&truth, &data).estimates[1].standard_error.unwrap()], 1e-5, formula);
        }
    }
}

#[test]
fn further_starts_leave_the_saddle_at_which_hidden_states_are_alike() {
    let model = |slow: f64, fast: f64| {
        scenario(json!({"parameters": parameters(&[("slow", slow), ("fast", fast), ("swap", 0.2)]), "variables": [
            {"name": "Mood", "states": [0, 1], "rules": [{"rate": "swap"}]},
            {"name": "X", "states": [0, 1], "parents": ["Mood"], "rules": [{"rate": "if(Mood = 0, slow, fast)"}]},
        ]}))
    };
    let data = Design { subjects: 60, hidden: vec![0], ..Design::default() }.simulate(&model(0.5, 5.0)).unwrap().into();
    let fitted = fit(&model(1.0, 1.0), &data);
    let best = fit(&model(0.5, 5.0), &data);
    assert!(fitted.has_converged && (best.values[1] - 5.0).abs() < 1.0, "{best:#?}");
    assert_close(&[fitted.log_likelihood], &[best.log_likelihood], 1e-9, "the log-likelihood");
}

#[test]
fn whole_trajectories_are_fitted_at_any_size() {
    let name = |index: usize| format!("X{}", index % 300);
    let variable = |index: usize| json!({"name": name(index), "states": [0, 1], "parents": [name(index + 1)], "rules": [{"rate": format!("a + b {}", name(index + 1))}]});
    let ring = scenario(
        json!({"parameters": parameters(&[("a", 0.5), ("b", 1.0)]), "variables": Vec::from_iter((0..300).map(variable))}),
    );
    let data = study(&ring, 10, None, 1);
    let tied = fit(&ring.with_parameters([("a", 3.0), ("b", 3.0)]).unwrap(), &data);
    assert_close(&tied.values, &[0.5, 1.0], 0.05, "tied");
    let plain = with_tables(
        ring.network(),
        &crate::inference::queries::sufficient_statistics::TableLayout::values(ring.network()),
    );
    let free = fit(&Scenario::of(&plain.unwrap(), 1.0, Vec::new()).unwrap(), &data);
    let ratio = LikelihoodRatio::of(&tied, &free);
    assert!(free.has_converged && ratio.degrees_of_freedom == 1198 && ratio.p_value > Some(0.001), "{ratio:?}");
}

#[test]
fn intervals_cover_the_truth_in_about_95_of_100_studies() {
    let truth = chain(3, &[(0, 1, "a"), (1, 0, "b"), (1, 2, "c")], &[("a", 0.5), ("b", 0.3), ("c", 0.4)]);
    let mut covered = 0;
    for seed in 0..200 {
        let design =
            Design { subjects: 100, look_every: Some(1.0), has_exact_entries: true, seed, ..Design::default() };
        let fitted = fit(&truth, &design.simulate(&truth).unwrap().into());
        let covers =
            |(own, value): &(&Estimate, f64)| own.interval.is_some_and(|[low, high]| (low..=high).contains(value));
        covered += fitted.estimates.iter().zip([0.5, 0.3, 0.4]).filter(covers).count();
    }
    assert!((552..=588).contains(&covered), "{covered} of 600");
}

#[test]
fn a_sensors_row_that_could_not_sum_to_one_is_refused() {
    let model = scenario(json!({
        "parameters": parameters(&[("p", 0.25), ("q", 0.75)]),
        "variables": [{"name": "X", "states": [0, 1], "rules": [{"rate": 1}]}],
        "sensors": [{"name": "S", "variable": "X", "states": [0, 1], "matrix": [["p", "q"], [0, 1]]}],
    }));
    let failure = events(&model, &study(&model, 5, Some(1.0), 0), FitSettings::default()).unwrap_err();
    assert!(matches!(failure.cause(), Some(FitError::RowWouldNotSumToOne { .. })));
}
