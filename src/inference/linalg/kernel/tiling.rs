//! How a joint space is cut into tiles and blocks.

use super::block::STRIPS;
use super::{Kind, Part};
use crate::inference::linalg::factor::Axes;

/// A few blocks of this size fit in the fastest cache.
const BLOCK: usize = 1024;
/// A large variable may force a block to be this large, rather than tiny.
const MAX_BLOCK: usize = 4096;
/// Tiles repeat weights, and may not take them past this number.
const MAX_WEIGHTS: f64 = (1 << 22) as f64;
/// A table of this size stays in the second cache.
const MERGED_SCOPE: usize = 1 << 15;
/// Finding where a band reads for a strip costs as much as adding so many entries.
const OVERHEAD: usize = 6;

#[derive(Clone, Default)]
pub struct Tiling {
    /// The variables that have several states.
    pub axes: Axes,
    /// The entries of a tile, which has so many of the first axes: either none, or enough for a strip.
    pub tile: usize,
    pub tile_axes: usize,
    /// One of the [`STRIPS`], or 1 like the tile.
    pub strip: usize,
    pub block: usize,
    /// At least 1, even if there are no axes.
    pub block_axes: usize,
}

impl Tiling {
    /// The tilings that there are to choose from. The first has tiles of one entry.
    pub fn all(axes: &Axes) -> Vec<Self> {
        let axes = axes.without(&|axis| axes.sizes[axis] == 1);
        let mut lengths = vec![1];
        for size in &axes.sizes {
            let length = lengths[lengths.len() - 1];
            if length * size > if length < BLOCK / 16 { MAX_BLOCK } else { BLOCK } {
                break;
            }
            lengths.push(length * size);
        }
        let block = lengths[lengths.len() - 1];
        let block_axes = (lengths.len() - 1).max(1);
        let mut all = Vec::new();
        for (tile_axes, tile) in lengths.into_iter().enumerate() {
            let cost = |strip: usize| tile.div_ceil(strip) * (strip + OVERHEAD);
            let mut strip = 1;
            for length in STRIPS {
                strip = if length <= tile && cost(length) < cost(strip) { length } else { strip };
            }
            if tile == 1 || strip > 1 {
                all.push(Self { axes: axes.clone(), tile, tile_axes, strip, block, block_axes });
            }
        }
        all
    }

    pub fn cheapest(axes: &Axes, parts: &[Part]) -> Self {
        let mut best = Self::default();
        let mut least = f64::INFINITY;
        for tiling in Self::all(axes) {
            let cost = tiling.cost(parts);
            if cost < least {
                best = tiling;
                least = cost;
            }
        }
        best
    }

    /// The cost of each entry, in additions of a uniform band.
    fn cost(&self, parts: &[Part]) -> f64 {
        let mut bands = 0.0;
        let mut weights = 0.0;
        for part in parts {
            let count = self.bands(part).len() as f64;
            let is_uniform = self.kind(part) == Kind::Uniform;
            let above = part.scope.without(&|axis| self.holds(part.scope.variables[axis])).entries() as f64;
            bands += count * if is_uniform { 1.0 } else { 1.3 };
            weights += count * above * if is_uniform { 1.0 } else { self.tile as f64 };
        }
        if self.tile > 1 && weights > MAX_WEIGHTS {
            return f64::INFINITY;
        }
        let additions = self.tile.div_ceil(self.strip) * (self.strip + OVERHEAD);
        bands * additions as f64 / self.tile as f64 + weights / self.axes.entries() as f64
    }

    fn holds(&self, variable: usize) -> bool {
        self.axes.variables[..self.tile_axes].contains(&variable)
    }

    pub fn kind(&self, part: &Part) -> Kind {
        if !part.scope.variables.iter().any(|&variable| self.holds(variable)) {
            return Kind::Uniform;
        }
        match (self.strip, part.sources.len(), self.mover(part)) {
            (16, 2, (None, 1)) => Kind::Swaps1,
            (16, 2, (None, 2)) => Kind::Swaps2,
            (16, 2, (None, 4)) => Kind::Swaps4,
            (16, 2, (None, 8)) => Kind::Swaps8,
            _ => Kind::Patterned,
        }
    }

    /// The axis along which a part jumps, if that lies above the tile, and its stride wherever it lies.
    pub fn mover(&self, part: &Part) -> (Option<usize>, usize) {
        let Some(&variable) = part.scope.variables.first().filter(|_| !part.sources.is_empty()) else {
            return (None, 0);
        };
        let axis = self.axes.variables.iter().position(|&other| other == variable);
        (axis.filter(|&axis| axis >= self.tile_axes), self.axes.stride(variable))
    }

    /// For each band of a part, the state that each state draws on.
    ///
    /// Within a tile a band that does not swap has one shift, so there is one for each difference of two states.
    pub fn bands(&self, part: &Part) -> Vec<Vec<Option<usize>>> {
        let states = part.sources.len();
        if states == 0 {
            return vec![Vec::new()];
        }
        let is_shifted = self.holds(part.scope.variables[0]) && self.kind(part) == Kind::Patterned;
        let mut bands = vec![Vec::new(); 2 * states];
        for (state, sources) in part.sources.iter().enumerate() {
            for (layer, &other) in sources.iter().enumerate() {
                let band = &mut bands[if is_shifted { states + other - state } else { layer }];
                band.resize(states, None);
                band[state] = Some(other);
            }
        }
        bands.retain(|band| !band.is_empty());
        bands
    }

    pub fn states_at(&self, entry: usize) -> Vec<usize> {
        crate::model::assignment(&self.axes.sizes, entry)
    }

    /// Goes on to the next assignment of the axes from `first` on.
    pub fn count_up(&self, states: &mut [usize], first: usize) {
        for (state, size) in states.iter_mut().zip(&self.axes.sizes).skip(first) {
            *state = (*state + 1) % size;
            if *state > 0 {
                break;
            }
        }
    }
}

/// Joins scopes into a few larger ones, so that a sum of many small tables takes few bands.
///
/// Returns those, and for each scope the one that holds it. There is at least one.
pub fn merge_scopes(scopes: &mut dyn Iterator<Item = &Axes>) -> (Vec<Axes>, Vec<usize>) {
    let mut merged = vec![Axes::default()];
    let mut homes = Vec::new();
    for scope in scopes {
        let fits = |other: &Axes| {
            let is_shared = |axis: usize| other.variables.contains(&scope.variables[axis]);
            other.entries().saturating_mul(scope.without(&is_shared).entries())
                <= MERGED_SCOPE.max(other.entries()).max(scope.entries())
        };
        let home = merged.iter().position(fits).unwrap_or(merged.len());
        merged.resize(merged.len().max(home + 1), Axes::default());
        for (&variable, &size) in scope.variables.iter().zip(&scope.sizes) {
            if size > 1 && !merged[home].variables.contains(&variable) {
                merged[home].push(variable, size);
            }
        }
        homes.push(home);
    }
    (merged, homes)
}
