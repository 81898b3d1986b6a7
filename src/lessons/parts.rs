//! A lesson's file, cut into its opening block, headings, blocks and prose.

use super::Text;
use super::fields::{Mistakes, at_line, fields};
use crate::model::InputError;

const VERSION: u32 = 1;
const START: &str = "a lesson starts with four lines: \"---\", \"format: ctbn-lesson\", \"version: 1\" and \"---\"";

/// The parts of a file. Each text knows its line.
pub enum Part<'a> {
    Title(usize, &'a str),
    Step(usize, &'a str),
    Setup(Text),
    Ask(Text),
    Scenario(&'a str, Text),
    Image(&'a str, Text),
    Prose(Text),
}

impl Part<'_> {
    pub fn line(&self) -> usize {
        match self {
            Self::Title(line, _) | Self::Step(line, _) => *line,
            Self::Setup(block) | Self::Ask(block) | Self::Scenario(_, block) | Self::Image(_, block) => block.line - 1,
            Self::Prose(text) => text.line,
        }
    }
}

/// Whether a text means to be a lesson, whatever its mistakes.
pub fn is_lesson(file: &str) -> bool {
    let mut lines = file.trim_start_matches('\u{feff}').trim_start().lines().map(str::trim);
    lines.next() == Some("---") && lines.take_while(|&line| line != "---").any(|line| line.ends_with("ctbn-lesson"))
}

/// The path that the opening block names, and the parts after that block.
pub fn split(file: &str) -> Result<(String, Vec<Part<'_>>), InputError> {
    let mut lines = (1..).zip(file.trim_start_matches('\u{feff}').lines());
    Ok((read_front_matter(&mut lines)?, split_into_parts(&mut lines)?))
}

type Lines<'a, 'b> = &'b mut dyn Iterator<Item = (usize, &'a str)>;

/// The lines up to the one that closes a block which opened at `line`, if one does.
fn take_block(line: usize, lines: Lines, closes: &dyn Fn(&str) -> bool) -> Option<Text> {
    let mut source = String::new();
    loop {
        match lines.next()? {
            (_, text) if closes(text.trim()) => return Some(Text { line: line + 1, source }),
            (_, text) => source.extend([text, "\n"]),
        }
    }
}

/// Checks the version, and returns the path.
fn read_front_matter(lines: Lines) -> Result<String, InputError> {
    let opening = lines.next().filter(|(_, text)| text.trim() == "---");
    let block = opening.and_then(|_| take_block(1, lines, &|text| text == "---")).ok_or_else(|| at_line(1, START))?;
    // Other keys and lines are left to other programs, such as a site generator.
    let fields = fields(&block, &mut Mistakes::default());
    let find = |name: &str| fields.iter().find(|(key, _)| *key == name).map(|(_, value)| value);
    let version = find("version").filter(|_| find("format").is_some_and(|format| format.source == "ctbn-lesson"));
    match version.map(|version| (version.line, version.source.parse())) {
        Some((_, Ok(VERSION))) => Ok(find("path").map(|path| path.source.clone()).unwrap_or_default()),
        Some((line, Ok(later @ 2..))) => {
            Err(at_line(line, format!("this lesson is of version {later}; open it in a later playground")))
        }
        _ => Err(at_line(1, START)),
    }
}

fn split_into_parts<'a>(lines: Lines<'a, '_>) -> Result<Vec<Part<'a>>, InputError> {
    let mut parts = Vec::new();
    while let Some((line, text)) = lines.next() {
        let mut prose = format!("{text}\n");
        // Text from a word processor may have a no-break space here.
        let heading = |marks: &str| text.strip_prefix(marks)?.strip_prefix([' ', '\u{a0}']);
        if let Some(title) = heading("#") {
            parts.push(Part::Title(line, title.trim()));
            continue;
        } else if let Some(title) = heading("##") {
            parts.push(Part::Step(line, title.trim()));
            continue;
        } else if text.starts_with("```") || text.starts_with("~~~") {
            let kind = text.trim_start_matches(&text[..1]);
            let fence = &text[..text.len() - kind.len()];
            let block = take_block(line, lines, &|text| text == fence);
            let block = block.ok_or_else(|| at_line(line, format!("this block is never closed with {fence}")))?;
            let known = match kind.trim().split_once(char::is_whitespace).unwrap_or((kind.trim(), "")) {
                ("setup", _) => Part::Setup(block),
                ("ask", _) => Part::Ask(block),
                ("scenario", name) => Part::Scenario(name.trim(), block),
                ("image", name) => Part::Image(name.trim(), block),
                _ => Part::Prose(Text { line, source: format!("{prose}{}{fence}\n", block.source) }),
            };
            let Part::Prose(code) = known else {
                parts.push(known);
                continue;
            };
            prose = code.source;
        }
        match parts.last_mut() {
            Some(Part::Prose(earlier)) => earlier.source += &prose,
            _ if prose.trim().is_empty() => {}
            _ => parts.push(Part::Prose(Text { line, source: prose })),
        }
    }
    Ok(parts)
}
