//! One path of the network as it unfolds, by the next-reaction method.

use serde::{Deserialize, Serialize};

use super::jump_queue::JumpQueue;
use super::random::Random;
use super::simulator::Simulator;

/// A variable enters a state.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub time: f64,
    pub variable: usize,
    pub state: u8,
}

/// The part of a path that is drawn already, such as one that had to fit the evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct History {
    /// The joint state before the jumps.
    pub start: Vec<u8>,
    /// In order of time.
    pub jumps: Vec<Entry>,
    /// The time from which the path is free.
    pub until: f64,
}

impl History {
    pub fn at(time: f64, states: Vec<u8>) -> Self {
        Self { start: states, jumps: Vec::new(), until: time }
    }
}

/// Goes through a history, and then on by the network's rates.
pub struct Simulation<'a> {
    pub states: Vec<u8>,
    simulator: &'a Simulator,
    random: Random,
    recorded: &'a [Entry],
    /// The time of the latest jump that was drawn, or else the end of the history.
    now: f64,
    /// Each variable's next jump, once the history is over.
    queue: Option<JumpQueue>,
}

impl<'a> Simulation<'a> {
    pub fn new(simulator: &'a Simulator, history: &'a History, random: Random) -> Self {
        Self {
            states: history.start.clone(),
            simulator,
            random,
            recorded: &history.jumps,
            now: history.until,
            queue: None,
        }
    }

    /// Makes the next jump, unless there is none up to a time.
    pub fn jump(&mut self, until: f64) -> Option<Entry> {
        if let Some((&entry, later)) = self.recorded.split_first() {
            if entry.time > until {
                return None;
            }
            self.recorded = later;
            self.states[entry.variable] = entry.state;
            return Some(entry);
        }
        let Self { states, simulator, random, now, queue, .. } = self;
        let queue = queue.get_or_insert_with(|| {
            let mut queue = JumpQueue::default();
            queue.reset(states.len());
            for variable in 0..states.len() {
                queue.set(variable, *now + random.wait(simulator.exit_rate(variable, states)));
            }
            queue
        });
        let (time, variable) = queue.first();
        // A stay too short for floating point still takes the least time that there is.
        *now = Some(time.max(now.next_up())).filter(|&time| time < until)?;
        states[variable] = random.choose(simulator.rates(variable, states)) as u8;
        for &changed in simulator.children[variable].iter().chain([&variable]) {
            queue.set(changed, *now + random.wait(simulator.exit_rate(changed, states)));
        }
        Some(Entry { time: *now, variable, state: states[variable] })
    }
}
