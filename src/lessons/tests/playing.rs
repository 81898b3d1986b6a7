//! Every step of every lesson, played against the real methods. `--nocapture` prints the lessons with their numbers.

use std::rc::Rc;

use super::{FROZEN, filled};
use crate::editor::Permission;
use crate::editor::embedding::{Embedding, Part};
use crate::formats::Document;
use crate::hood::Direct;
use crate::lessons::{Answer, Ask, BUILT_IN, Kind, Lesson, Results, Step, Verdict, place};

/// What a student may well get wrong: every other choice, numbers just out of reach, or doing nothing.
fn wrong_answers(step: &Step, ask: &Ask, right: &Answer) -> Vec<Answer> {
    match (&ask.kind, right) {
        (Kind::Choice(choices), _) => (0..choices.len()).map(Answer::Choice).filter(|other| other != right).collect(),
        (Kind::Number { within, .. }, &Answer::Number(value)) => {
            let slack = within.unwrap_or(0.01 * value.abs());
            assert!(slack <= 0.2 * value.abs().max(0.01), "{}: nearly any number would pass", step.title);
            [-1.0 - slack, -1.1 * slack - 1e-4, 1.1 * slack + 1e-4, 1.0 + slack]
                .map(|miss| Answer::Number(value + miss))
                .into()
        }
        (Kind::Formula { .. }, Answer::Formula(text)) => vec![Answer::Formula(format!("2 ({text})"))],
        _ => vec![Answer::Action(step.start.document.clone())],
    }
}

/// The step must show and allow what its solution does.
fn assert_is_within_reach(step: &Step, solution: &Document) {
    let (start, shows) = (&step.start.document, |part| !step.start.hidden.contains(&part));
    let (needed, is_shown) = if solution.view.clusters != start.view.clusters {
        (Permission::Everything, shows(Part::Network))
    } else if solution.scenario.parameters() != start.scenario.parameters() {
        let embedding =
            Embedding { hidden: step.start.hidden.clone(), permission: step.start.permission, ..Embedding::default() };
        (Permission::Parameters, embedding.shows_parameters() || step.start.results == Results::Cohort)
    } else if solution.scenario.variables() != start.scenario.variables() {
        (Permission::Rates, shows(Part::Matrices))
    } else if solution.scenario.evidence() != start.scenario.evidence() {
        (Permission::Evidence, shows(Part::Curves))
    } else {
        (Permission::Nothing, shows(Part::Curves))
    };
    assert!(step.start.permission.allows(needed) && is_shown, "{}", step.title);
}

/// Returns what is amiss.
fn play(step: &Step) -> Vec<String> {
    let context = step.context(&Direct, &step.start.document);
    println!("\n## {}\n{}", step.title, filled(&step.introduction, context).trim());
    let Some(ask) = &step.ask else { return Vec::new() };
    println!("? {}", filled(&ask.question, context).trim());
    let right = match ask.solution(context) {
        Ok(right) => right,
        Err(halt) => return vec![format!("{}: {halt:?}", step.title)],
    };
    let mut faults = Vec::new();
    for (answer, is_right) in
        wrong_answers(step, ask, &right).iter().map(|wrong| (wrong, false)).chain([(&right, true)])
    {
        match ask.judge(answer, context).unwrap() {
            Verdict::Right if is_right => {}
            Verdict::Wrong(reply) if !is_right && !reply.trim().is_empty() => {}
            verdict => faults.push(format!("{}: {verdict:?} for the {is_right} answer", step.title)),
        }
    }
    for reply in ask.mistakes.iter().flat_map(|mistake| &mistake.reply).chain(&ask.hint) {
        filled(reply, context);
    }
    let now = if let Answer::Action(solution) = &right { solution } else { &step.start.document };
    if matches!(right, Answer::Action(_)) {
        assert_is_within_reach(step, now);
    }
    println!("! {}", filled(&step.explanation, step.context(&Direct, now)).trim());
    faults
}

