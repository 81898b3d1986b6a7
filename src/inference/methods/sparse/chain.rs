//! A belief as a list of joint states with their probabilities.

use super::states::{Field, StateSet};
use crate::inference::drivers::uniformization::{Chain, uniformization_rate};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::job::OPERATIONS_PER_STEP;
use crate::inference::linalg::factor::normalize;
use crate::inference::{Failure, FailureKind, Layout};
use crate::model::Scenario;
use crate::model::wording::{count, number, rounded};

/// These count the kept states together with those that one jump leads to.
const MAX_STATES: usize = 1 << 22;
const MAX_WORDS: usize = 1 << 25;
/// Finding a state in the set costs about this many operations.
const LOOK_UP: usize = 20;

pub struct SparseChain {
    scenario: Scenario,
    layout: Layout,
    fields: Vec<Field>,
    words: usize,
    threshold: f64,
    /// The most states that a term may keep if the run is not to take hours.
    affordable: f64,
    held: Vec<Option<usize>>,
    alpha: f64,
    states: StateSet,
    /// These three have an entry for each of the `states`.
    term: Vec<f64>,
    next: Vec<f64>,
    mixture: Vec<f64>,
    states_done: usize,
    leaked: f64,
    /// The share of the belief that has been dropped on the way to the present term.
    dropped: f64,
}

impl SparseChain {
    pub fn new(scenario: Scenario, threshold: f64, affordable: f64) -> Self {
        let (fields, words) = Field::pack(&scenario);
        Self {
            layout: Layout::of(&scenario),
            scenario,
            fields,
            words,
            threshold,
            affordable,
            held: Vec::new(),
            alpha: 0.0,
            states: StateSet::new(words),
            term: Vec::new(),
            next: Vec::new(),
            mixture: Vec::new(),
            states_done: 0,
            leaked: 0.0,
            dropped: 0.0,
        }
    }

    fn most_states(&self) -> usize {
        MAX_STATES.min(MAX_WORDS / self.words)
    }

    fn too_many(&self, limit: f64, reason: &str) -> Failure {
        let (threshold, limit) = (number(self.threshold), count(limit.floor()));
        let message = format!(
            "with a threshold of {threshold}, the list of joint states grows past the limit of {limit}, {reason}; \
             raise the threshold or use a factored method"
        );
        Failure::untyped(FailureKind::TooLarge, message)
    }

    fn kept(&self) -> usize {
        self.term.iter().filter(|&&mass| mass > 0.0).count()
    }

    /// Which of a variable's matrices applies in a joint state.
    fn row(&self, variable: usize, state: &[u64]) -> usize {
        let digit = |row, &parent: &usize| row * self.layout.range(parent).len() + self.fields[parent].get(state);
        self.scenario.variables()[variable].rates.parents.iter().rev().fold(0, digit)
    }

    /// Lists the states that reach the threshold given the evidence at time 0.
    fn begin(&mut self, event: &Event) -> Result<f64, Rejection> {
        let posterior = Posterior::new(&self.scenario, &event.observed, &[])?;
        let mut found = 0;
        if !posterior.for_each_likely(self.threshold, |_, _| found += 1) || found > self.most_states() {
            return Err(Rejection::Failure(self.too_many(self.most_states() as f64, "from the very start")));
        }
        let mut packed = vec![0; self.words];
        posterior.for_each_likely(self.threshold, |states, probability| {
            self.fields.iter().zip(states).for_each(|(field, &state)| field.set(&mut packed, state));
            self.states.number(&packed);
            self.term.push(probability);
        });
        let Some(kept) = normalize(&mut self.term) else {
            let message = format!(
                "the initial distribution is so spread out that no joint state reaches the threshold of {}; \
                 lower it or use a factored method",
                number(self.threshold)
            );
            return Err(Rejection::Failure(Failure::untyped(FailureKind::TooLarge, message)));
        };
        // The probabilities of all the states sum to one only up to rounding.
        self.dropped = if self.threshold > 0.0 && kept < 1.0 - 1e-12 { 1.0 - kept } else { 0.0 };
        Ok(posterior.log_probability())
    }

    /// Multiplies each state's probability by a weight. Returns the log of what is left, unless nothing is.
    fn weigh(&mut self, weight: impl Fn(&Self, &[u64]) -> f64) -> Option<f64> {
        let mut term: Vec<f64> =
            self.term.iter().zip(0..).map(|(mass, i)| mass * weight(self, self.states.get(i))).collect();
        let left = normalize(&mut term)?;
        self.term = term;
        Some(left.ln())
    }

    fn condition(&mut self, event: &Event) -> Result<f64, Rejection> {
        let mut log_likelihood = 0.0;
        for &seen in event.observed.iter().filter(|seen| event.jump_of(seen.variable).is_none()) {
            let fits = |chain: &Self, state: &[u64]| f64::from(chain.fields[seen.variable].get(state) == seen.state);
            log_likelihood += self.weigh(fits).ok_or(Rejection::ObservedState(seen))?;
        }
        for &jump in &event.jumps {
            let rate = |chain: &Self, state: &[u64]| {
                let matrices = &chain.scenario.variables()[jump.to.variable].rates.rows;
                matrices[chain.row(jump.to.variable, state)].rate(jump.from, jump.to.state)
            };
            log_likelihood += self.weigh(rate).ok_or(Rejection::Jump(jump))?;
        }
        self.states.retain(|number, state| {
            event.jumps.iter().for_each(|jump| self.fields[jump.to.variable].set(state, jump.to.state));
            self.term[number] > 0.0
        });
        self.term.retain(|&mass| mass > 0.0);
        Ok(log_likelihood)
    }

