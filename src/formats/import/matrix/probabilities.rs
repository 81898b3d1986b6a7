//! Tables that hold no rates: transition probabilities, a jump chain, or counts.

use super::grid::Grid;
use super::logarithm::{Square, combination, exponential, identity, logarithm};
use crate::formats::import::numbers::is_number;
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, Reader, Refusal};
use crate::formats::matrix::{Cells, Fault, ROUNDING, Site, describe_cell};
use crate::model::limits;
use crate::wording::{number, round_to_digits, rounded};

pub const COUNTS: &str = "these look like counts of transitions, not rates; divide each count by the time spent in the \
                          state that is left";
/// Probabilities that are printed with three decimals are off by up to this much.
const PRINTED: f64 = 5e-4;
/// A difference this small comes of the arithmetic.
const NOISE: f64 = 1e-12;

/// Refuses a table of whole numbers with a positive diagonal, or with fewer rows than columns under "from" and "to".
pub fn refuse_counts(reader: &Reader, grid: &Grid) -> Result<(), Refusal> {
    let count = |cell: &Cell| cell.text.replace(',', "").parse::<u64>().ok();
    let are_whole = grid
        .rows
        .iter()
        .flatten()
        .all(|cell| !is_number(cell) || (count(cell).is_some() && !cell.text.starts_with("0,")));
    let total = |row: &Vec<_>| row.iter().filter_map(count).fold(0, u64::saturating_add);
    let are_probabilities =
        [1, 100].iter().any(|&whole: &u64| grid.rows.iter().all(|row| total(row).abs_diff(whole) <= whole / 50));
    let is_square = grid.check_shape().is_ok();
    let stays = grid.rows.iter().enumerate().filter(|(state, row)| row.get(*state).and_then(count) > Some(0)).count();
    let is_count =
        if is_square { 2 * stays > grid.rows.len() } else { reader.opening().to_lowercase().contains("from") };
    if are_whole && is_count && !are_probabilities && grid.factor.is_none() && grid.rows.len() > 1 {
        return Err(Refusal::new(COUNTS));
    }
    Ok(())
}

/// Warns if the diagonal is blank or zero and the rows sum to 1, or to 0 where they absorb.
pub fn warn_of_jump_chain(reader: &mut Reader, cells: &Cells) {
    let size = cells.len();
    let has_diagonal = (0..size).any(|state| cells[state][state].is_some_and(|entry| entry != 0.0));
    let sums_to_one = |entry: &dyn Fn(usize, usize) -> Option<f64>| {
        let sums = (0..size).map(|line| (0..size).filter_map(|other| entry(line, other)).sum::<f64>());
        sums.clone().all(|sum| sum == 0.0 || (sum - 1.0).abs() <= ROUNDING) && sums.sum::<f64>() > 0.0
    };
    let lines = if has_diagonal {
        return;
    } else if sums_to_one(&|row, column| cells[row][column]) {
        "rows"
    } else if sums_to_one(&|column, row| cells[row][column]) {
        "columns"
    } else {
        return;
    };
    reader.note(format!(
        "the {lines} sum to 1, so these may be a jump chain's probabilities; they were read as rates, so if they \
         are not, multiply those out of each state by its rate of leaving"
    ));
}

/// The cells as a matrix whose rows sum to 1. They may be percentages, and a diagonal that is left out takes the rest.
pub fn stochastic(cells: &Cells, states: &[String]) -> Result<Square, Fault> {
    let sum = |row: &Vec<Option<f64>>| row.iter().flatten().sum::<f64>();
    let is_near = |sum: f64, whole: f64| (sum / whole - 1.0).abs() <= ROUNDING;
    let whole = if cells.iter().any(|row| is_near(sum(row), 100.0)) { 100.0 } else { 1.0 };
    let mut rows = Vec::new();
    for (from, given) in cells.iter().enumerate() {
        if let Some(to) = given.iter().position(|entry| entry.is_some_and(|entry| entry < 0.0)) {
            let cause = format!("{}: a probability cannot be negative", describe_cell(states, from, to));
            return Err(Site::Cell(from, to).fault(cause));
        }
        let mut row = Vec::from_iter(given.iter().map(|entry| entry.unwrap_or(0.0)));
        if given[from].is_none() || sum(given) == 0.0 {
            row[from] = (whole - sum(given)).max(0.0);
        }
        let total: f64 = row.iter().sum();
        if !is_near(total, whole) {
            let column = |to: usize| cells.iter().filter_map(|row| row[to]).sum::<f64>();
            if (0..cells.len()).all(|to| is_near(column(to), whole)) {
                return Err(
                    Site::Transposed.fault("the columns sum to 1 and the rows do not, so the matrix looks transposed")
                );
            }
            let cause = format!(
                "row {} ({}) sums to {}, but probabilities sum to 1",
                from + 1,
                states[from],
                rounded(total, 4)
            );
            return Err(Site::Row(from).fault(cause));
        }
        rows.push(row.iter().map(|entry| entry / total).collect());
    }
    Ok(rows)
}

