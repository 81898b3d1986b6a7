//! The chance of a passage by some time, and its quantiles.
//!
//! The uniformized chain is followed backward, step by step, and Poisson weights turn steps into time. Once the chance of
//! arriving in the next step is the same share of that of arriving at all, from every state, the rest is exponential.

use super::Passage;
use super::iteration::{TRIAL_OPERATIONS, range_of_ratio};
use super::squaring::AbsorbingChain;
use crate::inference::drivers::uniformization::Weights;
use crate::inference::interface::cost::check_operations;
use crate::inference::joint::cost::cost_of_squaring;
use crate::inference::linalg::factor::{dot, sum};
use crate::inference::{Failure, FailureKind, Job};

/// The relative error that is allowed in a chance, and in a quantile.
const TOLERANCE: f64 = 1e-11;
/// Looking for the exponential tail doubles the work of a step, which pays only if there are more steps than this.
const MANY_STEPS: f64 = 2000.0;
/// Some chance of staying put makes the chain aperiodic, without which the tail would never be found.
const SLACK: f64 = 1.1;
const STEPS_BETWEEN_CHECKS: usize = 16;
/// The steps of one series may take 512 MB.
const MAX_STEPS: usize = 1 << 25;
/// So many products of a rate and a time are still finite.
const MAX_TIME: f64 = 1e200;

#[derive(Debug, thiserror::Error)]
#[error(
    "the time is too long beside the fastest rates for a network of this size; use a smaller network or an earlier time"
)]
pub struct TooManySteps;

pub struct Distribution {
    pub passage: Passage,
    series: Option<Series>,
    chain: Option<AbsorbingChain>,
}

/// The chances of arriving after the start, up to some time and later. Each keeps its digits when it is small.
#[derive(Clone, Copy)]
struct Split {
    by_then: f64,
    later: f64,
}

struct Series {
    alpha: f64,
    /// From each state, the chance of arriving in the next step.
    arriving: Vec<f64>,
    /// From each state, the chance of arriving in that step or a later one. It is empty if it is not followed.
    pending: Vec<f64>,
    scratch: Vec<f64>,
    /// The states that it may start in, with their chances.
    start: Vec<(usize, f64)>,
    /// After each number of steps.
    splits: Vec<Split>,
    /// From the last of those steps on, the share of the pending chance that arrives in each.
    hazard: Option<f64>,
}

impl Distribution {
    pub fn of(passage: Passage) -> Self {
        Self { passage, series: None, chain: None }
    }

    /// The chance of getting there by a time, which may be infinite.
    pub async fn chance_by(&mut self, job: &Job, time: f64) -> Result<f64, Failure> {
        if time.is_infinite() {
            return self.passage.chance(job).await;
        }
        if time == 0.0 || self.passage.is_out_of_reach() {
            return Ok(self.passage.at_once.min(1.0));
        }
        Ok((self.passage.at_once + self.split_at(job, time, false).await?.by_then).min(1.0))
    }

