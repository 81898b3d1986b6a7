//! What the public `ask` does not reach: many times at once, runs, the working, and the test of a formula.

use super::context::Context;
use super::evaluation::Evaluator;
use super::small_chain::SmallChain;
use super::trials::{self, Verdict};
use super::{Inquiry, Question, Sampling, histogram, working};
use crate::inference::interface::run::collect;
use crate::inference::{Job, Moment, Progress, finish};
use crate::model::Scenario;

/// Every kind of evidence: a stay that ends in a seen jump, a reading, "one of these", and an entry.
const WATCHED: &str = r#"{"format": "ctbn-scenario", "version": 2, "horizon": 4,
    "parameters": [{"name": "λ", "value": 1.5}, {"name": "s", "value": 2}],
    "variables": [
        {"name": "A", "states": ["up", "down"], "initial": [0.7, 0.3], "rules": [{"by": 1, "rate": "0.4 + N / 2"}, {"by": -1, "rate": 1}]},
        {"name": "N", "states": [0, 1, 2, 3], "initial": [0.4, 0.3, 0.2, 0.1],
         "rules": [{"by": 1, "rate": "λ"}, {"by": -1, "rate": "min(N, s) (A = up)"}]}],
    "sensors": [{"name": "Test", "variable": "A", "states": ["no", "yes"], "matrix": [[0.9, 0.1], [0.2, 0.8]]}],
    "evidence": [
        {"variable": "Test", "state": "no", "at": 0}, {"variable": "A", "state": "up", "from": 0.5, "to": 1.2},
        {"variable": "A", "state": "down", "from": 1.2, "to": 1.5}, {"variable": "N", "states": [0, 1], "at": 2},
        {"variable": "N", "state": 1, "entered": 2.6}, {"variable": "Test", "state": "yes", "at": 3}]}"#;

const SPARE: &str = r#"{"format": "ctbn-scenario", "version": 2, "horizon": 10,
    "parameters": [{"name": "λ", "value": 1}, {"name": "μ", "value": 2}],
    "variables": [{"name": "N", "states": [0, 1, 2], "initial": [1, 0, 0], "rules": [{"by": 1, "rate": "λ"}, {"by": -1, "rate": "μ"}]}]}"#;

const GIVEN_SO_FAR: [&str; 13] = [
    "P(N >= 2 and A = down, 2.8)",
    "E(N^2, 1)",
    "sd(N, 5)",
    "flow(N, 1, 0, 2.2)",
    "reaches(N = 3, 0.7)",
    "reaches_before(N = 3, A = down)",
    "mean_time_to(N = 3)",
    "sd_time_to(N = 3)",
    "quantile_time_to(N = 3, 0.7)",
    "after_jumps(N = 1, 3)",
    "mean_time_of_jump(4)",
    "since(2.2, with(A = up, λ = 3, jumps(N, 0, 1, 1)))",
    "since(1.3, integral(N, 2))",
];

fn read(text: &str) -> Scenario {
    let (scenario, warnings) = Scenario::read(text.as_bytes()).unwrap();
    assert_eq!(warnings, [""; 0]);
    scenario
}

fn values(scenario: &Scenario, question: &str, times: &[Moment]) -> Vec<f64> {
    let outcomes = finish(&mut *Inquiry::of(vec![question.into()]).start(scenario, times.to_vec()).unwrap()).unwrap();
    outcomes.into_iter().map(|outcome| outcome.unwrap().value).collect()
}

#[test]
fn a_free_time_gives_at_once_what_each_time_gives_alone() {
    let scenario = read(WATCHED);
    let before = |time| Moment { time, just_before: true };
    let times =
        [Moment::at(0.0), Moment::at(0.9), before(1.2), Moment::at(1.2), before(2.6), Moment::at(2.6), Moment::at(4.0)];
    let questions = [
        "E(N, t) / P(A = up, 4 - t, smooth)",
        "flow(N, 1, 2, t, smooth) + loglikelihood(t)",
        "jumps(A, up, down, t) + jumps(N, 0, 1, t) + integral(N, 2t)",
        "if(t < 2, reaches(N = 3, t), quantile_time_to(N = 3, t / 5))",
        "with(λ = t + 1, P(N > t, 6))",
        "since(t, mean_time_to(N = 3 or A = down))",
    ];
    for question in questions {
        for (time, together) in times.iter().zip(values(&scenario, question, &times)) {
            let alone = values(&scenario, question, &[*time])[0];
            assert!(
                together == alone || (together - alone).abs() < 1e-10,
                "{question} at {time:?}: {together} and {alone}"
            );
        }
    }
    let [just_before, at] = values(&scenario, "jumps(A, up, down, t)", &times[2..4])[..] else { panic!() };
    assert!((at - just_before - 1.0).abs() < 1e-10);
}

