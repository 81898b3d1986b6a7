//! The marginals of a factored belief that its variables' rates are averaged over, all in one vector.

use std::ops::Range;

use super::partition::Partition;
use crate::inference::linalg::factor::{Axes, add_scaled, extend_product};

/// Parents of one variable that share a cluster. They are averaged jointly.
#[derive(Clone)]
pub struct Group {
    pub cluster: usize,
    /// The parents, in the cluster's order.
    pub axes: Axes,
    /// Where their joint lies among the marginals.
    pub marginal: Range<usize>,
}

/// Every variable's marginal, then a 1, and then the joints and products that were asked for.
pub struct ParentMarginals {
    pub values: Vec<f64>,
    one: usize,
    /// The groups of several variables that every update works out.
    groups: Vec<Group>,
    /// For each product, where its factors lie and where it starts.
    products: Vec<(Vec<Range<usize>>, usize)>,
    scratch: Vec<f64>,
}

impl ParentMarginals {
    pub fn new(partition: &Partition) -> Self {
        let one = partition.marginals.width();
        Self { values: vec![1.0; one + 1], one, groups: Vec::new(), products: Vec::new(), scratch: Vec::new() }
    }

    fn reserve(&mut self, length: usize) -> Range<usize> {
        self.values.resize(self.values.len() + length, 0.0);
        self.values.len() - length..self.values.len()
    }

    /// Unless `is_always_needed`, a group of several is worked out only by [`Self::update_group`].
    pub fn add_group(&mut self, partition: &Partition, axes: Axes, is_always_needed: bool) -> Group {
        let cluster = partition.cluster_of[axes.variables[0]];
        if let [only] = axes.variables[..] {
            return Group { cluster, axes, marginal: partition.marginals.range(only) };
        }
        let group = Group { cluster, marginal: self.reserve(axes.entries()), axes };
        if is_always_needed {
            self.groups.push(group.clone());
        }
        group
    }

    /// Returns where the product of some groups will lie.
    pub fn add_product(&mut self, groups: &[Group]) -> Range<usize> {
        match groups {
            [] => self.one..self.one + 1,
            [only] => only.marginal.clone(),
            _ => {
                let place = self.reserve(groups.iter().map(|group| group.marginal.len()).product());
                self.products.push((groups.iter().map(|group| group.marginal.clone()).collect(), place.start));
                place
            }
        }
    }

    pub fn update(&mut self, partition: &Partition, v: &[f64]) {
        partition.write_marginals(v, &mut self.values[..self.one]);
        for group in &self.groups {
            sum_onto(partition, v, group, &mut self.scratch, &mut self.values);
        }
        for (factors, start) in &self.products {
            self.scratch.clear();
            self.scratch.push(1.0);
            for factor in factors {
                extend_product(&mut self.scratch, &self.values[factor.clone()]);
            }
            self.values[*start..][..self.scratch.len()].copy_from_slice(&self.scratch);
        }
    }

    pub fn update_group(&mut self, partition: &Partition, v: &[f64], group: &Group) {
        if group.axes.variables.len() > 1 {
            sum_onto(partition, v, group, &mut self.scratch, &mut self.values);
        }
    }
}

/// Sums the rest of a group's cluster out, slowest variable first, so that most of the work is on long runs.
fn sum_onto(partition: &Partition, v: &[f64], group: &Group, table: &mut Vec<f64>, marginals: &mut [f64]) {
    let cluster = &partition.clusters[group.cluster];
    table.clear();
    table.extend_from_slice(&v[partition.joints.range(group.cluster)]);
    let mut run = table.len();
    for (variable, &size) in cluster.variables.iter().zip(&cluster.sizes).rev() {
        run /= size;
        if group.axes.variables.contains(variable) {
            continue;
        }
        for outer in 0..table.len() / (size * run) {
            let (first, rest) = table[outer * size * run..][..size * run].split_at_mut(run);
            for slab in rest.chunks_exact(run) {
                add_scaled(first, 1.0, slab);
            }
            if outer > 0 {
                table.copy_within(outer * size * run..(outer * size + 1) * run, outer * run);
            }
        }
        table.truncate(table.len() / size);
    }
    marginals[group.marginal.clone()].copy_from_slice(table);
}
