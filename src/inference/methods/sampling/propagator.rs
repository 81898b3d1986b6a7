//! Moves one particle, and weighs its path: its density under the network over that under which it was drawn.
//!
//! A guided variable that is `d` jumps from its target with time `r` left moves closer at a rate of at least `d/r`.
//! That is the rate of a slow chain that is known to arrive. It never enters a dead end.

use super::jump_queue::JumpQueue;
use super::proposal::{Proposal, Role, Sampler};
use super::random::Random;

/// About the operations in queueing one jump, or in judging one candidate.
pub const OPERATIONS_PER_DRAW: usize = 40;
const DRAWS_PER_CALL: usize = 4096;

pub struct ParticlePropagator<'a> {
    sampler: &'a Sampler,
    proposal: &'a Proposal<'a>,
    random: Random,
    queue: JumpQueue,
    stays: Vec<Stay>,
    next_candidate: f64,
    /// The log-weight of the stays that have ended.
    log_weight: f64,
    draws: usize,
    proposed_rates: Vec<f64>,
}

/// A time during which neither a member of the proposal nor its parents jump.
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
    fn forced_from(&self) -> f64 {
        if self.closer > 0.0 { self.since.max(self.deadline - self.jumps / self.closer) } else { f64::INFINITY }
    }

    fn log_weight(&self, now: f64) -> f64 {
        let leaked = self.leak * (now - self.since);
        let forced_from = self.forced_from();
        if now <= forced_from {
            -leaked
        } else if now < self.deadline {
            let forced = self.jumps * libm::log((self.deadline - forced_from) / (self.deadline - now));
            forced - self.closer * (now - forced_from) - leaked
        } else {
            f64::NEG_INFINITY
        }
    }

    fn draw_jump_closer(&self, random: &mut Random) -> f64 {
        let wait = random.wait(self.closer);
        let forced_from = self.forced_from();
        let overdue = wait - (forced_from - self.since);
        if overdue > 0.0 {
            self.deadline - (self.deadline - forced_from) * libm::exp(-overdue * self.closer / self.jumps)
        } else {
            self.since + wait
        }
    }
}

impl<'a> ParticlePropagator<'a> {
    pub fn new(sampler: &'a Sampler, proposal: &'a Proposal) -> Self {
        Self {
            sampler,
            proposal,
            random: Random::keyed(0, &[]),
            queue: JumpQueue::default(),
            stays: vec![Stay::default(); proposal.members.len()],
            next_candidate: 0.0,
            log_weight: 0.0,
            draws: 0,
            proposed_rates: Vec::new(),
        }
    }

    /// Starts to propagate a particle from these states.
    pub fn begin(&mut self, random: Random, states: &[u8], now: f64) {
        self.random = random;
        self.log_weight = 0.0;
        self.queue.reset(self.stays.len());
        for member in 0..self.stays.len() {
            self.begin_stay(member, states, now);
        }
        self.next_candidate = now + self.random.wait(self.sampler.thinning.rate);
    }

    /// Makes the jumps that come before a time. Returns `false` if it paused short of it.
    pub fn propagate(&mut self, states: &mut [u8], until: f64) -> bool {
        while self.draws < DRAWS_PER_CALL {
            let (queued, member) = self.queue.first();
            if queued.min(self.next_candidate) >= until {
                return true;
            } else if queued < self.next_candidate {
                let variable = self.proposal.members[member].0;
                let state = self.choose_jump(member, states, queued);
                self.jump(variable, state, states, queued);
            } else {
                self.thin_candidate(states);
            }
        }
        false
    }

    /// The operations since the last call.
    pub fn take_work(&mut self) -> usize {
        (1 + std::mem::take(&mut self.draws)) * OPERATIONS_PER_DRAW
    }

    /// The log of the path's weight up to a time that it has been propagated to, without the proposal's shared leak.
    pub fn log_weight(&self, now: f64) -> f64 {
        let weighed =
            self.proposal.members.iter().zip(&self.stays).take_while(|((_, role), _)| !matches!(role, Role::Free));
        weighed.fold(self.log_weight, |sum, (_, stay)| sum + stay.log_weight(now))
    }

