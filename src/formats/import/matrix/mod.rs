//! A rate matrix, as a spreadsheet, a program or LaTeX prints it. Each of those is first cut into a [`Grid`].

mod code;
mod latex;
mod table;

use std::sync::Arc;

use super::numbers::Numbers;
use super::refusal::{Refusal, Span, clip};
use super::rows::Cell;
use super::{Answer, Reader};
use crate::formats::export::csv::unguarded;
use crate::formats::matrix::{self, Cells, Site};
use crate::formats::{Warnings, number};
use crate::model::wording::round_to_digits;
use crate::model::{Conditional, Distribution, Draft, RateMatrix, Scenario, Variable, limits};

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    /// `1`, `2`, … unless the text names them.
    pub states: Vec<String>,
    pub is_named: bool,
    pub rates: RateMatrix,
}

impl Matrix {
    /// One variable `X` that starts in its first state. Without a `horizon`, the timeline shows the chain settle.
    pub fn scenario(&self, horizon: Option<f64>) -> Result<Scenario, Refusal> {
        let start = (0..self.states.len()).map(|state| f64::from(state == 0)).collect();
        let variable = Variable {
            name: "X".into(),
            states: self.states.clone(),
            rates: Conditional::without_parents(self.rates.clone()),
            initial: Conditional::without_parents(Distribution::from_weights(start).map_err(Refusal::new)?),
        };
        let variables = vec![Arc::new(variable)];
        let horizon = horizon.unwrap_or_else(|| settling_time(&variables));
        Ok(Scenario::new(Draft { horizon, variables, ..Draft::default() })?)
    }
}

/// A few of the longest mean stays, as a round number.
pub fn settling_time(variables: &[Arc<Variable>]) -> f64 {
    let matrices = variables.iter().flat_map(|variable| &variable.rates.rows);
    let exits = matrices.flat_map(|q| (0..q.states()).map(|state| q.exit_rate(state)));
    let slowest = exits.filter(|&exit| exit > 0.0).reduce(f64::min);
    slowest.map_or(1.0, |exit| round_to_digits((3.0 / exit).clamp(limits::MIN_HORIZON, limits::MAGNITUDE), 1))
}

#[derive(Default)]
struct Grid<'a> {
    rows: Vec<Vec<Cell<'a>>>,
    /// The names before the rows and above the columns; either may be empty.
    labels: Vec<Cell<'a>>,
    header: Vec<Cell<'a>>,
    separator: u8,
    /// MATLAB prints a common factor above a matrix.
    factor: Option<f64>,
}

const MAX_ROWS: usize = limits::STATES + 100;

fn too_large() -> Refusal {
    Refusal::new(format!(
        "this has more rows or columns than the limit of {} states; split the variable into several, \
         or, if it is evidence, name its columns variable, state and time",
        limits::STATES
    ))
}

fn grid<'a>(reader: &mut Reader<'a>) -> Result<Grid<'a>, Refusal> {
    if let Some(rows) = latex::rows(reader.text)? {
        return table::arrange(reader, rows, b'&');
    }
    match code::grid(reader.text) {
        Ok(Some(grid)) => Ok(grid),
        Ok(None) => table::grid(reader),
        // States may have names such as "[0, 10)".
        Err(refusal) => {
            table::grid(reader).ok().filter(|grid| !grid.labels.is_empty() && !grid.header.is_empty()).ok_or(refusal)
        }
    }
}

/// The numbers of a pasted block of any shape, if it holds nothing else.
pub fn block(text: &str) -> Option<Cells> {
    // A column of a spreadsheet has no separators, so a comma that only some of its lines have is decimal.
    let column = text.lines().take(MAX_ROWS).map(|line| Some(vec![Some(number::parse(line).ok()?)]));
    if let Some(column) = column.collect::<Option<Cells>>().filter(|_| !text.lines().all(|line| line.contains(','))) {
        return Some(column);
    }
    let mut reader = Reader { text, present: None, answers: &[], notes: Warnings::default() };
    let grid = grid(&mut reader).ok().filter(|grid| grid.labels.is_empty() && grid.header.is_empty())?;
    let numbers = Numbers::of(&reader, &grid.rows.concat(), grid.separator);
    let read = |cell: &Cell| if cell.is_blank() { Some(None) } else { grid.value(&numbers, cell).ok().map(Some) };
    grid.rows.iter().map(|row| row.iter().map(read).collect()).collect()
}

pub fn read(reader: &mut Reader) -> Result<Matrix, Refusal> {
    let mut grid = grid(reader)?;
    grid.check_shape()?;
    let names = grid.names(reader)?;
    let size = grid.rows.len();
    let states = names.clone().unwrap_or_else(|| (1..=size).map(|state| state.to_string()).collect());
    if reader.was_told(&Answer::Transpose) {
        grid.transpose();
    }
    let cells = grid.cells(reader, &states)?;
    let (rates, warning) = matrix::from_cells(&cells, &states).map_err(|fault| match fault.site {
        Site::Cell(from, to) => Refusal::at(&grid.rows[from][to].span, fault.cause),
        Site::Row(from) => Refusal::at(&span_of(&grid.rows[from]), fault.cause),
        Site::Transposed if !reader.was_told(&Answer::Transpose) => {
            Refusal::new(fault.cause).offering(Answer::Transpose)
        }
        Site::Transposed | Site::Whole => Refusal::new(fault.cause),
    })?;
    reader.notes.messages.extend(warning);
    Ok(Matrix { states, is_named: names.is_some(), rates })
}

