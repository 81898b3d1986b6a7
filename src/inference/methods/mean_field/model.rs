//! The network and its evidence in logarithms, which is how mean field averages them.

use super::support::Support;
use crate::inference::clustering::gates::gating_parents;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, Likelihood, ObservedState, schedule};
use crate::inference::linalg::factor::{Factor, add_scaled};
use crate::inference::{Failure, Job, Layout};
use crate::model::{Network, Scenario, Variable};

/// A zero that depends on another hidden variable would forbid a jump, or a start, as long as that variable is at all
/// uncertain. So it counts as `e^−28 ≈ 7e-13` times the least of the positive values that it alternates with.
pub const LOG_ZERO: f64 = -28.0;

/// How much of each rate is replaced by its mean over the parents, at each stage of an annealed start.
const BLENDS: [f64; 4] = [1.0, 0.3, 0.05, 1e-3];

pub struct Model {
    pub scenario: Scenario,
    /// For one number a state, and one a pair of states, of each variable.
    pub vectors: Layout,
    pub matrices: Layout,
    /// Each variable's children, with its position among their parents.
    pub children: Vec<Vec<(usize, usize)>>,
    /// For each variable, those whose initial probabilities it appears in, itself among them.
    starts_with: Vec<Vec<usize>>,
    pub parent_sizes: Vec<Vec<usize>>,
    /// The stretches before the first impossible evidence, if there is any.
    pub stretches: Vec<StretchEvidence>,
    /// The time of that evidence, and why.
    pub impossible: Option<(f64, Failure)>,
    /// The initial marginals, given the evidence at time 0.
    pub start: Vec<f64>,
    pub scores: Scores,
    /// The same with every softened zero `e` times smaller, if there are any.
    pub harsher_scores: Option<Scores>,
    /// Rates that depend ever more on the parents, for an annealed start. None if no parent gates a jump.
    pub annealing: Vec<Scores>,
}

pub struct StretchEvidence {
    pub event: Event,
    pub in_force: EvidenceInForce,
    /// Whether this is the instant just before an entry, which holds the belief about the state that is left.
    pub is_before_entry: bool,
}

impl StretchEvidence {
    /// The stretch of no length in which an event's entry is scored, if it has one.
    ///
    /// The other variables do not jump, so the states that the event shows them in hold here too.
    fn before_entry(
        network: &Network,
        event: &Event,
        after: &EvidenceInForce,
        held: Vec<Option<usize>>,
    ) -> Option<Self> {
        let entry = event.entry()?;
        let ObservedState { variable, observation, .. } = entry.to;
        let sources = entry.sources(network);
        let weights = (0..network.variables()[variable].states.len()).map(|from| f64::from(sources.contains(from)));
        // Unlike the zeros among the jump's rates, these are never softened.
        let likelihoods = vec![Likelihood { variable, weights: weights.collect(), observation }];
        let mut known = after.known.clone();
        known[variable] = None;
        let event = Event { time: event.time, until: event.time, likelihoods, jumps: vec![entry], ..Event::default() };
        Some(Self { event, in_force: EvidenceInForce { known, held }, is_before_entry: true })
    }

    /// The state that a variable jumps to as the stretch starts, if it does.
    pub fn entered(&self, variable: usize) -> Option<usize> {
        self.event.jump_of(variable).filter(|_| !self.is_before_entry).map(|jump| jump.to.state)
    }
}

/// What a trajectory adds to its log-density.
#[derive(Default)]
pub struct Scores {
    /// Each variable's matrices end to end, with the logarithm taken off the diagonal. A jump that never has a rate is
    /// never used, and scores 0.
    pub rates: Vec<Vec<f64>>,
    /// For each stretch, tables over the hidden variables at its first instant: initial probabilities or a jump's rate,
    /// and then the likelihoods.
    pub instants: Vec<Vec<Factor>>,
}

impl Model {
    pub async fn new(job: &Job, scenario: &Scenario) -> Self {
        let mut in_force = EvidenceInForce::before_the_start(scenario.network());
        let mut support = Support::new(scenario);
        let mut stretches = Vec::new();
        let mut start = Vec::new();
        let mut impossible = None;
        for event in schedule(scenario) {
            let held_before = in_force.held.clone();
            in_force.advance_to(&event);
            if let Err(failure) = support.observe(&event) {
                impossible = Some((event.time, failure));
                break;
            }
            if stretches.is_empty() {
                start.clone_from(&support.belief);
            }
            support.spread(job, &in_force).await;
            stretches.extend(StretchEvidence::before_entry(scenario.network(), &event, &in_force, held_before));
            stretches.push(StretchEvidence { event, in_force: in_force.clone(), is_before_entry: false });
        }
        let variables = scenario.variables();
        let mut children = vec![Vec::new(); variables.len()];
        let mut starts_with = vec![Vec::new(); variables.len()];
        for (child, variable) in variables.iter().enumerate() {
            for (axis, &parent) in variable.rates.parents.iter().enumerate() {
                children[parent].push((child, axis));
            }
            for &member in variable.initial.parents.iter().chain([&child]) {
                starts_with[member].push(child);
            }
        }
        let is_gated = (0..variables.len()).any(|child| !gating_parents(scenario.network(), child).is_empty());
        let [scores, harsher] = [LOG_ZERO, LOG_ZERO - 1.0].map(|log_zero| Scores::new(scenario, &stretches, log_zero));
        Self {
            scenario: scenario.clone(),
            vectors: Layout::of(scenario.network()),
            matrices: Layout::with_lengths(variables.iter().map(|variable| variable.states.len().pow(2))),
            children,
            starts_with,
            parent_sizes: variables.iter().map(|variable| scenario.network().sizes(&variable.rates.parents)).collect(),
            stretches,
            impossible,
            start,
            harsher_scores: (!harsher.values().eq(scores.values())).then_some(harsher),
            scores,
            annealing: if is_gated { BLENDS.map(|blend| Scores::blended(scenario, blend)).into() } else { Vec::new() },
        }
    }

