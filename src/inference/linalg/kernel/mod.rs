//! Multiplies a table over several variables by a matrix in which one variable jumps at a time, without storing it.
//!
//! The matrix is a sum of *bands*. A band adds `weight · v[i + shift]` to each entry `i` of the product, where the
//! weight and the shift depend on the states of only a few variables. A binary variable's jumps are one band, and a
//! part of the diagonal is a band with no shift.
//!
//! The fastest variables make up a *tile*, within which a band has one shift, so that whole vectors are added at once.
//! A tile is worked out in *strips* that fit in the registers, and tiles make up a *block*. Where a band reads is the
//! sum of a [`Step`] for the block and one for the strip within it.

mod block;
#[cfg(test)]
mod tests;
mod tiling;

use std::ops::Range;

use tiling::Tiling;
pub use tiling::merge_scopes;

use super::factor::{Axes, LINE, gap_to_line};
use super::walk::Walk;
use crate::model::Variable;

#[derive(Clone, Copy)]
pub enum Direction {
    /// `v·M`, which carries a belief to a later time.
    Forward,
    /// `M·v`, which carries the likelihood of later evidence to an earlier time.
    Backward,
}

/// One summand of the matrix.
pub struct Part {
    /// The variables that its weights depend on. One that jumps comes first.
    scope: Axes,
    /// For each state of the variable that jumps, the states that it draws on. Empty for a part of the diagonal.
    sources: Vec<Vec<usize>>,
}

impl Part {
    pub fn diagonal(scope: Axes) -> Self {
        Self { scope, sources: Vec::new() }
    }

    pub fn jumps(scope: Axes, variable: &Variable, direction: Direction) -> Self {
        let states = 0..variable.states.len();
        let draws_on = |state, other| match direction {
            Direction::Forward => variable.can_jump(other, state),
            Direction::Backward => variable.can_jump(state, other),
        };
        let sources = |state| states.clone().filter(|&other| draws_on(state, other)).collect();
        Self { scope, sources: states.clone().map(sources).collect() }
    }

    /// The bands that it needs outside a tile: band `n` has the `n`th source of each state.
    pub fn layers(&self) -> usize {
        self.sources.iter().map(Vec::len).max().unwrap_or(1)
    }
}

/// Where a band reads: how far from the entry being written, and from which of its weights on.
#[derive(Clone, Copy, Default)]
struct Step {
    shift: i32,
    weight: u32,
}

/// How a band is added to a strip.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The jumps of a binary variable whose states lie so many entries apart, both within one strip.
    Swaps1,
    Swaps2,
    Swaps4,
    Swaps8,
    /// The weights vary within a tile.
    Patterned,
    /// A tile has one weight.
    Uniform,
}

const KINDS: usize = 6;

struct Band {
    kind: Kind,
    /// For each state of the variable that jumps, the state that this band draws on, if any.
    others: Vec<Option<usize>>,
    /// The axis that jumps, if the shift depends on its state.
    axis: Option<usize>,
    shifts: Vec<i32>,
    /// The axes above the tile that the weights depend on, with their strides in `weights`.
    strides: Vec<(usize, usize)>,
    weights: Vec<f64>,
    /// So many of them come before the first cache line.
    unused: usize,
}

#[derive(Default)]
pub struct Kernel {
    tiling: Tiling,
    /// For each part: its bands, and the way from their weights to the cells of its scope.
    parts: Vec<(Range<usize>, Walk)>,
    bands: Vec<Band>,
    /// The bands by kind, and where each kind ends.
    order: Vec<usize>,
    ends: [usize; KINDS],
    /// Whether a band reads past the edge of a tile.
    overhangs: bool,
    /// Where each strip of a block starts, and for each the bands' steps in order.
    strips: Vec<usize>,
    steps: Vec<Step>,
}

impl Kernel {
    /// The matrix is zero until its parts are set.
    pub fn new(axes: &Axes, parts: &[Part]) -> Self {
        Self::tiled(Tiling::cheapest(axes, parts), parts)
    }

    fn tiled(tiling: Tiling, parts: &[Part]) -> Self {
        let mut kernel = Self { tiling, ..Self::default() };
        for part in parts {
            kernel.add(part);
        }
        for kind in 0..KINDS {
            kernel.order.extend((0..kernel.bands.len()).filter(|&band| kernel.bands[band].kind as usize == kind));
            kernel.ends[kind] = kernel.order.len();
        }
        let Tiling { tile, tile_axes, strip, block, block_axes, .. } = kernel.tiling;
        let mut states = kernel.tiling.states_at(0);
        for start in (0..block).step_by(tile) {
            // The last strip of a tile overlaps the one before.
            for column in (0..tile).step_by(strip).map(|column| column.min(tile - strip)) {
                kernel.strips.push(start + column);
                for band in kernel.order.iter().map(|&band| &kernel.bands[band]) {
                    let Step { shift, weight } = band.step(&states, 0..block_axes);
                    let weight = weight + if band.kind == Kind::Uniform { 0 } else { column as u32 };
                    kernel.steps.push(Step { shift: shift + (start + column) as i32, weight });
                }
            }
            kernel.tiling.count_up(&mut states, tile_axes);
        }
        kernel
    }

