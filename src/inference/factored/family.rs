//! A variable and its parents, as a factored belief sees them.

use std::ops::Range;

use super::parent_marginals::{Group, ParentMarginals};
use super::partition::Partition;
use crate::inference::linalg::factor::{Axes, Lanes, add_scaled};
use crate::model::Network;

/// A variable's parents, by cluster.
pub struct Family {
    /// The parents in the variable's own cluster, if any, come first.
    pub groups: Vec<Group>,
    pub has_parents_inside: bool,
}

/// Averages one variable's rates over its parents. It owns no memory, so a large network's averagers lie close together.
pub struct Averager {
    pub states: usize,
    /// Where the variable's marginal lies in the belief, if it stands alone.
    pub alone_at: Option<usize>,
    /// Where its matrices lie in the list of all rates, one for each assignment of the groups.
    pub rates: Range<usize>,
    /// The parents in other clusters are distributed as the product of these two marginals.
    weights: [Range<usize>; 2],
}

impl Family {
    /// Adds the variable's matrices to `rates`, and the marginals that it needs to `marginals`.
    pub fn new(
        network: &Network,
        partition: &Partition,
        variable: usize,
        marginals: &mut ParentMarginals,
        rates: &mut Vec<f64>,
    ) -> (Self, Averager) {
        let table = &network.variables()[variable].rates;
        let own = partition.cluster_of[variable];
        let rank = |parent: usize| (partition.cluster_of[parent] != own, partition.cluster_of[parent], parent);
        let mut sorted: Vec<usize> = Vec::with_capacity(table.parents.len());
        for &parent in &table.parents {
            sorted.insert(sorted.partition_point(|&other| rank(other) < rank(parent)), parent);
        }
        let mut groups = Vec::new();
        for members in sorted.chunk_by(|&a, &b| partition.cluster_of[a] == partition.cluster_of[b]) {
            let is_outside = partition.cluster_of[members[0]] != own;
            groups.push(marginals.add_group(partition, Axes::new(network, members.to_vec()), is_outside));
        }
        let has_parents_inside = groups.first().is_some_and(|group| group.cluster == own);
        let outside = &groups[usize::from(has_parents_inside)..];
        let (others, last) = outside.split_at(outside.len().saturating_sub(1));

        let start = rates.len();
        let walk = Axes::new(network, sorted).walk_into(&Axes::new(network, table.parents.clone()));
        walk.for_each(|_, row| rates.extend_from_slice(table.rows[row].entries()));
        let averager = Averager {
            states: table.rows[0].states(),
            alone_at: (partition.clusters[own].variables.len() == 1).then(|| partition.joints.range(own).start),
            rates: start..rates.len(),
            weights: [marginals.add_product(others), marginals.add_product(last)],
        };
        (Self { groups, has_parents_inside }, averager)
    }

    /// Whether the variable's rates depend on another cluster.
    pub fn is_driven(&self) -> bool {
        self.groups.len() > usize::from(self.has_parents_inside)
    }
}

impl Averager {
    /// `Q̄ = Σ_u v̂(u) Q_u` over the parents in other clusters, for each assignment of those in the variable's own.
    pub fn average(&self, rates: &[f64], marginals: &[f64], mean: &mut Vec<f64>) {
        let [first, last] = &self.weights;
        let mut rates = &rates[self.rates.clone()];
        mean.clear();
        mean.resize(rates.len() / (first.len() * last.len()), 0.0);
        for slow in &marginals[last.clone()] {
            for fast in &marginals[first.clone()] {
                add_scaled(mean, fast * slow, rates);
                rates = &rates[mean.len()..];
            }
        }
    }

    /// [`Self::average`] for a binary variable that stands alone, whose matrix is one [`Lanes`].
    #[inline(always)]
    pub fn average_binary(&self, rates: &[f64], marginals: &[f64]) -> [f64; 4] {
        let [first, last] = &self.weights;
        let matrices = rates[self.rates.start..].as_chunks().0;
        let mut mean = Lanes::splat(0.0);
        let mut row = 0;
        let mut slow = last.start;
        while slow < last.end {
            let weight = marginals[slow];
            let mut fast = first.start;
            while fast < first.end {
                mean = mean + Lanes::splat(marginals[fast] * weight) * Lanes::load(&matrices[row]);
                row += 1;
                fast += 1;
            }
            slow += 1;
        }
        mean.to_array()
    }
}
