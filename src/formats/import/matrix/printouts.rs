//! Undoes what R, pandas and MATLAB do to a matrix when they print it.

use super::grid::is_numbering;
use super::table::is_text;
use crate::formats::import::numbers::is_number;
use crate::formats::import::refusal::Span;
use crate::formats::import::rows::{Cell, Row, TIBBLE_ROUNDS};
use crate::formats::import::{Reader, console};
use crate::formats::number;
use crate::model::limits;

/// So many rows of titles may stand above a wrapped matrix.
const MAX_TITLES: usize = 6;

/// The text without what follows each estimate, as in `0.15 (0.12, 0.19)`, `0.15 (0.02)` or `0.15 ± 0.02`.
///
/// `None` if there is nothing of the kind.
pub fn without_intervals(text: &str) -> Option<String> {
    let mut intervals: Vec<Span> = Vec::new();
    for (start, mark) in text.match_indices(['(', '[', '±']) {
        let before = text[..start].trim_end_matches(' ');
        let is_of_number = |c: char| c.is_ascii_digit() || ".-−e+%".contains(c);
        let estimate = before.rsplit(|c| !is_of_number(c)).next().filter(|estimate| estimate.len() < 40);
        let is_in_name = estimate.is_some_and(|own| before[..before.len() - own.len()].ends_with(char::is_alphabetic));
        let Some(estimate) = estimate.and_then(value).filter(|_| !is_in_name) else { continue };
        let rest = &text[start + mark.len()..];
        let length = if mark == "±" {
            let after = rest.trim_start_matches(' ').trim_start_matches(is_of_number);
            Some(rest.len() - after.len())
        } else {
            let close = rest.bytes().take(80).position(|byte| matches!(byte, b')' | b']'));
            close.filter(|&close| is_interval(&rest[..close], estimate, mark == "(")).map(|close| close + 1)
        };
        if let Some(length) = length.filter(|_| intervals.last().is_none_or(|last| last.end <= start)) {
            intervals.push(start..start + mark.len() + length);
        }
    }
    (intervals.len() > 1).then(|| console::blanked(text, &intervals))
}

fn value(text: &str) -> Option<f64> {
    number::parse(text.trim().trim_end_matches('%')).ok()
}

/// Whether a text holds two ends around an estimate, or else perhaps its standard error.
fn is_interval(text: &str, estimate: f64, may_be_error: bool) -> bool {
    let dash = || text.trim().get(1..)?.find('-').map(|at| (&text.trim()[..=at], &text.trim()[at + 2..]));
    let ends = text.split_once([',', ';', '–']).or(text.split_once(" to ")).or_else(dash);
    let is_within = |(lower, upper): (&str, &str)| {
        let is_open = |end: &str| matches!(end.trim(), "NA" | "NaN" | "Inf" | "-Inf");
        (is_open(lower) || value(lower).is_some_and(|lower| lower <= estimate))
            && (is_open(upper) || value(upper).is_some_and(|upper| estimate <= upper))
    };
    let is_error = may_be_error && text.contains('.') && number::parse(text).is_ok();
    !text.contains(['\n', '\r']) && (is_error || ends.is_some_and(is_within))
}

pub fn tidy(reader: &mut Reader, rows: &mut Vec<Row>, separator: u8) {
    let types = rows.iter().position(Row::holds_types);
    if let Some(index) = types {
        rows.remove(index);
        reader.note(TIBBLE_ROUNDS.into());
    }
    if separator == b' ' {
        for row in rows.iter_mut() {
            row.cells.pop_if(|last| last.text == "\\");
            row.cells.dedup_by(|sign, number| {
                let is_percent = sign.text == "%" && is_number(number);
                if is_percent {
                    number.text.to_mut().push('%');
                }
                is_percent
            });
        }
        rows.retain(|row| !row.cells.is_empty() && !row.is_size_of_frame());
        if let Some(joined) = join_columns(rows).or_else(|| join_labelled_blocks(rows)) {
            *rows = joined;
        }
    }
    drop_row_numbers(rows, separator, types);
}

