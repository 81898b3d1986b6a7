//! The integrals over a stiff stretch, by undoing its squarings.
//!
//! Pick one span of some length at random from the stretch. The joint of the states at its two ends gives that for a
//! span half as long, and so on down to spans with about one jump, which uniformization can count.

use super::Totals;
use super::counter::Counter;
use crate::inference::joint::filter::Predictor;
use crate::inference::joint::filtered_piece::{BackwardMessage, FilteredPiece};
use crate::inference::joint::squaring::Transition;
use crate::inference::linalg::factor::{add_scaled, multiply, normalize, sum};
use crate::inference::{Failure, Job};

/// By the state at a span's start and then at its end, the time that such spans cover.
type Ends = Vec<Vec<f64>>;

/// The spans of stiff stretches in which the same variables are held, by their level among the powers.
///
/// Halving costs as much as squaring does, and is linear, so it is done once for all those stretches.
#[derive(Default)]
pub struct Spans {
    by_level: Vec<Ends>,
}

impl Spans {
    /// Cuts a stretch into a run of ever shorter powers, which wait to be counted, and a remainder, which is counted.
    pub async fn add_stretch(
        &mut self,
        reached: &mut FilteredPiece<'_>,
        message: &BackwardMessage<'_>,
        counter: &mut Counter,
        totals: &mut Totals<'_>,
    ) -> Result<(), Failure> {
        let Predictor { job, propagator, ref mut powers, ref mut work, .. } = reached.predictor;
        let mut remainder = reached.piece.length;
        powers.extend_to(job, propagator, work, remainder).await;
        let mut belief = reached.start.state.belief.clone();
        let states = belief.len();
        let mut starts = Vec::new();
        for (level, power) in powers.levels.iter().enumerate().rev() {
            if remainder >= powers.span(level) {
                remainder -= powers.span(level);
                starts.push((level, belief.clone()));
                power.propagate(&mut belief);
                job.spend(states * states).await;
            }
        }
        let mut backward = counter.count(reached, &belief, message, remainder, remainder, totals).await?;

        let powers = &reached.predictor.powers;
        for (level, mut start) in starts.into_iter().rev() {
            let power = &powers.levels[level];
            let at_end = backward.clone();
            power.propagate_back(&mut backward, &start);
            multiply(&mut start, &backward);
            normalize(&mut start).ok_or(reached.too_unlikely())?;
            self.by_level.resize(self.by_level.len().max(level + 1), Ends::new());
            self.by_level[level].resize(states, vec![0.0; states]);
            for ((ends, row), share) in self.by_level[level].iter_mut().zip(&power.rows).zip(start) {
                let mut onward = row.clone();
                multiply(&mut onward, &at_end);
                normalize(&mut onward);
                add_scaled(ends, share * powers.span(level), &onward);
            }
            job.spend(4 * states * states).await;
        }
        Ok(())
    }

    /// Counts what happens in all the spans. `reached` is any piece in which the same variables are held.
    pub async fn count(
        mut self,
        reached: &mut FilteredPiece<'_>,
        message: &BackwardMessage<'_>,
        counter: &mut Counter,
        totals: &mut Totals<'_>,
    ) -> Result<(), Failure> {
        let Some(mut ends) = self.by_level.pop() else { return Ok(()) };
        let Predictor { job, propagator, ref mut powers, ref mut work, .. } = reached.predictor;
        let longest = powers.span(self.by_level.len());
        powers.extend_to(job, propagator, work, longest).await;
        while let Some(own) = self.by_level.pop() {
            let level = self.by_level.len();
            ends = halve(job, &ends, &powers.levels[level + 1], &powers.levels[level]).await;
            for (ends, own) in ends.iter_mut().zip(&own) {
                add_scaled(ends, 1.0, own);
            }
        }

        let shortest = powers.span(0);
        let briefest = powers.levels[0].clone();
        for (state, ends) in ends.iter().enumerate().filter(|(_, ends)| sum(ends) > 0.0) {
            let mut backward = likelihood(ends, &briefest.rows[state]);
            normalize(&mut backward);
            let mut belief = vec![0.0; ends.len()];
            belief[state] = 1.0;
            let message = BackwardMessage { values: backward, ..*message };
            counter.count(reached, &belief, &message, shortest, sum(ends), totals).await?;
        }
        Ok(())
    }
}

/// What the evidence must say of each end, to turn its chance from some start into this share.
fn likelihood(shares: &[f64], chances: &[f64]) -> Vec<f64> {
    shares.iter().zip(chances).map(|(share, &chance)| if chance > 0.0 { share / chance } else { 0.0 }).collect()
}

/// Splits each span at its middle.
async fn halve(job: &Job, ends: &Ends, whole: &Transition, half: &Transition) -> Ends {
    let mut halves = vec![vec![0.0; ends.len()]; ends.len()];
    for (start, shares) in ends.iter().enumerate().filter(|(_, shares)| sum(shares) > 0.0) {
        let backward = likelihood(shares, &whole.rows[start]);
        // Each middle state is weighed by the mass that it keeps through the second half.
        let middles = || half.rows[start].iter().zip(&half.log_masses).enumerate().filter(|(_, (p, _))| **p > 0.0);
        let best = middles().fold(f64::NEG_INFINITY, |best, (_, (_, &log_mass))| best.max(log_mass));
        let weighed = || middles().map(|(middle, (p, log_mass))| (middle, p * (log_mass - best).exp()));
        let total = weighed().map(|(_, weight)| weight).sum::<f64>();
        let mut onward = backward.clone();
        for (middle, weight) in weighed() {
            onward.copy_from_slice(&backward);
            multiply(&mut onward, &half.rows[middle]);
            halves[start][middle] += weight / total / 2.0 * sum(&onward);
            add_scaled(&mut halves[middle], weight / total / 2.0, &onward);
        }
        job.spend(ends.len() * (ends.len() + 100)).await;
    }
    halves
}
