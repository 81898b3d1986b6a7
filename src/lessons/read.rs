//! From a file's text to a lesson. Every name and formula in it is checked, though no method is run.

use super::dry_run::DryRun;
use super::fields::{Mistakes, fields};
use super::parts::{self, Part};
use super::place::slug;
use super::{Ask, Lesson, Setup, Step, Text, images, markup};
use crate::formats::{Document, read_document};
use crate::model::{InputError, Place, limits};

const MAX_BYTES: usize = 1_000_000;
const MAX_STEPS: usize = 50;

impl Lesson {
    pub fn check_size(bytes: usize) -> Result<(), limits::TooMany> {
        limits::check(bytes, MAX_BYTES, "bytes", "split the lesson, or shrink its images")
    }

    /// Refuses a file at its first mistake. The student's `seed` decides what the lesson draws at random.
    pub fn read(file: &str, seed: u32) -> Result<Self, InputError> {
        let (lesson, mistakes) = Self::read_with_mistakes(file, seed);
        mistakes.into_iter().next().map_or_else(|| Ok(lesson.expect("a file with no lesson has a mistake")), Err)
    }

    /// As much of the lesson as can be read, and every mistake.
    pub fn read_with_mistakes(file: &str, seed: u32) -> (Option<Self>, Vec<InputError>) {
        let mut mistakes = Mistakes::default();
        let lesson = read_lesson(file, seed, &mut mistakes).map_err(|fatal| mistakes.0.push(fatal)).ok();
        (lesson, mistakes.0)
    }
}

fn read_lesson(file: &str, seed: u32, mistakes: &mut Mistakes) -> Result<Lesson, InputError> {
    let whole = |cause: &str| InputError::new(Place::Nowhere, cause);
    Lesson::check_size(file.len()).map_err(|cause| whole(&cause.to_string()))?;
    let (path, mut parts) = parts::split(file)?;
    images::insert(&mut parts, mistakes);
    let mut reader = Reader::new(&parts, seed, mistakes);
    let mut parts = parts.into_iter().filter(|part| !matches!(part, Part::Scenario(..) | Part::Image(..))).peekable();

    let Some(Part::Title(_, title)) = parts.next() else {
        return Err(whole("the lesson's title, such as \"# Rates\", must follow the second \"---\""));
    };
    let mut summary = String::new();
    while let Some(Part::Prose(text)) = parts.next_if(|part| matches!(part, Part::Prose(_))) {
        for (line, cause) in markup::mistakes(&text.source) {
            reader.mistakes.add(text.line + line, cause);
        }
        summary += &text.source;
    }
    let mut steps: Vec<Step> = Vec::new();
    while let Some(part) = parts.next() {
        let Part::Step(line, heading) = part else {
            reader.mistakes.add(part.line(), "this belongs in a step, which starts with \"## \" and its title");
            continue;
        };
        if reader.mistakes.note(line, limits::check(steps.len() + 1, MAX_STEPS, "steps", "split the lesson")).is_none()
        {
            break;
        }
        let (title, former_slug) = split_heading(heading);
        let is_taken = |name: &str| steps.iter().flat_map(Step::slugs).any(|other| other == name);
        if slug(title).is_empty() || is_taken(&slug(title)) || former_slug.as_deref().is_some_and(is_taken) {
            reader.mistakes.add(line, "each step needs a title of its own, since its link is made from that");
        }
        let own = std::iter::from_fn(|| parts.next_if(|part| !matches!(part, Part::Step(..)))).collect();
        steps.push(Step { former_slug, ..reader.step(line, title, own) });
    }
    if steps.is_empty() {
        return Err(whole("a lesson needs a step, which starts with \"## \" and its title"));
    }
    Ok(Lesson { title: title.into(), path, summary, steps, source: file.into(), draws: reader.has_drawn })
}

/// A step's title, and the former address that may follow it as `{was: old-title}`.
fn split_heading(heading: &str) -> (&str, Option<String>) {
    let parts = heading.strip_suffix('}').and_then(|rest| rest.rsplit_once("{was:"));
    parts.map_or((heading, None), |(title, former)| (title.trim(), Some(slug(former))))
}

