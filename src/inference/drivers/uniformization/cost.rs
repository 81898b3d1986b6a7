//! Refuses a uniformization run that would take hours or fill the memory, before it starts.

use super::{Plan, largest_uniformization_rate};
use crate::inference::evidence::schedule::count_stretches;
use crate::inference::interface::cost::check_operations;
use crate::inference::{Failure, FailureKind, Layout, Request};
use crate::wording::count;

/// The bookkeeping for one term, however small the belief.
pub const OPERATIONS_PER_TERM: f64 = 200.0;
const MAX_STORED_PROBABILITIES: f64 = if cfg!(target_arch = "wasm32") { 6e7 } else { 1e9 };

#[derive(Debug, thiserror::Error)]
#[error(
    "one piece would keep more than the limit of {} probabilities; lower theta or terms",
    count(MAX_STORED_PROBABILITIES)
)]
pub struct PieceTooLong;

/// `operations` is the cost of one multiplication by `M`, and the result that of the run.
pub fn check_cost(request: &Request, plan: Plan, operations: f64) -> Result<f64, Failure> {
    let network = request.scenario.network();
    let alpha = largest_uniformization_rate(network);
    let jumps = alpha * request.last_time();
    let pieces = (jumps / plan.theta).max(count_stretches(request));
    let terms = pieces * plan.cutoff.terms(jumps / pieces);
    let total = check_operations(terms * (operations + OPERATIONS_PER_TERM), jumps)?;

    let most_terms = plan.cutoff.terms(plan.theta.min(alpha * request.scenario.horizon()));
    if most_terms * Layout::of(network).width() as f64 > MAX_STORED_PROBABILITIES {
        return Err(Failure::new(FailureKind::TooLarge, PieceTooLong));
    }
    Ok(total)
}
