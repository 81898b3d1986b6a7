//! Moves one particle, and weighs its path: its density under the network over that under which it was drawn.
//!
//! A guided variable that is `d` jumps from its target with time `r` left moves closer at a rate of at least `d/r`.
//! That is the rate of a slow chain that is known to arrive. It never enters a dead end.

use super::alarms::Alarms;
use super::cast::{Cast, Role, Script};
use super::random::Random;

/// About the operations in setting one alarm, or in judging one candidate.
pub const OPERATIONS_PER_DRAW: usize = 40;
const DRAWS_PER_CALL: usize = 4096;

pub struct Walker<'a> {
    script: &'a Script,
    cast: &'a Cast<'a>,
    random: Random,
    alarms: Alarms,
    stays: Vec<Stay>,
    next_candidate: f64,
    /// That of the stays that have ended.
    log_weight: f64,
    draws: usize,
    proposal: Vec<f64>,
}

/// A time during which neither a member of the cast nor its parents jump.
#[derive(Clone, Copy, Default)]
struct Stay {
    since: f64,
    /// The rate of the jumps that are forbidden.
    leak: f64,
    /// The rate of the jumps that lead closer to a target, and the number that are needed by the deadline.
    closer: f64,
    jumps: f64,
    deadline: f64,
}

impl Stay {
    /// From when the rate `jumps / (deadline − t)` is the higher one.
    fn hurried_from(&self) -> f64 {
        if self.closer > 0.0 { self.since.max(self.deadline - self.jumps / self.closer) } else { f64::INFINITY }
    }

    fn log_weight(&self, now: f64) -> f64 {
        let (leaked, hurried) = (self.leak * (now - self.since), self.hurried_from());
        if now <= hurried {
            -leaked
        } else if now < self.deadline {
            let forced = self.jumps * libm::log((self.deadline - hurried) / (self.deadline - now));
            forced - self.closer * (now - hurried) - leaked
        } else {
            f64::NEG_INFINITY
        }
    }

    fn draw_jump_closer(&self, random: &mut Random) -> f64 {
        let (wait, hurried) = (random.wait(self.closer), self.hurried_from());
        let overdue = wait - (hurried - self.since);
        match overdue > 0.0 {
            true => self.deadline - (self.deadline - hurried) * libm::exp(-overdue * self.closer / self.jumps),
            false => self.since + wait,
        }
    }
}

impl<'a> Walker<'a> {
    pub fn new(script: &'a Script, cast: &'a Cast) -> Self {
        let (alarms, next_candidate, log_weight, draws, proposal) = Default::default();
        let (random, stays) = (Random::keyed(0, &[]), vec![Stay::default(); cast.members.len()]);
        Self { script, cast, random, alarms, stays, next_candidate, log_weight, draws, proposal }
    }

    /// Takes up a particle.
    pub fn begin(&mut self, random: Random, states: &[u8], now: f64) {
        (self.random, self.log_weight) = (random, 0.0);
        self.alarms.reset(self.stays.len());
        (0..self.stays.len()).for_each(|member| self.begin_stay(member, states, now));
        self.next_candidate = now + self.random.wait(self.script.crowd.rate);
    }

    /// Makes the jumps that come before a time. Returns `false` if it paused short of it.
    pub fn walk(&mut self, states: &mut [u8], until: f64) -> bool {
        while self.draws < DRAWS_PER_CALL {
            let (alarm, member) = self.alarms.first();
            if alarm.min(self.next_candidate) >= until {
                return true;
            } else if alarm < self.next_candidate {
                let (variable, state) = (self.cast.members[member].0, self.choose_jump(member, states, alarm));
                self.jump(variable, state, states, alarm);
            } else {
                self.judge_candidate(states);
            }
        }
        false
    }

    /// The operations since the last call.
    pub fn take_work(&mut self) -> usize {
        (1 + std::mem::take(&mut self.draws)) * OPERATIONS_PER_DRAW
    }

    /// The log of the path's weight up to a time that it has been walked to, without the cast's shared leak.
    pub fn log_weight(&self, now: f64) -> f64 {
        let weighed =
            self.cast.members.iter().zip(&self.stays).take_while(|((_, role), _)| !matches!(role, Role::Free));
        weighed.fold(self.log_weight, |sum, (_, stay)| sum + stay.log_weight(now))
    }

