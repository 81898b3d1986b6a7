//! [Conditioning](crate::inference::joint::conditioning) of a belief or a message that holds logarithms.

use super::logs::{self, OPERATIONS_PER_ENTRY};
use crate::inference::Job;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::joint::conditioning::first_impossible;
use crate::inference::joint::marginals::variables_not_in;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Axes, Factor, copy_from_state, move_to_state};
use crate::model::Network;
use crate::wording::number;

/// Beside a logarithm of this size, the differences between states have fewer than seven digits left.
const MAX_LOG: f64 = 1e9;

/// Conditions the belief on an event, and returns the event's log-likelihood. At time 0 the belief is not read.
pub async fn condition(
    job: &Job,
    network: &Network,
    log_belief: &mut Vec<f64>,
    event: &Event,
    in_force: &EvidenceInForce,
) -> Result<f64, Rejection> {
    let known = &in_force.known;
    let mut joint = if event.time == 0.0 {
        initial(job, network, known).await
    } else {
        Factor { axes: Axes::new(network, event.free_before(in_force)), values: std::mem::take(log_belief) }
    };
    if let Some(entry) = event.entry() {
        multiply(job, &mut joint, &entry.rates(network, known)).await;
        if joint.values.iter().all(|log| !log.is_finite()) {
            return Err(Rejection::Jump(entry));
        }
        let extent = joint.extent(network, entry.to.variable);
        move_to_state(&mut joint.values, extent, entry.to.state, f64::NEG_INFINITY, log_of_sum);
    }
    let before = joint.clone();
    reshape(job, network, &mut joint, variables_not_in(&in_force.held), known).await;
    let Some(mut log_likelihood) = logs::normalize(job, &mut joint.values).await else {
        if event.time == 0.0 {
            return Err(crate::inference::evidence::initial::first_impossible(network, event));
        }
        let support = before.values.iter().map(|log| f64::from(log.is_finite())).collect();
        return Err(first_impossible(Factor { values: support, ..before }, event));
    };
    if log_likelihood < -MAX_LOG {
        job.warn(format!(
            "The evidence at t = {} is so unlikely that the probabilities after it have few right digits.",
            number(event.time)
        ));
    }
    for &jump in event.jumps.iter().filter(|jump| jump.from.is_some()) {
        multiply(job, &mut joint, &jump.rates(network, known)).await;
        log_likelihood += logs::normalize(job, &mut joint.values).await.ok_or(Rejection::Jump(jump))?;
    }
    for likelihood in &event.likelihoods {
        multiply(job, &mut joint, &likelihood.table(network, known)).await;
        let log_mass = logs::normalize(job, &mut joint.values).await;
        log_likelihood += log_mass.ok_or(Rejection::Likelihood(likelihood.observation))?;
    }
    *log_belief = joint.values;
    // Without evidence the mass is one but for rounding.
    Ok(if event.is_blank() { 0.0 } else { log_likelihood })
}

/// Takes a message from just after an event to just before it.
pub async fn condition_back(
    job: &Job,
    network: &Network,
    log_message: Vec<f64>,
    event: &Event,
    in_force: &EvidenceInForce,
) -> Vec<f64> {
    let mut table = Factor { axes: Axes::new(network, variables_not_in(&in_force.held)), values: log_message };
    for likelihood in &event.likelihoods {
        multiply(job, &mut table, &likelihood.table(network, &in_force.known)).await;
    }
    reshape(job, network, &mut table, event.free_before(in_force), &in_force.known).await;
    if let Some(entry) = event.entry() {
        copy_from_state(&mut table.values, table.axes.extent(network, entry.to.variable), entry.to.state);
    }
    for jump in &event.jumps {
        multiply(job, &mut table, &jump.rates(network, &in_force.known)).await;
    }
    table.values
}

/// The initial distribution over the variables that are not seen at time 0, times the probability of those that are.
async fn initial(job: &Job, network: &Network, known: &[Option<usize>]) -> Factor {
    let mut joint = Factor::filled(network, variables_not_in(known), 0.0);
    for variable in 0..known.len() {
        multiply(job, &mut joint, &Factor::initial(network, variable).given(|other| known[other])).await;
    }
    joint
}

/// `ln(e^a + e^b)`.
fn log_of_sum(a: f64, b: f64) -> f64 {
    let larger = a.max(b);
    if larger.is_finite() { larger + (a.min(b) - larger).exp().ln_1p() } else { larger }
}

async fn multiply(job: &Job, logs: &mut Factor, plain: &Factor) {
    logs.combine(plain, |log, factor| log + factor.ln());
    job.spend(OPERATIONS_PER_ENTRY * logs.values.len()).await;
}

async fn reshape(job: &Job, network: &Network, logs: &mut Factor, variables: Vec<usize>, known: &[Option<usize>]) {
    chunked::reshape_filling(job, network, logs, variables, known, &mut Vec::new(), f64::NEG_INFINITY).await;
}
