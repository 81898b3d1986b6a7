//! One population's pass through the evidence: it is drawn at time 0, and then predicted and conditioned in turn.

use std::ops::Range;

use super::counts::{BATCHES, WeightedCounts};
use super::population::{Generation, Population};
use super::propagator::ParticlePropagator;
use super::proposal::{Proposal, Sampler};
use super::random::Random;
use super::round::Round;
use crate::inference::evidence::impossible::{Rejection, check_jumps};
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, Likelihood, ObservedState};
use crate::inference::{Failure, FailureKind};
use crate::wording::count;

/// Long intervals are cut into pieces, between which the particles may be resampled. These bound their number.
pub const PIECES_PER_STRETCH: f64 = 16.0;
pub const PIECES_PER_HORIZON: f64 = 4000.0;
/// The most parents in all the generations that smoothing remembers.
const MAX_ANCESTORS: usize = if cfg!(target_arch = "wasm32") { 1 << 25 } else { 1 << 27 };

#[derive(Debug, thiserror::Error)]
#[error("at t = 0, this method cannot follow what is seen: {why_zero_may_be_false}")]
pub struct MissedAtStart {
    why_zero_may_be_false: String,
}

#[derive(Debug, thiserror::Error)]
#[error("smoothing this evidence passes the limit of {} ancestors; use fewer particles", count(MAX_ANCESTORS as f64))]
pub struct TooManyAncestors;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Forget,
    /// Record each resampling, so that a particle's ancestors can be traced.
    Record,
    /// Follows the recorded paths again, under the weights that they ended with.
    Replay {
        log_likelihood: f64,
    },
}

pub struct ParticleFilter<'a> {
    round: &'a Round<'a>,
    mode: Mode,
    pub population: Population,
    /// The latest event that was taken in.
    pub event: usize,
    pub in_force: EvidenceInForce,
    /// When replaying, the generations still to come, last first.
    pub generations: Vec<Generation>,
}

impl<'a> ParticleFilter<'a> {
    /// Draws the particles at time 0, given what is seen then.
    pub async fn begin(round: &'a Round<'a>, mode: Mode) -> Result<Self, Failure> {
        let Sampler { simulator, events, .. } = round.sampler;
        let scenario = &simulator.scenario;
        let first = &events[0];
        let mut in_force = EvidenceInForce::before_the_start(scenario.network());
        in_force.advance_to(first);
        let mut population = Population::new(round.particles, simulator.variables());
        let informs_others = |seen: &ObservedState| !scenario.variables()[seen.variable].initial.parents.is_empty();
        // Where the start is too tangled to condition exactly, weights take the place of that.
        let posterior = match (!first.is_blank()).then(|| Posterior::new(scenario.network(), first, &[])) {
            None | Some(Err(Rejection::Failure(_))) => None,
            Some(Err(rejection)) => return Err(rejection.explain(scenario, 0.0, None)),
            Some(Ok(posterior)) => {
                (first.observed.iter().any(informs_others) || !first.likelihoods.is_empty()).then_some(posterior)
            }
        };
        for particle in 0..round.particles {
            let mut random = Random::keyed(round.seed, &[particle]);
            let states = population.states_mut(particle);
            population.log_weights[particle] = match &posterior {
                Some(posterior) => {
                    let drawn = posterior.draw(&mut |weights| random.choose(weights));
                    for (state, drawn) in states.iter_mut().zip(drawn) {
                        *state = drawn as u8;
                    }
                    posterior.log_probability()
                }
                None => {
                    let log_weight = simulator.draw_start(&mut random, &in_force.known, states);
                    first.likelihoods.iter().fold(log_weight, |sum, likelihood| sum + log_weight_of(likelihood, states))
                }
            };
            round.job.spend(20 * (simulator.variables() + 1)).await;
        }
        let pass = Self { round, mode, population, event: 0, in_force, generations: Vec::new() };
        if pass.population.shares().is_none() {
            let error = MissedAtStart { why_zero_may_be_false: pass.why_zero_may_be_false() };
            return Err(Failure::new(FailureKind::EvidenceMissed, error).at(0.0, Vec::new()));
        }
        Ok(pass)
    }

