//! Learning rates by expectation–maximization (Nodelman, Shelton and Koller, UAI 2005), which the paper's §6 used.
//!
//! If every path were seen whole, the best rate would be `M/T`: the jumps over the time in which they could be made.
//! The E-step finds `M` and `T` as they are expected under the present rates, given what is seen. The M-step divides.
//!
//! With `f(s)` the filtered belief and `b(s)` the chance of the later evidence from each state, scaled so that
//! `f·b = 1`, the time in `x` is `∫ f_x b_x`, and the jumps from `x` to `y` number `Q(x, y) ∫ f_x b_y`.

use super::conditioning::{ImpossibleEvidence, condition_joint};
use super::joint::{JointMatrix, StateSpace, initial_distribution, parent_assignment};
use super::normalize;
use super::stretch::{Stretch, stretches_until};
use crate::model::{Evidence, Network, RateMatrix};

/// With `αt` at most 2 in a piece, the terms after the 25th weigh less than 1e-19.
const THETA: f64 = 2.0;
const LAST_TERM: usize = 25;

/// By variable, assignment of its parents, state left and state entered: `M` off the diagonal, and `T` on it.
pub type Counts = Vec<Vec<Vec<Vec<f64>>>>;

type Matrix = Vec<Vec<f64>>;

/// One step of EM: each variable's new matrices. A rate whose state is never visited stays as it is.
pub fn step(network: &Network, subjects: &[Evidence]) -> Result<Vec<Vec<RateMatrix>>, ImpossibleEvidence> {
    let counts = expected_counts(network, subjects)?;
    let mut matrices = Vec::new();
    for (variable, counts) in network.variables().iter().zip(&counts) {
        let mut own = Vec::new();
        for (q, counts) in variable.rates.rows.iter().zip(counts) {
            let rate = |x: usize, y: usize| if counts[x][x] > 0.0 { counts[x][y] / counts[x][x] } else { q.rate(x, y) };
            own.push(RateMatrix::from_fn(q.states(), rate).expect("a count is never negative"));
        }
        matrices.push(own);
    }
    Ok(matrices)
}

/// The E-step. Subjects are independent, so their counts add up.
pub fn expected_counts(network: &Network, subjects: &[Evidence]) -> Result<Counts, ImpossibleEvidence> {
    let mut counts = Counts::new();
    for variable in network.variables() {
        let n = variable.states.len();
        counts.push(vec![vec![vec![0.0; n]; n]; variable.rates.rows.len()]);
    }
    for evidence in subjects {
        add_subject(network, evidence, &mut counts)?;
    }
    Ok(counts)
}

/// What happens to the belief between two times.
enum Factor {
    /// What is seen at an instant, as the matrix that multiplies the belief. An observed jump lies off its diagonal.
    Instant(Matrix),
    /// A piece of a stretch, with its `M` and its length.
    Piece(Matrix, Stretch, f64),
}

