//! What the lesson editor does to a file, and what it finds wrong by running it.

use std::ops::Range;
use std::rc::Rc;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;

use super::fields::at_line;
use super::parts::{self, Part};
use super::setup::VIEWS;
use super::{Answer, Lesson, LessonError, Results, Step, Text, images, write_number};
use crate::editor::conditions::subjects;
use crate::editor::embedding::name_of;
use crate::editor::sentences::{Sentence, Topic};
use crate::editor::{Action, gallery};
use crate::formats::{Document, write_document};
use crate::hood::{Engine, Halt};
use crate::model::{InputError, Place};
use crate::wording::listed;

pub const TEMPLATE: &str = include_str!("../../assets/lesson-template.md");
const SCREEN: &str = "screen-";
/// These say how a step looks, and not what it holds, so they outlast a new scenario.
const KEPT_KEYS: [&str; 3] = ["panels", "edit", "picture"];
/// A lesson that draws at random is checked for so many students.
const SEEDS_TRIED: u32 = 8;

/// A file as its author sees it.
pub struct Review {
    /// The lesson as it is drawn for one student after another.
    lessons: Vec<Rc<Lesson>>,
    mistakes: Vec<InputError>,
}

/// The line that a mistake is on, or 1 if it is on none.
pub fn line_of(mistake: &InputError) -> usize {
    if let Place::Line(line) = mistake.place { line } else { 1 }
}

fn add_new(mistakes: &mut Vec<InputError>, found: impl IntoIterator<Item = InputError>) {
    let known = mistakes.len();
    for mistake in found {
        // Another student's numbers give the same mistake other words.
        if mistakes[..known].iter().all(|other| other.place != mistake.place) && !mistakes.contains(&mistake) {
            mistakes.push(mistake);
        }
    }
}

impl Review {
    pub fn of(file: &str) -> Self {
        let mut review = Self { lessons: Vec::new(), mistakes: Vec::new() };
        for seed in 0..SEEDS_TRIED {
            let (lesson, mistakes) = Lesson::read_with_mistakes(file, seed);
            let draws = lesson.as_ref().is_some_and(|lesson| lesson.draws);
            add_new(&mut review.mistakes, mistakes);
            review.lessons.extend(lesson.map(Rc::new));
            if !draws {
                break;
            }
        }
        if !review.lessons.is_empty() {
            add_new(&mut review.mistakes, images::missing(file));
        }
        review
    }

    /// As much of the lesson as can be read.
    pub fn lesson(&self) -> Option<&Rc<Lesson>> {
        self.lessons.first()
    }

    /// Every mistake by its line: those of reading, and those that the engine has found so far.
    pub fn mistakes(&self, engine: &dyn Engine) -> Vec<InputError> {
        let mut all = self.mistakes.clone();
        for lesson in &self.lessons {
            for (index, step) in lesson.steps.iter().enumerate() {
                let lines = step.line..lesson.steps.get(index + 1).map_or(usize::MAX, |next| next.line);
                if step.has_scenario && !self.mistakes.iter().any(|mistake| lines.contains(&line_of(mistake))) {
                    add_new(&mut all, run(step, engine, lesson.draws));
                }
            }
        }
        all.sort_by_key(line_of);
        all
    }
}

/// Works out a step's numbers, and tries its solution.
fn run(step: &Step, engine: &dyn Engine, draws: bool) -> Vec<InputError> {
    let start = &step.start.document;
    let context = step.context(engine, start);
    let solution = step.ask.as_ref().map(|ask| (ask.line, ask.solution(context)));
    let solved = if let Some((_, Ok(Answer::Action(solved)))) = &solution { solved } else { start };
    let halt_of = |text: &Text, now: &Document| Some((text.line, text.filled(step.context(engine, now)).1?));
    let halts = [
        halt_of(&step.introduction, start),
        step.ask.as_ref().and_then(|ask| halt_of(&ask.question, start)),
        solution.clone().and_then(|(line, outcome)| Some((line, outcome.err()?))),
        halt_of(&step.explanation, solved),
    ];
    // The preview shows one draw, and the fault may lie in another.
    let values = start.scenario.parameters().iter().map(|own| format!("{} = {}", own.name, write_number(own.value)));
    let draw =
        if draws { format!(", for a student who gets {}", listed(&Vec::from_iter(values))) } else { String::new() };
    let describe = |(line, halt): (usize, Halt)| match halt {
        Halt::Waiting => None,
        halt if halt == LessonError::WrongSolution.into() => {
            Some(at_line(line, format!("the solution does not solve this question{draw}")))
        }
        halt => Some(at_line(line, format!("{halt}{draw}"))),
    };
    halts.into_iter().flatten().filter_map(describe).collect()
}

