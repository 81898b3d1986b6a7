//! The rows of an evidence table, with their names looked up and their times still as text.

use std::borrow::Cow;

use super::changes::Changes;
use super::columns::{self, Source};
use super::subjects::Samples;
use super::{Header, LocatedObservation, Names, Role, calendar, printouts};
use crate::formats::import::answer::is_among;
use crate::formats::import::numbers::is_number;
use crate::formats::import::rows::{Cell, INVISIBLE, Row, Rows};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::{Finding, Observation, Scenario, limits};
use crate::wording::count;

/// So many ignored columns are checked for whether they tell subjects apart.
const MAX_IGNORED_KEPT: usize = 8;

/// What survival writes for a row that ends with no transition.
pub const CENSORED: &str = "censor censored censoring (s0) 0";

/// A cell that says something of a variable. A table may have millions, so it is small.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Its index among the table's `samples`.
    pub sample: u32,
    /// Its index among the table's `meanings`.
    pub meaning: u32,
    /// The observation's start and end, as indices in the table's `times`.
    pub times: [u32; 2],
    span: [u32; 2],
}

#[derive(Default)]
pub struct Table<'a> {
    pub entries: Vec<Entry>,
    /// Each is a variable and what is found of it. With no finding, the cell says that nothing was seen.
    pub meanings: Vec<(usize, Option<Finding>)>,
    pub times: Vec<Cell<'a>>,
    pub samples: Vec<String>,
    /// How many columns hold states.
    pub width: usize,
    pub changes: Changes,
    /// Unless a column names the subjects, some ignored columns, each with its cell for each entry.
    pub ignored: Vec<(usize, Vec<Cell<'a>>)>,
    /// For each variable and sensor, the first few texts in its cells, with their meanings.
    known_texts: Vec<Vec<(Cow<'a, str>, u32)>>,
}

impl<'a> Table<'a> {
    /// If repeats may be dropped, the caller must ask whether the table [lacks any](Self::lacks_needed_repeats).
    pub fn read(
        reader: &mut Reader<'a>,
        header: &Header,
        present: &Scenario,
        may_drop_repeats: bool,
    ) -> Result<Self, Refusal> {
        let names = Names::of(Some(present));
        header.check_answers(reader, &names)?;
        columns::check(header)?;
        let sources = columns::sources(reader, header, &names, present)?;
        let mut samples = Samples::new(reader, header);
        let known_texts = vec![Vec::new(); present.variables().len() + present.sensors().len()];
        let mut table = Self { width: sources.len(), known_texts, ..Self::default() };
        if header.column(Role::Sample).is_none() {
            let is_ignored = |column: &usize| header.roles[*column] == Role::Unknown;
            table.ignored.extend(
                (0..header.roles.len()).filter(is_ignored).take(MAX_IGNORED_KEPT).map(|column| (column, Vec::new())),
            );
        }
        let are_stays = reader.answer(Answer::rows_are_stays) == Some(true);
        let column_before = header.column(Role::StateBefore);
        let time_columns = [Role::Time, Role::From, Role::To, Role::Date].map(|role| header.column(role));
        let may_have_margins = header.column(Role::Variable).is_some();
        let may_be_wide_log = reader.wants_data
            && table.width > 1
            && table.ignored.is_empty()
            && header.column(Role::To).or(column_before).is_none()
            && sources.iter().all(|(_, source)| matches!(source, Source::Fixed(own) if names.observed(*own) == *own))
            && reader.answer(Answer::rows_are_stays) != Some(false);
        table.changes = Changes::new(may_drop_repeats && may_be_wide_log);
        let mut without_state = 0_usize;
        let mut has_row_names = None;
        for row in Rows::new(reader.text, header.row.span.start, header.separator).skip(1) {
            let mut row = row?;
            if printouts::is_no_data(reader, &row)? || is_aside(reader, header, &names, &row) {
                continue;
            }
            printouts::tidy(header, &mut row, &mut has_row_names);
            if let Some(extra) = row.cells.iter().skip(header.roles.len()).find(|cell| !cell.is_blank()) {
                let cause = "this row has more cells than the header; put quotes around a cell that holds a separator";
                return Err(Refusal::at(&extra.span, cause));
            }
            if may_have_margins && is_margin(reader, header, &names, &row) {
                without_state += 1;
                continue;
            }
            let Some(sample) = samples.number_of(&row) else { continue };
            let to_read =
                RowToRead { header, names: &names, row: &row, sample, are_stays, column_before, time_columns };
            let start = table.entries.len();
            without_state += usize::from(!table.add_row(reader, &to_read, &sources)?);
            table.changes.follow(&mut table.entries, start, table.width, &table.meanings);
            for (column, cells) in &mut table.ignored {
                cells.resize(table.entries.len(), row.cell(*column));
            }
            let check = if reader.wants_data { check_cells } else { limits::check_observations };
            check(table.entries.len()).map_err(|cause| Refusal::at(&row.span, cause))?;
        }
        table.samples = samples.finish(reader)?;
        if without_state > 0 {
            reader.note(format!("rows that hold no state were skipped: {}", count(without_state as f64)));
        }
        if table.entries.iter().all(|entry| table.meanings[entry.meaning as usize].1.is_none()) {
            reader.note("the table holds no observations".into());
        }
        Ok(table)
    }

    /// Whether repeats were dropped from what has turned out to be no log in order of time.
    pub fn lacks_needed_repeats(&self, times: &[f64]) -> bool {
        let place = |entry: &Entry| (entry.sample, times[entry.times[0] as usize]);
        self.changes.has_dropped && (self.changes.count().is_none() || !self.entries.is_sorted_by_key(place))
    }

    /// `None` for an entry which says that nothing was seen. `times` are the values of the table's.
    pub fn observation(&self, entry: &Entry, times: &[f64]) -> Option<LocatedObservation> {
        let (variable, finding) = self.meanings[entry.meaning as usize];
        let [from, to] = entry.times.map(|index| times[index as usize]);
        let span = entry.span[0] as usize..entry.span[1] as usize;
        Some(LocatedObservation { seen: Observation { variable, finding: finding?, from, to }, span })
    }

    /// Returns whether the row says anything.
    fn add_row(
        &mut self,
        reader: &Reader,
        to_read: &RowToRead<'a, '_>,
        sources: &[(usize, Source)],
    ) -> Result<bool, Refusal> {
        let &RowToRead { header, names, row, sample, are_stays, column_before, time_columns } = to_read;
        // Blanks at the end of a row have been dropped, and say something only of stays.
        let length = if are_stays || column_before.is_some() { header.roles.len() } else { row.cells.len() };
        let mut times = None;
        for (column, source) in sources.iter().take_while(|(column, _)| *column < length) {
            let blank;
            let cell = if *column < row.cells.len() {
                &row.cells[*column]
            } else {
                blank = row.cell(*column);
                &blank
            };
            let (variable, span) = match *source {
                Source::Column(column) => (names.variable(reader, &row.cell(column))?, &row.span),
                Source::Fixed(variable) => (variable, &cell.span),
            };
            // Nearly every cell of a wide table repeats a state that its column has had before.
            if let (Some(times), None) = (times, column_before)
                && let Some(meaning) = self.known_meaning(variable, cell)
                && self.meanings[meaning as usize].1.is_some()
            {
                self.entries.push(Entry { sample, meaning, times, span: [span.start as u32, span.end as u32] });
                continue;
            }
            let before = column_before.map(|column| self.meaning(reader, names, variable, &row.cell(column)));
            let own = match self.meaning(reader, names, variable, cell) {
                Err(_) if before.is_some() && is_among(&cell.text.to_lowercase(), CENSORED) => None,
                own => Some(own?),
            };
            let finds = |meaning: &u32| self.meanings[*meaning as usize].1.is_some();
            let found = own.filter(finds);
            let found_before = before.transpose()?.filter(finds);
            if found.is_none() && column_before.is_none() && !are_stays {
                continue;
            }
            let [from, to] = times.map_or_else(|| self.add_times(time_columns, row), Ok)?;
            times = Some([from, to]);
            let entry = |meaning, times| Entry { sample, meaning, times, span: [span.start as u32, span.end as u32] };
            if column_before.is_some() {
                self.entries.extend(found_before.map(|meaning| entry(meaning, [from, to])));
                self.entries.extend(found.map(|meaning| entry(meaning, [to, to])));
            } else if found.is_some() || names.observed(variable) == variable {
                self.entries.extend(own.map(|meaning| entry(meaning, [from, to])));
            }
        }
        if times.is_some() {
            return Ok(true);
        }
        if let [(_, Source::Column(column))] = sources {
            names.variable(reader, &row.cell(*column))?;
        }
        // A subject's clock starts at its first row, even if nothing is seen there.
        if reader.wants_data
            && has_a_time(header, row)
            && let Ok(times) = self.add_times(time_columns, row)
        {
            let meaning = self.meanings.len() as u32;
            self.meanings.push((0, None));
            self.entries.push(Entry { sample, meaning, times, span: [row.span.start as u32; 2] });
        }
        Ok(false)
    }

    /// The index among the `meanings` of a cell in which a variable or a sensor has its state.
    fn meaning(&mut self, reader: &Reader, names: &Names, variable: usize, cell: &Cell<'a>) -> Result<u32, Refusal> {
        self.known_meaning(variable, cell).map_or_else(|| self.new_meaning(reader, names, variable, cell), Ok)
    }

    #[inline]
    fn known_meaning(&mut self, variable: usize, cell: &Cell) -> Option<u32> {
        // States' names are short, so a loop is quicker here than a call of `memcmp`.
        let is_same =
            |text: &str| text.len() == cell.text.len() && text.bytes().zip(cell.text.bytes()).all(|(a, b)| a == b);
        let known = &mut self.known_texts[variable];
        let place = known.iter().position(|(text, _)| is_same(text))?;
        // The next row most likely has the same text.
        if place > 0 {
            known.swap(0, place);
        }
        Some(known[0].1)
    }

    #[cold]
    fn new_meaning(
        &mut self,
        reader: &Reader,
        names: &Names,
        variable: usize,
        cell: &Cell<'a>,
    ) -> Result<u32, Refusal> {
        let meaning = self.meanings.len() as u32;
        self.meanings.push((names.observed(variable), names.finding(reader, variable, cell)?));
        if self.known_texts[variable].len() < 2 * limits::STATES {
            self.known_texts[variable].push((cell.text.clone(), meaning));
        }
        Ok(meaning)
    }

    fn add_times(&mut self, columns: [Option<usize>; 4], row: &Row<'a>) -> Result<[u32; 2], Refusal> {
        // The commonest table has just a column of times, and may have a million rows.
        if let [Some(column), None, None, None] = columns
            && let Some(time) = row.cells.get(column).filter(|cell| !cell.is_missing())
        {
            self.times.push(time.clone());
            return Ok([self.times.len() as u32 - 1; 2]);
        }
        let is_beside_times = columns[0].or(columns[1]).is_some();
        let [time, from, to, date] = columns.map(|column| Some(row.cell(column?)).filter(|cell| !cell.is_missing()));
        let dated = |time: Cell<'a>| match &date {
            Some(date) if is_beside_times => Cell { text: format!("{} {}", date.text, time.text).into(), ..time },
            _ => time,
        };
        let (from, to) = match (time, from, to) {
            (Some(time), None, None) => (dated(time), None),
            (None, Some(from), to) => (dated(from), to.map(dated)),
            (None, None, None) if !is_beside_times && date.is_some() => (date.unwrap_or_default(), None),
            (None, None, _) => return Err(Refusal::at(&row.span, "this row has no time, or no start")),
            (Some(_), ..) => return Err(Refusal::at(&row.span, "give either a time, or from and to")),
        };
        let start = self.times.len();
        self.times.extend([Some(from), to].into_iter().flatten());
        Ok([start as u32, self.times.len() as u32 - 1])
    }
}

