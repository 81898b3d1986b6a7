//! A variable and its parents, as a factored belief sees them.

use std::ops::Range;

use super::partition::Partition;
use crate::inference::factor::{Axes, extend_product};
use crate::inference::walk::Walk;
use crate::model::Scenario;

/// The parents that share a cluster. They are averaged jointly.
pub struct Group {
    /// Where the cluster's joint lies in the belief.
    pub joint: Range<usize>,
    /// From the cluster's states to the group's, unless they are the same.
    walk: Option<Walk>,
}

pub struct Family {
    /// Those in the variable's own cluster, if any, come last.
    pub groups: Vec<Group>,
    /// The number of assignments of each group.
    pub sizes: Vec<usize>,
    /// Which of the variable's matrices belongs to each assignment of the groups.
    pub matrices: Vec<usize>,
    /// `None` if the variable stands alone.
    pub home: Option<Home>,
}

/// A variable's place in a cluster of several.
pub struct Home {
    /// From the cluster's states to those of the variable and its parents in the cluster.
    pub cells: Walk,
    pub stride: usize,
    /// The number of groups in other clusters.
    pub outside: usize,
}

impl Family {
    pub fn new(scenario: &Scenario, partition: &Partition, variable: usize) -> Self {
        let (parents, own) = (&scenario.variables()[variable].rates.parents, partition.cluster_of[variable]);
        let cluster_of = |parent: &usize| partition.cluster_of[*parent];
        let mut sorted = parents.clone();
        sorted.sort_by_key(|parent| (cluster_of(parent) == own, cluster_of(parent), *parent));
        let (mut groups, mut sizes, mut outside) = (Vec::new(), Vec::new(), 0);
        for members in sorted.chunk_by(|a, b| cluster_of(a) == cluster_of(b)) {
            let (cluster, axes) = (&partition.clusters[cluster_of(&members[0])], Axes::new(scenario, members.to_vec()));
            let walk = (cluster.variables != members).then(|| cluster.walk_into(&axes));
            groups.push(Group { joint: partition.joint_of(members[0]), walk });
            sizes.push(axes.entries());
            outside += usize::from(cluster_of(&members[0]) != own);
        }
        let cluster = &partition.clusters[own];
        let home = (cluster.variables.len() > 1).then(|| {
            let inside = sorted.iter().copied().filter(|parent| cluster_of(parent) == own);
            let cells = cluster.walk_into(&Axes::new(scenario, [variable].into_iter().chain(inside).collect()));
            Home { cells, stride: cluster.stride(variable), outside }
        });
        let mut matrices = Vec::new();
        let walk = Axes::new(scenario, sorted).walk_into(&Axes::new(scenario, parents.clone()));
        walk.for_each(|_, matrix| matrices.push(matrix));
        Self { groups, sizes, matrices, home }
    }

    /// Sets `weights` to `v̂(u)`, the probability of each assignment of the first few groups.
    pub fn weigh(&self, v: &[f64], groups: usize, weights: &mut Vec<f64>, scratch: &mut Vec<f64>) {
        weights.clear();
        weights.push(1.0);
        for (group, &size) in self.groups[..groups].iter().zip(&self.sizes) {
            extend_product(weights, group.marginal(v, size, scratch));
        }
    }
}

impl Group {
    pub fn marginal<'a>(&self, v: &'a [f64], size: usize, scratch: &'a mut Vec<f64>) -> &'a [f64] {
        let joint = &v[self.joint.clone()];
        let Some(walk) = &self.walk else { return joint };
        scratch.clear();
        scratch.resize(size, 0.0);
        walk.for_each(|state, assignment| scratch[assignment] += joint[state]);
        scratch
    }

    /// Calls `visit(entry, assignment)` for each entry of the belief that belongs to the group's cluster.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize)) {
        match &self.walk {
            Some(walk) => walk.for_each(|state, assignment| visit(self.joint.start + state, assignment)),
            None => self.joint.clone().zip(0..).for_each(|(entry, assignment)| visit(entry, assignment)),
        }
    }
}
