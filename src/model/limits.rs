//! The sizes past which input is refused. `docs/format.md` lists them.

use crate::wording::count;

pub const FILE_BYTES: usize = 32 << 20;
/// A table of subjects may be larger than any other file.
pub const DATA_BYTES: usize = 128 << 20;
pub const VARIABLES: usize = 10_000;
pub const STATES: usize = 256;
pub const RATES: usize = 1 << 22;
/// The most parameters, and the most sensors.
pub const NAMES: usize = 10_000;
/// The operations that working out all of a network's formulas may take.
pub const FORMULA_OPERATIONS: usize = 1 << 27;
pub const QUESTIONS: usize = 100;
pub const OBSERVATIONS: usize = 100_000;
/// In a data set, over all its subjects.
pub const DATA_OBSERVATIONS: usize = 4_000_000;
pub const DATA_ROWS: usize = 2_000_000;
/// Far enough below `f64::MAX` that sums and products of rates and times stay finite.
pub const MAGNITUDE: f64 = 1e100;
/// The steps of a shorter timeline would lose their digits.
pub const MIN_HORIZON: f64 = 1e-100;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{} {things} are more than the limit of {}; {advice}", count(*.found as f64), count(*.limit as f64))]
pub struct TooMany {
    found: usize,
    limit: usize,
    things: &'static str,
    advice: &'static str,
}

/// Refuses `found` things when `limit` is the most allowed.
pub fn check(found: usize, limit: usize, things: &'static str, advice: &'static str) -> Result<(), TooMany> {
    if found <= limit { Ok(()) } else { Err(TooMany { found, limit, things, advice }) }
}

/// The rates off the diagonal of one matrix. A one-state matrix counts as one, since it still takes room.
pub fn rates_in_matrix(states: usize) -> usize {
    (states * states.saturating_sub(1)).max(1)
}

pub fn check_rates(found: usize) -> Result<(), TooMany> {
    check(found, RATES, "rates", "use fewer parents or fewer states")
}

pub fn check_initial_probabilities(found: usize) -> Result<(), TooMany> {
    check(found, RATES, "initial probabilities", "let the start depend on fewer variables")
}

pub fn check_states(found: usize) -> Result<(), TooMany> {
    check(found, STATES, "states", "split the variable into several")
}

pub fn check_variables(found: usize) -> Result<(), TooMany> {
    check(found, VARIABLES, "variables", "split the network")
}

pub fn check_observations(found: usize) -> Result<(), TooMany> {
    check(found, OBSERVATIONS, "observations", "filter a shorter stretch of time")
}

pub fn check_data(found: usize) -> Result<(), TooMany> {
    check(found, DATA_OBSERVATIONS, "observations in one data set", "use fewer subjects")
}

pub fn check_data_file(bytes: usize) -> Result<(), TooMany> {
    let advice = "a table of subjects may hold 128 MB and any other file 32 MB, so leave out some columns or subjects";
    check(bytes, DATA_BYTES, "bytes", advice)
}

pub fn check_file(bytes: usize) -> Result<(), TooMany> {
    check(bytes, FILE_BYTES, "bytes", "a file may hold 32 MB, so save it without indentation or split the network")
}