    fn begin_stay(&mut self, member: usize, states: &[u8], now: f64) {
        let simulator = &self.sampler.simulator;
        let (variable, role) = self.proposal.members[member];
        let mut stay = Stay { since: now, ..Stay::default() };
        match role {
            Role::Free => self.queue.set(member, now + self.random.wait(simulator.exit_rate(variable, states))),
            Role::Held { least } => stay.leak = simulator.exit_rate(variable, states) - least,
            Role::Guided { routes, deadline } => {
                let here = routes[usize::from(states[variable])];
                let mut other = 0.0;
                stay.jumps = here.jumps;
                stay.deadline = deadline;
                for (&rate, there) in simulator.rates(variable, states).iter().zip(routes) {
                    let kind = match there.length < here.length {
                        true => &mut stay.closer,
                        false if there.is_dead_end() => &mut stay.leak,
                        false => &mut other,
                    };
                    *kind += rate.max(0.0);
                }
                let closer = if stay.closer > 0.0 { stay.draw_jump_closer(&mut self.random) } else { f64::INFINITY };
                let other = if other > 0.0 { now + self.random.wait(other) } else { f64::INFINITY };
                self.queue.set(member, closer.min(other).max(now));
            }
        }
        self.stays[member] = stay;
        self.draws += 1;
    }

    fn choose_jump(&mut self, member: usize, states: &[u8], now: f64) -> usize {
        let (variable, role) = self.proposal.members[member];
        let rates = self.sampler.simulator.rates(variable, states);
        let Role::Guided { routes, .. } = role else { return self.random.choose(rates) };
        let stay = self.stays[member];
        let here = routes[usize::from(states[variable])];
        let forcing = if now > stay.forced_from() { stay.jumps / (stay.deadline - now) - stay.closer } else { 0.0 };
        // The forcing is shared among the jumps that lead closer, by their rates and the routes that they leave.
        let is_closer = |state: usize| rates[state] > 0.0 && routes[state].length < here.length;
        let best = (0..rates.len()).filter(|&state| is_closer(state)).map(|state| routes[state].length);
        let best = best.fold(f64::INFINITY, f64::min);
        let merit = |state| if is_closer(state) { rates[state] * libm::exp(best - routes[state].length) } else { 0.0 };
        self.proposed_rates.clear();
        self.proposed_rates.extend((0..rates.len()).map(merit));
        let merits: f64 = self.proposed_rates.iter().sum();
        for ((proposed, &rate), route) in self.proposed_rates.iter_mut().zip(rates).zip(routes) {
            let extra = if forcing > 0.0 { forcing * (*proposed / merits) } else { 0.0 };
            *proposed = if route.is_dead_end() { 0.0 } else { rate + extra };
        }
        let state = self.random.choose(&self.proposed_rates);
        self.log_weight += libm::log(rates[state]) - libm::log(self.proposed_rates[state]);
        state
    }

    fn thin_candidate(&mut self, states: &mut [u8]) {
        let Sampler { simulator, thinning, .. } = self.sampler;
        let now = self.next_candidate;
        let slot = (self.random.uniform() * thinning.slots.len() as f64) as usize;
        let variable = thinning.slots[slot.min(thinning.slots.len() - 1)];
        if self.proposal.member_of[variable].is_none()
            && self.random.uniform() * thinning.offered[variable] < simulator.exit_rate(variable, states)
        {
            let state = self.random.choose(simulator.rates(variable, states));
            self.jump(variable, state, states, now);
        }
        self.next_candidate = now + self.random.wait(thinning.rate);
        self.draws += 1;
    }

    fn jump(&mut self, variable: usize, state: usize, states: &mut [u8], now: f64) {
        states[variable] = state as u8;
        let sampler = self.sampler;
        let proposal = self.proposal;
        for &changed in sampler.simulator.children[variable].iter().chain([&variable]) {
            if let Some(member) = proposal.member_of[changed] {
                self.log_weight += self.stays[member as usize].log_weight(now);
                self.begin_stay(member as usize, states, now);
            }
        }
    }
}
