mod questions;
mod symbols;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::ising::{Ising, Shape};
use super::timeline::TimeGrid;
use super::*;
use crate::formats::import::{Content, understand};
use crate::formats::{Document, Point, View, paper_example, read_document, write_document};
use crate::inference::{METHODS, Moment, Task};
use crate::model::{Finding, Observation, StateSet};

const A: usize = 0;
const B: usize = 1;
const TRUTH_AND_PINS: &str = include_str!("../../../tests/frozen/truth-and-pins.json");

fn paper_editor() -> Editor {
    Editor::new(Document { scenario: paper_example(), view: View::default() })
}

fn edited(edits: impl IntoIterator<Item = (usize, VariableEdit)>) -> Document {
    let mut editor = paper_editor();
    for (variable, edit) in edits {
        editor.apply(Action::Edit(variable, edit), Gesture::begin()).unwrap();
    }
    Document::clone(editor.document())
}

fn first_rates(document: &Document, variable: usize) -> Vec<f64> {
    document.scenario.variables()[variable].rates.rows.iter().map(|q| q.rate(0, 1)).collect()
}

#[test]
fn a_new_parent_copies_the_rates_and_a_removed_one_leaves_those_of_its_first_state() {
    assert_eq!(first_rates(&edited([(A, VariableEdit::AddParent(Table::Rates, B))]), A), [1.0, 1.0]);
    assert_eq!(first_rates(&edited([(B, VariableEdit::RemoveParent(Table::Rates, A))]), B), [3.0]);
}

#[test]
fn children_and_evidence_follow_a_change_of_states() {
    let grown = edited([(A, VariableEdit::AddState)]);
    assert_eq!(grown.scenario.variables()[A].states, ["a0", "a1", "a2"]);
    assert_eq!(first_rates(&grown, B), [3.0, 5.0, 5.0]);
    assert_eq!(first_rates(&edited([(A, VariableEdit::RemoveState(0))]), B), [5.0]);
    assert_eq!(edited([(B, VariableEdit::RemoveState(0))]).scenario.evidence()[..], []);
    assert_eq!(edited([(B, VariableEdit::RemoveState(1))]).scenario.evidence().len(), 1);
}

fn import_edit(text: &str, row: Option<usize>) -> VariableEdit {
    let Content::Matrix(matrix) = understand(text.as_bytes(), None, &[]).unwrap().content else { panic!("{text}") };
    VariableEdit::ImportMatrix { row, matrix }
}

