//! The limit of a large network, by multiplying with `M` until it has forgotten where in a class it began.
//!
//! A belief that has stopped changing may merely be slow. So a random score for each variable's state is also carried
//! backward: the run has settled when the expected score is the same from every state of a class. It goes on until
//! the rarest states have their digits too.

use rand::RngCore;
use rand_pcg::Pcg32;

use super::{Limit, NEAR_UNDERFLOW};
use crate::inference::Job;
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::interface::cost::headroom;
use crate::inference::joint::Propagator;
use crate::inference::linalg::kernel::Direction;
use crate::inference::queries::classes::Classes;
use crate::model::Network;

const TOLERANCE: f64 = 1e-10;
const STEPS_BETWEEN_CHECKS: usize = 50;
/// After so many operations, the rate of convergence so far is trusted to tell whether the rest would take hours.
const TRIAL_OPERATIONS: f64 = 2e10;

/// Some chance of staying put makes `M` aperiodic.
fn alpha(network: &Network) -> f64 {
    1.05 * largest_uniformization_rate(network)
}

/// Guesses the number of steps from the slowest variable. Strong dependence can make it far too low.
pub fn likely_steps(network: &Network) -> f64 {
    let rates = network.variables().iter().map(|variable| variable.fastest_exit(None));
    100.0 * alpha(network) / rates.filter(|&rate| rate > 0.0).fold(f64::INFINITY, f64::min)
}

/// Each step takes so many operations. Gives up once `budget` is spent, or if the end lies hours away.
pub async fn settle(
    job: &Job,
    network: &Network,
    classes: &Classes,
    start: &[f64],
    [step, budget]: [f64; 2],
) -> Option<Limit> {
    let held = vec![None; network.variables().len()];
    let alpha = alpha(network);
    let forward = Propagator::new(job, network, &held, Direction::Forward, alpha).await;
    let backward = Propagator::new(job, network, &held, Direction::Backward, alpha).await;
    let mut score = random_score(network);
    let mut weights = vec![0.0; score.len()];
    let mut scratch = vec![0.0; score.len()];
    for &member in classes.closed().flatten() {
        weights[member] = 1.0;
    }
    let is_transient: Vec<bool> = weights.iter().map(|&weight| weight == 0.0).collect();
    let mut start = (classes.count() > 1).then(|| start.to_vec());
    let mut spent = 0.0;
    let mut last_gap = f64::INFINITY;
    loop {
        let earlier = weights.clone();
        for _ in 0..STEPS_BETWEEN_CHECKS {
            let vectors = [(&backward, &mut score), (&forward, &mut weights)].into_iter();
            for (propagator, vector) in vectors.chain(start.iter_mut().map(|start| (&forward, start))) {
                propagator.multiply(job, vector, 1.0, &mut scratch).await;
                std::mem::swap(vector, &mut scratch);
            }
        }
        let shares = start.as_ref().map_or(vec![1.0], |start| {
            classes.closed().map(|members| members.iter().map(|&member| start[member]).sum()).collect()
        });
        let on_the_way = start.as_ref().map_or(0.0, |start| {
            start.iter().zip(&is_transient).filter(|(_, is_transient)| **is_transient).map(|(mass, _)| mass).sum()
        });
        let least_share = shares.iter().copied().filter(|&share| share > 0.0).fold(1.0, f64::min);
        let gap = classes.closed().map(|members| spread(members, &score)).fold(on_the_way / least_share, f64::max);
        let has_its_digits = |(new, old): (&f64, &f64)| (new - old).abs() <= TOLERANCE * new + NEAR_UNDERFLOW;
        if gap <= TOLERANCE && weights.iter().zip(&earlier).all(has_its_digits) {
            return Some(Limit { weights, shares });
        }
        let between_checks = step * STEPS_BETWEEN_CHECKS as f64;
        let left = if gap <= TOLERANCE {
            0.0
        } else {
            between_checks * (gap / TOLERANCE).ln() / (last_gap / gap).ln().max(0.0)
        };
        spent += between_checks;
        last_gap = gap;
        if spent > budget || (spent > TRIAL_OPERATIONS && headroom(spent + left) < 1.0) {
            return None;
        }
        job.reach(gap.ln() / TOLERANCE.ln());
    }
}

/// For each joint state, the sum of a random number for each variable's state.
fn random_score(network: &Network) -> Vec<f64> {
    let mut random = Pcg32::new(0, 0);
    let mut score = vec![0.0];
    for variable in network.variables().iter().filter(|variable| variable.states.len() > 1) {
        let own = Vec::from_iter(variable.states.iter().map(|_| f64::from(random.next_u32()) / f64::from(u32::MAX)));
        score = own.iter().flat_map(|own| score.iter().map(move |rest| own + rest)).collect();
    }
    score
}

fn spread(members: &[usize], score: &[f64]) -> f64 {
    let scores = || members.iter().map(|&member| score[member]);
    scores().fold(f64::MIN, f64::max) - scores().fold(f64::MAX, f64::min)
}