struct RowToRead<'a, 'b> {
    header: &'b Header<'b>,
    names: &'b Names<'b>,
    row: &'b Row<'a>,
    sample: u32,
    are_stays: bool,
    column_before: Option<usize>,
    /// Those of the time, the start, the end and the date.
    time_columns: [Option<usize>; 4],
}

/// A log of changes repeats most of its states in each row, so it may have more cells than a data set has observations.
fn check_cells(found: usize) -> Result<(), limits::TooMany> {
    limits::check(found, 2 * limits::DATA_OBSERVATIONS, "cells with states", "use fewer subjects")
}

/// A row of units or of totals has words where its time would be, or no subject.
fn has_a_time(header: &Header, row: &Row) -> bool {
    let times = header.roles.iter().zip(&row.cells).filter(|(role, _)| role.is_time());
    times.clone().next().is_some()
        && times.into_iter().all(|(_, cell)| is_number(cell) || calendar::parse(&cell.text).is_some())
        && !row.cells.iter().any(Cell::says_total)
}

/// A comment, or the header again where files were joined.
pub fn is_aside(reader: &Reader, header: &Header, names: &Names, row: &Row) -> bool {
    let first = &row.cells[0].text;
    let is_comment = reader.text[row.span.start..].starts_with('#')
        && names.find(reader, first).is_none()
        && (first == "#" || first.starts_with("# ") || row.cells.len() == 1);
    let line = |row: &Row| reader.text[row.span.clone()].trim_matches(INVISIBLE);
    is_comment || (row.cells.len() == header.row.cells.len() && line(row) == line(&header.row))
}

/// A long table's row of units or of totals, which has neither a variable nor a state.
fn is_margin(reader: &Reader, header: &Header, names: &Names, row: &Row) -> bool {
    let cell = |role: Role| header.column(role).map(|column| row.cell(column));
    cell(Role::State).is_some_and(|state| state.is_blank())
        && cell(Role::Variable)
            .is_some_and(|name| (name.is_missing() || name.says_total()) && names.find(reader, &name.text).is_none())
}
