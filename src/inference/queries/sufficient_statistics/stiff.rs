//! The integrals over a stiff stretch, by undoing its squarings.
//!
//! Pick one span of some length at random from the stretch. The joint of the states at its two ends gives that for a
//! span half as long, and so on down to spans with about one jump, which uniformization can count.

use super::Totals;
use super::counter::Counter;
use crate::inference::joint::forward_backward::{BackwardMessage, FilteredPiece};
use crate::inference::joint::squaring::Transition;
use crate::inference::linalg::factor::{add_scaled, multiply, normalize, sum};
use crate::inference::{Failure, Job};

/// By the state at a span's start and then at its end, the share of the stretch that such spans cover.
type Ends = Vec<Vec<f64>>;

pub async fn count(
    reached: &mut FilteredPiece<'_>,
    message: &BackwardMessage<'_>,
    counter: &mut Counter,
    totals: &mut Totals,
) -> Result<(), Failure> {
    let job = reached.predictor.job;
    let length = reached.piece.length;
    // Filtering through the piece builds the powers that are used below.
    reached.filtered(length).await?;

    // The stretch is a run of ever shorter powers, and then a remainder.
    let mut belief = reached.start.state.belief.clone();
    let mut remainder = length;
    let mut starts = Vec::new();
    for (level, power) in reached.predictor.powers.levels.iter().enumerate().rev() {
        if remainder >= reached.predictor.powers.span(level) {
            remainder -= reached.predictor.powers.span(level);
            starts.push((level, belief.clone()));
            power.propagate(&mut belief);
            job.spend(belief.len().pow(2)).await;
        }
    }
    let mut backward = counter.count(reached, &belief, message, remainder, remainder, totals).await?;
    let powers = &reached.predictor.powers;
    let mut parts = Vec::new();
    for (level, mut start) in starts.into_iter().rev() {
        let at_end = backward.clone();
        powers.levels[level].propagate_back(&mut backward, &start);
        multiply(&mut start, &backward);
        normalize(&mut start).ok_or(reached.too_unlikely())?;
        parts.push((level, start, at_end));
        job.spend(belief.len().pow(2)).await;
    }

    let Some(&(longest, ..)) = parts.last() else { return Ok(()) };
    let mut ends: Ends = vec![vec![0.0; belief.len()]; belief.len()];
    for level in (0..=longest).rev() {
        let power = &powers.levels[level];
        if level < longest {
            ends = halve(job, &ends, &powers.levels[level + 1], power).await;
        }
        let Some((_, start, at_end)) = parts.pop_if(|part| part.0 == level) else { continue };
        for ((ends, row), share) in ends.iter_mut().zip(&power.rows).zip(start) {
            let mut onward = row.clone();
            multiply(&mut onward, &at_end);
            normalize(&mut onward);
            add_scaled(ends, share * powers.span(level) / length, &onward);
        }
    }

    let shortest = powers.span(0);
    for (state, ends) in ends.iter().enumerate().filter(|(_, ends)| sum(ends) > 0.0) {
        let mut backward = likelihood(ends, &reached.predictor.powers.levels[0].rows[state]);
        normalize(&mut backward);
        belief.fill(0.0);
        belief[state] = 1.0;
        let message = BackwardMessage { values: backward, ..*message };
        counter.count(reached, &belief, &message, shortest, sum(ends) * length, totals).await?;
    }
    Ok(())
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
