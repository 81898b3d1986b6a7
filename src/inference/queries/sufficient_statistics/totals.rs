//! The sums that a backward pass adds to.

use super::{Counted, TableLayout, VariableStatistics};
use crate::inference::Layout;
use crate::inference::evidence::schedule::ObservedState;
use crate::inference::joint::marginals::Marginals;
use crate::inference::linalg::factor::{Axes, Factor, add_scaled, sum};
use crate::model::{Finding, Network, Observation};

pub struct Totals<'a> {
    pub counted: Counted<'a>,
    pub network: Network,
    integral: f64,
    /// The time in each state, for every variable end to end.
    pub times: Vec<f64>,
    layout_of_times: Layout,
    /// The jumps. Only [`Counted::ByParents`] has times and readings here too.
    pub counts: Vec<f64>,
    pub slots: TableLayout,
}

impl<'a> Totals<'a> {
    pub fn new(network: &Network, counted: Counted<'a>) -> Self {
        let layout_of_times = Layout::of(network);
        let slots = TableLayout::new(network, matches!(counted, Counted::ByParents));
        let times = vec![0.0; layout_of_times.width()];
        let counts = vec![0.0; slots.width()];
        Self { counted, network: network.clone(), integral: 0.0, times, layout_of_times, counts, slots }
    }

    /// Adds a length of time that is shared among the joint states in proportion to `occupancy`.
    pub fn add_time(&mut self, length: f64, marginals: &Marginals, occupancy: Vec<f64>) {
        match self.counted {
            Counted::Integral(table) if length > 0.0 => {
                self.integral +=
                    length * table.given(|variable| marginals.held[variable]).mean_under(&marginals.free, &occupancy);
            }
            Counted::ByParents => {
                let scale = length / sum(&occupancy);
                for variable in 0..marginals.held.len() {
                    self.share(variable, None, scale, marginals, &occupancy);
                }
            }
            _ => {}
        }
        add_scaled(&mut self.times, length, &marginals.of(occupancy));
    }

    /// Adds an observed jump whose parents' states are not asked for.
    pub fn add_jump(&mut self, from: usize, to: ObservedState) {
        self.counts[self.slots.rate(to.variable, 0, from, to.state)] += 1.0;
    }

    /// Adds an observed jump, given the joint belief just before it.
    pub fn share_jump(&mut self, to: ObservedState, marginals: &Marginals, before: &[f64]) {
        self.share(to.variable, Some(to.state), 1.0, marginals, before);
    }

    /// Adds what a sensor has read, given all the marginals at that time. Other findings count for nothing.
    pub fn add_reading(&mut self, seen: &Observation, marginals: &[f64]) {
        let Finding::Reading { sensor, state: reading } = seen.finding else { return };
        for (state, share) in marginals[self.layout_of_times.range(seen.variable)].iter().enumerate() {
            self.counts[self.slots.chance(sensor, state, reading)] += share;
        }
    }

    /// Adds each joint state's weight to the variable's jump from there into `to`, or without one to its stay there.
    fn share(&mut self, variable: usize, to: Option<usize>, scale: f64, marginals: &Marginals, weights: &[f64]) {
        let own = &self.network.variables()[variable];
        let size = own.states.len();
        let slot = |entry: usize| self.slots.rate(variable, entry / size, entry % size, to.unwrap_or(entry % size));
        let family = Factor {
            axes: Axes::new(&self.network, [&[variable], &own.rates.parents[..]].concat()),
            values: (0..own.rates.rows.len() * size).map(|entry| slot(entry) as f64).collect(),
        };
        let slots = family.given(|other| marginals.held[other]);
        let walk = marginals.free.walk_into(&slots);
        walk.for_each(|here, there| self.counts[slots.values[there] as usize] += scale * weights[here]);
    }

    pub fn count(&self) -> f64 {
        let Counted::Jumps(jump) = self.counted else { return self.integral };
        let count =
            |from: usize| Some(self.counts[self.slots.rate(jump.variable, 0, from, jump.target(&self.network, from)?)]);
        (0..self.network.variables()[jump.variable].states.len()).filter_map(count).sum()
    }

    pub fn by_variable(&self) -> Vec<VariableStatistics> {
        let each = self.layout_of_times.ranges().enumerate().map(|(variable, times)| VariableStatistics {
            jumps: self.counts[self.slots.matrices(variable)].chunks_exact(times.len()).map(Vec::from).collect(),
            times: self.times[times].to_vec(),
        });
        each.collect()
    }
}
