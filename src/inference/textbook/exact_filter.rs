//! The exact filter: Eq. 1 on a probability for every joint state.

use super::conditioning::{ImpossibleEvidence, condition_joint};
use super::joint::{JointMatrix, StateSpace, initial_distribution};
use super::stretch::stretches_until;
use super::uniformization::predict;
use crate::model::{Evidence, Network};

/// With `αt` at most 4 in a piece, the terms after the 40th weigh less than 1e-26.
const THETA: f64 = 4.0;
const LAST_TERM: usize = 40;

/// What a filter knows at a time `t`, from the evidence up to and including `t`.
#[derive(Debug)]
pub struct Filtered {
    /// Each variable's marginal, laid end to end.
    pub marginals: Vec<f64>,
    pub log_likelihood: f64,
}

pub fn filter(network: &Network, evidence: &Evidence, t: f64) -> Result<Filtered, ImpossibleEvidence> {
    let space = StateSpace::whole(network);
    let mut p = initial_distribution(network, &space);
    let mut log_likelihood = 0.0;
    for stretch in stretches_until(network, evidence, t) {
        log_likelihood += condition_joint(network, &space, &mut p, evidence, stretch.from)?;
        let q = JointMatrix::new(network, &stretch, &space);
        log_likelihood += predict(&mut p, &stretch, THETA, LAST_TERM, &|v| q.step(&stretch, v));
    }
    Ok(Filtered { marginals: space.project(&p), log_likelihood })
}