#[test]
fn an_imported_matrix_finds_its_states_by_name_or_else_by_position() {
    let imported = |text: &str, row: Option<usize>| {
        let document = edited([(B, import_edit(text, row))]);
        let scenario = &document.scenario;
        let seen = scenario
            .evidence()
            .iter()
            .map(|seen| scenario.network().describe_finding(B, seen.finding))
            .collect::<String>();
        format!("{:?} {:?} {seen}", scenario.variables()[B].states, first_rates(&document, B))
    };
    assert_eq!(imported("b1,b0\n0,7\n8,0", Some(1)), r#"["b0", "b1"] [3.0, 8.0] B = b0"#);
    assert_eq!(imported("on,off\n0,7\n8,0", None), r#"["on", "off"] [7.0, 7.0] B = on"#);
    assert_eq!(imported("0,7,1\n8,0,1\n1,1,0", Some(0)), r#"["b0", "b1", "b2"] [7.0, 5.0] B = b0"#);
    assert_eq!(imported("b1,new\n0,7\n8,0", Some(0)), r#"["b1", "new"] [7.0, 0.0] "#);
}

#[test]
fn opening_and_undoing_never_mix_one_work_with_another() {
    let mut editor = paper_editor();
    let title = |text: &str| Action::SetTitle(text.into());
    for action in [title("first"), Action::Replace(gallery::blank().into()), title("second")] {
        editor.apply(action, Gesture::begin()).unwrap();
    }
    let titles =
        |editor: &Editor| Vec::from_iter(editor.works().iter().map(|work| work.latest.scenario.title().to_owned()));
    assert_eq!((titles(&editor), editor.present_work()), (vec!["first".into(), "second".into()], 1));
    editor.undo();
    editor.undo();
    editor.apply(title("third"), Gesture::begin()).unwrap();
    assert_eq!((titles(&editor), editor.present_work()), (vec!["third".into(), String::new()], 0));
}

#[test]
fn probabilities_typed_from_left_to_right_stay_as_typed() {
    let typed = [0.1, 0.7, 0.2];
    let set = |state: usize| (A, VariableEdit::SetProbability { row: 0, state, probability: typed[state] });
    let document = edited([(A, VariableEdit::AddState), set(0), set(1), set(2)]);
    assert_eq!(*document.scenario.variables()[A].initial.rows[0], typed);
}

#[test]
fn a_gesture_is_one_undo_step_and_a_cancelled_one_is_none() {
    let mut editor = paper_editor();
    let start = editor.document().clone();
    let drag = Gesture::begin();
    for horizon in [2.0, 3.0, 4.0] {
        editor.apply(Action::SetHorizon(horizon), drag).unwrap();
    }
    editor.undo();
    assert_eq!((editor.document(), editor.can_undo()), (&start, false));

    let abandoned = Gesture::begin();
    editor.apply(Action::SetHorizon(9.0), abandoned).unwrap();
    editor.cancel(abandoned);
    editor.redo();
    assert_eq!(editor.document().scenario.horizon(), 4.0);
}

#[test]
fn a_refusal_says_why() {
    for (action, words) in [
        (Action::SetHorizon(0.7), "B = b0 from 0.5 to 1 lies past the horizon"),
        (Action::Edit(A, VariableEdit::Rename("B".into())), "two variables are named \"B\""),
        (Action::Edit(A, VariableEdit::AddParent(Table::Initial, B)), "cycle"),
        (Action::Edit(B, VariableEdit::AddParent(Table::Rates, A)), "already a parent"),
        (Action::AddObservation(Observation::in_state(B, 1, 0.6, 0.6)), "two states at once"),
    ] {
        assert!(paper_editor().apply(action, Gesture::begin()).unwrap_err().to_string().contains(words), "{words}");
    }
}

fn random_action(document: &Document, random: &mut Pcg64) -> Action {
    let scenario = &document.scenario;
    let count = scenario.variables().len();
    if count < 2 {
        return Action::AddVariable(arrange::free_spot(&document.view.positions));
    }
    let value = random.random_range(-0.1..1.2);
    let mut pick = |count: usize| random.random_range(0..count);
    let (index, other, table) = (pick(count), pick(count), Table::BOTH[pick(2)]);
    let variable = &scenario.variables()[index];
    let (state, to) = (pick(variable.states.len()), pick(variable.states.len()));
    let name = ["<b>\"é\"</b>", "=1+1", "a_b\\c", "1.50", " ", "A"][pick(6)].to_owned();
    let method = METHODS[pick(METHODS.len())];
    let formulas = [
        "2lambda",
        "k = 0.5",
        "p",
        "1 - p",
        "Nμ",
        "if(A = a0, k, 2)",
        "(B = b1) + μ",
        "3 - N",
        "N' k",
        "(",
        "0",
        "0.25",
    ];
    let text = formulas[pick(formulas.len())].to_owned();
    let (sensor, parameter) = (pick(scenario.sensors().len() + 1), pick(scenario.parameters().len() + 1));
    let edit = match pick(52) {
        30..=33 => VariableEdit::WriteRate { row: [None, Some(0)][pick(2)], from: state, to, text },
        34 | 35 => VariableEdit::WriteRule(pick(3), text),
        36 => {
            let counter = rules::Counter { name: "N".into(), highest: 3.0, up: text, down: "N μ".into() };
            return Action::AddCounter(Point::default(), counter);
        }
        37 => return Action::Paste(copying::copy(document, &[index]).unwrap().into()),
        38 => return Action::AddSensor(index),
        39 | 40 => return Action::EditSensor(sensor, SensorEdit::WriteChance { row: state, state: pick(2), text }),
        41 | 42 => {
            use SensorEdit::*;
            return Action::EditSensor(sensor, [Rename(name), AddState, RemoveState(pick(2)), Remove][pick(4)].clone());
        }
        43 => return Action::SetParameters(vec![(parameter, value)]),
        44 | 45 => {
            use ParameterEdit::*;
            return Action::EditParameter(
                parameter,
                [Rename(name), Rename("e".into()), SetMax(Some(value)), Remove][pick(4)].clone(),
            );
        }
        46..=48 => {
            let either = Finding::one_of(StateSet::from_iter([state, to]));
            let finding = [Finding::Entry(state), either, Finding::Reading { sensor, state: pick(2) }][pick(3)];
            return Action::AddObservation(Observation::at(index, finding, value));
        }
        27 => return Action::Move(vec![(index, Point { x: -1e9 * value, y: value })]),
        28 => return Action::Ungroup(vec![index]),
        29 => return [Action::SetDescription(name.clone()), Action::SetTimeUnit(name)][pick(2)].clone(),
        24 => return Action::Pin(index, value > 0.2),
        25 => return Action::SetTruth([None, Some(0), Some(8_999_999_999_999_999), Some(u64::MAX)][pick(4)]),
        26 => return Action::CapClusters([None, Some(1.0), Some(1e15), Some(value)][pick(4)]),
        18 => return Action::RemoveObservation(pick(scenario.evidence().len() + 1)),
        19 => {
            let seen = Observation::in_state(index, state, value / 2.0, value);
            return Action::ChangeObservation(pick(scenario.evidence().len() + 1), seen);
        }
        20 => {
            let evidence = vec![Observation::in_state(index, state, 0.0, value)];
            return Action::SetEvidence { evidence, horizon: 1.0, time_unit: name };
        }
        21 => return Action::Replace(Box::new(edited([(A, VariableEdit::Rename(format!("A{value}")))]))),
        22 | 23 => {
            let texts = ["0,1\n2,0", "0,1,2\n3,0,4\n5,6,0", "a1,A0\n0,1\n2,0", "=1+1,b1,z\n0,1,2\n3,0,4\n5,6,0"];
            import_edit(texts[pick(4)], [None, Some(pick(variable.rates.rows.len()))][pick(2)])
        }
        0 => return Action::AddVariable(Point { x: value, y: 9e9 }),
        1 => return Action::RemoveVariables(vec![index]),
        2 => return Action::AddObservation(Observation::in_state(index, state, value, value)),
        3 => return Action::AddObservation(Observation::in_state(index, state, value, value + 0.3)),
        4 => return Action::SetHorizon(3.0 * value),
        5 => return Action::Group(if index == other { vec![index] } else { vec![index, other] }),
        6 => return Action::ShowMethod(method, value > 0.5),
        7 => return Action::ChooseSetting(method, &method.settings[0], Some(value / 10.0)),
        8 => return [Action::Arrange, Action::SetTitle(name), Action::SetTask(Task::Smooth)][pick(3)].clone(),
        9 => VariableEdit::Rename(name),
        10 => VariableEdit::RenameState(state, name),
        11 => VariableEdit::AddState,
        12 => VariableEdit::RemoveState(state),
        13 | 14 => VariableEdit::AddParent(table, other),
        15 => VariableEdit::RemoveParent(table, other),
        16 => VariableEdit::SetRate { row: pick(variable.rates.rows.len()), from: state, to, rate: value },
        _ => VariableEdit::SetProbability { row: pick(variable.initial.rows.len()), state, probability: value },
    };
    Action::Edit(index, edit)
}

#[test]
fn after_any_edits_saving_changes_nothing_and_undo_restores_everything() {
    for seed in 0..100 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut editor = paper_editor();
        let mut versions = vec![editor.document().clone()];
        for _ in 0..80 {
            let before = editor.document().clone();
            // Some actions are made for an earlier version, as those of a control that has not been redrawn are.
            let seen =
                if random.random_bool(0.2) { &versions[random.random_range(0..versions.len())] } else { &before };
            match editor.apply(random_action(seen, &mut random), Gesture::begin()) {
                Ok(()) => versions.extend(Some(editor.document().clone()).filter(|after| *after != before)),
                Err(_) => assert_eq!(editor.document(), &before),
            }
            let reopened = read_document(write_document(editor.document()).as_bytes()).unwrap();
            assert_eq!((&reopened.document, reopened.warnings), (&**editor.document(), vec![]), "seed {seed}");
        }
        for version in versions.iter().rev() {
            assert_eq!(editor.document(), version, "seed {seed}");
            editor.undo();
        }
        versions.iter().for_each(|_| editor.redo());
        assert_eq!(Some(editor.document()), versions.last());
    }
}

#[test]
fn the_ising_networks_are_the_papers() {
    let cases =
        [include_str!("../../../tests/cases/ring-20.json"), include_str!("../../../tests/cases/toroid-20.json")];
    for (ising, case) in [Ising::PAPER_RING, Ising::PAPER_TOROID].iter().zip(cases) {
        let case: serde_json::Value = serde_json::from_str(case).unwrap();
        let expected = read_document(case["scenario"].to_string().as_bytes()).unwrap().document.scenario;
        let built = ising.document().unwrap().scenario;
        assert_eq!((built.evidence(), built.variables().len()), (expected.evidence(), 20));
        for (built, expected) in built.variables().iter().zip(expected.variables()) {
            assert_eq!((&built.rates.parents, &built.initial), (&expected.rates.parents, &expected.initial));
            for (q, r) in built.rates.rows.iter().zip(&expected.rates.rows) {
                assert!((q.rate(0, 1) - r.rate(0, 1)).abs() + (q.rate(1, 0) - r.rate(1, 0)).abs() < 1e-14);
            }
        }
    }
    let queried = gallery::paper_experiments().map(|(_, document)| document.view.compare.join(" "));
    assert_eq!(queried, ["x10 x19", "x6 x13", "Smoking Children"]);
}

#[test]
fn no_layout_puts_one_node_on_another() {
    let rings = (3..30).map(|size| Ising { shape: Shape::Ring { size }, ..Ising::PAPER_RING }.document().unwrap());
    for document in gallery::examples().into_iter().chain(rings).chain(Ising::PAPER_TOROID.document()) {
        let given = document.view.positions.iter().flatten().copied().collect();
        for points in [given, arrange::positions(document.scenario.variables())] {
            for (index, a) in points.iter().enumerate() {
                let is_clear = points[..index].iter().all(|b| (a.x - b.x).abs() >= 130.0 || (a.y - b.y).abs() >= 80.0);
                assert!(is_clear, "{}", document.scenario.title());
            }
        }
    }
}

#[test]
fn the_page_samples_both_sides_of_a_jump_and_stops_on_round_times() {
    let sampling = TimeGrid::fine(&paper_example(), Some(0.12345));
    assert!(sampling.moments.windows(2).any(|pair| pair == [Moment { time: 0.5, just_before: true }, Moment::at(0.5)]));
    assert!(sampling.moments.is_sorted_by_key(|moment| moment.time));
    assert_eq!([-1.0, 0.30004, 0.12344, 9.0].map(|time| sampling.nearest_stop(time)), [0.0, 0.3, 0.12345, 1.0]);
}

#[test]
fn the_examples_open_without_warnings() {
    for file in std::fs::read_dir("assets/examples").unwrap() {
        let loaded = read_document(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
        assert_eq!(loaded.warnings, [""; 0]);
        assert!(!loaded.document.view.hint.is_empty() && gallery::examples().contains(&loaded.document));
    }
}

#[test]
fn a_document_of_version_1_is_read_and_written_whole() {
    for frozen in [include_str!("../../../tests/frozen/version-1.json"), TRUTH_AND_PINS] {
        assert_eq!(write_document(&read_document(frozen.as_bytes()).unwrap().document), frozen);
    }
}

#[test]
fn pins_follow_their_variables() {
    let document = read_document(TRUTH_AND_PINS.as_bytes()).unwrap().document;
    assert_eq!((document.view.truth, document.view.cluster_states), (Some(7), Some(4.0)));
    let renamed = Action::Edit(B, VariableEdit::Rename("Z".into())).applied_to(&document).unwrap();
    assert!(write_document(&renamed).contains(r#""pinned": ["Z", "A"]"#));
    assert!(
        write_document(&Action::RemoveVariables(vec![A]).applied_to(&renamed).unwrap()).contains(r#""pinned": ["Z"]"#)
    );
}

#[test]
fn a_bad_truth_pin_or_cap_is_refused_by_its_place() {
    for (good, bad, place) in [
        (r#""truth": 7"#, r#""truth": 0.5"#, "view.truth"),
        (r#""cluster_states": 4"#, r#""cluster_states": 0"#, "view.cluster_states"),
        (r#""pinned": ["B", "A"]"#, r#""pinned": ["B", "a"]"#, "view.pinned[1]"),
    ] {
        let refusal = read_document(TRUTH_AND_PINS.replace(good, bad).as_bytes()).err().unwrap().to_string();
        assert!(refusal.contains(place), "{refusal}");
    }
}
