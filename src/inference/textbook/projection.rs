//! The projected step (§3.2): the marginals of `v̂M` for a product `v̂`, found without listing the joint states.
//!
//! `v[j]` is the paper's `v̂_j`, the marginal of variable `j`. A list `given` fixes some variables, each as a pair of
//! the variable and its state.

use super::normalize;
use super::stretch::Stretch;
use crate::model::Network;

/// Eq. 2: `ṽ_j = v̂_j Σ_u v̂(u) M̃_{j|u}`. Since `M̃_{j|u} = I + Q_{j|u}/α`, that is `v̂_j (I + Q̄_j/α)`.
pub fn projected_marginal(network: &Network, stretch: &Stretch, v: &[&[f64]], j: usize) -> Vec<f64> {
    let mut next = vec![0.0; v[j].len()];
    for x in 0..v[j].len() {
        let q_bar = mean_rates(network, v, j, x, &[]);
        for y in 0..v[j].len() {
            next[y] += v[j][x] * stretch.m_entry(x, y, q_bar[y]);
        }
    }
    next
}

/// Row `x` of `Q̄_j = Σ_u v̂(u) Q_{j|u}`: the rates of variable `j`, averaged over its parents.
pub fn mean_rates(network: &Network, v: &[&[f64]], j: usize, x: usize, given: &[(usize, usize)]) -> Vec<f64> {
    let q = &network.variables()[j].rates.rows;
    let mut q_bar = vec![0.0; v[j].len()];
    for (u, probability) in parent_probabilities(network, v, j, given).iter().enumerate() {
        for (y, rate) in q[u].row(x).iter().enumerate() {
            q_bar[y] += probability * rate;
        }
    }
    q_bar
}

/// `v̂(u)` for each assignment `u` of the parents of `j`. In a product, it is the product of their marginals.
pub fn parent_probabilities(network: &Network, v: &[&[f64]], j: usize, given: &[(usize, usize)]) -> Vec<f64> {
    let mut probabilities = vec![1.0];
    for &parent in &network.variables()[j].rates.parents {
        let mut marginal = v[parent].to_vec();
        for &(i, state) in given {
            if i == parent {
                marginal = certain(marginal.len(), state);
            }
        }
        probabilities = outer_product(&probabilities, &marginal);
    }
    probabilities
}

/// §5: `E[λ | given]/α`, the share of the mass that leaks in one step. `λ` is the held variables' total exit rate.
pub fn leak(network: &Network, stretch: &Stretch, v: &[&[f64]], given: &[(usize, usize)]) -> f64 {
    let mut share = 0.0;
    for held in &stretch.intervals {
        let exit_rate = -mean_rates(network, v, held.variable, held.state, given)[held.state];
        share += stretch.per_step(exit_rate);
    }
    share
}

/// The marginal of `v̂M` over a free variable `j`, under interval evidence: Eq. 2, less what leaks from each state.
///
/// The paper leaves this out. Eq. 2 alone passes nothing from a held child to its parents, but a state of `j` in which
/// the child would soon have jumped must lose more mass than one in which it would have stayed.
pub fn leaky_marginal(network: &Network, stretch: &Stretch, v: &[&[f64]], j: usize) -> Vec<f64> {
    let mut next = projected_marginal(network, stretch, v, j);
    for x in 0..v[j].len() {
        // Rounding can take an entry that should be zero just below it.
        next[x] = (next[x] - v[j][x] * leak(network, stretch, v, &[(j, x)])).max(0.0);
    }
    next
}

/// The mass of `v̂M`, which is one unless a variable is held.
pub fn mass_after_step(network: &Network, stretch: &Stretch, v: &[&[f64]]) -> f64 {
    (1.0 - leak(network, stretch, v, &[])).max(0.0)
}

/// The [`Step`](super::uniformization::Step) of a factored belief: `v̂M_⊥` normalized, and the mass that it had.
pub fn projected_step(network: &Network, stretch: &Stretch, marginals: &[f64]) -> (Vec<f64>, f64) {
    let v = split(network, marginals);
    let mut next = Vec::new();
    for j in 0..v.len() {
        if stretch.held[j].is_some() {
            next.extend(v[j]);
        } else {
            let mut marginal = leaky_marginal(network, stretch, &v, j);
            normalize(&mut marginal);
            next.extend(marginal);
        }
    }
    (next, mass_after_step(network, stretch, &v))
}

/// Each variable's marginal, out of the vector in which they lie end to end.
pub fn split<'a>(network: &Network, marginals: &'a [f64]) -> Vec<&'a [f64]> {
    let mut v = Vec::new();
    let mut start = 0;
    for variable in network.variables() {
        let end = start + variable.states.len();
        v.push(&marginals[start..end]);
        start = end;
    }
    v
}

/// The marginal of a variable that is known to be in `state`.
pub fn certain(states: usize, state: usize) -> Vec<f64> {
    let mut marginal = vec![0.0; states];
    marginal[state] = 1.0;
    marginal
}

/// The joint of two independent distributions, in which the first changes fastest.
pub fn outer_product(first: &[f64], second: &[f64]) -> Vec<f64> {
    let mut joint = Vec::with_capacity(first.len() * second.len());
    for b in second {
        for a in first {
            joint.push(a * b);
        }
    }
    joint
}
