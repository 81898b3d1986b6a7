//! Values counted in bins of a round width.

use crate::editor::ticks::Ticks;

const MAX_BINS: f64 = 40.0;

#[derive(Debug, PartialEq)]
pub struct Histogram {
    /// Where the first bin starts.
    pub start: f64,
    pub width: f64,
    /// Whether each bin holds one whole number, which lies in its middle.
    pub is_of_counts: bool,
    pub counts: Vec<usize>,
    /// How many values are not finite.
    pub endless: usize,
}

impl Histogram {
    /// The bins also reach `marked`, if that is finite.
    pub fn of(values: &[f64], marked: Option<f64>) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let reached = || finite().chain(marked.filter(|value| value.is_finite()));
        let least = reached().reduce(f64::min).unwrap_or(0.0);
        let most = reached().reduce(f64::max).unwrap_or(0.0);
        let is_of_counts = most - least <= MAX_BINS && finite().all(|value| value.fract() == 0.0);
        let span = if most - least > 1e-9 * most.abs() { most - least } else { most.abs().max(1e-100) };
        let width = if is_of_counts { 1.0 } else { Ticks::within(span, MAX_BINS).step };
        let start = if is_of_counts { least.round() - 0.5 } else { (least / width).floor() * width };
        let bin = |value: f64| ((value - start) / width) as usize;
        let mut counts = vec![0; bin(most) + 1];
        finite().for_each(|value| counts[bin(value)] += 1);
        Self { start, width, is_of_counts, counts, endless: values.len() - finite().count() }
    }

    /// A bin for 0 and one for 1, even if either is empty.
    pub fn of_yes_or_no(values: &[f64]) -> Self {
        let yes = values.iter().filter(|&&value| value > 0.0).count();
        Self { start: -0.5, width: 1.0, is_of_counts: true, counts: vec![values.len() - yes, yes], endless: 0 }
    }

    /// Where a value lies across the bins, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        (value - self.start) / (self.width * self.counts.len() as f64)
    }

    /// At most about `most` round values within the bins.
    pub fn ticks(&self, most: f64) -> Vec<f64> {
        let ticks = Ticks { step: Ticks::within(self.width * self.counts.len() as f64, most).step.max(self.width) };
        let first = (self.start / ticks.step - 1e-9).ceil();
        (0_u32..).map(|index| ticks.nth(first + f64::from(index))).take_while(|&tick| self.share(tick) <= 1.0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_get_a_bin_each_and_other_values_round_bins() {
        let counts = Histogram::of(&[0.0, 2.0, 2.0, f64::INFINITY], Some(1.3));
        assert_eq!(
            (counts.counts.clone(), counts.endless, counts.share(1.0), counts.ticks(8.0)),
            (vec![1, 0, 2], 1, 0.5, vec![0.0, 1.0, 2.0])
        );
        let times = Histogram::of(&[0.31, 7.9, 7.95], None);
        assert_eq!((times.start, times.width, times.counts.len(), times.counts[38]), (0.2, 0.2, 39, 2));
        assert_eq!(Histogram::of(&[f64::INFINITY], Some(f64::INFINITY)).counts, [0]);
    }
}
