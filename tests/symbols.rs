//! Scenario version 2 through the library: parameters, rules and their limits.
#![cfg(not(target_arch = "wasm32"))]

use ctbn_playground::{Options, Scenario, filter};
use serde_json::{Value, json};

fn queue(rules: Value) -> Value {
    json!({
        "format": "ctbn-scenario", "version": 2, "horizon": 1,
        "parameters": [{"name": "λ", "value": 3}, {"name": "mu", "value": 4}],
        "variables": [{"name": "N", "states": [0, 1, 2, 3, 4, 5], "initial": [1, 0, 0, 0, 0, 0], "rules": rules}],
    })
}

fn read(file: &Value) -> Result<(Scenario, Vec<String>), String> {
    Scenario::read(file.to_string().as_bytes()).map_err(|error| error.to_string())
}

fn empty_at_the_end(scenario: &Scenario) -> f64 {
    filter(scenario, &Options::new("exact").times([1.0])).unwrap().marginal("N", 0).unwrap()[0]
}

#[test]
fn parameters_can_be_read_and_set_under_any_spelling() {
    let (scenario, warnings) = read(&queue(json!([{"by": 1, "rate": "lambda"}, {"by": -1, "rate": "μ"}]))).unwrap();
    assert!(warnings.is_empty() && (empty_at_the_end(&scenario) - 0.4024).abs() < 5e-5);
    let idle = scenario.with_parameters([(r"\mu", 0.0)]).unwrap();
    assert_eq!([idle.parameter("lambda"), idle.parameter("μ"), idle.parameter("k")], [Some(3.0), Some(0.0), None]);
    assert!((empty_at_the_end(&idle) - (-3.0_f64).exp()).abs() < 1e-9);
    for (name, value, words) in [("μ", -1.0, "negative"), ("λ", f64::NAN, "must lie"), ("nu", 1.0, "no parameter")] {
        assert!(scenario.with_parameters([(name, value)]).unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn rules_add_up_and_moves_off_either_end_are_dropped() {
    let rules = json!([{"from": 0, "by": 1, "rate": 1}, {"from": 0, "rate": "N' / 15"}, {"by": 6, "rate": 9}, {"by": -1e12, "rate": 9}]);
    assert!((empty_at_the_end(&read(&queue(rules)).unwrap().0) - (-2.0_f64).exp()).abs() < 1e-9);
}

#[test]
fn a_bad_rule_is_refused_with_its_place_and_its_state() {
    for (rule, words) in [
        (json!({"by": 1, "rate": "3 - N"}), "rules[0].rate: \"3 - N\" comes to -1 for the jump of N from 4 to 5"),
        (json!({"by": 1, "rate": "1 / N"}), "comes to infinity for the jump of N from 0 to 1"),
        (json!({"by": 1, "rate": "min(sqrt(N - 1), 1)"}), "no number at all"),
        (json!({"by": 1, "rate": "2 nu"}), "in \"2 nu\", at character 3: nothing is named \"nu\"; did you mean \"mu\""),
        (json!({"by": 0.5, "rate": 1}), "rules[0].by: a move is a whole number"),
        (json!({"to": 6, "rate": 1}), "rules[0].to: N has no state \"6\""),
    ] {
        let refusal = read(&queue(json!([rule]))).unwrap_err();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_rule_may_name_only_parents_where_those_are_listed() {
    let mut file = queue(json!([{"by": 1, "rate": "Door = open"}]));
    file["variables"]
        .as_array_mut()
        .unwrap()
        .push(json!({"name": "Door", "states": ["shut", "open"], "initial": [0.5, 0.5], "rules": []}));
    assert!((empty_at_the_end(&read(&file).unwrap().0) - (1.0 + (-1.0_f64).exp()) / 2.0).abs() < 1e-9);
    file["variables"][0]["parents"] = json!([]);
    assert!(read(&file).unwrap_err().contains("names Door, which is not one of the parents of N"));
}

#[test]
fn rules_that_would_expand_past_a_limit_are_refused() {
    let wide = |name: String, parents: Value, rate: &str| json!({"name": name, "states": Vec::from_iter(0..256), "parents": parents, "rules": [{"rate": rate}]});
    let many =
        |count: usize, rate: &str| Vec::from_iter((0..count).map(|index| wide(format!("X{index}"), json!([]), rate)));
    let crowded =
        [many(9, "1"), vec![wide("Y".into(), json!(Vec::from_iter((0..9).map(|index| format!("X{index}")))), "1")]]
            .concat();
    for (variables, words) in [
        (crowded, "rates are more"),
        (many(5000, "1"), "rates are more"),
        (many(60, &["λ"; 900].join("+")), "operations"),
    ] {
        let mut file = queue(json!([]));
        file["variables"] = json!(variables);
        assert!(read(&file).unwrap_err().contains(words), "{words}");
    }
}

#[test]
fn version_1_ignores_the_keys_of_version_2_whatever_they_hold() {
    let file = json!({
        "format": "ctbn-scenario", "version": 1, "horizon": 1, "parameters": {"note": "mine"},
        "variables": [{"name": "N", "states": [0, 1], "initial": [1, 0], "rates": [{"matrix": [[0, 2], [0, 0]]}], "rules": "none"}],
        "evidence": [{"variable": "N", "state": 0, "at": 0, "entered": "by Ann"}],
    });
    let (scenario, warnings) = read(&file).unwrap();
    assert!((empty_at_the_end(&scenario) - (-2.0_f64).exp()).abs() < 1e-9);
    assert!(
        warnings.len() == 3 && warnings.iter().all(|warning| warning.contains("needs \"version\": 2")),
        "{warnings:?}"
    );
}
