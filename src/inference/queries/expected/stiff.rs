//! The integrals over a stiff stretch, by undoing its squarings.
//!
//! Pick one span of some length at random from the stretch. The joint of the states at its two ends gives that for a
//! span half as long, and so on down to spans with about one jump, which uniformization can count.

use super::Totals;
use super::counter::Counter;
use crate::inference::Failure;
use crate::inference::interface::job::Job;
use crate::inference::joint::squaring::Transition;
use crate::inference::linalg::factor::{add_scaled, multiply, normalize, sum};
use crate::inference::queries::legs::{Leg, Sequel, too_unlikely};

/// By the state at a span's start and then at its end, the share of the stretch that such spans cover.
type Ends = Vec<Vec<f64>>;

pub async fn count(
    leg: &mut Leg<'_>,
    sequel: &Sequel<'_>,
    counter: &mut Counter,
    totals: &mut Totals,
) -> Result<(), Failure> {
    let (job, length) = (leg.job, leg.piece.length);
    // This makes the powers.
    leg.filtered(length).await?;

    // The stretch is a run of ever shorter powers, and then a remainder.
    let (mut belief, mut remainder, mut starts) = (leg.start.joint.values.clone(), length, Vec::new());
    for (level, power) in leg.stretch.powers.levels.iter().enumerate().rev() {
        if remainder >= leg.stretch.powers.span(level) {
            remainder -= leg.stretch.powers.span(level);
            starts.push((level, belief.clone()));
            power.carry(&mut belief);
            job.spend(belief.len().pow(2)).await;
        }
    }
    let mut later = counter.count(leg, &belief, sequel, [remainder, remainder], totals).await?;
    let (powers, mut parts) = (&leg.stretch.powers, Vec::new());
    for (level, mut start) in starts.into_iter().rev() {
        let at_end = later.clone();
        powers.levels[level].carry_back(&mut later, &start);
        multiply(&mut start, &later);
        normalize(&mut start).ok_or_else(too_unlikely)?;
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
        let mut later = likelihood(ends, &leg.stretch.powers.levels[0].rows[state]);
        normalize(&mut later);
        belief.fill(0.0);
        belief[state] = 1.0;
        let sequel = Sequel { later: &later, backward: sequel.backward };
        counter.count(leg, &belief, &sequel, [shortest, sum(ends) * length], totals).await?;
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
        let later = likelihood(shares, &whole.rows[start]);
        // Each middle state is weighed by the mass that it keeps through the second half.
        let reached = || half.rows[start].iter().zip(&half.log_masses).enumerate().filter(|(_, (p, _))| **p > 0.0);
        let best = reached().fold(f64::NEG_INFINITY, |best, (_, (_, &log_mass))| best.max(log_mass));
        let weighed = || reached().map(|(middle, (p, log_mass))| (middle, p * (log_mass - best).exp()));
        let (total, mut onward) = (weighed().map(|(_, weight)| weight).sum::<f64>(), later.clone());
        for (middle, weight) in weighed() {
            onward.copy_from_slice(&later);
            multiply(&mut onward, &half.rows[middle]);
            halves[start][middle] += weight / total / 2.0 * sum(&onward);
            add_scaled(&mut halves[middle], weight / total / 2.0, &onward);
        }
        job.spend(ends.len() * (ends.len() + 100)).await;
    }
    halves
}
