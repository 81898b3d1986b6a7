//! A belief as a list of joint states with their probabilities.

use super::errors::{LimitOf, ThresholdError};
use super::states::{Field, JointStates};
use crate::inference::drivers::uniformization::{Chain, Vectors, uniformization_rate};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, Likelihood, ObservedState};
use crate::inference::linalg::factor::{normalize, normalize_each};
use crate::inference::{Failure, Job, Layout};
use crate::model::Network;
use crate::wording::{number, rounded};

/// The limits on memory, which count the kept states together with those that one jump leads to.
const MAX_STATES: usize = 1 << 22;
const MAX_WORDS: usize = 1 << 25;
/// Finding a state in the set costs about this many operations.
const OPERATIONS_PER_LOOK_UP: usize = 20;
/// A run warns once this share of the belief may have been dropped.
const LARGE_DROP: f64 = 0.1;

pub struct SparseChain {
    network: Network,
    layout: Layout,
    fields: Vec<Field>,
    words: usize,
    threshold: f64,
    /// The most states that a term may keep if the run is not to take hours.
    affordable: f64,
    held: Vec<Option<usize>>,
    alpha: f64,
    /// The belief, the term and the mixture each have an entry for each of these.
    states: JointStates,
    /// The next term, while it is being added up.
    next: Vec<f64>,
    /// The mass that has leaked from the next term so far.
    leaked: f64,
    /// The most of the belief that the dropped paths could make up by the present term. It may pass 1.
    ///
    /// Evidence is taken to favour them as much as it can favour any path, since what it does to them is unknown.
    dropped: f64,
    /// The rate at which the held variables leak mass from any state, dropped or not.
    least_leak: f64,
}

impl SparseChain {
    pub fn new(network: &Network, threshold: f64, affordable: f64) -> Self {
        let (fields, words) = Field::pack(network);
        Self {
            network: network.clone(),
            layout: Layout::of(network),
            fields,
            words,
            threshold,
            affordable,
            held: Vec::new(),
            alpha: 0.0,
            states: JointStates::new(words),
            next: Vec::new(),
            leaked: 0.0,
            dropped: 0.0,
            least_leak: 0.0,
        }
    }

    fn max_states(&self) -> usize {
        MAX_STATES.min(MAX_WORDS / self.words)
    }

    fn too_many(&self, limit_of: LimitOf) -> Failure {
        let limit = if let LimitOf::Work = limit_of { self.affordable } else { self.max_states() as f64 };
        ThresholdError::TooManyStates { threshold: self.threshold, limit, limit_of }.into()
    }

    /// Which of a variable's matrices applies in a joint state.
    fn row(&self, variable: usize, state: &[u64]) -> usize {
        let digit = |row, &parent: &usize| row * self.layout.range(parent).len() + self.fields[parent].get(state);
        self.network.variables()[variable].rates.parents.iter().rev().fold(0, digit)
    }

    /// Lists the states that reach the threshold given the evidence at time 0.
    fn list_initial_states(&mut self, belief: &mut Vec<f64>, event: &Event) -> Result<f64, Rejection> {
        let posterior = Posterior::new(&self.network, event, &[])?;
        let mut found = 0;
        if !posterior.for_each_likely(self.threshold, |_, _| found += 1) || found > self.max_states() {
            return Err(Rejection::Failure(self.too_many(LimitOf::InitialStates)));
        }
        let mut packed = vec![0; self.words];
        posterior.for_each_likely(self.threshold, |states, probability| {
            for (field, &state) in self.fields.iter().zip(states) {
                field.set(&mut packed, state);
            }
            self.states.number(&packed);
            belief.push(probability);
        });
        let Some(kept) = normalize(belief) else {
            return Err(Rejection::Failure(ThresholdError::NoStates { threshold: self.threshold }.into()));
        };
        // The probabilities of all the states sum to one only up to rounding.
        self.dropped = if self.threshold > 0.0 && kept < 1.0 - 1e-12 { 1.0 - kept } else { 0.0 };
        Ok(posterior.log_probability())
    }

    /// Multiplies each state's probability by a weight. Returns the log of what is left, unless nothing is.
    fn weigh(&self, belief: &mut [f64], weight: impl Fn(&[u64]) -> f64) -> Option<f64> {
        for (number, mass) in belief.iter_mut().enumerate() {
            *mass *= weight(self.states.get(number));
        }
        normalize(belief).map(f64::ln)
    }

