//! Tables of numbers over a few variables: joint beliefs, conditional probabilities and rates alike.

mod lanes;
mod vector;
mod recurrence;

use std::ops::Deref;

pub use lanes::{LINE, Lanes, gap_to_line, larger, widened};
pub use recurrence::Recurrence;
pub use vector::{add_and_sum, add_scaled, add_scaled_and_clip, blend, divide, dot, multiply, normalize, sum};

use super::walk::Walk;
use crate::inference::Layout;
use crate::model::{Network, RateMatrix};

/// The variables of a table, and their numbers of states. The first variable changes fastest.
#[derive(Clone, Debug, Default)]
pub struct Axes {
    pub variables: Vec<usize>,
    pub sizes: Vec<usize>,
}

impl Axes {
    pub fn new(network: &Network, variables: Vec<usize>) -> Self {
        Self { sizes: network.sizes(&variables), variables }
    }

    pub fn entries(&self) -> usize {
        self.sizes.iter().product()
    }

    pub fn push(&mut self, variable: usize, size: usize) {
        self.variables.push(variable);
        self.sizes.push(size);
    }

    /// Leaves out some of the axes, by their positions.
    pub fn without(&self, is_dropped: &dyn Fn(usize) -> bool) -> Self {
        let mut kept = Self::default();
        for axis in (0..self.sizes.len()).filter(|&axis| !is_dropped(axis)) {
            kept.push(self.variables[axis], self.sizes[axis]);
        }
        kept
    }

    /// How far apart two entries lie that differ by one state of `variable`; 0 if the table does not have it.
    pub fn stride(&self, variable: usize) -> usize {
        let axis = self.variables.iter().position(|&other| other == variable);
        axis.map_or(0, |axis| self.sizes[..axis].iter().product())
    }

    /// The [stride](Self::stride) of one of its variables, and that variable's number of states.
    pub fn extent(&self, network: &Network, variable: usize) -> [usize; 2] {
        [self.stride(variable), network.variables()[variable].states.len()]
    }

    /// Walks this table, giving positions in `other`.
    pub fn walk_into(&self, other: &Self) -> Walk {
        Walk::new(
            self.variables.iter().zip(&self.sizes).map(|(&variable, &size)| (size, other.stride(variable))).collect(),
        )
    }

