//! What the editor finds in a file, and what it writes into one.

use std::collections::BTreeSet;

use super::{FROZEN, outline};
use crate::editor::gallery;
use crate::hood::Direct;
use crate::lessons::authoring::{Review, TEMPLATE, line_of, new_lesson, with_image, with_setup};
use crate::lessons::{Lesson, Results, images, is_lesson, markup};

const DRAWING: &str = include_str!("../../../tests/frozen/lesson-1-drawing.md");

fn line_with(file: &str, text: &str) -> usize {
    1 + file.lines().position(|line| line.contains(text)).unwrap()
}

fn faulty_lines(file: &str) -> Vec<usize> {
    Review::of(file).mistakes(&Direct).iter().map(line_of).collect()
}

#[test]
fn sound_lessons_have_no_mistakes() {
    for file in [TEMPLATE, FROZEN, DRAWING] {
        assert_eq!(Review::of(file).mistakes(&Direct), []);
        assert!(is_lesson(file) && is_lesson(&format!("\u{feff}{}", file.replace('\n', "\r\n"))));
    }
    assert!(!is_lesson("---\ntitle: Notes\n---\nformat: ctbn-lesson"));
}

#[test]
fn every_mistake_is_listed_once() {
    let faults = [
        ("methods: exact", "methods: exakt"),
        ("edit: everything", "edit everything"),
        ("$e^{-qt}$", "$\\nothing$"),
        ("{{ P(Weather = rain, 3) % }}", "{{ P(Wether = rain, 3) }}"),
        ("number: P(Weather = clear, 3)", "number: P(Weather = fair, 3)"),
        ("within: 0.01", "withn: 0.01"),
        ("This shows once", "![A pump](pump.png) This shows once"),
        ("goal: P(Weather = rain, 3) > 0.6", "goal: P(Weather = snow, 3) > 0.6"),
    ];
    let file = faults.iter().fold(TEMPLATE.to_owned(), |file, (right, wrong)| file.replacen(right, wrong, 1));
    assert_eq!(faulty_lines(&file), faults.map(|(_, wrong)| line_with(&file, wrong)));
}

#[test]
fn a_missing_scenario_is_one_mistake_and_not_one_for_each_name() {
    assert_eq!(
        faulty_lines(&TEMPLATE.replace("scenario: rain", "scenario: rian")),
        [line_with(TEMPLATE, "scenario: rain")]
    );
    assert_eq!(
        faulty_lines(&DRAWING.replace("\"horizon\": 4", "\"horizon\": -4")),
        [line_with(DRAWING, "```scenario")]
    );
}

#[test]
fn a_wrong_solution_is_a_mistake_and_is_never_shown_as_right() {
    let wrong = [
        (TEMPLATE.replace("Street = wet, 3", "Street = dry, 3"), 1),
        (DRAWING.replace("solution: 1/λ", "solution: λ"), 2),
        // This one reaches the goal for some students only.
        (DRAWING.replace("set: λ = 2λ", "set: λ = 5").replace("λ = 2 start(λ)", "λ >= 2 start(λ)"), 1),
    ];
    for (file, step) in wrong {
        let lessons = Vec::from_iter((0..8).map(|seed| Lesson::read(&file, seed).unwrap()));
        assert_eq!(faulty_lines(&file), [lessons[0].steps[step].ask.as_ref().unwrap().line]);
        let mut steps = lessons.iter().map(|lesson| &lesson.steps[step]);
        assert!(
            steps.any(|own| own.ask.as_ref().unwrap().solution(own.context(&Direct, &own.start.document)).is_err())
        );
    }
}

#[test]
fn each_student_keeps_a_value_from_the_range() {
    let drawn = |seed| Lesson::read(DRAWING, seed).unwrap().steps[0].start.document.scenario.parameters()[0].value;
    let all = BTreeSet::from_iter((0..60).map(|seed| drawn(seed).to_string()));
    assert_eq!(Vec::from_iter(all), ["1.1", "1.8", "2.5", "3.2", "3.9"]);
    assert_eq!(drawn(7), drawn(7));
    for (range, cause) in
        [("-1 to 4 by 1", "negative"), ("4 to 1 by 1", "upwards"), ("1 to 4 by 0", "upwards"), ("1, 4", "write")]
    {
        let error = Lesson::read(&DRAWING.replace("1.1 to 3.9 by 0.7", range), 1).unwrap_err().to_string();
        assert!(error.contains(cause), "{range}: {error}");
    }
}