#[test]
fn a_step_from_any_state_is_the_sum_of_its_jumps() {
    let value = |scenario: &Scenario, question: &str| values(scenario, question, &[Moment::at(0.0)])[0];
    for scenario in [read(WATCHED), read(SPARE)] {
        let states = scenario.variables().last().unwrap().states.len() as isize;
        for form in ["flow(N, #, 2.2)", "flow(N, #, 2.2, smooth)", "flow(N, #, inf)", "jumps(N, #, 3.5)"] {
            for by in [1, -1, 2, 9] {
                let single = |from: isize| value(&scenario, &form.replace('#', &format!("{from}, {}", from + by)));
                let sum: f64 = (0..states).filter(|from| (0..states).contains(&(from + by))).map(single).sum();
                let step = value(&scenario, &form.replace('#', &format!("any, {by:+}")));
                assert!(
                    (step - sum).abs() < 1e-10 && (step > 0.0) == (by.abs() == 1),
                    "{form}, {by}: {step}, not {sum}"
                );
            }
        }
    }
    let has_such_a_state = read(&SPARE.replace("[0, 1, 2]", r#"["none", "any", "all"]"#));
    assert!((value(&has_such_a_state, "flow(N, any, all, inf)") - 2.0 / 7.0).abs() < 1e-10);
}

#[test]
fn histories_fit_the_evidence_with_just_the_chances_that_they_should_have() {
    let scenario = read(WATCHED);
    let given_everything = [
        "P(N = 0, 2.59, smooth)",
        "P(A = down and N > 0, 1.8, smooth)",
        "E(N, 0, smooth)",
        "E(N, 0.8, smooth)",
        "jumps(N, 2, 1, 2.6)",
        "jumps(A, up, down, 3.5)",
        "integral(N (A = up), 2.3)",
    ];
    let steps = ["flow(N, any, -1, 2.2)", "jumps(N, any, +1, 3.5)"];
    for question in GIVEN_SO_FAR.into_iter().chain(given_everything).chain(steps) {
        let mut run =
            histogram::start(&scenario, question, Moment::at(0.0), Sampling { runs: 40_000, seed: 1 }).unwrap();
        let histogram::Runs { estimate, band, exact, .. } = collect(&mut *run).unwrap().remove(0);
        let half = (band[1] - band[0]) / 2.0;
        assert!(
            (estimate - exact).abs() < 2.0 * half && half < 0.05 * exact,
            "{question}: {estimate} ± {half}, not {exact}"
        );
    }
}

#[test]
fn the_bands_of_sampling_hold_the_exact_answer_about_as_often_as_they_say() {
    let scenario = read(WATCHED);
    let mut held = 0;
    for text in GIVEN_SO_FAR {
        let question = Question::read(&format!("2 - 3 {text}"), &scenario).unwrap();
        assert!(question.can_be_sampled(&scenario));
        let exact = values(&scenario, question.text(), &[Moment::at(0.0)])[0];
        let holds = |seed: &u64| {
            let estimate = Job::at_once(async |job| {
                let evaluator = Evaluator::new(job, &question, Some(Sampling { runs: 1000, seed: *seed }));
                evaluator.term(&Context::of(&scenario), &question.root, &[Moment::at(0.0)]).await
            });
            let [low, high] = estimate.unwrap()[0].band.unwrap();
            (low..=high).contains(&exact)
        };
        let own = (0..30).filter(holds).count();
        assert!(own >= 24, "{text}: {own} of 30");
        held += own;
    }
    assert!((355..=385).contains(&held), "{held} of 390");
    for text in ["P(N = 1, inf)", "E(N, 1, smooth)", "integral(N, 1)", "P(N > E(N, 1), 1)"] {
        assert!(!Question::read(text, &scenario).unwrap().can_be_sampled(&scenario), "{text}");
    }
}

#[test]
fn a_long_question_pauses_and_its_progress_rises() {
    let scenario = read(SPARE);
    let mut run = Inquiry::of(vec!["after_jumps(N = 0, 50000) + after_jumps(N = 1, 50000)".into()])
        .start(&scenario, vec![Moment::at(0.0)])
        .unwrap();
    let mut shares = Vec::new();
    while let Progress::Working(share) = run.step(&mut Vec::new()).unwrap() {
        shares.push(share);
    }
    assert!(shares.len() > 10 && shares.is_sorted() && (0.4..0.6).contains(&shares[shares.len() / 2]), "{shares:?}");
}

#[test]
fn the_working_is_in_symbols_and_solved() {
    let lines = |question: &str| {
        let shown = collect(&mut *working::start(&read(SPARE), question, Moment::at(0.0)).unwrap()).unwrap().remove(0);
        let solved =
            |line: &working::Line| line.solution.as_ref().map_or(String::new(), |(_, value)| format!(" [{value:.3}]"));
        Vec::from_iter(shown.lines.iter().map(|line| format!("{} = {}{}", line.left, line.right, solved(line))))
    };
    assert_eq!(lines("with(μ = 1, E(N, inf))")[2..], ["μ π(2) = λ π(1) [0.333]", "Σ π = 1"]);
    assert_eq!(lines("sd_time_to(N = 2)")[3], "λ s(0) = 2 m(0) + λ s(1) [30.000]");
    assert_eq!(
        lines("reaches_before(N = 2, N = 0)"),
        ["h(0) = 0 [0.000]", "(μ + λ) h(1) = μ h(0) + λ h(2) [0.333]", "h(2) = 1 [1.000]"]
    );
    assert_eq!(lines("P(N = 0, 0)")[0], "p′(0) = μ p(1) − λ p(0) [1.000]");
    assert_eq!(lines("reaches(N = 1, 1)")[0], "F′(0) = λ F(1) − λ F(0) [0.632]");
    assert_eq!(lines("with(μ = 0, jumps(N, 0, 1, inf))")[..2], ["λ v(0) = λ + λ v(1) [1.000]", "v(1) = 0 [0.000]"]);
}

#[test]
fn a_formula_must_agree_at_other_values_and_times_too() {
    let verdict = |scenario: &Scenario, question: &str, formula: &str| {
        let [question, formula] = [question, formula].map(|text| Question::read(text, scenario).unwrap());
        let inquiry = trials::inquiry(scenario, &question, &formula, 1.0);
        let outcomes = finish(&mut *inquiry.clone().start(scenario, vec![Moment::at(1.0)]).unwrap()).unwrap();
        trials::verdict(scenario, &inquiry, &Vec::from_iter(&outcomes)).unwrap()
    };
    let spare = read(SPARE);
    assert_eq!(verdict(&spare, "mean_time_to(N = 2)", "(2λ + μ)/λ^2"), Verdict::Agrees(13));
    assert!(verdict(&spare, "mean_time_to(N = 2)", "(2 + μ)/λ^2").describe(true).contains("but at λ = "));
    assert!(verdict(&spare, "mean_time_to(N = 2)", "ln(-λ)").describe(true).contains("has no value"));
    assert!(matches!(verdict(&spare, "reaches(N = 1, t)", "1 - e^(-λ t)"), Verdict::Agrees(_)));
    assert!(verdict(&spare, "reaches(N = 1, t)", "1 - e^(-λ)").describe(false).contains("but at t = "));

    let watched = read(WATCHED);
    assert_eq!(trials::counting_parameters(&watched, &Question::read("1", &watched).unwrap()), [false, true]);
}

#[test]
fn classes_are_the_states_that_lead_to_one_another() {
    let rates = vec![vec![0.0, 1.0, 0.0, 0.0], vec![1.0, 0.0, 0.0, 1.0], vec![0.0; 4], vec![0.0, 0.0, 1.0, 0.0]];
    let classes = SmallChain { names: vec![String::new(); 4], rates }.classes().into_iter();
    assert_eq!(
        Vec::from_iter(classes.map(|class| (class.states, class.is_closed))),
        [(vec![0, 1], false), (vec![2], true), (vec![3], false)]
    );
}
