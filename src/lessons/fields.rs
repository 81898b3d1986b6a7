//! The `key: value` lines of a block, and errors that name their line.

use super::Text;
use crate::model::InputError;
use crate::model::wording::suggestion;

pub fn at_line(line: usize, cause: impl Into<String>) -> InputError {
    InputError::new(format!("line {line}"), cause)
}

/// Looks a word up, in any letter case.
pub fn named<T: Copy>(names: &[(T, &str)], name: &str) -> Result<T, String> {
    let found = names.iter().find(|(_, other)| other.eq_ignore_ascii_case(name)).map(|&(value, _)| value);
    found.ok_or_else(|| format!("\"{name}\" is unknown; {}", suggestion(name, names.iter().map(|&(_, name)| name))))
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