    /// The least time by which it gets there with chance `p`, which is infinite if there is none.
    pub async fn quantile(&mut self, job: &Job, p: f64) -> Result<f64, Failure> {
        let wanted = p - self.passage.at_once;
        if wanted <= 0.0 || (self.passage.is_out_of_reach() && !self.passage.may_never) {
            return Ok(0.0);
        }
        let spare = self.passage.chance(job).await? - p;
        if spare <= if self.passage.may_never { TOLERANCE * p } else { 0.0 } {
            return Ok(f64::INFINITY);
        }
        // The first guess is right for an exponential time, and is no shorter than a tenth of the mean.
        let mut time = self.passage.equations.mean_stay(job).await? * (wanted / spare).ln_1p().clamp(0.1, 1.0);
        // Only far out in the tail would the chance so far have too few digits of what is still to come.
        let is_in_tail = spare < wanted / 100.0;
        // It rises with the time, through 0 at the quantile. In logarithms it is close to a straight line.
        let mut excess_at = async |time: f64| -> Result<f64, Failure> {
            let Split { by_then, later } = self.split_at(job, time, is_in_tail).await?;
            Ok(if is_in_tail { (spare / later).ln() } else { (by_then / wanted).ln() })
        };
        let mut below = (0.0, f64::NEG_INFINITY);
        let mut above = (f64::INFINITY, f64::INFINITY);
        let mut was_below = false;
        let mut stride = 1.0;
        loop {
            let excess = excess_at(time).await?;
            // The Illinois method: an end that stays put twice counts for half.
            if excess < 0.0 {
                below = (time, excess);
                above.1 /= if was_below { 2.0 } else { 1.0 };
            } else {
                above = (time, excess);
                below.1 /= if was_below { 1.0 } else { 2.0 };
            }
            was_below = excess < 0.0;
            if excess.abs() <= TOLERANCE / 100.0 || above.0 - below.0 <= TOLERANCE * time {
                return Ok(time);
            }
            let secant = below.0 + (above.0 - below.0) * below.1 / (below.1 - above.1);
            time = match above.0 {
                // A later time takes more steps, so the quantile is passed by as little as may be.
                f64::INFINITY => {
                    stride *= 2.0;
                    time * (1.0 - stride * excess).min(2.0)
                }
                _ if below.0 < secant && secant < above.0 => secant,
                _ => below.0.midpoint(above.0),
            };
        }
    }

    /// `later` means nothing unless it is asked for.
    async fn split_at(&mut self, job: &Job, time: f64, needs_later: bool) -> Result<Split, Failure> {
        if time > MAX_TIME {
            return Err(Failure::new(FailureKind::TooLarge, super::equations::OutOfRange));
        }
        let transient = &self.passage.equations.transient;
        let alpha = self.series.as_ref().map_or_else(|| transient.fastest_exit(), |series| series.alpha);
        if transient.list().is_some() && cost_of_squaring(transient.count as f64, alpha * time).is_some() {
            return self.split_by_squaring(job, time).await;
        }
        let follows_pending = needs_later || alpha * time > MANY_STEPS;
        let series = match self.series.take().filter(|series| !follows_pending || !series.pending.is_empty()) {
            Some(series) => series,
            None => Series::new(job, &mut self.passage, follows_pending).await?,
        };
        self.series.insert(series).split_at(job, &self.passage, time, needs_later).await
    }

    async fn split_by_squaring(&mut self, job: &Job, time: f64) -> Result<Split, Failure> {
        let chances = self.passage.chances(job).await?.to_vec();
        let Passage { equations, into_target, .. } = &self.passage;
        let transient = &equations.transient;
        let chain = match (self.chain.take(), transient.list()) {
            (Some(chain), _) => chain,
            (None, list) => {
                AbsorbingChain::new(job, transient, list.expect("only a list is squared"), into_target).await
            }
        };
        let belief = self.chain.insert(chain).propagate(job, &equations.start, time).await;
        let mass = sum(&equations.start);
        Ok(Split { by_then: mass * belief[transient.count], later: mass * dot(&chances, &belief) })
    }
}

impl Series {
    async fn new(job: &Job, passage: &mut Passage, follows_pending: bool) -> Result<Self, Failure> {
        let pending = if follows_pending { passage.chances(job).await?.to_vec() } else { Vec::new() };
        let alpha = passage.equations.transient.fastest_exit() * if follows_pending { SLACK } else { 1.0 };
        let start = passage.equations.start.iter().copied().enumerate().filter(|(_, mass)| *mass > 0.0).collect();
        let arriving: Vec<f64> = passage.into_target.iter().map(|rate| rate / alpha).collect();
        let mut series =
            Self { alpha, scratch: arriving.clone(), arriving, pending, start, splits: Vec::new(), hazard: None };
        series.splits.push(Split { by_then: 0.0, later: series.at_the_start(&series.pending) });
        Ok(series)
    }

    fn at_the_start(&self, vector: &[f64]) -> f64 {
        self.start.iter().fold(0.0, |sum, &(state, mass)| sum + mass * vector.get(state).unwrap_or(&0.0))
    }

    fn last(&self) -> Split {
        self.splits[self.splits.len() - 1]
    }