    /// A copy that can go its own way.
    pub fn branch(&self) -> Self {
        let population = self.population.clone();
        let in_force = self.in_force.clone();
        Self { population, in_force, generations: Vec::new(), ..*self }
    }

    pub fn proposal(&self, lookahead: usize) -> Proposal<'a> {
        self.round.sampler.proposal(self.event, &self.in_force, lookahead)
    }

    /// Takes in the next event.
    pub async fn condition(&mut self) -> Result<(), Failure> {
        self.event += 1;
        let simulator = &self.round.sampler.simulator;
        let event = &self.round.sampler.events[self.event];
        self.in_force.advance_to(event);
        check_jumps(simulator.scenario.network(), event)?;
        let is_replay = matches!(self.mode, Mode::Replay { .. });
        let population = &mut self.population;
        for &seen in &event.observed {
            let jump = event.jump_of(seen.variable);
            for particle in 0..population.size() {
                let states = population.states_mut(particle);
                let log_fit = match jump {
                    Some(jump) => {
                        libm::log(jump.rate(simulator.matrix(seen.variable, states), states[seen.variable].into()))
                    }
                    None if usize::from(states[seen.variable]) == seen.state => 0.0,
                    None => f64::NEG_INFINITY,
                };
                states[seen.variable] = seen.state as u8;
                population.log_weights[particle] += if is_replay { 0.0 } else { log_fit };
            }
            if !(0..population.size()).any(|particle| population.is_alive(particle)) {
                let rejection = jump.map_or(Rejection::ObservedState(seen), Rejection::Jump);
                return Err(rejection.explain(&simulator.scenario, event.time, Some(self.why_zero_may_be_false())));
            }
            self.round.job.spend(10 * population.size()).await;
        }
        for likelihood in event.likelihoods.iter().filter(|_| !is_replay) {
            for particle in 0..population.size() {
                population.log_weights[particle] += log_weight_of(likelihood, population.states(particle));
            }
            if !(0..population.size()).any(|particle| population.is_alive(particle)) {
                let rejection = Rejection::Likelihood(likelihood.observation);
                return Err(rejection.explain(&simulator.scenario, event.time, Some(self.why_zero_may_be_false())));
            }
            self.round.job.spend(20 * population.size()).await;
        }
        Ok(())
    }

    fn why_zero_may_be_false(&self) -> String {
        let particles = count(self.round.particles as f64);
        format!("none of its {particles} particles fits, so it is impossible or needs more particles")
    }

    /// Propagates to the next event, and reports these of the request's moments on the way.
    ///
    /// If `only_reads`, it stops after the last of them.
    pub async fn predict(
        &mut self,
        proposal: &Proposal<'_>,
        mut moments: Range<usize>,
        only_reads: bool,
    ) -> Result<(), Failure> {
        let Event { time, until, .. } = &self.round.sampler.events[self.event];
        let request = self.round.request;
        let length = until - time;
        let most = PIECES_PER_STRETCH + PIECES_PER_HORIZON * length / request.scenario.horizon();
        let pieces = ((proposal.drift * length).min(most).ceil() as usize).max(1);
        // Times count from the start of the stretch, which may be shorter than the last digit of its start.
        let edge = |piece| if piece < pieces { length * piece as f64 / pieces as f64 } else { length };
        for piece in 0..pieces {
            if only_reads && moments.is_empty() {
                break;
            }
            let times = edge(piece)..edge(piece + 1);
            let is_inside = |moment: &usize| piece + 1 == pieces || request.moments[*moment].time - time < times.end;
            let inside = moments.start..moments.start + moments.clone().take_while(is_inside).count();
            moments.start = inside.end;
            self.resample(proposal, piece, times.start)?;
            self.propagate(proposal, piece, times, inside).await;
        }
        Ok(())
    }

    fn resample(&mut self, proposal: &Proposal, piece: usize, now: f64) -> Result<(), Failure> {
        let birth = [self.event, piece];
        if let Mode::Replay { .. } = self.mode {
            if let Some(generation) = self.generations.pop_if(|generation| generation.birth == birth) {
                self.population.descend_from(&generation.parents);
                self.population.keep_only(&generation.survivors);
            }
        } else if let Some(parents) =
            self.population.resample_if_uneven(proposal, now, &mut Random::keyed(self.round.seed, &birth))
            && self.mode == Mode::Record
        {
            self.generations.push(Generation { birth, parents, survivors: Vec::new() });
        }
        if self.generations.len() * self.round.particles > MAX_ANCESTORS {
            return Err(Failure::new(FailureKind::TooLarge, TooManyAncestors));
        }
        Ok(())
    }

    async fn propagate(&mut self, proposal: &Proposal<'_>, piece: usize, times: Range<f64>, moments: Range<usize>) {
        let Round { job, sampler, request, seed, particles, .. } = self.round;
        let population = &mut self.population;
        let layout = &sampler.layout;
        let origin = sampler.events[self.event].time;
        let read_at = &request.moments[moments.clone()];
        let mut all_counts: Vec<WeightedCounts> = read_at.iter().map(|_| WeightedCounts::new(layout)).collect();
        let mut propagator = ParticlePropagator::new(sampler, proposal);
        let mut batch = 0;
        let weighs = !matches!(self.mode, Mode::Replay { .. });
        for particle in 0..*particles {
            if !population.is_alive(particle) {
                continue;
            }
            let before = population.log_weights[particle];
            let ancestor = population.ancestors[particle];
            let own_batch = u64::from(ancestor) * BATCHES / *particles as u64;
            if std::mem::replace(&mut batch, own_batch) != own_batch {
                all_counts.iter_mut().for_each(WeightedCounts::close_batch);
                job.spend(2 * read_at.len() * layout.width()).await;
                self.round
                    .reach(origin + times.start + (times.end - times.start) * particle as f64 / *particles as f64);
            }
            let states = population.states_mut(particle);
            let mut log_weight = before;
            propagator.begin(Random::keyed(*seed, &[self.event, piece, particle]), states, times.start);
            for (stop, time) in read_at.iter().map(|moment| moment.time - origin).chain([times.end]).enumerate() {
                while !propagator.propagate(states, time) {
                    job.spend(propagator.take_work()).await;
                }
                log_weight = if weighs { before + propagator.log_weight(time) } else { before };
                if let Some(counts) = all_counts.get_mut(stop) {
                    counts.add(layout, states, log_weight, ancestor);
                }
            }
            job.spend(propagator.take_work() + read_at.len() * (2 * states.len() + 20)).await;
            population.log_weights[particle] = log_weight;
        }
        for ((moment, stop), counts) in moments.zip(read_at).zip(all_counts) {
            let EvidenceInForce { known, held } = &self.in_force;
            let is_at_event = stop.time == origin;
            let Some(mut estimate) = counts.estimate(layout, if is_at_event { known } else { held }) else { continue };
            let log_scale = population.log_scale - proposal.shared_leak * (stop.time - origin - times.start);
            estimate.log_likelihood = match self.mode {
                Mode::Replay { log_likelihood } => log_likelihood,
                _ => estimate.log_likelihood - libm::log(*particles as f64) + log_scale,
            };
            self.round.report(moment, estimate);
            job.spend(20 * layout.width()).await;
        }
        population.log_scale -= proposal.shared_leak * (times.end - times.start);
    }
}

fn log_weight_of(likelihood: &Likelihood, states: &[u8]) -> f64 {
    libm::log(likelihood.weights[usize::from(states[likelihood.variable])])
}
