//! From a file's text to a lesson. Every name and formula in it is checked, though no method is run.

use super::dry_run::DryRun;
use super::fields::{at_line, fields};
use super::place::slug;
use super::{Ask, Lesson, Setup, Step, Text, markup};
use crate::formats::{Document, read_document};
use crate::model::{InputError, Place, limits};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 200_000;
const MAX_STEPS: usize = 50;
const START: &str = "a lesson starts with four lines: \"---\", \"format: ctbn-lesson\", \"version: 1\" and \"---\"";

/// The parts of a file. Each text knows its line.
enum Part<'a> {
    Title(usize, &'a str),
    Step(usize, &'a str),
    Setup(Text),
    Ask(Text),
    Scenario(&'a str, Text),
    Prose(Text),
}

impl Lesson {
    pub fn check_size(bytes: usize) -> Result<(), limits::TooMany> {
        limits::check(bytes, MAX_BYTES, "bytes", "split the lesson")
    }

    pub fn read(file: &str) -> Result<Self, InputError> {
        Self::check_size(file.len()).map_err(|cause| InputError::new(Place::Nowhere, cause))?;
        let mut lines = (1..).zip(file.trim_start_matches('\u{feff}').lines());
        let path = read_front_matter(&mut lines)?;
        let parts = split_into_parts(&mut lines)?;
        let scenarios = read_scenarios(&parts)?;
        let mut parts = parts.into_iter().filter(|part| !matches!(part, Part::Scenario(..))).peekable();

        let Some(Part::Title(_, title)) = parts.next() else {
            return Err(InputError::new(
                Place::Nowhere,
                "the lesson's title, such as \"# Rates\", must follow the second \"---\"",
            ));
        };
        let mut lesson = Self { title: title.into(), path, summary: String::new(), steps: Vec::new() };
        while let Some(Part::Prose(text)) = parts.next_if(|part| matches!(part, Part::Prose(_))) {
            markup::read(&text.source).map_err(|(line, cause)| at_line(text.line + line, cause))?;
            lesson.summary += &text.source;
        }
        while let Some(part) = parts.next() {
            let Part::Step(line, title) = part else {
                return Err(at_line(part.line(), "this belongs in a step, which starts with \"## \" and its title"));
            };
            limits::check(lesson.steps.len() + 1, MAX_STEPS, "steps", "split the lesson")
                .map_err(|c| at_line(line, c))?;
            let (title, former_slug) = split_heading(title);
            let is_taken = |name: &str| lesson.steps.iter().flat_map(Step::slugs).any(|other| other == name);
            if slug(title).is_empty() || is_taken(&slug(title)) || former_slug.as_deref().is_some_and(is_taken) {
                return Err(at_line(line, "each step needs a title of its own, since its link is made from that"));
            }
            let own = std::iter::from_fn(|| parts.next_if(|part| !matches!(part, Part::Step(..)))).collect();
            let previous = lesson.steps.last().map_or_else(Setup::blank, |step| step.then.clone());
            lesson.steps.push(Step { former_slug, ..read_step(title, own, previous, &scenarios)? });
        }
        if lesson.steps.is_empty() {
            Err(InputError::new(Place::Nowhere, "a lesson needs a step, which starts with \"## \" and its title"))
        } else {
            Ok(lesson)
        }
    }
}

impl Part<'_> {
    fn line(&self) -> usize {
        match self {
            Self::Title(line, _) | Self::Step(line, _) => *line,
            Self::Setup(block) | Self::Ask(block) | Self::Scenario(_, block) => block.line - 1,
            Self::Prose(text) => text.line,
        }
    }
}

/// A step's title, and the former address that may follow it as `{was: old-title}`.
fn split_heading(heading: &str) -> (&str, Option<String>) {
    let parts = heading.strip_suffix('}').and_then(|rest| rest.rsplit_once("{was:"));
    parts.map_or((heading, None), |(title, former)| (title.trim(), Some(slug(former))))
}

type Lines<'a, 'b> = &'b mut dyn Iterator<Item = (usize, &'a str)>;

/// The lines up to the one that closes a block which opened at `line`, if one does.
fn take_block(line: usize, lines: Lines, closes: &dyn Fn(&str) -> bool) -> Option<Text> {
    let mut source = String::new();
    loop {
        match lines.next()? {
            (_, text) if closes(text.trim()) => return Some(Text { line: line + 1, source }),
            (_, text) => source.extend([text, "\n"]),
        }
    }
}

