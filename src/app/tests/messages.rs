//! What is sent to a worker or to JavaScript arrives as it was.

use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use crate::app::call::Calling;
use crate::app::messages::{CallMessage, PairBatch, ScenarioChange};
use crate::editor::{Action, VariableEdit, arrange};
use crate::formats::write_document;
use crate::inference::queries::pair::{self, Pair};
use crate::inference::tests::network::{Network, SMALL, WITH_ZEROS};
use crate::inference::{METHODS, REFERENCE, Request, Settings, Task};
use crate::model::Scenario;
use crate::{Options, filter};

#[test]
fn a_job_arrives_with_all_that_its_run_depends_on() {
    for (seed, shape) in (0..10).zip([SMALL, WITH_ZEROS].into_iter().cycle()) {
        let (scenario, _) = Scenario::read(Network::random(shape, seed).to_json().as_bytes()).unwrap();
        let asked = MethodRequest {
            scenario,
            moments: [Moment::at(0.0), Moment { time: 0.5, just_before: true }, Moment::at(0.5)].into(),
            settings: Settings::from([("tolerance".into(), 1e-7)]),
            task: Task::Smooth,
            clusters: vec![vec![0, 1]],
            ..MethodRequest::clone(&request(REFERENCE, &[]))
        };
        let arrived = sent(&asked.to_job(1, None)).request(None);
        assert!(arrived.scenario.has_same_model(&asked.scenario), "seed {seed}");
        assert_eq!(arrived.moments, &asked.moments[..]);
        assert_eq!((arrived.settings, arrived.task, arrived.clusters), (asked.settings, asked.task, asked.clusters));
    }
}

#[test]
fn an_edit_sends_only_the_variable_that_it_changed() {
    let before = arrange::complete(paper());
    let edit = VariableEdit::SetRate { row: 1, from: 0, to: 1, rate: 9.0 };
    let after = Action::Edit(1, edit).applied_to(&before).unwrap();
    let in_worker = sent(&ScenarioChange::between(None, &before.scenario)).apply(None);
    let updated = sent(&ScenarioChange::between(Some(&before.scenario), &after.scenario)).apply(Some(&in_worker));
    assert!(updated.has_same_model(&after.scenario));
    assert!(Arc::ptr_eq(&updated.variables()[0], &in_worker.variables()[0]));
}

#[test]
fn every_methods_readings_arrive_with_their_gauges_and_bands() {
    for &method in METHODS {
        let made = readings(&request(method, &[0.25, 1.0]));
        assert_eq!(Vec::<Reading>::from(sent(&EstimateBatch::from(made.clone()))), made, "{}", method.name);
    }
}

#[test]
fn a_pair_of_unequal_variables_arrives_whole() {
    let (scenario, _) = Scenario::read(Network::random(SMALL, 0).to_json().as_bytes()).unwrap();
    let sizes = scenario.network().sizes(&[0, 1]);
    assert_ne!(sizes[0], sizes[1]);
    let request = Request { moments: vec![Moment::at(0.0), Moment::at(0.1)], ..Request::of(&scenario) };
    let made = collect(&mut *pair::start(request, [0, 1]).unwrap()).unwrap();
    assert_eq!(Vec::<Reading<Pair>>::from(sent(&PairBatch::from(made.clone()))), made);
}

#[test]
fn a_failure_arrives_with_its_kind_time_observations_and_message() {
    let failure = crate::inference::Failure::new(crate::FailureKind::ImpossibleEvidence, std::fmt::Error);
    let status = Status::Failed(failure.at(0.5, vec![2, 3]));
    assert_eq!(sent(&status), status);
}

fn call(options: &Value) -> Value {
    let call =
        CallMessage { scenario: write_document(&paper()), options: options.to_string(), function: "filter".into() };
    Calling::begin(&call).finish(serde_json::value::Serializer).unwrap()
}

#[test]
fn a_calls_reply_holds_the_whole_result() {
    let options = Options::new("sparse-uniformization").times([1.0, 0.25]).kl(true);
    let curves = filter(&paper_example(), &options).unwrap();
    let over_time = |value: &dyn Fn(usize) -> f64| [value(0), value(1)];
    let expected = json!({
        "result": {
            "method": "sparse-uniformization",
            "task": "filter",
            "times": [1.0, 0.25],
            "states": [["A", ["a0", "a1"]], ["B", ["b0", "b1"]]],
            "numbers": ([(0, 0), (1, 0), (0, 1), (1, 1)].map(|(variable, time)| curves.marginal_of(variable, time)).concat()),
            "log_likelihood": over_time(&|time| curves.log_likelihood(time).unwrap()),
        },
        "details": {
            "reference": "exact",
            "kl": ([0, 1].map(|variable| over_time(&|time| curves.kl_of(variable, time).unwrap()))),
            "noise_floor": null,
            "parameters": [],
            "gauges": [
                ["states kept", over_time(&|time| curves.gauges(time)[0])],
                ["mass dropped", over_time(&|time| curves.gauges(time)[1])],
            ],
            "clusters": null,
            "free_energy": [],
        },
        "warnings": [],
        "report": null,
        "error": null,
    });
    assert_eq!(call(&json!({"method": "sparse-uniformization", "times": [1, 0.25], "kl": true})), expected);
}

#[test]
fn a_misspelt_option_of_a_call_is_refused_with_the_nearest_name() {
    let error = &call(&json!({"clusterState": 4}))["error"];
    assert_eq!(error["kind"], "bad-request");
    assert_eq!(error["message"], "there is no option \"clusterState\"; did you mean \"clusterStates\"?");
}