/// Reads the steps in turn.
struct Reader<'a, 'b> {
    mistakes: &'b mut Mistakes,
    scenarios: Vec<(&'a str, Document)>,
    /// The names of the scenarios that could not be read.
    unreadable: Vec<&'a str>,
    /// What the previous step left.
    setup: Setup,
    /// Whether the last `scenario` line failed. Names cannot be checked until another succeeds.
    lacks_scenario: bool,
    has_drawn: bool,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(parts: &[Part<'a>], seed: u32, mistakes: &'b mut Mistakes) -> Self {
        let mut scenarios: Vec<(&str, Document)> = Vec::new();
        let mut unreadable = Vec::new();
        for part in parts {
            let &Part::Scenario(name, ref block) = part else { continue };
            if name.is_empty() || scenarios.iter().any(|(other, _)| *other == name) {
                mistakes.add(part.line(), "each scenario needs a name of its own, as in ```scenario lamp");
                continue;
            }
            // With the lines above it left blank, a mistake in the JSON is placed in the whole file.
            let json = "\n".repeat(block.line - 1) + &block.source;
            let causes = match read_document(json.as_bytes()) {
                // A student would never see a warning, so the author must.
                Ok(loaded) => {
                    scenarios.push((name, loaded.document));
                    loaded.warnings
                }
                Err(error) => {
                    unreadable.push(name);
                    vec![error.to_string()]
                }
            };
            causes.iter().for_each(|cause| mistakes.add(part.line(), format!("in this scenario, {cause}")));
        }
        Self { mistakes, scenarios, unreadable, setup: Setup::blank(seed), lacks_scenario: false, has_drawn: false }
    }

    fn follow(&mut self, block: &Text) {
        for (key, value) in fields(block, self.mistakes) {
            let outcome = self.setup.set(key, &value.source, &self.scenarios);
            self.has_drawn |= key.eq_ignore_ascii_case("draw");
            let follows_from_another = if key.eq_ignore_ascii_case("scenario") {
                self.lacks_scenario = outcome.is_err();
                self.unreadable.contains(&&*value.source)
            } else {
                self.lacks_scenario
            };
            if !follows_from_another {
                self.mistakes.note(value.line, outcome);
            }
        }
    }

    fn step(&mut self, line: usize, title: &str, parts: Vec<Part>) -> Step {
        let mut asked: Option<(Setup, Option<Ask>)> = None;
        // The prose before the question, and after it.
        let mut texts: [Text; 2] = Default::default();
        let mut can_check = true;
        self.setup.name_after(title);
        for part in parts {
            match part {
                Part::Setup(block) => {
                    self.follow(&block);
                    self.setup.name_after(title);
                }
                Part::Ask(block) if asked.is_none() => {
                    can_check = !self.lacks_scenario;
                    let ask = can_check.then(|| Ask::read(&block, &self.setup, &self.scenarios, self.mistakes));
                    asked = Some((self.setup.clone(), ask.flatten()));
                }
                Part::Prose(prose) => texts[usize::from(asked.is_some())].append(prose),
                Part::Ask(_) => {
                    self.mistakes.add(part.line(), "a step asks one question; start another step for this one")
                }
                _ => self.mistakes.add(part.line(), "a lesson has one title; a step's starts with \"## \""),
            }
        }
        let then = self.setup.clone();
        let (start, ask) = asked.unwrap_or_else(|| (then.clone(), None));
        let [introduction, explanation] = texts;
        let step = Step {
            line,
            title: title.into(),
            slug: slug(title),
            former_slug: None,
            start,
            introduction,
            ask,
            then,
            explanation,
            has_scenario: can_check && !self.lacks_scenario,
        };
        if step.has_scenario {
            let context = step.context(&DryRun, &step.start.document);
            step.introduction.check_prose(context, self.mistakes);
            step.ask.iter().for_each(|ask| ask.check(context, self.mistakes));
            step.explanation.check_prose(context, self.mistakes);
        }
        step
    }
}