/// The rates `Q` with `exp(Q·period)` equal to the probabilities, or the nearest if the user has agreed to that.
pub fn into_rates(
    reader: &mut Reader,
    probabilities: &Square,
    period: f64,
    states: &[String],
) -> Result<Cells, Refusal> {
    if !(limits::MIN_HORIZON..=limits::MAGNITUDE).contains(&period) {
        return Err(Refusal::new(format!("the probabilities must span a positive time, not {}", number(period))));
    }
    let logarithm = logarithm(probabilities);
    // Without a logarithm, the first term of its series is the best guess.
    let guess = logarithm.clone().unwrap_or_else(|| combination(1.0, probabilities, -1.0, &identity(states.len())));
    let nearest: Square = guess.iter().enumerate().map(|(from, row)| nearest_row(row, from)).collect();
    let differences = combination(1.0, &exponential(&nearest), -1.0, probabilities);
    let distance = differences.iter().flatten().fold(0.0, |largest: f64, difference| largest.max(difference.abs()));
    if distance > NOISE * 1e3 {
        let flaw = match logarithm.and_then(|logarithm| most_negative(&logarithm)) {
            Some((from, to, rate)) => {
                format!(
                    "their logarithm has the negative rate {} at {}",
                    rounded(rate / period, 2),
                    describe_cell(states, from, to)
                )
            }
            None => "they have no real logarithm".into(),
        };
        let miss = format!("gives probabilities that are off by up to {}", rounded(distance, 2));
        if distance > PRINTED && !reader.was_told(&Answer::NearestRates) {
            let cause = format!("no rate matrix gives these probabilities, since {flaw}; the nearest one found {miss}");
            return Err(Refusal::new(cause).offering(Answer::NearestRates));
        }
        reader.note(format!(
            "no rate matrix gives exactly these probabilities, since {flaw}; the nearest was taken, which {miss}"
        ));
    }
    let rate = |entry: f64| Some(if entry.abs() < NOISE { 0.0 } else { round_to_digits(entry / period, 12) });
    let row = |(from, row): (usize, &Vec<f64>)| {
        row.iter().enumerate().map(|(to, &entry)| rate(entry).filter(|_| to != from)).collect()
    };
    Ok(nearest.iter().enumerate().map(row).collect())
}

fn most_negative(matrix: &Square) -> Option<(usize, usize, f64)> {
    let entries = matrix
        .iter()
        .enumerate()
        .flat_map(|(from, row)| row.iter().enumerate().map(move |(to, &rate)| (from, to, rate)));
    entries.filter(|&(from, to, rate)| from != to && rate < 0.0).min_by(|a, b| a.2.total_cmp(&b.2))
}

/// The nearest row of rates in the sum of squares.
///
/// Every entry is lowered by one amount, so that the row sums to zero once its negative rates are zero.
fn nearest_row(row: &[f64], from: usize) -> Vec<f64> {
    let mut lowering = 0.0;
    // Each round can only put more rates at zero, so there are no more rounds than entries.
    for _ in 0..row.len() {
        let kept =
            row.iter().enumerate().filter(|&(to, &entry)| to == from || entry > lowering).map(|(_, entry)| entry);
        lowering = (kept.clone().sum::<f64>() / kept.count() as f64).max(lowering);
    }
    row.iter()
        .enumerate()
        .map(|(to, entry)| if to == from { entry - lowering } else { (entry - lowering).max(0.0) })
        .collect()
}
