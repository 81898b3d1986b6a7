//! Round numbers along an axis.

use crate::wording::round_to_digits;

/// The multiples of a step of 1, 2 or 5 times a power of ten.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ticks {
    pub step: f64,
}

impl Ticks {
    /// The finest ticks that cut `span` into at most `most` parts.
    pub fn within(span: f64, most: f64) -> Self {
        let least = round_to_digits(span / most.max(1.0), 12);
        let power = 10_f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0, 10.0, 20.0].map(|multiple| round_to_digits(multiple * power, 1));
        Self { step: steps.into_iter().find(|&step| step >= least).unwrap_or(least) }
    }

    /// Rounded, so that the third tick of 0.1 is the 0.3 that a person would type.
    pub fn nth(self, index: f64) -> f64 {
        match self.step {
            // Dividing whole numbers rounds correctly, and is far quicker than going through the digits.
            1e-12..=1.0 => index / (1.0 / self.step).round() + 0.0,
            _ => tidy(index * self.step),
        }
    }

    pub fn nearest(self, value: f64) -> f64 {
        self.nth((value / self.step).round())
    }

    /// The ticks from 0 to `end`, inclusive.
    pub fn up_to(self, end: f64) -> impl Iterator<Item = f64> {
        (0_u32..).map(move |index| self.nth(index.into())).take_while(move |&tick| tick <= end)
    }
}

/// Drops the rounding noise from a sum or product of short decimals.
pub fn tidy(value: f64) -> f64 {
    round_to_digits(value, 14) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        assert_eq!(Vec::from_iter(Ticks::within(0.4, 4.0).up_to(0.4)), [0.0, 0.1, 0.2, 0.3, 0.4]);
        assert_eq!([6.0, 2000.0, 1e-100].map(|span| Ticks::within(span, 10.0).step), [1.0, 200.0, 1e-101]);
    }
}
