//! Factored uniformization, the paper's method: Eq. 1 on a product of marginals, with Eq. 2 for each multiplication.

use super::conditioning::{ImpossibleEvidence, condition_joint, condition_product};
use super::exact_filter::Filtered;
use super::joint::{StateSpace, initial_distribution};
use super::projection::projected_step;
use super::stretch::stretches_until;
use super::uniformization::predict;
use crate::model::{Evidence, Network};

/// Time is cut into pieces of length `θ/α`, and the series of each piece ends at term `l`.
pub fn filter(
    network: &Network,
    evidence: &Evidence,
    t: f64,
    theta: f64,
    l: usize,
) -> Result<Filtered, ImpossibleEvidence> {
    // The initial distribution need not be a product, so it takes in the evidence at 0 before it is projected.
    // This alone lists the joint states. The fast filter uses variable elimination for it.
    let space = StateSpace::whole(network);
    let mut p = initial_distribution(network, &space);
    let mut log_likelihood = condition_joint(network, &space, &mut p, evidence, 0.0)?;
    let mut v = space.project(&p);

    for stretch in stretches_until(network, evidence, t) {
        if stretch.from > 0.0 {
            log_likelihood += condition_product(network, &mut v, evidence, stretch.from)?;
        }
        // A mixture of products is no product. Eq. 1 mixes only the terms' marginals, and that is its projection.
        log_likelihood += predict(&mut v, &stretch, theta, l, &|v| projected_step(network, &stretch, v));
    }
    Ok(Filtered { marginals: v, log_likelihood })
}