    fn add(&mut self, part: &Part) {
        let Tiling { axes, tile_axes, .. } = &self.tiling;
        let kind = self.tiling.kind(part);
        let mut walk = Vec::new();
        let mut strides = Vec::new();
        let mut length = 1;
        for (axis, (&variable, &size)) in axes.variables.iter().zip(&axes.sizes).enumerate() {
            let stride = part.scope.stride(variable);
            if stride > 0 || (kind != Kind::Uniform && axis < *tile_axes) {
                if axis >= *tile_axes {
                    strides.push((axis, length));
                }
                walk.push((size, stride));
                length *= size;
            }
        }
        let first = self.bands.len();
        let (axis, stride) = self.tiling.mover(part);
        for others in self.tiling.bands(part) {
            let shift =
                |(state, other): (usize, &Option<usize>)| Some(((*other)? as i32 - state as i32) * stride as i32);
            let mut shifts: Vec<i32> = others.iter().enumerate().map(|pair| shift(pair).unwrap_or(0)).collect();
            if axis.is_none() {
                let shift = others.iter().enumerate().find_map(shift).filter(|_| kind == Kind::Patterned);
                self.overhangs |= shift.is_some();
                shifts = vec![shift.unwrap_or(0)];
            }
            let mut weights = vec![0.0; length + LINE];
            let unused = gap_to_line(&weights);
            weights.truncate(unused + length);
            self.bands.push(Band { kind, others, axis, shifts, strides: strides.clone(), weights, unused });
        }
        self.parts.push((first..self.bands.len(), Walk::new(walk)));
    }

    /// Sets a part of the diagonal, from a table over its scope.
    pub fn set_diagonal(&mut self, part: usize, values: &[f64]) {
        let (bands, walk) = &self.parts[part];
        let band = &mut self.bands[bands.start];
        walk.gather(values, &mut band.weights[band.unused..]);
    }

    /// Sets a part that jumps, from `weight(parents, state, other)`: how much `state` draws on `other` under each of
    /// so many assignments of the rest of its scope.
    pub fn set_jumps(&mut self, part: usize, assignments: usize, weight: &dyn Fn(usize, usize, usize) -> f64) {
        let (bands, walk) = &self.parts[part];
        let mut values = Vec::new();
        for band in &mut self.bands[bands.clone()] {
            values.clear();
            for parents in 0..assignments {
                for (state, other) in band.others.iter().enumerate() {
                    values.push(other.map_or(0.0, |other| weight(parents, state, other)));
                }
            }
            walk.gather(&values, &mut band.weights[band.unused..]);
        }
    }

    /// The number of entries in a block.
    pub fn block(&self) -> usize {
        self.tiling.block
    }

    /// Adds to the blocks in which a vector is not all zero those in which its product may not be.
    pub fn spread(&self, is_occupied: &[bool]) -> Vec<bool> {
        let Tiling { block, block_axes, .. } = self.tiling;
        let mut states = self.tiling.states_at(0);
        let mut is_reached = is_occupied.to_vec();
        for (index, is_reached) in is_reached.iter_mut().enumerate() {
            let source = |band: &Band| {
                let shift = band.axis.filter(|&axis| axis >= block_axes).map_or(0, |axis| band.shifts[states[axis]]);
                index.wrapping_add_signed(shift as isize / block as isize)
            };
            *is_reached = *is_reached || self.bands.iter().any(|band| is_occupied[source(band)]);
            self.tiling.count_up(&mut states, block_axes);
        }
        is_reached
    }

    /// Roughly the operations for one block.
    pub fn cost_of_block(&self) -> usize {
        self.tiling.block * (self.bands.len() + 4) / if self.tiling.tile == 1 { 1 } else { 4 } + 10 * self.bands.len()
    }
}

impl Band {
    /// What some of the axes add to the band's step. The others must be in state 0.
    #[inline(always)]
    fn step(&self, states: &[usize], axes: Range<usize>) -> Step {
        let shift = match self.axis {
            Some(axis) if axes.start <= axis && axis < axes.end => self.shifts[states[axis]],
            None if axes.start == 0 => self.shifts[0],
            _ => 0,
        };
        let mut weight = 0;
        let strides = &self.strides[..];
        let mut index = 0;
        while index < strides.len() {
            let (axis, stride) = strides[index];
            weight += states[axis] * stride;
            index += 1;
        }
        Step { shift, weight: weight as u32 }
    }
}