/// Checks the version, and returns the path.
fn read_front_matter(lines: Lines) -> Result<String, InputError> {
    let opening = lines.next().filter(|(_, text)| text.trim() == "---");
    let block = opening.and_then(|_| take_block(1, lines, &|text| text == "---")).ok_or_else(|| at_line(1, START))?;
    // Other keys are left to other programs, such as a site generator.
    let fields = fields(&block)?;
    let find = |name: &str| fields.iter().find(|(key, _)| *key == name).map(|(_, value)| value);
    let version = find("version").filter(|_| find("format").is_some_and(|format| format.source == "ctbn-lesson"));
    match version.map(|version| (version.line, version.source.parse())) {
        Some((_, Ok(VERSION))) => Ok(find("path").map(|path| path.source.clone()).unwrap_or_default()),
        Some((line, Ok(later @ 2..))) => {
            Err(at_line(line, format!("this lesson is of version {later}; open it in a later playground")))
        }
        _ => Err(at_line(1, START)),
    }
}

fn split_into_parts<'a>(lines: Lines<'a, '_>) -> Result<Vec<Part<'a>>, InputError> {
    let mut parts = Vec::new();
    while let Some((line, text)) = lines.next() {
        let mut prose = format!("{text}\n");
        if let Some(title) = text.strip_prefix("# ") {
            parts.push(Part::Title(line, title.trim()));
            continue;
        } else if let Some(title) = text.strip_prefix("## ") {
            parts.push(Part::Step(line, title.trim()));
            continue;
        } else if text.starts_with("```") || text.starts_with("~~~") {
            let kind = text.trim_start_matches(&text[..1]);
            let fence = &text[..text.len() - kind.len()];
            let block = take_block(line, lines, &|text| text == fence);
            let block = block.ok_or_else(|| at_line(line, format!("this block is never closed with {fence}")))?;
            let known = match kind.trim().split_once(' ').unwrap_or((kind.trim(), "")) {
                ("setup", _) => Part::Setup(block),
                ("ask", _) => Part::Ask(block),
                ("scenario", name) => Part::Scenario(name.trim(), block),
                _ => Part::Prose(Text { line, source: format!("{prose}{}{fence}\n", block.source) }),
            };
            let Part::Prose(code) = known else {
                parts.push(known);
                continue;
            };
            prose = code.source;
        }
        match parts.last_mut() {
            Some(Part::Prose(earlier)) => earlier.source += &prose,
            _ if prose.trim().is_empty() => {}
            _ => parts.push(Part::Prose(Text { line, source: prose })),
        }
    }
    Ok(parts)
}

fn read_scenarios<'a>(parts: &[Part<'a>]) -> Result<Vec<(&'a str, Document)>, InputError> {
    let mut scenarios: Vec<(&str, Document)> = Vec::new();
    for part in parts {
        let &Part::Scenario(name, ref block) = part else { continue };
        if name.is_empty() || scenarios.iter().any(|(other, _)| *other == name) {
            return Err(at_line(part.line(), "each scenario needs a name of its own, as in ```scenario lamp"));
        }
        // With the lines above it left blank, a mistake in the JSON is placed in the whole file.
        let json = "\n".repeat(block.line - 1) + &block.source;
        let fault = |cause: &str| at_line(part.line(), format!("in this scenario, {cause}"));
        let loaded = read_document(json.as_bytes()).map_err(|error| fault(&error.to_string()))?;
        // A student would never see a warning, so the author must.
        loaded.warnings.first().map_or(Ok(()), |warning| Err(fault(warning)))?;
        scenarios.push((name, loaded.document));
    }
    Ok(scenarios)
}

/// A step starts from the `setup` that the one before it left.
fn read_step(
    title: &str,
    parts: Vec<Part>,
    mut setup: Setup,
    scenarios: &[(&str, Document)],
) -> Result<Step, InputError> {
    let mut asked: Option<(Setup, Ask)> = None;
    // The prose before the question, and after it.
    let mut texts: [Text; 2] = Default::default();
    setup.name_after(title);
    for part in parts {
        match part {
            Part::Setup(block) => {
                for (key, value) in fields(&block)? {
                    setup.set(key, &value.source, scenarios).map_err(|cause| at_line(value.line, cause))?;
                }
                setup.name_after(title);
            }
            Part::Ask(block) if asked.is_none() => asked = Some((setup.clone(), Ask::read(&block, &setup, scenarios)?)),
            Part::Prose(prose) => texts[usize::from(asked.is_some())].append(prose),
            Part::Ask(_) => {
                return Err(at_line(part.line(), "a step asks one question; start another step for this one"));
            }
            _ => return Err(at_line(part.line(), "a lesson has one title; a step's starts with \"## \"")),
        }
    }
    let (start, ask) = asked.map_or_else(|| (setup.clone(), None), |(start, ask)| (start, Some(ask)));
    let [introduction, explanation] = texts;
    let step = Step {
        title: title.into(),
        slug: slug(title),
        former_slug: None,
        start,
        introduction,
        ask,
        then: setup,
        explanation,
    };
    let context = step.context(&DryRun, &step.start.document);
    step.introduction.check_prose(context)?;
    step.ask.iter().try_for_each(|ask| ask.check(context))?;
    step.explanation.check_prose(context)?;
    Ok(step)
}
