//! The `key: value` lines of a block, and errors that name their line.

use super::Text;
use crate::model::{InputError, Place};

pub fn at_line(line: usize, cause: impl ToString) -> InputError {
    InputError::new(Place::Line(line), cause)
}

/// Each key with its value. An indented line goes on with the value above it.
pub fn fields(block: &Text) -> Result<Vec<(&str, Text)>, InputError> {
    let mut fields: Vec<(&str, Text)> = Vec::new();
    for (line, text) in (block.line..).zip(block.source.lines()).filter(|(_, text)| !text.trim().is_empty()) {
        match (fields.last_mut(), text.split_once(':')) {
            (Some((_, value)), _) if text.starts_with([' ', '\t']) => value.source.extend(["\n", text.trim()]),
            (_, Some((key, value))) => fields.push((key.trim(), Text { line, source: value.trim().into() })),
            _ => {
                return Err(at_line(line, "write \"key: value\" here, or indent the line to go on with the one above"));
            }
        }
    }
    Ok(fields)
}
