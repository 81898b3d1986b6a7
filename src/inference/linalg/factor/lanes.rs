//! Four numbers that are worked on at once.
//!
//! The page is compiled for size, which turns the vectoriser off, so wasm gets explicit SIMD. Natively, the compiler
//! turns plain arrays into the widest vectors that the calling function may use. Both give the same digits.

use std::ops::{Add, Div, Mul, Sub};

pub use implementation::Lanes;

#[cfg(target_feature = "simd128")]
#[allow(unsafe_code, reason = "wasm's vector loads and stores take raw pointers")]
mod implementation {
    use std::arch::wasm32::*;

    #[derive(Clone, Copy)]
    pub struct Lanes(pub(super) [v128; 2]);

    impl Lanes {
        #[inline(always)]
        pub fn splat(value: f64) -> Self {
            Self([f64x2_splat(value), f64x2_splat(value)])
        }

        #[inline(always)]
        pub fn load(values: &[f64; 4]) -> Self {
            let at = values.as_ptr().cast::<v128>();
            // SAFETY: the array is two vectors long, and these loads need no alignment.
            unsafe { Self([v128_load(at), v128_load(at.add(1))]) }
        }

        #[inline(always)]
        pub fn store(self, values: &mut [f64; 4]) {
            let at = values.as_mut_ptr().cast::<v128>();
            // SAFETY: the array is two vectors long, and these stores need no alignment.
            unsafe {
                v128_store(at, self.0[0]);
                v128_store(at.add(1), self.0[1]);
            }
        }

        #[inline(always)]
        pub fn swap_entries(self) -> Self {
            Self([i64x2_shuffle::<1, 0>(self.0[0], self.0[0]), i64x2_shuffle::<1, 0>(self.0[1], self.0[1])])
        }

        #[inline(always)]
        pub fn swap_pairs(self) -> Self {
            Self([self.0[1], self.0[0]])
        }

        #[inline(always)]
        pub fn abs(self) -> Self {
            Self([f64x2_abs(self.0[0]), f64x2_abs(self.0[1])])
        }
    }
}

#[cfg(not(target_feature = "simd128"))]
mod implementation {
    #[derive(Clone, Copy)]
    pub struct Lanes(pub(super) [f64; 4]);

    impl Lanes {
        #[inline(always)]
        pub fn splat(value: f64) -> Self {
            Self([value; 4])
        }

        #[inline(always)]
        pub fn load(values: &[f64; 4]) -> Self {
            Self(*values)
        }

        #[inline(always)]
        pub fn store(self, values: &mut [f64; 4]) {
            *values = self.0;
        }

        #[inline(always)]
        pub fn swap_entries(self) -> Self {
            let [a, b, c, d] = self.0;
            Self([b, a, d, c])
        }

        #[inline(always)]
        pub fn swap_pairs(self) -> Self {
            let [a, b, c, d] = self.0;
            Self([c, d, a, b])
        }

        #[inline(always)]
        pub fn abs(self) -> Self {
            let [a, b, c, d] = self.0;
            Self([a.abs(), b.abs(), c.abs(), d.abs()])
        }
    }
}

/// A method that applies a wasm instruction, or else a plain function, lane by lane.
macro_rules! lane_by_lane {
    ($visibility:vis $name:ident, $instruction:ident, $plain:path) => {
        #[inline(always)]
        $visibility fn $name(self, other: Self) -> Self {
            let a = self.0;
            let b = other.0;
            #[cfg(target_feature = "simd128")]
            return Self([std::arch::wasm32::$instruction(a[0], b[0]), std::arch::wasm32::$instruction(a[1], b[1])]);
            #[cfg(not(target_feature = "simd128"))]
            Self([$plain(a[0], b[0]), $plain(a[1], b[1]), $plain(a[2], b[2]), $plain(a[3], b[3])])
        }
    };
}

impl Add for Lanes {
    type Output = Self;
    lane_by_lane!(add, f64x2_add, Add::add);
}

impl Sub for Lanes {
    type Output = Self;
    lane_by_lane!(sub, f64x2_sub, Sub::sub);
}

impl Mul for Lanes {
    type Output = Self;
    lane_by_lane!(mul, f64x2_mul, Mul::mul);
}

impl Div for Lanes {
    type Output = Self;
    lane_by_lane!(div, f64x2_div, Div::div);
}

impl Lanes {
    lane_by_lane!(pub max, f64x2_pmax, larger);

    #[inline(always)]
    pub fn to_array(self) -> [f64; 4] {
        let mut values = [0.0; 4];
        self.store(&mut values);
        values
    }

    #[inline(always)]
    pub fn total(self) -> f64 {
        let [a, b, c, d] = self.to_array();
        a + b + c + d
    }
}

/// Does a pass over so many entries with vectors as wide as [`Lanes`], if this processor turns out to have them.
#[inline(always)]
#[allow(unsafe_code, reason = "only a check at run time shows that the instructions exist")]
pub fn widened<T>(_entries: usize, pass: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if _entries >= 64 && is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(pass: impl FnOnce() -> T) -> T {
            pass()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(pass) };
    }
    pass()
}

/// The numbers in a cache line.
pub const LINE: usize = 8;

/// How many entries come before the first that starts a cache line. A vector that straddles two lines is slow to load.
pub fn gap_to_line(values: &[f64]) -> usize {
    (values.as_ptr().addr() / size_of::<f64>()).wrapping_neg() % LINE
}

/// One instruction, unlike [`f64::max`]. With a NaN, it gives the first.
#[inline(always)]
pub fn larger(first: f64, second: f64) -> f64 {
    if first < second { second } else { first }
}
