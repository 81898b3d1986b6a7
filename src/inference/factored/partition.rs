//! The clusters of a factored belief. Each keeps its joint, and the joints lie end to end in one vector.

use std::ops::Range;

use crate::inference::joint::MAX_JOINT_STATES;
use crate::inference::linalg::factor::{Axes, fold_marginals, normalize, normalize_each};
use crate::inference::{Failure, FailureKind, Layout};
use crate::model::{Network, order_by};
use crate::wording::{count, rounded};

/// The most joint states of all the clusters of several variables together.
pub const MAX_STATES: f64 = MAX_JOINT_STATES;

#[derive(Debug, thiserror::Error)]
#[error(
    "the clusters have {} joint states, and the limit is {}; split the largest",
    if .states.is_finite() { count(*.states) } else { format!("over {}", rounded(f64::MAX, 1)) },
    count(MAX_STATES)
)]
pub struct ClustersTooLarge {
    states: f64,
}

pub struct Partition {
    /// In the order of their first variables, so that without clusters the vector is just the marginals.
    pub clusters: Vec<Axes>,
    pub cluster_of: Vec<usize>,
    /// Where each cluster's joint lies.
    pub joints: Layout,
    pub marginals: Layout,
}

impl Partition {
    pub fn new(network: &Network, clusters: &[Vec<usize>]) -> Result<Self, Failure> {
        let mut members: Vec<Vec<usize>> = (0..network.variables().len()).map(|variable| vec![variable]).collect();
        let mut states = 0.0;
        for given in clusters.iter().filter(|cluster| cluster.len() > 1) {
            let order = order_by(given.len(), &|a, b| given[a].cmp(&given[b]));
            let cluster: Vec<usize> = order.into_iter().map(|index| given[index]).collect();
            states += network.sizes(&cluster).iter().map(|&size| size as f64).product::<f64>();
            for &variable in &cluster {
                members[variable].clear();
            }
            members[cluster[0]].extend(&cluster);
        }
        if states > MAX_STATES {
            return Err(Failure::new(FailureKind::TooLarge, ClustersTooLarge { states }));
        }
        let mut cluster_of = vec![0; members.len()];
        members.retain(|cluster| !cluster.is_empty());
        for (index, cluster) in members.iter().enumerate() {
            for &variable in cluster {
                cluster_of[variable] = index;
            }
        }
        let clusters: Vec<Axes> = members.into_iter().map(|cluster| Axes::new(network, cluster)).collect();
        let joints = Layout::with_lengths(clusters.iter().map(Axes::entries));
        Ok(Self { clusters, cluster_of, joints, marginals: Layout::of(network) })
    }

    /// Where the joint that holds a variable lies.
    pub fn joint_of(&self, variable: usize) -> Range<usize> {
        self.joints.range(self.cluster_of[variable])
    }

    /// Scales each joint to sum to one, and returns whether each had any mass.
    pub fn normalize(&self, v: &mut [f64]) -> bool {
        let mut cluster = 0;
        let mut has_mass = true;
        while cluster < self.clusters.len() {
            has_mass &= normalize(&mut v[self.joints.range(cluster)]).is_some();
            cluster += 1;
        }
        has_mass
    }

    /// Writes each variable's marginal.
    pub fn write_marginals(&self, v: &[f64], marginals: &mut [f64]) {
        if self.clusters.len() == self.cluster_of.len() {
            return marginals.copy_from_slice(v);
        }
        let mut scratch = v.to_vec();
        for (cluster, range) in self.clusters.iter().zip(self.joints.ranges()) {
            fold_marginals(&mut scratch[range], &cluster.sizes, |axis, state, sum| {
                marginals[self.marginals.range(cluster.variables[axis]).start + state] = sum;
            });
        }
        normalize_each(&self.marginals, marginals);
    }

    /// Multiplies by a weight for each state of a variable, and returns the mean weight unless that is zero.
    pub fn weigh(&self, v: &mut [f64], variable: usize, weights: &[f64]) -> Option<f64> {
        let stride = self.clusters[self.cluster_of[variable]].stride(variable);
        let joint = &mut v[self.joint_of(variable)];
        for (index, entry) in joint.iter_mut().enumerate() {
            *entry *= weights[index / stride % weights.len()];
        }
        normalize(joint)
    }

    /// Keeps the mass in which a variable is in state `from`, moves it to state `to`, and returns how much it was.
    pub fn condition(&self, v: &mut [f64], variable: usize, from: usize, to: usize) -> Option<f64> {
        let stride = self.clusters[self.cluster_of[variable]].stride(variable);
        let joint = &mut v[self.joint_of(variable)];
        for block in joint.chunks_exact_mut(stride * self.marginals.range(variable).len()) {
            block.copy_within(from * stride..(from + 1) * stride, to * stride);
            block[..to * stride].fill(0.0);
            block[(to + 1) * stride..].fill(0.0);
        }
        normalize(joint)
    }
}
