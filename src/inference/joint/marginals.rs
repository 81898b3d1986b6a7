//! Every variable's marginal, from a joint that leaves out the held ones.

use super::pass::Tally;
use crate::inference::Layout;
use crate::inference::linalg::factor::{Axes, fold_marginals, normalize};
use crate::model::Scenario;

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
    pub fn new(scenario: &Scenario, held: &[Option<usize>]) -> Self {
        Self { layout: Layout::of(scenario), free: Axes::new(scenario, variables_not_in(held)), held: held.to_vec() }
    }

    /// The joint need not sum to one.
    pub fn of(&self, joint: Vec<f64>) -> Vec<f64> {
        let mut marginals = self.sums(&mut Tally { fast: joint, slow: vec![1.0], is_flagged: false });
        self.normalize(&mut marginals);
        marginals
    }

    /// The marginals before normalizing, which are linear in the joint. The tally's numbers are used as scratch.
    pub fn sums(&self, Tally { fast, slow, .. }: &mut Tally) -> Vec<f64> {
        let (mut sums, mut split, mut entries) = (vec![0.0; self.layout.width()], 0, 1);
        while self.free.sizes.get(split).is_some_and(|size| entries * size <= fast.len()) {
            (split, entries) = (split + 1, entries * self.free.sizes[split]);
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