    /// Adds one state's row of `M` to the next term, and returns the work done.
    fn spread(&mut self, scenario: &Scenario, source: usize, state: &mut [u64]) -> usize {
        state.copy_from_slice(self.states.get(source));
        let (mass, mut exits, mut operations) = (self.term[source], 0.0, self.fields.len());
        for (variable, rates) in scenario.variables().iter().map(|variable| &variable.rates).enumerate() {
            let (field, q) = (self.fields[variable], &rates.rows[self.row(variable, state)]);
            let from = field.get(state);
            exits += q.exit_rate(from);
            if self.held[variable].is_some() {
                self.leaked += mass * (q.exit_rate(from) / self.alpha);
                continue;
            }
            for (to, rate) in q.row(from).iter().enumerate().filter(|(_, rate)| **rate > 0.0) {
                field.set(state, to);
                let target = self.states.number(state);
                if target == self.next.len() {
                    self.next.push(0.0);
                }
                self.next[target] += mass * (rate / self.alpha);
                operations += LOOK_UP + self.words;
            }
            field.set(state, from);
        }
        self.next[source] += mass * (1.0 - exits / self.alpha).max(0.0);
        operations
    }

    /// Makes the finished product the term, less its unlikely states. Returns the mass that did not leak.
    fn drop_unlikely(&mut self) -> f64 {
        let leaks = std::mem::take(&mut self.leaked) > 0.0;
        let Some(mass) = normalize(&mut self.next) else { return 0.0 };
        // The likeliest states always stay, with a margin so that rounding does not choose among equals.
        let cutoff = self.threshold.min(self.next.iter().copied().fold(0.0, f64::max) * (1.0 - 1e-9));
        let lost: f64 = self.next.iter_mut().filter(|mass| **mass < cutoff).map(std::mem::take).sum();
        self.dropped += (1.0 - self.dropped) * lost;
        std::mem::swap(&mut self.term, &mut self.next);
        self.mixture.resize(self.term.len(), 0.0);
        if lost > 0.0 {
            self.forget_empty_states();
            normalize(&mut self.term);
        }
        if leaks { mass } else { 1.0 }
    }

    fn forget_empty_states(&mut self) {
        let mut kept = 0;
        self.states.retain(|number, _| {
            let has_mass = self.term[number] > 0.0 || self.mixture[number] > 0.0;
            (self.term[kept], self.mixture[kept]) = (self.term[number], self.mixture[number]);
            kept += usize::from(has_mass);
            has_mass
        });
        self.term.truncate(kept);
        self.mixture.truncate(kept);
    }
}

impl Chain for SparseChain {
    fn gauges(&self) -> usize {
        2
    }

    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection> {
        let log_likelihood = if event.time == 0.0 { self.begin(event)? } else { self.condition(event)? };
        self.held.clone_from(&in_force.held);
        self.alpha = uniformization_rate(&self.scenario, &self.held);
        self.mixture = vec![0.0; self.term.len()];
        Ok(log_likelihood)
    }

    fn alpha(&self) -> f64 {
        self.alpha
    }

    fn multiply(&mut self) -> Result<Option<f64>, Failure> {
        if self.states_done == 0 {
            if self.kept() as f64 > self.affordable {
                return Err(self.too_many(self.affordable, "beyond which this timeline would take hours"));
            }
            self.next.clear();
            self.next.resize(self.term.len(), 0.0);
        }
        let (scenario, mut state, mut operations) = (self.scenario.clone(), vec![0; self.words], 0);
        while self.states_done < self.term.len() {
            if operations > OPERATIONS_PER_STEP {
                return Ok(None);
            }
            if self.term[self.states_done] > 0.0 {
                operations += self.spread(&scenario, self.states_done, &mut state);
            }
            if self.next.len() > self.most_states() {
                return Err(self.too_many(self.most_states() as f64, "counting those one jump away"));
            }
            self.states_done += 1;
        }
        self.states_done = 0;
        Ok(Some(self.drop_unlikely()))
    }

    fn write_marginals(&mut self, marginals: &mut Vec<f64>) {
        marginals.clear();
        marginals.resize(self.layout.width(), 0.0);
        for (number, mass) in self.term.iter().enumerate().filter(|(_, mass)| **mass > 0.0) {
            let state = self.states.get(number);
            let entries =
                self.fields.iter().zip(self.layout.ranges()).map(|(field, range)| range.start + field.get(state));
            entries.for_each(|entry| marginals[entry] += mass);
        }
        self.layout.ranges().for_each(|range| _ = normalize(&mut marginals[range]));
        marginals.extend([self.kept() as f64, self.dropped]);
    }

    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.term, &mut self.mixture)
    }

    fn round_gauges(&self, gauges: &mut [f64]) {
        gauges[0] = gauges[0].round();
    }

    fn resume(&mut self, gauges: &[f64]) {
        self.dropped = gauges[1];
    }

    fn blind_spot(&self) -> Option<String> {
        let (threshold, percent) = (number(self.threshold), rounded(100.0 * self.dropped, 2));
        if self.dropped > 0.0 {
            return Some(format!(
                "it drops the joint states that are less likely than {threshold}, and none of those left fits. It has \
                 dropped {percent}% of the belief so far, and the evidence may well lie there; lower the threshold"
            ));
        }
        // Even so, the series ended without waiting for states far below the threshold.
        (self.threshold > 0.0)
            .then(|| format!("it is impossible, or much less likely than the threshold of {threshold}"))
    }
}
