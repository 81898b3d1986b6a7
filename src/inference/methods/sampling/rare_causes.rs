//! Finds bands that are tight around a wrong value.
//!
//! Only observed variables are guided. If the evidence is best explained by a state of their ancestors that no particle
//! drew, the weights are even and nothing in the sample shows the miss. It takes a second method to see it.

use crate::inference::methods::cross_check::{self, Comparison};
use crate::inference::methods::factored_rkf;
use crate::inference::{Estimate, Request, Run, clustering};
use crate::wording::rounded;

/// The factored filter's clusters, when it stands in for exact.
const CLUSTER_STATES: f64 = 256.0;

pub fn checked(run: Box<dyn Run>, request: &Request) -> Box<dyn Run> {
    if request.scenario.evidence().is_empty() {
        return run;
    }
    if let Some(exact) = cross_check::quick_exact(&*run, request) {
        return cross_check::against(run, exact, request, by_probabilities);
    }
    let start_factored = || {
        let clusters = clustering::automatic(&request.scenario, CLUSTER_STATES);
        factored_rkf::start(Request { clusters, ..cross_check::with_same_likelihoods(request) })
    };
    match cross_check::if_quick(&*run, request, start_factored) {
        Some(factored) => cross_check::against(run, factored, request, by_likelihood),
        None => run,
    }
}

/// A band misses one time in twenty, but noise never makes it miss by its whole width.
fn by_probabilities(comparison: &Comparison, own: Option<String>) -> Option<String> {
    let misses = |estimate: &Estimate, entry: usize, truth: f64| {
        let [lower, upper] = estimate.band[entry];
        let slack = upper - lower + 1e-6;
        truth < lower - slack || truth > upper + slack
    };
    own.or_else(|| {
        let error = comparison.worst_error(misses)?;
        Some(format!(
            "The bands cannot be trusted: {error}. The evidence has a rare cause that hardly any particle drew. Use \
             more particles, or exact."
        ))
    })
}

/// The factored filter keeps rare states, so it finds the evidence far likelier than particles that lack them do.
fn by_likelihood(comparison: &Comparison, own: Option<String>) -> Option<String> {
    let is_far_lower = |&(_, sampled, factored): &(f64, &Estimate, &Estimate)| {
        factored.log_likelihood - sampled.log_likelihood > 1.0 + 0.05 * factored.log_likelihood.abs()
    };
    own.or_else(|| {
        let (_, sampled, factored) = comparison.pairs().find(is_far_lower)?;
        Some(format!(
            "The bands cannot be trusted: the particles give a log-likelihood of {}, and the factored filter {}. The \
             evidence may have a rare cause that hardly any particle drew. Use more particles.",
            rounded(sampled.log_likelihood, 3),
            rounded(factored.log_likelihood, 3)
        ))
    })
}