#[test]
fn every_step_accepts_its_right_answer_and_no_wrong_one() {
    let lessons = BUILT_IN.iter().map(|(name, file)| Lesson::read(file, 0).map_err(|error| format!("{name}: {error}")));
    let faults: Vec<String> = lessons
        .flat_map(|lesson| {
            lesson.map_or_else(|fault| vec![fault], |lesson| lesson.steps.iter().flat_map(play).collect())
        })
        .collect();
    assert_eq!(faults, [""; 0]);
}

#[test]
fn every_step_asks_something_and_has_a_word_for_each_wrong_answer() {
    for step in BUILT_IN.iter().flat_map(|(_, file)| Lesson::read(file, 0).unwrap().steps) {
        let (ask, context) = (step.ask.as_ref().unwrap(), step.context(&Direct, &step.start.document));
        if let Kind::Choice(choices) = &ask.kind {
            let right = ask.solution(context).unwrap();
            for (index, choice) in choices.iter().enumerate() {
                assert_eq!(choice.reply.is_none(), right == Answer::Choice(index), "{}", step.title);
                assert!(choice.right_if.is_some(), "{}: the engine must be the judge", step.title);
            }
        } else {
            assert!(ask.hint.is_some() && !step.explanation.source.is_empty(), "{}", step.title);
        }
    }
}

#[test]
fn no_step_opens_or_ends_on_a_half_blank_screen() {
    for step in BUILT_IN.iter().flat_map(|(_, file)| Lesson::read(file, 0).unwrap().steps) {
        for setup in [&step.start, &step.then] {
            assert!(setup.picture.is_some() || !setup.hidden.contains(&Part::Curves), "{}", step.title);
            assert_eq!(setup.picture.as_ref().map_or(Ok(()), |own| own.check(&setup.document.scenario)), Ok(()));
        }
    }
}

#[test]
fn each_path_defines_a_term_in_bold_where_it_first_uses_it() {
    let lessons = Vec::from_iter(BUILT_IN.iter().map(|(_, file)| Lesson::read(file, 0).unwrap()));
    let paths = Vec::from_iter(lessons.chunk_by(|a, b| a.path == b.path));
    assert_eq!(
        Vec::from_iter(paths.iter().map(|path| &*path[0].path)),
        ["Markov chains in continuous time", "Networks and the paper"]
    );
    for path in paths {
        let mut prose = String::from_iter(path.iter().map(|lesson| &*lesson.summary));
        for step in path.iter().flat_map(|lesson| &lesson.steps) {
            let ask = step.ask.as_ref().unwrap();
            let cases = if let Kind::Choice(choices) = &ask.kind { choices } else { &ask.mistakes };
            let replies = cases.iter().flat_map(|case| &case.reply).chain(&ask.hint);
            let texts = [&step.introduction, &ask.question].into_iter().chain(ask.choices()).chain(replies);
            for text in texts.chain([&step.explanation]) {
                // An expression shows as its value.
                prose.extend(text.source.split("{{").map(|part| part.split_once("}}").map_or(part, |(_, rest)| rest)));
            }
        }
        for term in ["belief", "filter", "KL", "marginal", "stationary"] {
            let before = prose.to_lowercase().find(&term.to_lowercase()).map(|place| &prose[..place]);
            assert!(before.is_none_or(|text| text.matches("**").count() % 2 == 1), "{term} in {}", path[0].path);
        }
    }
}

