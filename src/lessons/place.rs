//! How a link names a step: `LESSON/STEP`. Without a step it is the first, and without either the list of lessons.

use super::{BUILT_IN, LessonError};
use crate::formats::export::link;
use crate::model::UnknownName;

/// No built-in lesson's name has a full stop.
const PACKED: &str = "md.";
/// With a number, this names a lesson that is being written in this browser.
pub const DRAFT: &str = "draft.";

/// Where a lesson's file is.
#[derive(Debug, PartialEq)]
pub enum Source<'a> {
    Text(String),
    /// The address of a file that must be fetched.
    Address(&'a str),
}

/// The lesson and the step.
pub fn split(place: &str) -> (&str, &str) {
    place.rsplit_once('/').filter(|_| !is_address(place)).unwrap_or((place, ""))
}

pub fn is_draft(place: &str) -> bool {
    place.starts_with(DRAFT) && !is_address(split(place).0)
}

pub fn is_built_in(lesson: &str) -> bool {
    BUILT_IN.iter().any(|(name, _)| *name == lesson)
}

pub fn is_address(lesson: &str) -> bool {
    lesson.ends_with(".md")
}

/// A title in small letters, with hyphens between its words.
pub fn slug(title: &str) -> String {
    let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-").to_lowercase()
}

/// Names a lesson by its whole text, so that a link to it needs no server.
pub fn packed(file: &str) -> String {
    format!("{PACKED}{}", link::pack(file.as_bytes()))
}

pub fn source(lesson: &str) -> Result<Source<'_>, LessonError> {
    if is_address(lesson) {
        return Ok(Source::Address(lesson));
    } else if let Some(packed) = lesson.strip_prefix(PACKED) {
        return Ok(Source::Text(String::from_utf8_lossy(&link::unpack(packed)?).into()));
    }
    let found = BUILT_IN.iter().find(|(name, _)| *name == lesson).map(|&(_, text)| Source::Text(text.into()));
    let names = BUILT_IN.iter().map(|&(name, _)| name);
    Ok(found.ok_or_else(|| UnknownName::new("lesson", lesson, names))?)
}