    fn condition_listed_states(&mut self, belief: &mut Vec<f64>, event: &Event) -> Result<f64, Rejection> {
        let mut log_likelihood = 0.0;
        for &seen in event.observed.iter().filter(|seen| event.jump_of(seen.variable).is_none()) {
            let fits = |state: &[u64]| f64::from(self.fields[seen.variable].get(state) == seen.state);
            log_likelihood += self.weigh(belief, fits).ok_or(Rejection::ObservedState(seen))?;
        }
        for &jump in &event.jumps {
            let variable = jump.to.variable;
            let matrices = &self.network.variables()[variable].rates.rows;
            let rate =
                |state: &[u64]| jump.rate(&matrices[self.row(variable, state)], self.fields[variable].get(state));
            log_likelihood += self.weigh(belief, rate).ok_or(Rejection::Jump(jump))?;
            self.move_to(belief, jump.to);
        }
        for Likelihood { variable, weights, observation } in &event.likelihoods {
            let weight = |state: &[u64]| weights[self.fields[*variable].get(state)];
            log_likelihood += self.weigh(belief, weight).ok_or(Rejection::Likelihood(*observation))?;
        }
        self.states.retain(|number| belief[number] > 0.0);
        belief.retain(|&mass| mass > 0.0);
        Ok(log_likelihood)
    }

    /// Puts a variable into one state in every listed state, and joins those that are then the same.
    fn move_to(&mut self, belief: &mut Vec<f64>, to: ObservedState) {
        let before = std::mem::replace(&mut self.states, JointStates::new(self.words));
        let mut state = vec![0; self.words];
        for (source, mass) in std::mem::take(belief).into_iter().enumerate() {
            state.copy_from_slice(before.get(source));
            self.fields[to.variable].set(&mut state, to.state);
            let target = self.states.number(&state);
            belief.resize(self.states.len(), 0.0);
            belief[target] += mass;
        }
    }

    /// Adds one state's row of `M`, times its mass, to the next term. Returns the operations that this took.
    fn add_row(&mut self, network: &Network, source: usize, mass: f64, state: &mut [u64]) -> usize {
        state.copy_from_slice(self.states.get(source));
        let mut exits = 0.0;
        let mut operations = self.fields.len();
        for (variable, rates) in network.variables().iter().map(|variable| &variable.rates).enumerate() {
            let field = self.fields[variable];
            let q = &rates.rows[self.row(variable, state)];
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
                operations += OPERATIONS_PER_LOOK_UP + self.words;
            }
            field.set(state, from);
        }
        self.next[source] += mass * (1.0 - exits / self.alpha).max(0.0);
        operations
    }

    /// Makes the finished product the term, less its unlikely states. Returns the mass that did not leak.
    fn drop_unlikely(&mut self, vectors: &mut Vectors) -> f64 {
        let leaks = std::mem::take(&mut self.leaked) > 0.0;
        let Some(mass) = normalize(&mut self.next) else { return 0.0 };
        // The likeliest states always stay, with a margin so that rounding does not choose among equals.
        let cutoff = self.threshold.min(self.next.iter().copied().fold(0.0, f64::max) * (1.0 - 1e-9));
        let lost: f64 = self.next.iter_mut().filter(|mass| **mass < cutoff).map(std::mem::take).sum();
        if leaks {
            self.weigh_dropped((1.0 - self.least_leak / self.alpha) / mass);
        }
        self.dropped += (1.0 - self.dropped).max(0.0) * lost;
        std::mem::swap(&mut vectors.term, &mut self.next);
        vectors.mixture.resize(vectors.term.len(), 0.0);
        if lost > 0.0 {
            self.forget_empty_states(vectors);
            normalize(&mut vectors.term);
        }
        if leaks { mass } else { 1.0 }
    }

    /// Notes that evidence may have favoured the dropped paths over the kept ones by this factor.
    fn weigh_dropped(&mut self, factor: f64) {
        const CAP: f64 = 1e100;
        self.dropped = (self.dropped * factor.clamp(1.0, CAP)).min(CAP);
    }

    fn forget_empty_states(&mut self, Vectors { term, mixture }: &mut Vectors) {
        let mut kept = 0;
        self.states.retain(|number| {
            let has_mass = term[number] > 0.0 || mixture[number] > 0.0;
            term[kept] = term[number];
            mixture[kept] = mixture[number];
            kept += usize::from(has_mass);
            has_mass
        });
        term.truncate(kept);
        mixture.truncate(kept);
    }
}

