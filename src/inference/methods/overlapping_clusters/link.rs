//! How one variable acts on one region, which may lack its parents or even the variable itself.
//!
//! A host region holds them all. Whatever the region lacks is taken to depend on it only through the variables that
//! the two share, as in the Bethe approximation.

use std::ops::Range;

use crate::inference::linalg::factor::Axes;
use crate::model::Network;

/// With this floor on probabilities, an assignment that the host rules out gets the plain mean of its rates.
const FLOOR: f64 = 1e-200;

pub struct Link {
    /// Where the region's joint lies in the belief.
    pub joint: Range<usize>,
    /// The variable's stride in it, or 0 if the region lacks the variable.
    pub stride: usize,
    /// For each of the region's states, the state of the shared variables. Without a host, the family is shared.
    shared: Vec<u32>,
    host: Option<Host>,
}

struct Host {
    joint: Range<usize>,
    /// For each of the host's states, the state of the shared variables, and the state of the family.
    shared: Vec<u32>,
    family: Vec<u32>,
    shared_states: usize,
}

/// A region's variables, and where its joint lies.
pub type Place<'a> = (&'a Axes, Range<usize>);

impl Link {
    pub fn new(network: &Network, variable: usize, (region, joint): Place, (host, host_joint): Place) -> Self {
        let family = Axes::new(network, [&[variable], &network.variables()[variable].rates.parents[..]].concat());
        let stride = region.stride(variable);
        if joint == host_joint {
            return Self { joint, stride, shared: positions(region, &family), host: None };
        }
        let common = region.variables.iter().copied().filter(|member| host.variables.contains(member));
        let common = Axes::new(network, common.collect());
        let shared = positions(host, &common);
        let family = positions(host, &family);
        let host = Some(Host { joint: host_joint, shared, family, shared_states: common.entries() });
        Self { joint, stride, shared: positions(region, &common), host }
    }

    /// The mean of a table over the family, which starts with the variable, given each of the region's states in turn.
    pub fn conditional_means<'a>(
        &'a self,
        v: &[f64],
        table: &'a [f64],
        scratch: &'a mut Scratch,
    ) -> impl Iterator<Item = f64> {
        let means = match &self.host {
            None => table,
            Some(host) => host.condition(v, table, scratch),
        };
        self.shared.iter().map(|&shared| means[shared as usize])
    }
}

#[derive(Default)]
pub struct Scratch {
    /// For each state of the shared variables, its probability, and the table's sum under that.
    sums: Vec<[f64; 2]>,
    means: Vec<f64>,
}

impl Host {
    fn condition<'a>(&self, v: &[f64], table: &[f64], Scratch { sums, means }: &'a mut Scratch) -> &'a [f64] {
        sums.clear();
        sums.resize(self.shared_states, [0.0; 2]);
        for ((p, &shared), &family) in v[self.joint.clone()].iter().zip(&self.shared).zip(&self.family) {
            let [mass, sum] = &mut sums[shared as usize];
            let p = p.max(FLOOR);
            *mass += p;
            *sum += p * table[family as usize];
        }
        means.clear();
        means.extend(sums.iter().map(|[mass, sum]| sum / mass));
        means
    }
}

fn positions(table: &Axes, part: &Axes) -> Vec<u32> {
    let mut positions = Vec::with_capacity(table.entries());
    table.walk_into(part).for_each(|_, there| positions.push(there as u32));
    positions
}
