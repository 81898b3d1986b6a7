//! One step of the factored filter, and what its projection loses of the tie between two variables.

use crate::inference::linalg::divergence;
use crate::inference::textbook::normalize;
use crate::inference::textbook::projection::{self, leak, mean_rates, outer_product};
use crate::inference::textbook::stretch::Stretch;
use crate::model::{Network, arcs};

/// A product of marginals `v̂` that is about to be multiplied by the `M` of a stretch.
pub struct FactoredStep<'a> {
    pub network: &'a Network,
    pub stretch: &'a Stretch,
    /// Each variable's marginal before the step.
    pub v: Vec<&'a [f64]>,
}

/// The joint of two variables at each stage of a step. In each table, the first variable changes fastest.
#[derive(Clone, Debug, PartialEq)]
pub struct PairStep {
    pub before: Vec<f64>,
    /// The two variables' joint in `v̂M`, normalized.
    pub multiplied: Vec<f64>,
    pub projected: Vec<f64>,
    /// `KL(multiplied ‖ projected)`, which is the two variables' mutual information.
    pub lost: f64,
}

impl<'a> FactoredStep<'a> {
    pub fn new(network: &'a Network, stretch: &'a Stretch, marginals: &'a [f64]) -> Self {
        Self { network, stretch, v: projection::split(network, marginals) }
    }

    /// The share of the mass that does not leak in the step.
    pub fn mass(&self) -> f64 {
        projection::mass_after_step(self.network, self.stretch, &self.v)
    }

    /// A free variable's marginal in `v̂M`, which sums to [`Self::mass`].
    pub fn leaky_marginal(&self, variable: usize) -> Vec<f64> {
        projection::leaky_marginal(self.network, self.stretch, &self.v, variable)
    }

    /// Both variables must be free.
    pub fn pair(&self, first: usize, second: usize) -> PairStep {
        let before = outer_product(self.v[first], self.v[second]);
        let mut multiplied = self.leaky_joint(first, second);
        let mut projected = outer_product(&self.leaky_marginal(first), &self.leaky_marginal(second));
        normalize(&mut multiplied);
        normalize(&mut projected);
        let lost = divergence::kl(&multiplied, &projected);
        PairStep { before, multiplied, projected, lost }
    }

    /// The joint of two free variables in `v̂M`. The filter never needs it, since it projects in the same step.
    pub(super) fn leaky_joint(&self, first: usize, second: usize) -> Vec<f64> {
        let Self { network, stretch, v } = self;
        let entry = |x: usize, y: usize| x + y * v[first].len();
        let mut joint = vec![0.0; v[first].len() * v[second].len()];
        for y in 0..v[second].len() {
            for x in 0..v[first].len() {
                let given = [(first, x), (second, y)];
                let probability = v[first][x] * v[second][y];
                joint[entry(x, y)] += probability * (1.0 - leak(network, stretch, v, &given));
                for (to, &rate) in mean_rates(network, v, first, x, &given).iter().enumerate() {
                    joint[entry(to, y)] += probability * stretch.per_step(rate);
                }
                for (to, &rate) in mean_rates(network, v, second, y, &given).iter().enumerate() {
                    joint[entry(x, to)] += probability * stretch.per_step(rate);
                }
            }
        }
        // Rounding can take an entry that should be zero just below it.
        joint.iter().map(|entry| entry.max(0.0)).collect()
    }
}

/// A free variable to show beside `variable`: the `chosen` one, or else a parent, a child, or any other.
pub fn partner(network: &Network, stretch: &Stretch, variable: usize, chosen: Option<usize>) -> Option<usize> {
    let parents = network.variables()[variable].rates.parents.iter().copied();
    let children = arcs(network.variables()).filter(|&(parent, _)| parent == variable).map(|(_, child)| child);
    let mut candidates = chosen.into_iter().chain(parents).chain(children).chain(0..stretch.held.len());
    // The chosen variable may have been deleted since.
    candidates.find(|&other| other != variable && stretch.held.get(other) == Some(&None))
}
