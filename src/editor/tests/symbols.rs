//! Edits of parameters, rules and sensors.

use crate::editor::completion::Completions;
use crate::editor::rules::Counter;
use crate::editor::{Action, ParameterEdit, SensorEdit, SliderRange, Table, VariableEdit, copying, gallery};
use crate::formats::{Document, Point, read_document, write_document};
use crate::model::Parameter;

fn after(document: &Document, actions: impl IntoIterator<Item = Action>) -> Document {
    actions.into_iter().fold(document.clone(), |document, action| action.applied_to(&document).unwrap())
}

fn write(variable: usize, from: usize, to: usize, text: &str) -> Action {
    Action::Edit(variable, VariableEdit::WriteRate { row: Some(0), from, to, text: text.into() })
}

fn counter(up: &str, down: &str) -> Document {
    let counter = Counter { name: "N".into(), highest: 3.0, up: up.into(), down: down.into() };
    after(&gallery::blank(), [Action::AddCounter(Point::default(), counter)])
}

fn two_variables() -> Document {
    after(&gallery::blank(), [Action::AddVariable(Point::default()), Action::AddVariable(Point::default())])
}

fn parameters(document: &Document) -> Vec<(&str, f64)> {
    document.scenario.parameters().iter().map(|own| (&*own.name, own.value)).collect()
}

fn rules(document: &Document, variable: usize) -> Vec<&str> {
    document.scenario.variables()[variable].rules.iter().flatten().map(|rule| rule.rate.text()).collect()
}

fn rates(document: &Document, variable: usize) -> Vec<&[f64]> {
    document.scenario.variables()[variable].rates.rows.iter().map(|matrix| matrix.entries()).collect()
}

#[test]
fn a_new_name_makes_a_parameter_which_goes_with_its_last_use() {
    let named =
        after(&two_variables(), [write(0, 0, 1, "0.3"), write(0, 0, 1, "lambda"), write(1, 0, 1, r"2\lambda + mu")]);
    assert_eq!(parameters(&named), [("λ", 0.3), ("μ", 1.0)]);
    let moved = after(&named, [Action::SetParameters(vec![(0, 2.0)])]);
    assert_eq!([rates(&moved, 0)[0][1], rates(&moved, 1)[0][1]], [2.0, 5.0]);
    assert_eq!(parameters(&after(&moved, [write(1, 0, 1, "k = 7")])), [("λ", 2.0), ("k", 7.0)]);
    let plain = after(&moved, [write(0, 0, 1, "1"), write(1, 0, 1, "1")]);
    assert_eq!(write_document(&plain), write_document(&two_variables()));
    assert!(write_document(&plain).contains("\"version\": 1") && write_document(&moved).contains("\"version\": 2"));
}

#[test]
fn a_new_parameter_starts_where_the_rates_are_valid() {
    let queue = counter("(K - N) λ", "Nμ");
    assert_eq!(rules(&queue, 0), ["(K - N) λ", "N μ"]);
    assert_eq!(parameters(&queue), [("K", 10.0), ("λ", 10.0), ("μ", 10.0)]);
    let refusal = Action::SetParameters(vec![(0, 1.0)]).applied_to(&queue).unwrap_err().to_string();
    assert!(refusal.contains("\"(K - N) λ\" comes to -10 for the jump of N from 2 to 3"), "{refusal}");
}

#[test]
fn naming_a_variable_draws_the_arc_and_ceasing_to_removes_it() {
    let linked = after(&two_variables(), [write(1, 0, 1, "if(A = a1, 2, 0.5)")]);
    assert_eq!(linked.scenario.variables()[1].rates.parents, [0]);
    assert_eq!(rates(&linked, 1), [[-0.5, 0.5, 1.0, -1.0], [-2.0, 2.0, 1.0, -1.0]]);
    let apart = after(&linked, [Action::Edit(1, VariableEdit::WriteRule(0, "3".into()))]);
    assert_eq!(rates(&apart, 1), [[-3.0, 3.0, 1.0, -1.0]]);
}