    pub fn states(&self, variable: usize) -> usize {
        self.vectors.range(variable).len()
    }

    /// The tables at the first instant of a stretch that a variable appears in.
    pub fn tables_with(&self, variable: usize, stretch: usize) -> impl Iterator<Item = &Factor> {
        let event = &self.stretches[stretch].event;
        let all = &self.scores.instants[stretch];
        let (shared, likelihoods) = all.split_at(all.len() - event.likelihoods.len());
        // Time 0 has a table for each variable, and any other at most one, for its jump.
        let numbers = if stretch == 0 { &self.starts_with[variable][..] } else { &[0] };
        let shared = numbers.iter().filter_map(move |&number| shared.get(number));
        let tables = shared.chain(&likelihoods[event.likelihoods_of(variable)]);
        // A variable of one state has no choice to make, and must not be averaged over the zeros that another's table keeps.
        let has_choice = self.states(variable) > 1;
        tables.filter(move |table| has_choice && table.variables.contains(&variable))
    }

    /// For each entry of a variable's matrix, whether it is a jump that has no rate while these parents are held.
    pub fn blocked_jumps(&self, variable: usize, held: &[Option<usize>]) -> Vec<bool> {
        let states = self.states(variable);
        let rows = &self.scenario.variables()[variable].rates.rows;
        let numbers = Factor::row_numbers(self.scenario.network(), variable);
        let in_force = numbers.given(|parent| held[parent]).values;
        let is_blocked = |from, to| from != to && in_force.iter().all(|&row| rows[row as usize].rate(from, to) == 0.0);
        (0..states * states).map(|entry| is_blocked(entry / states, entry % states)).collect()
    }
}

impl Scores {
    fn new(scenario: &Scenario, stretches: &[StretchEvidence], log_zero: f64) -> Self {
        let instant = |StretchEvidence { event, in_force, is_before_entry }: &StretchEvidence| {
            let known = &in_force.known;
            let starting = if event.time == 0.0 { 0..known.len() } else { 0..0 };
            let initial =
                starting.map(|variable| Factor::initial(scenario.network(), variable).given(|other| known[other]));
            let jumps = event.jumps.iter().filter(|jump| jump.from.is_some() || *is_before_entry);
            let rates = jumps.map(|jump| jump.rates(scenario.network(), known));
            let weights = event.likelihoods.iter().map(|likelihood| likelihood.table(scenario.network(), known));
            let tables = initial.chain(rates).chain(weights);
            tables.map(|table| table_in_logs(table, log_zero)).collect()
        };
        Self {
            rates: scenario.variables().iter().map(|variable| rates_in_logs(variable, log_zero)).collect(),
            instants: stretches.iter().map(instant).collect(),
        }
    }

    /// The scores of rates that are blended with their means over the parents. The instants are left out.
    fn blended(scenario: &Scenario, blend: f64) -> Self {
        let of_variable = |variable: &Variable| {
            let rows = &variable.rates.rows;
            let diagonal = variable.states.len() + 1;
            let mut means = vec![0.0; rows[0].entries().len()];
            for q in rows {
                add_scaled(&mut means, 1.0 / rows.len() as f64, q.entries());
            }
            let entries = rows.iter().flat_map(|q| q.entries().iter().zip(&means).enumerate());
            let each = entries.map(|(entry, (own, mean))| {
                let rate = (1.0 - blend) * own + blend * mean;
                if entry.is_multiple_of(diagonal) || rate == 0.0 { rate } else { rate.ln() }
            });
            each.collect()
        };
        Self {
            rates: scenario.variables().iter().map(|variable| of_variable(variable)).collect(),
            instants: Vec::new(),
        }
    }

    fn values(&self) -> impl Iterator<Item = &f64> {
        self.rates.iter().chain(self.instants.iter().flatten().map(|table| &table.values)).flatten()
    }
}

/// The logarithm of the least positive value.
fn log_of_least(values: impl Iterator<Item = f64>) -> Option<f64> {
    values.filter(|&value| value > 0.0).reduce(f64::min).map(f64::ln)
}

fn table_in_logs(mut table: Factor, log_zero: f64) -> Factor {
    // A table over one variable is averaged over no other, so its zeros can stay.
    let is_shared = table.sizes.iter().filter(|&&states| states > 1).count() > 1;
    let zero = log_of_least(table.values.iter().copied())
        .filter(|_| is_shared)
        .map_or(f64::NEG_INFINITY, |least| least + log_zero);
    for value in &mut table.values {
        *value = value.ln().max(zero);
    }
    table
}

fn rates_in_logs(variable: &Variable, log_zero: f64) -> Vec<f64> {
    let states = variable.states.len();
    let rows = &variable.rates.rows;
    let mut scores = vec![0.0; rows.len() * states * states];
    for entry in 0..states * states {
        let from = entry / states;
        let to = entry % states;
        let zero = log_of_least(rows.iter().map(|q| q.rate(from, to))).map_or(0.0, |least| least + log_zero);
        for (score, q) in scores[entry..].iter_mut().step_by(states * states).zip(rows) {
            *score = if from == to { q.rate(from, to) } else { q.rate(from, to).ln().max(zero) };
        }
    }
    scores
}
