//! The jump chain of the whole network: the joint states that it visits, whatever time it spends in each.

use super::graph::unobserved;
use crate::inference::joint::{Propagator, cost_of_multiplying};
use crate::inference::linalg::chunked;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, FailureKind, Job, interface};
use crate::model::Network;
use crate::wording::count;

#[derive(Debug, thiserror::Error)]
#[error("following {} jumps one by one would take hours; ask for fewer", count(*.0))]
pub struct TooManyJumps(f64);

pub struct AfterJumps {
    /// Over all the joint states. A path that meets an absorbing state stays there.
    pub belief: Vec<f64>,
    /// The mean time of the last jump, which is infinite if that may never come.
    pub mean_time: f64,
    /// The chance that the last jump never comes.
    pub absorbed: f64,
}

/// Follows a belief over all the joint states through so many jumps.
pub async fn follow(job: &Job, network: &Network, start: &[f64], jumps: f64) -> Result<AfterJumps, Failure> {
    let operations = jumps * (cost_of_multiplying(&unobserved(network))? + 600.0);
    if interface::cost::headroom(operations) < 1.0 {
        return Err(Failure::new(FailureKind::TooLarge, TooManyJumps(jumps)));
    }
    let mut belief = vec![1.0; start.len()];
    let mut exits = vec![0.0; start.len()];
    Propagator::of_rates(job, network, Direction::Backward).await.multiply(job, &belief, 1.0, &mut exits).await;
    let rates = Propagator::of_rates(job, network, Direction::Forward).await;
    belief.copy_from_slice(start);
    let mut stays = vec![0.0; start.len()];
    let mut next = vec![0.0; start.len()];
    let mut mean_time = 0.0;
    let mut absorbed = 0.0;
    for jump in 0..jumps as u64 {
        absorbed = 0.0;
        chunked::for_each(job, &mut stays, &mut |first, chunk| {
            for ((stay, mass), &exit) in chunk.iter_mut().zip(&belief[first..]).zip(&exits[first..]) {
                *stay = if exit > 0.0 { mass / exit } else { 0.0 };
                mean_time += *stay;
                absorbed += if exit > 0.0 { 0.0 } else { *mass };
            }
        })
        .await;
        let keep_absorbed = |first: usize, chunk: &mut [f64]| {
            for ((entry, mass), &exit) in chunk.iter_mut().zip(&belief[first..]).zip(&exits[first..]) {
                *entry += if exit > 0.0 { 0.0 } else { *mass };
            }
        };
        rates.multiply_then(job, &stays, &mut next, &keep_absorbed).await;
        std::mem::swap(&mut belief, &mut next);
        job.reach((jump + 1) as f64 / jumps);
    }
    Ok(AfterJumps { belief, mean_time: if absorbed > 0.0 { f64::INFINITY } else { mean_time }, absorbed })
}
