//! Changing a number by dragging it sideways.

use crate::wording::round_to_digits;

/// A number that can be dragged sideways, with its value before the drag.
#[derive(Clone, Copy, PartialEq)]
pub enum Scrub {
    /// Changes by ratios, since rates span decades.
    Rate(f64),
    Probability(f64),
    Count(f64),
}

const PIXELS_PER_DECADE: f64 = 120.0;
/// Where a rate of zero starts to grow.
const SMALL_RATE: f64 = 0.01;

impl Scrub {
    pub fn dragged_by(self, pixels: f64) -> f64 {
        let decades = pixels / PIXELS_PER_DECADE;
        match self {
            Self::Rate(0.0) if pixels <= 0.0 => 0.0,
            Self::Rate(0.0) => round_to_digits(SMALL_RATE * 10_f64.powf(decades), 2),
            Self::Rate(rate) => round_to_digits(rate * 10_f64.powf(decades), 2),
            Self::Probability(probability) => (probability * 100.0 + pixels / 2.0).round().clamp(0.0, 100.0) / 100.0,
            Self::Count(count) => (count + pixels / 10.0).round().max(0.0),
        }
    }
}
