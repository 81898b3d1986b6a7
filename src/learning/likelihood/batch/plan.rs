//! The subjects as lists of gaps and events, in a form that does not depend on the rates.
//!
//! Equal events are kept once. A subject is cut into segments wherever its joint state is known, since by the Markov
//! property those are independent, and equal segments are kept once too.

use std::collections::HashMap;
use std::rc::Rc;

use super::transition::MAX_TERMS;
use crate::inference::evidence::schedule::{self, EvidenceInForce};
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::inference::textbook::joint::parent_assignment;
use crate::learning::likelihood::first_row;
use crate::learning::likelihood::space::Space;
use crate::model::{Finding, Network, Scenario};

const MAX_STATES: f64 = 256.0;
/// How many numbers all the spaces and events may take, and again one subject's beliefs.
const MAX_NUMBERS: usize = 1 << 23;

pub struct Plan {
    network: Network,
    layout: TableLayout,
    pub spaces: Vec<Space>,
    pub events: Vec<Event>,
    /// The first step of each has no length, and its event leads from no space.
    pub segments: Vec<Rc<[Step]>>,
    space_numbers: HashMap<Vec<Option<usize>>, usize>,
    event_numbers: HashMap<Vec<usize>, usize>,
    segment_numbers: HashMap<Rc<[Step]>, u32>,
    numbers_taken: usize,
}

/// A gap, and the event that ends it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Step {
    length_bits: u64,
    pub event: usize,
}

impl Step {
    fn new(length: f64, event: usize) -> Self {
        Self { length_bits: length.to_bits(), event }
    }

    pub fn length(self) -> f64 {
        f64::from_bits(self.length_bits)
    }
}

/// What is seen at an instant, as a sparse matrix from the joint states before it to those after it.
pub struct Event {
    /// The space that follows.
    pub space: usize,
    pub entries: Vec<EventEntry>,
    /// The states that the entries lead from, and to.
    pub sources: Vec<usize>,
    pub targets: Vec<usize>,
}

/// Its value is the product of the constant and of the rate or chance in each slot.
pub struct EventEntry {
    pub from: usize,
    pub to: usize,
    pub constant: f64,
    pub slots: Vec<usize>,
}

/// A subject in the batch.
pub struct Member {
    segments: Vec<u32>,
    /// The first row alone, which the likelihood is divided by, unless that row leaves only one state.
    first_row: Option<u32>,
}

impl Member {
    /// Whether any of its segments is marked.
    pub fn has_any(&self, marks: &[bool]) -> bool {
        self.segments.iter().chain(&self.first_row).any(|&segment| marks[segment as usize])
    }

    /// Adds to each segment's entry the power to which this subject raises its likelihood.
    pub fn count(&self, repeats: &mut [f64]) {
        for &segment in &self.segments {
            repeats[segment as usize] += 1.0;
        }
        if let Some(segment) = self.first_row {
            repeats[segment as usize] -= 1.0;
        }
    }
}

/// What an event leads from, as the start of its key.
#[derive(Clone, Copy)]
enum Origin {
    /// The initial distribution with this index.
    Start(usize),
    Space(usize),
}

impl Plan {
    pub fn new(network: &Network, layout: &TableLayout) -> Self {
        Self {
            network: network.clone(),
            layout: layout.clone(),
            spaces: Vec::new(),
            events: Vec::new(),
            segments: Vec::new(),
            space_numbers: HashMap::new(),
            event_numbers: HashMap::new(),
            segment_numbers: HashMap::new(),
            numbers_taken: 0,
        }
    }

    pub fn add(&mut self, subject: &Scenario, start: usize) -> Option<Member> {
        let schedule = schedule::schedule(subject);
        let mut key = Vec::new();
        let mut latest = self.event(Origin::Start(start), subject, &schedule[0], &mut key)?;
        let mut steps = vec![Step::new(0.0, latest)];
        let mut member = Member { segments: Vec::new(), first_row: None };
        if self.events[latest].targets.len() == 1 {
            steps[0].event = self.known_state_after(latest);
        } else {
            member.first_row = Some(self.segment(&steps));
        }
        for pair in schedule.windows(2) {
            let space = self.events[latest].space;
            let event = self.event(Origin::Space(space), subject, &pair[1], &mut key)?;
            let states = self.spaces[space].states;
            // Here each pair of states costs a series, and in the driver each state costs a few dozen.
            let is_slower = self.events[latest].targets.len() * self.events[event].sources.len() > 64 * (states + 16);
            if is_slower || steps.len() * (states + MAX_TERMS) > MAX_NUMBERS {
                return None;
            }
            let length = pair[1].time - pair[0].time;
            self.spaces[space].longest = self.spaces[space].longest.max(length);
            steps.push(Step::new(length, event));
            if self.events[event].targets.len() == 1 {
                member.segments.push(self.segment(&steps));
                steps.clear();
                steps.push(Step::new(0.0, self.known_state_after(event)));
            }
            latest = event;
        }
        if steps.len() > 1 {
            member.segments.push(self.segment(&steps));
        }
        Some(member)
    }

    fn segment(&mut self, steps: &[Step]) -> u32 {
        if let Some(&number) = self.segment_numbers.get(steps) {
            return number;
        }
        let number = self.segments.len() as u32;
        let steps: Rc<[Step]> = steps.into();
        self.segments.push(steps.clone());
        self.segment_numbers.insert(steps, number);
        number
    }

