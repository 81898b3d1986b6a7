//! Where a time lies: in which stretch of constant evidence, and in which piece of that.

use crate::model::{Scenario, merge_overlaps};

#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    /// The state in which an interval holds each variable.
    pub held: Vec<Option<usize>>,
    /// The paper's `α = Σ α_i`.
    pub alpha: f64,
}

impl Stretch {
    pub fn at(scenario: &Scenario, time: f64) -> Self {
        let (mut from, mut to, mut held) = (0.0_f64, scenario.horizon(), vec![None; scenario.variables().len()]);
        for (_, seen) in merge_overlaps(scenario.evidence()).expect("a scenario's evidence is checked") {
            for change in [seen.from, seen.to] {
                (from, to) = if change <= time { (from.max(change), to) } else { (from, to.min(change)) };
            }
            if (seen.from..seen.to).contains(&time) {
                held[seen.variable] = Some(seen.state);
            }
        }
        let rates = scenario.variables().iter().zip(&held).map(|(variable, &held)| variable.fastest_exit(held));
        Self { from, to, alpha: rates.fold(0.0, |alpha, rate| alpha + rate), held }
    }

    pub fn free(&self) -> Vec<usize> {
        (0..self.held.len()).filter(|&variable| self.held[variable].is_none()).collect()
    }

    /// A rate as a probability for one step of `M = I + Q/α`. If `α` is zero, so is every rate.
    pub fn per_step(&self, rate: f64) -> f64 {
        if self.alpha > 0.0 { rate / self.alpha } else { 0.0 }
    }
}

/// The time that one series covers: `θ/α`, or what is left of the stretch.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub stretch: Stretch,
    pub from: f64,
    pub to: f64,
}

impl Piece {
    /// The horizon belongs to the last piece.
    pub fn at(scenario: &Scenario, time: f64, theta: f64) -> Self {
        let time = time.min(scenario.horizon().next_down());
        let stretch = Stretch::at(scenario, time);
        let start_of = |piece: f64| match piece {
            0.0 => stretch.from,
            _ => (stretch.from + piece * theta / stretch.alpha).min(stretch.to),
        };
        let guess = ((time - stretch.from) * stretch.alpha / theta).floor();
        // Rounding can put the guess one piece off.
        let piece = guess + f64::from(start_of(guess + 1.0) <= time) - f64::from(start_of(guess) > time);
        Self { from: start_of(piece), to: start_of(piece + 1.0), stretch }
    }

    pub fn mean_ticks(&self) -> f64 {
        self.stretch.alpha * (self.to - self.from)
    }
}
