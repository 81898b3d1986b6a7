//! The innermost loops: one block of the product, a strip at a time, with the sum over the bands kept in registers.
#![allow(unsafe_code, reason = "a bounds check on each band of each strip would double the time")]

use std::ops::Range;

use super::{Kernel, Kind, Step};
use crate::inference::linalg::factor::Lanes;

/// The lengths that a strip may have. They take 8, 10 and 12 of wasm's sixteen registers.
pub const STRIPS: [usize; 3] = [16, 20, 24];

/// Where a band reads for a block, before any strip's [`Step`].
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

/// Hears of each block as it is finished, while that is in the fastest cache, and of where in the product it starts.
pub type Visitor<'a> = &'a mut dyn FnMut(usize, &[f64]);

impl Kernel {
    /// Writes `scale` times the product with `v`, for the whole blocks from entry `start` on that `product` can hold.
    pub fn multiply(&self, v: &[f64], scale: f64, start: usize, product: &mut [f64]) {
        self.multiply_and_visit(v, scale, start..start + product.len(), product, &mut |_, _| {});
    }

    /// The same for the blocks of some `entries`. If `product` is shorter than those, its room is used over and over.
    pub fn multiply_and_visit(
        &self,
        v: &[f64],
        scale: f64,
        entries: Range<usize>,
        product: &mut [f64],
        visit: Visitor,
    ) {
        self.multiply_with(Vectors::available().next().unwrap_or(Vectors::Usual), v, scale, entries, product, visit);
    }

