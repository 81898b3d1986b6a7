//! A rate matrix, as a spreadsheet, a program or LaTeX prints it. Each of those is first cut into a [`Grid`].

mod captions;
mod code;
mod grid;
mod latex;
mod logarithm;
mod printouts;
mod probabilities;
mod remarks;
mod symbols;
mod table;
mod transitions;

use std::sync::Arc;

use grid::{Grid, span_of};
pub use transitions::has_header as is_list_of_transitions;

use super::numbers::Numbers;
use super::refusal::Refusal;
use super::rows::Cell;
use super::{Answer, Reader};
use crate::formats::matrix::{self, Cells, Site};
use crate::formats::{Warnings, number};
use crate::model::{Conditional, Distribution, Draft, Parameter, RateMatrix, Scenario, Variable, limits};
use crate::wording::round_to_digits;

#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    /// `1`, `2`, … unless the text names them.
    pub states: Vec<String>,
    pub is_named: bool,
    pub rates: RateMatrix,
    /// The parameters that its formulas use.
    pub parameters: Vec<Parameter>,
    /// The state that a scenario of this matrix starts in.
    pub start: usize,
}

impl Matrix {
    /// The matrix as one variable `X`. Without a `horizon`, the timeline shows the chain settle.
    pub fn scenario(&self, horizon: Option<f64>) -> Result<Scenario, Refusal> {
        let variable = Variable {
            name: "X".into(),
            states: self.states.clone(),
            rates: Conditional::without_parents(self.rates.clone()),
            rules: None,
            initial: Conditional::without_parents(Distribution::certain(self.states.len(), self.start)),
        };
        let variables = vec![Arc::new(variable)];
        let horizon = horizon.unwrap_or_else(|| settling_time(&variables));
        Ok(Scenario::new(Draft { horizon, variables, parameters: self.parameters.clone(), ..Draft::default() })?)
    }
}

/// A few of the longest mean stays, as a round number.
pub fn settling_time(variables: &[Arc<Variable>]) -> f64 {
    let matrices = variables.iter().flat_map(|variable| &variable.rates.rows);
    let exits = matrices.flat_map(|q| (0..q.states()).map(|state| q.exit_rate(state)));
    let slowest = exits.filter(|&exit| exit > 0.0).reduce(f64::min);
    slowest.map_or(1.0, |exit| round_to_digits((3.0 / exit).clamp(limits::MIN_HORIZON, limits::MAGNITUDE), 1))
}

const MAX_ROWS: usize = limits::STATES + 100;

const SECOND_MATRIX: &str = "a second matrix starts here; bring in one at a time";

fn too_large() -> Refusal {
    Refusal::new(format!(
        "this has more rows or columns than the limit of {} states; split the variable into several, \
         or, if it is evidence, name its columns variable, state and time",
        limits::STATES
    ))
}

fn grid<'a>(reader: &mut Reader<'a>) -> Result<Grid<'a>, Refusal> {
    if let Some(grid) = latex::grid(reader)? {
        return Ok(grid);
    }
    let code = code::grid(reader);
    if let Ok(Some(grid)) = code {
        remarks::report(reader, &grid);
        return Ok(grid);
    }
    // States may have names such as "[0, 10)", and a title may hold brackets.
    let notes_so_far = reader.notes.messages.len();
    let mut grid = match (code, transitions::grid(reader).transpose().unwrap_or_else(|| table::grid(reader))) {
        (Err(_), Ok(grid)) if !grid.labels.is_empty() && !grid.header.is_empty() => grid,
        (Err(refusal), _) => {
            reader.notes.messages.truncate(notes_so_far);
            return Err(refusal);
        }
        (Ok(_), table) => table?,
    };
    grid.values = symbols::values_in(reader.opening(), &|side| side.trim().into());
    remarks::apply(reader, &mut grid);
    Ok(grid)
}

