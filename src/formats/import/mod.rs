//! The one reader behind pasting, dropping and the command line. It finds the kind of a text from its content.
//!
//! It asks nothing and changes nothing. Where a text is ambiguous or can be mended, the [`Refusal`] lists [`Answer`]s,
//! and the caller reads again with the one that the user chose.

mod answer;
mod console;
mod evidence;
mod json;
mod matrix;
mod numbers;
mod peers;
mod refusal;
mod rle;
mod rows;

#[cfg(test)]
mod tests;

pub use answer::{Answer, ROLES, UNITS, Unit};
use console::Transcript;
pub use evidence::{Column, Data, Evidence};
pub use matrix::{Matrix, block};
pub use refusal::{Line, Refusal};

use super::export::csv;
use super::{Document, Warnings, text};
use crate::model::{Scenario, limits};

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// A file in this program's own format.
    Document(Document),
    Network(Network),
    Matrix(Matrix),
    Evidence(Evidence),
    /// A table that was read [as data](understand_as_data).
    Data(Data),
}

/// A network that another tool has saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub tool: &'static str,
    /// CTBN-RLE's has its trajectory as evidence.
    pub scenario: Scenario,
    /// The trajectories that came with it, as a table.
    pub samples: Option<String>,
}

impl Content {
    /// What a scenario or a network has observed, as a table that another can read by name.
    pub fn observations_as_table(&self) -> Option<String> {
        match self {
            Self::Network(Network { samples: Some(table), .. }) => Some(table.clone()),
            Self::Document(Document { scenario, .. }) | Self::Network(Network { scenario, .. }) => {
                Some(csv::evidence(scenario, scenario.evidence()))
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Understood<T = Content> {
    pub content: T,
    /// Whatever was ignored, adjusted or assumed.
    pub notes: Vec<String>,
    /// Other ways to read the text, which its notes give reason to think of.
    pub offers: Vec<Answer>,
}

/// Reads `bytes`. Evidence is read against the `present` scenario, whose names it uses.
pub fn understand(bytes: &[u8], present: Option<&Scenario>, answers: &[Answer]) -> Result<Understood, Refusal> {
    read(bytes, present, answers, false)
}

/// Like [`understand`], but all the subjects of a table are read. Without a scenario, the table's own names make one.
pub fn understand_as_data(bytes: &[u8], present: Option<&Scenario>, answers: &[Answer]) -> Result<Understood, Refusal> {
    read(bytes, present, answers, true)
}

/// Reads a data set from a table, or from whatever a scenario or another tool's file has observed.
pub fn read_data(bytes: &[u8], present: Option<&Scenario>, answers: &[Answer]) -> Result<Understood<Data>, Refusal> {
    let Understood { content, notes, offers } = understand_as_data(bytes, present, answers)?;
    let (table, own) = match &content {
        Content::Data(data) => return Ok(Understood { content: data.clone(), notes, offers }),
        Content::Evidence(Evidence { scenario, .. }) => (Some(csv::evidence(scenario, scenario.evidence())), None),
        Content::Network(Network { scenario, .. }) => (content.observations_as_table(), Some(scenario)),
        _ => (content.observations_as_table(), None),
    };
    let cause = "this reads as a rate matrix; a table of data needs a header, such as subject,time,state";
    let table = table.ok_or_else(|| Refusal::new(cause))?;
    let mut understood = read_data(table.as_bytes(), present.or(own), answers).map_err(Refusal::without_place)?;
    understood.content.forget_lines();
    understood.notes.splice(..0, notes);
    Ok(understood)
}

/// Whether the text is a table with a column that names more than one subject.
pub fn has_several_subjects(bytes: &[u8], present: &Scenario, answers: &[Answer]) -> bool {
    let Ok(text) = text::decode_data(bytes, &mut Warnings::default()) else { return false };
    let reader = Reader::new(without_fence(&text), Some(present), answers, Warnings::default());
    !reader.is_file_of_a_tool()
        && evidence::Header::find(&reader).is_some_and(|header| header.has_several_subjects(&reader))
}

fn read(bytes: &[u8], present: Option<&Scenario>, answers: &[Answer], wants_data: bool) -> Result<Understood, Refusal> {
    refuse_binary(bytes)?;
    let mut notes = Warnings::default();
    let decode = if wants_data { text::decode_data } else { text::decode };
    let text = decode(bytes, &mut notes)?;
    let text = without_fence(&text);
    let mut reader = Reader { wants_data, ..Reader::new(text, present, answers, notes) };
    match reader.content_of_transcript() {
        Ok(content) => Ok(Understood { content, notes: reader.notes.messages, offers: reader.offers }),
        Err(refusal) => Err(refusal.located_in(text)),
    }
}

/// The text that `understand` reads, for the user to correct.
pub fn as_text(bytes: &[u8]) -> Option<String> {
    refuse_binary(bytes).ok()?;
    text::decode(bytes, &mut Warnings::default()).ok().map(String::from)
}

/// What stands inside Markdown's fence of three backticks, with its lines still numbered as they were.
fn without_fence(text: &str) -> &str {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    inside.map_or(text, |inside| inside.trim_start_matches(char::is_alphanumeric))
}

fn refuse_binary(bytes: &[u8]) -> Result<(), Refusal> {
    Err(Refusal::new(match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            "this is a workbook or an archive, not text; copy the cells and paste them, or save the sheet as CSV"
        }
        [0x1F, 0x8B, ..] => "this file is compressed; unpack it first",
        [b'%', b'P', b'D', b'F', ..] | [0x89 | 0x93, b'P' | b'N', b'N' | b'U', ..] | [0xFF, 0xD8, 0xFF, ..] => {
            "this file is not text; save the numbers as CSV"
        }
        _ => return Ok(()),
    }))
}

struct Reader<'a> {
    text: &'a str,
    present: Option<&'a Scenario>,
    answers: &'a [Answer],
    notes: Warnings,
    offers: Vec<Answer>,
    /// Whether a table is a data set, and not the evidence of one run.
    wants_data: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, present: Option<&'a Scenario>, answers: &'a [Answer], notes: Warnings) -> Self {
        Self { text, present, answers, notes, offers: Vec::new(), wants_data: false }
    }