/// A new lesson's text. It starts on the author's own model, if one is open.
pub fn new_lesson(document: &Document) -> String {
    let scenario = &document.scenario;
    let subjects = subjects(scenario);
    if subjects.is_empty() || scenario.title() == gallery::opening().scenario.title() {
        return TEMPLATE.into();
    }
    let opening = &TEMPLATE[..TEMPLATE.find("## ").expect("the template has a step")];
    let chance = Sentence::usual(Topic::Chance, scenario, &subjects, 0, scenario.horizon()).formula();
    let step = format!(
        "## A first question\n\n```setup\npanels: network, matrices, curves\nedit: everything\n```\n\nWrite the step here.\n\n\
         ```ask\nquestion: Write the question here.\nnumber: {chance}\n```\n\nThis shows once the answer is right.\n"
    );
    let file = with_setup(&format!("{opening}{step}"), 1, document, Results::Curves);
    file.ok().filter(|file| Lesson::check_size(file.len()).is_ok()).unwrap_or_else(|| TEMPLATE.into())
}

/// The lines of a block with its fences, counted from 0.
fn span(block: &Text) -> Range<usize> {
    block.line - 2..block.line + block.source.lines().count()
}

/// Makes the step around `line` start on `document`, or end on it if the line lies after the step's question.
pub fn with_setup(file: &str, line: usize, document: &Document, view: Results) -> Result<String, InputError> {
    let (_, parts) = parts::split(file)?;
    let is_step = |part: &Part| matches!(part, Part::Step(..));
    let first = parts.iter().rposition(|part| is_step(part) && part.line() <= line).or(parts.iter().position(is_step));
    let first = first.ok_or_else(|| at_line(line, "start a step first, with \"## \" and its title"))?;
    let mut own = &parts[first + 1..];
    own = &own[..own.iter().position(is_step).unwrap_or(own.len())];
    let mut place = parts[first].line();
    for (index, part) in own.iter().enumerate() {
        let Part::Ask(ask) = part else { continue };
        (own, place) = if line > span(ask).end { (&own[index + 1..], span(ask).end) } else { (&own[..index], place) };
        break;
    }
    let replaced =
        Vec::from_iter(own.iter().filter_map(|part| if let Part::Setup(block) = part { Some(block) } else { None }));
    let is_kept = |line: &&str| line.split_once(':').is_some_and(|(key, _)| KEPT_KEYS.contains(&key.trim()));
    let kept: String =
        replaced.iter().flat_map(|block| block.source.lines()).filter(is_kept).flat_map(|line| [line, "\n"]).collect();

    let mut lines = Vec::from_iter(file.lines().map(|line| format!("{line}\n")));
    for block in &replaced {
        lines[span(block)].fill(String::new());
    }
    // A scenario that was written here earlier goes once no step names it.
    for part in &parts {
        let Part::Scenario(name, block) = part else { continue };
        let names_it = |line: &String| line.rsplit_once("scenario:").is_some_and(|(_, value)| value.trim() == *name);
        if name.starts_with(SCREEN) && !lines.iter().any(names_it) {
            lines[span(block)].fill(String::new());
        }
    }
    let name = free_name(&lines.concat(), SCREEN);
    let setup = format!("```setup\nscenario: {name}\nview: {}\n{kept}```\n", name_of(&VIEWS, view));
    match replaced.first() {
        Some(block) => lines[span(block).start] = setup,
        None => lines[place - 1] += &format!("\n{setup}"),
    }
    let untitled = Action::SetTitle(String::new()).applied_to(document).expect("any title is allowed");
    Ok(with_block(&lines.concat(), &format!("scenario {name}"), &write_document(&untitled)))
}

/// Shows an image at the byte `place`, and holds its data at the end of the file.
pub fn with_image(file: &str, place: usize, media_type: &str, bytes: &[u8]) -> Result<String, LessonError> {
    if !images::TYPES.contains(&media_type) {
        return Err(LessonError::NotAnImage);
    }
    Lesson::check_size(file.len() + bytes.len().div_ceil(3) * 4)?;
    let name = free_name(file, "image-");
    let (before, after) = file.split_at(place);
    let shown = format!("{before}![Describe the image here]({name}){after}");
    Ok(with_block(&shown, &format!("image {name}"), &format!("data:{media_type};base64,{}", STANDARD.encode(bytes))))
}

fn free_name(file: &str, stem: &str) -> String {
    (1_u32..)
        .map(|number| format!("{stem}{number}"))
        .find(|name| !file.contains(name))
        .expect("the names never run out")
}

fn with_block(file: &str, kind: &str, content: &str) -> String {
    format!("{}\n\n```{kind}\n{}\n```\n", file.trim_end(), content.trim_end())
}
