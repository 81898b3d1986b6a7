//! Rate matrices as people write them. The rates off the diagonal decide, and the diagonal shows whether the writer
//! meant a rate matrix at all.

use super::number;
use crate::model::RateMatrix;
use crate::model::wording::rounded;

/// Rows of cells, of which some may be blank.
pub type Cells = Vec<Vec<Option<f64>>>;

/// A row may miss zero by this share of its rates, as printed matrices do.
const ROUNDING: f64 = 0.02;

/// The matrix, and a warning if a diagonal entry had to be corrected.
pub fn from_cells(cells: &Cells, states: &[String]) -> Result<(RateMatrix, Option<String>), String> {
    let size = states.len();
    if cells.len() != size {
        return Err(format!("there are {size} states, so the matrix needs {size} rows, not {}", cells.len()));
    }
    for (from, row) in cells.iter().enumerate() {
        if row.len() != size {
            return Err(format!("row {} ({}) needs {size} entries, not {}", from + 1, states[from], row.len()));
        }
        for (to, cell) in row.iter().enumerate().filter(|&(to, _)| to != from) {
            let rate = cell.ok_or_else(|| "the rate is missing; write 0 for a jump that cannot happen".to_owned());
            rate.and_then(RateMatrix::check_rate).map_err(|cause| {
                format!("row {}, column {} ({} → {}): {cause}", from + 1, to + 1, states[from], states[to])
            })?;
        }
    }
    let matrix = RateMatrix::from_fn(size, |from, to| cells[from][to].unwrap_or(0.0))?;
    let warning = check_diagonal(cells, &matrix, states)?;
    Ok((matrix, warning))
}

fn check_diagonal(cells: &Cells, matrix: &RateMatrix, states: &[String]) -> Result<Option<String>, String> {
    let all = || 0..states.len();
    if all().all(|state| cells[state][state].unwrap_or(0.0) == 0.0) {
        return Ok(None);
    }
    let diagonal = |state: usize| cells[state][state].unwrap_or(-matrix.exit_rate(state));
    let row_sum = |row: usize| diagonal(row) + matrix.exit_rate(row);
    let row_beyond = |share: f64| all().find(|&row| row_sum(row).abs() > share * matrix.exit_rate(row));
    let describe = |row: usize| format!("row {} ({}) sums to {}", row + 1, states[row], rounded(row_sum(row), 4));
    let Some(bad_row) = row_beyond(ROUNDING) else {
        return Ok(row_beyond(1e-9).map(|row| format!("{}, so its diagonal was derived from its rates", describe(row))));
    };
    let column_balances = |to: usize| {
        let inflow: f64 = all().filter(|&from| from != to).map(|from| matrix.rate(from, to)).sum();
        (diagonal(to) + inflow).abs() <= ROUNDING * inflow
    };
    Err(if all().all(column_balances) {
        "the columns sum to zero and the rows do not, so the matrix looks transposed; \
         a row holds the rates out of a state"
            .into()
    } else if all().all(|row| (row_sum(row) - 1.0).abs() <= ROUNDING) {
        "the rows sum to 1, so these look like probabilities; rates belong here, and their rows sum to 0".into()
    } else {
        let expected = rounded(-matrix.exit_rate(bad_row), 6);
        format!("{}, not 0; its rates make the diagonal {expected}", describe(bad_row))
    })
}

/// Reads a block copied from a spreadsheet, or numbers set apart by spaces, commas or semicolons.
pub fn parse_block(text: &str) -> Result<Cells, String> {
    let text = text.replace("],", "\n").replace(['[', ']'], " ");
    let lines: Vec<&str> = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).collect();
    let spaced = |line: &&str| !line.contains(", ") && line.split_whitespace().count() > 1;
    let separator = match ['\t', ';', ','].into_iter().find(|&separator| text.contains(separator)) {
        // Between spaced numbers, a comma is a decimal comma.
        Some(',') if lines.iter().any(spaced) => None,
        separator => separator,
    };
    let read_row = |(row, line): (usize, &&str)| {
        let fields: Vec<&str> = match separator {
            Some(separator) => line.split(separator).collect(),
            None => line.split_whitespace().collect(),
        };
        let read_cell = |(column, field): (usize, &&str)| match field.trim() {
            "" => Ok(None),
            field => {
                number::parse(field).map(Some).map_err(|why| format!("row {}, column {}: {why}", row + 1, column + 1))
            }
        };
        fields.iter().enumerate().map(read_cell).collect()
    };
    lines.iter().enumerate().map(read_row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(RateMatrix, Option<String>), String> {
        from_cells(&parse_block(text)?, &["a".into(), "b".into()])
    }

    #[test]
    fn one_matrix_in_many_spellings() {
        let spellings = [
            "-0.5\t0.5\r\n2\t-2\r\n",
            "\t0,5\n2\t",
            "0, 1/2\n2, 0",
            "−0,5;0,5\n\n2;−2",
            "-0,5 0,5\n2 -2",
            "[[-0.5, 0.5], [2, -2]]",
            "[[-0.5  0.5]\n [ 2.  -2. ]]",
        ];
        for text in spellings {
            let (matrix, warning) = read(text).unwrap();
            assert_eq!((matrix.row(0), matrix.row(1), warning), (&[-0.5, 0.5][..], &[2.0, -2.0][..], None), "{text}");
        }
    }

    #[test]
    fn a_rounded_diagonal_is_derived_with_a_warning() {
        let (matrix, warning) = read("-0.33 0.333\n1 -1").unwrap();
        assert_eq!(matrix.rate(0, 0), -0.333);
        assert!(warning.unwrap().contains("row 1 (a)"));
    }

    #[test]
    fn each_mistake_is_named() {
        for (text, words) in [
            ("-1 2\n1 -2", "transposed"),
            ("0.9 0.1\n0.3 0.7", "probabilities"),
            ("-1 1\n2 -3", "row 2 (b) sums to -1"),
            ("1 -1\n2 -2", "row 1, column 2 (a → b): a rate cannot be negative"),
            ("-1 1\n2 x", "row 2, column 2"),
            ("-1 1", "needs 2 rows"),
        ] {
            assert!(read(text).unwrap_err().contains(words), "{text}");
        }
    }
}
