//! Refuses a run that would take hours or fill the memory, before it starts.

use super::poisson::typical_terms;
use super::{Plan, Truncation};
use crate::inference::{Failure, FailureKind, Layout, Request};
use crate::model::wording::{count, rounded};

/// About an hour at a billion operations a second.
const MOST_OPERATIONS: f64 = 4e12;
/// The bookkeeping for one term, however small the belief.
const OPERATIONS_PER_TERM: f64 = 200.0;
const MOST_STORED_PROBABILITIES: f64 = if cfg!(target_arch = "wasm32") { 6e7 } else { 1e9 };

/// `operations` is the cost of one multiplication by `M`.
pub fn check_cost(request: &Request, plan: Plan, operations: f64) -> Result<(), Failure> {
    let scenario = &request.scenario;
    let alpha: f64 = scenario.variables().iter().map(|variable| variable.fastest_exit(None)).sum();
    let jumps = alpha * request.last_time();
    let stretches = 1 + scenario.evidence().iter().filter(|seen| seen.from <= request.last_time()).count();
    let terms_for = |mean_jumps: f64| match plan.truncation {
        Truncation::LastTerm(last) => last as f64 + 1.0,
        _ => typical_terms(mean_jumps),
    };
    let pieces = (jumps / plan.theta).max(stretches as f64);
    let terms = pieces * terms_for(jumps / pieces);
    let stored = terms_for(plan.theta.min(alpha * scenario.horizon())) * Layout::of(scenario).width() as f64;

    let message = if terms * (operations + OPERATIONS_PER_TERM) > MOST_OPERATIONS {
        format!(
            "this would take hours: rate × time comes to {}, which needs about {} operations, past the limit of {}; \
             shorten the timeline, slow the fastest rates, or use a smaller network",
            rounded(jumps, 2),
            format_args!("{:.0e}", terms * (operations + OPERATIONS_PER_TERM)),
            format_args!("{MOST_OPERATIONS:e}"),
        )
    } else if stored > MOST_STORED_PROBABILITIES {
        let limit = count(MOST_STORED_PROBABILITIES);
        format!("one piece would keep more than the limit of {limit} probabilities; lower theta or terms")
    } else {
        return Ok(());
    };
    Err(Failure::new(FailureKind::TooLarge, message))
}
