//! Non-negative numbers with the digits of an `f64`, and an exponent that cannot underflow.

use std::f64::consts::LN_2;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

const BASE: f64 = f64::from_bits((1023 + 256) << 52);
const ROOT_OF_BASE: f64 = f64::from_bits((1023 + 128) << 52);
const LOG_OF_BASE: f64 = 256.0 * LN_2;

/// `significand · BASE^exponent`. The base is so large that most sums are of equal exponents, and need no shift.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Wide {
    /// A whole number, or −∞ for zero. It comes first, so that the derived order is the numbers' own.
    exponent: f64,
    /// Within a factor of `√BASE` of 1, or zero.
    significand: f64,
}

impl Wide {
    pub const ZERO: Self = Self { exponent: f64::NEG_INFINITY, significand: 0.0 };
    pub const ONE: Self = Self { exponent: 0.0, significand: 1.0 };

    /// `value` must be finite and not negative.
    pub fn new(value: f64) -> Self {
        if value == 0.0 {
            return Self::ZERO;
        }
        let mut wide = Self { exponent: 0.0, significand: value };
        while wide != wide.rescaled() {
            wide = wide.rescaled();
        }
        wide
    }

    pub fn exp(log: f64) -> Self {
        if log == f64::NEG_INFINITY {
            return Self::ZERO;
        }
        let exponent = (log / LOG_OF_BASE).round();
        // Of a huge logarithm, the remainder is mere rounding.
        let remainder = (log - exponent * LOG_OF_BASE).clamp(-LOG_OF_BASE / 2.0, LOG_OF_BASE / 2.0);
        Self { exponent, significand: remainder.exp() }.rescaled()
    }

    pub fn ln(self) -> f64 {
        self.significand.ln() + self.exponent * LOG_OF_BASE
    }

    /// The nearest `f64`, which may be zero or infinite.
    pub fn to_f64(self) -> f64 {
        let half = (self.exponent.clamp(-6.0, 6.0) * 128.0).exp2();
        self.significand * half * half
    }

    pub fn is_zero(self) -> bool {
        self.significand == 0.0
    }

    /// One over a number that is not zero.
    pub fn reciprocal(self) -> Self {
        Self { exponent: -self.exponent, significand: 1.0 / self.significand }.rescaled()
    }

    /// Moves the significand one step toward its range, if it is outside.
    #[inline(always)]
    fn rescaled(self) -> Self {
        let Self { exponent, significand } = self;
        if significand >= ROOT_OF_BASE {
            Self { exponent: exponent + 1.0, significand: significand / BASE }
        } else if significand < 1.0 / ROOT_OF_BASE {
            Self { exponent: exponent - 1.0, significand: significand * BASE }
        } else {
            self
        }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let addend = if small.exponent == large.exponent {
            small.significand
        } else if small.exponent == large.exponent - 1.0 {
            small.significand / BASE
        } else {
            return large;
        };
        Self { significand: large.significand + addend, ..large }.rescaled()
    }
}

impl AddAssign for Wide {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { exponent: self.exponent + other.exponent, significand: self.significand * other.significand }.rescaled()
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::ZERO, Add::add)
    }
}

/// `target += scale · source`.
pub fn add_scaled(target: &mut [Wide], scale: Wide, source: &[Wide]) {
    if !scale.is_zero() {
        for (entry, &other) in target.iter_mut().zip(source) {
            *entry += scale * other;
        }
    }
}

pub fn dot(a: &[Wide], b: &[Wide]) -> Wide {
    a.iter().zip(b).map(|(&a, &b)| a * b).sum()
}

/// Scales `values` to sum to one, unless all are zero. Returns their former sum.
pub fn normalize(values: &mut [Wide]) -> Wide {
    let total: Wide = values.iter().copied().sum();
    if !total.is_zero() {
        let scale = total.reciprocal();
        for value in values {
            *value = *value * scale;
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Wide;

    #[test]
    fn within_the_range_of_f64_every_digit_is_the_same() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(0);
        for _ in 0..10_000 {
            let [a, b] = [(); 2].map(|()| 10_f64.powf(random.random_range(-150.0..150.0)));
            assert_eq!((Wide::new(a) + Wide::new(b)).to_f64(), a + b);
            assert_eq!((Wide::new(a) * Wide::new(b)).to_f64(), a * b);
            assert_eq!(Wide::new(a).reciprocal().to_f64(), 1.0 / a);
            assert_eq!(Wide::new(a) < Wide::new(b), a < b);
        }
    }

    #[test]
    fn far_outside_that_range_the_logarithms_are_right() {
        let tiny = Wide::exp(-5000.0);
        assert!(((tiny + tiny).ln() - (2_f64.ln() - 5000.0)).abs() < 1e-11);
        assert!(((tiny * tiny).ln() + 10_000.0).abs() < 1e-11);
        assert!(((tiny * Wide::exp(5001.0)).to_f64() - 1_f64.exp()).abs() < 1e-11);
        assert_eq!([tiny.to_f64(), Wide::new(5e-324).to_f64()], [0.0, 5e-324]);
        assert!((Wide::exp(-1e200).ln() / -1e200 - 1.0).abs() < 1e-15);
    }

    #[test]
    fn zero_stays_zero() {
        let tiny = Wide::exp(-5000.0);
        assert_eq!([Wide::ZERO * tiny, Wide::ZERO + Wide::ZERO, Wide::ZERO + tiny], [Wide::ZERO, Wide::ZERO, tiny]);
        assert_eq!([Wide::ZERO.ln(), Wide::ZERO.to_f64()], [f64::NEG_INFINITY, 0.0]);
        assert!(Wide::ZERO < tiny);
    }
}
