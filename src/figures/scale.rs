//! From values to places along a chart's axis.

use crate::editor::ticks::Ticks;
use crate::wording::number;

#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    /// Even spacing, from zero.
    Linear,
    /// Even spacing over just the range of the values, which may be negative.
    Fitted,
    /// The same, with ticks at whole numbers only.
    Whole,
    /// Over whole decades. Values below the floor are drawn on it.
    Log { floor: f64 },
}

pub struct Scale {
    spacing: Spacing,
    /// The ends of the axis, as values or as their logs.
    low: f64,
    high: f64,
}

impl Scale {
    pub fn fitting(spacing: Spacing, values: impl Iterator<Item = f64>) -> Self {
        let finite = values.filter(|value| value.is_finite());
        let (least, most) =
            finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| (least.min(value), most.max(value)));
        match spacing {
            Spacing::Linear if most < 1e-100 => Self { spacing, low: 0.0, high: 1.0 },
            Spacing::Linear => {
                let ticks = Ticks::within(most, 10.0);
                Self { spacing, low: 0.0, high: ticks.nth((most / ticks.step - 1e-9).ceil()) }
            }
            Spacing::Fitted | Spacing::Whole if least > most => Self { spacing, low: 0.0, high: 1.0 },
            Spacing::Fitted | Spacing::Whole => {
                // Values that differ by rounding alone are drawn as the flat line that they are.
                let size = least.abs().max(most.abs());
                let span = if most - least > 1e-7 * size { most - least } else { size.max(f64::from(size < 1e-100)) };
                let ticks = Ticks::within(span, 10.0);
                let low = (least / ticks.step + 1e-9).floor();
                let high = (most / ticks.step - 1e-9).ceil().max(low + 1.0);
                Self { spacing, low: ticks.nth(low), high: ticks.nth(high) }
            }
            Spacing::Log { .. } if least > most => Self { spacing, low: -4.0, high: 0.0 },
            Spacing::Log { floor } => {
                let low = least.max(floor).log10().floor();
                Self { spacing, low, high: most.max(floor).log10().ceil().max(low + 1.0) }
            }
        }
    }

    /// The ends of an even axis.
    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// Where a value lies along the axis, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let along = if let Spacing::Log { floor } = self.spacing { value.max(floor).log10() } else { value };
        ((along - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// At most about `most` places, each with its label.
    pub fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let ticks = Ticks::within(self.high - self.low, most);
        if !matches!(self.spacing, Spacing::Log { .. }) {
            let first = (self.low / ticks.step - 1e-9).ceil();
            let within =
                (0_u32..).map(|index| ticks.nth(first + f64::from(index))).take_while(|&tick| tick <= self.high);
            let is_shown = |tick: &f64| self.spacing != Spacing::Whole || tick.fract() == 0.0;
            return within.filter(is_shown).map(|tick| (self.share(tick), tick_label(tick))).collect();
        }
        let exponents =
            (self.low as i32..=self.high as i32).filter(|exponent| exponent % ticks.step.max(1.0) as i32 == 0);
        exponents
            .map(|exponent| ((f64::from(exponent) - self.low) / (self.high - self.low), power_of_ten(exponent)))
            .collect()
    }
}

/// Many digits would not fit beside an axis.
fn tick_label(value: f64) -> String {
    if value.abs() < 1e6 { number(value) } else { format!("{value:e}") }.replace('-', "−")
}

fn power_of_ten(exponent: i32) -> String {
    let raise =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10".chars().chain(exponent.to_string().chars().map(raise)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> Vec<String> {
        scale.ticks(10.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn a_linear_axis_ends_on_the_first_tick_that_holds_every_finite_value() {
        let scale = Scale::fitting(Spacing::Linear, [0.2, 0.93, f64::INFINITY].into_iter());
        assert_eq!([0.0, 0.5, 1.0, f64::INFINITY].map(|value| scale.share(value)), [0.0, 0.5, 1.0, 1.0]);
        assert_eq!(labels(&scale).last().unwrap(), "1");
    }

    #[test]
    fn a_fitted_axis_spans_just_its_values_and_keeps_rounding_flat() {
        assert_eq!(labels(&Scale::fitting(Spacing::Fitted, [-0.35, 0.1].into_iter()))[..2], ["−0.35", "−0.3"]);
        assert_eq!(labels(&Scale::fitting(Spacing::Fitted, [101.0, 104.0].into_iter()))[0], "101");
        let flat = Scale::fitting(Spacing::Fitted, [2.0, 2.0 + 1e-15].into_iter());
        assert!(flat.share(2.0 + 1e-15) - flat.share(2.0) < 1e-9);
    }

    #[test]
    fn a_log_axis_spans_whole_decades_down_to_its_floor() {
        let scale = Scale::fitting(Spacing::Log { floor: 1e-3 }, [0.0, 0.05, 4.0].into_iter());
        assert_eq!(labels(&scale), ["10⁻³", "10⁻²", "10⁻¹", "1", "10"]);
        assert_eq!([0.0, 0.1].map(|value| scale.share(value)), [0.0, 0.5]);
    }
}
