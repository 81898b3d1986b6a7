//! What a run will cost, and the limits on work and memory that every method shares.
//!
//! Work is counted in operations, which are scaled so that a browser does about a billion of them a second.

use super::failure::{Failure, FailureKind};
use crate::wording::{count, rounded};

const OPERATIONS_PER_SECOND: f64 = 1e9;
/// About an hour's work. A run that would take more is refused.
const MAX_OPERATIONS: f64 = 4e12;
/// The cap on one run's working memory, and again on its readings.
pub const MAX_BYTES: f64 = (1_u64 << if cfg!(target_arch = "wasm32") { 30 } else { 33 }) as f64;

#[derive(Debug, thiserror::Error)]
#[error(
    "this would take hours: rate × time comes to {}, which needs about {operations:.0e} operations, past the limit of \
     {MAX_OPERATIONS:e}; shorten the timeline, slow the fastest rates, or use a smaller network",
    rounded(*.jumps, 2)
)]
pub struct TooSlow {
    operations: f64,
    jumps: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("this needs about {} MB of memory, past the limit of {} MB; {advice}", megabytes(*.bytes), megabytes(MAX_BYTES))]
pub struct TooMuchMemory {
    bytes: f64,
    advice: &'static str,
}

fn megabytes(bytes: f64) -> String {
    count((bytes / f64::from(1 << 20)).ceil())
}

pub fn seconds(operations: f64) -> f64 {
    operations / OPERATIONS_PER_SECOND
}

pub fn operations(seconds: f64) -> f64 {
    seconds * OPERATIONS_PER_SECOND
}

/// How many times as much work would still be allowed.
pub fn headroom(operations: f64) -> f64 {
    MAX_OPERATIONS / operations
}

/// Refuses a run that would take hours, in which rate × time comes to `jumps`. Otherwise returns its operations.
pub fn check_operations(operations: f64, jumps: f64) -> Result<f64, Failure> {
    if operations <= MAX_OPERATIONS {
        return Ok(operations);
    }
    Err(Failure::new(FailureKind::TooLarge, TooSlow { operations, jumps }))
}

/// Refuses to keep so many numbers if they pass the cap on memory.
pub fn check_memory(numbers: f64, advice: &'static str) -> Result<(), Failure> {
    let bytes = 8.0 * numbers;
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    Err(Failure::new(FailureKind::TooLarge, TooMuchMemory { bytes, advice }))
}