    /// The position of the first entry that agrees with the known states.
    pub fn offset_of(&self, known: impl Fn(usize) -> Option<usize>) -> usize {
        let axes = self.variables.iter().zip(&self.sizes).rev();
        axes.fold(0, |offset, (&variable, size)| offset * size + known(variable).unwrap_or(0))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Factor {
    pub axes: Axes,
    pub values: Vec<f64>,
}

impl Deref for Factor {
    type Target = Axes;

    fn deref(&self) -> &Axes {
        &self.axes
    }
}

impl Factor {
    pub fn filled(network: &Network, variables: Vec<usize>, value: f64) -> Self {
        let axes = Axes::new(network, variables);
        Self { values: vec![value; axes.entries()], axes }
    }

    /// A variable's initial probabilities, over itself and the variables that they depend on.
    pub fn initial(network: &Network, variable: usize) -> Self {
        let table = &network.variables()[variable].initial;
        let values = table.rows.iter().flat_map(|row| row.iter().copied()).collect();
        Self { axes: Axes::new(network, [&[variable], &table.parents[..]].concat()), values }
    }

    /// The number of each of a variable's matrices, over its parents.
    pub fn row_numbers(network: &Network, variable: usize) -> Self {
        let table = &network.variables()[variable].rates;
        Self {
            axes: Axes::new(network, table.parents.clone()),
            values: (0..table.rows.len()).map(|row| row as f64).collect(),
        }
    }

    /// One number from each row of a variable's matrices, over itself and its parents.
    pub fn over_family(network: &Network, variable: usize, entry: impl Fn(&RateMatrix, usize) -> f64) -> Self {
        let table = &network.variables()[variable].rates;
        let entry = &entry;
        let values = table.rows.iter().flat_map(|matrix| (0..matrix.states()).map(move |state| entry(matrix, state)));
        Self { axes: Axes::new(network, [&[variable], &table.parents[..]].concat()), values: values.collect() }
    }

    /// The slice in which the known variables have their known states. It no longer has those variables.
    pub fn given(&self, known: impl Fn(usize) -> Option<usize>) -> Self {
        self.slice(self.without(&|axis| known(self.variables[axis]).is_some()), self.offset_of(&known))
    }

    fn slice(&self, axes: Axes, offset: usize) -> Self {
        if axes.sizes.len() == self.sizes.len() {
            return self.clone();
        }
        let mut values = vec![0.0; axes.entries()];
        axes.walk_into(self).gather(&self.values[offset..], &mut values);
        Self { axes, values }
    }

    /// The reverse of [`Self::given`]: a table over more variables, zero unless the new ones are in their known states.
    pub fn embedded(&self, network: &Network, variables: Vec<usize>, known: &[Option<usize>]) -> Self {
        let mut whole = Self::filled(network, variables, 0.0);
        let offset = whole.offset_of(|variable| known[variable]);
        self.walk_into(&whole).for_each(|here, there| whole.values[offset + there] = self.values[here]);
        whole
    }

    /// Updates each entry from the matching one of `other`, which has no variable that this table lacks.
    pub fn combine(&mut self, other: &Self, operation: impl Fn(f64, f64) -> f64) {
        let walk = self.walk_into(other);
        walk.for_each(|here, there| self.values[here] = operation(self.values[here], other.values[there]));
    }

    /// Adds a table that has no variable that this one lacks, unless that has one state.
    pub fn add(&mut self, other: &Self) {
        self.combine(other, |a, b| a + b);
    }

    /// Multiplies by `other` and scales to sum to one. Returns the log of the scale, or `None` if nothing is left.
    pub fn absorb(&mut self, other: &Self) -> Option<f64> {
        self.combine(other, |a, b| a * b);
        normalize(&mut self.values).map(f64::ln)
    }

    /// The mean of this table under weights over `axes`, which has all its variables. An entry of no weight may be NaN.
    pub fn mean_under(&self, axes: &Axes, weights: &[f64]) -> f64 {
        let mut total = 0.0;
        let mut mass = 0.0;
        axes.walk_into(self).for_each(|here, there| {
            if weights[here] > 0.0 {
                total += weights[here] * self.values[there];
                mass += weights[here];
            }
        });
        total / mass
    }

    /// The same values over `axes`, which has all this table's variables.
    pub fn broadcast(&self, axes: &Axes) -> Vec<f64> {
        let mut values = vec![0.0; axes.entries()];
        axes.walk_into(self).gather(&self.values, &mut values);
        values
    }

    /// Sums out all but `variables`.
    pub fn marginal(&self, network: &Network, variables: &[usize]) -> Self {
        let mut sums = Self::filled(network, variables.to_vec(), 0.0);
        self.walk_into(&sums).for_each(|here, there| sums.values[there] += self.values[here]);
        sums
    }
}

/// Scales each part of a flat vector to sum to one, unless the part has no mass.
pub fn normalize_each(layout: &Layout, flat: &mut [f64]) {
    for range in layout.ranges() {
        normalize(&mut flat[range]);
    }
}

/// Moves all of a table's mass to one state of a variable, by `add`, and leaves `zero` in the other states.
///
/// The variable has so many `states`, which lie `stride` entries apart.
pub fn move_to_state(table: &mut [f64], [stride, states]: [usize; 2], to: usize, zero: f64, add: fn(f64, f64) -> f64) {
    for block in table.chunks_exact_mut(stride * states) {
        for first in 0..stride {
            let entries = block[first..].iter_mut().step_by(stride);
            block[first + to * stride] = entries.fold(zero, |total, entry| add(total, std::mem::replace(entry, zero)));
        }
    }
}

/// The transpose of [`move_to_state`]: every state of the variable gets the entries of that one.
pub fn copy_from_state(table: &mut [f64], [stride, states]: [usize; 2], source: usize) {
    for block in table.chunks_exact_mut(stride * states) {
        for state in 0..states {
            block.copy_within(source * stride..(source + 1) * stride, state * stride);
        }
    }
}

/// Makes `table` its product with a marginal, whose variable becomes the slowest.
pub fn extend_product(table: &mut Vec<f64>, marginal: &[f64]) {
    let length = table.len();
    table.resize(length * marginal.len(), 0.0);
    let (first, rest) = table.split_at_mut(length);
    for (slab, probability) in rest.chunks_exact_mut(length).zip(&marginal[1..]) {
        for (entry, weight) in slab.iter_mut().zip(&*first) {
            *entry = weight * probability;
        }
    }
    for entry in first.iter_mut() {
        *entry *= marginal[0];
    }
}

/// Calls `found(axis, state, sum)` for every single-variable marginal of a table, which it uses as scratch.
///
/// Summing out the slowest axis at least halves the table, so all the marginals together cost two passes.
pub fn fold_marginals(table: &mut [f64], sizes: &[usize], mut found: impl FnMut(usize, usize, f64)) {
    fold(table, sizes, &mut found);
}

fn fold(mut table: &mut [f64], sizes: &[usize], found: &mut dyn FnMut(usize, usize, f64)) {
    for (axis, size) in sizes.iter().enumerate().rev() {
        let (first, rest) = table.split_at_mut(table.len() / size);
        found(axis, 0, sum(first));
        for (index, slab) in rest.chunks_exact(first.len()).enumerate() {
            found(axis, index + 1, add_and_sum(first, slab));
        }
        table = first;
    }
}
