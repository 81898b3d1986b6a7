//! Conditioning a belief on what is seen at one instant (§5).
//!
//! Point evidence and the start of an interval both say which state a variable is in. The rest of an interval is taken
//! in by the mass that leaks while the belief is predicted. The paper has no observed transitions: an interval that
//! ends just as another state is seen. One multiplies the belief by the jump's rate, so the likelihood is a density.

use super::joint::{StateSpace, local_rates};
use super::normalize;
use super::projection::{certain, mean_rates, split};
use super::stretch::observations;
use crate::model::{Evidence, Network};

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the evidence at t = {time} has probability zero")]
pub struct ImpossibleEvidence {
    pub time: f64,
}

/// What is seen of one variable at an instant.
#[derive(Clone, Copy)]
enum Seen {
    State(usize),
    Transition { from: usize, to: usize },
}

/// Conditions a joint belief on what is seen at `time`, and returns the log-likelihood of that.
pub fn condition_joint(
    network: &Network,
    space: &StateSpace,
    p: &mut Vec<f64>,
    evidence: &Evidence,
    time: f64,
) -> Result<f64, ImpossibleEvidence> {
    for (i, seen) in seen_at(evidence, time)? {
        let mut next = vec![0.0; p.len()];
        for row in 0..p.len() {
            let x = space.state(row);
            match seen {
                Seen::State(state) if x[i] == state => next[row] = p[row],
                Seen::Transition { from, to } if x[i] == from => {
                    next[space.row_with(row, i, to)] = p[row] * local_rates(network, i, &x).rate(from, to);
                }
                _ => {}
            }
        }
        *p = next;
    }
    log_of_possible(normalize(p), time)
}

/// Conditions a product of marginals on what is seen at `time`, and returns the log-likelihood of that.
pub fn condition_product(
    network: &Network,
    marginals: &mut Vec<f64>,
    evidence: &Evidence,
    time: f64,
) -> Result<f64, ImpossibleEvidence> {
    let mut log_likelihood = 0.0;
    for (i, seen) in seen_at(evidence, time)? {
        let v = split(network, marginals);
        let mut next: Vec<Vec<f64>> = v.iter().map(|marginal| marginal.to_vec()).collect();
        match seen {
            // The variables of a product are independent, so the others learn nothing.
            Seen::State(state) => {
                log_likelihood += log_of_possible(v[i][state], time)?;
                next[i] = certain(v[i].len(), state);
            }
            // The jump's rate ties the parents together, and the projection keeps only the marginal of each.
            Seen::Transition { from, to } => {
                log_likelihood += log_of_possible(mean_rates(network, &v, i, from, &[])[to], time)?;
                for &j in &network.variables()[i].rates.parents {
                    for x in 0..v[j].len() {
                        next[j][x] = v[j][x] * mean_rates(network, &v, i, from, &[(j, x)])[to];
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

/// The variables that are seen at `time`. A transition comes last, so that its rate is taken with the parents known
/// that are seen at the same instant.
fn seen_at(evidence: &Evidence, time: f64) -> Result<Vec<(usize, Seen)>, ImpossibleEvidence> {
    let observations = observations(evidence);
    let mut states = Vec::new();
    let mut transitions = Vec::new();
    for now in observations.iter().filter(|now| now.from == time) {
        let i = now.variable;
        match observations.iter().find(|before| before.variable == i && before.to == time && before.state != now.state)
        {
            Some(before) => transitions.push((i, Seen::Transition { from: before.state, to: now.state })),
            None => states.push((i, Seen::State(now.state))),
        }
    }
    // Two variables never jump at the same instant.
    if transitions.len() > 1 {
        return Err(ImpossibleEvidence { time });
    }
    Ok([states, transitions].concat())
}

fn log_of_possible(likelihood: f64, time: f64) -> Result<f64, ImpossibleEvidence> {
    if likelihood > 0.0 { Ok(likelihood.ln()) } else { Err(ImpossibleEvidence { time }) }
}
