//! All of a network's matrices laid end to end, so that its rates and their counts are two vectors of one shape.

use std::ops::Range;

use crate::inference::Layout;
use crate::model::Network;

/// Each variable's matrices, and then each sensor's. A place in such a vector is a *slot*.
///
/// Among counts, a rate's slot has the number of those jumps, a slot on the diagonal has the time in that state, and a
/// sensor's slot has the number of those readings in that state.
#[derive(Clone, Debug)]
pub struct TableLayout {
    tables: Layout,
    /// The number of columns in each table.
    columns: Vec<usize>,
    variables: usize,
    is_by_parents: bool,
}

impl TableLayout {
    pub fn of(network: &Network) -> Self {
        Self::new(network, true)
    }

    /// Unless `is_by_parents`, all the matrices of one variable share their slots.
    pub(super) fn new(network: &Network, is_by_parents: bool) -> Self {
        let mut lengths = Vec::new();
        let mut columns = Vec::new();
        for variable in network.variables() {
            let matrices = if is_by_parents { variable.rates.rows.len() } else { 1 };
            lengths.push(matrices * variable.states.len().pow(2));
            columns.push(variable.states.len());
        }
        for sensor in network.sensors() {
            lengths.push(sensor.rows.len() * sensor.states.len());
            columns.push(sensor.states.len());
        }
        Self { tables: Layout::with_lengths(lengths), columns, variables: network.variables().len(), is_by_parents }
    }

    pub fn width(&self) -> usize {
        self.tables.width()
    }

    /// The slots of all a variable's matrices.
    pub fn matrices(&self, variable: usize) -> Range<usize> {
        self.tables.range(variable)
    }

    /// `row` is the assignment of the variable's parents.
    pub fn rate(&self, variable: usize, row: usize, from: usize, to: usize) -> usize {
        let size = self.columns[variable];
        let row = if self.is_by_parents { row } else { 0 };
        self.tables.range(variable).start + (row * size + from) * size + to
    }

    pub fn chance(&self, sensor: usize, state: usize, reading: usize) -> usize {
        let table = self.variables + sensor;
        self.tables.range(table).start + state * self.columns[table] + reading
    }

    /// The network's own rates and chances, with minus the exit rates on the diagonals.
    pub fn values(network: &Network) -> Vec<f64> {
        let matrices = network.variables().iter().flat_map(|variable| &variable.rates.rows);
        let chances = network.sensors().iter().flat_map(|sensor| sensor.rows.iter().flatten());
        matrices.flat_map(|matrix| matrix.entries()).copied().chain(chances.map(|cell| cell.value)).collect()
    }
}
