//! Conditioning a belief on what is seen at one instant (§5).
//!
//! Point evidence and the start of an interval both say which state a variable is in. The rest of an interval is taken
//! in by the mass that leaks while the belief is predicted. The paper has no observed transitions: an interval that
//! ends just as another state is seen, or an entry. One multiplies the belief by the jump's rate, so the likelihood is a
//! density. Nor has it sensors or "one of these", which multiply the belief by a weight for each state.

use super::joint::{StateSpace, local_rates};
use super::normalize;
use super::projection::{certain, mean_rates, split};
use super::stretch::stays;
use crate::model::{Evidence, Finding, Network, Observation};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the evidence at t = {time} has probability zero")]
pub struct ImpossibleEvidence {
    pub time: f64,
}

/// What is seen of one variable at an instant.
pub enum Seen {
    /// The chance of what is seen, in each state. For a sure state it is 1 there, and 0 elsewhere.
    Weights(Vec<f64>),
    /// A jump into the state from any other. If an interval ends here, the belief is sure of the state that is left.
    Transition { to: usize },
}

/// Conditions a joint belief on what is seen at `time`, and returns the log-likelihood of that.
pub fn condition_joint(
    network: &Network,
    space: &StateSpace,
    p: &mut Vec<f64>,
    evidence: &Evidence,
    time: f64,
) -> Result<f64, ImpossibleEvidence> {
    for (i, seen) in seen_at(network, evidence, time)? {
        *p = apply(network, space, p, i, &seen);
    }
    log_of_possible(normalize(p), time)
}

/// A joint belief times what is seen of variable `i`. Its mass is the likelihood of that.
pub fn apply(network: &Network, space: &StateSpace, p: &[f64], i: usize, seen: &Seen) -> Vec<f64> {
    let mut next = vec![0.0; p.len()];
    for row in 0..p.len() {
        let x = space.state(row);
        match *seen {
            Seen::Weights(ref weights) => next[row] = p[row] * weights[x[i]],
            Seen::Transition { to } if x[i] != to => {
                next[space.row_with(row, i, to)] += p[row] * local_rates(network, i, &x).rate(x[i], to);
            }
            Seen::Transition { .. } => {}
        }
    }
    next
}

/// Conditions a product of marginals on what is seen at `time`, and returns the log-likelihood of that.
pub fn condition_product(
    network: &Network,
    marginals: &mut Vec<f64>,
    evidence: &Evidence,
    time: f64,
) -> Result<f64, ImpossibleEvidence> {
    let mut log_likelihood = 0.0;
    for (i, seen) in seen_at(network, evidence, time)? {
        let v = split(network, marginals);
        let mut next: Vec<Vec<f64>> = v.iter().map(|marginal| marginal.to_vec()).collect();
        match seen {
            // The variables of a product are independent, so the others learn nothing.
            Seen::Weights(weights) => {
                next[i] = v[i].iter().zip(weights).map(|(p, weight)| p * weight).collect();
                log_likelihood += log_of_possible(normalize(&mut next[i]), time)?;
            }
            // The jump's rate ties the parents together, and the projection keeps only the marginal of each.
            Seen::Transition { to } => {
                let density = |given: &[(usize, usize)]| -> f64 {
                    let sources = (0..v[i].len()).filter(|&from| from != to);
                    sources.map(|from| v[i][from] * mean_rates(network, &v, i, from, given)[to]).sum()
                };
                log_likelihood += log_of_possible(density(&[]), time)?;
                for &j in &network.variables()[i].rates.parents {
                    for x in 0..v[j].len() {
                        next[j][x] = v[j][x] * density(&[(j, x)]);
                    }
                    normalize(&mut next[j]);
                }
                next[i] = certain(v[i].len(), to);
            }
        }
        *marginals = next.concat();
    }
    Ok(log_likelihood)
}

/// What is seen at `time`. A transition comes after all that is seen of the other variables, so that its rate is taken
/// with what is known of the parents.
pub fn seen_at(network: &Network, evidence: &Evidence, time: f64) -> Result<Vec<(usize, Seen)>, ImpossibleEvidence> {
    let stays = stays(evidence);
    let mut all = Vec::new();
    let mut mover = None;
    for now in stays.iter().filter(|now| now.from == time) {
        let i = now.variable;
        let was_elsewhere =
            stays.iter().any(|before| before.variable == i && before.to == time && before.state != now.state);
        if !was_elsewhere && !evidence.contains(&Observation::at(i, Finding::Entry(now.state), time)) {
            all.push((i, Seen::Weights(network.likelihoods(&now.observed()))));
        } else if mover.replace(now).is_some() {
            // Two variables never jump at the same instant.
            return Err(ImpossibleEvidence { time });
        }
    }
    let mut after_the_jump = Vec::new();
    for seen in evidence.iter().filter(|seen| seen.from == time && seen.state().is_none()) {
        let has_jumped = mover.is_some_and(|mover| mover.variable == seen.variable);
        let list = if has_jumped { &mut after_the_jump } else { &mut all };
        list.push((seen.variable, Seen::Weights(network.likelihoods(seen))));
    }
    all.extend(mover.map(|mover| (mover.variable, Seen::Transition { to: mover.state })));
    all.extend(after_the_jump);
    Ok(all)
}

pub fn log_of_possible(likelihood: f64, time: f64) -> Result<f64, ImpossibleEvidence> {
    if likelihood > 0.0 { Ok(likelihood.ln()) } else { Err(ImpossibleEvidence { time }) }
}
