//! Random numbers that are the same on every platform.

use rand::RngCore;
use rand_pcg::Pcg32;

pub struct Random(Pcg32);

impl Random {
    /// A stream of its own for each key, so that a particle's path does not depend on the order of the work.
    pub fn keyed(seed: u64, key: &[usize]) -> Self {
        let state = key.iter().fold(scramble(seed), |state, &part| scramble(state ^ part as u64));
        Self(Pcg32::new(state, scramble(state)))
    }

    /// A uniform draw, strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// The wait for an event of this rate, which is infinite at rate 0.
    pub fn wait(&mut self, rate: f64) -> f64 {
        // The platform's own logarithm may differ in its last bit.
        -libm::log(self.uniform()) / rate
    }

    /// An index in proportion to its weight. A negative weight, such as a matrix's diagonal, counts as 0.
    pub fn choose(&mut self, weights: &[f64]) -> usize {
        let total: f64 = weights.iter().map(|weight| weight.max(0.0)).sum();
        let mut rest = self.uniform() * total;
        let mut chosen = 0;
        for (index, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            rest -= weight;
            chosen = index;
            if rest < 0.0 {
                break;
            }
        }
        chosen
    }

    /// So many independent indices, each in proportion to its weight. No weight is negative.
    pub fn choose_many(&mut self, weights: &[f64], count: usize) -> Vec<usize> {
        let mut total = 0.0;
        let mut sums = Vec::with_capacity(weights.len());
        for weight in weights {
            total += weight;
            sums.push(total);
        }
        let mut choose = |_| {
            let drawn = self.uniform() * total;
            sums.partition_point(|&sum| sum < drawn)
        };
        (0..count).map(&mut choose).collect()
    }
}

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
fn scramble(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