#[test]
fn the_lesson_on_bounds_has_no_tie_and_its_errors_rise_as_it_says() {
    let values = |place: &str, is_solved: bool, expressions: &[String]| {
        let step = step_at(place);
        let context = step.context(&Direct, &step.start.document);
        let within = if is_solved { "then" } else { "start" };
        Vec::from_iter(expressions.iter().map(|text| context.evaluate(&format!("{within}({text})")).unwrap()))
    };
    let paces = values(
        "bounds/every-tick-shrinks-the-error",
        false,
        &["A", "B"].map(|own| format!("alpha({own}) gamma({own})")),
    );
    assert!(paces[1] > 1.5 * paces[0], "{paces:?}");
    let joint = [0.0, 0.1, 0.3, 1.0, 2.0, 4.0].map(|time| format!("gauge(joint KL, {time}, bounds)"));
    let street = [0.0, 1.0, 2.0, 3.0, 10.0, 60.0].map(|time| format!("KL(Street, {time}, factored-uniformization)"));
    for errors in [values("bounds/a-leaky-bucket", true, &joint), values("bounds/does-it-pile-up", true, &street)] {
        assert!(errors[0] < 1e-12 && errors.windows(2).all(|pair| pair[1] > 0.999 * pair[0]), "{errors:?}");
    }
}

fn step_at(place: &str) -> Step {
    let (lesson, slug) = place::split(place);
    let Ok(place::Source::Text(file)) = place::source(lesson) else { panic!("{place} has no lesson") };
    Lesson::read(&file, 0)
        .unwrap()
        .steps
        .into_iter()
        .find(|step| step.slugs().any(|own| own == slug))
        .unwrap_or_else(|| panic!("{place}"))
}

#[test]
fn a_likely_mistake_gets_its_own_reply_and_any_other_the_hint() {
    let reply = |step: &Step, answer| match step
        .ask
        .as_ref()
        .unwrap()
        .judge(&answer, step.context(&Direct, &step.start.document))
        .unwrap()
    {
        Verdict::Wrong(reply) => reply,
        Verdict::Right => "right".into(),
    };
    let memory = step_at("rates/no-memory");
    assert!(reply(&memory, Answer::Number(0.08)).contains("*new* lamp lasts five years"));
    assert!(reply(&memory, Answer::Number(0.9)).starts_with("That is too high. The rate is the same"));
    assert_eq!(reply(&memory, Answer::Number(0.37)), "right");
    assert!(reply(&memory, Answer::Number(37.0)).starts_with("Did you mean 37%?"));
    assert!(reply(&memory, Answer::Number(90.0)).starts_with("That is too high."));

    // Looking at the sky reaches the goal's number, but by a way that the question rules out.
    let glance = step_at("evidence/a-glance");
    let mut peeking = glance.start.clone();
    peeking.set("observe", "Weather = rain, 3", &[]).unwrap();
    assert!(reply(&glance, Answer::Action(Rc::clone(&peeking.document))).contains("cannot see the sky"));
}

#[test]
fn version_1_plays_as_it_always_has() {
    let lesson = Lesson::read(FROZEN, 0).unwrap();
    assert_eq!(Vec::from_iter(lesson.steps.iter().flat_map(play)), [""; 0]);
    let [text, _, number, _] = &lesson.steps[..] else { panic!("there are four steps") };
    let table = filled(&text.introduction, text.context(&Direct, &text.start.document));
    let values: Vec<&str> = table.lines().skip(2).filter_map(|row| row.split('|').nth(2)).map(str::trim).collect();
    let expected = [
        "0.652 76.3% 0.63",
        "0 0 0",
        "−2.35 1 1 0",
        "4 0.0863 1",
        "0.625 1 0.00813",
        "5 −4 0.125 2 4",
        "8 2 0.125 0.167",
        "1 4",
        "−2.5 1",
    ];
    assert_eq!(values, expected);
    let explanation = filled(&number.explanation, number.context(&Direct, &number.start.document));
    assert_eq!(explanation.trim(), "It is $e^{-1} = 0.368$.");
}

#[test]
fn released_links_still_lead_to_their_steps() {
    let places = include_str!("../../../tests/frozen/lesson-places-1.txt");
    assert_eq!(places.lines().map(step_at).filter(|step| step.ask.is_some()).count(), places.lines().count());
    assert_eq!(step_at(&format!("{}/a-goal", place::packed(FROZEN))).title, "A goal");
}
