//! Whether a run in wide numbers is within reach.

use super::matrix::OPERATIONS_PER_PRODUCT;
use crate::inference::drivers::uniformization::{largest_uniformization_rate, typical_terms};
use crate::inference::joint::cost::{JUMPS_PER_SMOOTHED_PIECE, cost_of_squaring, stretches};
use crate::inference::{Request, Task};
use crate::model::Variable;

/// A few minutes' work.
const MAX_OPERATIONS: f64 = 3e11;
/// The matrices and a series' vectors may hold so many wide numbers: about 200 MB in a browser, and 800 MB elsewhere.
const MAX_ENTRIES: f64 = if cfg!(target_arch = "wasm32") { 1 << 23 } else { 1 << 25 } as f64;

pub fn is_affordable(request: &Request) -> bool {
    let Ok(stretches) = stretches(request) else { return false };
    let network = request.scenario.network();
    let alpha = largest_uniformization_rate(network);
    let entries_per_state = 4.0 + network.variables().iter().map(|variable| most_jumps(variable)).sum::<f64>();
    // A series goes on until it has reached every state.
    let diameter = network.variables().iter().map(|variable| variable.states.len() - 1).sum::<usize>() as f64;
    let terms = typical_terms(JUMPS_PER_SMOOTHED_PIECE) + diameter;
    let mut products = 0.0;
    let mut products_per_moment = 0.0_f64;
    let mut entries = 0.0_f64;
    for (states, length) in stretches {
        let jumps = alpha * length;
        let series = terms * (states * entries_per_state + 50.0);
        if cost_of_squaring(states, jumps).is_some() {
            let powers = (jumps.log2() + 1.0) * states * states;
            products += states * (powers + series);
            products_per_moment = products_per_moment.max(powers + series);
            entries = entries.max(powers);
        } else {
            products += (jumps / JUMPS_PER_SMOOTHED_PIECE).ceil() * series;
            products_per_moment = products_per_moment.max(series);
            entries = entries.max(states * (entries_per_state + terms / 2.0));
        }
    }
    let passes = if request.task == Task::Smooth { 3.0 } else { 1.0 };
    let all = passes * (products + request.moments.len() as f64 * products_per_moment);
    entries <= MAX_ENTRIES && all * OPERATIONS_PER_PRODUCT as f64 <= MAX_OPERATIONS
}

/// The most jumps that are possible from any one state.
fn most_jumps(variable: &Variable) -> f64 {
    let rows = variable.rates.rows.iter().flat_map(|q| q.entries().chunks_exact(q.states()));
    rows.map(|row| row.iter().filter(|rate| **rate > 0.0).count()).max().unwrap_or(0) as f64
}
