//! Uniformization (§2.2), the paper's Eq. 1:
//!
//! ```text
//! p·e^{Qt} = Σ_k e^{−αt} (αt)^k / k! · pM^k
//! ```
//!
//! While a variable is held, the rows of `M` sum to less than one, and mass *leaks*. What remains is the probability
//! that the variable stayed where it was seen (§5). So each vector here is kept normalized, with its mass beside it.

use super::stretch::Stretch;

/// One step of the chain. From `v` it gives `vM` normalized, and the mass that `vM` had.
pub type Step<'a> = &'a dyn Fn(&[f64]) -> (Vec<f64>, f64);

/// Term `k` of Eq. 1, which is `weight · mass · v`.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The Poisson probability of exactly `k` steps.
    pub weight: f64,
    /// The mass of `pM^k`.
    pub mass: f64,
    /// `pM^k`, normalized.
    pub v: Vec<f64>,
}

/// Terms 0 to `l` of Eq. 1.
pub fn terms(p: &[f64], alpha_t: f64, l: usize, step: Step) -> Vec<Term> {
    let mut terms = vec![Term { weight: (-alpha_t).exp(), mass: 1.0, v: p.to_vec() }];
    for k in 1..=l {
        let previous = &terms[k - 1];
        let (v, kept) = step(&previous.v);
        terms.push(Term { weight: previous.weight * alpha_t / k as f64, mass: previous.mass * kept, v });
    }
    terms
}

/// The sum of Eq. 1, normalized, and its mass. As in Theorem 4, the weights are first divided by their total, `1 − R_l`.
pub fn sum(terms: &[Term]) -> (Vec<f64>, f64) {
    let mut p = vec![0.0; terms[0].v.len()];
    let mut total_weight = 0.0;
    let mut total_mass = 0.0;
    for term in terms {
        for (entry, v) in p.iter_mut().zip(&term.v) {
            *entry += term.weight * term.mass * v;
        }
        total_weight += term.weight;
        total_mass += term.weight * term.mass;
    }
    for entry in &mut p {
        *entry /= total_mass;
    }
    (p, total_mass / total_weight)
}

/// Carries `p` through a stretch, with one series for each piece. Returns the log of the mass that did not leak.
pub fn predict(p: &mut Vec<f64>, stretch: &Stretch, theta: f64, l: usize, step: Step) -> f64 {
    let mut log_mass = 0.0;
    let mut piece = 0.0;
    while stretch.piece_start(piece, theta) < stretch.to {
        let t = stretch.piece_start(piece + 1.0, theta) - stretch.piece_start(piece, theta);
        let (next, mass) = sum(&terms(p, stretch.alpha * t, l, step));
        *p = next;
        log_mass += mass.ln();
        piece += 1.0;
    }
    log_mass
}

/// `R_l` of Theorem 4: the weight of the terms after `l`, which may be infinite. `αt` may be up to a few hundred.
pub fn poisson_tail(alpha_t: f64, l: f64) -> f64 {
    // `1 − Σ_{k ≤ l}` would lose a small tail to rounding, so this adds up the later weights until they vanish.
    let mut weight = (-alpha_t).exp();
    let mut tail = 0.0;
    for k in 1..2 * alpha_t as u32 + 100 {
        weight *= alpha_t / f64::from(k);
        if f64::from(k) > l {
            tail += weight;
        }
    }
    tail
}
