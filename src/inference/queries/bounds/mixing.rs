//! How fast a network forgets where it started: the constants of the paper's Theorem 3.

use crate::model::{Network, RateMatrix, Variable};

#[derive(Clone, Debug, PartialEq)]
pub struct Mixing {
    /// Each variable's largest exit rate, α_i.
    pub alphas: Vec<f64>,
    /// Each variable's least mixing rate over the states of its parents, γ_i.
    pub gammas: Vec<f64>,
    /// `Σ α_i`.
    pub alpha: f64,
    /// The share of the joint KL that each multiplication by `M` is sure to remove, `γ′/α`.
    pub gamma: f64,
    /// The rate at which the joint KL is sure to fall, `min α_i γ_i`.
    pub gamma_prime: f64,
}

impl Mixing {
    pub fn of(network: &Network) -> Self {
        let variables = network.variables();
        let alphas: Vec<f64> = variables.iter().map(|variable| variable.fastest_exit(None)).collect();
        let gammas: Vec<f64> = variables.iter().zip(&alphas).map(|(v, &alpha)| least_mixing_rate(v, alpha)).collect();
        let alpha = alphas.iter().fold(0.0, |total, alpha| total + alpha);
        // A variable with one state has nothing to forget.
        let uncertain = (0..variables.len()).filter(|&variable| variables[variable].states.len() > 1);
        let gamma_prime = uncertain.map(|i| alphas[i] * gammas[i]).reduce(f64::min).unwrap_or(0.0);
        Self { alphas, gammas, alpha, gamma: if alpha > 0.0 { gamma_prime / alpha } else { 0.0 }, gamma_prime }
    }
}

fn least_mixing_rate(variable: &Variable, alpha: f64) -> f64 {
    variable.rates.rows.iter().map(|q| mixing_rate(q, alpha)).fold(1.0, f64::min)
}

/// The least overlap of two rows of `M = I + Q/α`.
fn mixing_rate(q: &RateMatrix, alpha: f64) -> f64 {
    let entry = |from, to| f64::from(from == to) + if alpha > 0.0 { q.rate(from, to) / alpha } else { 0.0 };
    let m: Vec<Vec<f64>> = (0..q.states()).map(|from| (0..q.states()).map(|to| entry(from, to)).collect()).collect();
    let overlap = |a: usize, b: usize| m[a].iter().zip(&m[b]).map(|(x, y)| x.min(*y)).sum();
    (0..m.len()).flat_map(|a| (0..a).map(move |b| overlap(a, b))).fold(1.0, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn the_papers_constants() {
        let mixing = Mixing::of(paper_example().network());
        assert_eq!((&mixing.alphas[..], mixing.alpha), (&[2.0, 6.0][..], 8.0));
        let found = [mixing.gammas[0], mixing.gammas[1], mixing.gamma, mixing.gamma_prime];
        assert!(found.iter().zip([0.5, 1.0 / 6.0, 0.125, 1.0]).all(|(a, b)| (a - b).abs() < 1e-15), "{found:?}");
    }

    #[test]
    fn b_given_a0_mixes_at_five_sixths_where_the_paper_prints_a_half() {
        let rate = mixing_rate(&paper_example().variables()[1].rates.rows[0], 6.0);
        assert!((rate - 5.0 / 6.0).abs() < 1e-15);
    }
}
