//! Draws the jumps of many variables by thinning, at a cost for each jump that does not grow with their number.

use crate::model::{Scenario, Variable};

/// Up to this many variables, a place in the jump queue for each costs less than the candidates that thinning turns down.
const FEW_VARIABLES: usize = 16;
/// Thinning may turn down about this many candidates for each jump of a variable.
const MAX_WASTE: f64 = 64.0;

/// Candidates come at one steady rate, each for a random slot. A variable has enough slots for its fastest exit, and
/// takes a candidate with the share of their rate that its present exit rate is.
#[derive(Default)]
pub struct Thinning {
    /// The variable that each slot belongs to.
    pub slots: Vec<usize>,
    /// The rate of candidates for each variable, which is 0 if it is not thinned.
    pub offered: Vec<f64>,
    pub rate: f64,
}

impl Thinning {
    pub fn of(scenario: &Scenario) -> Self {
        let variables = scenario.variables();
        let thinned_rate = |variable: &Variable| {
            let slowest = (0..variable.states.len()).map(|state| variable.slowest_exit(state));
            let slowest = slowest.fold(f64::INFINITY, f64::min).max(1.0 / scenario.horizon());
            let fastest = variable.fastest_exit(None);
            if variables.len() > FEW_VARIABLES && fastest <= MAX_WASTE * slowest { fastest } else { 0.0 }
        };
        let rates: Vec<f64> = variables.iter().map(|variable| thinned_rate(variable)).collect();
        let per_slot = rates.iter().sum::<f64>() / (4 * rates.len()) as f64;
        let mut thinning = Self { offered: vec![0.0; rates.len()], ..Self::default() };
        for (variable, rate) in rates.into_iter().enumerate().filter(|&(_, rate)| rate > 0.0 && per_slot > 0.0) {
            let slots = (rate / per_slot).ceil();
            thinning.slots.resize(thinning.slots.len() + slots as usize, variable);
            thinning.offered[variable] = slots * per_slot;
            thinning.rate += slots * per_slot;
        }
        thinning
    }
}
