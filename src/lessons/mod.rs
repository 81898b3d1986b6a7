//! Lessons: each is one Markdown file, whose numbers and answers come from the engine.
//!
//! `docs/lessons.md` has the format.

mod arguments;
mod ask;
mod ask_block;
pub mod authoring;
mod dry_run;
mod error;
mod expression;
mod fields;
pub mod images;
pub mod markup;
mod mathml;
mod parts;
pub mod picture;
pub mod place;
mod quantities;
mod questions;
mod read;
mod record;
mod setup;
#[cfg(test)]
mod tests;
mod text;

pub use ask::{Answer, Ask, Kind, Verdict};
pub use error::LessonError;
pub use expression::{Context, read_number};
pub use parts::is_lesson;
pub use record::{Record, Score};
pub use setup::{Results, Setup, is_from_a_lesson};
pub use text::{Text, write_number};

use crate::formats::Document;
use crate::hood::Engine;

/// The names and texts of the files in `assets/lessons`, in the order in which they are taken.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

#[derive(Debug)]
pub struct Lesson {
    pub title: String,
    /// The series of built-in lessons that it belongs to.
    pub path: String,
    /// Markdown, for the list of lessons.
    pub summary: String,
    /// There is at least one.
    pub steps: Vec<Step>,
    /// The file's text.
    pub source: String,
    /// Whether it draws any parameter at random.
    pub draws: bool,
}

#[derive(Debug)]
pub struct Step {
    /// That of its heading.
    pub line: usize,
    pub title: String,
    /// The title as a link spells it.
    pub slug: String,
    /// What links called it under an earlier title.
    pub former_slug: Option<String>,
    pub start: Setup,
    pub introduction: Text,
    pub ask: Option<Ask>,
    /// The setup and the text that follow a right answer.
    pub then: Setup,
    pub explanation: Text,
    /// False only in a file with mistakes, where nothing that the step names can then be checked.
    has_scenario: bool,
}

impl Lesson {
    /// The number of the step that a line of the file belongs to.
    pub fn step_at(&self, line: usize) -> usize {
        self.steps.iter().rposition(|step| step.line <= line).unwrap_or(0)
    }

    pub fn step_named(&self, slug: &str) -> Option<usize> {
        self.steps.iter().position(|step| step.slugs().any(|own| own == slug))
    }
}

impl Step {
    /// Each name by which a link or the stored progress may know it.
    pub fn slugs(&self) -> impl Iterator<Item = &str> {
        [&self.slug].into_iter().chain(&self.former_slug).map(String::as_str)
    }

    /// `now` is the playground as the student has left it.
    pub fn context<'a>(&'a self, engine: &'a dyn Engine, now: &'a Document) -> Context<'a> {
        let start = &self.start.document;
        let then = &self.then.document;
        Context { engine, start, now, then, document: start, answer: f64::NAN }
    }
}
