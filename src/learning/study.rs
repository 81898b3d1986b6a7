//! Simulating a study: so many subjects, watched throughout or looked at so often.

use super::{DataSet, Subject};
use crate::inference::methods::sampling::{Random, Trajectory};
use crate::inference::{Failure, FailureKind};
use crate::model::{Finding, Observation, Scenario, limits};

/// The sensors of a subject that is watched throughout are read at the start, and then so many times.
const READINGS: f64 = 10.0;

/// Each subject is followed from 0 to the scenario's horizon.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Design {
    pub subjects: usize,
    /// The time between looks, or `None` for whole trajectories.
    pub look_every: Option<f64>,
    /// The time between the sensors' readings, if it is not that between looks.
    pub read_every: Option<f64>,
    /// Whether a state that is never left, such as death, is recorded at the exact time of entry, and ends the looks.
    pub has_exact_entries: bool,
    /// The variables that are never seen.
    pub hidden: Vec<usize>,
    pub seed: u64,
}

#[derive(Debug, thiserror::Error)]
#[error("nothing would be seen, since every variable is hidden and there is no sensor")]
struct NothingSeen;

impl Design {
    pub fn simulate(&self, scenario: &Scenario) -> Result<DataSet, Failure> {
        let too_large = |cause| Failure::new(FailureKind::TooLarge, cause);
        if scenario.sensors().is_empty() && (0..scenario.variables().len()).all(|own| self.hidden.contains(&own)) {
            return Err(Failure::new(FailureKind::BadRequest, NothingSeen));
        }
        limits::check_data(self.subjects).map_err(too_large)?;
        let mut data = DataSet::default();
        let mut total = 0;
        for index in 0..self.subjects {
            let seed = Random::keyed(self.seed, &[index]).uniform().to_bits();
            let observations = self.observe(scenario, &Trajectory::draw(scenario, seed)?)?;
            total += observations.len();
            // The first hundred subjects show how large the whole would be.
            let projected = if index == 99 { (total / 120).saturating_mul(self.subjects) } else { total };
            limits::check_data(projected).map_err(too_large)?;
            data.subjects.push(Subject { name: (index + 1).to_string(), observations, lines: Vec::new() });
        }
        Ok(data)
    }

    fn observe(&self, scenario: &Scenario, trajectory: &Trajectory) -> Result<Vec<Observation>, Failure> {
        let looks =
            |period: f64| trajectory.looks(period).map_err(|cause| Failure::new(FailureKind::BadRequest, cause));
        let times = self.look_every.map(looks).transpose()?;
        let mut observations = Vec::new();
        // For each variable, the time after which there is nothing more to see of it.
        let mut ends = vec![f64::INFINITY; scenario.variables().len()];
        for (variable, own) in scenario.variables().iter().enumerate() {
            let path = trajectory.path(variable);
            let last = path[path.len() - 1];
            let is_absorbed = self.has_exact_entries && path.len() > 1 && own.fastest_exit(Some(last.state)) == 0.0;
            let is_seen = !self.hidden.contains(&variable);
            match &times {
                None if is_seen => {
                    observations.extend(path.iter().map(|stay| stay.observed()));
                    continue;
                }
                Some(times) if is_seen => {
                    let before_the_end = times.iter().filter(|&&time| !is_absorbed || time < last.from);
                    observations.extend(before_the_end.flat_map(|&time| trajectory.reveal(variable, time, time)));
                }
                _ => {}
            }
            // An entry after the last look would be recorded where its absence is not, which would bias a fit.
            if is_absorbed && is_seen && times.iter().flatten().any(|&time| time >= last.from) {
                observations.push(Observation::at(variable, Finding::Entry(last.state), last.from));
                ends[variable] = last.from;
            }
        }
        for (sensor, own) in scenario.sensors().iter().enumerate() {
            let times = looks(self.read_every.or(self.look_every).unwrap_or(scenario.horizon() / READINGS))?;
            let times = times.into_iter().filter(|&time| time < ends[own.variable]);
            observations.extend(times.map(|time| trajectory.read(scenario.network(), sensor, time)));
        }
        // A variable that never moves, such as a treatment, is not looked at once the rest have ended.
        let moves = |seen: &Observation| scenario.variables()[seen.variable].fastest_exit(None) > 0.0;
        let end = observations.iter().filter(|seen| moves(seen)).map(|seen| seen.to).reduce(f64::max);
        observations.retain(|seen| seen.sensor().is_some() || end.is_none_or(|end| seen.from <= end));
        observations.sort_by(|a, b| a.from.total_cmp(&b.from));
        Ok(observations)
    }
}
