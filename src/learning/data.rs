//! What is seen of many independent runs of one network.

use super::ImpossibleSubject;
use crate::inference::methods::sampling::{Entry, History};
use crate::model::{Finding, Network, Observation, distinct_times, merge_overlaps};

/// Its observations refer to the variables, states and sensors of some network by their indices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DataSet {
    pub subjects: Vec<Subject>,
    /// The subjects whose rows contradict each other, under any model.
    pub contradictory: Vec<ImpossibleSubject>,
}

/// One run, on a clock that starts at its first row. Its observations do not contradict one another.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subject {
    pub name: String,
    pub observations: Vec<Observation>,
    /// The line of the table for each observation, or none at all if the subject came from no table.
    pub lines: Vec<u32>,
}

impl DataSet {
    pub fn observations(&self) -> impl Iterator<Item = &Observation> {
        self.subjects.iter().flat_map(|subject| &subject.observations)
    }

    /// The longest time for which a subject is followed.
    pub fn longest(&self) -> f64 {
        self.subjects.iter().map(Subject::end).fold(0.0, f64::max)
    }

    /// A typical time for which a subject is followed, which is above 0.
    pub fn mean_duration(&self) -> f64 {
        let total: f64 = self.subjects.iter().map(Subject::end).sum();
        if total > 0.0 { total / self.subjects.len() as f64 } else { 1.0 }
    }

    /// Whether some variable's state is never seen, unless through a sensor.
    pub fn has_hidden_variables(&self, network: &Network) -> bool {
        let mut is_seen: Vec<bool> = network.variables().iter().map(|variable| variable.states.len() == 1).collect();
        for seen in self.observations().filter(|seen| seen.state().is_some()) {
            is_seen[seen.variable] = true;
        }
        is_seen.contains(&false)
    }

    /// For each state of each variable, whether that variable is ever seen later than in it.
    pub fn followed_states(&self, network: &Network) -> Vec<Vec<bool>> {
        let mut is_followed = Vec::from_iter(network.variables().iter().map(|own| vec![false; own.states.len()]));
        let mut ends = vec![0.0_f64; is_followed.len()];
        for subject in &self.subjects {
            ends.fill(0.0);
            for seen in &subject.observations {
                ends[seen.variable] = ends[seen.variable].max(seen.to);
            }
            for seen in subject.observations.iter().filter(|seen| seen.from < ends[seen.variable]) {
                match seen.state() {
                    Some(state) => is_followed[seen.variable][state] = true,
                    None => is_followed[seen.variable].fill(true),
                }
            }
        }
        is_followed
    }
}

impl Subject {
    /// The time of the last thing that is seen.
    pub fn end(&self) -> f64 {
        self.observations.iter().fold(0.0, |end, seen| if seen.to > end { seen.to } else { end })
    }

    /// What is seen at time 0, each as an instant.
    pub fn first_row(&self) -> Vec<Observation> {
        let first = self.observations.iter().filter(|seen| seen.from == 0.0);
        first.map(|seen| Observation { to: 0.0, ..*seen }).collect()
    }

    /// How many times after the first there are at which something is seen, or a watch ends.
    pub fn later_times(&self) -> usize {
        let times = self.observations.iter().flat_map(|seen| [seen.from, seen.to]);
        distinct_times(times.filter(|&time| time > 0.0)).len()
    }

    /// The whole path, if every variable is watched from the first row to the last.
    pub fn history(&self, network: &Network) -> Option<History> {
        let until = self.end();
        let variables = network.variables();
        let mut history = History { start: vec![0; variables.len()], jumps: Vec::new(), until };
        let mut watched = variables.iter().filter(|variable| variable.states.len() == 1).count();
        let stays = merge_overlaps(&self.observations).expect("a subject's observations are checked");
        for own in stays.chunk_by(|(_, a), (_, b)| a.variable == b.variable) {
            let variable = own[0].1.variable;
            if variables[variable].states.len() == 1 {
                continue;
            }
            history.start[variable] = own[0].1.state as u8;
            let mut state = own[0].1.state;
            let mut reached = 0.0;
            for (_, stay) in own {
                if stay.from != reached {
                    return None;
                }
                if stay.state != state {
                    history.jumps.push(Entry { time: stay.from, variable, state: stay.state as u8 });
                }
                state = stay.state;
                reached = stay.to;
            }
            watched += usize::from(reached == until);
        }
        history.jumps.sort_by(|a, b| a.time.total_cmp(&b.time));
        (watched == variables.len()).then_some(history)
    }

    /// Each look's time and states, if every look shows all of so many variables and nothing else is seen.
    pub fn whole_looks(&self, variables: usize) -> Option<Vec<(f64, Vec<usize>)>> {
        let mut cells = Vec::new();
        for seen in &self.observations {
            let Finding::State(state) = seen.finding else { return None };
            cells.push(seen.is_point().then_some((seen.from, seen.variable, state))?);
        }
        cells.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let look = |cells: &[(f64, usize, usize)]| {
            let is_whole = cells.iter().map(|cell| cell.1).eq(0..variables);
            is_whole.then(|| (cells[0].0, cells.iter().map(|cell| cell.2).collect()))
        };
        cells.first().filter(|first| first.0 == 0.0)?;
        cells.chunk_by(|a, b| a.0 == b.0).map(look).collect()
    }

    /// Each sensor's reading, after its time.
    pub fn readings(&self) -> impl Iterator<Item = (f64, usize, usize)> {
        self.observations.iter().filter_map(|seen| match seen.finding {
            Finding::Reading { sensor, state } => Some((seen.from, sensor, state)),
            _ => None,
        })
    }
}
