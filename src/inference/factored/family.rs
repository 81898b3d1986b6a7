//! A variable and its parents, as a factored belief sees them.

use std::ops::Range;

use super::margins::{Group, Margins};
use super::partition::Partition;
use crate::inference::linalg::factor::{Axes, Lanes, add_scaled};
use crate::model::Scenario;

/// A variable's parents, by cluster.
pub struct Family {
    /// Those in the variable's own cluster, if any, come first.
    pub groups: Vec<Group>,
    pub has_parents_inside: bool,
}

/// All that averaging a variable's rates needs. It owns no memory, so those of a large network lie close together.
pub struct Mean {
    pub states: usize,
    /// Where the variable's marginal lies in the belief, if it stands alone.
    pub alone_at: Option<usize>,
    /// Where its matrices lie in the list of all rates, one for each assignment of the groups.
    pub rates: Range<usize>,
    /// The parents in other clusters are distributed as the product of these two margins.
    weights: [Range<usize>; 2],
}

impl Family {
    /// Adds the variable's matrices to `rates`, and the margins that it needs to `margins`.
    pub fn new(
        scenario: &Scenario,
        partition: &Partition,
        variable: usize,
        margins: &mut Margins,
        rates: &mut Vec<f64>,
    ) -> (Self, Mean) {
        let (table, own) = (&scenario.variables()[variable].rates, partition.cluster_of[variable]);
        let rank = |parent: usize| (partition.cluster_of[parent] != own, partition.cluster_of[parent], parent);
        let mut sorted: Vec<usize> = Vec::with_capacity(table.parents.len());
        for &parent in &table.parents {
            sorted.insert(sorted.partition_point(|&other| rank(other) < rank(parent)), parent);
        }
        let mut groups = Vec::new();
        for members in sorted.chunk_by(|&a, &b| partition.cluster_of[a] == partition.cluster_of[b]) {
            let is_outside = partition.cluster_of[members[0]] != own;
            groups.push(margins.add_group(partition, Axes::new(scenario, members.to_vec()), is_outside));
        }
        let has_parents_inside = groups.first().is_some_and(|group| group.cluster == own);
        let outside = &groups[usize::from(has_parents_inside)..];
        let (others, last) = outside.split_at(outside.len().saturating_sub(1));

        let start = rates.len();
        let walk = Axes::new(scenario, sorted).walk_into(&Axes::new(scenario, table.parents.clone()));
        walk.for_each(|_, row| rates.extend_from_slice(table.rows[row].entries()));
        let mean = Mean {
            states: table.rows[0].states(),
            alone_at: (partition.clusters[own].variables.len() == 1).then(|| partition.joints.range(own).start),
            rates: start..rates.len(),
            weights: [margins.add_product(others), margins.add_product(last)],
        };
        (Self { groups, has_parents_inside }, mean)
    }

    /// Whether the variable's rates depend on another cluster.
    pub fn is_driven(&self) -> bool {
        self.groups.len() > usize::from(self.has_parents_inside)
    }
}

impl Mean {
    /// `Q̄ = Σ_u v̂(u) Q_u` over the parents in other clusters, for each assignment of those in the variable's own.
    pub fn average(&self, rates: &[f64], margins: &[f64], mean: &mut Vec<f64>) {
        let ([first, last], mut rates) = (&self.weights, &rates[self.rates.clone()]);
        mean.clear();
        mean.resize(rates.len() / (first.len() * last.len()), 0.0);
        for slow in &margins[last.clone()] {
            for fast in &margins[first.clone()] {
                add_scaled(mean, fast * slow, rates);
                rates = &rates[mean.len()..];
            }
        }
    }

    /// The same for a binary variable that stands alone, whose matrix is one [`Lanes`].
    #[inline(always)]
    pub fn average_binary(&self, rates: &[f64], margins: &[f64]) -> [f64; 4] {
        let ([first, last], matrices) = (&self.weights, rates[self.rates.start..].as_chunks().0);
        let (mut mean, mut row, mut slow) = (Lanes::splat(0.0), 0, last.start);
        while slow < last.end {
            let (weight, mut fast) = (margins[slow], first.start);
            while fast < first.end {
                mean = mean + Lanes::splat(margins[fast] * weight) * Lanes::load(&matrices[row]);
                (row, fast) = (row + 1, fast + 1);
            }
            slow += 1;
        }
        mean.to_array()
    }
}
