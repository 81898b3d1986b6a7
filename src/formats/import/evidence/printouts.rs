//! Undoes what R and pandas do to a table of evidence when they print it.

use super::{Header, calendar};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Row, TIBBLE_ROUNDS};
use crate::formats::import::{Reader, Refusal};

/// Whether a row is one that printing adds. One that says that rows were left out is reported or refused.
pub fn is_no_data(reader: &mut Reader, row: &Row) -> Result<bool, Refusal> {
    let line = &reader.text[row.span.clone()];
    if row.cells.len() > 1 && row.filled().all(|cell| matches!(&*cell.text, ".." | "...")) {
        return Err(Refusal::at(&row.span, "the printout leaves rows out; print it whole, or save it as CSV"));
    }
    let is_cut = line.starts_with(['#', '['])
        && ["more row", "more variable", "omitted"].iter().any(|words| line.contains(words));
    if is_cut {
        reader.note(format!("the printout is not the whole table, since it says \"{}\"", clip(line)));
    } else if row.holds_types() {
        reader.note(TIBBLE_ROUNDS.into());
    }
    Ok(is_cut || row.holds_types() || row.is_size_of_frame())
}

/// Joins a date to its clock time, and drops the row's number. The first row decides whether the rows have numbers.
pub fn tidy(header: &Header, row: &mut Row, has_row_numbers: &mut Option<bool>) {
    if header.separator != b' ' {
        return;
    }
    if header.roles.iter().filter(|role| role.is_time()).count() == 1 || header.column(super::Role::Date).is_none() {
        row.cells.dedup_by(|clock, date| {
            let is_joined =
                clock.text.contains(':') && calendar::parse(&date.text).is_some_and(|stamp| stamp.date.is_some());
            if is_joined {
                date.text = format!("{} {}", date.text, clock.text).into();
                date.span.end = clock.span.end;
            }
            is_joined
        });
    }
    let is_numbered =
        row.cells.len() == header.roles.len() + 1 && row.cells[0].text.trim_end_matches(':').parse::<u32>().is_ok();
    if *has_row_numbers.get_or_insert(is_numbered) {
        row.cells.remove(0);
    }
}
