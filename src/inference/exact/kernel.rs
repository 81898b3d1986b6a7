//! `v·M` on the joint space, straight from the variables' own matrices.
//!
//! Each entry of the product gathers what stays and, for each variable, what arrives by a jump of that variable alone.
//! Blocks of entries are independent of one another, so the work can pause between them.

use crate::inference::factor::Factor;
use crate::inference::job::OPERATIONS_PER_STEP;
use crate::inference::walk::Walk;
use crate::model::{RateMatrix, Scenario, Variable};

#[derive(Clone, Copy)]
pub enum Direction {
    /// `v·M`, which carries a belief to a later time.
    Forward,
    /// `M·v`, which carries the likelihood of later evidence to an earlier time.
    Backward,
}

impl Direction {
    /// The rate at which the product's entry for `state` draws on the vector's entry for `other`.
    fn rate(self, q: &RateMatrix, state: usize, other: usize) -> f64 {
        match self {
            Self::Forward => q.rate(other, state),
            Self::Backward => q.rate(state, other),
        }
    }

    fn sources(self, q: &RateMatrix, state: usize) -> impl Iterator<Item = usize> {
        (0..q.states()).filter(move |&other| self.rate(q, state, other) > 0.0)
    }
}

#[derive(Default)]
pub struct Kernel {
    /// The largest exit rate of any joint state, unless a larger rate was asked for.
    pub alpha: f64,
    /// Whether a held variable could have jumped, so that rows of `M` sum to less than one.
    pub leaks: bool,
    /// The diagonal of `M`.
    stay: Vec<f64>,
    movers: Vec<Mover>,
    block_length: usize,
}

/// The jumps of one variable that is not held.
struct Mover {
    /// From a joint state to its cell: the states of this variable and its parents.
    cells: Walk,
    /// This many joint states in a row share a cell.
    run: usize,
    /// Layer `n` holds the `n`th way to arrive in each cell, so sparse matrices need few layers.
    layers: Vec<Vec<Arrival>>,
}

#[derive(Clone, Copy)]
struct Arrival {
    /// From the joint state that is entered to the one that is left.
    shift: isize,
    /// The jump's rate over α.
    weight: f64,
}

impl Kernel {
    /// For beliefs over the variables of `joint`, which are those not `held`.
    pub fn new(
        scenario: &Scenario,
        joint: &Factor,
        held: &[Option<usize>],
        direction: Direction,
        least_alpha: f64,
    ) -> Self {
        let mut exits = Factor::filled(scenario, joint.variables.clone(), 0.0);
        let mut leaks = false;
        for (variable, state) in held.iter().enumerate() {
            let own = Factor::over_family(scenario, variable, RateMatrix::exit_rate).given(|other| held[other]);
            leaks |= state.is_some() && own.values.iter().any(|&rate| rate > 0.0);
            exits.combine(&own, |total, rate| total + rate);
        }
        let alpha = exits.values.iter().copied().fold(least_alpha, f64::max);
        let mut stay = exits.values;
        stay.iter_mut().for_each(|exit| *exit = if alpha > 0.0 { (alpha - *exit) / alpha } else { 1.0 });
        let movers =
            joint.variables.iter().map(|&variable| Mover::new(scenario, variable, joint, held, direction, alpha));
        let block_length = joint.walk_into(joint).offsets.len();
        Self { alpha, leaks, stay, movers: movers.collect(), block_length }
    }

    pub fn operations_per_entry(&self) -> usize {
        1 + self.movers.iter().map(|mover| mover.layers.len()).sum::<usize>()
    }

    /// Writes the next few blocks of `v·M` from entry `start` on, and returns the entry to go on from.
    pub fn multiply_some(&self, v: &[f64], product: &mut [f64], mut start: usize) -> usize {
        let mut operations = 0;
        while start < v.len() && operations < OPERATIONS_PER_STEP {
            let block = &mut product[start..][..self.block_length];
            for ((entry, mass), stay) in block.iter_mut().zip(&v[start..]).zip(&self.stay[start..]) {
                *entry = mass * stay;
            }
            for mover in &self.movers {
                mover.add_arrivals(v, block, start);
            }
            operations += self.operations_per_entry() * block.len();
            start += self.block_length;
        }
        start
    }
}

