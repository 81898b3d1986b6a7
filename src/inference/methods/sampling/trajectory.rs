//! One exact path of the whole network, and the evidence that looking at parts of it gives.

use super::jump_queue::JumpQueue;
use super::random::Random;
use super::simulator::Simulator;
use crate::inference::{Failure, FailureKind};
use crate::model::wording::{count, number, round_to_digits, rounded};
use crate::model::{Observation, Scenario, limits};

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
    paths: Vec<Vec<Observation>>,
}

impl Trajectory {
    /// Follows the network from its initial distribution to the horizon. The scenario's evidence plays no part.
    ///
    /// A longer horizon continues the same path. One with more stretches than evidence may have is refused.
    pub fn draw(scenario: &Scenario, seed: u64) -> Result<Self, Failure> {
        let simulator = Simulator::new(scenario);
        let horizon = scenario.horizon();
        let mut random = Random::keyed(seed, &[]);
        let mut states = vec![0; simulator.variables()];
        simulator.draw_start(&mut random, &vec![None; states.len()], &mut states);
        let stay =
            |variable, states: &[u8], from| Observation { variable, state: states[variable].into(), from, to: horizon };
        let mut paths = Vec::new();
        let mut queue = JumpQueue::default();
        let mut now = 0.0_f64;
        queue.reset(states.len());
        for variable in 0..states.len() {
            paths.push(vec![stay(variable, &states, 0.0)]);
            queue.set(variable, random.wait(simulator.exit_rate(variable, &states)));
        }
        for _ in states.len()..=limits::OBSERVATIONS {
            let (time, variable) = queue.first();
            // A stay too short for floating point still takes the least time that there is.
            now = time.max(now.next_up());
            if now >= horizon {
                return Ok(Self { horizon, paths });
            }
            states[variable] = random.choose(simulator.rates(variable, &states)) as u8;
            paths[variable].last_mut().expect("a path starts at 0").to = now;
            paths[variable].push(stay(variable, &states, now));
            for &changed in simulator.children[variable].iter().chain([&variable]) {
                queue.set(changed, now + random.wait(simulator.exit_rate(changed, &states)));
            }
        }
        Err(Failure::new(FailureKind::TooLarge, TooManyJumps { time: now }))
    }

    /// A variable's stays in order, each ending where the next starts.
    pub fn path(&self, variable: usize) -> &[Observation] {
        &self.paths[variable]
    }

    /// Every variable's path.
    pub fn evidence(&self) -> Vec<Observation> {
        self.paths.concat()
    }

    /// What watching a variable between two times shows, jumps included. Equal times give one point.
    pub fn reveal(&self, variable: usize, from: f64, to: f64) -> Vec<Observation> {
        let [from, to] = [from.min(to), from.max(to)].map(|time| time.clamp(0.0, self.horizon));
        let path = self.path(variable);
        let stays = &path[path.partition_point(|stay| stay.from <= from).saturating_sub(1)..];
        let seen = stays.iter().take_while(|stay| stay.from < to || stay.from <= from);
        seen.map(|&stay| Observation { from: stay.from.max(from), to: stay.to.min(to), ..stay }).collect()
    }

    /// A variable's state at 0 and then once in every `period`.
    pub fn reveal_every(&self, variable: usize, period: f64) -> Result<Vec<Observation>, PeriodError> {
        if !(period > 0.0 && period.is_finite()) {
            return Err(PeriodError::NotPositive(period));
        }
        // The margin and the rounding let the third look of 0.1 land on 0.3 itself.
        let looks = (self.horizon / period * (1.0 + 1e-12)).floor() + 1.0;
        limits::check(looks as usize, limits::OBSERVATIONS, "observations", "look less often")?;
        let times = (0..looks as usize).map(|look| round_to_digits(look as f64 * period, 15));
        Ok(times.flat_map(|time| self.reveal(variable, time, time)).collect())
    }

    /// Whether an observation is true of this trajectory.
    pub fn agrees_with(&self, seen: &Observation) -> bool {
        self.reveal(seen.variable, seen.from, seen.to).iter().all(|stay| stay.state == seen.state)
    }
}