fn add_subject(network: &Network, evidence: &Evidence, counts: &mut Counts) -> Result<(), ImpossibleEvidence> {
    let space = StateSpace::whole(network);
    let states = 0..space.rows();
    let unit = |x: usize| Vec::from_iter(states.clone().map(|y| f64::from(x == y)));

    // The forward pass keeps the belief before each factor.
    let mut f = initial_distribution(network, &space);
    let mut factors = Vec::new();
    for stretch in stretches_until(network, evidence, evidence.horizon()) {
        let mut seen = Matrix::new();
        for x in states.clone() {
            let mut row = unit(x);
            let likelihood = condition_joint(network, &space, &mut row, evidence, stretch.from).map_or(0.0, f64::exp);
            seen.push(row.iter().map(|share| share * likelihood).collect());
        }
        let before = f.clone();
        condition_joint(network, &space, &mut f, evidence, stretch.from)?;
        factors.push((before, Factor::Instant(seen)));

        let q = JointMatrix::new(network, &stretch, &space);
        let m: Matrix = states.clone().map(|x| q.times_m(&stretch, &unit(x))).collect();
        let pieces = (stretch.alpha * (stretch.to - stretch.from) / THETA).ceil().max(1.0);
        let t = (stretch.to - stretch.from) / pieces;
        for _ in 0..pieces as usize {
            let before = f.clone();
            f = poisson_mixture(&powers(&f, &|v| times(v, &m)), stretch.alpha * t);
            normalize(&mut f);
            factors.push((before, Factor::Piece(m.clone(), stretch.clone(), t)));
        }
    }

    // The backward pass counts in each factor, and takes `b` through it.
    let mut b = vec![1.0; space.rows()];
    for (f, factor) in factors.iter().rev() {
        let mut add =
            |x: usize, y: usize, amount: f64| add_to_family(network, &space.state(x), &space.state(y), amount, counts);
        match factor {
            Factor::Instant(seen) => {
                let earlier = times_from_the_left(seen, &b);
                for x in states.clone() {
                    for y in states.clone().filter(|&y| y != x && seen[x][y] > 0.0) {
                        add(x, y, f[x] * seen[x][y] * b[y] / dot(f, &earlier));
                    }
                }
                b = earlier;
            }
            Factor::Piece(m, stretch, t) => {
                let forward = powers(f, &|v| times(v, m));
                let backward = powers(&b, &|v| times_from_the_left(m, v));
                let earlier = poisson_mixture(&backward, stretch.alpha * t);
                for x in states.clone() {
                    for y in states.clone().filter(|&y| y == x || m[x][y] > 0.0) {
                        let integral = integral(&forward, &backward, [x, y], stretch.alpha, *t) / dot(f, &earlier);
                        add(x, y, if x == y { integral } else { stretch.alpha * m[x][y] * integral });
                    }
                }
                b = earlier;
            }
        }
        normalize(&mut b);
    }
    Ok(())
}

/// `∫ f_x b_y` over a piece. Given `k` steps of `M`, they cut it into `k + 1` parts of equal expected length.
fn integral(forward: &Matrix, backward: &Matrix, [x, y]: [usize; 2], alpha: f64, t: f64) -> f64 {
    let mut weight = (-alpha * t).exp();
    let mut total = 0.0;
    for k in 0..=LAST_TERM {
        for j in 0..=k {
            total += weight * t / (k + 1) as f64 * forward[j][x] * backward[k - j][y];
        }
        weight *= alpha * t / (k + 1) as f64;
    }
    total
}

/// Time in the joint state `x` counts for every variable. A jump to `y` counts for the one variable that moves.
fn add_to_family(network: &Network, x: &[usize], y: &[usize], amount: f64, counts: &mut Counts) {
    for (i, variable) in network.variables().iter().enumerate() {
        if x == y || x[i] != y[i] {
            counts[i][parent_assignment(network, &variable.rates.parents, x)][x[i]][y[i]] += amount;
        }
    }
}

/// `v`, and what one step after another makes of it.
fn powers(v: &[f64], step: &dyn Fn(&[f64]) -> Vec<f64>) -> Matrix {
    let mut powers = vec![v.to_vec()];
    for k in 0..LAST_TERM {
        powers.push(step(&powers[k]));
    }
    powers
}

/// Eq. 1, without normalizing.
fn poisson_mixture(powers: &Matrix, alpha_t: f64) -> Vec<f64> {
    let mut weights = vec![(-alpha_t).exp()];
    for k in 1..powers.len() {
        weights.push(weights[k - 1] * alpha_t / k as f64);
    }
    times(&weights, powers)
}

fn times(v: &[f64], matrix: &Matrix) -> Vec<f64> {
    (0..matrix[0].len()).map(|y| v.iter().zip(matrix).map(|(share, row)| share * row[y]).sum()).collect()
}

fn times_from_the_left(matrix: &Matrix, v: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, v)).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
