//! A table's times as numbers on the timeline. Dates and clock times are counted from the earliest.

use super::calendar::{self, Stamp};
use super::{Header, Role};
use crate::formats::import::numbers::{Numbers, is_number, is_plain_decimal};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, Reader, Refusal, UNITS, Unit};
use crate::formats::number;

/// A scenario that has no `time_unit` gets the one that the user names.
pub fn read(reader: &mut Reader, header: &Header, cells: &[Cell], time_unit: &mut String) -> Result<Vec<f64>, Refusal> {
    let told = reader.answer(|answer| if let Answer::TimeUnit(unit) = answer { Some(*unit) } else { None });
    let unit = told.or(Unit::named(time_unit));
    if let Some(told) = told.filter(|_| time_unit.trim().is_empty()) {
        *time_unit = told.name.into();
    }
    // 20240301 is a number, unless it stands under "date".
    let is_compact = |cell: &Cell| header.column(Role::Date).is_some() && calendar::parse(&cell.text).is_some();
    let serial = serial_dates(header, cells);
    let Some(dated) = cells.iter().find(|cell| serial.is_some() || is_dated(cell) || is_compact(cell)) else {
        return numbers(reader, header, cells, unit);
    };
    let microseconds = match serial {
        Some(microseconds) => {
            reader.note("the dates were read as a spreadsheet's serial numbers of days".into());
            microseconds
        }
        None => microseconds(reader, cells, dated)?,
    };
    let Some(unit) = unit else {
        let cause =
            "the times are dates or clock times, so the reader must know the unit of time that the rates are in";
        return Err(UNITS[1..].iter().map(Answer::TimeUnit).fold(Refusal::at(&dated.span, cause), Refusal::offering));
    };
    let first = (0..cells.len()).min_by_key(|&index| microseconds[index]).unwrap_or(0);
    let origin = if reader.wants_data { "each subject's first row" } else { &cells[first].text };
    reader.note(format!("times are counted in {} from {origin}", unit.name));
    Ok(microseconds.iter().map(|time| (time - microseconds[first]) as f64 / (unit.seconds * 1e6)).collect())
}

/// In microseconds, if a spreadsheet has lost the format of its column "date" and shows the days since 1900.
fn serial_dates(header: &Header, cells: &[Cell]) -> Option<Vec<i64>> {
    const FROM_1927_TO_2119: std::ops::Range<f64> = 10_000.0..80_000.0;
    header.column(Role::Date)?;
    let day = |cell: &Cell| number::parse(&cell.text).ok().filter(|day| FROM_1927_TO_2119.contains(day));
    cells.iter().map(|cell| Some(1000 * (day(cell)? * 86_400_000.0).round() as i64)).collect()
}

/// `1/3` is a number, but nobody writes a fraction as `01/03` or `3/2024`.
fn is_dated(cell: &Cell) -> bool {
    if is_plain_decimal(&cell.text) {
        return false;
    }
    let text = cell.text.trim();
    let is_date_part = |part: &str| {
        part.parse::<u16>()
            .is_ok_and(|value| matches!((part.len(), value), (2, 0..10) | (4, 1901..=1999 | 2001..=2099)))
    };
    match text.split_once('/').filter(|(_, second)| !second.contains('/')) {
        Some((first, second)) => is_date_part(first) || is_date_part(second),
        None => !is_number(cell) && calendar::parse(text).is_some(),
    }
}

