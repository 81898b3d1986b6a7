//! The first-step equations by state reduction (Grassmann, Taksar and Heyman, 1985), which subtracts nothing.

use super::transient::List;
use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, divide, dot, sum};

/// A smaller rate has lost digits to underflow.
const MIN_EXIT: f64 = 1e-300;

/// The totals, which are not finite if floating point cannot hold the way to them.
pub async fn solve(job: &Job, list: &List, leaks: &[f64], rewards: &[f64]) -> Vec<f64> {
    let states = leaks.len();
    let mut leaks = leaks.to_vec();
    let mut totals = rewards.to_vec();
    let mut rows = Vec::new();
    for place in 0..states {
        let mut row = vec![0.0; states];
        for &(other, rate) in list.row(place) {
            row[other] = rate;
        }
        rows.push(row);
        job.spend(4 * states).await;
    }

    // Taking a state out hands each jump into it on to wherever it leads, with the reward of a stay there.
    for gone in (0..states).rev() {
        let (earlier, rest) = rows.split_at_mut(gone);
        let first = rest[0][..gone].iter().position(|&rate| rate > 0.0).unwrap_or(gone);
        let onward = &mut rest[0][first..gone];
        let exit = sum(onward) + leaks[gone];
        if exit < MIN_EXIT {
            return vec![f64::NAN; states];
        }
        divide(onward, exit);
        leaks[gone] /= exit;
        totals[gone] /= exit;
        for (place, row) in earlier.iter_mut().enumerate().filter(|(_, row)| row[gone] > 0.0) {
            let inward = row[gone];
            add_scaled(&mut row[first..gone], inward, onward);
            leaks[place] += inward * leaks[gone];
            totals[place] += inward * totals[gone];
            job.spend(onward.len() / 2 + 10).await;
        }
        job.spend(10 * gone).await;
        job.reach(1.0 - (gone as f64 / states as f64).powi(3));
    }

    for (back, row) in rows.iter().enumerate() {
        totals[back] += dot(&row[..back], &totals[..back]);
        job.spend(back + 10).await;
    }
    totals
}