    /// The event that starts a segment in the one state that this event leaves.
    fn known_state_after(&mut self, event: usize) -> usize {
        let space = self.events[event].space;
        let to = self.events[event].targets[0];
        let key = [2, space, to];
        match self.event_numbers.get(&key[..]) {
            Some(&number) => number,
            None => self.push_event(&key, space, vec![EventEntry { from: 0, to, constant: 1.0, slots: Vec::new() }]),
        }
    }

    /// `key` is scratch. `None` if the event leads to too many states, or has two jumps, which the driver explains.
    fn event(
        &mut self,
        origin: Origin,
        subject: &Scenario,
        event: &schedule::Event,
        key: &mut Vec<usize>,
    ) -> Option<usize> {
        key.clear();
        key.extend(match origin {
            Origin::Start(start) => [0, start],
            Origin::Space(space) => [1, space],
        });
        key.extend([event.released.len(), event.observed.len(), event.jumps.len()]);
        key.extend(&event.released);
        key.extend(event.observed.iter().flat_map(|seen| [seen.variable, seen.state, seen.stays.into()]));
        key.extend(event.jumps.iter().map(|jump| jump.to.variable));
        for likelihood in &event.likelihoods {
            first_row::describe(&subject.evidence()[likelihood.observation], key);
        }
        if let Some(&number) = self.event_numbers.get(&key[..]) {
            return Some(number);
        }
        if event.jumps.len() > 1 || self.numbers_taken > MAX_NUMBERS {
            return None;
        }
        let mut in_force = EvidenceInForce::before_the_start(&self.network);
        if let Origin::Space(space) = origin {
            in_force.held.clone_from(&self.spaces[space].held);
        }
        in_force.update_held(event);
        let space = self.space(in_force.held)?;
        let entries = match origin {
            Origin::Start(_) => self.first_entries(&self.spaces[space], subject, event),
            Origin::Space(before) => {
                let before = &self.spaces[before];
                let entry = |from| self.entry(from, before.assignment(from), &self.spaces[space], subject, event);
                (0..before.states).filter_map(entry).collect()
            }
        };
        Some(self.push_event(key, space, entries))
    }

    /// The initial distribution, up to a scale.
    fn first_entries(&self, space: &Space, subject: &Scenario, event: &schedule::Event) -> Vec<EventEntry> {
        let network = subject.network();
        let mut entries = Vec::new();
        for state in 0..space.states {
            let x = space.assignment(state);
            let tables = network.variables().iter().map(|variable| &variable.initial).zip(&x);
            let logs = tables.map(|(table, &own)| table.rows[parent_assignment(network, &table.parents, &x)][own].ln());
            let log_probability: f64 = logs.sum();
            let entry = self.entry(0, x, space, subject, event).filter(|_| log_probability.is_finite());
            entries.extend(entry.map(|entry| EventEntry { constant: log_probability, ..entry }));
        }
        let largest = entries.iter().map(|entry| entry.constant).fold(f64::NEG_INFINITY, f64::max);
        for entry in &mut entries {
            entry.constant = (entry.constant - largest).exp();
        }
        entries
    }

    /// Where the event takes the joint state `x`, unless it rules that state out.
    fn entry(
        &self,
        from: usize,
        mut x: Vec<usize>,
        after: &Space,
        subject: &Scenario,
        event: &schedule::Event,
    ) -> Option<EventEntry> {
        let mut slots = Vec::new();
        for schedule::Jump { to, .. } in &event.jumps {
            if x[to.variable] == to.state {
                return None;
            }
            let row = parent_assignment(&self.network, &self.network.variables()[to.variable].rates.parents, &x);
            slots.push(self.layout.rate(to.variable, row, x[to.variable], to.state));
            x[to.variable] = to.state;
        }
        if event.observed.iter().any(|seen| x[seen.variable] != seen.state) {
            return None;
        }
        for likelihood in &event.likelihoods {
            let state = x[likelihood.variable];
            match subject.evidence()[likelihood.observation].finding {
                Finding::Reading { sensor, state: reading } => slots.push(self.layout.chance(sensor, state, reading)),
                _ if likelihood.weights[state] == 0.0 => return None,
                _ => {}
            }
        }
        Some(EventEntry { from, to: after.state(&x), constant: 1.0, slots })
    }

    fn push_event(&mut self, key: &[usize], space: usize, entries: Vec<EventEntry>) -> usize {
        let distinct = |state: fn(&EventEntry) -> usize| {
            let mut states: Vec<usize> = entries.iter().map(state).collect();
            states.sort_unstable();
            states.dedup();
            states
        };
        self.numbers_taken += 12 * entries.len() + key.len() + 16;
        self.events.push(Event { space, sources: distinct(|own| own.from), targets: distinct(|own| own.to), entries });
        self.event_numbers.insert(key.to_vec(), self.events.len() - 1);
        self.events.len() - 1
    }

    fn space(&mut self, held: Vec<Option<usize>>) -> Option<usize> {
        if let Some(&number) = self.space_numbers.get(&held) {
            return Some(number);
        }
        let free = self.network.variables().iter().zip(&held).filter(|(_, held)| held.is_none());
        if free.map(|(variable, _)| variable.states.len() as f64).product::<f64>() > MAX_STATES {
            return None;
        }
        let space = Space::new(&self.network, &self.layout, held.clone());
        self.numbers_taken += space.states.pow(2) * MAX_TERMS + 5 * space.stays.len();
        self.spaces.push(space);
        self.space_numbers.insert(held, self.spaces.len() - 1);
        Some(self.spaces.len() - 1)
    }
}
