//! Uniformization on a list of joint states, from which the unlikely ones are dropped after each multiplication.

mod chain;
mod errors;
mod states;

use chain::SparseChain;

use super::cross_check::{self, Comparison};
use crate::inference::drivers::forward;
use crate::inference::drivers::uniformization::{Plan, TERMS, Uniformization, check_cost};
use crate::inference::interface::cost::headroom;
use crate::inference::interface::method::Sweep;
use crate::inference::{Estimate, Failure, Method, Request, Run, Setting};
use crate::wording::rounded;

pub const METHOD: Method = Method {
    name: "sparse-uniformization",
    label: "sparse",
    title: "Sparse uniformization",
    summary: "Keeps only the likely joint states, so it suits a belief with a few sharp peaks.",
    settings: &[THETA, TERMS, THRESHOLD],
    gauges: &["states kept", "mass dropped"],
    takes_clusters: false,
    smooths: false,
    filters_each_moment_apart: false,
    sweep: Some(Sweep {
        setting: THRESHOLD.name,
        values: &[1e-2, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6],
        fixed: &[(THETA.name, 64.0)],
    }),
};

const THETA: Setting =
    Setting::theta("The length of a piece of time, in ticks of a clock that is as fast as the fastest state.");

const THRESHOLD: Setting = Setting {
    name: "threshold",
    label: "threshold",
    help: "A joint state is dropped when its probability falls below this.",
    default: Some(1e-4),
    range: 0.0..=1.0,
    whole: false,
};

/// An error in a probability, or a relative one in the log-likelihood, that is worth a warning.
const LARGE_ERROR: f64 = 0.05;

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let threshold = THRESHOLD.required(&request.settings);
    // There is no use in summing the series more finely than its terms are kept.
    let tail = (threshold / 10.0).max(1e-12);
    let plan = Plan::chosen(&request.settings, tail, threshold / 10.0);
    let variables = request.scenario.variables().iter();
    let operations_per_state = variables.map(|v| 20 * (v.states.len() - 1) + v.rates.parents.len() + 5).sum::<usize>();
    let for_one_state = check_cost(&request, plan, operations_per_state as f64)?;
    let chain = SparseChain::new(request.scenario.network(), threshold, headroom(for_one_state));
    // Few of the states that could reach the threshold do, but each costs more in a larger network.
    let bits: f64 = request.scenario.variables().iter().map(|v| (v.states.len() as f64).log2()).sum();
    let likely = (30.0 + bits.min(150.0)) / 1500.0 / threshold;
    let kept = (1.0 / ((-bits).exp2() + 1.0 / likely)).clamp(1.0, headroom(for_one_state).max(1.0));
    let operations = kept * for_one_state + request.cost_of_reading();
    let run = forward::start(Uniformization::new(chain, plan), request.clone(), operations);
    Ok(if threshold > 0.0 { cross_check::against_exact(run, &request, verdict) } else { run })
}

/// The gauge allows for the worst that evidence can do, so where the true error is known, that decides.
fn verdict(comparison: &Comparison, _by_gauge: Option<String>) -> Option<String> {
    let likelihood = || {
        let is_wrong = |&(_, own, exact): &(f64, &Estimate, &Estimate)| {
            (own.log_likelihood - exact.log_likelihood).abs() > LARGE_ERROR * exact.log_likelihood.abs().max(2.0)
        };
        let (time, own, exact) = comparison.pairs().find(is_wrong)?;
        let [own, exact] = [own, exact].map(|estimate| rounded(estimate.log_likelihood, 3));
        Some(format!("at t = {} it gives a log-likelihood of {own}, where the exact one is {exact}", rounded(time, 4)))
    };
    let error = comparison.error_above(LARGE_ERROR).or_else(likelihood)?;
    Some(format!("Sparse has dropped states that matter: {error}. Lower the threshold."))
}
