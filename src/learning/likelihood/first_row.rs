//! The likelihood is conditional on each subject's first row, which need not be possible under the initial distribution.
//!
//! Where it is not, as few as possible of the variables that are seen there start uniformly instead. The others still
//! follow their own tables, given what is seen.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Expected, with_tables};
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::schedule;
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::inference::{Failure, FailureKind};
use crate::learning::{ImpossibleSubject, Subject};
use crate::model::{Conditional, Distribution, Finding, Network, Observation, Scenario, limits};

/// The initial distributions that a data set needs.
pub struct Starts {
    /// For each, the variables that start uniformly, and the network in which they do. The first has none.
    relaxed: Vec<(Vec<usize>, Network)>,
    /// The start for each first row so far.
    by_first_row: HashMap<Vec<usize>, usize>,
}

impl Starts {
    pub fn new(network: &Network) -> Self {
        let plain = with_tables(network, &TableLayout::values(network)).expect("the values are checked");
        Self { relaxed: vec![(Vec::new(), plain)], by_first_row: HashMap::new() }
    }

    pub fn network(&self, start: usize) -> &Network {
        &self.relaxed[start].1
    }

    /// Each start in another network of the same shape.
    pub fn in_network(&self, network: &Network) -> Vec<Network> {
        self.relaxed.iter().map(|(uniform, _)| starting_uniformly(network, uniform)).collect()
    }

    /// The start under which a subject's first row is possible, or why there is none.
    pub fn find(&mut self, subject: &Subject) -> Result<Result<usize, ImpossibleSubject>, Failure> {
        let key = first_row_key(subject);
        if let Some(&start) = self.by_first_row.get(&key) {
            return Ok(Ok(start));
        }
        let uniform = match self.least_uniform(&subject.first_row()) {
            Ok(uniform) => uniform,
            Err(failure) if failure.kind == FailureKind::ImpossibleEvidence => {
                let at_the_start =
                    (0..subject.observations.len()).filter(|&index| subject.observations[index].from == 0.0);
                return Ok(Err(ImpossibleSubject::new(subject, &Vec::from_iter(at_the_start), failure)));
            }
            Err(failure) => return Err(failure),
        };
        let start = self.relaxed.iter().position(|(other, _)| *other == uniform).unwrap_or_else(|| {
            let network = starting_uniformly(self.network(0), &uniform);
            self.relaxed.push((uniform, network));
            self.relaxed.len() - 1
        });
        self.by_first_row.insert(key, start);
        Ok(Ok(start))
    }

    fn least_uniform(&self, first_row: &[Observation]) -> Result<Vec<usize>, Failure> {
        let network = self.network(0);
        if posterior(network, first_row).is_ok() {
            return Ok(Vec::new());
        }
        let has_zeros =
            |&variable: &usize| network.variables()[variable].initial.rows.iter().any(|row| row.contains(&0.0));
        let mut uniform: Vec<usize> = first_row.iter().map(|seen| seen.variable).filter(has_zeros).collect();
        uniform.sort_unstable();
        uniform.dedup();
        posterior(&starting_uniformly(network, &uniform), first_row)?;
        for place in (0..uniform.len()).rev() {
            let fewer = [&uniform[..place], &uniform[place + 1..]].concat();
            if posterior(&starting_uniformly(network, &fewer), first_row).is_ok() {
                uniform = fewer;
            }
        }
        Ok(uniform)
    }
}

/// Numbers that are the same for subjects with the same first row.
pub fn first_row_key(subject: &Subject) -> Vec<usize> {
    let mut key = Vec::new();
    for seen in subject.observations.iter().filter(|seen| seen.from == 0.0) {
        describe(seen, &mut key);
    }
    key
}

/// Appends numbers that tell this finding from any other, whatever its time.
pub fn describe(seen: &Observation, key: &mut Vec<usize>) {
    key.push(seen.variable);
    match seen.finding {
        Finding::State(state) => key.extend([0, state]),
        Finding::Entry(state) => key.extend([1, state]),
        Finding::Reading { sensor, state } => key.extend([2, sensor, state]),
        Finding::OneOf(states) => key.extend([3].into_iter().chain(states.0.map(|bits| bits as usize))),
    }
}

/// The network must be in plain numbers.
fn starting_uniformly(network: &Network, variables: &[usize]) -> Network {
    let mut draft = Scenario::of(network, 1.0, Vec::new()).expect("there is no evidence").to_draft();
    for &variable in variables {
        let own = Arc::make_mut(&mut draft.variables[variable]);
        own.initial = Conditional::without_parents(Distribution::uniform(own.states.len()));
    }
    Scenario::new(draft).expect("a uniform start breaks no rule").network().clone()
}

fn posterior(network: &Network, first_row: &[Observation]) -> Result<Posterior, Failure> {
    let scenario = Scenario::of(network, limits::MIN_HORIZON, first_row.to_vec());
    let scenario = scenario.map_err(|cause| Failure::new(FailureKind::TooLarge, cause))?;
    Posterior::new(network, &schedule(&scenario)[0], &[]).map_err(|rejection| rejection.explain(&scenario, 0.0, None))
}

/// Turns a subject's share of `total` into that given its first row, by taking away what that row alone would add.
pub fn take_away(network: &Network, subject: &Subject, total: &mut Expected) -> Result<(), Failure> {
    let first_row = subject.first_row();
    let posterior = posterior(network, &first_row)?;
    total.log_likelihood -= posterior.log_probability();
    let layout = TableLayout::of(network);
    for seen in &first_row {
        let Finding::Reading { sensor, state: reading } = seen.finding else { continue };
        for (state, share) in posterior.joint(network, &[seen.variable]).values.iter().enumerate() {
            total.counts[layout.chance(sensor, state, reading)] -= share;
        }
    }
    Ok(())
}
