//! Poisson weights in logs, where a large mean cannot underflow them.

use crate::inference::factor::normalize;

/// A Poisson distribution, as `ln(mean)` is needed for every weight.
#[derive(Clone, Copy, Debug, Default)]
pub struct Poisson {
    pub mean: f64,
    log_mean: f64,
}

impl Poisson {
    pub fn new(mean: f64) -> Self {
        Self { mean, log_mean: mean.ln() }
    }

    /// `ln P(N = k)`, given `ln k!`.
    pub fn log_weight(self, k: usize, log_factorial: f64) -> f64 {
        if k == 0 { -self.mean } else { k as f64 * self.log_mean - self.mean - log_factorial }
    }

    /// Whether `P(N > k)` is surely below `tail`. Past the mean, the weights fall faster than a geometric series.
    pub fn is_spent_after(self, k: usize, log_factorial: f64, tail: f64) -> bool {
        let ratio = self.mean / (k + 1) as f64;
        ratio < 1.0 && self.log_weight(k, log_factorial).exp() * ratio / (1.0 - ratio) < tail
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
        let (mut first, mut values) = (mean as usize, vec![1.0]);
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

/// `ln(e^a + e^b)`.
pub fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_bound_is_safe_and_nearly_tight() {
        let log_factorial = |k: usize| (1..=k).map(|i| (i as f64).ln()).sum();
        for mean in [0.001, 1.0, 4.0, 900.0] {
            let poisson = Poisson::new(mean);
            let tail = |k: usize| (k + 1..k + 400).map(|i| poisson.log_weight(i, log_factorial(i)).exp()).sum::<f64>();
            let last = (0..).find(|&k| poisson.is_spent_after(k, log_factorial(k), 1e-12)).unwrap();
            assert!(tail(last) < 1e-12 && tail(last - 2) > 1e-12, "mean {mean}");
        }
    }
}