    pub(super) fn multiply_with(
        &self,
        vectors: Vectors,
        v: &[f64],
        scale: f64,
        Range { start: first, end }: Range<usize>,
        product: &mut [f64],
        visit: Visitor,
    ) {
        let tile = self.tiling.tile;
        let length = self.tiling.block;
        assert!(v.len() == self.tiling.axes.entries() && first.is_multiple_of(length) && end <= v.len());
        let room = product.len();
        let cursors = &mut vec![Cursor { source: v.as_ptr(), weights: v.as_ptr() }; self.order.len()][..];
        let mut start = first;
        let mut states = self.tiling.states_at(first);
        let mut padded = Vec::new();
        let (bands, order) = (&self.bands[..], &self.order[..]);
        while start + length <= end {
            let block = &mut product[(start - first) % room..][..length];
            // A jump within a tile reads up to a tile away, with weight 0 where that is no state's neighbour.
            let mut near = v.as_ptr().wrapping_add(start);
            if self.overhangs && (start == 0 || start + length == v.len()) {
                padded.resize(length + 2 * tile, 0.0);
                padded[tile..tile + length].copy_from_slice(&v[start..start + length]);
                near = padded.as_ptr().wrapping_add(tile);
            }
            let mut index = 0;
            while index < cursors.len() {
                let band = &bands[order[index]];
                let step = band.step(&states, self.tiling.block_axes..states.len());
                let source = if band.axis.is_none() { near } else { v.as_ptr().wrapping_add(start) };
                let weights = band.weights.as_ptr().wrapping_add(band.unused + step.weight as usize);
                cursors[index] = Cursor { source: source.wrapping_offset(step.shift as isize), weights };
                index += 1;
            }
            // SAFETY: the cursors are as `fill` needs them, and the processor has these vectors.
            unsafe {
                match vectors {
                    Vectors::Usual => self.fill_usually(cursors, scale, block),
                    #[cfg(target_arch = "x86_64")]
                    Vectors::Avx2 => self.fill_with_avx2(cursors, scale, block),
                    #[cfg(target_arch = "x86_64")]
                    Vectors::Avx512 => self.fill_with_avx512(cursors, scale, block),
                }
            }
            visit(start - first, block);
            start += length;
            self.tiling.count_up(&mut states, self.tiling.block_axes);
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
        unsafe {
            match self.tiling.strip {
                16 => self.fill_strips::<16>(cursors, scale, block),
                20 => self.fill_strips::<20>(cursors, scale, block),
                24 => self.fill_strips::<24>(cursors, scale, block),
                _ => self.fill_entries(cursors, scale, block),
            }
        }
    }

    #[inline(always)]
    unsafe fn fill_entries(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        let mut step = self.steps.as_ptr();
        let mut entry = 0;
        while entry < block.len() {
            let mut reader = Reader { cursor: cursors.as_ptr(), step };
            let mut sum = 0.0;
            unsafe {
                while reader.cursor < cursors.as_ptr().add(cursors.len()) {
                    let Cursor { source, weights } = reader.next();
                    sum += *weights * *source;
                }
            }
            block[entry] = scale * sum;
            step = reader.step;
            entry += 1;
        }
    }

    #[inline(always)]
    unsafe fn fill_strips<const LENGTH: usize>(&self, cursors: &[Cursor], scale: f64, block: &mut [f64]) {
        let first = cursors.as_ptr();
        let mut step = self.steps.as_ptr();
        // Indexing a `Vec` is a call when compiled for size, and any call would move the sums out of the registers.
        let strips = &self.strips[..];
        let mut strip = 0;
        while strip < strips.len() {
            // An array would be filled by a loop, which would keep it out of the registers.
            let mut reader = Reader { cursor: first, step };
            let zero = Lanes::splat(0.0);
            let mut sums = (zero, zero, zero, zero, zero, zero);
            // Repeats a statement for each four entries of the strip, as compiling for size would unroll no loop.
            // Chromium's compiler reverses this order, and rising addresses let the processor fetch ahead.
            macro_rules! unrolled {
                (|$i:ident, $sum:ident| $body:expr) => { unrolled!(|$i, $sum| $body; 5 4 3 2 1 0) };
                (|$i:ident, $sum:ident| $body:expr; $($number:tt)*) => {$({
                    let ($i, $sum): (usize, _) = ($number, &mut sums.$number);
                    if 4 * $i < LENGTH { $body }
                })*};
            }
            macro_rules! add {
                ($kind:expr, |$band:ident, $i:ident| $summand:expr) => {
                    while reader.cursor < first.add(self.ends[$kind as usize]) {
                        let $band = reader.next();
                        unrolled!(|$i, sum| *sum = *sum + $summand);
                    }
                };
            }
            unsafe {
                if LENGTH == 16 {
                    add!(Kind::Swaps1, |band, i| four(band.weights, i) * four(band.source, i).swap_entries());
                    add!(Kind::Swaps2, |band, i| four(band.weights, i) * four(band.source, i).swap_pairs());
                    add!(Kind::Swaps4, |band, i| four(band.weights, i) * four(band.source, i ^ 1));
                    add!(Kind::Swaps8, |band, i| four(band.weights, i) * four(band.source, i ^ 2));
                }
                add!(Kind::Patterned, |band, i| four(band.weights, i) * four(band.source, i));
                add!(Kind::Uniform, |band, i| Lanes::splat(*band.weights) * four(band.source, i));
                let target = block.as_mut_ptr().add(*strips.as_ptr().add(strip)).cast::<[f64; 4]>();
                unrolled!(|i, sum| (Lanes::splat(scale) * *sum).store(&mut *target.add(i)));
            }
            step = reader.step;
            strip += 1;
        }
    }
}

/// Goes through the bands for one strip.
struct Reader {
    cursor: *const Cursor,
    step: *const Step,
}

impl Reader {
    #[inline(always)]
    unsafe fn next(&mut self) -> Cursor {
        unsafe {
            let Cursor { source, weights } = *self.cursor;
            let Step { shift, weight } = *self.step;
            self.cursor = self.cursor.add(1);
            self.step = self.step.add(1);
            Cursor { source: source.offset(shift as isize), weights: weights.add(weight as usize) }
        }
    }
}

/// Group number `index` of four numbers.
#[inline(always)]
unsafe fn four(numbers: *const f64, index: usize) -> Lanes {
    Lanes::load(unsafe { &*numbers.cast::<[f64; 4]>().add(index) })
}
