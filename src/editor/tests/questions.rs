//! Sentences, and what edits do to questions.

use crate::editor::conditions::{Comparison, Condition, subjects};
use crate::editor::sentences::{Sentence, TEMPLATES, Topic};
use crate::editor::{Action, ParameterEdit, VariableEdit, asking, gallery};
use crate::formats::{Document, read_document};
use crate::questions::Question;

fn awkward() -> Document {
    read_document(include_bytes!("../../../tests/exports/awkward-names.json")).unwrap().document
}

fn asked(document: &Document, index: usize, text: &str) -> Document {
    asking::written(&document.scenario, index, text).unwrap().applied_to(document).unwrap()
}

#[test]
fn every_sentence_writes_a_question_and_is_read_back_from_it() {
    for document in [gallery::named("queue").unwrap(), gallery::named("repairable-system").unwrap(), awkward()] {
        let scenario = &document.scenario;
        let subjects = subjects(scenario);
        let has_jumps = |variable: &usize| scenario.variables()[*variable].states.len() > 1;
        for (template, variable) in TEMPLATES
            .iter()
            .flat_map(|template| (0..scenario.variables().len()).filter(has_jumps).map(move |own| (template, own)))
        {
            let usual = Sentence::usual(Topic::Chance, scenario, &subjects, variable, 1.5);
            let start = (subjects[variable].formula.clone(), subjects[variable].values[0].0.clone());
            let sentence = Sentence { template, changes: vec![start], since: Some("2".into()), ..usual.clone() };
            let formula = sentence.formula();
            Question::check(&formula, &scenario.names()).unwrap_or_else(|error| panic!("{formula}: {error}"));
            assert_eq!(usual.reading(&formula, &subjects).map(|read| read.formula()), Some(formula));
        }
    }
}

#[test]
fn every_comparison_in_the_menus_is_read_back() {
    for document in
        [gallery::named("multi-server-queue").unwrap(), gallery::named("repairable-system").unwrap(), awkward()]
    {
        let subjects = subjects(&document.scenario);
        for (subject, own) in subjects.iter().enumerate() {
            for (relation, value) in (0..own.relations().len())
                .flat_map(|relation| (0..own.values.len()).map(move |value| (relation, value)))
            {
                let comparisons = vec![Comparison { subject, relation, value }, Comparison::usual(&subjects, 0)];
                let condition = Condition { comparisons, needs_all: value % 2 == 0 };
                let formula = condition.formula(&subjects);
                Question::check(&format!("P({formula}, 1)"), &document.scenario.names()).unwrap();
                assert_eq!(Condition::read(&formula, &subjects), Some(condition), "{formula}");
            }
        }
    }
}

#[test]
fn a_typed_formula_gets_a_sentence_only_if_it_is_one() {
    let scenario = gallery::named("multi-server-queue").unwrap().scenario;
    let subjects = subjects(&scenario);
    let read = |text: &str| {
        Sentence::usual(Topic::Chance, &scenario, &subjects, 0, 1.0)
            .reading(text, &subjects)
            .map(|own| own.template.opening)
    };
    assert_eq!(read("P(N<2,inf,smooth)"), Some("The chance that"));
    assert_eq!(
        [read("integral(N = 2, 1)"), read("integral(N, 1)")],
        [Some("The mean time in which"), Some("The mean integral")]
    );
    assert_eq!(
        [read("P(N = 1, 1) + P(N = 2, 1)"), read("P(N = 1, 1, before)"), read("with(λ = 1, 2) + with(λ = 1, 2)")],
        [None; 3]
    );
}

#[test]
fn renaming_rewrites_questions_and_a_parameter_that_one_names_stays() {
    let text = "with(μ = 2μ, Server = down, flow(Server, up, down, t) / P(Server != up, 1))";
    let mut document = asked(&gallery::named("queue").unwrap(), 9, text);
    let scenario = document.scenario.clone();
    let server = scenario.network().variable_named("Server").unwrap();
    let mu = scenario.parameters().iter().position(|own| own.name == "μ").unwrap();
    let edits = [
        Action::Edit(server, VariableEdit::Rename("Till 1".into())),
        Action::Edit(server, VariableEdit::RenameState(0, "at work".into())),
        Action::EditParameter(mu, ParameterEdit::Rename("speed".into())),
        Action::RemoveVariables(vec![scenario.network().variable_named("Queue").unwrap()]),
    ];
    for edit in edits {
        document = edit.applied_to(&document).unwrap();
    }
    let renamed =
        r#"with(speed = 2 speed, "Till 1" = down, flow("Till 1", "at work", down, t) / P("Till 1" != "at work", 1))"#;
    assert_eq!(document.scenario.questions(), [renamed]);
    assert!(document.scenario.parameter("speed").is_some());
}

#[test]
fn arithmetic_follows_the_answers_that_it_works_on() {
    let texts = ["E(N, 1)", "E(N, 2)", "(E(N, 2)) - (E(N, 1))", "((E(N, 2)) - (E(N, 1))) * (λ)", "2 E(N, 1)"];
    let document = Action::SetQuestions(texts.map(String::from).into())
        .applied_to(&gallery::named("multi-server-queue").unwrap())
        .unwrap();
    let changed = asked(&document, 0, "sd(N, 3)");
    assert_eq!(
        changed.scenario.questions()[2..],
        ["(E(N, 2)) - (sd(N, 3))", "((E(N, 2)) - (sd(N, 3))) * (λ)", "2 E(N, 1)"]
    );
}
