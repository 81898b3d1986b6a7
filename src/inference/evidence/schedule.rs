//! Evidence as a filter meets it: instants at which something is seen, and stretches of constant evidence between.

use crate::inference::Request;
use crate::inference::linalg::factor::Factor;
use crate::model::{Network, Scenario, distinct_times, merge_overlaps};

/// A variable seen in a state at some instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObservedState {
    pub variable: usize,
    pub state: usize,
    /// The index in the scenario's evidence.
    pub observation: usize,
    /// Whether an interval starts here.
    pub stays: bool,
}

/// An observed transition: an interval in state `from` ends just as another state is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    pub from: usize,
    pub to: ObservedState,
}

impl Jump {
    /// The jump's rate, over those of the parents that are not known.
    pub fn rates(self, network: &Network, known: &[Option<usize>]) -> Factor {
        Factor::over_parents(network, self.to.variable, |q| q.rate(self.from, self.to.state)).given(|i| known[i])
    }
}

/// An instant at which the evidence changes, and the stretch that follows it.
#[derive(Clone, Debug, Default)]
pub struct Event {
    pub time: f64,
    /// The next event's time, or the horizon.
    pub until: f64,
    pub observed: Vec<ObservedState>,
    pub jumps: Vec<Jump>,
    /// The variables whose intervals end here.
    pub released: Vec<usize>,
}

impl Event {
    pub fn jump_of(&self, variable: usize) -> Option<Jump> {
        self.jumps.iter().copied().find(|jump| jump.to.variable == variable)
    }

    pub fn changes_what_is_held(&self) -> bool {
        !self.released.is_empty() || self.observed.iter().any(|seen| seen.stays)
    }

    /// The log of the most by which the event can multiply the likelihood of a path. A jump multiplies it by its rate.
    pub fn largest_log_factor(&self, network: &Network) -> f64 {
        let fastest = |jump: &Jump| {
            let matrices = &network.variables()[jump.to.variable].rates.rows;
            matrices.iter().map(|q| q.rate(jump.from, jump.to.state)).fold(0.0, f64::max)
        };
        self.jumps.iter().map(|jump| fastest(jump).ln()).sum()
    }

    /// Whether two events have the same times and observed states, whichever observations they came from.
    pub fn is_equivalent_to(&self, other: &Self) -> bool {
        let what = |seen: &ObservedState| (seen.variable, seen.state, seen.stays);
        (self.time, self.until, &self.released) == (other.time, other.until, &other.released)
            && self.observed.iter().map(what).eq(other.observed.iter().map(what))
    }

    /// The variables that were not held in the stretch before this event.
    pub fn free_before(&self, in_force: &EvidenceInForce) -> Vec<usize> {
        let mut is_free: Vec<bool> = in_force.held.iter().map(Option::is_none).collect();
        for seen in &self.observed {
            is_free[seen.variable] = true;
        }
        for &variable in &self.released {
            is_free[variable] = false;
        }
        (0..is_free.len()).filter(|&variable| is_free[variable]).collect()
    }
}

/// The events in order. There is always one at time 0.
pub fn schedule(scenario: &Scenario) -> Vec<Event> {
    let spans = merge_overlaps(scenario.evidence()).expect("a scenario's evidence is checked");
    let times = distinct_times(spans.iter().flat_map(|(_, span)| [span.from, span.to]).chain([0.0]));
    let ends = times.iter().skip(1).copied().chain([scenario.horizon()]);
    let mut events: Vec<Event> =
        times.iter().zip(ends).map(|(&time, until)| Event { time, until, ..Event::default() }).collect();
    let at = |time: f64| times.partition_point(|&other| other < time);
    for (index, &(observation, span)) in spans.iter().enumerate() {
        let seen = ObservedState { variable: span.variable, state: span.state, observation, stays: !span.is_point() };
        let event = &mut events[at(span.from)];
        event.observed.push(seen);
        if let Some((_, last)) = spans[..index].last()
            && (last.variable == span.variable && last.to == span.from && last.state != span.state)
        {
            event.jumps.push(Jump { from: last.state, to: seen });
        }
        if seen.stays {
            events[at(span.to)].released.push(span.variable);
        }
    }
    events
}

/// How many stretches begin by the last time that a request needs.
pub fn count_stretches(request: &Request) -> f64 {
    schedule(&request.scenario).partition_point(|event| event.time <= request.last_time()) as f64
}

/// What the evidence says of each variable at an event, and in the stretch after it.
#[derive(Clone, Debug)]
pub struct EvidenceInForce {
    /// The state at the instant. A variable that is released here is still where it was held.
    pub known: Vec<Option<usize>>,
    /// The state throughout the stretch.
    pub held: Vec<Option<usize>>,
}

impl EvidenceInForce {
    pub fn before_the_start(network: &Network) -> Self {
        let nothing = vec![None; network.variables().len()];
        Self { known: nothing.clone(), held: nothing }
    }

    /// What is held just before the event that follows these. Nothing counts as known until that event.
    pub fn after(network: &Network, events: &[Event]) -> Self {
        let mut in_force = Self::before_the_start(network);
        for event in events {
            in_force.update_held(event);
        }
        in_force
    }

    pub fn advance_to(&mut self, event: &Event) {
        self.known.clone_from(&self.held);
        for seen in &event.observed {
            self.known[seen.variable] = Some(seen.state);
        }
        self.update_held(event);
    }

    /// Brings only `held` up to date, in a time that does not grow with the network.
    pub fn update_held(&mut self, event: &Event) {
        for &variable in &event.released {
            self.held[variable] = None;
        }
        for seen in &event.observed {
            self.held[seen.variable] = seen.stays.then_some(seen.state);
        }
    }
}
