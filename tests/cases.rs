//! The reference answers in `tests/cases`, natively and as wasm in a browser.

use std::collections::BTreeMap;

use ctbn_playground::{Options, Scenario, filter, smooth};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

#[derive(Deserialize)]
struct Case {
    scenario: Box<RawValue>,
    runs: Vec<Run>,
}

#[derive(Clone, Deserialize)]
struct Run {
    command: String,
    options: BTreeMap<String, Value>,
    within: f64,
    expected: Expected,
}

#[derive(Clone, Deserialize)]
struct Expected {
    times: Vec<f64>,
    marginals: BTreeMap<String, Vec<Vec<f64>>>,
    #[serde(default)]
    log_likelihood: Vec<f64>,
}

impl Run {
    fn method(&self) -> &str {
        self.options["method"].as_str().unwrap()
    }

    fn check(&self, scenario: &Scenario) {
        let clusters = self.options.get("clusters").map(|sets| Vec::<Vec<String>>::deserialize(sets).unwrap());
        let options =
            Options::new(self.method()).times(self.expected.times.clone()).clusters(clusters.unwrap_or_default());
        let settings = self.options.iter().filter_map(|(name, value)| Some((name, value.as_f64()?)));
        let options = settings.fold(options, |options, (name, value)| options.setting(name, value));
        let curves =
            if self.command == "smooth" { smooth(scenario, &options) } else { filter(scenario, &options) }.unwrap();
        assert_eq!(curves.warnings(), [""; 0]);
        for (name, rows) in &self.expected.marginals {
            for (index, expected) in rows.iter().enumerate() {
                let found = curves.marginal(name, index).unwrap();
                let agrees = found.len() == expected.len()
                    && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= self.within);
                assert!(agrees, "{:?}: {name} at index {index} is {found:?}, not {expected:?}", self.options);
            }
        }
        for (index, expected) in self.expected.log_likelihood.iter().enumerate() {
            let found = curves.log_likelihood(index).unwrap();
            let agrees = (found - expected).abs() <= self.within * expected.abs().max(1.0);
            assert!(agrees, "{:?}: the log-likelihood at index {index} is {found}, not {expected}", self.options);
        }
    }
}

fn check(json: &str) {
    let case: Case = serde_json::from_str(json).unwrap();
    let (scenario, warnings) = Scenario::read(case.scenario.get().as_bytes()).unwrap();
    assert_eq!(warnings, [""; 0]);
    assert!(!case.runs.is_empty());
    case.runs.iter().for_each(|run| run.check(&scenario));
    // The 20-variable networks would take a minute each.
    let is_small = case.runs[0].expected.marginals.len() < 20;
    for run in case.runs.iter().filter(|run| is_small && run.command == "filter" && run.method() == "exact") {
        let options = [("method".into(), "exact-rkf".into()), ("tolerance".into(), 1e-10.into())].into();
        Run { options, within: 1e-6, ..run.clone() }.check(&scenario);
    }
}

macro_rules! cases {
    ($($test:ident: $file:literal,)*) => {$(
        #[cfg_attr(not(target_arch = "wasm32"), test)]
        #[cfg_attr(target_arch = "wasm32", wasm_bindgen_test::wasm_bindgen_test)]
        fn $test() {
            check(include_str!(concat!("cases/", $file, ".json")));
        }
    )*};
}

cases! {
    drug_effect: "drug-effect",
    equal_rates: "equal-rates",
    heart_transplant: "heart-transplant",
    long_horizon: "long-horizon",
    nothing_moves: "nothing-moves",
    random_1: "random-1",
    random_2: "random-2",
    ring_20: "ring-20",
    skipped_state: "skipped-state",
    slow_and_long: "slow-and-long",
    stiff: "stiff",
    toroid_20: "toroid-20",
    two_variables: "two-variables",
    unlikely_evidence: "unlikely-evidence",
    weak_ring_6: "weak-ring-6",
}
