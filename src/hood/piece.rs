//! Finds the stretch and the piece in which the playhead lies.

use crate::inference::textbook::stretch::Stretch;
use crate::model::Scenario;

pub fn stretch_at(scenario: &Scenario, time: f64) -> Stretch {
    Stretch::containing(scenario.network(), scenario.evidence(), time)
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
        let stretch = stretch_at(scenario, time);
        let mut index = ((time - stretch.from) * stretch.alpha / theta).floor();
        // Rounding can put the index one piece off.
        if stretch.piece_start(index + 1.0, theta) <= time {
            index += 1.0;
        } else if stretch.piece_start(index, theta) > time {
            index -= 1.0;
        }
        Self { from: stretch.piece_start(index, theta), to: stretch.piece_start(index + 1.0, theta), stretch }
    }

    /// The paper's `αt`: how many steps of `M` are expected in the piece. The page calls them ticks.
    pub fn alpha_t(&self) -> f64 {
        self.stretch.alpha * (self.to - self.from)
    }
}
