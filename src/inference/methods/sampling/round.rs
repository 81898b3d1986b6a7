//! Filtering and smoothing with one number of particles.

use std::cell::Cell;
use std::ops::Range;

use super::particle_filter::{Mode, ParticleFilter};
use super::population::trace_back;
use super::proposal::Sampler;
use crate::inference::{Estimate, Failure, Job, Output, Request};
use crate::model::StateSet;
use crate::wording::{count, number, rounded};

/// With fewer effective particles than this, the bands themselves are in doubt.
pub const COLLAPSED: f64 = 50.0;
/// An observation that fewer particles than this fit by themselves is a surprise.
const FEW_FIT: usize = 20;
/// How often the filter may start afresh for a surprise.
const MAX_FRESH_STARTS: usize = 16;

pub struct Round<'a> {
    pub job: &'a Job,
    pub output: &'a Output,
    pub request: &'a Request,
    pub sampler: &'a Sampler,
    pub seed: u64,
    pub particles: usize,
    /// The share of all the work that is done when the present pass starts, and the share that it takes.
    pub progress: Cell<[f64; 2]>,
    /// The least effective sample size that was reported, and its time.
    pub lowest: Cell<[f64; 2]>,
    /// The time of the first surprise that came too late for a fresh start.
    pub missed_surprise: Cell<Option<f64>>,
}

impl<'a> Round<'a> {
    /// `progress` is the share of all the work that is done before it, and the share that it takes.
    pub fn new(
        job: &'a Job,
        output: &'a Output,
        request: &'a Request,
        sampler: &'a Sampler,
        particles: usize,
        progress: [f64; 2],
    ) -> Self {
        let seed = super::SEED.required(&request.settings) as u64;
        let lowest = Cell::new([f64::INFINITY, 0.0]);
        Self {
            job,
            output,
            request,
            sampler,
            seed,
            particles,
            progress: Cell::new(progress),
            lowest,
            missed_surprise: Cell::new(None),
        }
    }

    /// The particles are guided to one event at a time. A copy that knows nothing of it is read on the way there.
    pub async fn filter(&self) -> Result<(), Failure> {
        let mut pass = ParticleFilter::begin(self, Mode::Forget).await?;
        let mut fresh_starts = 0;
        loop {
            let moments = self.moments_after(pass.event);
            let next = pass.event + 1;
            if moments.end == self.request.moments.len() {
                return pass.predict(&pass.proposal(0), moments, true).await;
            }
            let proposal = pass.proposal(next);
            let is_surprise = self.is_surprise(&pass);
            if !proposal.guides() {
                pass.predict(&proposal, moments, false).await?;
                pass.condition().await?;
                continue;
            }
            if !moments.is_empty() {
                pass.branch().predict(&pass.proposal(0), moments, true).await?;
            }
            if is_surprise && fresh_starts < MAX_FRESH_STARTS {
                fresh_starts += 1;
                // The particles at hand are the better ones if looking ahead loses them all.
                if let Ok(fresh) = self.guide_through(next, Mode::Forget).await {
                    pass = fresh;
                    continue;
                }
            } else if is_surprise {
                self.missed_surprise.set(self.missed_surprise.get().or(Some(self.sampler.events[next].time)));
            }
            pass.predict(&proposal, 0..0, false).await?;
            pass.condition().await?;
        }
    }

    /// Finds each path's final weight, and then walks the paths that have any again, which saves storing them.
    pub async fn smooth(&self) -> Result<(), Failure> {
        let last = self.sampler.events.len() - 1;
        let [done, share] = self.progress.get();
        self.progress.set([done, share / 2.0]);
        let ParticleFilter { population, mut generations, .. } = self.guide_through(last, Mode::Record).await?;
        let (shares, log_likelihood) = population.shares().expect("some particle fits the last event");
        drop(population);
        self.progress.set([done + share / 2.0, share / 2.0]);
        let mut pass = ParticleFilter::begin(self, Mode::Replay { log_likelihood }).await?;
        pass.population.keep_only(&trace_back(&mut generations, shares));
        generations.reverse();
        pass.generations = generations;
        loop {
            let moments = self.moments_after(pass.event);
            let is_last = moments.end == self.request.moments.len();
            pass.predict(&pass.proposal(last), moments, is_last).await?;
            if is_last {
                return Ok(());
            }
            pass.condition().await?;
        }
    }

    /// Goes from the start through an event, with each variable guided to its next observation all the way.
    pub async fn guide_through(&self, event: usize, mode: Mode) -> Result<ParticleFilter<'_>, Failure> {
        let mut pass = ParticleFilter::begin(self, mode).await?;
        while pass.event < event {
            pass.predict(&pass.proposal(event), 0..0, false).await?;
            pass.condition().await?;
        }
        Ok(pass)
    }

    /// Whether the next event shows a state that its variable may have entered long ago, but hardly any particle has.
    fn is_surprise(&self, ParticleFilter { population, event, in_force, .. }: &ParticleFilter) -> bool {
        let is_rare = |&(variable, target): &(usize, StateSet)| {
            let fits = |&particle: &usize| {
                population.is_alive(particle) && target.contains(population.states(particle)[variable].into())
            };
            let enough = FEW_FIT.min(1 + self.particles / 50);
            in_force.known[variable].is_none() && (0..self.particles).filter(fits).nth(enough - 1).is_none()
        };
        *event > 0 && self.sampler.targets[event + 1].iter().any(is_rare)
    }

    /// The moments from an event until the next.
    fn moments_after(&self, event: usize) -> Range<usize> {
        let moments = &self.request.moments;
        let first_after = |event: usize| match self.sampler.events.get(event) {
            Some(event) => moments.partition_point(|moment| !moment.follows(event.time)),
            None => moments.len(),
        };
        first_after(event)..first_after(event + 1)
    }

    pub fn reach(&self, time: f64) {
        let [done, share] = self.progress.get();
        self.job.reach(done + share * (time / self.request.last_time()).min(1.0));
    }

    pub fn report(&self, moment: usize, estimate: Estimate) {
        if estimate.gauges[0] < self.lowest.get()[0] {
            self.lowest.set([estimate.gauges[0], self.request.moments[moment].time]);
        }
        self.output.report(moment, estimate);
    }

    pub fn caution(&self) -> Option<String> {
        let [effective, time] = self.lowest.get();
        if effective < COLLAPSED.min(self.particles as f64 / 2.0) {
            return Some(format!(
                "The effective sample size has collapsed to {} of {} particles at t = {}, so even the bands may \
                 mislead. Use more particles.",
                rounded(effective, 2),
                count(self.particles as f64),
                rounded(time, 4),
            ));
        }
        let time = number(self.missed_surprise.get()?);
        Some(format!(
            "Hardly any particle foresaw the evidence at t = {time}, so from there even the bands may mislead. Use \
             more particles."
        ))
    }
}