fn count_kept(term: &[f64]) -> f64 {
    term.iter().filter(|&&mass| mass > 0.0).count() as f64
}

impl Chain for SparseChain {
    const GAUGES: usize = super::METHOD.gauges.len();
    /// A belief means nothing without the list of its states.
    const CAN_WARM_START: bool = false;

    fn condition(
        &mut self,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.held.clone_from(&in_force.held);
        self.alpha = uniformization_rate(&self.network, &self.held);
        let held = self.network.variables().iter().zip(&self.held);
        self.least_leak = held.filter_map(|(variable, &state)| Some(variable.slowest_exit(state?))).sum();
        if event.time == 0.0 {
            return self.list_initial_states(belief, event);
        }
        let log_likelihood = self.condition_listed_states(belief, event)?;
        self.weigh_dropped((event.largest_log_factor(&self.network) - log_likelihood).exp());
        Ok(log_likelihood)
    }

    fn alpha(&self) -> f64 {
        self.alpha
    }

    async fn multiply(&mut self, job: &Job, vectors: &mut Vectors, marginals: &mut Vec<f64>) -> Result<f64, Failure> {
        if count_kept(&vectors.term) > self.affordable {
            return Err(self.too_many(LimitOf::Work));
        }
        self.write_marginals(&vectors.term, marginals);
        job.spend(vectors.term.len() * (self.fields.len() + 10) + 200).await;

        self.next.clear();
        self.next.resize(vectors.term.len(), 0.0);
        let network = self.network.clone();
        let mut state = vec![0; self.words];
        for (source, &mass) in vectors.term.iter().enumerate() {
            if mass > 0.0 {
                job.spend(self.add_row(&network, source, mass, &mut state)).await;
            }
            if self.next.len() > self.max_states() {
                return Err(self.too_many(LimitOf::Memory));
            }
        }
        Ok(self.drop_unlikely(vectors))
    }

    fn write_marginals(&mut self, term: &[f64], marginals: &mut Vec<f64>) {
        marginals.clear();
        marginals.resize(self.layout.width(), 0.0);
        for (number, mass) in term.iter().enumerate().filter(|(_, mass)| **mass > 0.0) {
            let state = self.states.get(number);
            for (field, range) in self.fields.iter().zip(self.layout.ranges()) {
                marginals[range.start + field.get(state)] += mass;
            }
        }
        normalize_each(&self.layout, marginals);
        marginals.extend([count_kept(term), self.dropped]);
    }

    fn round_gauges(&self, gauges: &mut [f64]) {
        gauges[0] = gauges[0].round();
        gauges[1] = gauges[1].min(1.0);
    }

    fn end_piece(&mut self, _belief: &mut [f64], gauges: &[f64]) {
        self.dropped = gauges[1];
    }

    /// The list leaves out the states of probability zero.
    fn entries_of_all_states(&self, _belief: &[f64]) -> usize {
        usize::MAX
    }

    fn review(&self, job: &Job, gauges: &[f64], time: f64) {
        if gauges[1] > LARGE_DROP {
            job.warn(format!(
                "The answer may be wrong from t = {}: the states that were dropped could by then hold over {}% of the \
                 belief. Lower the threshold.",
                rounded(time, 4),
                number(100.0 * LARGE_DROP)
            ));
        }
    }

    fn why_zero_may_be_false(&self) -> Option<String> {
        let threshold = number(self.threshold);
        let percent = rounded(100.0 * self.dropped.min(1.0), 2);
        if self.dropped > 0.0 {
            return Some(format!(
                "it drops the joint states that are less likely than {threshold}, and none of those left fits. It has \
                 dropped up to {percent}% of the belief so far, and the evidence may well lie there; lower the threshold"
            ));
        }
        // Though nothing was dropped, the series ended without waiting for states far below the threshold.
        (self.threshold > 0.0)
            .then(|| format!("it is impossible, or much less likely than the threshold of {threshold}"))
    }
}
