//! Questions in expressions, and a formula as the answer.

use super::{filled, outline};
use crate::hood::Direct;
use crate::lessons::{Answer, Lesson, Verdict, markup};

const FILE: &str = include_str!("../../../tests/browser/time-to-failure.md");

/// The reply as it shows, or "right".
fn reply(step: usize, answer: Answer) -> String {
    let lesson = Lesson::read(FILE, 0).unwrap();
    let step = &lesson.steps[step];
    match step.ask.as_ref().unwrap().judge(&answer, step.context(&Direct, &step.start.document)).unwrap() {
        Verdict::Right => "right".into(),
        Verdict::Wrong(reply) => outline(&markup::read(&reply).unwrap()),
    }
}

#[test]
fn an_expression_can_ask_any_question() {
    let lesson = Lesson::read(FILE, 0).unwrap();
    let step = &lesson.steps[0];
    let text = filled(&step.introduction, step.context(&Direct, &step.start.document)).replace('\n', " ");
    assert!(
        text.contains(
            "lasts 4 on average, or 2 without repairs, and is up 85.7% of the time. At 20 it is down with chance 0.143"
        ),
        "{text}"
    );
    assert_eq!(step.start.document.scenario.questions(), ["P(N < 2, inf)"]);
    assert_eq!(
        [reply(1, Answer::Number(0.693)), reply(1, Answer::Number(1.0))],
        ["right", "<p>By then the chance is 63.2%.</p>"]
    );
}

#[test]
fn a_formula_is_right_only_if_it_holds_at_other_values() {
    let says = |formula: &str, words: &str| {
        let reply = reply(0, Answer::Formula(formula.into()));
        assert!(reply.contains(words), "{formula}: {reply}");
    };
    says("2/lambda + mu/lambda^2", "right");
    says("2/λ", "leaves out the repairs");
    says("4", "It fits the present values, but at λ = ");
    says("mean_time_to(N = 2)", "in the parameters alone");
    says("\"*a* [b](https://example.org)\"", "nothing is named \"*a* [b](https://example.org)\"");
}

#[test]
fn a_faulty_question_is_refused_with_its_line() {
    let faults = [
        ("formula: mean_time_to(N = 2)", "formula: mean_time_to(M = 2)", "line 28: nothing is named \"M\""),
        ("solution: (2λ + μ)/λ^2", "hint: Think.", "line 28: give a \"solution\""),
        ("ask: P(N < 2, inf)", "ask: P(N < 2)", "line 20: write P("),
    ];
    for (right, wrong, words) in faults {
        let error = Lesson::read(&FILE.replace(right, wrong), 0).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
