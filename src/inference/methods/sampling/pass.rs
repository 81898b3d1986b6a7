//! One population's way through the evidence: start, cross a stretch, take in an event, and so on.

use std::ops::Range;

use super::cast::{Cast, Script};
use super::population::{Generation, Population};
use super::random::Random;
use super::round::Round;
use super::tally::{CLANS, Tally};
use super::walker::Walker;
use crate::inference::evidence::impossible::{Rejection, check_jumps};
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, ObservedState};
use crate::inference::{Failure, FailureKind};
use crate::model::wording::count;

/// Long intervals are cut into pieces, between which the particles may be resampled. These bound their number.
pub const PIECES_PER_STRETCH: f64 = 16.0;
pub const PIECES_PER_HORIZON: f64 = 4000.0;
/// For all the generations that smoothing remembers.
const MAX_ANCESTORS: usize = if cfg!(target_arch = "wasm32") { 1 << 25 } else { 1 << 27 };

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Forget,
    /// Keeps each resampling.
    Record,
    /// Walks the recorded paths again, under the weights that they ended with.
    Replay {
        log_likelihood: f64,
    },
}

pub struct Pass<'a> {
    round: &'a Round<'a>,
    mode: Mode,
    pub population: Population,
    /// The latest event that was taken in.
    pub event: usize,
    pub in_force: EvidenceInForce,
    /// When replaying, those still to come, last first.
    pub generations: Vec<Generation>,
}

impl<'a> Pass<'a> {
    /// Draws the particles at time 0, given what is seen then.
    pub async fn begin(round: &'a Round<'a>, mode: Mode) -> Result<Self, Failure> {
        let Script { wiring, events, .. } = round.script;
        let (scenario, observed) = (&wiring.scenario, &events[0].observed);
        let mut in_force = EvidenceInForce::before_the_start(scenario);
        in_force.advance_to(&events[0]);
        let mut population = Population::new(round.particles, wiring.variables());
        let informs_others = |seen: &ObservedState| !scenario.variables()[seen.variable].initial.parents.is_empty();
        // Where the start is too tangled to condition exactly, weights take the place of that.
        let posterior = match (!observed.is_empty()).then(|| Posterior::new(scenario, observed, &[])) {
            None | Some(Err(Rejection::Failure(_))) => None,
            Some(Err(rejection)) => return Err(rejection.explain(scenario, 0.0, None)),
            Some(Ok(posterior)) => observed.iter().any(informs_others).then_some(posterior),
        };
        for particle in 0..round.particles {
            let (mut random, states) = (Random::keyed(round.seed, &[particle]), population.states_mut(particle));
            population.log_weights[particle] = match &posterior {
                Some(posterior) => {
                    let drawn = posterior.draw(&mut |weights| random.choose(weights));
                    states.iter_mut().zip(drawn).for_each(|(state, drawn)| *state = drawn as u8);
                    posterior.log_probability()
                }
                None => wiring.draw_start(&mut random, &in_force.known, states),
            };
            round.job.spend(20 * (wiring.variables() + 1)).await;
        }
        let pass = Self { round, mode, population, event: 0, in_force, generations: Vec::new() };
        if pass.population.shares().is_none() {
            let message = format!("at t = 0, this method cannot follow what is seen: {}", pass.excuse());
            return Err(Failure::untyped(FailureKind::EvidenceMissed, message).at(0.0, Vec::new()));
        }
        Ok(pass)
    }

    /// A copy that can go its own way.
    pub fn branch(&self) -> Self {
        let (population, in_force) = (self.population.clone(), self.in_force.clone());
        Self { population, in_force, generations: Vec::new(), ..*self }
    }

