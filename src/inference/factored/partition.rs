//! The clusters of a factored belief. Each keeps its joint, and the joints lie end to end in one vector.

use std::ops::Range;

use crate::inference::joint::MAX_JOINT_STATES;
use crate::inference::linalg::factor::{Axes, fold_marginals, normalize};
use crate::inference::{Failure, FailureKind, Layout, Request};
use crate::model::order_by;
use crate::model::wording::{count, rounded};

/// For all the clusters of several variables together.
pub const MAX_STATES: f64 = MAX_JOINT_STATES;

pub struct Partition {
    /// In the order of their first variables, so that without clusters the vector is just the marginals.
    pub clusters: Vec<Axes>,
    pub cluster_of: Vec<usize>,
    /// Where each cluster's joint lies.
    pub joints: Layout,
    pub marginals: Layout,
}

impl Partition {
    pub fn new(request: &Request) -> Result<Self, Failure> {
        let scenario = &request.scenario;
        let mut members: Vec<Vec<usize>> = (0..scenario.variables().len()).map(|variable| vec![variable]).collect();
        let mut states = 0.0;
        for given in request.clusters.iter().filter(|cluster| cluster.len() > 1) {
            let order = order_by(given.len(), &|a, b| given[a].cmp(&given[b]));
            let cluster: Vec<usize> = order.into_iter().map(|index| given[index]).collect();
            states += scenario.network().sizes(&cluster).iter().map(|&size| size as f64).product::<f64>();
            cluster.iter().for_each(|&variable| members[variable].clear());
            members[cluster[0]].extend(&cluster);
        }
        if states > MAX_STATES {
            let found = if states.is_finite() { count(states) } else { format!("over {}", rounded(f64::MAX, 1)) };
            let limit = count(MAX_STATES);
            let message =
                format!("the clusters have {found} joint states, and the limit is {limit}; split the largest");
            return Err(Failure::untyped(FailureKind::TooLarge, message));
        }
        let mut cluster_of = vec![0; members.len()];
        members.retain(|cluster| !cluster.is_empty());
        for (index, cluster) in members.iter().enumerate() {
            cluster.iter().for_each(|&variable| cluster_of[variable] = index);
        }
        let clusters: Vec<Axes> = members.into_iter().map(|cluster| Axes::new(scenario, cluster)).collect();
        let joints = Layout::with_lengths(clusters.iter().map(Axes::entries));
        Ok(Self { clusters, cluster_of, joints, marginals: Layout::of(scenario) })
    }

    /// Where the joint that holds a variable lies.
    pub fn joint_of(&self, variable: usize) -> Range<usize> {
        self.joints.range(self.cluster_of[variable])
    }

    /// Scales each joint to sum to one, and returns whether each had any mass.
    pub fn normalize(&self, v: &mut [f64]) -> bool {
        let (mut cluster, mut has_mass) = (0, true);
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
        self.marginals.ranges().for_each(|range| _ = normalize(&mut marginals[range]));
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