#[test]
fn renaming_rewrites_the_formulas_and_changes_no_rate() {
    let before = after(&two_variables(), [write(1, 0, 1, "2λ (A = a1) + e")]);
    let renamed = after(
        &before,
        [
            Action::EditParameter(0, ParameterEdit::Rename("e1".into())),
            Action::Edit(0, VariableEdit::Rename("Pump 1".into())),
            Action::Edit(0, VariableEdit::RenameState(1, "not \"on\"".into())),
        ],
    );
    assert_eq!(rules(&renamed, 1)[0], r#"2 e1 ("Pump 1" = "not ""on""") + e"#);
    assert_eq!(rates(&renamed, 1), rates(&before, 1));
    assert!(Action::EditParameter(0, ParameterEdit::Rename("e".into())).applied_to(&before).is_err());
    let without = after(&before, [Action::EditParameter(0, ParameterEdit::Remove)]);
    assert_eq!((parameters(&without), rates(&without, 1)), (vec![], rates(&before, 1)));
}

#[test]
fn rules_and_matrices_turn_into_each_other_without_a_change() {
    let drug = gallery::named("drug-effect").unwrap();
    for (index, variable) in drug.scenario.variables().iter().enumerate() {
        let rules = crate::editor::rules::rules_of(drug.scenario.variables(), index).unwrap();
        let changed = after(&drug, [Action::Edit(index, VariableEdit::SetRules(rules))]);
        assert_eq!(changed.scenario.variables()[index].rates, variable.rates);
    }
    let queue = gallery::named("queue").unwrap();
    let edited = after(&queue, [write(0, 0, 1, "λ_quiet")]);
    assert!(rules(&edited, 0).is_empty());
    let [queue, edited] = [queue, edited].map(|own| after(&own, [Action::SetParameters(vec![(1, 7.0), (2, 0.5)])]));
    assert_eq!(rates(&edited, 0), rates(&queue, 0));
}

#[test]
fn an_edit_of_one_jump_leaves_the_rest_of_its_rule() {
    let queue = after(&counter("λ", "N μ"), [write(0, 1, 2, "5"), write(0, 3, 2, "0")]);
    assert_eq!(rules(&queue, 0), ["λ", "5", "λ", "N μ", "N μ"]);
}

#[test]
fn rules_follow_new_states_or_else_give_way_to_matrices() {
    let grown = after(&counter("λ", "N μ"), [Action::Edit(0, VariableEdit::AddState)]);
    assert_eq!(grown.scenario.variables()[0].rates.rows[0].row(4), [0.0, 0.0, 0.0, 4.0, -4.0]);
    let named = after(&grown, [Action::Edit(0, VariableEdit::RenameState(0, "empty".into()))]);
    assert_eq!(
        (rules(&named, 0), rates(&named, 0), parameters(&named)),
        (vec![], rates(&grown, 0), parameters(&grown))
    );
    let linked = after(&two_variables(), [write(1, 0, 1, "if(A = a1, 2, k)")]);
    for edit in
        [Action::Edit(0, VariableEdit::RemoveState(1)), Action::Edit(1, VariableEdit::RemoveParent(Table::Rates, 0))]
    {
        assert_eq!(after(&linked, [edit]).scenario.variables()[1].rates.rows[0].cell(0, 1).text(), "k");
    }
}

#[test]
fn a_copy_keeps_its_parents_here_and_brings_them_elsewhere() {
    let source = gallery::named("queue").unwrap();
    let copy = read_document(write_document(&copying::copy(&source, &[0]).unwrap()).as_bytes()).unwrap().document;
    let names = |document: &Document| Vec::from_iter(document.scenario.variables().iter().map(|own| own.name.clone()));
    let here = after(&source, [Action::Paste(copy.clone().into())]);
    assert_eq!(names(&here), ["Queue", "Traffic", "Server", "Queue2"]);
    assert_eq!(here.scenario.variables()[3].rates, source.scenario.variables()[0].rates);
    let elsewhere = after(&two_variables(), [Action::Paste(copy.into())]);
    assert_eq!(names(&elsewhere), ["A", "B", "Queue", "Traffic", "Server"]);
    assert_eq!((rates(&elsewhere, 2), parameters(&elsewhere)), (rates(&source, 0), parameters(&source)));
    let queue = counter("λ", "N μ");
    assert_eq!(rules(&after(&queue, [Action::Paste(copying::copy(&queue, &[0]).unwrap().into())]), 1), ["λ", "O μ"]);
}

#[test]
fn a_sensors_row_keeps_summing_to_one() {
    let chance =
        |row, state, text: &str| Action::EditSensor(0, SensorEdit::WriteChance { row, state, text: text.into() });
    let tested = after(&two_variables(), [Action::AddSensor(1), chance(0, 1, "0.3"), chance(1, 1, "sens")]);
    let cells = Vec::from_iter(tested.scenario.sensors()[0].rows.concat().iter().map(|cell| cell.text()));
    assert_eq!(
        (cells, parameters(&tested)),
        (["0.7", "0.3", "1 - sens", "sens"].map(String::from).into(), vec![("sens", 0.9)])
    );
    assert!(chance(0, 0, "1.5").applied_to(&tested).is_err());
    assert_eq!(after(&tested, [Action::RemoveVariables(vec![0])]).scenario.sensors()[0].variable, 0);
    assert!(parameters(&after(&tested, [Action::RemoveVariables(vec![1])])).is_empty());
}

#[test]
fn names_complete_as_they_are_typed() {
    let scenario = gallery::named("queue").unwrap().scenario;
    for (typed, start, choices) in [
        ("2 se", 2, vec!["Server"]),
        ("2la", 1, vec!["λ"]),
        ("λ_", 0, vec!["λ_quiet", "λ_busy"]),
        ("if(Server != ", 13, vec!["up", "down"]),
        ("mi", 0, vec!["min("]),
        ("μ + ", 5, vec![]),
    ] {
        let found = Completions::after(typed, &scenario, false);
        assert_eq!(
            (found.start, Vec::from_iter(found.choices.iter().map(String::as_str))),
            (start, choices),
            "{typed}"
        );
    }
}

#[test]
fn a_slider_leaves_its_value_room() {
    let range = |parameter: Parameter| Some(SliderRange::of(&parameter)).map(|range| (range.min, range.max));
    assert_eq!(
        [3.0, 0.0, 0.02, -7.0].map(|value| range(Parameter::new("k", value)).unwrap()),
        [(0.0, 10.0), (0.0, 10.0), (0.0, 0.1), (-100.0, 100.0)]
    );
    assert_eq!(range(Parameter { min: Some(1.0), max: Some(2.0), ..Parameter::new("k", 5.0) }), Some((1.0, 5.0)));
}

#[test]
fn the_examples_in_symbols_have_the_rates_that_they_had_in_numbers() {
    for (name, file) in [
        ("queue", include_str!("../../../tests/frozen/queue-1.json")),
        ("repairable-system", include_str!("../../../tests/frozen/repairable-system-1.json")),
    ] {
        let (now, then) = (gallery::named(name).unwrap(), read_document(file.as_bytes()).unwrap().document);
        assert!((0..then.scenario.variables().len()).all(|index| rates(&now, index) == rates(&then, index)), "{name}");
        assert_eq!((now.scenario.evidence(), &now.view), (then.scenario.evidence(), &then.view));
    }
    let flip = |spin: f64, parents: f64| 4.0 / (1.0 + (-2.0 * spin * parents).exp());
    let matrices =
        [-2.0, 0.0, 0.0, 2.0].map(|sum| [-flip(1.0, sum), flip(1.0, sum), flip(-1.0, sum), -flip(-1.0, sum)]);
    for name in ["ring", "toroid"] {
        assert_eq!(rates(&gallery::named(name).unwrap(), 7), matrices);
    }
}
