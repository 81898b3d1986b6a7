//! The proposal distribution: how each variable is drawn in one stretch of constant evidence.

use std::cell::OnceCell;

use super::route::Route;
use super::simulator::Simulator;
use super::thinning::Thinning;
use crate::inference::Layout;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::model::{Network, Scenario, StateSet};

/// What all particles share from start to end.
pub struct Sampler {
    pub simulator: Simulator,
    pub layout: Layout,
    pub events: Vec<Event>,
    pub thinning: Thinning,
    /// For each event, the variables that must be in some of their states when it comes, in order, with those states.
    pub targets: Vec<Vec<(usize, StateSet)>>,
    /// For each variable, each event that has a target for it, with the place of that target in `routes`.
    deadlines: Vec<Vec<(usize, usize)>>,
    /// For each variable, its distinct targets, and the routes to each.
    routes: Vec<Vec<(StateSet, OnceCell<Vec<Route>>)>>,
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Free,
    /// The variable stays, and the particle loses weight at its exit rate. All particles share the `least` such rate.
    Held {
        least: f64,
    },
    /// The variable is forced along the routes, to be at their end at the deadline, which counts from the
    /// start of the stretch.
    Guided {
        routes: &'a [Route],
        deadline: f64,
    },
}

/// The variables that are not left to [`Thinning`], and how each is drawn.
pub struct Proposal<'a> {
    /// Each has an entry in the jump queue. The free ones come last.
    pub members: Vec<(usize, Role<'a>)>,
    pub member_of: Vec<Option<u32>>,
    /// The rate at which all particles lose weight, and roughly that at which their weights drift apart.
    pub shared_leak: f64,
    pub drift: f64,
}

impl Sampler {
    pub fn new(scenario: &Scenario) -> Self {
        let layout = Layout::of(scenario.network());
        let events = schedule(scenario);
        let targets: Vec<_> = events.iter().map(|event| targets_of(scenario.network(), event)).collect();
        let mut deadlines = vec![Vec::new(); scenario.variables().len()];
        let mut routes = vec![Vec::new(); scenario.variables().len()];
        for (event, own) in targets.iter().enumerate() {
            for &(variable, states) in own {
                let known: &mut Vec<(StateSet, _)> = &mut routes[variable];
                let place = known.iter().position(|(other, _)| *other == states).unwrap_or_else(|| {
                    known.push((states, OnceCell::new()));
                    known.len() - 1
                });
                deadlines[variable].push((event, place));
            }
        }
        Self {
            simulator: Simulator::new(scenario),
            layout,
            events,
            thinning: Thinning::of(scenario),
            targets,
            deadlines,
            routes,
        }
    }

    /// The proposal after an event. A variable is guided to its next observation if that comes by event `lookahead`.
    pub fn proposal(&self, event: usize, in_force: &EvidenceInForce, lookahead: usize) -> Proposal<'_> {
        let scenario = &self.simulator.scenario;
        let mut members = Vec::new();
        let mut free = Vec::new();
        let mut shared_leak = 0.0;
        let mut drift = 0.0_f64;
        for (index, variable) in scenario.variables().iter().enumerate() {
            let deadlines = &self.deadlines[index];
            let next = deadlines.get(deadlines.partition_point(|&(seen, _)| seen <= event));
            if let Some(state) = in_force.held[index] {
                let least = variable.slowest_exit(state);
                shared_leak += least;
                drift += (variable.fastest_exit(Some(state)) - least).powi(2);
                members.push((index, Role::Held { least }));
            } else if let Some(&(seen, target)) = next.filter(|(seen, _)| *seen <= lookahead) {
                let (states, routes) = &self.routes[index][target];
                let routes = routes.get_or_init(|| Route::all_to(*states, variable, scenario.horizon()));
                members
                    .push((index, Role::Guided { routes, deadline: self.events[seen].time - self.events[event].time }));
            } else if self.thinning.offered[index] == 0.0 {
                free.push((index, Role::Free));
            }
        }
        members.append(&mut free);
        let mut member_of = vec![None; scenario.variables().len()];
        for (&(variable, _), member) in members.iter().zip(0..) {
            member_of[variable] = Some(member);
        }
        Proposal { members, member_of, shared_leak, drift: drift.sqrt() }
    }
}

/// The states that an event allows each variable just before it, for the variables in which it rules any out.
fn targets_of(network: &Network, event: &Event) -> Vec<(usize, StateSet)> {
    let mut targets = Vec::new();
    for seen in &event.observed {
        let entry = event.entry().filter(|entry| entry.to.variable == seen.variable);
        targets.push((seen.variable, entry.map_or(StateSet::from_iter([seen.state]), |entry| entry.sources(network))));
    }
    for own in event.likelihoods.chunk_by(|a, b| a.variable == b.variable) {
        let all = 0..own[0].weights.len();
        let allowed: StateSet = all.clone().filter(|&state| own.iter().all(|each| each.weights[state] > 0.0)).collect();
        if let Err(place) = targets.binary_search_by_key(&own[0].variable, |(variable, _)| *variable)
            && allowed != all.collect()
        {
            targets.insert(place, (own[0].variable, allowed));
        }
    }
    targets
}

impl Proposal<'_> {
    pub fn guides(&self) -> bool {
        self.members.iter().any(|(_, role)| matches!(role, Role::Guided { .. }))
    }

    /// Roughly the log of the chance that a particle will meet the observations that it is guided to.
    pub fn log_lookahead(&self, states: &[u8], now: f64) -> f64 {
        let each = self.members.iter().map(|&(variable, role)| match role {
            Role::Guided { routes, deadline } => routes[usize::from(states[variable])].log_chance(deadline - now),
            _ => 0.0,
        });
        each.sum()
    }
}
