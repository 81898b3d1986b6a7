//! The `key: value` lines of a block, and errors that name their line.

use super::Text;
use crate::model::{InputError, Place};

pub fn at_line(line: usize, cause: impl ToString) -> InputError {
    InputError::new(Place::Line(line), cause)
}

/// Every mistake in a file, in the order in which they were found.
#[derive(Default)]
pub struct Mistakes(pub Vec<InputError>);

impl Mistakes {
    pub fn add(&mut self, line: usize, cause: impl ToString) {
        self.0.push(at_line(line, cause));
    }

    /// Keeps the error, if there is one, so that reading can go on.
    pub fn note<T>(&mut self, line: usize, outcome: Result<T, impl ToString>) -> Option<T> {
        outcome.map_err(|cause| self.add(line, cause)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

/// Each key with its value. An indented line goes on with the value above it.
pub fn fields<'a>(block: &'a Text, mistakes: &mut Mistakes) -> Vec<(&'a str, Text)> {
    let mut fields: Vec<(&str, Text)> = Vec::new();
    for (line, text) in (block.line..).zip(block.source.lines()).filter(|(_, text)| !text.trim().is_empty()) {
        match (fields.last_mut(), text.split_once(':')) {
            (Some((_, value)), _) if text.starts_with([' ', '\t']) => value.source.extend(["\n", text.trim()]),
            (_, Some((key, value))) => fields.push((key.trim(), Text { line, source: value.trim().into() })),
            _ => mistakes.add(line, "write \"key: value\" here, or indent the line to go on with the one above"),
        }
    }
    fields
}
