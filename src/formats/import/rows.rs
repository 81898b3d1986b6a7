//! Delimited text, a row at a time, so that a limit is met before memory is taken.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::answer::is_among;
use super::refusal::{Refusal, Span};
use crate::model::limits;

/// In order of preference, where two read a text equally well. A space stands for any run of them.
pub const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b' ', b','];

/// Characters of no width, which come along when text is copied or files are joined.
pub const INVISIBLE: [char; 4] = ['\u{200b}', '\u{200e}', '\u{2060}', '\u{feff}'];

/// The note for a table in which some row [holds types](Row::holds_types).
pub const TIBBLE_ROUNDS: &str = "a printed tibble shows about three digits; save it as CSV to keep them all";

/// A wide table has a column for each variable, and a few more.
const MAX_COLUMNS: usize = limits::VARIABLES + 100;

#[derive(Clone, Debug, Default)]
pub struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl<'a> Cell<'a> {
    /// The text at `span`, without the space around it.
    #[inline]
    pub fn within(text: &'a str, span: Span) -> Self {
        let content = &text[span.clone()];
        if has_plain_ends(content) { Self { text: content.into(), span } } else { Self::trimmed(text, span) }
    }

    fn trimmed(text: &'a str, span: Span) -> Self {
        let rest = text[span.clone()].trim_start();
        let content = rest.trim_end();
        let start = if content.is_empty() { span.start } else { span.end - rest.len() };
        Self { text: content.into(), span: start..start + content.len() }
    }

    pub fn is_blank(&self) -> bool {
        !has_plain_ends(&self.text) && self.text.trim().is_empty()
    }

    /// Whether it is blank, or holds one of the usual marks for "nothing here".
    pub fn is_missing(&self) -> bool {
        const MARKS: &str = "- -- – — − . * · ? na n/a #n/a <na> nan null none";
        let starts_with_digit = self.text.starts_with(|c: char| c.is_ascii_digit());
        self.is_blank()
            || (!starts_with_digit && self.text.len() < 6 && is_among(&self.text.trim().to_ascii_lowercase(), MARKS))
    }

    /// Whether it could be the label of a spreadsheet's row or column of sums.
    pub fn says_total(&self) -> bool {
        let is_total = |word: &str| is_among(&word.to_ascii_lowercase(), "total totals sum sums summe gesamt");
        self.text.len() < 20 && self.text.split([' ', ':']).any(is_total)
    }
}

/// Whether there is surely nothing to trim.
fn has_plain_ends(text: &str) -> bool {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last())
}

#[derive(Clone, Debug, Default)]
pub struct Row<'a> {
    /// The cells up to the last that is not blank.
    pub cells: Vec<Cell<'a>>,
    /// Whether the line held a separator at all.
    pub is_split: bool,
    pub span: Span,
}

impl<'a> Row<'a> {
    pub fn new(mut cells: Vec<Cell<'a>>) -> Self {
        let is_split = cells.len() > 1;
        let span = cells.first().zip(cells.last()).map_or(0..0, |(first, last)| first.span.start..last.span.end);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1));
        Self { cells, is_split, span }
    }

    /// Past the last cell, a blank one.
    pub fn cell(&self, column: usize) -> Cell<'a> {
        let blank = || Cell { text: "".into(), span: self.span.end..self.span.end };
        self.cells.get(column).cloned().unwrap_or_else(blank)
    }

    pub fn filled(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.cells.iter().filter(|cell| !cell.is_blank())
    }

    /// Whether it is the line of types, such as `<dbl>`, that a printed tibble has under its header.
    pub fn holds_types(&self) -> bool {
        let is_type = |cell: &Cell| {
            let name = cell.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
            name.is_some_and(|name| is_among(name, "chr dbl int fct ord lgl date dttm time drtn num char fctr"))
        };
        self.filled().all(is_type)
    }

    /// Whether it is pandas's `[3 rows x 3 columns]`.
    pub fn is_size_of_frame(&self) -> bool {
        matches!(&self.cells[..], [first, rows, _, _, last] if first.text.starts_with('[') && rows.text == "rows" && last.text == "columns]")
    }

    /// Blank, or a rule such as Markdown's `|---|:--|`.
    fn is_decoration(&self) -> bool {
        self.filled().all(|cell| cell.text.len() > 2 && cell.text.bytes().all(|byte| b"-=:+".contains(&byte)))
    }
}

