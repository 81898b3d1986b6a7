//! Rate matrices as people write them. The rates off the diagonal decide, and the diagonal shows whether the writer
//! meant a rate matrix at all.

use std::fmt::Display;

use crate::model::{Cell, RateMatrix};
use crate::wording::rounded;

/// Rows of cells, of which some may be blank.
pub type Cells = Vec<Vec<Option<f64>>>;

/// A row may miss zero by this share of its rates, and probabilities may miss one by as much, as printed ones do.
pub const ROUNDING: f64 = 0.02;

pub const MISSING_RATE: &str = "the rate is missing; write 0 for a jump that cannot happen";

#[derive(Debug)]
pub struct Fault {
    pub site: Site,
    pub cause: String,
}

#[derive(Debug)]
pub enum Site {
    Cell(usize, usize),
    Row(usize),
    Transposed,
    Probabilities,
    Whole,
}

impl Site {
    pub fn fault(self, cause: impl ToString) -> Fault {
        Fault { site: self, cause: cause.to_string() }
    }
}

/// Names a cell, as in `row 1, column 2 (dry → wet)`.
pub fn describe_cell(states: &[String], from: usize, to: usize) -> String {
    format!("row {}, column {} ({} → {})", from + 1, to + 1, states[from], states[to])
}

/// The matrix, and a warning if a diagonal entry had to be corrected.
pub fn from_cells(cells: &Cells, states: &[String]) -> Result<(RateMatrix, Option<String>), Fault> {
    let size = states.len();
    if cells.len() != size {
        let cause = format!("there are {size} states, so the matrix needs {size} rows, not {}", cells.len());
        return Err(Site::Whole.fault(cause));
    }
    for (from, row) in cells.iter().enumerate() {
        if row.len() != size {
            let cause = format!("row {} ({}) needs {size} entries, not {}", from + 1, states[from], row.len());
            return Err(Site::Row(from).fault(cause));
        }
        for (to, cell) in row.iter().enumerate().filter(|&(to, _)| to != from) {
            let fault = |cause: &dyn Display| {
                Site::Cell(from, to).fault(format!("{}: {cause}", describe_cell(states, from, to)))
            };
            let rate = cell.ok_or_else(|| fault(&MISSING_RATE))?;
            RateMatrix::check_rate(rate).map_err(|error| fault(&error))?;
        }
    }
    let matrix = RateMatrix::from_fn(size, |from, to| cells[from][to].unwrap_or(0.0));
    let matrix = matrix.map_err(|cause| Site::Whole.fault(cause))?;
    let warning = check_diagonal(cells, &matrix, states)?;
    Ok((matrix, warning))
}

/// [`from_cells`] for cells of which some are the values of formulas. Those off the diagonal are kept.
pub fn from_formulas(cells: &[Vec<Option<Cell>>], states: &[String]) -> Result<(RateMatrix, Option<String>), Fault> {
    let formula = |from: usize, to: usize| cells[from][to].as_ref()?.formula.clone();
    let values = cells.iter().map(|row| row.iter().map(|cell| cell.as_ref().map(|cell| cell.value)).collect());
    let (matrix, warning) = from_cells(&values.collect(), states).map_err(|mut fault| {
        if let Site::Cell(from, to) = fault.site
            && let Some(formula) = formula(from, to)
        {
            fault.cause += &format!("; its formula is \"{}\"", formula.text());
        }
        fault
    })?;
    Ok((matrix.with_formulas(&formula), warning))
}

fn check_diagonal(cells: &Cells, matrix: &RateMatrix, states: &[String]) -> Result<Option<String>, Fault> {
    let all = || 0..states.len();
    if all().all(|state| cells[state][state].unwrap_or(0.0) == 0.0) {
        return Ok(None);
    }
    let diagonal = |state: usize| cells[state][state].unwrap_or(-matrix.exit_rate(state));
    let row_sum = |row: usize| diagonal(row) + matrix.exit_rate(row);
    let row_beyond =
        |share: f64| all().find(|&row| row_sum(row).is_nan() || row_sum(row).abs() > share * matrix.exit_rate(row));
    let describe = |row: usize| format!("row {} ({}) sums to {}", row + 1, states[row], rounded(row_sum(row), 4));
    let Some(bad_row) = row_beyond(ROUNDING) else {
        return Ok(row_beyond(1e-9).map(|row| format!("{}, so its diagonal was derived from its rates", describe(row))));
    };
    let inflow = |to: usize| all().filter(|&from| from != to).map(|from| matrix.rate(from, to)).sum::<f64>();
    let is_one = |sum: f64| (sum - 1.0).abs() <= ROUNDING;
    let probabilities = |lines: &str, total: f64| {
        let cause = "so these look like probabilities; rates belong here, and their rows sum to 0";
        Site::Probabilities.fault(format!("the {lines} sum to {total}, {cause}"))
    };
    Err(if all().all(|to| (diagonal(to) + inflow(to)).abs() <= ROUNDING * inflow(to)) {
        Site::Transposed.fault(
            "the columns sum to zero and the rows do not, so the matrix looks transposed; \
             a row holds the rates out of a state",
        )
    } else if all().all(|row| is_one(row_sum(row))) {
        probabilities("rows", 1.0)
    } else if all().all(|row| is_one(row_sum(row) / 100.0)) {
        probabilities("rows", 100.0)
    } else if all().all(|to| is_one(diagonal(to) + inflow(to))) {
        probabilities("columns", 1.0)
    } else {
        let expected = rounded(-matrix.exit_rate(bad_row), 6);
        Site::Row(bad_row).fault(format!("{}, not 0; its rates make the diagonal {expected}", describe(bad_row)))
    })
}