fn numbers(reader: &mut Reader, header: &Header, cells: &[Cell], unit: Option<&Unit>) -> Result<Vec<f64>, Refusal> {
    let numbers = Numbers::of(reader, cells, header.separator);
    let read = |cell: &Cell| {
        numbers
            .read(cell)
            .map_err(|refusal| if refusal.fixes.is_empty() && !is_number(cell) { not_a_time(cell) } else { refusal })
    };
    let mut times = cells.iter().map(read).collect::<Result<Vec<f64>, _>>()?;
    if reader.was_told(&Answer::CountFromFirst) {
        let first = times.iter().copied().fold(f64::INFINITY, f64::min);
        for time in &mut times {
            *time -= first;
        }
    }
    let headings = header.roles.iter().zip(&header.row.cells).filter(|(role, _)| role.is_time());
    let written_in = headings.filter_map(|(_, heading)| Role::of(&heading.text).1).next();
    if let Some((written_in, unit)) = written_in.zip(unit).filter(|(written_in, unit)| written_in != unit) {
        for time in &mut times {
            *time = *time * written_in.seconds / unit.seconds;
        }
        reader.note(format!("the times were converted from {} to {}", written_in.name, unit.name));
    }
    // Adding zero turns −0 into 0.
    Ok(times.iter().map(|time| time + 0.0).collect())
}

fn not_a_time(cell: &Cell) -> Refusal {
    let cause = "is not a time; write it like 0.5, 1/3, 14:30, 2024-03-01 or 1 Mar 2024 2:30 pm";
    Refusal::at(&cell.span, format!("\"{}\" {cause}", clip(&cell.text)))
}

fn microseconds(reader: &mut Reader, cells: &[Cell], dated: &Cell) -> Result<Vec<i64>, Refusal> {
    let unlike = |cell: &Cell, other: &Cell, what: &str| {
        let cause = format!("\"{}\" and \"{}\" cannot be compared: {what}", clip(&cell.text), clip(&other.text));
        Refusal::at(&cell.span, cause).and_at(&other.span)
    };
    let parse = |cell: &Cell| match calendar::parse(&cell.text) {
        Some(stamp) => Ok(stamp),
        None if is_number(cell) && !is_dated(cell) => Err(unlike(cell, dated, "only one is a plain number")),
        None => Err(not_a_time(cell)),
    };
    let stamps = cells.iter().map(parse).collect::<Result<Vec<Stamp>, _>>()?;
    for (stamp, cell) in stamps.iter().zip(cells) {
        if stamp.date.is_some() != stamps[0].date.is_some() {
            return Err(unlike(cell, &cells[0], "only one has a date"));
        } else if stamp.zone.is_some() != stamps[0].zone.is_some() {
            return Err(unlike(cell, &cells[0], "only one has a time zone"));
        }
    }
    if stamps[0].date.is_none() {
        reader.note("clock times were read as hours and minutes of one day".into());
    }
    let is_day_first = is_day_first(reader, &stamps, cells)?;
    let count = |(stamp, cell): (&Stamp, &Cell)| {
        let cause = || format!("the calendar has no date \"{}\"", clip(&cell.text));
        stamp.microseconds(is_day_first).ok_or_else(|| Refusal::at(&cell.span, cause()))
    };
    stamps.iter().zip(cells).map(count).collect()
}

/// A day above 12 settles the order for the whole table. Without one, the user is asked.
fn is_day_first(reader: &Reader, stamps: &[Stamp], cells: &[Cell]) -> Result<bool, Refusal> {
    if let Some(told) = reader.answer(|answer| if let Answer::DayFirst(is) = answer { Some(*is) } else { None }) {
        return Ok(told);
    }
    let find = |test: fn(u32, u32) -> bool| {
        let is_found = |stamp: &Stamp| stamp.date.is_some_and(|date| date.is_order_open && test(date.day, date.month));
        stamps.iter().position(is_found).map(|index| &cells[index])
    };
    match (find(|first, _| first > 12), find(|_, second| second > 12), find(|first, second| first != second)) {
        (Some(a), Some(b), _) if a.span != b.span => {
            let cause = format!("\"{}\" has its day first, but \"{}\" its month", a.text, b.text);
            Err(Refusal::at(&a.span, cause).and_at(&b.span))
        }
        (None, None, Some(open)) => {
            let cause = format!("\"{}\" could have its day or its month first", open.text);
            Err(Refusal::at(&open.span, cause).offering(Answer::DayFirst(true)).offering(Answer::DayFirst(false)))
        }
        (day_first, ..) => Ok(day_first.is_some()),
    }
}
