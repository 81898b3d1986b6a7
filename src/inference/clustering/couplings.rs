//! How much it would cost to treat two variables as independent, guessed from the network and its evidence alone.

use super::gates::{self, Gate};
use crate::inference::Layout;
use crate::inference::linalg::factor::{add_scaled, extend_product};
use crate::model::{Conditional, Scenario, Variable};

/// The steps of the rough run that tells how uncertain each variable is.
const PILOT_STEPS: usize = 16;
/// The rough run may be wrong to call a variable certain.
const MIN_UNCERTAINTY: f64 = 0.01;
/// How many arcs away evidence is felt.
const REACH: usize = 8;
/// Evidence turns a lost correlation into a wrong marginal, so a coupling at it weighs this much more.
const EVIDENCE_WEIGHT: f64 = 10.0;
/// A correlation grows with the dependence, and its KL with the square of that.
const POWER: f64 = 1.5;

/// For each variable, its neighbours in order, and how strongly it is coupled to each.
pub struct Couplings(pub Vec<Vec<(usize, f64)>>);

/// A parent, its child and the strength of the dependence, which is about 1 if the child follows the parent closely.
type Dependence = (usize, usize, f64);

impl Couplings {
    /// Couplings from the strength of each dependence, without regard to the evidence.
    pub fn plain(scenario: &Scenario) -> Self {
        Self::of(scenario, &arcs(scenario))
    }

    /// A coupling counts for less if the parent is nearly certain, and for more near the evidence.
    pub fn weighted(scenario: &Scenario) -> Self {
        let mut arcs = arcs(scenario);
        let uncertainties = uncertainties(scenario);
        let importances = Self::of(scenario, &arcs).importances(scenario);
        for (parent, child, strength) in &mut arcs {
            let importance = (importances[*parent] + importances[*child]) / 2.0;
            *strength = libm::pow(*strength, POWER) * uncertainties[*parent] * importance;
        }
        // The rough run goes only forward, so it misses that evidence makes the states behind a gate uncertain.
        for Gate { parent, child, distance } in gates::before_evidence(scenario) {
            arcs.push((parent, child, EVIDENCE_WEIGHT / (1.0 + distance as f64)));
        }
        Self::of(scenario, &arcs)
    }

    fn of(scenario: &Scenario, arcs: &[Dependence]) -> Self {
        let mut unsorted = vec![Vec::new(); scenario.variables().len()];
        for &(parent, child, strength) in arcs.iter().filter(|arc| arc.2 > 0.0) {
            unsorted[parent].push((child, strength));
            unsorted[child].push((parent, strength));
        }
        // Reading the lists out from their other ends puts each in order.
        let mut couplings: Vec<Vec<(usize, f64)>> = vec![Vec::new(); unsorted.len()];
        for (variable, neighbours) in unsorted.into_iter().enumerate() {
            for (neighbour, strength) in neighbours {
                match couplings[neighbour].last_mut() {
                    Some((last, total)) if *last == variable => *total += strength,
                    _ => couplings[neighbour].push((variable, strength)),
                }
            }
        }
        Self(couplings)
    }

    /// The sum of a variable's couplings to some others.
    pub fn attraction(&self, variable: usize, others: &[usize]) -> f64 {
        let own = &self.0[variable];
        let places = others.iter().filter_map(|other| own.binary_search_by_key(other, |coupling| coupling.0).ok());
        places.map(|place| own[place].1).sum()
    }

    /// How much each variable matters, from the product of the couplings on its strongest way to an observed one.
    pub fn importances(&self, scenario: &Scenario) -> Vec<f64> {
        let mut nearness = vec![0.0; self.0.len()];
        for seen in scenario.evidence().iter() {
            nearness[seen.variable] = 1.0;
        }
        for _ in 0..REACH {
            let through = |&(other, strength): &(usize, f64)| nearness[other] * f64::min(strength, 1.0);
            let spread =
                self.0.iter().zip(&nearness).map(|(couplings, &own)| couplings.iter().map(through).fold(own, f64::max));
            nearness = spread.collect();
        }
        nearness.into_iter().map(|nearness| 1.0 + EVIDENCE_WEIGHT * nearness).collect()
    }
}

