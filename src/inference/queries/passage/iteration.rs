//! The first-step equations by following the jump chain, with bounds on all that is still to come. Nothing is subtracted.
//!
//! After `k` steps, let `w` be the reward of the next step, `u` the chance of leaving in it, and `y` that of being there
//! still. If `w/u` lies between two numbers in every state, it always will, so the rest of the reward lies between those
//! times `y`. The bounds close as fast as the chain forgets its start, however rarely it leaves.

use super::transient::Transient;
use crate::inference::Job;
use crate::inference::interface::cost::headroom;
use crate::inference::linalg::factor::add_scaled;

const TOLERANCE: f64 = 1e-10;
/// The chance of moving in a step. Staying put now and then makes the chain aperiodic.
const MOVING: f64 = 0.75;
const STEPS_BETWEEN_CHECKS: usize = 16;
/// After so many operations, the rate of convergence is trusted to tell whether the rest would take hours.
pub const TRIAL_OPERATIONS: f64 = 2e10;
/// Smaller numbers are about to underflow, and their ratios have few digits.
const NEGLIGIBLE: f64 = 1e-300;

/// Gives up once `budget` operations are spent, or if the end lies hours away.
pub async fn solve(job: &Job, transient: &Transient, rewards: &[f64], budget: f64) -> Option<Vec<f64>> {
    let per_step =
        |rates: &[f64]| Vec::from_iter(rates.iter().zip(&transient.exits).map(|(rate, exit)| MOVING * rate / exit));
    let mut collected = per_step(rewards);
    let mut leaving = per_step(&transient.leaks);
    let mut staying = transient.ones();
    let mut totals = vec![0.0; rewards.len()];
    let mut scratch = vec![0.0; rewards.len()];
    let between_checks = 3.0 * STEPS_BETWEEN_CHECKS as f64 * transient.cost_of_product;
    let mut spent = 0.0;
    // The cost so far and the gap, when the rate of convergence was last judged.
    let mut judged = (0.0, f64::INFINITY);
    loop {
        for _ in 0..STEPS_BETWEEN_CHECKS {
            add_scaled(&mut totals, 1.0, &collected);
            for vector in [&mut collected, &mut leaving, &mut staying] {
                step(job, transient, vector, &mut scratch).await;
                std::mem::swap(vector, &mut scratch);
            }
        }
        let [least, most] = range_of_ratio(&collected, &leaving);
        let still_there = totals.iter().zip(&staying).filter(|(_, staying)| **staying > NEGLIGIBLE);
        let gaps = still_there.map(|(total, staying)| staying * (most - least) / (total + staying * least));
        let gap = gaps.fold(0.0, |gap, own| if own.is_nan() { f64::INFINITY } else { own.max(gap) });
        if gap <= TOLERANCE {
            add_scaled(&mut totals, if least.is_finite() { least } else { 0.0 }, &staying);
            return Some(totals);
        }
        spent += between_checks;
        job.reach(gap.ln() / TOLERANCE.ln());
        if spent > budget {
            return None;
        }
        if spent > judged.0 + TRIAL_OPERATIONS / 2.0 {
            let left = (spent - judged.0) * (gap / TOLERANCE).ln() / (judged.1 / gap).ln().max(0.0);
            if spent > TRIAL_OPERATIONS && (left.is_nan() || headroom(spent + left) < 1.0) {
                return None;
            }
            judged = (spent, gap);
        }
    }
}

async fn step(job: &Job, transient: &Transient, v: &[f64], next: &mut [f64]) {
    let finish = |first: usize, chunk: &mut [f64]| {
        for ((entry, own), exit) in chunk.iter_mut().zip(&v[first..]).zip(&transient.exits[first..]) {
            *entry = (1.0 - MOVING) * own + MOVING * *entry / exit;
        }
    };
    transient.multiply_then(job, v, next, &finish).await;
}

/// The least and the most of one vector over another, in the states where either counts.
pub fn range_of_ratio(above: &[f64], below: &[f64]) -> [f64; 2] {
    let pairs = above.iter().zip(below).filter(|(above, below)| above.max(**below) > NEGLIGIBLE);
    let ratios = pairs.map(|(above, below)| above / below);
    ratios.fold([f64::INFINITY, 0.0], |[least, most], ratio| [least.min(ratio), most.max(ratio)])
}
