//! Jumps as alarm clocks: the race out of one state, and the steady clock of uniformization.

use crate::inference::methods::sampling::{Random, Trajectory};
use crate::inference::queries::bounds::Mixing;
use crate::model::{Scenario, assignment_index};

/// One way out of a joint state.
pub struct Clock {
    pub variable: usize,
    pub to: usize,
    pub rate: f64,
}

pub fn of(scenario: &Scenario, states: &[usize]) -> Vec<Clock> {
    let mut clocks = Vec::new();
    for (variable, own) in scenario.variables().iter().enumerate() {
        let parents = &own.rates.parents;
        let given = Vec::from_iter(parents.iter().map(|&parent| states[parent]));
        let matrix = &own.rates.rows[assignment_index(&scenario.network().sizes(parents), &given)];
        let rates = matrix.row(states[variable]).iter().enumerate();
        clocks.extend(rates.filter(|(_, rate)| **rate > 0.0).map(|(to, &rate)| Clock { variable, to, rate }));
    }
    clocks
}

pub struct Race {
    /// What each clock is set to.
    pub waits: Vec<f64>,
    pub winner: usize,
}

impl Race {
    /// There must be a clock.
    pub fn draw(clocks: &[Clock], seed: u64, number: usize) -> Self {
        let mut random = Random::keyed(seed, &[number]);
        let waits = Vec::from_iter(clocks.iter().map(|clock| random.wait(clock.rate)));
        let winner = (0..waits.len()).min_by(|&a, &b| waits[a].total_cmp(&waits[b])).expect("there is a clock");
        Self { waits, winner }
    }
}

/// The ticks that a run lets pass. With its jumps, they are a Poisson process of rate α.
pub fn passing_ticks(scenario: &Scenario, run: &Trajectory, seed: u64) -> Vec<f64> {
    let alpha = Mixing::of(scenario.network()).alpha;
    let mut random = Random::keyed(seed, &[1]);
    let mut passing = Vec::new();
    let mut time = random.wait(alpha);
    while time < scenario.horizon() {
        let states = Vec::from_iter((0..scenario.variables().len()).map(|variable| run.state_at(variable, time)));
        let exit_rate: f64 = of(scenario, &states).iter().map(|clock| clock.rate).sum();
        passing.extend((random.uniform() * alpha > exit_rate).then_some(time));
        time += random.wait(alpha);
    }
    passing
}
