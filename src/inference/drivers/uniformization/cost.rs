//! Refuses a run that would take hours or fill the memory, before it starts.

use super::{Plan, uniformization_rate};
use crate::inference::interface::cost::check_operations;
use crate::inference::{Failure, FailureKind, Layout, Request};
use crate::model::wording::count;

/// The bookkeeping for one term, however small the belief.
const OPERATIONS_PER_TERM: f64 = 200.0;
const MAX_STORED_PROBABILITIES: f64 = if cfg!(target_arch = "wasm32") { 6e7 } else { 1e9 };

/// `operations` is the cost of one multiplication by `M`. Returns that of the run.
pub fn check_cost(request: &Request, plan: Plan, operations: f64) -> Result<f64, Failure> {
    let scenario = &request.scenario;
    let alpha = uniformization_rate(scenario, &vec![None; scenario.variables().len()]);
    let jumps = alpha * request.last_time();
    let terms_for = |mean_jumps: f64| plan.cutoff.terms(mean_jumps);
    let pieces = (jumps / plan.theta).max(request.stretches());
    let terms = pieces * terms_for(jumps / pieces);
    let total = check_operations(terms * (operations + OPERATIONS_PER_TERM), jumps)?;

    let stored = terms_for(plan.theta.min(alpha * scenario.horizon())) * Layout::of(scenario).width() as f64;
    if stored > MAX_STORED_PROBABILITIES {
        let limit = count(MAX_STORED_PROBABILITIES);
        let message =
            format!("one piece would keep more than the limit of {limit} probabilities; lower theta or terms");
        return Err(Failure::untyped(FailureKind::TooLarge, message));
    }
    Ok(total)
}
