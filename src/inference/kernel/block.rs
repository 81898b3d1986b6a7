//! The innermost loops: one block of the product, a strip at a time, with the sum over the bands kept in registers.
#![allow(unsafe_code, reason = "a bounds check on each band of each strip would double the time")]

use super::{Kernel, Step};
use crate::inference::factor::Lanes;

/// Eight of wasm's sixteen registers.
pub const STRIP: usize = 16;

/// Where a band reads for the first tile of a block, before that tile's [`Step`].
#[derive(Clone, Copy)]
struct Cursor {
    source: *const f64,
    weights: *const f64,
}

/// The instructions to use. All give the same digits, since none fuses a multiplication with an addition.
#[derive(Clone, Copy, Debug)]
pub(super) enum Vectors {
    /// SIMD128 in wasm, and otherwise those that every processor of its kind has.
    Usual,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Vectors {
    /// Those that this processor has, widest first. Nothing else may make a `Vectors`.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx512f").then_some(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            is_x86_feature_detected!("avx2").then_some(Self::Avx2),
            Some(Self::Usual),
        ]
        .into_iter()
        .flatten()
    }
}

impl Kernel {
    /// Writes `scale` times the product with `v`, for the whole blocks from entry `start` on that `product` can hold.
    pub fn multiply(&self, v: &[f64], scale: f64, start: usize, product: &mut [f64]) {
        self.multiply_with(Vectors::available().next().unwrap_or(Vectors::Usual), v, scale, start, product);
    }

    pub(super) fn multiply_with(&self, vectors: Vectors, v: &[f64], scale: f64, mut start: usize, product: &mut [f64]) {
        let (tile, length) = (self.tiling.tile, self.tiling.block);
        assert!(
            v.len() == self.tiling.axes.entries() && start.is_multiple_of(length) && start + product.len() <= v.len()
        );
        let (mut cursors, mut padded) = (Vec::with_capacity(self.bands.len()), Vec::new());
        for block in product.chunks_exact_mut(length) {
            // A jump within a tile reads up to a tile away, with weight 0 where that is no state's neighbour.
            let mut near = v.as_ptr().wrapping_add(start);
            if tile > 1 && (start == 0 || start + length == v.len()) {
                padded.resize(length + 2 * tile, 0.0);
                padded[tile..tile + length].copy_from_slice(&v[start..start + length]);
                near = padded.as_ptr().wrapping_add(tile);
            }
            let states = if length < v.len() { self.tiling.states_at(start) } else { Vec::new() };
            cursors.clear();
            for band in self.order.iter().map(|&band| &self.bands[band]) {
                let outer = self.tiling.block_axes..states.len();
                let step = if states.is_empty() { Step::default() } else { band.step(&states, outer) };
                let source = if band.axis.is_none() { near } else { v.as_ptr().wrapping_add(start) };
                let weights = band.weights.as_ptr().wrapping_add(step.weight as usize);
                cursors.push(Cursor { source: source.wrapping_offset(step.shift as isize), weights });
            }
            // SAFETY: the cursors are as `fill` needs them, and the processor has these vectors.
            unsafe {
                match vectors {
                    Vectors::Usual => self.fill_usually(&cursors, scale, block),
                    #[cfg(target_arch = "x86_64")]
                    Vectors::Avx2 => self.fill_with_avx2(&cursors, scale, block),
                    #[cfg(target_arch = "x86_64")]
                    Vectors::Avx512 => self.fill_with_avx512(&cursors, scale, block),
                }
            }
            start += length;
        }
    }

    /// A function of its own, since a browser optimises a function only between its calls.
    #[inline(never)]
    unsafe fn fill_usually(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        unsafe { self.fill(cursors, scale, block) }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    unsafe fn fill_with_avx2(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        unsafe { self.fill(cursors, scale, block) }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f")]
    unsafe fn fill_with_avx512(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        unsafe { self.fill(cursors, scale, block) }
    }

    /// # Safety
    ///
    /// There is a cursor for each band, in order, and `block` is one block. A step above the tile then leads to another
    /// state of the same axis, which lies in the vector; one within the tile needs a tile's room on both sides.
    #[inline(always)]
    unsafe fn fill(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        let (tile, first, mut steps, mut start) = (self.tiling.tile, cursors.as_ptr(), self.steps.as_ptr(), 0);
        unsafe {
            let (first_uniform, end) = (first.add(self.patterned), first.add(cursors.len()));
            while start < block.len() {
                let mut column = 0;
                while column < tile {
                    let (mut cursor, mut step) = (first, steps);
                    // Where the next band reads.
                    macro_rules! next {
                        () => {{
                            let source = (*cursor).source.offset((start + column) as isize + (*step).shift as isize);
                            let weights = (*cursor).weights.add((*step).weight as usize);
                            (cursor, step) = (cursor.add(1), step.add(1));
                            (source, weights)
                        }};
                    }
                    if tile == 1 {
                        let mut sum = 0.0;
                        while cursor < end {
                            let (source, weight) = next!();
                            sum += *weight * *source;
                        }
                        block[start] = scale * sum;
                        break;
                    }
                    // The last strip of a tile overlaps the one before.
                    column = if column + STRIP > tile { tile - STRIP } else { column };
                    let mut strip = Strip::splat(0.0);
                    while cursor < first_uniform {
                        let (source, weights) = next!();
                        strip.add(Strip::load(weights.add(column)), source);
                    }
                    while cursor < end {
                        let (source, weight) = next!();
                        strip.add(Strip::splat(*weight), source);
                    }
                    strip.store(scale, block.as_mut_ptr().add(start + column));
                    column += STRIP;
                }
                (start, steps) = (start + tile, steps.add(cursors.len()));
            }
        }
    }
}

/// Its methods need [`STRIP`] numbers behind each pointer. They are unrolled by hand, as compiling for size would not.
struct Strip(Lanes, Lanes, Lanes, Lanes);

impl Strip {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        let lanes = Lanes::splat(value);
        Self(lanes, lanes, lanes, lanes)
    }

    #[inline(always)]
    unsafe fn load(source: *const f64) -> Self {
        let [a, b, c, d] = unsafe { &*source.cast::<[[f64; 4]; 4]>() };
        Self(Lanes::load(a), Lanes::load(b), Lanes::load(c), Lanes::load(d))
    }

    #[inline(always)]
    unsafe fn add(&mut self, weights: Self, source: *const f64) {
        let [a, b, c, d] = unsafe { &*source.cast::<[[f64; 4]; 4]>() };
        self.0 = self.0 + weights.0 * Lanes::load(a);
        self.1 = self.1 + weights.1 * Lanes::load(b);
        self.2 = self.2 + weights.2 * Lanes::load(c);
        self.3 = self.3 + weights.3 * Lanes::load(d);
    }

    #[inline(always)]
    unsafe fn store(self, scale: f64, target: *mut f64) {
        let ([a, b, c, d], scale) = (unsafe { &mut *target.cast::<[[f64; 4]; 4]>() }, Lanes::splat(scale));
        (scale * self.0).store(a);
        (scale * self.1).store(b);
        (scale * self.2).store(c);
        (scale * self.3).store(d);
    }
}