/// The numbers of a pasted block of any shape, if it holds nothing else.
pub fn block(text: &str) -> Option<Cells> {
    // A column of a spreadsheet has no separators, so a comma that only some of its lines have is decimal.
    let column = text.lines().take(MAX_ROWS).map(|line| Some(vec![Some(number::parse(line).ok()?)]));
    if let Some(column) = column.collect::<Option<Cells>>().filter(|_| !text.lines().all(|line| line.contains(','))) {
        return Some(column);
    }
    let mut reader = Reader::new(text, None, &[], Warnings::default());
    let grid = grid(&mut reader)
        .ok()
        .filter(|grid| grid.labels.is_empty() && grid.header.is_empty() && grid.symbolic_factor.is_none());
    // What needs a note is not pasted unseen.
    let grid = grid.filter(|_| reader.notes.messages.is_empty())?;
    let numbers = Numbers::of(&reader, &grid.rows.concat(), grid.separator);
    let read = |cell: &Cell| if cell.is_blank() { Some(None) } else { grid.value(&numbers, cell).ok().map(Some) };
    grid.rows.iter().map(|row| row.iter().map(read).collect()).collect()
}

/// Whether the text is a program that builds a matrix.
pub fn is_code(reader: &mut Reader) -> bool {
    matches!(code::grid(reader), Ok(Some(grid)) if grid.check_shape().is_ok())
}

pub fn read(reader: &mut Reader) -> Result<Matrix, Refusal> {
    let Some(text) = printouts::without_intervals(reader.text) else { return read_plain(reader) };
    reader.note("the intervals or errors beside the rates were left out".into());
    reader.reading(&text, read_plain)
}

fn read_plain(reader: &mut Reader) -> Result<Matrix, Refusal> {
    let mut grid = grid(reader)?;
    let period = reader.answer(Answer::probabilities_over);
    probabilities::refuse_counts(reader, &grid)?;
    grid.check_shape()?;
    captions::take_from_names(reader, &mut grid);
    let names = grid.names(reader)?;
    let size = grid.rows.len();
    let states = names.clone().unwrap_or_else(|| (1..=size).map(|state| state.to_string()).collect());
    let is_transposed = grid.is_by_column || reader.was_told(&Answer::Transpose);
    if is_transposed {
        grid.transpose();
    }
    let (cells, mut parameters) = grid.cells(reader, &states)?;
    let values: Cells = cells.iter().map(|row| row.iter().map(|cell| Some(cell.as_ref()?.value)).collect()).collect();
    let locate = |fault: matrix::Fault| match fault.site {
        Site::Cell(from, to) => Refusal::at(&grid.rows[from][to].span, fault.cause),
        Site::Row(from) => Refusal::at(&span_of(&grid.rows[from]), fault.cause),
        Site::Transposed if !is_transposed => Refusal::new(fault.cause).offering(Answer::Transpose),
        Site::Probabilities => Refusal::new(fault.cause).offering(Answer::ProbabilitiesOver(1.0)),
        Site::Transposed | Site::Whole => Refusal::new(fault.cause),
    };
    let checked = match period {
        Some(period) => {
            let stochastic = probabilities::stochastic(&values, &states).map_err(locate)?;
            // A logarithm is no formula, so only numbers are left.
            parameters.clear();
            matrix::from_cells(&probabilities::into_rates(reader, &stochastic, period, &states)?, &states)
        }
        None => matrix::from_formulas(&cells, &states),
    };
    let (rates, warning) = checked.map_err(locate)?;
    reader.notes.messages.extend(warning);
    if period.is_none() && parameters.is_empty() {
        probabilities::warn_of_jump_chain(reader, &values);
    }
    let told = reader.answer(|answer| if let Answer::Start(state) = answer { Some(state) } else { None });
    let start = states.iter().position(|state| Some(state) == told).unwrap_or(0);
    Ok(Matrix { states, is_named: names.is_some(), rates, parameters, start })
}
