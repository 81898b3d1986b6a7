//! `v̂_j Q̄_j` for a cluster of several variables, by the same [`Kernel`] as the exact methods use.
//!
//! Only the rates that depend on other clusters are set anew for each product.

use super::family::{Averager, Family};
use crate::inference::linalg::factor::{Axes, Factor};
use crate::inference::linalg::kernel::{Direction, Kernel, Part, merge_scopes};
use crate::model::Network;

pub struct Cluster {
    pub kernel: Kernel,
    /// Each variable with parents in other clusters, and the kernel's part for its jumps. The next part has its exits.
    driven: Vec<(usize, usize)>,
    /// The held variables with parents here. The first parts are their leaks, in this order.
    held_children: Vec<usize>,
}

/// The network's rates, as the families lay them out.
#[derive(Clone, Copy)]
pub struct Rates<'a> {
    pub families: &'a [Family],
    pub averagers: &'a [Averager],
    pub values: &'a [f64],
}

impl Cluster {
    /// `held_children` has the held variables with parents here, in order, each with those parents.
    pub fn new(
        network: &Network,
        axes: &Axes,
        held: &[Option<usize>],
        held_children: &[(usize, &Axes)],
        rates: Rates,
    ) -> Self {
        let mut parts: Vec<Part> =
            held_children.iter().map(|(_, parents)| Part::diagonal((*parents).clone())).collect();
        let mut driven = Vec::new();
        let mut fixed = Vec::new();
        let mut stays = Vec::new();
        for &variable in axes.variables.iter().filter(|&&variable| held[variable].is_none()) {
            let family = &rates.families[variable];
            let averager = &rates.averagers[variable];
            let inside = if family.has_parents_inside { &family.groups[0].axes.variables[..] } else { &[] };
            let scope = Axes::new(network, [&[variable], inside].concat());
            if family.is_driven() { &mut driven } else { &mut fixed }.push((variable, parts.len()));
            parts.push(Part::jumps(scope.clone(), &network.variables()[variable], Direction::Forward));
            if family.is_driven() {
                parts.push(Part::diagonal(scope));
            } else {
                stays.push(Factor {
                    axes: scope,
                    values: diagonals(&rates.values[averager.rates.clone()], averager.states),
                });
            }
        }
        let (scopes, homes) = merge_scopes(&mut stays.iter().map(|own| &own.axes));
        let first_total = parts.len();
        parts.extend(scopes.iter().cloned().map(Part::diagonal));

        let held_children = held_children.iter().map(|(variable, _)| *variable).collect();
        let mut cluster = Self { kernel: Kernel::new(axes, &parts), driven, held_children };
        for (variable, part) in fixed {
            let averager = &rates.averagers[variable];
            cluster.set_jumps(part, &rates.values[averager.rates.clone()], averager.states);
        }
        for (index, scope) in scopes.into_iter().enumerate() {
            let mut total = Factor::filled(network, scope.variables, 0.0);
            for (own, _) in stays.iter().zip(&homes).filter(|(_, home)| **home == index) {
                total.add(own);
            }
            cluster.kernel.set_diagonal(first_total + index, &total.values);
        }
        cluster
    }

    fn set_jumps(&mut self, part: usize, matrices: &[f64], states: usize) {
        let rate = |parents: usize, to: usize, from: usize| matrices[(parents * states + from) * states + to];
        self.kernel.set_jumps(part, matrices.len() / (states * states), &rate);
    }

    /// Sets the rate at which a held variable adds mass, for each assignment of its parents here.
    pub fn set_leak(&mut self, variable: usize, gains: &[f64]) {
        self.kernel.set_diagonal(self.held_children.partition_point(|&other| other < variable), gains);
    }

    /// Averages the rates over the other clusters, and writes the product.
    pub fn flow(&mut self, rates: Rates, marginals: &[f64], joint: &[f64], flow: &mut [f64], scratch: &mut Vec<f64>) {
        for index in 0..self.driven.len() {
            let (variable, part) = self.driven[index];
            let averager = &rates.averagers[variable];
            averager.average(rates.values, marginals, scratch);
            self.set_jumps(part, scratch, averager.states);
            self.kernel.set_diagonal(part + 1, &diagonals(scratch, averager.states));
        }
        self.kernel.multiply(joint, 1.0, 0, flow);
    }
}

/// The diagonals of matrices that lie end to end.
fn diagonals(matrices: &[f64], states: usize) -> Vec<f64> {
    (0..matrices.len() / states).map(|row| matrices[row * states + row % states]).collect()
}
