//! The part that each variable plays in one stretch of constant evidence.

use std::cell::OnceCell;

use super::route::Route;
use super::wiring::Wiring;
use crate::inference::Layout;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::model::{Scenario, Variable};

/// Up to this many variables, an alarm for each costs less than the candidates that thinning turns down.
const FEW_VARIABLES: usize = 16;
/// Thinning may turn down about this many candidates for each jump of a variable.
const MAX_WASTE: f64 = 64.0;

/// What all particles share from start to end.
pub struct Script {
    pub wiring: Wiring,
    pub layout: Layout,
    pub events: Vec<Event>,
    pub crowd: Crowd,
    /// For each variable, the event and the state of each seen.
    observed: Vec<Vec<(usize, usize)>>,
    /// For each state of each variable, the routes to it.
    routes: Vec<OnceCell<Vec<Route>>>,
}

/// The variables that jump by thinning, at a cost that does not grow with their number.
///
/// Candidates come at one steady rate, each for a random slot. A variable has enough slots for its fastest exit, and
/// takes a candidate with the share of their rate that its present exit rate is.
#[derive(Default)]
pub struct Crowd {
    pub slots: Vec<usize>,
    /// The rate of candidates for each variable, which is 0 outside the crowd.
    pub offered: Vec<f64>,
    pub rate: f64,
}

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Free,
    /// It stays, and the particle loses weight at its exit rate. All particles share the `least` of that.
    Held {
        least: f64,
    },
    /// It is hurried along the routes, to be at their end at the deadline.
    Guided {
        routes: &'a [Route],
        deadline: f64,
    },
}

/// The variables that have an alarm of their own.
pub struct Cast<'a> {
    /// The free ones come last.
    pub members: Vec<(usize, Role<'a>)>,
    pub member_of: Vec<Option<u32>>,
    /// The rate at which all particles lose weight, and roughly that at which their weights drift apart.
    pub shared_leak: f64,
    pub drift: f64,
}

impl Script {
    pub fn new(scenario: &Scenario) -> Self {
        let (layout, events) = (Layout::of(scenario), schedule(scenario));
        let mut observed = vec![Vec::new(); scenario.variables().len()];
        for (index, event) in events.iter().enumerate() {
            event.observed.iter().for_each(|seen| observed[seen.variable].push((index, seen.state)));
        }
        let routes = vec![OnceCell::new(); layout.width()];
        Self { wiring: Wiring::new(scenario), layout, events, crowd: Crowd::of(scenario), observed, routes }
    }

    /// The cast after an event. A variable is guided to its next seen if that comes by event `foresight`.
    pub fn cast(&self, event: usize, in_force: &EvidenceInForce, foresight: usize) -> Cast<'_> {
        let scenario = &self.wiring.scenario;
        let (mut members, mut free, mut shared_leak, mut drift) = (Vec::new(), Vec::new(), 0.0, 0.0_f64);
        for (index, variable) in scenario.variables().iter().enumerate() {
            let observed = &self.observed[index];
            let next = observed.get(observed.partition_point(|&(seen, _)| seen <= event));
            if let Some(state) = in_force.held[index] {
                let least = slowest_exit(variable, state);
                shared_leak += least;
                drift += (variable.fastest_exit(Some(state)) - least).powi(2);
                members.push((index, Role::Held { least }));
            } else if let Some(&(seen, target)) = next.filter(|(seen, _)| *seen <= foresight) {
                let routes = &self.routes[self.layout.range(index).start + target];
                let routes = routes.get_or_init(|| Route::all_to(target, variable, scenario.horizon()));
                members.push((index, Role::Guided { routes, deadline: self.events[seen].time }));
            } else if self.crowd.offered[index] == 0.0 {
                free.push((index, Role::Free));
            }
        }
        members.append(&mut free);
        let mut member_of = vec![None; scenario.variables().len()];
        members.iter().zip(0..).for_each(|(&(variable, _), member)| member_of[variable] = Some(member));
        Cast { members, member_of, shared_leak, drift: drift.sqrt() }
    }
}

impl Cast<'_> {
    pub fn guides(&self) -> bool {
        self.members.iter().any(|(_, role)| matches!(role, Role::Guided { .. }))
    }

    /// Roughly the log of the chance that a particle will meet the observations that it is guided to.
    pub fn log_promise(&self, states: &[u8], now: f64) -> f64 {
        let each = self.members.iter().map(|&(variable, role)| match role {
            Role::Guided { routes, deadline } => routes[usize::from(states[variable])].log_chance(deadline - now),
            _ => 0.0,
        });
        each.sum()
    }
}

impl Crowd {
    fn of(scenario: &Scenario) -> Self {
        let variables = scenario.variables();
        let pace = |variable: &Variable| {
            let slowest = (0..variable.states.len()).map(|state| slowest_exit(variable, state));
            let slowest = slowest.fold(f64::INFINITY, f64::min).max(1.0 / scenario.horizon());
            let fastest = variable.fastest_exit(None);
            if variables.len() > FEW_VARIABLES && fastest <= MAX_WASTE * slowest { fastest } else { 0.0 }
        };
        let paces: Vec<f64> = variables.iter().map(|variable| pace(variable)).collect();
        let per_slot = paces.iter().sum::<f64>() / (4 * paces.len()) as f64;
        let mut crowd = Self { offered: vec![0.0; paces.len()], ..Self::default() };
        for (variable, pace) in paces.into_iter().enumerate().filter(|&(_, pace)| pace > 0.0 && per_slot > 0.0) {
            let slots = (pace / per_slot).ceil();
            crowd.slots.resize(crowd.slots.len() + slots as usize, variable);
            crowd.offered[variable] = slots * per_slot;
            crowd.rate += slots * per_slot;
        }
        crowd
    }
}

fn slowest_exit(variable: &Variable, state: usize) -> f64 {
    variable.rates.rows.iter().map(|matrix| matrix.exit_rate(state)).fold(f64::INFINITY, f64::min)
}
