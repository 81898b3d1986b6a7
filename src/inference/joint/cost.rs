//! What the exact methods cost, and the sizes that they refuse.

use super::propagator::MAX_JUMPS;
use crate::inference::drivers::uniformization::{largest_uniformization_rate, typical_terms};
use crate::inference::evidence::schedule::schedule;
use crate::inference::interface::cost::check_operations;
use crate::inference::linalg::factor::Axes;
use crate::inference::linalg::kernel::{Direction, Part};
use crate::inference::{Failure, FailureKind, Layout, Request, Task};
use crate::model::Scenario;
use crate::wording::count;

pub const MAX_JOINT_STATES: f64 = if cfg!(target_arch = "wasm32") { 1 << 22 } else { 1 << 26 } as f64;

/// Reading inside a piece that is smoothed costs the square of its number of terms, so such pieces are short.
pub const JUMPS_PER_SMOOTHED_PIECE: f64 = 8.0;

/// The squared matrices may take 512 MB.
const MAX_SQUARED_ENTRIES: f64 = (1 << 26) as f64;
/// With fewer jumps than this in a stretch, uniformization is quick anyway.
const MIN_SQUARED_JUMPS: f64 = 1e3;
/// The bookkeeping for one term, however small the belief.
const OPERATIONS_PER_TERM: f64 = 600.0;
const OPERATIONS_PER_EVENT: f64 = 2e4;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error(
    "the network is too large for exact: it has {} joint states, and the limit is {}; {advice}",
    if *.bits < 40.0 { count(.bits.exp2()) } else { format!("about 10^{:.0}", .bits * 2_f64.log10()) },
    count(MAX_JOINT_STATES)
)]
pub struct TooManyStates {
    /// The base-2 logarithm of the number of joint states, which may itself overflow.
    bits: f64,
    advice: &'static str,
}

/// Changes the advice of [`TooManyStates`], for a query that no approximate method answers.
pub fn advise_smaller_network(failure: Failure) -> Failure {
    match failure.cause::<TooManyStates>() {
        Some(&error) => Failure::new(failure.kind, TooManyStates { advice: "use a smaller network", ..error }),
        None => failure,
    }
}

/// The operations to square a stretch, if that fits in memory and is cheaper than uniformization.
pub fn cost_of_squaring(states: f64, jumps: f64) -> Option<f64> {
    let squarings = jumps.log2() + 2.0;
    let operations = states * (squarings * states * (states / 3.0 + 50.0) + 30.0 * OPERATIONS_PER_TERM);
    let fits = jumps >= MIN_SQUARED_JUMPS && squarings * states * states <= MAX_SQUARED_ENTRIES;
    (fits && operations < jumps * (8.0 * states + OPERATIONS_PER_TERM)).then_some(operations)
}

/// The operations in one multiplication by `M`. Refuses a joint space that is too large.
pub fn cost_of_multiplying(request: &Request) -> Result<f64, Failure> {
    Ok(most_states(request)? * cost_of_entry(request))
}

fn cost_of_entry(request: &Request) -> f64 {
    let variables = request.scenario.variables().iter();
    let bands: usize =
        variables.map(|variable| Part::jumps(Axes::default(), variable, Direction::Forward).layers()).sum();
    0.33 * bands as f64 + 1.5
}

/// The operations of a whole run, which is refused if it would take hours.
pub fn check_cost(request: &Request) -> Result<f64, Failure> {
    let scenario = &request.scenario;
    let alpha = largest_uniformization_rate(scenario.network());
    let entry = cost_of_entry(request);
    let width = Layout::of(scenario.network()).width() as f64;
    let is_smoothing = request.task == Task::Smooth;
    let settling_time = settling_time(scenario);
    let mut operations = 0.0;
    let mut reading = 0.0_f64;
    for (states, length) in stretches(request)? {
        let jumps = alpha * length;
        if let Some(squaring) = cost_of_squaring(states, jumps) {
            let unsettled = jumps.min(alpha * settling_time);
            operations += squaring * unsettled.log2() / jumps.log2() * if is_smoothing { 2.0 } else { 1.0 };
            let powers_used = 1.0 + jumps.log2().min(30.0) * unsettled / jumps;
            reading = reading.max(powers_used * states * (states / 3.0 + 50.0));
            continue;
        }
        let pieces = (jumps / if is_smoothing { JUMPS_PER_SMOOTHED_PIECE } else { MAX_JUMPS }).ceil().max(1.0);
        let terms = typical_terms(jumps / pieces);
        let term = states * entry + 10.0 * width + OPERATIONS_PER_TERM;
        operations += OPERATIONS_PER_EVENT + 10.0 * states + pieces * terms * term;
        reading = reading.max(terms * (width / 2.0 + 10.0));
        if is_smoothing {
            // Backward, forward again, and a product of each pair of terms in the pieces that are read.
            let read = (request.moments.len() as f64 * (length / scenario.horizon())).min(pieces);
            operations += pieces * terms * term + read * terms * (term + terms / 2.0 * (states + 10.0 * width + 300.0));
        }
    }
    let readings = request.moments.len() as f64 * reading * if is_smoothing { 10.0 } else { 1.0 };
    check_operations(operations + readings, alpha * request.last_time())
}

/// A guess at how soon the network forgets its start, when squaring can stop. It never can while mass leaks.
fn settling_time(scenario: &Scenario) -> f64 {
    let mut slowest = if scenario.evidence().iter().all(|seen| seen.is_point()) { f64::INFINITY } else { 0.0 };
    for matrix in scenario.variables().iter().flat_map(|variable| &variable.rates.rows) {
        slowest = matrix.entries().iter().filter(|rate| **rate > 0.0).fold(slowest, |least, rate| rate.min(least));
    }
    100.0 / slowest
}

/// The most joint states in any stretch.
pub fn most_states(request: &Request) -> Result<f64, Failure> {
    Ok(stretches(request)?.iter().fold(1.0, |most, (states, _)| states.max(most)))
}

/// The joint states and the length of each stretch that is needed. A held variable has only one state.
pub fn stretches(request: &Request) -> Result<Vec<(f64, f64)>, Failure> {
    let variables = request.scenario.variables();
    let last_time = request.last_time();
    let bits_of = |variable: usize| (variables[variable].states.len() as f64).log2();
    let mut bits: f64 = (0..variables.len()).map(bits_of).sum();
    let mut stretches = Vec::new();
    let mut most_bits = 0.0_f64;
    for event in schedule(&request.scenario).iter().take_while(|event| event.time <= last_time) {
        bits += event.released.iter().map(|&variable| bits_of(variable)).sum::<f64>();
        bits -= event.observed.iter().filter(|seen| seen.stays).map(|seen| bits_of(seen.variable)).sum::<f64>();
        most_bits = most_bits.max(bits);
        stretches.push((bits.exp2().round(), event.until.min(last_time) - event.time));
    }
    if most_bits.exp2().round() <= MAX_JOINT_STATES {
        return Ok(stretches);
    }
    let error = TooManyStates { bits: most_bits, advice: "factored-uniformization has no such limit" };
    Err(Failure::new(FailureKind::TooLarge, error))
}