fn span_of(cells: &[Cell]) -> Span {
    let start = cells.iter().map(|cell| cell.span.start).min().unwrap_or(0);
    start..cells.iter().map(|cell| cell.span.end).max().unwrap_or(start)
}

/// Such as `1 2 3` or `V1 V2 V3`: what a program prints where nothing has a name.
fn is_numbering(names: &[Cell]) -> bool {
    let counts_from = |first: usize| {
        let number = |name: &Cell| name.text.trim_matches(['[', ']', ',', 'V']).parse().ok();
        names.iter().enumerate().all(|(index, name)| number(name) == Some(first + index))
    };
    counts_from(0) || counts_from(1)
}

impl Grid<'_> {
    fn check_shape(&self) -> Result<(), Refusal> {
        let size = self.rows.len();
        limits::check_states(size).map_err(Refusal::new)?;
        let Some(odd) = self.rows.iter().position(|row| row.len() != size) else { return Ok(()) };
        let rows = if size == 1 { "is 1 row".into() } else { format!("are {size} rows") };
        let row = &self.rows[odd];
        let cause = format!("a rate matrix is square, but there {rows} and row {} has {} entries", odd + 1, row.len());
        // Rows were filled up to the longest, which is the one to look at if it alone is too long.
        let is_too_long = |row: &&Vec<Cell>| row.iter().skip(size).any(|cell| !cell.is_blank());
        Err(Refusal::at(&span_of(self.rows.iter().find(is_too_long).unwrap_or(row)), cause))
    }

    fn transpose(&mut self) {
        let column = |to: usize| self.rows.iter().map(|row| row[to].clone()).collect();
        self.rows = (0..self.rows.len()).map(column).collect();
    }

    /// The states' names, if the text has any. Columns are put in the order of the rows.
    fn names(&mut self, reader: &mut Reader) -> Result<Option<Vec<String>>, Refusal> {
        let is_same = |a: &Cell, b: &Cell| a.text.trim().to_lowercase() == b.text.trim().to_lowercase();
        let column_of = |(row, label): (usize, &Cell)| match self.header.get(row) {
            Some(name) if name.text == label.text => Some(row),
            _ => self.header.iter().position(|name| is_same(name, label)),
        };
        let columns: Vec<Option<usize>> = self.labels.iter().enumerate().map(column_of).collect();
        let is_reordered = columns.iter().enumerate().any(|(row, column)| column.is_some_and(|column| column != row));
        let has_all = (0..columns.len()).all(|column| columns.contains(&Some(column)));
        let chosen = if is_numbering(&self.labels) && !is_numbering(&self.header) || self.labels.is_empty() {
            &self.header
        } else {
            &self.labels
        };
        let names: Vec<String> = chosen.iter().map(|name| unguarded(name.text.trim()).into()).collect();
        let is_from_a_program = chosen.first().is_none_or(|name| name.text.starts_with(['[', 'V']));
        if is_from_a_program && is_numbering(chosen) {
            return Ok(None);
        }
        Variable::check_states(&names).map_err(|cause| Refusal::at(&span_of(chosen), cause))?;
        if is_reordered && has_all {
            for row in &mut self.rows {
                *row = columns.iter().flatten().map(|&to| row[to].clone()).collect();
            }
            reader.note("the columns were put in the order of the rows".into());
        } else if let Some(label) = columns.iter().position(Option::is_none).map(|row| &self.labels[row]) {
            let complaint = format!("the row \"{}\" has no column of that name", clip(&label.text));
            if is_reordered {
                return Err(Refusal::at(&label.span, complaint));
            } else if !is_numbering(&self.header) && !is_numbering(&self.labels) {
                reader.note(format!("{complaint}, so the columns were taken to be in the order of the rows"));
            }
        }
        Ok(Some(names))
    }

    fn value(&self, numbers: &Numbers, cell: &Cell) -> Result<f64, Refusal> {
        let value = numbers.read(cell)?;
        Ok(self.factor.map_or(value, |factor| round_to_digits(value * factor, 15)))
    }

    fn cells(&self, reader: &Reader, states: &[String]) -> Result<Cells, Refusal> {
        let numbers = Numbers::of(reader, &self.rows.concat(), self.separator);
        let mut cells = vec![vec![None; states.len()]; states.len()];
        for (from, row) in self.rows.iter().enumerate() {
            for (to, cell) in row.iter().enumerate().filter(|(to, cell)| *to != from || !cell.is_missing()) {
                let value = match cell.is_missing() {
                    true if reader.was_told(&Answer::BlanksAreZero) => Ok(0.0),
                    true if cell.is_blank() => Err(Refusal::at(&cell.span, matrix::MISSING_RATE)),
                    _ => self.value(&numbers, cell),
                };
                cells[from][to] = Some(value.map_err(|mut refusal| {
                    refusal.cause = format!("{}: {}", matrix::describe_cell(states, from, to), refusal.cause);
                    if cell.is_missing() { refusal.offering(Answer::BlanksAreZero) } else { refusal }
                })?);
            }
        }
        Ok(cells)
    }
}
