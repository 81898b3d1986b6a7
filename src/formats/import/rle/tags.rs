//! CTBN-RLE's markup. It looks like XML, but closes with a backslash and leaves some values unquoted.

use crate::formats::import::numbers::Numbers;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::Cell;

pub struct Tag<'a> {
    /// A closing tag's starts with a backslash.
    pub name: &'a str,
    pub span: Span,
    text: &'a str,
}

impl<'a> Tag<'a> {
    /// The first tag from `start` on.
    pub fn after(text: &'a str, start: usize) -> Result<Self, Refusal> {
        let open = text[start..].find('<').map(|at| start + at);
        let Some(span) = open.and_then(|open| Some(open..open + text[open..].find('>')? + 1)) else {
            let end = text.trim_end().len();
            return Err(Refusal::at(&(end..end), "the file ends too early; it may be cut off"));
        };
        let name = text[span.start + 1..span.end - 1].split_whitespace().next().unwrap_or_default();
        Ok(Self { name, span, text })
    }

    pub fn attribute(&self, key: &str) -> &'a str {
        let mut pairs = self.text[self.span.clone()].split_whitespace().filter_map(|pair| pair.split_once('='));
        pairs.find(|(other, _)| *other == key).map_or("", |(_, value)| value.trim_matches(['"', '\\', '>']))
    }

    pub fn cell(&self, key: &str) -> Cell<'a> {
        Cell { text: self.attribute(key).into(), span: self.span.clone() }
    }

    /// The words between this tag and the next.
    pub fn content(&self) -> impl Iterator<Item = Cell<'a>> {
        let length = self.text[self.span.end..].find('<');
        words(&self.text[..length.map_or(self.text.len(), |length| self.span.end + length)], self.span.end)
    }
}

pub fn words(text: &str, mut position: usize) -> impl Iterator<Item = Cell<'_>> {
    std::iter::from_fn(move || {
        let start = position + text[position..].find(|c: char| !c.is_whitespace())?;
        position = text[start..].find(char::is_whitespace).map_or(text.len(), |length| start + length);
        Some(Cell::within(text, start..position))
    })
}

pub fn number(cell: &Cell) -> Result<f64, Refusal> {
    let plain = cell.text.parse().ok().filter(|value: &f64| value.is_finite());
    plain.map_or_else(|| Numbers::PLAIN.read(cell), Ok)
}

pub fn whole(cell: &Cell) -> Result<usize, Refusal> {
    let value = cell.text.parse::<u32>().map_err(|_| Refusal::at(&cell.span, "a whole number from 0 up belongs here"));
    value.map(|value| value as usize)
}
