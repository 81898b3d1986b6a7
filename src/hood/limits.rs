//! What is too large or makes no sense to show. The views are worked out on the page's thread, so they must be quick.

use super::{Halt, Piece};
use crate::inference::textbook::stretch::Stretch;
use crate::model::{Network, assignment_count};

/// A longer piece has more terms than can be drawn.
pub const MAX_THETA: f64 = 32.0;
/// The most entries of `Q` that a series may multiply by for each of its terms.
const MAX_ENTRIES: usize = 120_000;
/// The most operations in one factored step, which then takes a few milliseconds.
const MAX_OPERATIONS: usize = 300_000;
/// The operations that it takes to set up an average over a variable's parents, however few they are.
const AVERAGE_OVERHEAD: usize = 20;
/// The most states that a variable in the tables of a factored step may have.
const MAX_TABLE_STATES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum CannotShow {
    #[error("this piece has too many terms to draw; lower θ to {MAX_THETA} or less")]
    TooManyTerms,
    #[error("the joint belief is too large to follow term by term")]
    JointTooLarge,
    #[error("this network is too large to follow step by step")]
    StepTooCostly,
    #[error("the tables have room for {MAX_TABLE_STATES} states; choose other variables")]
    TooManyStates,
    #[error("at this time an interval holds every variable; move the playhead")]
    EveryVariableHeld,
    #[error("at this time one tick would leak all the mass; move the playhead")]
    AllMassLeaks,
}

impl From<CannotShow> for Halt {
    fn from(cause: CannotShow) -> Self {
        Self::refused(cause)
    }
}

/// The chosen variable, or else the first free one, since a held variable has nothing to show.
pub fn free_variable(stretch: &Stretch, chosen: usize) -> Result<usize, CannotShow> {
    if stretch.held[chosen].is_none() {
        return Ok(chosen);
    }
    stretch.held.iter().position(Option::is_none).ok_or(CannotShow::EveryVariableHeld)
}

pub fn check_term_count(piece: &Piece) -> Result<(), CannotShow> {
    // The margin lets through a piece that is longer than `MAX_THETA/α` only by rounding.
    if piece.alpha_t() > MAX_THETA + 0.5 { Err(CannotShow::TooManyTerms) } else { Ok(()) }
}

/// Checks the size of `Q` over the free variables.
pub fn check_joint_size(network: &Network, stretch: &Stretch) -> Result<(), CannotShow> {
    let sizes = network.sizes(&stretch.free_variables());
    let entries_per_row = sizes.iter().sum::<usize>() + stretch.intervals.len();
    let entries = assignment_count(&sizes).saturating_mul(entries_per_row);
    if entries > MAX_ENTRIES { Err(CannotShow::JointTooLarge) } else { Ok(()) }
}

/// Checks the cost of working out Eq. 2 for each of the `stepped` variables, `repeats` times over.
pub fn check_step_cost(
    network: &Network,
    stretch: &Stretch,
    stepped: &[usize],
    repeats: usize,
) -> Result<(), CannotShow> {
    let variables = network.variables();
    let cost_of_average = |variable: usize| AVERAGE_OVERHEAD + 2 * variables[variable].rates.rows.len();
    let cost_of_leak: usize = stretch.intervals.iter().map(|held| cost_of_average(held.variable)).sum();
    // The sum is a float because it can overflow the 32 bits of a `usize` in the browser.
    let mut operations = 0.0;
    for &variable in stepped {
        let states = variables[variable].states.len() as f64;
        operations += states * (cost_of_leak + cost_of_average(variable)) as f64;
        operations += variables[variable].rate_count() as f64;
    }
    if repeats as f64 * operations > MAX_OPERATIONS as f64 { Err(CannotShow::StepTooCostly) } else { Ok(()) }
}

/// Checks that the tables of a factored step have room for the states of these variables.
pub fn check_table_size(network: &Network, shown: &[usize]) -> Result<(), CannotShow> {
    let is_too_large = network.sizes(shown).iter().any(|&states| states > MAX_TABLE_STATES);
    if is_too_large { Err(CannotShow::TooManyStates) } else { Ok(()) }
}
