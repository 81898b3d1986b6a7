//! Whole trajectories, which need only counting, however large the network.

use crate::inference::methods::sampling::{Entry, History};
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::learning::{ImpossibleSubject, Subject};
use crate::model::{Network, Observation, arcs};
use crate::wording::number;

pub struct Counting<'a> {
    network: &'a Network,
    layout: &'a TableLayout,
    children: Vec<Vec<usize>>,
    counts: Vec<f64>,
}

impl<'a> Counting<'a> {
    pub fn new(network: &'a Network, layout: &'a TableLayout) -> Self {
        let mut children = vec![Vec::new(); network.variables().len()];
        for (parent, child) in arcs(network.variables()) {
            children[parent].push(child);
        }
        Self { network, layout, children, counts: vec![0.0; layout.width()] }
    }

    pub fn finish(self) -> Vec<f64> {
        self.counts
    }

    /// Adds nothing of a subject that is impossible.
    pub fn add(&mut self, subject: &Subject, history: &History) -> Result<(), ImpossibleSubject> {
        check_instants(self.network, subject, history)?;
        let mut additions = self.jumps_and_times(subject, history)?;
        additions.extend(self.readings(subject, history)?.into_iter().map(|slot| (slot, 1.0)));
        for (slot, amount) in additions {
            self.counts[slot] += amount;
        }
        Ok(())
    }

    /// Each slot with an amount to add to it.
    fn jumps_and_times(&self, subject: &Subject, history: &History) -> Result<Vec<(usize, f64)>, ImpossibleSubject> {
        let mut additions = Vec::new();
        let mut states = history.start.clone();
        // For each variable, the last time at which it or a parent jumped.
        let mut since = vec![0.0; states.len()];
        let mut stay_until = |time: f64, variable: usize, states: &[u8]| {
            let state = states[variable].into();
            let slot = self.layout.rate(variable, self.row(variable, states), state, state);
            (slot, time - std::mem::replace(&mut since[variable], time))
        };
        for &jump @ Entry { time, variable, state } in &history.jumps {
            let own = &self.network.variables()[variable];
            let row = self.row(variable, &states);
            let from = states[variable].into();
            if own.rates.rows[row].rate(from, state.into()) == 0.0 {
                let given = self.network.describe_assignment(&own.rates.parents, row);
                let reason = format!(
                    "at t = {}, {} jumps from {} to {}, but the rate of that jump is 0{}{given}",
                    number(time),
                    own.name,
                    own.states[from],
                    own.states[usize::from(state)],
                    if given.is_empty() { "" } else { " given " },
                );
                return Err(ImpossibleSubject::new(subject, &Vec::from_iter(observation_of(subject, jump)), reason));
            }
            additions.push((self.layout.rate(variable, row, from, state.into()), 1.0));
            for &changed in self.children[variable].iter().chain([&variable]) {
                additions.push(stay_until(time, changed, &states));
            }
            states[variable] = state;
        }
        additions.extend((0..states.len()).map(|variable| stay_until(history.until, variable, &states)));
        Ok(additions)
    }

    /// The slot of each reading after the first row.
    fn readings(&self, subject: &Subject, history: &History) -> Result<Vec<usize>, ImpossibleSubject> {
        let mut readings: Vec<_> = subject.readings().collect();
        readings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut states = history.start.clone();
        let mut jumps = history.jumps.iter().peekable();
        let mut slots = Vec::new();
        for (time, sensor, reading) in readings {
            while let Some(jump) = jumps.next_if(|jump| jump.time <= time) {
                states[jump.variable] = jump.state;
            }
            let own = &self.network.sensors()[sensor];
            let state = states[own.variable].into();
            if own.likelihoods(reading)[state] == 0.0 {
                let reason = format!(
                    "at t = {}, {} reads {}, which it never does while {}",
                    number(time),
                    own.name,
                    own.states[reading],
                    self.network.describe_state(own.variable, state)
                );
                let at_fault =
                    subject.observations.iter().position(|seen| seen.from == time && seen.sensor() == Some(sensor));
                return Err(ImpossibleSubject::new(subject, at_fault.as_slice(), reason));
            }
            slots.extend((time > 0.0).then(|| self.layout.chance(sensor, state, reading)));
        }
        Ok(slots)
    }

    fn row(&self, variable: usize, states: &[u8]) -> usize {
        let variables = self.network.variables();
        let parents = variables[variable].rates.parents.iter().rev();
        parents.fold(0, |row, &parent| row * variables[parent].states.len() + usize::from(states[parent]))
    }
}

/// Refuses two jumps at one instant, which no network allows.
pub fn check_instants(network: &Network, subject: &Subject, history: &History) -> Result<(), ImpossibleSubject> {
    let Some(pair) = history.jumps.windows(2).find(|pair| pair[0].time == pair[1].time) else { return Ok(()) };
    let [first, second] = [pair[0], pair[1]].map(|jump| &network.variables()[jump.variable].name);
    let reason = format!(
        "at t = {}, {first} and {second} jump at the same instant, but two variables never jump together",
        number(pair[0].time)
    );
    let at_fault: Vec<usize> = pair.iter().filter_map(|&jump| observation_of(subject, jump)).collect();
    Err(ImpossibleSubject::new(subject, &at_fault, reason))
}

fn observation_of(subject: &Subject, jump: Entry) -> Option<usize> {
    let shows_it = |seen: &Observation| seen.variable == jump.variable && seen.from == jump.time;
    subject.observations.iter().position(|seen| shows_it(seen) && seen.state().is_some())
}

/// `Σ M ln q − T q` over the rates, and `Σ N ln p` over the sensors' chances.
pub fn log_likelihood(network: &Network, layout: &TableLayout, counts: &[f64], tables: &[f64]) -> f64 {
    let of_events = |slot: usize| if counts[slot] == 0.0 { 0.0 } else { counts[slot] * tables[slot].ln() };
    let mut total = 0.0;
    let mut end_of_rates = 0;
    for (variable, own) in network.variables().iter().enumerate() {
        let size = own.states.len();
        for (place, slot) in layout.matrices(variable).enumerate() {
            let is_diagonal = place / size % size == place % size;
            total += if is_diagonal { counts[slot] * tables[slot] } else { of_events(slot) };
        }
        end_of_rates = layout.matrices(variable).end;
    }
    total + (end_of_rates..tables.len()).map(of_events).sum::<f64>()
}