    fn is_file_of_a_tool(&self) -> bool {
        json::is_scenario(self.text) || rle::is_tagged(self.text) || peers::tool_of(self.text).is_some()
    }

    /// Of a console's transcript, code that builds a matrix is read, or else what was printed.
    fn content_of_transcript(&mut self) -> Result<Content, Refusal> {
        let is_text = !self.is_file_of_a_tool();
        let Some(Transcript { input, output, both }) = is_text.then(|| console::split(self.text)).flatten() else {
            return self.content();
        };
        let notes_so_far = self.notes.messages.len();
        let is_code = self.reading(&input, matrix::is_code);
        self.notes.messages.truncate(notes_so_far);
        let has_table =
            |text: &str| text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit())).count() > 1;
        let text = if is_code {
            &input
        } else if has_table(&output) || (!has_table(&input) && !output.trim().is_empty()) {
            &output
        } else {
            &both
        };
        self.reading(text, |reader| reader.content())
    }

    /// Reads a text in the place of this reader's, in which everything stands where it does here.
    fn reading<T>(&mut self, text: &str, read: impl FnOnce(&mut Reader) -> T) -> T {
        let notes = std::mem::take(&mut self.notes);
        let mut reader = Reader { text, notes, offers: std::mem::take(&mut self.offers), ..*self };
        let result = read(&mut reader);
        self.notes = reader.notes;
        self.offers = reader.offers;
        result
    }

    fn content(&mut self) -> Result<Content, Refusal> {
        if self.text.trim().is_empty() {
            return Err(Refusal::new("the file is empty"));
        }
        if let Some(tool) = peers::tool_of(self.text) {
            return tool.read(self).map(Content::Network);
        }
        if let Err(cause) = limits::check_file(self.text.len())
            && self.wants_data
        {
            let header = evidence::Header::find(self).ok_or_else(|| Refusal::new(cause))?;
            return evidence::read(self, &header);
        }
        if json::is_scenario(self.text) {
            return json::read(self).map(Content::Document);
        }
        if rle::is_tagged(self.text) {
            return rle::read(self);
        }
        if matrix::is_list_of_transitions(self) {
            return matrix::read(self).map(Content::Matrix);
        }
        let header = evidence::Header::find(self);
        if let Some(header) =
            header.as_ref().filter(|header| header.is_certain || (self.wants_data && header.has_instants()))
        {
            return evidence::read(self, header);
        }
        let notes_so_far = self.notes.messages.len();
        let refusal = match matrix::read(self) {
            Ok(matrix) => return Ok(Content::Matrix(matrix)),
            Err(refusal) => refusal,
        };
        self.notes.messages.truncate(notes_so_far);
        match header {
            Some(header) => evidence::read(self, &header),
            None if rle::is_flat_trajectory(self) => rle::read(self),
            None => Err(evidence::without_header(self).unwrap_or(refusal)),
        }
    }

    /// The start of the text, which is enough to tell its kind.
    fn opening(&self) -> &'a str {
        let end = (0..=self.text.len().min(1 << 20)).rfind(|&end| self.text.is_char_boundary(end));
        &self.text[..end.unwrap_or(0)]
    }

    fn was_told(&self, answer: &Answer) -> bool {
        self.answers.contains(answer)
    }

    /// The latest answer to one question.
    fn answer<T>(&self, to_question: fn(&'a Answer) -> Option<T>) -> Option<T> {
        self.answers.iter().rev().find_map(to_question)
    }

    /// Says a thing once, however many rows it holds for.
    fn note(&mut self, note: String) {
        const MAX_NOTES: usize = 20;
        if self.notes.messages.len() < MAX_NOTES && !self.notes.messages.contains(&note) {
            self.notes.push(note);
        }
    }
}
