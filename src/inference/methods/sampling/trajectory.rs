//! One exact path of the whole network, and the evidence that looking at parts of it gives.

use super::random::Random;
use super::simulation::{Entry, History, Simulation};
use super::simulator::Simulator;
use crate::inference::{Failure, FailureKind};
use crate::model::{Finding, Network, Observation, Scenario, Stay, limits};
use crate::wording::{count, number, round_to_digits, rounded};

#[derive(Debug, thiserror::Error)]
#[error(
    "the trajectory has too many jumps: by t = {} it passes the limit of {} observations; \
     shorten the timeline or slow the fastest rates",
    rounded(*.time, 3),
    count(limits::OBSERVATIONS as f64)
)]
pub struct TooManyJumps {
    time: f64,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PeriodError {
    #[error("the time between looks must be above 0, not {}", number(*.0))]
    NotPositive(f64),
    #[error(transparent)]
    TooShort(#[from] limits::TooMany),
}

/// No two jumps share an instant, so whatever is revealed of one trajectory is possible evidence.
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    horizon: f64,
    paths: Vec<Vec<Stay>>,
    seed: u64,
}

impl Trajectory {
    /// Follows the network from its initial distribution to the horizon. The scenario's evidence plays no part.
    ///
    /// A longer horizon continues the same path. One with more stretches than evidence may have is refused.
    pub fn draw(scenario: &Scenario, seed: u64) -> Result<Self, Failure> {
        let simulator = Simulator::new(scenario);
        let mut random = Random::keyed(seed, &[]);
        let mut states = vec![0; simulator.variables()];
        simulator.draw_start(&mut random, &vec![None; states.len()], &mut states);
        Self::follow(Simulation::new(&simulator, &History::at(0.0, states), random), scenario.horizon(), seed)
    }

    /// Goes on from a history that starts at 0, to the horizon.
    pub fn continuing(scenario: &Scenario, history: &History, seed: u64) -> Result<Self, Failure> {
        let simulator = Simulator::new(scenario);
        Self::follow(Simulation::new(&simulator, history, Random::keyed(seed, &[])), scenario.horizon(), seed)
    }

    fn follow(mut simulation: Simulation, horizon: f64, seed: u64) -> Result<Self, Failure> {
        let stay = |variable, state: u8, from| Stay { variable, state: state.into(), from, to: horizon };
        let starts = simulation.states.iter().enumerate();
        let mut paths: Vec<Vec<Stay>> = starts.map(|(variable, &state)| vec![stay(variable, state, 0.0)]).collect();
        let mut now = 0.0;
        for _ in paths.len()..=limits::OBSERVATIONS {
            let Some(Entry { time, variable, state }) = simulation.jump(horizon) else {
                return Ok(Self { horizon, paths, seed });
            };
            paths[variable].last_mut().expect("a path starts at 0").to = time;
            paths[variable].push(stay(variable, state, time));
            now = time;
        }
        Err(Failure::new(FailureKind::TooLarge, TooManyJumps { time: now }))
    }

    /// A variable's stays in order, each ending where the next starts.
    pub fn path(&self, variable: usize) -> &[Stay] {
        &self.paths[variable]
    }

    /// Every variable's path.
    pub fn evidence(&self) -> Vec<Observation> {
        self.paths.iter().flatten().map(|stay| stay.observed()).collect()
    }

    /// What watching a variable between two times shows, jumps included. Equal times give one point.
    pub fn reveal(&self, variable: usize, from: f64, to: f64) -> Vec<Observation> {
        let [from, to] = [from.min(to), from.max(to)].map(|time| time.clamp(0.0, self.horizon));
        let path = self.path(variable);
        let stays = &path[path.partition_point(|stay| stay.from <= from).saturating_sub(1)..];
        let seen = stays.iter().take_while(|stay| stay.from < to || stay.from <= from);
        seen.map(|&stay| Stay { from: stay.from.max(from), to: stay.to.min(to), ..stay }.observed()).collect()
    }

    pub fn state_at(&self, variable: usize, time: f64) -> usize {
        let path = self.path(variable);
        path[path.partition_point(|stay| stay.from <= time).saturating_sub(1)].state
    }

    /// Draws what a sensor reads at a time. To look again at the same time gives the same reading.
    pub fn read(&self, network: &Network, sensor: usize, time: f64) -> Observation {
        let own = &network.sensors()[sensor];
        let chances: Vec<f64> = own.rows[self.state_at(own.variable, time)].iter().map(|cell| cell.value).collect();
        // The key's parts are the same on 32-bit and 64-bit machines.
        let key = [sensor, (time.to_bits() >> 32) as usize, time.to_bits() as u32 as usize];
        let state = Random::keyed(self.seed, &key).choose(&chances);
        Observation::at(own.variable, Finding::Reading { sensor, state }, time)
    }

    /// The times of a look at 0, and then once in every `period`.
    pub fn looks(&self, period: f64) -> Result<Vec<f64>, PeriodError> {
        if !(period > 0.0 && period.is_finite()) {
            return Err(PeriodError::NotPositive(period));
        }
        // The margin and the rounding let the third look of 0.1 land on 0.3 itself.
        let looks = (self.horizon / period * (1.0 + 1e-12)).floor() + 1.0;
        limits::check(looks as usize, limits::OBSERVATIONS, "observations", "look less often")?;
        Ok((0..looks as usize).map(|look| round_to_digits(look as f64 * period, 15).min(self.horizon)).collect())
    }

    /// Whether an observation is true of this trajectory. A reading is, if it has any chance.
    pub fn agrees_with(&self, network: &Network, seen: &Observation) -> bool {
        match seen.finding {
            Finding::State(_) => {
                self.reveal(seen.variable, seen.from, seen.to).iter().all(|stay| stay.finding == seen.finding)
            }
            Finding::Entry(state) => {
                self.path(seen.variable).iter().any(|stay| (stay.from, stay.state) == (seen.from, state))
            }
            _ => network.likelihoods(seen)[self.state_at(seen.variable, seen.from)] > 0.0,
        }
    }
}
