//! A matrix as cells of text, with any names along its sides.

use super::symbols::{FORMULA_MARK, Symbols, formula_in};
use crate::formats::export::csv::unguarded;
use crate::formats::import::numbers::{Numbers, undecorated};
use crate::formats::import::refusal::{Refusal, Span, clip};
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, Reader};
use crate::formats::matrix;
use crate::formula::Formula;
use crate::formula::names::quoted_if_awkward;
use crate::model::{self, Parameter, Variable, limits};
use crate::wording::{number, round_to_digits};

type CellRow = Vec<Option<model::Cell>>;

#[derive(Clone, Default)]
pub struct Grid<'a> {
    pub rows: Vec<Vec<Cell<'a>>>,
    /// The names before the rows and above the columns; either may be empty.
    pub labels: Vec<Cell<'a>>,
    pub header: Vec<Cell<'a>>,
    pub separator: u8,
    /// What the text says that every entry is multiplied by.
    pub factor: Option<f64>,
    /// The same, where that is a formula.
    pub symbolic_factor: Option<String>,
    /// The values that the text gives to names.
    pub values: Vec<Parameter>,
    /// Whether code has worked the cells out, so that any text but a name or a marked formula was not understood.
    pub is_from_code: bool,
    /// Whether the text says that a column holds the rates out of a state.
    pub is_by_column: bool,
}

pub fn span_of(cells: &[Cell]) -> Span {
    let start = cells.iter().map(|cell| cell.span.start).min().unwrap_or(0);
    start..cells.iter().map(|cell| cell.span.end).max().unwrap_or(start)
}

/// Such as `1 2 3` or `V1 V2 V3`: what a program prints where nothing has a name.
pub fn is_numbering(names: &[Cell]) -> bool {
    let counts_from = |first: usize| {
        let number = |name: &Cell| name.text.trim_matches(['[', ']', ',', 'V']).parse().ok();
        names.iter().enumerate().all(|(index, name)| number(name) == Some(first + index))
    };
    counts_from(0) || counts_from(1)
}

impl Grid<'_> {
    pub fn check_shape(&self) -> Result<(), Refusal> {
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

    pub fn transpose(&mut self) {
        let column = |to: usize| self.rows.iter().map(|row| row[to].clone()).collect();
        self.rows = (0..self.rows.len()).map(column).collect();
    }

    /// The states' names, if the text has any. Columns are put in the order of the rows.
    pub fn names(&mut self, reader: &mut Reader) -> Result<Option<Vec<String>>, Refusal> {
        let is_same = |a: &Cell, b: &Cell| a.text.trim().to_lowercase() == b.text.trim().to_lowercase();
        let column_of = |(row, label): (usize, &Cell)| match self.header.get(row) {
            Some(name) if name.text == label.text => Some(row),
            _ => self.header.iter().position(|name| is_same(name, label)),
        };
        let columns: Vec<Option<usize>> = self.labels.iter().enumerate().map(column_of).collect();
        let is_reordered = columns.iter().enumerate().any(|(row, column)| column.is_some_and(|column| column != row));
        let has_all = (0..columns.len()).all(|column| columns.contains(&Some(column)));
        let are_row_numbers = is_numbering(&self.labels) && !is_numbering(&self.header) && !has_all;
        let chosen = if are_row_numbers || self.labels.is_empty() { &self.header } else { &self.labels };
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

    pub fn value(&self, numbers: &Numbers, cell: &Cell) -> Result<f64, Refusal> {
        let (plain, own_factor) = undecorated(cell);
        let value = numbers.read(&plain)?;
        let factor = own_factor * self.factor.unwrap_or(1.0);
        Ok(if factor == 1.0 { value } else { round_to_digits(value * factor, 15) })
    }

    pub fn is_scaled(&self) -> bool {
        self.factor.is_some() || self.symbolic_factor.is_some()
    }

    pub fn multiply_by_formula(&mut self, factor: &str) {
        let earlier = self.symbolic_factor.take().map_or_else(String::new, |earlier| earlier + " * ");
        self.symbolic_factor = Some(format!("{earlier}({factor})"));
    }

    /// The text of a cell's formula with every factor, or `None` if it comes to a plain number.
    fn formula(&self, cell: &Cell, plain: &Result<f64, Refusal>) -> Option<String> {
        let own = match plain {
            Ok(value) => self.symbolic_factor.as_ref().map(|_| number(*value))?,
            Err(_) => {
                let is_understood = !self.is_from_code
                    || cell.text.starts_with(FORMULA_MARK)
                    || quoted_if_awkward(&cell.text) == cell.text;
                let formula = formula_in(cell).filter(|_| is_understood)?;
                format!("{} * ({})", number(self.factor.unwrap_or(1.0)), formula.text())
            }
        };
        Some(format!("{own} * {}", self.symbolic_factor.as_deref().unwrap_or("1")))
    }

    /// The cells, of which those on the diagonal may be blank, and the parameters that they use.
    pub fn cells(&self, reader: &Reader, states: &[String]) -> Result<(Vec<CellRow>, Vec<Parameter>), Refusal> {
        let numbers = Numbers::of(reader, &self.rows.concat(), self.separator);
        let mut symbols = Symbols::new(reader, self);
        let mut cells = vec![vec![None; states.len()]; states.len()];
        let mut on_the_diagonal = Vec::new();
        for (from, row) in self.rows.iter().enumerate() {
            for (to, cell) in row.iter().enumerate().filter(|(to, cell)| *to != from || !cell.is_missing()) {
                let plain = match cell.is_missing() {
                    true if reader.was_told(&Answer::BlanksAreZero) => Ok(0.0),
                    true if cell.is_blank() => Err(Refusal::at(&cell.span, matrix::MISSING_RATE)),
                    _ => self.value(&numbers, cell),
                };
                let place = || matrix::describe_cell(states, from, to);
                let Some(text) = self.formula(cell, &plain) else {
                    cells[from][to] = Some(model::Cell::from(plain.map_err(|mut refusal| {
                        refusal.cause = format!("{}: {}", place(), refusal.cause);
                        if cell.is_missing() { refusal.offering(Answer::BlanksAreZero) } else { refusal }
                    })?));
                    continue;
                };
                let refuse = |error| Refusal::at(&cell.span, format!("{}: {error}", place()));
                let formula = Formula::parse(&text).map_err(refuse)?;
                if from == to {
                    on_the_diagonal.push((from, formula));
                } else {
                    let written = self.symbolic_factor.as_deref().filter(|_| plain.is_ok()).unwrap_or(&cell.text);
                    let complaint = format!("{}: \"{}\" is not a number", place(), clip(bare(written)));
                    cells[from][to] = Some(symbols.cell(&formula, &cell.span, &complaint).map_err(refuse)?);
                }
            }
        }
        symbols.check_complete()?;
        for (state, formula) in on_the_diagonal {
            let cell = &self.rows[state][state];
            let value = symbols.diagonal(&formula);
            if value.is_none() && symbols.used.is_empty() {
                let cause = format!(
                    "{}: \"{}\" is not a number",
                    matrix::describe_cell(states, state, state),
                    clip(&cell.text)
                );
                return Err(Refusal::at(&cell.span, cause));
            }
            cells[state][state] = value.map(model::Cell::from);
        }
        Ok((cells, symbols.used))
    }
}

/// A formula as a message quotes it, without the brackets that reading has put around it.
fn bare(written: &str) -> &str {
    let text = written.trim_start_matches(FORMULA_MARK);
    let inner = text.trim_start_matches('(').trim_end_matches(')');
    if inner.contains(['(', ')']) { text } else { inner }
}
