//! Evidence as a filter meets it: instants at which something is seen, and stretches of constant evidence between.

use std::ops::Range;

use crate::inference::Request;
use crate::inference::linalg::factor::{Axes, Factor};
use crate::model::{Finding, Network, RateMatrix, Scenario, StateSet, distinct_times, merge_overlaps};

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

/// A weight for each state of a variable at some instant, from a sensor's reading or from "one of these".
#[derive(Clone, Debug, PartialEq)]
pub struct Likelihood {
    pub variable: usize,
    pub weights: Vec<f64>,
    /// The index in the scenario's evidence.
    pub observation: usize,
}

impl Likelihood {
    /// The weights as a table, which is one number if the variable is known.
    pub fn table(&self, network: &Network, known: &[Option<usize>]) -> Factor {
        Factor { axes: Axes::new(network, vec![self.variable]), values: self.weights.clone() }.given(|i| known[i])
    }
}

/// An observed transition: an entry, or an interval that ends just as another state is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    /// The state of the interval that ends here. Without one, any other state may have been left.
    pub from: Option<usize>,
    pub to: ObservedState,
}

impl Jump {
    /// The jump's rate under one matrix, if the variable is in some state just before it.
    pub fn rate(self, q: &RateMatrix, state_before: usize) -> f64 {
        q.rate(self.from.unwrap_or(state_before), self.to.state).max(0.0)
    }

    /// The jump's rate over the parents that are not known, and over the state that is left unless that is.
    pub fn rates(self, network: &Network, known: &[Option<usize>]) -> Factor {
        let variable = self.to.variable;
        let family = Factor::over_family(network, variable, |q, state| self.rate(q, state));
        family.given(|i| if i == variable { self.from } else { known[i] })
    }

    /// The states from which some assignment of the parents gives the jump a rate.
    pub fn sources(self, network: &Network) -> StateSet {
        let variable = &network.variables()[self.to.variable];
        let candidates = self.from.map_or(0..variable.states.len(), |from| from..from + 1);
        candidates.filter(|&from| variable.can_jump(from, self.to.state)).collect()
    }
}

/// An instant at which the evidence changes, and the stretch that follows it.
#[derive(Clone, Debug, Default)]
pub struct Event {
    pub time: f64,
    /// The next event's time, or the horizon.
    pub until: f64,
    pub observed: Vec<ObservedState>,
    /// In the order of their variables. They weigh the states just after any jump.
    pub likelihoods: Vec<Likelihood>,
    pub jumps: Vec<Jump>,
    /// The variables whose intervals end here.
    pub released: Vec<usize>,
}

impl Event {
    pub fn jump_of(&self, variable: usize) -> Option<Jump> {
        self.jumps.iter().copied().find(|jump| jump.to.variable == variable)
    }

    /// The jump from a state that is not known, if there is one.
    pub fn entry(&self) -> Option<Jump> {
        self.jumps.iter().copied().find(|jump| jump.from.is_none())
    }

    /// The places of one variable's likelihoods.
    pub fn likelihoods_of(&self, variable: usize) -> Range<usize> {
        let first_of = |variable: usize| self.likelihoods.partition_point(|other| other.variable < variable);
        first_of(variable)..first_of(variable + 1)
    }

    /// Whether nothing is seen at it.
    pub fn is_blank(&self) -> bool {
        self.observed.is_empty() && self.likelihoods.is_empty()
    }

    pub fn changes_what_is_held(&self) -> bool {
        !self.released.is_empty() || self.observed.iter().any(|seen| seen.stays)
    }

    /// The log of the most by which the event can multiply the likelihood of a path. A jump multiplies it by its rate.
    pub fn largest_log_factor(&self, network: &Network) -> f64 {
        let fastest = |jump: &Jump| {
            let matrices = &network.variables()[jump.to.variable].rates.rows;
            let rates = matrices.iter().flat_map(|q| (0..q.states()).map(|state| jump.rate(q, state)));
            rates.fold(0.0, f64::max)
        };
        let heaviest = self.likelihoods.iter().map(|likelihood| likelihood.weights.iter().copied().fold(0.0, f64::max));
        self.jumps.iter().map(fastest).chain(heaviest).map(f64::ln).sum()
    }

    /// Whether two events have the same times and findings, whichever observations they came from.
    pub fn is_equivalent_to(&self, other: &Self) -> bool {
        let what = |seen: &ObservedState| (seen.variable, seen.state, seen.stays);
        (self.time, self.until, &self.released) == (other.time, other.until, &other.released)
            && self.observed.iter().map(what).eq(other.observed.iter().map(what))
            && self.entry().map(|jump| jump.to.variable) == other.entry().map(|jump| jump.to.variable)
            && self.jumps.len() == other.jumps.len()
            && self.likelihoods.len() == other.likelihoods.len()
            && (self.likelihoods.iter().zip(&other.likelihoods))
                .all(|(a, b)| a.variable == b.variable && a.weights == b.weights)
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
    let evidence = scenario.evidence();
    let uncertain = evidence.iter().filter(|seen| seen.state().is_none()).map(|seen| seen.from);
    let times = distinct_times(spans.iter().flat_map(|(_, span)| [span.from, span.to]).chain(uncertain).chain([0.0]));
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
            event.jumps.push(Jump { from: Some(last.state), to: seen });
        }
        if seen.stays {
            events[at(span.to)].released.push(span.variable);
        }
    }
    for (observation, seen) in evidence.iter().enumerate() {
        let variable = seen.variable;
        match seen.finding {
            Finding::State(_) => {}
            Finding::Entry(_) => {
                let event = &mut events[at(seen.from)];
                let to = event.observed[event.observed.partition_point(|other| other.variable < variable)];
                if event.jump_of(variable).is_none() {
                    event.jumps.push(Jump { from: None, to: ObservedState { observation, ..to } });
                }
            }
            Finding::OneOf(_) | Finding::Reading { .. } => {
                let event = &mut events[at(seen.from)];
                let likelihood = Likelihood { variable, weights: scenario.network().likelihoods(seen), observation };
                event.likelihoods.insert(event.likelihoods_of(variable).end, likelihood);
            }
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
