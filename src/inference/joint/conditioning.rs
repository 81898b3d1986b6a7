//! What evidence does to the joint belief. Held variables are left out of it, since their states are known.

use super::marginals::variables_not_in;
use crate::inference::Job;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Axes, Factor, move_to_state};
use crate::model::Network;

/// Conditions the belief on an event, and leaves it over the variables that are free after it.
///
/// Returns the event's log-likelihood. At time 0 the belief is not read. `spare` is scratch.
pub async fn condition(
    job: &Job,
    network: &Network,
    belief: &mut Vec<f64>,
    event: &Event,
    in_force: &EvidenceInForce,
    spare: &mut Vec<f64>,
) -> Result<f64, Rejection> {
    let mut joint = Factor { axes: Axes::default(), values: std::mem::take(belief) };
    let mut log_likelihood = condition_table(job, network, &mut joint, event, in_force, spare).await?;
    for likelihood in &event.likelihoods {
        let log_mass = chunked::absorb(job, &mut joint, &likelihood.table(network, &in_force.known)).await;
        log_likelihood += log_mass.ok_or(Rejection::Likelihood(likelihood.observation))?;
    }
    *belief = joint.values;
    Ok(log_likelihood)
}

/// Takes in the observed states and the jumps.
async fn condition_table(
    job: &Job,
    network: &Network,
    joint: &mut Factor,
    event: &Event,
    in_force: &EvidenceInForce,
    spare: &mut Vec<f64>,
) -> Result<f64, Rejection> {
    let known = &in_force.known;
    let free = variables_not_in(&in_force.held);
    job.spend(20 * known.len() + 1000).await;
    if event.time == 0.0 {
        let log_likelihood = multiply_out_initial(job, network, joint, event, known).await?;
        if joint.variables != free {
            chunked::reshape(job, network, joint, free, known, spare).await;
        }
        return Ok(log_likelihood);
    }
    let before = Axes::new(network, event.free_before(in_force));
    joint.axes = before.clone();
    let mut log_likelihood = 0.0;
    if let Some(entry) = event.entry() {
        log_likelihood +=
            chunked::absorb(job, joint, &entry.rates(network, known)).await.ok_or(Rejection::Jump(entry))?;
        move_to_state(&mut joint.values, before.extent(network, entry.to.variable), entry.to.state, 0.0, |a, b| a + b);
    }
    chunked::reshape(job, network, joint, free, known, spare).await;
    let Some(mass) = chunked::normalize(job, &mut joint.values).await else {
        return Err(first_impossible(Factor { axes: before, values: std::mem::take(spare) }, event));
    };
    // If nothing new is seen, the mass is one but for rounding.
    let is_news = event.observed.iter().any(|seen| before.variables.contains(&seen.variable));
    log_likelihood += if is_news { mass.ln() } else { 0.0 };
    for &jump in event.jumps.iter().filter(|jump| jump.from.is_some()) {
        log_likelihood +=
            chunked::absorb(job, joint, &jump.rates(network, known)).await.ok_or(Rejection::Jump(jump))?;
    }
    Ok(log_likelihood)
}

/// Multiplies out the initial Bayesian network over the variables that are not seen at time 0.
async fn multiply_out_initial(
    job: &Job,
    network: &Network,
    joint: &mut Factor,
    event: &Event,
    known: &[Option<usize>],
) -> Result<f64, Rejection> {
    // Each table joins as soon as its variables have, so that most of them meet a small joint.
    let free = variables_not_in(known);
    let mut log_probability = 0.0;
    let mut waiting = vec![Vec::new(); free.len() + 1];
    for variable in 0..known.len() {
        let factor = Factor::initial(network, variable).given(|other| known[other]);
        job.spend(4 * factor.values.len() + 500).await;
        let needed = factor.variables.iter().max().map_or(0, |last| free.partition_point(|variable| variable <= last));
        waiting[needed].push(factor);
    }
    *joint = Factor::filled(network, Vec::new(), 1.0);
    joint.values.reserve_exact(Axes::new(network, free.clone()).entries() - 1);
    for (needed, factors) in waiting.iter().enumerate() {
        let length = joint.values.len();
        if let Some(&variable) = free[..needed].last() {
            joint.axes.push(variable, network.variables()[variable].states.len());
        }
        let entries = joint.entries();
        chunked::resize(job, &mut joint.values, entries).await;
        let (first, rest) = joint.values.split_at_mut(length);
        for slab in rest.chunks_exact_mut(length) {
            chunked::for_each(job, slab, &mut |start, chunk| chunk.copy_from_slice(&first[start..][..chunk.len()]))
                .await;
        }
        for factor in factors {
            let log_scale = chunked::absorb(job, joint, factor).await;
            log_probability += log_scale.ok_or_else(|| initial::first_impossible(network, event))?;
        }
    }
    // Without evidence the scales cancel, but for rounding.
    Ok(if event.observed.is_empty() { 0.0 } else { log_probability })
}

/// Of observations that leave no mass together, the first that leaves none given those before it.
pub fn first_impossible(mut joint: Factor, event: &Event) -> Rejection {
    let seen = event.observed.iter().find(|seen| {
        joint = joint.given(|variable| (variable == seen.variable).then_some(seen.state));
        joint.values.iter().all(|&mass| mass == 0.0)
    });
    Rejection::ObservedState(*seen.expect("only an observation removes mass"))
}

/// The initial distribution over every variable.
pub fn initial_joint(network: &Network) -> Factor {
    let mut joint = Factor::default();
    let known = vec![None; network.variables().len()];
    Job::at_once(async |job| multiply_out_initial(job, network, &mut joint, &Event::default(), &known).await)
        .expect("without evidence, nothing is impossible");
    joint
}
