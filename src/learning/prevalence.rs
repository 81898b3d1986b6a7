//! The share of subjects in each state over time: as observed, and as the model expects from their first rows.

use std::collections::HashMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::fit::FitError;
use super::likelihood::{Starts, first_row_key};
use super::{DataSet, Subject};
use crate::inference::linalg::factor::{add_scaled, dot, normalize};
use crate::inference::queries::beliefs::{self, Belief};
use crate::inference::queries::graph::count_states;
use crate::inference::queries::process::Process;
use crate::inference::{Failure, Job, Moment, Run, Task};
use crate::model::{Finding, Scenario, distinct_times};

const STEPS: usize = 60;
/// The comparison ends where fewer than this share of the subjects are still followed.
const FEW: f64 = 0.05;

/// Each time with the share of each state.
pub type Shares = Vec<(f64, Vec<f64>)>;

/// What is compared, which does not depend on the model's rates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub variable: usize,
    /// The sensor whose readings are compared, if the variable is mostly seen through one.
    pub sensor: Option<usize>,
    pub end: f64,
    /// How many subjects have each of the first rows.
    counts: Vec<f64>,
}

pub struct Observed {
    pub comparison: Comparison,
    /// There are none if no first row shows the variable.
    pub shares: Shares,
    /// Each different first row, as a subject.
    pub first_rows: Rc<DataSet>,
}

/// One subject's state at its first row, its changes in order, and the time up to which it is followed.
struct Path {
    first: usize,
    changes: Vec<(f64, usize)>,
    until: f64,
}

impl Observed {
    pub fn of(scenario: &Scenario, data: &DataSet, variable: usize) -> Self {
        let sensor = main_sensor(scenario, data, variable);
        let with_path = |subject| Some((subject, Path::of(scenario, subject, variable, sensor)?));
        let (mut subjects, paths): (Vec<&Subject>, Vec<Path>) = data.subjects.iter().filter_map(with_path).unzip();
        let mut ends: Vec<f64> = paths.iter().map(|path| path.until).collect();
        ends.sort_by(f64::total_cmp);
        let end = ends.get(((1.0 - FEW) * ends.len() as f64) as usize).copied().filter(|&end| end > 0.0);
        let end = end.unwrap_or_else(|| data.longest());
        let states = sensor.map_or(&scenario.variables()[variable].states, |sensor| &scenario.sensors()[sensor].states);
        let shares = aalen_johansen(&paths, states.len(), &times_to_compare(&subjects, variable, &even_times(end)));
        if paths.is_empty() {
            subjects.extend(&data.subjects);
        }
        let mut places = HashMap::new();
        let mut first_rows = DataSet::default();
        let mut counts = Vec::new();
        for subject in subjects {
            let place = *places.entry(first_row_key(subject)).or_insert(counts.len());
            if place == counts.len() {
                first_rows.subjects.push(Subject { observations: subject.first_row(), ..Subject::default() });
                counts.push(0.0);
            }
            counts[place] += 1.0;
        }
        Self { comparison: Comparison { variable, sensor, end, counts }, shares, first_rows: first_rows.into() }
    }
}

fn even_times(end: f64) -> Vec<f64> {
    (0..=STEPS).map(|step| end * (step as f64 / STEPS as f64)).collect()
}

/// The variable's sensor with the most readings, if those outnumber its sure states.
fn main_sensor(scenario: &Scenario, data: &DataSet, variable: usize) -> Option<usize> {
    let mut readings = vec![0_usize; scenario.sensors().len()];
    let mut sure = 0;
    for seen in data.observations().filter(|seen| seen.variable == variable) {
        match seen.sensor() {
            Some(sensor) => readings[sensor] += 1,
            None => sure += 1,
        }
    }
    (0..readings.len()).max_by_key(|&sensor| readings[sensor]).filter(|&sensor| readings[sensor] > sure)
}

/// The times of the looks, if all subjects share a few, since nothing is known between those. Otherwise every third time.
fn times_to_compare(subjects: &[&Subject], variable: usize, even: &[f64]) -> Vec<f64> {
    let own = || subjects.iter().flat_map(|subject| &subject.observations).filter(|seen| seen.variable == variable);
    let looks = own().filter(|seen| !matches!(seen.finding, Finding::Entry(_)));
    let looks = distinct_times(looks.map(|seen| seen.from).filter(|&time| time <= even[STEPS]));
    if looks.len() <= STEPS && own().all(|seen| seen.is_point()) {
        looks
    } else {
        even.iter().copied().step_by(3).collect()
    }
}

