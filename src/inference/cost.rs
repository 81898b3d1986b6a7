//! The limit on work that every method shares.

use super::{Failure, FailureKind};
use crate::model::wording::rounded;

/// About an hour at a billion operations a second.
const MOST_OPERATIONS: f64 = 4e12;

/// Refuses a run that would take hours, in which rate × time comes to `jumps`.
///
/// Returns how many times as much work would still be allowed.
pub fn check_operations(operations: f64, jumps: f64) -> Result<f64, Failure> {
    if operations <= MOST_OPERATIONS {
        return Ok(MOST_OPERATIONS / operations);
    }
    let message = format!(
        "this would take hours: rate × time comes to {}, which needs about {operations:.0e} operations, past the \
         limit of {MOST_OPERATIONS:e}; shorten the timeline, slow the fastest rates, or use a smaller network",
        rounded(jumps, 2),
    );
    Err(Failure::new(FailureKind::TooLarge, message))
}
