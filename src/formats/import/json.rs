//! This program's own format, with a refusal's place found in the text.

use super::Reader;
use super::refusal::{Refusal, Span, lines};
use crate::formats::{Document, scenario};
use crate::model::{InputError, Place};

/// Mathematica's matrices and Wikipedia's formulas start with a brace too.
pub fn is_scenario(text: &str) -> bool {
    let inside = text.trim_start().strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|inside| !inside.starts_with(|c: char| c.is_ascii_digit() || "{-−\\".contains(c)))
        || text.contains("\"ctbn-scenario\",")
}

pub fn read(reader: &mut Reader) -> Result<Document, Refusal> {
    let text = reader.text;
    scenario::read_document(text, &mut reader.notes).map_err(|error| refusal(text, error))
}

/// Marks the place of an error in some JSON.
pub fn refusal(text: &str, error: InputError) -> Refusal {
    let spans = spans_of(text, &error.place);
    spans.iter().fold(Refusal::from(error), Refusal::and_at)
}

fn spans_of(text: &str, place: &Place) -> Vec<Span> {
    match place {
        Place::Position { path, line, column } => {
            at_position(text, *line, *column).or_else(|| at_path(text, path)).into_iter().collect()
        }
        Place::Path(path) | Place::Subject { path, .. } => at_path(text, path).into_iter().collect(),
        Place::TwoObservations(first, second) => {
            [first, second].iter().filter_map(|index| at_path(text, &format!("evidence[{index}]"))).collect()
        }
        Place::Nowhere | Place::Line(_) | Place::TwoLines(..) => Vec::new(),
    }
}

/// The character at a line and a column in bytes, both counted from 1.
fn at_position(text: &str, line: usize, column: usize) -> Option<Span> {
    let line = lines(text).nth(line.checked_sub(1)?)?;
    let end = line.start.saturating_add(column).min(line.end);
    let end = (end..=line.end).find(|&end| text.is_char_boundary(end))?;
    Some(text[line.start..end].char_indices().next_back().map_or(end, |(start, _)| line.start + start)..end)
}

/// The value at a path such as `evidence[2].state` in valid JSON, or the nearest enclosing one that is there.
fn at_path(text: &str, path: &str) -> Option<Span> {
    let mut found: Option<Span> = None;
    for step in path.split(['.', '[']).filter(|step| !step.is_empty()) {
        let mut parts = parts(text, found.as_ref().map_or_else(|| text.find('{'), |span| Some(span.start))?);
        let next = match step.strip_suffix(']').and_then(|index| index.parse().ok()) {
            Some(index) => parts.nth(index),
            None => std::iter::from_fn(|| parts.next().zip(parts.next()))
                .find_map(|(key, value)| (text[key].trim_matches('"') == step).then_some(value)),
        };
        let Some(next) = next else { break };
        found = Some(next);
    }
    found
}

/// The items of the list, or the keys and values of the object, that opens at `start`.
fn parts(text: &str, start: usize) -> impl Iterator<Item = Span> {
    let bytes = text.as_bytes();
    let mut position = if matches!(bytes.get(start), Some(b'[' | b'{')) { start + 1 } else { bytes.len() };
    std::iter::from_fn(move || {
        position += bytes.get(position..)?.iter().take_while(|byte| b" \t\r\n,:".contains(byte)).count();
        let start = position;
        let mut depth = 0;
        let mut is_in_string = false;
        loop {
            match (*bytes.get(position)?, is_in_string) {
                (b'\\', true) => position += 1,
                (b'"', _) => is_in_string = !is_in_string,
                (b'[' | b'{', false) => depth += 1,
                (b']' | b'}', false) if depth > 0 => depth -= 1,
                (b']' | b'}' | b',' | b':' | b' ' | b'\t' | b'\r' | b'\n', false) if depth == 0 => break,
                _ => {}
            }
            position += 1;
        }
        (position > start).then_some(start..position)
    })
}
