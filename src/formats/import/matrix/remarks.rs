//! Titles, footers and comments that change what a matrix's numbers mean, such as "per 1000 person-years".

use super::grid::{Grid, span_of};
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::clip;
use crate::formats::import::{Answer, Reader};
use crate::wording::count;

/// So much of the text before and after the matrix is looked at.
const MAX_BYTES: usize = 2000;

/// Applies a scale that the text around a table states plainly, and reports any that it only hints at.
pub fn apply(reader: &mut Reader, grid: &mut Grid) {
    let has_percent_signs = grid.rows.iter().flatten().any(|cell| cell.text.ends_with(['%', '‰']));
    for line in lines_around(reader.text, grid) {
        let stated = per(line).or_else(|| (has_percent_sign(line) && !has_percent_signs).then(|| (100.0, "%".into())));
        match stated {
            Some((divisor, words)) if grid.factor.is_none() && !has_percent_signs => {
                grid.factor = Some(1.0 / divisor);
                reader.note(format!("the numbers were divided by {}, since the text says \"{words}\"", count(divisor)));
            }
            None if hints_at_factor(line) => reader.note(not_applied(line)),
            _ => {}
        }
        report_kind(reader, line);
    }
}

/// Only reports a scale, for code and formulas, in which a comment may describe what they go on to compute.
pub fn report(reader: &mut Reader, grid: &Grid) {
    for line in lines_around(reader.text, grid) {
        if grid.factor.is_none() && per(line).is_some() {
            reader.note(not_applied(line));
        }
    }
}

fn not_applied(line: &str) -> String {
    format!(
        "\"{}\" may scale the rates, but they were read as they stand",
        clip(line.trim_matches([' ', ',', ';', '\t']))
    )
}

/// A matrix with a blank diagonal cannot show by itself that it holds no rates.
fn report_kind(reader: &mut Reader, line: &str) {
    let lower = line.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    if let Some(word) = words.find(|word| is_among(word, "probabilities probability counts frequencies"))
        && reader.answer(Answer::probabilities_over).is_none()
    {
        reader.note(format!("the text speaks of {word}, but the numbers were read as rates"));
    }
}

/// The lines before the first line of numbers and after the last, without the states' names.
fn lines_around<'a>(text: &'a str, grid: &Grid) -> Vec<&'a str> {
    let cells = Vec::from_iter(grid.rows.iter().flatten().filter(|cell| !cell.span.is_empty()).cloned());
    let body = span_of(&cells);
    let names = span_of(&[&grid.header[..], &grid.labels].concat());
    let end_of_titles = if names.is_empty() { body.start } else { body.start.min(names.start) };
    let within_limit = |line: &&str| line.len() <= MAX_BYTES;
    let before = text[..end_of_titles].rsplit(['\n', '\r']).filter(|line| !line.is_empty()).take(40);
    let after = text[body.end.max(names.end)..].split(['\n', '\r']).filter(|line| !line.is_empty()).take(40);
    before.chain(after).filter(within_limit).collect()
}

/// The divisor in words such as "per 1,000" or "/100 000", and those words.
fn per(line: &str) -> Option<(f64, String)> {
    let lower = line.to_lowercase().replace(['\u{a0}', '\u{202f}'], " ");
    let marks = lower.match_indices("per").filter(|(at, _)| !lower[..*at].ends_with(char::is_alphabetic));
    marks
        .chain(lower.match_indices('/').filter(|(at, _)| !lower[..*at].ends_with(|c: char| c.is_ascii_digit())))
        .find_map(|(at, mark)| {
            let rest = lower[at + mark.len()..].trim_start_matches([' ', '_', '-']);
            let words = [
                ("cent", 1e2),
                ("hundred thousand", 1e5),
                ("hundred", 1e2),
                ("thousand", 1e3),
                ("million", 1e6),
                ("mille", 1e3),
            ];
            let is_word = |word: &&(&str, f64)| rest.strip_prefix(word.0).is_some_and(|after| !after.starts_with("ur"));
            let (length, divisor) = words
                .iter()
                .find(is_word)
                .map(|(word, divisor)| (word.len(), *divisor))
                .or_else(|| power_of_ten(rest))?;
            Some((divisor, lower[at..lower.len() - rest.len() + length].into()))
        })
}

/// The length and value of a leading 100, 1,000, 10 000 or 10^5.
fn power_of_ten(text: &str) -> Option<(usize, f64)> {
    if let Some(power) = text.strip_prefix("10^").and_then(|rest| rest.chars().next()?.to_digit(10)) {
        return Some((4, 10_f64.powi(power as i32)));
    }
    let mut rest = text.strip_prefix('1')?.trim_start_matches('0');
    while let Some(more) = rest.strip_prefix([',', '.', ' ', '\'']).and_then(|rest| rest.strip_prefix("000")) {
        rest = more;
    }
    let length = text.len() - rest.len();
    let zeros = text[..length].matches('0').count();
    ((2..20).contains(&zeros) && !rest.starts_with(|c: char| c.is_ascii_digit()))
        .then(|| (length, 10_f64.powi(zeros as i32)))
}

/// Whether a percent sign stands alone, unlike that of "95% interval", and does not start a comment.
fn has_percent_sign(line: &str) -> bool {
    line.match_indices('%').any(|(at, _)| {
        let before = line[..at].trim_end();
        !before.is_empty() && !before.ends_with(|c: char| c.is_ascii_digit())
    })
}

/// Such as "× 1000" or "in units of 10^-3", which may say that the numbers were multiplied or that they must be.
fn hints_at_factor(line: &str) -> bool {
    let tight = line.to_lowercase().replace(' ', "");
    let hints =
        ["×10", "x10", "*10", "10^", "10⁻", "1e-", "1e+", "‰", "unitsof", "multipliedby", "dividedby", "thousand"];
    // A size such as "10×10" is no factor.
    let is_size = tight.contains("10×10") || tight.contains("10x10");
    let has_other_period = tight.split("per").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    has_other_period || (!is_size && hints.iter().any(|hint| tight.contains(hint)))
}