/// MATLAB and Octave print a wide matrix in blocks, each under a line such as `Columns 1 through 5`.
fn join_columns<'a>(rows: &[Row<'a>]) -> Option<Vec<Row<'a>>> {
    let is_heading = |row: &Row| matches!(&row.cells[..], [word, first, ..] if word.text.starts_with("Column") && row.cells.len() <= 4 && first.text.starts_with(|c: char| c.is_ascii_digit()));
    let mut blocks = rows.split(is_heading);
    let mut joined = blocks.next()?.to_vec();
    let first = blocks.next()?;
    let top = joined.len();
    joined.extend_from_slice(first);
    for block in blocks {
        for (row, more) in joined[top..].iter_mut().zip(block.get(..first.len())?) {
            row.cells.extend_from_slice(&more.cells);
        }
        joined.extend_from_slice(&block[first.len()..]);
    }
    Some(joined)
}

/// R and pandas print a wide matrix in blocks, each with one or two lines of names above it and the same names beside it.
fn join_labelled_blocks<'a>(rows: &[Row<'a>]) -> Option<Vec<Row<'a>>> {
    let shapes = (0..MAX_TITLES.min(rows.len())).flat_map(|top| [(top, 1), (top, 2)]);
    let mut tries = shapes.flat_map(|(top, headings)| (2..=limits::STATES).map(move |size| (top, headings, size)));
    tries.find_map(|(top, headings, size)| {
        let blocks = rows[top..].chunks_exact(headings + size);
        let footer = blocks.remainder();
        let blocks = Vec::from_iter(blocks.take(size + 1));
        let [first, later @ ..] = &blocks[..] else { return None };
        if later.is_empty() || later.len() >= size {
            return None;
        }
        let mut joined = Vec::new();
        for line in headings..headings + size {
            let cells: usize = blocks.iter().map(|block| block[line].cells.len()).sum();
            let repeated = cells.checked_sub(size).filter(|repeated| *repeated > 0 && repeated % blocks.len() == 0)?;
            joined.push(join_line(first, later, line, repeated / blocks.len())?);
        }
        // Of two lines of headings, one only names the rows or the columns, and a corner is repeated in the other.
        let heading = |line: usize| {
            let only_names_a_side = later
                .iter()
                .all(|block| block[line].cells.len() == 1 && block[line].cells[0].text == first[line].cells[0].text);
            match only_names_a_side {
                true => Some(first[line].clone()),
                false => join_line(first, later, line, headings - 1).or_else(|| join_line(first, later, line, 0)),
            }
        };
        let headings = (0..headings).map(heading).collect::<Option<Vec<_>>>()?;
        Some([&rows[..top], &headings, &joined, footer].concat())
    })
}

/// One line of all the blocks, if each repeats the first so many cells of the first block and has more.
fn join_line<'a>(first: &[Row<'a>], later: &[&[Row<'a>]], line: usize, repeated: usize) -> Option<Row<'a>> {
    let mut joined = first[line].clone();
    for block in later {
        let (label, more) = block[line].cells.split_at_checked(repeated)?;
        if more.is_empty()
            || !label.iter().map(|cell| &cell.text).eq(joined.cells.get(..repeated)?.iter().map(|cell| &cell.text))
        {
            return None;
        }
        joined.cells.extend_from_slice(more);
        joined.span.end = block[line].span.end;
    }
    Some(joined)
}

/// A data frame numbers its rows even where a column names them. A tibble, whose types stood at a row, always does.
fn drop_row_numbers(rows: &mut [Row], separator: u8, types: Option<usize>) {
    let number = |row: &Row<'_>| Cell { text: row.cell(0).text.trim_end_matches(':').to_owned().into(), span: 0..0 };
    let is_numbered = |row: &Row| is_number(&number(row)) && (types.is_some() || is_text(&row.cell(1)));
    let Some(top) = rows.iter().skip(types.unwrap_or(0)).position(is_numbered).map(|top| top + types.unwrap_or(0))
    else {
        return;
    };
    let length = rows[top..].iter().take_while(|row| is_numbered(row)).count();
    let body = &mut rows[top..top + length];
    if length < 2 || !is_numbering(&Vec::from_iter(body.iter().map(number))) {
        return;
    }
    for row in body {
        if separator == b' ' {
            row.cells.remove(0);
        } else {
            row.cells[0].text = "".into();
        }
    }
}
