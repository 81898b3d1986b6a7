//! The rows of an evidence table, with their names looked up and their times still as text.

use super::columns::{self, Source};
use super::subjects::Samples;
use super::{Header, Names, Role, printouts};
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::Span;
use crate::formats::import::rows::{Cell, INVISIBLE, Row, Rows};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::{Finding, Scenario, limits};
use crate::wording::count;

/// So many ignored columns are checked for whether they tell subjects apart.
const MAX_IGNORED_KEPT: usize = 8;

/// What survival writes for a row that ends with no transition.
const CENSORED: &str = "censor censored censoring (s0) 0";

pub struct Entry {
    pub variable: usize,
    pub finding: Finding,
    /// The observation's start and end, as indices in the table's `times`.
    pub times: [usize; 2],
    pub span: Span,
}

#[derive(Default)]
pub struct Table<'a> {
    pub entries: Vec<Entry>,
    pub times: Vec<Cell<'a>>,
    pub samples: Vec<String>,
    /// Where rows are stays, each variable and time at which a row says that nothing was seen.
    pub gaps: Vec<(usize, usize)>,
    /// Unless a column names the subjects, some ignored columns, each with its cell for each entry.
    pub ignored: Vec<(usize, Vec<Cell<'a>>)>,
}

impl<'a> Table<'a> {
    pub fn read(reader: &mut Reader<'a>, header: &Header, present: &Scenario) -> Result<Self, Refusal> {
        let names = Names::of(Some(present));
        header.check_answers(reader, &names)?;
        columns::check(header)?;
        let sources = columns::sources(reader, header, &names, present)?;
        let mut samples = Samples::new(reader, header);
        let mut table = Self::default();
        if header.column(Role::Sample).is_none() {
            let is_ignored = |column: &usize| header.roles[*column] == Role::Unknown;
            table.ignored.extend(
                (0..header.roles.len()).filter(is_ignored).take(MAX_IGNORED_KEPT).map(|column| (column, Vec::new())),
            );
        }
        let are_stays = reader.answer(Answer::rows_are_stays) == Some(true);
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
            if is_margin(reader, header, &names, &row) {
                without_state += 1;
                continue;
            }
            if !samples.includes(&row) {
                continue;
            }
            // Blanks at the end of a row have been dropped, and say something only of stays.
            let length = if are_stays || header.column(Role::StateBefore).is_some() {
                header.roles.len()
            } else {
                row.cells.len()
            };
            let mut times = None;
            for (column, source) in sources.iter().take_while(|(column, _)| *column < length) {
                let cell = &row.cell(*column);
                let (variable, span) = match *source {
                    Source::Column(column) => (names.variable(reader, &row.cell(column))?, row.span.clone()),
                    Source::Fixed(variable) => (variable, cell.span.clone()),
                };
                let before =
                    header.column(Role::StateBefore).map(|column| names.finding(reader, variable, &row.cell(column)));
                let state = match names.finding(reader, variable, cell) {
                    Err(_) if before.is_some() && is_among(&cell.text.to_lowercase(), CENSORED) => None,
                    state => state?,
                };
                if state.is_none() && before.is_none() && !are_stays {
                    continue;
                }
                let [from, to] = times.map_or_else(|| table.add_times(header, &row), Ok)?;
                times = Some([from, to]);
                let observed = names.observed(variable);
                let entry =
                    |times: [usize; 2], finding| Entry { variable: observed, finding, times, span: span.clone() };
                match (before.transpose()?, state) {
                    (Some(before), entered) => {
                        table.entries.extend(before.map(|state| entry([from, to], state)));
                        table.entries.extend(entered.map(|state| entry([to, to], state)));
                    }
                    (None, Some(state)) => table.entries.push(entry([from, to], state)),
                    (None, None) => table.gaps.extend((observed == variable).then_some((variable, from))),
                }
            }
            for (column, cells) in &mut table.ignored {
                cells.resize(table.entries.len(), row.cell(*column));
            }
            if let (None, [(_, Source::Column(column))]) = (times, &sources[..]) {
                names.variable(reader, &row.cell(*column))?;
            }
            without_state += usize::from(times.is_none());
            limits::check_observations(table.entries.len() + table.gaps.len())
                .map_err(|cause| Refusal::at(&row.span, cause))?;
        }
        table.samples = samples.finish(reader)?;
        if without_state > 0 {
            reader.note(format!("rows that hold no state were skipped: {}", count(without_state as f64)));
        }
        if table.entries.is_empty() {
            reader.note("the table holds no observations".into());
        }
        Ok(table)
    }

    fn add_times(&mut self, header: &Header, row: &Row<'a>) -> Result<[usize; 2], Refusal> {
        let cell = |role: Role| header.column(role).map(|column| row.cell(column)).filter(|cell| !cell.is_missing());
        let is_beside_times = header.roles.iter().any(|role| matches!(role, Role::Time | Role::From));
        let date = cell(Role::Date);
        let dated = |time: Cell<'a>| match &date {
            Some(date) if is_beside_times => Cell { text: format!("{} {}", date.text, time.text).into(), ..time },
            _ => time,
        };
        let (from, to) = match (cell(Role::Time), cell(Role::From), cell(Role::To)) {
            (Some(time), None, None) => (dated(time), None),
            (None, Some(from), to) => (dated(from), to.map(dated)),
            (None, None, None) if !is_beside_times && date.is_some() => (date.unwrap_or_default(), None),
            (None, None, _) => return Err(Refusal::at(&row.span, "this row has no time, or no start")),
            (Some(_), ..) => return Err(Refusal::at(&row.span, "give either a time, or from and to")),
        };
        let start = self.times.len();
        self.times.extend([Some(from), to].into_iter().flatten());
        Ok([start, self.times.len() - 1])
    }
}

/// A comment, or the header again where files were joined.
fn is_aside(reader: &Reader, header: &Header, names: &Names, row: &Row) -> bool {
    let first = &row.cells[0].text;
    let is_comment = reader.text[row.span.start..].starts_with('#')
        && names.find(reader, first).is_none()
        && (first == "#" || first.starts_with("# ") || row.cells.len() == 1);
    let line = |row: &Row| reader.text[row.span.clone()].trim_matches(INVISIBLE);
    is_comment || line(row) == line(&header.row)
}

/// A long table's row of units or of totals, which has neither a variable nor a state.
fn is_margin(reader: &Reader, header: &Header, names: &Names, row: &Row) -> bool {
    let cell = |role: Role| header.column(role).map(|column| row.cell(column));
    cell(Role::State).is_some_and(|state| state.is_blank())
        && cell(Role::Variable)
            .is_some_and(|name| (name.is_missing() || name.says_total()) && names.find(reader, &name.text).is_none())
}
