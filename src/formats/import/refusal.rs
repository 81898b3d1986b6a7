//! Why a text was not read, where the fault lies, and what would mend it.

use std::fmt;
use std::ops::Range;

use super::Answer;
use crate::model::InputError;

/// Bytes of the decoded text.
pub type Span = Range<usize>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Refusal {
    /// Such as `line 3`; empty if the whole text is at fault.
    pub place: String,
    pub cause: String,
    /// The user may choose one, and read again.
    pub fixes: Vec<Answer>,
    /// The lines at fault, with their neighbours.
    pub excerpt: Vec<Line>,
    pub(super) spans: Vec<Span>,
}

/// A line of the text, cut around the part at fault.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub number: usize,
    pub before: String,
    pub marked: Option<String>,
    pub after: String,
}

const NEIGHBOURS: usize = 3;
const MAX_CHARACTERS: usize = 70;

impl Refusal {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..Self::default() }
    }

    pub(super) fn at(span: &Span, cause: impl Into<String>) -> Self {
        Self::new(cause).and_at(span)
    }

    pub(super) fn and_at(mut self, span: &Span) -> Self {
        self.spans.push(span.clone());
        self
    }

    pub(super) fn offering(mut self, fix: Answer) -> Self {
        self.fixes.push(fix);
        self
    }

    /// For a text that the user never saw.
    pub fn without_place(self) -> Self {
        Self { fixes: self.fixes, ..Self::new(self.cause) }
    }

    /// Turns the spans into line numbers and an excerpt.
    pub(super) fn located_in(mut self, text: &str) -> Self {
        let line_of = |span: &Span| lines(text).take_while(|line| line.start <= span.start).count();
        let faulty: Vec<usize> = self.spans.iter().map(line_of).collect();
        if self.place.is_empty() {
            self.place = match faulty[..] {
                [] => String::new(),
                [a, b] if a != b => format!("lines {} and {}", a.min(b), a.max(b)),
                [line, ..] => format!("line {line}"),
            };
        }
        let centres = if faulty.is_empty() { &[1 + NEIGHBOURS][..] } else { &faulty };
        let last = centres.iter().max().map_or(0, |last| last + NEIGHBOURS);
        for (number, line) in (1..=last).zip(lines(text)) {
            if centres.iter().any(|centre| centre.abs_diff(number) <= NEIGHBOURS) && line.start < text.len() {
                let span = faulty.iter().position(|&at| at == number).map(|index| &self.spans[index]);
                self.excerpt.push(Line::new(text, number, line, span));
            }
        }
        self
    }
}

impl Line {
    fn new(text: &str, number: usize, line: Span, marked: Option<&Span>) -> Self {
        let [start, end] = marked.map_or([line.start; 2], |span| [span.start, span.end].map(|at| at.min(line.end)));
        let part = |span: Span| text.get(span).unwrap_or_default();
        let before = part(line.start..start);
        Self {
            number,
            before: match before.char_indices().nth_back(MAX_CHARACTERS) {
                Some((cut, _)) => format!("…{}", &before[cut..]),
                None => before.into(),
            },
            marked: marked.map(|_| clip(part(start..end))),
            after: clip(part(end..line.end)),
        }
    }
}

/// The start of a text that may be megabytes long.
pub fn clip(text: &str) -> String {
    text.char_indices().nth(MAX_CHARACTERS).map_or_else(|| text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// Each line without its end, which may be LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = Span> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let start = next?;
        let rest = &text.as_bytes()[start..];
        let length = rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        next = length.map(|length| start + length + 1 + usize::from(rest[length..].starts_with(b"\r\n")));
        Some(start..start + length.unwrap_or(rest.len()))
    })
}

impl From<InputError> for Refusal {
    fn from(InputError { place, cause }: InputError) -> Self {
        Self { place, ..Self::new(cause) }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}{}", self.place, if self.place.is_empty() { "" } else { ": " }, self.cause)
    }
}