/// The most states from which one state of the variable can be entered.
pub fn most_arrivals(variable: &Variable) -> usize {
    let each_column = variable
        .rates
        .rows
        .iter()
        .flat_map(|q| (0..q.states()).map(move |to| Direction::Forward.sources(q, to).count()));
    each_column.max().unwrap_or(0)
}

impl Mover {
    fn new(
        scenario: &Scenario,
        variable: usize,
        joint: &Factor,
        held: &[Option<usize>],
        direction: Direction,
        alpha: f64,
    ) -> Self {
        let matrices = &scenario.variables()[variable].rates.rows;
        let states = scenario.variables()[variable].states.len();
        // Numbering the cells before slicing out held parents tells which matrix and column each remaining cell has.
        let mut family = Factor::over_family(scenario, variable, |_, _| 0.0);
        family.values.iter_mut().enumerate().for_each(|(cell, value)| *value = cell as f64);
        let family = family.given(|other| held[other]);

        let stride = joint.stride(variable) as isize;
        let mut layers: Vec<Vec<Arrival>> = Vec::new();
        for (cell, &number) in family.values.iter().enumerate() {
            let (q, to) = (&matrices[number as usize / states], number as usize % states);
            for (layer, from) in direction.sources(q, to).enumerate() {
                if layer == layers.len() {
                    layers.push(vec![Arrival { shift: 0, weight: 0.0 }; family.values.len()]);
                }
                let shift = (from as isize - to as isize) * stride;
                layers[layer][cell] = Arrival { shift, weight: direction.rate(q, to, from) / alpha };
            }
        }
        let mut cells = joint.walk_into(&family);
        let run = cells.offsets.iter().take_while(|&&offset| offset == 0).count();
        cells.offsets = cells.offsets.into_iter().step_by(run).collect();
        Self { cells, run, layers }
    }

    fn add_arrivals(&self, v: &[f64], block: &mut [f64], start: usize) {
        // With a constant length, the compiler unrolls the short runs.
        match self.run {
            1 => self.add_runs(v, block, start, 1),
            2 => self.add_runs(v, block, start, 2),
            4 => self.add_runs(v, block, start, 4),
            run => self.add_runs(v, block, start, run),
        }
    }

    #[inline(always)]
    fn add_runs(&self, v: &[f64], block: &mut [f64], start: usize, run: usize) {
        let first_cell = self.cells.base(start / block.len());
        for layer in &self.layers {
            let layer = &layer[first_cell..];
            for (index, (entries, &cell)) in block.chunks_exact_mut(run).zip(&self.cells.offsets).enumerate() {
                let Arrival { shift, weight } = layer[cell];
                let source = &v[(start + index * run).wrapping_add_signed(shift)..][..run];
                entries.iter_mut().zip(source).for_each(|(entry, mass)| *entry += weight * mass);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn the_papers_joint_matrix() {
        let scenario = paper_example();
        let kernel =
            Kernel::new(&scenario, &Factor::filled(&scenario, vec![0, 1], 0.0), &[None, None], Direction::Forward, 0.0);
        assert_eq!(kernel.alpha, 8.0);
        let m = [[0.5, 0.125, 0.375, 0.], [0.25, 0.125, 0., 0.625], [0.5, 0., 0.375, 0.125], [0., 0.75, 0.25, 0.]];
        for (state, expected) in m.iter().enumerate() {
            let (mut v, mut row) = ([0.0; 4], [0.0; 4]);
            v[state] = 1.0;
            kernel.multiply_some(&v, &mut row, 0);
            assert_eq!(&row, expected);
        }
    }
}