    async fn split_at(&mut self, job: &Job, passage: &Passage, time: f64, needs_later: bool) -> Result<Split, Failure> {
        let mean = self.alpha * time;
        self.extend(job, passage, mean).await?;
        let steps = (self.splits.len() - 1) as f64;
        if let Some(hazard) = self.hazard.filter(|_| mean > 2.0 * steps + MANY_STEPS) {
            // The Poisson mean of `(1 − hazard)^(n − steps)`. Fewer steps than those have no weight to speak of.
            return Ok(self.last().decayed(-mean * hazard - steps * (-hazard).ln_1p()));
        }
        let mut tail = TOLERANCE / 10.0;
        loop {
            let weights = Weights::new(mean, tail);
            self.extend(job, passage, weights.last() as f64).await?;
            let mut total = Split { by_then: 0.0, later: 0.0 };
            for (steps, weight) in weights.iter() {
                let Split { by_then, later } = self.after(steps);
                total = Split { by_then: total.by_then + weight * by_then, later: total.later + weight * later };
            }
            job.spend(100 * mean.sqrt() as usize + 200).await;
            let least = if needs_later { total.by_then.min(total.later.sqrt()) } else { total.by_then };
            if tail <= TOLERANCE * least || tail <= f64::MIN_POSITIVE {
                return Ok(total);
            }
            tail = (TOLERANCE * least / 2.0).max(tail * tail).max(f64::MIN_POSITIVE);
        }
    }

    fn after(&self, steps: usize) -> Split {
        self.splits.get(steps).copied().unwrap_or_else(|| {
            self.last().decayed((steps + 1 - self.splits.len()) as f64 * (-self.hazard.unwrap_or(0.0)).ln_1p())
        })
    }

    /// Follows the chain for so many steps, or until its tail is known.
    async fn extend(&mut self, job: &Job, passage: &Passage, steps: f64) -> Result<(), Failure> {
        let transient = &passage.equations.transient;
        let alpha = self.alpha;
        while self.splits.len() as f64 <= steps && self.hazard.is_none() {
            let by_then = self.last().by_then + self.at_the_start(&self.arriving);
            for vector in [&mut self.arriving, &mut self.pending].into_iter().filter(|vector| !vector.is_empty()) {
                let finish = |first: usize, chunk: &mut [f64]| {
                    let per_step = 1.0 / alpha;
                    let own = &vector[first..];
                    let exits = &transient.exits[first..];
                    let mut place = 0;
                    while place < chunk.len() {
                        chunk[place] = (chunk[place] + (alpha - exits[place]) * own[place]) * per_step;
                        place += 1;
                    }
                };
                transient.multiply_then(job, vector, &mut self.scratch, &finish).await;
                std::mem::swap(vector, &mut self.scratch);
            }
            self.splits.push(Split { by_then, later: self.at_the_start(&self.pending) });
            job.spend(2 * self.start.len()).await;
            job.reach(self.splits.len() as f64 / steps);

            if !self.pending.is_empty() && self.splits.len().is_multiple_of(STEPS_BETWEEN_CHECKS) {
                let [least, most] = range_of_ratio(&self.arriving, &self.pending);
                let is_over = self.last().later <= f64::EPSILON.powi(2) * by_then;
                // Once next to nothing is pending, any hazard will do.
                self.hazard = if is_over {
                    Some(0.1)
                } else {
                    Some(least.min(1.0 / SLACK)).filter(|_| most - least <= TOLERANCE * least)
                };
            }
            if self.splits.len() > MAX_STEPS {
                return Err(Failure::new(FailureKind::TooLarge, TooManySteps));
            }
            if 2.0 * self.splits.len() as f64 * transient.cost_of_product > TRIAL_OPERATIONS {
                check_operations(2.0 * steps * transient.cost_of_product, steps)?;
            }
        }
        Ok(())
    }
}

impl Split {
    /// After the pending chance has shrunk by `exp(log_share)`.
    fn decayed(self, log_share: f64) -> Self {
        Self { by_then: self.by_then - self.later * log_share.exp_m1(), later: self.later * log_share.exp() }
    }
}
