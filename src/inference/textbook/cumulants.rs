//! Past the paper: a filter that keeps the joint marginals of some sets of variables, and drops all other cumulants.
//!
//! A joint state `x` also names a *moment*: the probability that each variable with `x_i ≠ 0` is in that state. Those
//! variables are the moment's set. The moments of all the joint states say as much as their probabilities do.

use super::conditioning::{ImpossibleEvidence, apply, condition_joint, log_of_possible, seen_at};
use super::exact_filter::Filtered;
use super::joint::{JointMatrix, StateSpace, initial_distribution};
use super::normalize;
use super::stretch::stretches_until;
use crate::model::{Evidence, Network};

/// Runge–Kutta steps for each expected jump.
const STEPS_PER_JUMP: f64 = 10.0;

/// Whether a set of variables is kept. At order `K`, those of up to `K` variables are.
pub type IsKept<'a> = &'a dyn Fn(&[usize]) -> bool;

/// The belief is listed as a joint, of which only the kept moments count. The fast filter stores only those.
pub fn filter(network: &Network, evidence: &Evidence, t: f64, is_kept: IsKept) -> Result<Filtered, ImpossibleEvidence> {
    let space = StateSpace::whole(network);
    let close = |p: &[f64]| close(&space, p, is_kept);
    let mut p = initial_distribution(network, &space);
    let mut log_likelihood = condition_joint(network, &space, &mut p, evidence, 0.0)?;
    for stretch in stretches_until(network, evidence, t) {
        if stretch.from > 0.0 {
            for (i, seen) in seen_at(network, evidence, stretch.from)? {
                p = apply(network, &space, &close(&p), i, &seen);
                log_likelihood += log_of_possible(normalize(&mut p), stretch.from)?;
            }
        }
        let q = JointMatrix::new(network, &stretch, &space);
        let steps = (STEPS_PER_JUMP * stretch.alpha * (stretch.to - stretch.from)).ceil();
        for _ in 0..steps as usize {
            p = runge_kutta_step(&p, (stretch.to - stretch.from) / steps, &|p| q.times_q(&close(p)));
            log_likelihood += normalize(&mut p).ln();
        }
    }
    Ok(Filtered { marginals: space.project(&p), log_likelihood })
}

/// The table with the mass and the kept moments of `p`, and no other cumulants. Its entries may be negative.
pub fn close(space: &StateSpace, p: &[f64], is_kept: IsKept) -> Vec<f64> {
    let mut m = p.to_vec();
    let mass = normalize(&mut m);
    add_to_state_zero(space, &mut m, 1.0);

    // m_S = Σ κ_B · m_{S∖B}, over the B ⊆ S that hold the first member of S. A subset's row comes before its set's.
    let mut kappa = vec![0.0; m.len()];
    for row in 1..m.len() {
        let x = space.state(row);
        let set: Vec<usize> = (0..x.len()).filter(|&i| x[i] != 0).collect();
        let mut rows_of_blocks = vec![space.row_with(0, set[0], x[set[0]])];
        for &i in &set[1..] {
            for index in 0..rows_of_blocks.len() {
                rows_of_blocks.push(space.row_with(rows_of_blocks[index], i, x[i]));
            }
        }
        // κ_S itself is still 0 here.
        let sum: f64 = rows_of_blocks.iter().map(|&block| kappa[block] * m[row - block]).sum();
        if is_kept(&set) {
            kappa[row] = m[row] - sum;
        } else {
            m[row] = sum;
        }
    }

    add_to_state_zero(space, &mut m, -1.0);
    m.iter().map(|probability| mass * probability).collect()
}

/// With the sign +1, turns probabilities into moments: state 0 comes to mean "in any state". With −1, turns them back.
fn add_to_state_zero(space: &StateSpace, table: &mut [f64], sign: f64) {
    for i in 0..space.variables.len() {
        for row in 0..table.len() {
            let row_at_zero = space.row_with(row, i, 0);
            if row_at_zero != row {
                table[row_at_zero] += sign * table[row];
            }
        }
    }
}

/// The classical step of order 4.
fn runge_kutta_step(p: &[f64], h: f64, slope: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let moved = |length: f64, k: &[f64]| Vec::from_iter((0..p.len()).map(|row| p[row] + length * k[row]));
    let k1 = slope(p);
    let k2 = slope(&moved(h / 2.0, &k1));
    let k3 = slope(&moved(h / 2.0, &k2));
    let k4 = slope(&moved(h, &k3));
    (0..p.len()).map(|row| p[row] + h / 6.0 * (k1[row] + 2.0 * k2[row] + 2.0 * k3[row] + k4[row])).collect()
}
