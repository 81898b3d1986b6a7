//! What is observed of one run of a network.

use std::ops::Deref;

use super::{InputError, Network, Observation, Place, limits, merge_overlaps};
use crate::wording::number;

/// A timeline from 0 to a horizon, and observations on it that do not contradict one another.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    horizon: f64,
    observations: Vec<Observation>,
}

impl Deref for Evidence {
    type Target = [Observation];

    fn deref(&self) -> &[Observation] {
        &self.observations
    }
}

impl Evidence {
    /// The observations refer to the variables and states of `network` by their indices.
    pub fn new(network: &Network, horizon: f64, mut observations: Vec<Observation>) -> Result<Self, InputError> {
        Self::check_horizon(horizon)?;
        for seen in &mut observations {
            // Adding zero turns −0 into 0, which would otherwise sort as an earlier time.
            seen.from += 0.0;
            seen.to += 0.0;
        }
        let evidence = Self { horizon, observations };
        evidence.check_observations(network)?;
        Ok(evidence)
    }

    pub fn horizon(&self) -> f64 {
        self.horizon
    }

    /// Whether a variable is surely in some state at a time.
    pub fn observes(&self, variable: usize, time: f64) -> bool {
        self.iter().any(|seen| seen.variable == variable && seen.state().is_some() && seen.covers(time))
    }

    pub(super) fn check_horizon(horizon: f64) -> Result<(), InputError> {
        let least = limits::MIN_HORIZON;
        let most = limits::MAGNITUDE;
        let cause = if horizon <= 0.0 {
            format!("the timeline starts at 0, so its end must be above 0, not {}", number(horizon))
        } else if !(least..=most).contains(&horizon) {
            format!("the end must lie between {} and {}; use another unit of time", number(least), number(most))
        } else {
            return Ok(());
        };
        Err(InputError::at("horizon", cause))
    }

    fn check_observations(&self, network: &Network) -> Result<(), InputError> {
        limits::check_observations(self.observations.len()).map_err(|cause| InputError::at("evidence", cause))?;
        for (index, seen) in self.observations.iter().enumerate() {
            let problem = if let Some(problem) = seen.why_its_times_do_not_fit() {
                problem.into()
            } else if seen.from < 0.0 {
                "lies before the timeline, which starts at 0".into()
            } else if !(seen.from..=self.horizon).contains(&seen.to) {
                format!("lies past the horizon, {}; move it or let the timeline end later", number(self.horizon))
            } else {
                continue;
            };
            let cause = format!("{} {problem}", network.describe_observation(seen));
            return Err(InputError::at(format!("evidence[{index}]"), cause));
        }
        merge_overlaps(&self.observations).map(drop).map_err(|[a, b]| {
            let [first, second] = [a, b].map(|index| network.describe_observation(&self.observations[index]));
            let cause = format!("{}: {first}, but {second}", self[b].why_it_contradicts(&self[a]));
            InputError::new(Place::TwoObservations(a, b), cause)
        })
    }
}