#[test]
fn the_screen_becomes_a_steps_setup() {
    let document = gallery::named("two-variables").unwrap();
    let written = |file: &str, near: &str| with_setup(file, line_with(file, near), &document, Results::Ask).unwrap();
    let sizes = |file: &str| {
        let (lesson, _) = Lesson::read_with_mistakes(file, 0);
        let setups = lesson.unwrap().steps.into_iter().flat_map(|step| [step.start, step.then]);
        Vec::from_iter(setups.map(|setup| setup.document.scenario.variables() == document.scenario.variables()))
    };
    assert_eq!(sizes(&written(TEMPLATE, "Write in Markdown")), [true; 4]);
    assert_eq!(sizes(&written(TEMPLATE, "This shows once")), [false, true, true, true]);
    assert_eq!(sizes(&written(TEMPLATE, "## Something")), [false, false, true, true]);

    let once = written(TEMPLATE, "# My lesson");
    assert!(
        once.contains(
            "```setup\nscenario: screen-1\nview: ask\npanels: network, matrices, curves\nedit: everything\n```"
        )
    );
    assert_eq!(written(&once, "## A first"), once);
    let step = &Lesson::read_with_mistakes(&once, 0).0.unwrap().steps[0];
    assert_eq!(step.start.document.scenario.evidence(), document.scenario.evidence());
}

#[test]
fn an_image_asks_only_for_what_its_author_wrote() {
    let read = |markdown: &str| outline(&markup::read(markdown).unwrap());
    assert_eq!(
        read("![A *big* pump](https://example.org/p.png)"),
        "<p><img referrerpolicy=no-referrer src=https://example.org/p.png alt=A big pump></img></p>"
    );
    for address in ["p.png", "//example.org/p.png", "javascript:go()", "data:text/html;base64,AAAA"] {
        assert_eq!(read(&format!("![A pump]({address})")), "<p><span>A pump</span></p>");
    }
    let file = with_image(TEMPLATE, TEMPLATE.find("This shows").unwrap(), "image/png", b"abc").unwrap();
    let explanation = &Lesson::read(&file, 0).unwrap().steps[0].explanation.source;
    assert!(read(explanation).contains("src=data:image/png;base64,YWJj alt=Describe"));
    assert!(
        with_image(TEMPLATE, 0, "text/html", b"abc").is_err()
            && with_image(TEMPLATE, 0, "image/png", &vec![0; 800_000]).is_err()
    );

    let large = with_image(TEMPLATE, TEMPLATE.len(), "image/png", &vec![0; 600_000]).unwrap();
    let repeated = large.replace("This shows", &"![a](image-1)".repeat(1000));
    assert!(Lesson::read(&repeated, 0).unwrap_err().to_string().contains("8 MB"));
    assert_eq!(
        images::resolved("[a](b.png) ![c](d.png)", |address| Some(format!("x/{address}"))),
        "[a](b.png) ![c](x/d.png)"
    );
}

#[test]
fn a_formula_keeps_its_negations_alignment_and_spaces() {
    let read = |latex: &str| outline(&markup::read(&format!("$${latex}$$")).unwrap());
    assert!(read(r"A \not\perp B").contains("class=mop-negated aria-label=not "));
    assert!(read(r"\not{(a + b)}").contains("<mrow class=mop-negated>"));
    assert!(read(r"\begin{aligned} a &= b \\ &= c \end{aligned}").contains("class=menv-alignlike"));
    assert!(read(r"A \perp\!\!\!\perp B").contains("style=margin-left: -"));
    assert!(read(r"\color{red} x").contains("style=color: rgb(255 0 0)"));
    let hostile = read(r#"\operatorname{<mi class="notice" style="border: url(x)">}"#);
    assert!(!hostile.contains("class=notice") && !hostile.contains("style=border"), "{hostile}");
}

#[test]
fn a_new_lesson_starts_on_the_model_that_is_open() {
    for name in ["queue", "noisy-diagnosis", "two-variables"] {
        let document = gallery::named(name).unwrap();
        let file = new_lesson(&document);
        assert_eq!(Review::of(&file).mistakes(&Direct), []);
        assert!(Lesson::read(&file, 0).unwrap().steps[0].start.document.scenario.has_same_model(&document.scenario));
    }
    assert_eq!(new_lesson(&gallery::blank()), TEMPLATE);
}

#[test]
fn a_solution_that_fails_for_some_draws_names_one() {
    let file = DRAWING.replace("goal: λ = 2 start(λ)", "goal: λ > 4");
    let found = Review::of(&file).mistakes(&Direct);
    assert!(found[0].to_string().contains("for a student who gets λ = 1."), "{found:?}");
}
