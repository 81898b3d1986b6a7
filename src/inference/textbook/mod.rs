//! Celikkaya, Shelton and Lam, *Factored Filtering of Continuous-Time Systems*, in plain loops. Read this first.
//!
//! The code here is written to be read beside the paper, and uses only [`crate::model`]. Under the hood runs on it,
//! and the tests hold the fast methods to it. It is for small problems: it lists every joint state, and
//! `e^{−αt}` underflows once θ passes about 700.
//!
//! # Reading order
//!
//! 1. [`exact_filter`]: a filter conditions on what is seen, predicts to the next evidence, and repeats.
//! 2. [`stretch`]: where the evidence changes, and the rate `α` in between.
//! 3. [`uniformization`]: Eq. 1, which predicts.
//! 4. [`joint`]: the joint states, and `Q` and `M` over them.
//! 5. [`conditioning`]: point evidence and observed transitions.
//! 6. [`projection`]: Eq. 2, which multiplies by `M` without the joint states.
//! 7. [`factored_filter`]: the paper's method, which is the same filter with Eq. 2 inside Eq. 1.
//! 8. [`em`]: how rates are learned from partial data, as those of the paper's real network were.
//! 9. [`cumulants`]: past the paper, a ladder of filters from the factored one to the exact one.
//!
//! # From the paper to the code
//!
//! | Paper | What | Function |
//! | --- | --- | --- |
//! | §1.1 | `p′ = p·e^{Qt}`, between observations | [`uniformization::predict`] |
//! | §2.2 | `M = I + Q/α` | [`stretch::Stretch::m_entry`], [`joint::JointMatrix::times_m`] |
//! | §2.2, **Eq. 1** | the Poisson mixture of `pM^k` | [`uniformization::terms`], [`uniformization::sum`] |
//! | §2.4 | projection onto the marginals | [`joint::StateSpace::project`] |
//! | §3.1 | `Q(x, x′)` from the `Q_{X_i∣u_i}` | [`joint::q_entry`], [`joint::JointMatrix::new`] |
//! | §3.1 | `α = Σ α_i` | [`stretch::Stretch::containing`] |
//! | §3.2, **Eq. 2** | `ṽ_j`, one marginal of `v̂M` | [`projection::projected_marginal`] |
//! | §3.2 | `v̂M_⊥`, all the marginals | [`projection::projected_step`] |
//! | §4.2 | `R_l`, the weight left out | [`uniformization::poisson_tail`] |
//! | §4.2 | `p̂′` of Theorem 4, in pieces | [`factored_filter::filter`] |
//! | §5 | point evidence | [`conditioning::condition_joint`], [`conditioning::condition_product`] |
//! | §5 | interval evidence | [`joint::JointMatrix::new`], [`projection::leaky_marginal`] |
//!
//! # Symbols
//!
//! Vectors are rows. `i` and `j` are variables, `x` and `y` are states, and `u` is an assignment of a variable's
//! parents. A belief `p` or `v` is one vector: a probability for each joint state, or each variable's marginal laid
//! end to end.

#[cfg_attr(not(test), expect(dead_code, reason = "it is here to be read, and to test the fast filter"))]
pub mod exact_filter;
#[cfg_attr(not(test), expect(dead_code, reason = "it is here to be read, and to test the fast filter"))]
pub mod factored_filter;
#[cfg_attr(not(test), expect(dead_code, reason = "it is here to be read, and to test the fast fit"))]
pub mod em;
#[cfg_attr(not(test), expect(dead_code, reason = "it is here to be read, and to test the fast filter"))]
pub mod cumulants;

pub mod conditioning;
pub mod joint;
pub mod projection;
pub mod stretch;
pub mod uniformization;

#[cfg(test)]
mod tests;

/// Scales `v` to sum to one, and returns the sum that it had. A vector of zeros stays as it is.
pub fn normalize(v: &mut [f64]) -> f64 {
    let mass: f64 = v.iter().sum();
    if mass > 0.0 {
        for entry in v {
            *entry /= mass;
        }
    }
    mass
}
