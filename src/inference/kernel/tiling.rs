//! How a joint space is cut into tiles and blocks.

use super::Part;
use super::block::STRIP;
use crate::inference::factor::Axes;

/// A few blocks of this size fit in the fastest cache.
const BLOCK: usize = 1024;
/// A large variable may force a block to be this large, rather than tiny.
const LARGEST_BLOCK: usize = 4096;
/// Tiles repeat weights, and may not take them past this number.
const MOST_WEIGHTS: f64 = (1 << 22) as f64;
/// A table of this size stays in the second cache.
const MERGED_SCOPE: usize = 1 << 15;

#[derive(Clone, Default)]
pub struct Tiling {
    /// Those with several states.
    pub axes: Axes,
    /// The entries of a tile, which has so many of the first axes: either none, or enough for a [`STRIP`].
    pub tile: usize,
    pub tile_axes: usize,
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
            if length * size > if length < BLOCK / 16 { LARGEST_BLOCK } else { BLOCK } {
                break;
            }
            lengths.push(length * size);
        }
        let (block, block_axes) = (lengths[lengths.len() - 1], (lengths.len() - 1).max(1));
        let tiles = lengths.into_iter().enumerate().filter(|&(tile_axes, tile)| tile_axes == 0 || tile >= STRIP);
        tiles.map(|(tile_axes, tile)| Self { axes: axes.clone(), tile, tile_axes, block, block_axes }).collect()
    }

    pub fn cheapest(axes: &Axes, parts: &[Part]) -> Self {
        let (mut best, mut least) = (Self::default(), f64::INFINITY);
        for tiling in Self::all(axes) {
            let cost = tiling.cost(parts);
            if cost < least {
                (best, least) = (tiling, cost);
            }
        }
        best
    }

    /// Roughly the processor's cycles for each entry.
    fn cost(&self, parts: &[Part]) -> f64 {
        let (mut cycles, mut weights) = (0.0, 0.0);
        for part in parts {
            let (bands, is_patterned) = (self.bands(part).len() as f64, self.touches(&part.scope));
            let above = part.scope.without(&|axis| self.holds(part.scope.variables[axis])).entries() as f64;
            cycles += bands * if is_patterned { 9.0 } else { 6.0 };
            weights += bands * above * if is_patterned { self.tile as f64 } else { 1.0 };
        }
        match self.tile {
            1 => cycles / 2.0,
            _ if weights > MOST_WEIGHTS => f64::INFINITY,
            tile => cycles * tile.div_ceil(STRIP) as f64 / tile as f64 + 0.5 * weights / self.axes.entries() as f64,
        }
    }

    fn holds(&self, variable: usize) -> bool {
        self.axes.variables[..self.tile_axes].contains(&variable)
    }

    /// Whether a table over `scope` varies within a tile.
    pub fn touches(&self, scope: &Axes) -> bool {
        scope.variables.iter().any(|&variable| self.holds(variable))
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
    /// Within a tile a band has one shift, so there is one for each difference of two states that a jump joins.
    pub fn bands(&self, part: &Part) -> Vec<Vec<Option<usize>>> {
        let states = part.sources.len();
        if states == 0 {
            return vec![Vec::new()];
        }
        let is_in_tile = self.holds(part.scope.variables[0]);
        let mut bands = vec![Vec::new(); 2 * states];
        for (state, sources) in part.sources.iter().enumerate() {
            for (layer, &other) in sources.iter().enumerate() {
                let band = &mut bands[if is_in_tile { states + other - state } else { layer }];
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
}

/// Joins scopes into a few larger ones, so that a sum of many small tables takes few bands.
///
/// Returns those, and for each scope the one that holds it. There is at least one.
pub fn merge_scopes(scopes: &mut dyn Iterator<Item = &Axes>) -> (Vec<Axes>, Vec<usize>) {
    let (mut merged, mut homes) = (vec![Axes::default()], Vec::new());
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
