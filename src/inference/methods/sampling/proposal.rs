//! The proposal distribution: how each variable is drawn in one stretch of constant evidence.

use std::cell::OnceCell;

use super::route::Route;
use super::simulator::Simulator;
use super::thinning::Thinning;
use crate::inference::Layout;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::model::Scenario;

/// What all particles share from start to end.
pub struct Sampler {
    pub simulator: Simulator,
    pub layout: Layout,
    pub events: Vec<Event>,
    pub thinning: Thinning,
    /// For each variable, the event and the state of each observation.
    observed: Vec<Vec<(usize, usize)>>,
    /// For each state of each variable, the routes to it.
    routes: Vec<OnceCell<Vec<Route>>>,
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
        let mut observed = vec![Vec::new(); scenario.variables().len()];
        for (index, event) in events.iter().enumerate() {
            for seen in &event.observed {
                observed[seen.variable].push((index, seen.state));
            }
        }
        let routes = vec![OnceCell::new(); layout.width()];
        Self { simulator: Simulator::new(scenario), layout, events, thinning: Thinning::of(scenario), observed, routes }
    }

    /// The proposal after an event. A variable is guided to its next observation if that comes by event `lookahead`.
    pub fn proposal(&self, event: usize, in_force: &EvidenceInForce, lookahead: usize) -> Proposal<'_> {
        let scenario = &self.simulator.scenario;
        let mut members = Vec::new();
        let mut free = Vec::new();
        let mut shared_leak = 0.0;
        let mut drift = 0.0_f64;
        for (index, variable) in scenario.variables().iter().enumerate() {
            let observed = &self.observed[index];
            let next = observed.get(observed.partition_point(|&(seen, _)| seen <= event));
            if let Some(state) = in_force.held[index] {
                let least = variable.slowest_exit(state);
                shared_leak += least;
                drift += (variable.fastest_exit(Some(state)) - least).powi(2);
                members.push((index, Role::Held { least }));
            } else if let Some(&(seen, target)) = next.filter(|(seen, _)| *seen <= lookahead) {
                let routes = &self.routes[self.layout.range(index).start + target];
                let routes = routes.get_or_init(|| Route::all_to(target, variable, scenario.horizon()));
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