/// The rows that hold something.
pub struct Rows<'a> {
    text: &'a str,
    position: usize,
    separator: u8,
    parser: csv_core::Reader,
    unquoted: Vec<u8>,
    latest_width: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, start: usize, separator: u8) -> Self {
        let parser = ReaderBuilder::new().delimiter(separator).build();
        Self { text, position: start, separator, parser, unquoted: vec![0; 256], latest_width: 0 }
    }

    fn skip(&mut self, bytes: &[u8]) {
        self.position += self.text.as_bytes()[self.position..].iter().take_while(|byte| bytes.contains(byte)).count();
    }

    /// The next cell, and whether it ends its row.
    fn cell(&mut self) -> Result<(Cell<'a>, bool), Refusal> {
        // People put a space after the separator, where it would hide an opening quote from the parser.
        self.skip(if self.separator == b' ' { b" \t" } else { b" " });
        let start = self.position;
        let mut length = 0;
        let (end, is_last) = loop {
            let input = &self.text.as_bytes()[self.position..];
            let (outcome, read, written) = self.parser.read_field(input, &mut self.unquoted[length..]);
            self.position += read;
            length += written;
            match outcome {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::OutputFull => self.unquoted.resize(2 * self.unquoted.len(), 0),
                ReadFieldResult::Field { record_end } if read > 0 => break (self.position - 1, record_end),
                _ => break (self.position, true),
            }
        };
        let mut cell = Cell::within(self.text, start..end);
        if self.text[start..end].starts_with('"') {
            if cell.text.matches('"').count() % 2 == 1 {
                return Err(Refusal::at(&cell.span, "a quotation mark opens here and is not closed"));
            }
            let space_after = end - cell.span.end;
            let content = &self.unquoted[..length.saturating_sub(space_after)];
            cell.text = String::from_utf8_lossy(content).into_owned().into();
        }
        Ok((cell, is_last))
    }

    /// The next row, if it has no quotes and so needs no parser. That is several times as quick on a large table.
    fn plain_row(&mut self) -> Option<Row<'a>> {
        let mut cells = Vec::with_capacity(self.latest_width);
        let mut start = self.position;
        for (end, &byte) in (self.position..).zip(&self.text.as_bytes()[self.position..]) {
            let is_last = matches!(byte, b'\n' | b'\r');
            if byte == b'"' || cells.len() == MAX_COLUMNS {
                return None;
            } else if is_last || byte == self.separator {
                cells.push(Cell::within(self.text, start..end));
                start = end + 1;
            }
            if is_last {
                self.position = start;
                self.latest_width = cells.len();
                return Some(Row::new(cells));
            }
        }
        None
    }

    fn row(&mut self) -> Result<Row<'a>, Refusal> {
        if let Some(row) = (self.separator != b' ').then(|| self.plain_row()).flatten() {
            return Ok(row);
        }
        let mut cells = Vec::new();
        loop {
            let (cell, is_last) = self.cell()?;
            if cells.len() < MAX_COLUMNS {
                cells.push(cell);
            } else if !cell.is_blank() {
                let cause = format!("a row may hold {MAX_COLUMNS} cells, which is the limit; put each on its own line");
                return Err(Refusal::at(&cell.span, cause));
            }
            if is_last {
                return Ok(Row::new(cells));
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>, Refusal>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.skip(if self.separator == b' ' { b"\r\n \t" } else { b"\r\n " });
            if self.position == self.text.len() {
                return None;
            }
            match self.row() {
                Ok(row) if row.is_decoration() => {}
                row => return Some(row),
            }
        }
    }
}
