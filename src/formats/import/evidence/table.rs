//! The rows of an evidence table, with their names looked up and their times still as text.

use std::collections::HashMap;

use super::{Header, Names, Role};
use crate::formats::import::refusal::{Span, clip};
use crate::formats::import::rows::{Cell, INVISIBLE, Row, Rows};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::wording::count;
use crate::model::{Scenario, limits};

const MAX_SAMPLES_COUNTED: usize = 10_000;

pub struct Entry {
    pub variable: usize,
    pub state: usize,
    /// The observation's start and end, as indices in the table's `times`.
    pub times: [usize; 2],
    pub span: Span,
}

#[derive(Default)]
pub struct Table<'a> {
    pub entries: Vec<Entry>,
    pub times: Vec<Cell<'a>>,
    pub samples: Vec<String>,
}

/// Where a column of states gets its variable from.
enum Source {
    Column(usize),
    Fixed(usize),
}

impl<'a> Table<'a> {
    pub fn read(reader: &mut Reader<'a>, header: &Header, present: &Scenario) -> Result<Self, Refusal> {
        let names = Names::of(Some(present));
        check_columns(header)?;
        let sources = sources(reader, header, &names, present)?;
        let mut samples = Samples::new(reader, header);
        let mut table = Self::default();
        let mut without_state = 0_usize;
        let mut has_row_names = None;
        for row in Rows::new(reader.text, header.row.span.start, header.separator).skip(1) {
            let mut row = row?;
            if is_aside(reader, header, &names, &row) {
                continue;
            }
            // R puts a name before each row, and none above them.
            let is_one_longer = header.separator == b' ' && row.cells.len() == header.roles.len() + 1;
            if *has_row_names.get_or_insert(is_one_longer && row.cells[0].text.parse::<u32>().is_ok()) {
                row.cells.remove(0);
            }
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
            let mut times = None;
            for (column, source) in sources.iter().take_while(|(column, _)| *column < row.cells.len()) {
                let cell = &row.cells[*column];
                let (variable, span) = match *source {
                    Source::Column(column) => (names.variable(reader, &row.cell(column))?, row.span.clone()),
                    Source::Fixed(variable) => (variable, cell.span.clone()),
                };
                let Some(state) = names.state(reader, variable, cell)? else { continue };
                times = Some(times.map_or_else(|| table.add_times(header, &row), Ok)?);
                table.entries.extend(times.map(|times| Entry { variable, state, times, span }));
            }
            if let (None, [(_, Source::Column(column))]) = (times, &sources[..]) {
                names.variable(reader, &row.cell(*column))?;
            }
            without_state += usize::from(times.is_none());
            limits::check_observations(table.entries.len()).map_err(|cause| Refusal::at(&row.span, cause))?;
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

fn check_columns(header: &Header) -> Result<(), Refusal> {
    let cells = &header.row.cells;
    for (column, &role) in header.roles.iter().enumerate() {
        let first = header.column(role).filter(|_| !matches!(role, Role::Unknown | Role::Ignored));
        if let Some(first) = first.filter(|&first| first != column) {
            let [a, b] = [first, column].map(|column| cells[column].text.trim());
            let cause = format!("the columns \"{}\" and \"{}\" stand for the same thing", clip(a), clip(b));
            let ignore = [b, a].into_iter().filter(|_| a != b).map(|name| Answer::IgnoreColumn(name.into()));
            return Err(ignore.fold(Refusal::at(&cells[column].span, cause), Refusal::offering));
        }
    }
    let has = |role: Role| header.column(role).is_some();
    let missing = match (has(Role::From), has(Role::To)) {
        (true, false) => "\"to\" beside \"from\"; for instants, name the column \"time\"",
        (false, true) => "\"from\" beside \"to\"",
        (false, false) if !has(Role::Time) && !has(Role::Date) => "\"time\", or columns \"from\" and \"to\"",
        _ if has(Role::Variable) && !has(Role::State) => "\"state\"",
        _ => return Ok(()),
    };
    Err(Refusal::at(&header.row.span, format!("an evidence table needs a column {missing}")))
}

/// The columns that hold states, from left to right.
fn sources(
    reader: &mut Reader,
    header: &Header,
    names: &Names,
    present: &Scenario,
) -> Result<Vec<(usize, Source)>, Refusal> {
    let mut sources = Vec::new();
    let is_wide = header.is_wide();
    let is_remark = if is_wide { remarks(reader, header, present) } else { Vec::new() };
    for (column, (&role, heading)) in header.roles.iter().zip(&header.row.cells).enumerate() {
        let source = match role {
            Role::StatesOf(variable) => Source::Fixed(variable),
            Role::State | Role::Unknown if is_wide && !is_remark.get(column).is_some_and(|&is| is) => {
                let ignore = Answer::IgnoreColumn(heading.text.trim().into());
                Source::Fixed(names.variable(reader, heading).map_err(|refusal| refusal.offering(ignore))?)
            }
            Role::State if !is_wide => match header.column(Role::Variable) {
                Some(column) => Source::Column(column),
                None => Source::Fixed(only_variable(reader, header, names, present)?),
            },
            Role::State | Role::Unknown => {
                reader.note(format!("the column \"{}\" was ignored", clip(&heading.text)));
                continue;
            }
            _ => continue,
        };
        sources.push((column, source));
    }
    if sources.is_empty() {
        Err(Refusal::at(&header.row.span, "an evidence table needs columns \"variable\" and \"state\""))
    } else {
        Ok(sources)
    }
}

/// For each column of a wide table, whether it starts with text that is no variable's state, as notes do. Any other
/// column with an unknown heading may be a misspelt variable.
fn remarks(reader: &Reader, header: &Header, present: &Scenario) -> Vec<bool> {
    const ROWS_TRIED: usize = 40;
    if !header.roles.iter().any(|role| matches!(role, Role::StatesOf(_))) || !header.roles.contains(&Role::Unknown) {
        return Vec::new();
    }
    let all_states = present.variables().iter().flat_map(|variable| &variable.states);
    let states: HashMap<String, Option<usize>> = all_states.map(|state| (state.to_lowercase(), None)).collect();
    let mut is_remark = vec![None; header.roles.len()];
    let rows = Rows::new(reader.opening(), header.row.span.start, header.separator);
    for row in rows.skip(1).take(ROWS_TRIED).map_while(Result::ok) {
        for (is_remark, cell) in is_remark.iter_mut().zip(&row.cells).filter(|(_, cell)| !cell.is_missing()) {
            *is_remark = Some(is_remark.unwrap_or(true) && !states.contains_key(&cell.text.to_lowercase()));
        }
    }
    is_remark.into_iter().map(|is_remark| is_remark == Some(true)).collect()
}

/// The variable of a table of times and states alone.
fn only_variable(reader: &Reader, header: &Header, names: &Names, present: &Scenario) -> Result<usize, Refusal> {
    const MAX_OFFERED: usize = 8;
    match reader.answer(|answer| if let Answer::Variable(name) = answer { Some(name) } else { None }) {
        Some(name) => names.variable(reader, &Cell { text: name.into(), span: header.row.span.clone() }),
        None if present.variables().len() == 1 => Ok(0),
        None => {
            let cause = "there is no column \"variable\"; add one, or say whose states these are";
            let offers = present.variables().iter().take(MAX_OFFERED).map(|own| Answer::Variable(own.name.clone()));
            Err(offers.fold(Refusal::at(&header.row.span, cause), Refusal::offering))
        }
    }
}

/// Picks out the rows of one sample: the first, unless the user chose another.
struct Samples {
    column: Option<usize>,
    chosen: Option<String>,
    current: String,
    found: Vec<String>,
    is_found: HashMap<String, Option<usize>>,
}

impl Samples {
    fn new(reader: &Reader, header: &Header) -> Self {
        let chosen = reader.answer(|answer| if let Answer::Sample(id) = answer { Some(id.clone()) } else { None });
        Self {
            column: header.column(Role::Sample),
            chosen,
            current: String::new(),
            found: Vec::new(),
            is_found: HashMap::new(),
        }
    }

    fn includes(&mut self, row: &Row) -> bool {
        let Some(id) = self.column.map(|column| row.cell(column).text) else { return true };
        // A blank continues the sample above it.
        if (id != self.current && !id.is_empty()) || self.found.is_empty() {
            self.current = id.into_owned();
            let is_counted = self.found.len() < MAX_SAMPLES_COUNTED || self.chosen.as_ref() == Some(&self.current);
            if is_counted && self.is_found.insert(self.current.clone(), None).is_none() {
                self.found.push(self.current.clone());
            }
        }
        *self.chosen.get_or_insert_with(|| self.current.clone()) == self.current
    }

    fn finish(self, reader: &mut Reader) -> Result<Vec<String>, Refusal> {
        let Some(chosen) = self.chosen else { return Ok(Vec::new()) };
        if !self.found.contains(&chosen) {
            let offers = self.found.into_iter().take(8).map(Answer::Sample);
            return Err(offers.fold(Refusal::new(format!("there is no sample \"{chosen}\"")), Refusal::offering));
        }
        if self.found.len() > 1 {
            let more = if self.found.len() < MAX_SAMPLES_COUNTED { "" } else { " or more" };
            let samples = count(self.found.len() as f64);
            reader.note(format!("there are {samples}{more} samples, and only sample {} was read", clip(&chosen)));
        }
        Ok(self.found)
    }
}