    fn begin_stay(&mut self, member: usize, states: &[u8], now: f64) {
        let (wiring, (variable, role)) = (&self.script.wiring, self.cast.members[member]);
        let mut stay = Stay { since: now, ..Stay::default() };
        match role {
            Role::Free => self.alarms.set(member, now + self.random.wait(wiring.exit_rate(variable, states))),
            Role::Held { least } => stay.leak = wiring.exit_rate(variable, states) - least,
            Role::Guided { routes, deadline } => {
                let (here, mut other) = (routes[usize::from(states[variable])], 0.0);
                (stay.jumps, stay.deadline) = (here.jumps, deadline);
                for (&rate, there) in wiring.rates(variable, states).iter().zip(routes) {
                    let kind = match there.length < here.length {
                        true => &mut stay.closer,
                        false if there.is_dead_end() => &mut stay.leak,
                        false => &mut other,
                    };
                    *kind += rate.max(0.0);
                }
                let closer = if stay.closer > 0.0 { stay.draw_jump_closer(&mut self.random) } else { f64::INFINITY };
                let other = if other > 0.0 { now + self.random.wait(other) } else { f64::INFINITY };
                self.alarms.set(member, closer.min(other).max(now));
            }
        }
        self.stays[member] = stay;
        self.draws += 1;
    }

    fn choose_jump(&mut self, member: usize, states: &[u8], now: f64) -> usize {
        let (variable, role) = self.cast.members[member];
        let rates = self.script.wiring.rates(variable, states);
        let Role::Guided { routes, .. } = role else { return self.random.choose(rates) };
        let (stay, here) = (self.stays[member], routes[usize::from(states[variable])]);
        let hurry = if now > stay.hurried_from() { stay.jumps / (stay.deadline - now) - stay.closer } else { 0.0 };
        // The hurry is shared among the jumps that lead closer, by their rates and the routes that they leave.
        let is_closer = |state: usize| rates[state] > 0.0 && routes[state].length < here.length;
        let best = (0..rates.len()).filter(|&state| is_closer(state)).map(|state| routes[state].length);
        let best = best.fold(f64::INFINITY, f64::min);
        let merit = |state| if is_closer(state) { rates[state] * libm::exp(best - routes[state].length) } else { 0.0 };
        self.proposal.clear();
        self.proposal.extend((0..rates.len()).map(merit));
        let merits: f64 = self.proposal.iter().sum();
        for ((proposed, &rate), route) in self.proposal.iter_mut().zip(rates).zip(routes) {
            let extra = if hurry > 0.0 { hurry * (*proposed / merits) } else { 0.0 };
            *proposed = if route.is_dead_end() { 0.0 } else { rate + extra };
        }
        let state = self.random.choose(&self.proposal);
        self.log_weight += libm::log(rates[state]) - libm::log(self.proposal[state]);
        state
    }

    fn judge_candidate(&mut self, states: &mut [u8]) {
        let (Script { wiring, crowd, .. }, now) = (self.script, self.next_candidate);
        let slot = (self.random.uniform() * crowd.slots.len() as f64) as usize;
        let variable = crowd.slots[slot.min(crowd.slots.len() - 1)];
        if self.cast.member_of[variable].is_none()
            && self.random.uniform() * crowd.offered[variable] < wiring.exit_rate(variable, states)
        {
            let state = self.random.choose(wiring.rates(variable, states));
            self.jump(variable, state, states, now);
        }
        self.next_candidate = now + self.random.wait(crowd.rate);
        self.draws += 1;
    }

    fn jump(&mut self, variable: usize, state: usize, states: &mut [u8], now: f64) {
        states[variable] = state as u8;
        let (script, cast) = (self.script, self.cast);
        for &changed in script.wiring.children[variable].iter().chain([&variable]) {
            if let Some(member) = cast.member_of[changed] {
                self.log_weight += self.stays[member as usize].log_weight(now);
                self.begin_stay(member as usize, states, now);
            }
        }
    }
}
