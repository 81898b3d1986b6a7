//! Every variable's marginal, from a joint that leaves out the held ones.

use super::pass::BlockSums;
use crate::inference::Layout;
use crate::inference::linalg::factor::{Axes, fold_marginals, normalize};
use crate::model::Network;

pub fn variables_not_in(states: &[Option<usize>]) -> Vec<usize> {
    (0..states.len()).filter(|&variable| states[variable].is_none()).collect()
}

#[derive(Default)]
pub struct Marginals {
    pub layout: Layout,
    pub free: Axes,
    pub held: Vec<Option<usize>>,
}

impl Marginals {
    pub fn new(network: &Network, held: &[Option<usize>]) -> Self {
        Self { layout: Layout::of(network), free: Axes::new(network, variables_not_in(held)), held: held.to_vec() }
    }

    /// The marginals of a joint, which need not sum to one.
    pub fn of(&self, joint: Vec<f64>) -> Vec<f64> {
        let mut marginals = self.sums(&mut BlockSums { fast: joint, slow: vec![1.0], ..BlockSums::default() });
        self.normalize(&mut marginals);
        marginals
    }

    /// The marginals before normalizing, which are linear in the joint. The block sums are used as scratch.
    pub fn sums(&self, BlockSums { fast, slow, .. }: &mut BlockSums) -> Vec<f64> {
        let mut sums = vec![0.0; self.layout.width()];
        let mut split = 0;
        let mut entries = 1;
        while self.free.sizes.get(split).is_some_and(|size| entries * size <= fast.len()) {
            entries *= self.free.sizes[split];
            split += 1;
        }
        for (table, axes) in [(fast, 0..split), (slow, split..self.free.sizes.len())] {
            fold_marginals(table, &self.free.sizes[axes.clone()], |axis, state, sum| {
                sums[self.layout.range(self.free.variables[axes.start + axis]).start + state] = sum;
            });
        }
        sums
    }

    /// Turns such sums into marginals. Each is scaled on its own, so that a certain state reads exactly 1.
    pub fn normalize(&self, sums: &mut [f64]) {
        for (variable, held) in self.held.iter().enumerate() {
            match *held {
                Some(state) => self.layout.set_certain(sums, variable, state),
                None => _ = normalize(&mut sums[self.layout.range(variable)]),
            }
        }
    }
}
