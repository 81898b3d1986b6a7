//! Why a text was not read, where the fault lies, and what would mend it.

use std::fmt;
use std::ops::Range;

use super::Answer;
use crate::model::{InputError, Place};

/// Bytes of the decoded text.
pub type Span = Range<usize>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Refusal {
    pub place: Box<Place>,
    pub cause: String,
    /// The user may choose one, and read again.
    pub fixes: Vec<Answer>,
    /// The lines at fault, with their neighbours.
    pub excerpt: Vec<Line>,
    spans: Vec<Span>,
    kind: Kind,
}

/// The causes that a caller treats differently from the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Other,
    /// A name is close to a known one, which the first fix puts in its place.
    MisspeltName,
    NeedsANetwork,
}

pub const NEEDS_A_NETWORK: &str = "this is evidence, which needs a network whose variables it names";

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
    pub fn new(cause: impl ToString) -> Self {
        Self { cause: cause.to_string(), ..Self::default() }
    }

    pub(super) fn at(span: &Span, cause: impl ToString) -> Self {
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

    /// Offers the known name that a name in the text most likely misspells. It must be the first fix on offer.
    pub(super) fn suggesting(self, rename: Answer) -> Self {
        Self { kind: Kind::MisspeltName, ..self.offering(rename) }
    }

    pub(super) fn for_lack_of_a_network() -> Self {
        Self { kind: Kind::NeedsANetwork, ..Self::new(NEEDS_A_NETWORK) }
    }

    /// Whether the text is evidence, and no network was given to read it against.
    pub fn needs_a_network(&self) -> bool {
        self.kind == Kind::NeedsANetwork
    }

    /// Whether the first fix is likelier than any other, so that it may be the default.
    pub fn has_likeliest_fix(&self) -> bool {
        self.fixes.len() == 1 || self.kind == Kind::MisspeltName
    }

    /// Whether the message starts with a line's number. If not, it may start with a path or a name, whose case matters.
    pub fn starts_with_line(&self) -> bool {
        match &*self.place {
            Place::Line(_) | Place::TwoLines(..) => true,
            Place::Position { path, .. } => path.is_empty(),
            _ => false,
        }
    }

    /// Drops the place and the excerpt, for a text that the user never saw.
    pub fn without_place(self) -> Self {
        Self { fixes: self.fixes, kind: self.kind, ..Self::new(self.cause) }
    }

    /// Turns the spans into line numbers and an excerpt.
    pub(super) fn located_in(mut self, text: &str) -> Self {
        let line_of = |span: &Span| lines(text).take_while(|line| line.start <= span.start).count();
        let faulty: Vec<usize> = self.spans.iter().map(line_of).collect();
        if *self.place == Place::Nowhere {
            *self.place = match faulty[..] {
                [] => Place::Nowhere,
                [a, b] if a != b => Place::TwoLines(a.min(b), a.max(b)),
                [line, ..] => Place::Line(line),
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
        let length = memchr::memchr2(b'\n', b'\r', rest);
        next = length.map(|length| start + length + 1 + usize::from(rest[length..].starts_with(b"\r\n")));
        Some(start..start + length.unwrap_or(rest.len()))
    })
}

impl From<InputError> for Refusal {
    fn from(InputError { place, cause }: InputError) -> Self {
        Self { place: Box::new(place), ..Self::new(cause) }
    }
}

impl std::error::Error for Refusal {}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}{}", self.place, self.place.separator(), self.cause)
    }
}
