//! The joint states that are left while some variables are held.

use crate::inference::joint::marginals::variables_not_in;
use crate::inference::linalg::factor::Axes;
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::inference::textbook::joint::parent_assignment;
use crate::model::{Network, assignment};

pub struct Space {
    pub held: Vec<Option<usize>>,
    pub free: Axes,
    pub states: usize,
    /// The numbers below `states`, for a step that can rule out none of them.
    pub all_states: Vec<usize>,
    pub jumps: Vec<Jump>,
    /// For each joint state in turn, each variable's slot on the diagonal.
    pub stays: Vec<usize>,
    /// The longest gap that any subject spends in it.
    pub longest: f64,
}

/// A free variable's jump, whatever its rate may be.
pub struct Jump {
    pub from: usize,
    pub to: usize,
    pub slot: usize,
}

impl Space {
    pub fn new(network: &Network, layout: &TableLayout, held: Vec<Option<usize>>) -> Self {
        let free = Axes::new(network, variables_not_in(&held));
        let states = free.entries();
        let all_states = (0..states).collect();
        let mut space = Self { held, free, states, all_states, jumps: Vec::new(), stays: Vec::new(), longest: 0.0 };
        for from in 0..space.states {
            let x = space.assignment(from);
            for (variable, own) in network.variables().iter().enumerate() {
                let row = parent_assignment(network, &own.rates.parents, &x);
                space.stays.push(layout.rate(variable, row, x[variable], x[variable]));
                if space.held[variable].is_some() {
                    continue;
                }
                let stride = space.free.stride(variable);
                for state in (0..own.states.len()).filter(|&state| state != x[variable]) {
                    let to = from - x[variable] * stride + state * stride;
                    space.jumps.push(Jump { from, to, slot: layout.rate(variable, row, x[variable], state) });
                }
            }
        }
        space
    }

    /// Every variable's state in one of the joint states.
    pub fn assignment(&self, state: usize) -> Vec<usize> {
        let mut x: Vec<usize> = self.held.iter().map(|held| held.unwrap_or(0)).collect();
        for (&variable, state) in self.free.variables.iter().zip(assignment(&self.free.sizes, state)) {
            x[variable] = state;
        }
        x
    }

    /// The inverse of [`Self::assignment`].
    pub fn state(&self, x: &[usize]) -> usize {
        self.free.offset_of(|variable| Some(x[variable]))
    }
}
