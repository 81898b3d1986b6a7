//! What was copied from a console or a notebook, with its prompts, or its marks before the output.
//!
//! Text is left out by overwriting it with spaces, so that every place in it stays where the user sees it.

use super::refusal::{Span, lines};

const PROMPTS: [&str; 6] = [">>>", ">>", ">", "R>", "julia>", "sage:"];
const CONTINUATIONS: [&str; 3] = ["+", "...:", "..."];
const OUTPUT_MARKS: [&str; 2] = ["#>", "##"];

/// The same text three times, each without the prompts and marks.
pub struct Transcript {
    /// Only what was typed.
    pub input: String,
    /// Only what was printed.
    pub output: String,
    pub both: String,
}

/// `None` if no line has a prompt or a mark.
pub fn split(text: &str) -> Option<Transcript> {
    // A long table is passed over quickly, since every prompt and mark has one of these characters.
    if !['>', '#', ':'].iter().any(|&sign| text.contains(sign)) {
        return None;
    }
    let has_prompts = lines(text).any(|line| prompt(&text[line]).is_some());
    // One line that starts with ## is a heading.
    if !has_prompts && lines(text).filter(|line| mark(&text[line.clone()], &OUTPUT_MARKS).is_some()).count() < 2 {
        return None;
    }
    let mut marks = Vec::new();
    let mut typed = Vec::new();
    let mut printed = Vec::new();
    let mut was_typed = false;
    for line in lines(text) {
        let content = &text[line.clone()];
        let of_input = prompt(content).or(mark(content, &CONTINUATIONS).filter(|_| was_typed && has_prompts));
        let of_output = mark(content, &OUTPUT_MARKS).or(numbered(content, "Out[", "]:"));
        was_typed = if has_prompts { of_input.is_some() } else { of_output.is_none() };
        marks.extend(of_input.or(of_output).map(|length| line.start..line.start + length));
        if was_typed { typed.push(line) } else { printed.push(line) }
    }
    let both = blanked(text, &marks);
    Some(Transcript { input: blanked(&both, &printed), output: blanked(&both, &typed), both })
}

/// The length of the prompt that a line starts with.
fn prompt(line: &str) -> Option<usize> {
    mark(line, &PROMPTS).or(numbered(line, "In [", "]:")).or(numbered(line, "octave:", ">"))
}

/// The length of a line up to the end of one of these marks, if that stands first and alone.
fn mark(line: &str, marks: &[&str]) -> Option<usize> {
    let mut rests = marks.iter().filter_map(|mark| line.trim_start().strip_prefix(mark));
    rests.find(|rest| rest.is_empty() || rest.starts_with(' ')).map(|rest| line.len() - rest.len())
}

/// The length of a mark such as `In [7]:` that a line starts with.
fn numbered(line: &str, before: &str, after: &str) -> Option<usize> {
    let rest = line.strip_prefix(before)?.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(after)?;
    Some(line.len() - rest.len())
}

/// The text with spaces in the place of these spans, which are in order.
pub fn blanked(text: &str, spans: &[Span]) -> String {
    let mut result = String::with_capacity(text.len());
    for span in spans {
        result += &text[result.len()..span.start];
        result.extend(std::iter::repeat_n(' ', span.len()));
    }
    result += &text[result.len()..];
    result
}
