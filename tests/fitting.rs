//! Learning from data, through the library and the command.
#![cfg(not(target_arch = "wasm32"))]
#![cfg(feature = "cli")]

mod support;

use ctbn_playground::{FailureKind, Fit, FitOptions, LearnOptions, Scenario, Study, TableOptions, fit, learn, sample};
use serde_json::json;
use support::command::ctbn;

const COHORT: &str = "assets/examples/12-simulated-cohort.json";
const TABLE: &str = "assets/data/simulated-cohort.csv";
const TRUTH: &str = "assets/data/simulated-cohort-truth.json";
const PAPER: &str = include_str!("../assets/examples/02-two-variables.json");

fn read(text: &str) -> Scenario {
    Scenario::read(text.as_bytes()).unwrap().0
}

fn chain(matrix: serde_json::Value) -> Scenario {
    let states = Vec::from_iter(["a", "b", "c"].into_iter().take(matrix.as_array().unwrap().len()));
    let variable = json!({"name": "X", "states": states, "rates": [{"matrix": matrix}]});
    read(&json!({"format": "ctbn-scenario", "version": 2, "horizon": 5, "variables": [variable]}).to_string())
}

fn fitted(model: &Scenario, table: &str) -> Fit {
    fit(model, table.as_bytes(), &FitOptions::default()).unwrap()
}

#[test]
fn the_example_cohort_is_what_its_command_simulates() {
    let outcome = ctbn(&format!("sample {TRUTH} --subjects 200 --look-every 1 --exact-entries --seed 1"), "");
    assert!(outcome.out == std::fs::read_to_string(TABLE).unwrap(), "{}", outcome.err);
}

#[test]
fn the_intervals_of_the_example_cohort_cover_its_truth() {
    let result = ctbn(&format!("fit {COHORT} {TABLE} --format json"), "").json();
    assert_eq!((&result["converged"], &result["subjects"]), (&json!(true), &json!(200)));
    for (name, truth) in [("onset", 0.4), ("recovery", 0.25), ("death", 0.2), ("β", -0.7)] {
        let [lower, upper] = ["lower", "upper"].map(|end| result["estimates"][name][end].as_f64().unwrap());
        assert!((lower..upper).contains(&truth) && upper - lower < truth.abs(), "{name}: {lower} to {upper}");
    }
    assert_eq!(result["aic"].as_f64().unwrap(), 8.0 - 2.0 * result["log_likelihood"].as_f64().unwrap());
}

#[test]
fn whole_trajectories_give_jumps_over_time() {
    let table = "id,state,from,to\n1,a,0,2\n1,b,2,3\n1,a,3,5\n2,a,0,4\n2,b,4,7";
    let fit = fitted(&chain(json!([[-1, 1], [1, -1]])), table);
    let found = Vec::from_iter(fit.estimates().iter().map(|own| (own.name(), own.value())));
    assert_eq!(found, [("X: a → b", 2.0 / 8.0), ("X: b → a", 1.0 / 4.0)]);
    assert!((fit.estimates()[0].standard_error().unwrap() - 2.0_f64.sqrt() / 8.0).abs() < 1e-15);
    assert!((fit.log_likelihood() - 3.0 * (0.25_f64.ln() - 1.0)).abs() < 1e-12);
}

#[test]
fn an_impossible_subject_is_named_with_its_lines_and_can_be_left_out() {
    let table =
        "id,time,Health,Treated\nAda,0,well,no\nAda,1,ill,no\nAda,2,well,no\nBo,0,ill,no\nBo,1,dead,no\nBo,2,ill,no";
    ctbn(&format!("fit {COHORT} -"), table).says(1, "subject Bo, lines 6 and 7");
    let result = ctbn(&format!("fit {COHORT} - --leave-out-impossible --format json"), table).json();
    assert_eq!((&result["subjects"], &result["left_out"][0]["lines"]), (&json!(1), &json!([6, 7])));
}

#[test]
fn two_jumps_at_one_instant_are_named() {
    let table = "id,time,A,B\n1,0,a0,b0\n1,1,a1,b1\n1,2,a1,b1\n2,0,a0,b0\n2,1,a0,b0";
    let error =
        fit(&read(PAPER), table.as_bytes(), &FitOptions::new(TableOptions::new().rows_are_stays(true))).unwrap_err();
    assert_eq!(error.kind(), FailureKind::ImpossibleEvidence);
    assert!(error.to_string().contains("subject 1, line 3"), "{error}");
}

#[test]
fn a_likelihood_that_rises_without_end_is_said_to() {
    let table = "id,time,X\n1,0,a\n1,1,b\n2,0,a\n2,2.5,b\n3,0,a\n3,1,a\n3,4,b";
    let options = FitOptions::new(TableOptions::new().entered("X", "b"));
    let fit = fit(&chain(json!([[-1, 1], [1, -1]])), table.as_bytes(), &options).unwrap();
    assert!(!fit.has_converged() && fit.warnings().concat().contains("may have no maximum"), "{:?}", fit.warnings());
    assert!(fit.estimates().iter().all(|own| own.interval().is_none()));
}

#[test]
fn steps_of_em_climb_to_the_same_maximum() {
    let model = chain(json!([[-1, 1, 0], [1, -2, 1], [0, 1, -1]]));
    let table = sample(&model, &Study::new(60, 1).look_every(0.25)).unwrap();
    let after = |steps: usize| fit(&model, table.as_bytes(), &FitOptions::default().em().iterations(steps)).unwrap();
    let heights = [1, 2, 3, 2000].map(|steps| after(steps).log_likelihood());
    assert!(heights.is_sorted_by(|a, b| a < b) && !after(1).has_converged(), "{heights:?}");
    assert!((heights[3] - fitted(&model, &table).log_likelihood()).abs() < 1e-5);
}

#[test]
fn learn_finds_the_arcs_and_obeys_those_that_are_required_or_forbidden() {
    let table = sample(&read(PAPER), &Study::new(600, 1)).unwrap();
    let arcs = |options: LearnOptions| {
        let learned = learn(table.as_bytes(), &options).unwrap();
        Vec::from_iter(learned.arcs().into_iter().map(|(parent, child, _)| format!("{parent}{child}")))
    };
    assert_eq!(arcs(LearnOptions::default()), ["AB"]);
    assert_eq!(arcs(LearnOptions::default().forbid("A", "B").require("B", "A")), ["BA"]);
    assert_eq!(ctbn("learn -", &table).json()["variables"][1]["parents"], json!(["A"]));
    ctbn("learn - --require A->C", &table).says(1, "\"C\"");
}
