//! The limit of a large network, by multiplying with `M` until it has forgotten where in a class it began.
//!
//! A belief that has stopped changing may merely be slow. So a random score for each variable's state is also carried
//! backward: the run has settled when the expected score is the same from every state of a class.

use rand::RngCore;
use rand_pcg::Pcg32;

use super::Limit;
use super::classes::Classes;
use crate::inference::Job;
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::interface::cost::headroom;
use crate::inference::joint::{Propagator, initial_joint};
use crate::inference::linalg::factor::sum;
use crate::inference::linalg::kernel::Direction;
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
pub async fn settle(job: &Job, network: &Network, classes: &Classes, step: f64, budget: f64) -> Option<Limit> {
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
    let mut start = (classes.count() > 1).then(|| initial_joint(network).values);
    let mut spent = 0.0;
    let mut last_gap = f64::INFINITY;
    loop {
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
        let on_the_way = start.as_ref().map_or(0.0, |start| sum(start) - sum(&shares));
        let gap = classes.closed().map(|members| spread(members, &score)).fold(on_the_way, f64::max);
        if gap <= TOLERANCE {
            return Some(Limit { weights, shares });
        }
        let between_checks = step * STEPS_BETWEEN_CHECKS as f64;
        let left = between_checks * (gap / TOLERANCE).ln() / (last_gap / gap).ln().max(0.0);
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
