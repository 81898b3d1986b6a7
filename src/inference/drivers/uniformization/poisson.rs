//! Poisson weights, up to a scale, so that a large mean cannot underflow them.

use crate::inference::linalg::factor::normalize;

/// A total past this is divided by it. It is a power of two, so no digit is lost.
const LARGE: f64 = f64::from_bits((1023 + 500) << 52);

/// The weights `mean^k / k!` for `k` = 0, 1, …, and their running total.
#[derive(Clone, Copy, Debug)]
pub struct Poisson {
    pub mean: f64,
    pub k: usize,
    pub weight: f64,
    total: f64,
    /// How often both were divided by [`LARGE`].
    divisions: f64,
    ratio: f64,
}

impl Poisson {
    pub fn new(mean: f64) -> Self {
        Self { mean, k: 0, weight: 1.0, total: 1.0, divisions: 0.0, ratio: mean }
    }

    /// The next weight over this one.
    pub fn ratio(&self) -> f64 {
        self.ratio
    }

    pub fn total(&self) -> f64 {
        self.total
    }

    /// Goes on to the next weight, and scales it and all later ones by `kept`. Returns what the total was divided by.
    #[inline(always)]
    pub fn advance(&mut self, kept: f64) -> f64 {
        self.weight *= self.ratio * kept;
        self.total += self.weight;
        self.k += 1;
        self.ratio = self.mean / (self.k + 1) as f64;
        if self.total <= LARGE {
            return 1.0;
        }
        self.weight /= LARGE;
        self.total /= LARGE;
        self.divisions += 1.0;
        LARGE
    }

    /// Whether `P(N > k)` is surely below `tail`. Past the mean, the weights fall faster than a geometric series.
    #[inline(always)]
    pub fn has_tail_below(&self, tail: f64) -> bool {
        self.weight * self.ratio < tail * (1.0 - self.ratio) * self.total
    }

    /// The log of this total over another.
    pub fn log_total_over(&self, other: &Self) -> f64 {
        (self.total / other.total).ln() + (self.divisions - other.divisions) * LARGE.ln()
    }
}

/// The Poisson weights that matter, scaled to sum to one.
pub struct Weights {
    first: usize,
    values: Vec<f64>,
}

impl Weights {
    /// Works outward from the largest weight, until at most `tail` lies beyond the last.
    pub fn new(mean: f64, tail: f64) -> Self {
        let mut first = mean as usize;
        let mut values = vec![1.0];
        while first > 0 && values[values.len() - 1] > tail * tail {
            values.push(values[values.len() - 1] * first as f64 / mean);
            first -= 1;
        }
        values.reverse();
        loop {
            let ratio = mean / (first + values.len()) as f64;
            let next = values[values.len() - 1] * ratio;
            if next / (1.0 - ratio) <= tail {
                break;
            }
            values.push(next);
        }
        normalize(&mut values);
        Self { first, values }
    }

    pub fn last(&self) -> usize {
        self.first + self.values.len() - 1
    }

    /// Each number of jumps with its weight.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        (self.first..).zip(self.values.iter().copied())
    }
}

/// Roughly how many terms leave a tail of 1e-12.
pub fn typical_terms(mean: f64) -> f64 {
    mean + 7.0 * mean.sqrt() + 6.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_bound_is_safe_and_nearly_tight() {
        for mean in [0.001_f64, 1.0, 4.0, 900.0] {
            let weight = |k: usize| ((1..=k).map(|i| (mean / i as f64).ln()).sum::<f64>() - mean).exp();
            let tail = |k: usize| (k + 1..k + 400).map(weight).sum::<f64>();
            let mut poisson = Poisson::new(mean);
            while !poisson.has_tail_below(1e-12) {
                poisson.advance(1.0);
            }
            assert!((poisson.log_total_over(&Poisson::new(0.0)) - mean).abs() < 1e-11, "mean {mean}");
            let last = poisson.k;
            assert!(tail(last) < 1e-12 && tail(last - 2) > 1e-12, "mean {mean}");
        }
    }
}