/// How far a parent moves its child's rates, against the rate at which the two forget. The start has arcs too.
fn arcs(scenario: &Scenario) -> Vec<Dependence> {
    let variables = scenario.variables();
    let mean_exit = |variable: &Variable| {
        let rows = &variable.rates.rows;
        let states = variable.states.len();
        let exits = rows.iter().flat_map(|matrix| (0..states).map(|state| matrix.exit_rate(state)));
        exits.sum::<f64>() / (rows.len() * states) as f64
    };
    let mean_rates: Vec<f64> = variables.iter().map(|variable| mean_exit(variable)).collect();
    let mut arcs = Vec::new();
    for (child, Variable { states, rates, initial, .. }) in variables.iter().map(|variable| &**variable).enumerate() {
        let size = states.len();
        let rate = |row: usize, entry: usize| rates.rows[row].rate(entry / size, entry % size).max(0.0);
        for (parent, spread) in spreads(scenario, &rates.parents, size * size, &rate) {
            let forgetting_rate = mean_rates[parent] + mean_rates[child] + 1.0 / scenario.horizon();
            arcs.push((parent, child, 2.0 * spread / size as f64 / forgetting_rate));
        }
        let starts = spreads(scenario, &initial.parents, size, &|row, state| initial.rows[row][state]);
        arcs.extend(starts.into_iter().map(|(parent, spread)| (parent, child, spread / 2.0)));
    }
    arcs
}

/// For each parent, the standard deviations that it causes in a row's entries, summed, and averaged over the others.
fn spreads(
    scenario: &Scenario,
    parents: &[usize],
    entries: usize,
    value: &dyn Fn(usize, usize) -> f64,
) -> Vec<(usize, f64)> {
    let sizes = scenario.network().sizes(parents);
    let rows = sizes.iter().product::<usize>();
    let mut stride = 1;
    let mut spreads = Vec::new();
    for (&parent, size) in parents.iter().zip(sizes) {
        let mut total = 0.0;
        for first in (0..rows).filter(|row| row / stride % size == 0) {
            for entry in 0..entries {
                // Differences from the first are exactly 0 for a parent that changes nothing.
                let changes = (1..size).map(|state| value(first + state * stride, entry) - value(first, entry));
                let [sum, squares] = changes.fold([0.0; 2], |[sum, squares], x| [sum + x, squares + x * x]);
                total += (squares / size as f64 - (sum / size as f64).powi(2)).max(0.0).sqrt();
            }
        }
        spreads.push((parent, total * size as f64 / rows as f64));
        stride *= size;
    }
    spreads
}

/// How uncertain each variable is over the timeline, in a few damped steps with all variables independent.
fn uncertainties(scenario: &Scenario) -> Vec<f64> {
    let variables = scenario.variables();
    let layout = Layout::of(scenario.network());
    let step = scenario.horizon() / PILOT_STEPS as f64;
    let mut belief: Vec<f64> = layout.ranges().flat_map(|range| vec![1.0 / range.len() as f64; range.len()]).collect();
    let mut weights = Vec::new();
    let mut uncertainties = vec![0.0; variables.len()];
    for (variable, range) in variables.iter().zip(layout.ranges()) {
        weigh(&variable.initial, &layout, &belief, &mut weights);
        belief[range.clone()].fill(0.0);
        for (&w, row) in weights.iter().zip(&variable.initial.rows) {
            add_scaled(&mut belief[range.clone()], w, row);
        }
    }
    for index in 0..PILOT_STEPS {
        let mut next = belief.clone();
        for (variable, range) in variables.iter().zip(layout.ranges()) {
            weigh(&variable.rates, &layout, &belief, &mut weights);
            let damped = step / (1.0 + step * variable.fastest_exit(None));
            for (weight, matrix) in weights.iter().zip(&variable.rates.rows) {
                for (from, p) in belief[range.clone()].iter().enumerate() {
                    add_scaled(&mut next[range.clone()], damped * weight * p, matrix.row(from));
                }
            }
        }
        belief = next;
        let middle = (index as f64 + 0.5) * step;
        for seen in scenario.evidence().iter().filter(|seen| seen.from < middle && middle <= seen.to + step / 2.0) {
            if let Some(state) = seen.state() {
                layout.set_certain(&mut belief, seen.variable, state);
            }
        }
        for (uncertainty, range) in uncertainties.iter_mut().zip(layout.ranges()) {
            *uncertainty += 2.0 * (1.0 - belief[range].iter().map(|p| p * p).sum::<f64>()) / PILOT_STEPS as f64;
        }
    }
    // What an observed variable has in common with others when it comes into view is what informs them.
    let mut is_seen = vec![false; variables.len()];
    for seen in scenario.evidence().iter() {
        is_seen[seen.variable] = true;
    }
    let each = uncertainties.into_iter().zip(is_seen);
    each.map(|(uncertainty, is_seen)| {
        (if is_seen { 2.0 * uncertainty } else { uncertainty }).clamp(MIN_UNCERTAINTY, 1.0)
    })
    .collect()
}

/// Sets `weights` to the probability of each row of a table.
fn weigh<T>(table: &Conditional<T>, layout: &Layout, belief: &[f64], weights: &mut Vec<f64>) {
    weights.clear();
    weights.push(1.0);
    for &parent in &table.parents {
        extend_product(weights, &belief[layout.range(parent)]);
    }
}
