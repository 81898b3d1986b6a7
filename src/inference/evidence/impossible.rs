//! Says why evidence has probability zero.

use super::schedule::{Event, Jump, ObservedState};
use crate::inference::{Failure, FailureKind};
use crate::model::wording::number;
use crate::model::{Observation, Scenario, Variable};

/// What a belief could not take in.
#[derive(Debug)]
pub enum Rejection {
    ObservedState(ObservedState),
    Jump(Jump),
    Failure(Failure),
}

/// Finds the observed transitions that no belief could allow.
pub fn check_jumps(scenario: &Scenario, event: &Event) -> Result<(), Failure> {
    match event.jumps[..] {
        [first, second, ..] => {
            let (one, other) = (describe_jump(scenario, first), describe_jump(scenario, second));
            let reason = format!("{one} and {other} at the same instant, but two variables never jump together");
            Err(impossible(event.time, &[first.to, second.to], &reason))
        }
        [jump] if !scenario.variables()[jump.to.variable].can_jump(jump.from, jump.to.state) => {
            let reason = format!("{}, but the rate of that jump is 0", describe_jump(scenario, jump));
            Err(impossible(event.time, &[jump.to], &reason))
        }
        _ => Ok(()),
    }
}

impl Rejection {
    /// With a `blind_spot`, the evidence is called impossible only if the network alone shows it.
    pub fn explain(self, scenario: &Scenario, time: f64, blind_spot: Option<String>) -> Failure {
        let (seen, what, why) = match self {
            Self::Failure(failure) => return failure,
            Self::Jump(jump) => {
                (jump.to, describe_jump(scenario, jump), "that rate is 0 for every state its parents can be in")
            }
            Self::ObservedState(seen) => {
                let what = format!("{} is seen", scenario.network().describe_state(seen.variable, seen.state));
                if let Some(earlier) = dead_end_before(scenario, seen, time) {
                    let earlier = scenario.network().describe_observation(earlier);
                    let reason = format!("{what}, but no path of positive rates leads there after {earlier}");
                    return impossible(time, &[seen], &reason);
                }
                let why = match time == 0.0 {
                    true => "the initial distribution, with whatever else is seen at 0, rules that out",
                    false => "no path of positive rates leads there from the start and the other evidence",
                };
                (seen, what, why)
            }
        };
        let failure = impossible(time, &[seen], &format!("{what}, but {why}"));
        match blind_spot.filter(|_| time > 0.0) {
            None => failure,
            Some(excuse) => Failure::untyped(
                FailureKind::EvidenceMissed,
                format!("at t = {}, {what}, which this method cannot follow: {excuse}", number(time)),
            )
            .at(time, failure.observations),
        }
    }
}

fn impossible(time: f64, observed: &[ObservedState], reason: &str) -> Failure {
    Failure::untyped(FailureKind::ImpossibleEvidence, format!("impossible evidence at t = {}: {reason}", number(time)))
        .at(time, observed.iter().map(|seen| seen.observation).collect())
}

fn describe_jump(scenario: &Scenario, jump: Jump) -> String {
    let Variable { name, states, .. } = &*scenario.variables()[jump.to.variable];
    format!("{name} jumps from {} to {}", states[jump.from], states[jump.to.state])
}

/// The variable's previous observation, if no choice of parents' states leads from there to the seen.
fn dead_end_before(scenario: &Scenario, seen: ObservedState, time: f64) -> Option<&Observation> {
    let earlier = scenario.evidence().iter().filter(|seen| seen.variable == seen.variable && seen.from < time);
    let previous = earlier.max_by(|a, b| a.from.total_cmp(&b.from))?;
    let variable = &scenario.variables()[seen.variable];
    let mut reached = vec![previous.state];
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