impl Path {
    /// A change between two looks is put halfway. For a sensor, a sure state counts as its likeliest reading.
    fn of(scenario: &Scenario, subject: &Subject, variable: usize, sensor: Option<usize>) -> Option<Self> {
        let mut looks = Vec::new();
        for seen in subject.observations.iter().filter(|seen| seen.variable == variable) {
            let state = match (seen.state(), sensor) {
                (Some(state), Some(sensor)) => {
                    let chances = &scenario.sensors()[sensor].rows[state];
                    (0..chances.len()).max_by(|&a, &b| chances[a].value.total_cmp(&chances[b].value))
                }
                (None, Some(_)) if seen.sensor() == sensor => Some(seen.finding.first_state()),
                (state, _) => state,
            };
            looks.extend(state.map(|state| (seen, state)));
        }
        looks.sort_by(|a, b| a.0.from.total_cmp(&b.0.from));
        let &(_, first) = looks.first().filter(|(seen, _)| seen.from == 0.0)?;
        let mut path = Self { first, changes: Vec::new(), until: 0.0 };
        let mut latest = first;
        for (seen, state) in looks {
            if state != latest {
                let is_exact = matches!(seen.finding, Finding::Entry(_));
                path.changes
                    .push((if is_exact { seen.from } else { (path.until.min(seen.from) + seen.from) / 2.0 }, state));
            }
            latest = state;
            path.until = path.until.max(seen.to);
        }
        Some(path)
    }
}

/// The Aalen–Johansen estimate, which is the plain share while no subject has left, and allows for those that have.
fn aalen_johansen(paths: &[Path], states: usize, times: &[f64]) -> Shares {
    let mut at_risk = vec![0.0; states];
    // Each is a time, the state that is left, and the one that is entered, if the subject is still followed.
    let mut events: Vec<(f64, usize, Option<usize>)> = Vec::new();
    for path in paths {
        at_risk[path.first] += 1.0;
        let mut state = path.first;
        for &(time, next) in &path.changes {
            events.push((time, std::mem::replace(&mut state, next), Some(next)));
        }
        events.push((path.until, state, None));
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.2.is_none().cmp(&b.2.is_none())));
    let mut shares = at_risk.clone();
    if normalize(&mut shares).is_none() {
        return Vec::new();
    }
    let mut instants = events.chunk_by(|a, b| a.0 == b.0).peekable();
    let mut estimate = Vec::new();
    for &time in times {
        while let Some(together) = instants.next_if(|together| together[0].0 <= time) {
            let each: Vec<f64> = shares.iter().zip(&at_risk).map(|(share, at_risk)| share / at_risk.max(1.0)).collect();
            for &(_, from, to) in together {
                at_risk[from] -= 1.0;
                if let Some(to) = to {
                    at_risk[to] += 1.0;
                    shares[from] -= each[from];
                    shares[to] += each[from];
                }
            }
        }
        estimate.push((time, shares.iter().map(|share| share.max(0.0)).collect()));
    }
    estimate
}

impl Comparison {
    /// The shares that the model expects of subjects with these first rows.
    pub fn expect(self, scenario: &Scenario, first_rows: Rc<DataSet>) -> Result<Box<dyn Run<Shares>>, Failure> {
        let states = count_states(scenario.network())? as usize;
        let scenario = scenario.without_evidence();
        Ok(Job::start_single(0.0, async move |job| {
            let network = scenario.network();
            let mut starts = Starts::new(network);
            let mut start = vec![0.0; states];
            for (subject, &count) in first_rows.subjects.iter().zip(&self.counts) {
                let Ok(own) = starts.find(subject)? else { continue };
                let row = Scenario::of(starts.network(own), 1.0, subject.first_row()).expect("the row is checked");
                add_scaled(&mut start, count, &Process::of(&row).belief_at(job, Moment::at(0.0)).await?);
            }
            normalize(&mut start).ok_or(FitError::NoInformation)?;

            let moments: Vec<Moment> = even_times(self.end).into_iter().map(Moment::at).collect();
            let mut expected = vec![(0.0, Vec::new()); moments.len()];
            let mut read = |index: usize, Belief { joint, .. }: Belief| {
                let marginal = joint.marginal(network, &[self.variable]).values;
                let of_sensor = |sensor: usize| {
                    let own = &network.sensors()[sensor];
                    (0..own.states.len()).map(|reading| dot(&own.likelihoods(reading), &marginal)).collect()
                };
                expected[index] = (moments[index].time, self.sensor.map_or_else(|| marginal.clone(), of_sensor));
            };
            let process = Process { scenario: scenario.clone(), start: Some(start.into()) };
            beliefs::for_each(job, &process, Task::Filter, &moments, &mut read).await?;
            Ok(expected)
        }))
    }
}