    pub fn cast(&self, foresight: usize) -> Cast<'a> {
        self.round.script.cast(self.event, &self.in_force, foresight)
    }

    /// Takes in the next event.
    pub async fn observe(&mut self) -> Result<(), Failure> {
        self.event += 1;
        let (wiring, event) = (&self.round.script.wiring, &self.round.script.events[self.event]);
        self.in_force.advance_to(event);
        check_jumps(&wiring.scenario, event)?;
        let (is_replay, population) = (matches!(self.mode, Mode::Replay { .. }), &mut self.population);
        for &seen in &event.observed {
            let jump = event.jump_of(seen.variable);
            for particle in 0..population.size() {
                let states = population.states_mut(particle);
                let log_fit = match jump {
                    Some(jump) => libm::log(wiring.matrix(seen.variable, states).rate(jump.from, seen.state)),
                    None if usize::from(states[seen.variable]) == seen.state => 0.0,
                    None => f64::NEG_INFINITY,
                };
                states[seen.variable] = seen.state as u8;
                population.log_weights[particle] += if is_replay { 0.0 } else { log_fit };
            }
            if !(0..population.size()).any(|particle| population.is_alive(particle)) {
                let rejection = jump.map_or(Rejection::ObservedState(seen), Rejection::Jump);
                return Err(rejection.explain(&wiring.scenario, event.time, Some(self.excuse())));
            }
            self.round.job.spend(10 * population.size()).await;
        }
        Ok(())
    }

    fn excuse(&self) -> String {
        let particles = count(self.round.particles as f64);
        format!("none of its {particles} particles fits, so it is impossible or needs more particles")
    }

    /// Walks to the next event, and reports these of the request's moments on the way.
    ///
    /// If `only_reads`, it stops after the last of them.
    pub async fn cross(&mut self, cast: &Cast<'_>, mut moments: Range<usize>, only_reads: bool) -> Result<(), Failure> {
        let (Event { time, until, .. }, request) = (&self.round.script.events[self.event], self.round.request);
        let length = until - time;
        let most = PIECES_PER_STRETCH + PIECES_PER_HORIZON * length / request.scenario.horizon();
        let pieces = ((cast.drift * length).min(most).ceil() as usize).max(1);
        let edge =
            |piece| if piece < pieces { (time + length * piece as f64 / pieces as f64).min(*until) } else { *until };
        for piece in 0..pieces {
            if only_reads && moments.is_empty() {
                break;
            }
            let times = edge(piece)..edge(piece + 1);
            let is_inside = |moment: &usize| piece + 1 == pieces || request.moments[*moment].time < times.end;
            let inside = moments.start..moments.start + moments.clone().take_while(is_inside).count();
            moments.start = inside.end;
            self.resample(cast, piece, times.start)?;
            self.walk(cast, piece, times, inside).await;
        }
        Ok(())
    }

    fn resample(&mut self, cast: &Cast, piece: usize, now: f64) -> Result<(), Failure> {
        let birth = [self.event, piece];
        if let Mode::Replay { .. } = self.mode {
            if let Some(generation) = self.generations.pop_if(|generation| generation.birth == birth) {
                self.population.descend_from(&generation.parents);
                self.population.keep_only(&generation.heirs);
            }
        } else if let Some(parents) =
            self.population.resample_if_uneven(cast, now, &mut Random::keyed(self.round.seed, &birth))
            && self.mode == Mode::Record
        {
            self.generations.push(Generation { birth, parents, heirs: Vec::new() });
        }
        if self.generations.len() * self.round.particles > MAX_ANCESTORS {
            let limit = count(MAX_ANCESTORS as f64);
            let message = format!("smoothing this evidence passes the limit of {limit} ancestors; use fewer particles");
            return Err(Failure::untyped(FailureKind::TooLarge, message));
        }
        Ok(())
    }

    async fn walk(&mut self, cast: &Cast<'_>, piece: usize, times: Range<f64>, moments: Range<usize>) {
        let (Round { job, script, request, seed, particles, .. }, population) = (self.round, &mut self.population);
        let (layout, stops) = (&script.layout, &request.moments[moments.clone()]);
        let mut tallies: Vec<Tally> = stops.iter().map(|_| Tally::new(layout)).collect();
        let (mut walker, mut clan) = (Walker::new(script, cast), 0);
        let weighs = !matches!(self.mode, Mode::Replay { .. });
        for particle in 0..*particles {
            if !population.is_alive(particle) {
                continue;
            }
            let (before, founder) = (population.log_weights[particle], population.founders[particle]);
            let own_clan = u64::from(founder) * CLANS / *particles as u64;
            if std::mem::replace(&mut clan, own_clan) != own_clan {
                tallies.iter_mut().for_each(Tally::close_clan);
                job.spend(2 * stops.len() * layout.width()).await;
                self.round.reach(times.start + (times.end - times.start) * particle as f64 / *particles as f64);
            }
            let (states, mut log_weight) = (population.states_mut(particle), before);
            walker.begin(Random::keyed(*seed, &[self.event, piece, particle]), states, times.start);
            for (stop, time) in stops.iter().map(|moment| moment.time).chain([times.end]).enumerate() {
                while !walker.walk(states, time) {
                    job.spend(walker.take_work()).await;
                }
                log_weight = if weighs { before + walker.log_weight(time) } else { before };
                tallies.get_mut(stop).into_iter().for_each(|tally| tally.add(layout, states, log_weight, founder));
            }
            job.spend(walker.take_work() + stops.len() * (2 * states.len() + 20)).await;
            population.log_weights[particle] = log_weight;
        }
        for ((moment, stop), tally) in moments.zip(stops).zip(tallies) {
            let EvidenceInForce { known, held } = &self.in_force;
            let is_at_event = stop.time == script.events[self.event].time;
            let Some(mut estimate) = tally.estimate(layout, if is_at_event { known } else { held }) else { continue };
            let log_scale = population.log_scale - cast.shared_leak * (stop.time - times.start);
            estimate.log_likelihood = match self.mode {
                Mode::Replay { log_likelihood } => log_likelihood,
                _ => estimate.log_likelihood - libm::log(*particles as f64) + log_scale,
            };
            self.round.report(moment, estimate);
            job.spend(20 * layout.width()).await;
        }
        population.log_scale -= cast.shared_leak * (times.end - times.start);
    }
}
