//! Says why evidence has probability zero.

use super::schedule::{Event, Jump, ObservedState};
use crate::inference::{Failure, FailureKind};
use crate::model::{Network, Observation, Scenario, StateSet, Variable};
use crate::wording::number;

/// What a belief could not be conditioned on.
#[derive(Debug)]
pub enum Rejection {
    ObservedState(ObservedState),
    Jump(Jump),
    /// A likelihood, by its index in the scenario's evidence.
    Likelihood(usize),
    /// Conditioning failed for another reason than a probability of zero.
    Failure(Failure),
}

#[derive(Debug, thiserror::Error)]
#[error("impossible evidence at t = {}: {observed}{reason}", number(*.time))]
pub struct ImpossibleEvidence {
    time: f64,
    /// What was observed, as in `A = a0 is seen`.
    observed: String,
    reason: Reason,
}

/// Each message goes on from a description of what was observed.
#[derive(Debug, thiserror::Error)]
enum Reason {
    #[error(" and {other_jump} at the same instant, but two variables never jump together")]
    SimultaneousJump { other_jump: String },
    #[error(", but the rate of that jump is 0")]
    RateIsZero,
    #[error(", but that rate is 0 for every state its parents can be in")]
    RateIsZeroGivenParents,
    #[error(", but it cannot be in any state that has a rate for that jump")]
    NoSource,
    #[error(", but that has probability 0 in every state that the variable can be in")]
    NoStateFits,
    #[error(", but no path of positive rates leads there after {earlier}")]
    UnreachableAfter { earlier: String },
    #[error(", but the initial distribution, with whatever else is seen at 0, rules that out")]
    RuledOutInitially,
    #[error(", but no path of positive rates leads there from the start and the other evidence")]
    Unreachable,
}

/// Evidence that may be possible, though the method gives it probability zero.
#[derive(Debug, thiserror::Error)]
#[error("at t = {}, {observed}, which this method cannot follow: {why_zero_may_be_false}", number(*.time))]
pub struct MissedEvidence {
    time: f64,
    observed: String,
    why_zero_may_be_false: String,
}

/// Finds the observed transitions that no belief could allow.
pub fn check_jumps(network: &Network, event: &Event) -> Result<(), Failure> {
    let (observed, reason, at_fault) = match event.jumps[..] {
        [first, second, ..] => {
            let reason = Reason::SimultaneousJump { other_jump: describe_jump(network, second) };
            (describe_jump(network, first), reason, vec![first.to.observation, second.to.observation])
        }
        [jump] if jump.sources(network) == StateSet::default() => {
            (describe_jump(network, jump), Reason::RateIsZero, vec![jump.to.observation])
        }
        _ => return Ok(()),
    };
    let error = ImpossibleEvidence { time: event.time, observed, reason };
    Err(Failure::new(FailureKind::ImpossibleEvidence, error).at(event.time, at_fault))
}

impl Rejection {
    /// If the method's zero may be false, the evidence is called impossible only where the network alone shows that.
    pub fn explain(self, scenario: &Scenario, time: f64, why_zero_may_be_false: Option<String>) -> Failure {
        let network = scenario.network();
        let (observed, reason, at_fault) = match self {
            Self::Failure(failure) => return failure,
            Self::Jump(jump) => {
                let reason = if jump.from.is_some() { Reason::RateIsZeroGivenParents } else { Reason::NoSource };
                (describe_jump(network, jump), reason, jump.to.observation)
            }
            Self::Likelihood(observation) => {
                let Observation { variable, finding, .. } = scenario.evidence()[observation];
                (format!("{} is seen", network.describe_finding(variable, finding)), Reason::NoStateFits, observation)
            }
            Self::ObservedState(seen) => {
                let reason = match dead_end_before(scenario, seen, time) {
                    Some(earlier) => Reason::UnreachableAfter { earlier: network.describe_observation(earlier) },
                    None if time == 0.0 => Reason::RuledOutInitially,
                    None => Reason::Unreachable,
                };
                (format!("{} is seen", network.describe_state(seen.variable, seen.state)), reason, seen.observation)
            }
        };
        let is_surely_impossible = time == 0.0 || matches!(reason, Reason::UnreachableAfter { .. });
        let failure = match why_zero_may_be_false {
            Some(why_zero_may_be_false) if !is_surely_impossible => {
                Failure::new(FailureKind::EvidenceMissed, MissedEvidence { time, observed, why_zero_may_be_false })
            }
            _ => Failure::new(FailureKind::ImpossibleEvidence, ImpossibleEvidence { time, observed, reason }),
        };
        failure.at(time, vec![at_fault])
    }
}

fn describe_jump(network: &Network, jump: Jump) -> String {
    let Variable { name, states, .. } = &*network.variables()[jump.to.variable];
    match jump.from {
        Some(from) => format!("{name} jumps from {} to {}", states[from], states[jump.to.state]),
        None => format!("{name} enters {}", states[jump.to.state]),
    }
}

/// The variable's previous observation, if no choice of its parents' states leads from there to the observed state.
fn dead_end_before(scenario: &Scenario, seen: ObservedState, time: f64) -> Option<&Observation> {
    let earlier = scenario.evidence().iter().filter(|other| other.variable == seen.variable && other.from < time);
    let previous = earlier.filter(|other| other.state().is_some()).max_by(|a, b| a.from.total_cmp(&b.from))?;
    let variable = &scenario.variables()[seen.variable];
    let mut reached = vec![previous.state()?];
    let mut explored = 0;
    while let Some(&from) = reached.get(explored) {
        for to in 0..variable.states.len() {
            if !reached.contains(&to) && variable.can_jump(from, to) {
                reached.push(to);
            }
        }
        explored += 1;
    }
    (!reached.contains(&seen.state)).then_some(previous)
}
