//! Where dragged evidence lands: on round times, against its neighbours, and never in two states at once.

use super::ticks::{Ticks, tidy};
use crate::model::{Observation, Scenario, order_by};

pub struct Placement {
    horizon: f64,
    grid: Ticks,
    /// Rounder times, which catch an end from further away.
    coarse_grid: Ticks,
    /// All the evidence but what is being dragged.
    others: Vec<Observation>,
    /// How near an end must come to be caught.
    reach: f64,
    /// Whether evidence of another state is in the way.
    has_rivals: bool,
}

impl Placement {
    /// `span` is the length of time that is in view, and `width` its length in pixels.
    pub fn new(scenario: &Scenario, dragged: Option<usize>, span: f64, width: f64) -> Self {
        const REACH_IN_PIXELS: f64 = 8.0;
        let horizon = scenario.horizon();
        let others = scenario.evidence().iter().enumerate().filter(|(index, _)| Some(*index) != dragged);
        Self {
            horizon,
            grid: Ticks::within(span, 200.0),
            coarse_grid: Ticks::within(span, 20.0),
            others: others.map(|(_, seen)| *seen).collect(),
            reach: span * REACH_IN_PIXELS / width.max(1.0),
            has_rivals: true,
        }
    }

    /// The same placement with no other evidence in the way, for a hidden truth, which decides the states.
    pub fn unhindered(self) -> Self {
        Self { has_rivals: false, ..self }
    }

    pub fn step(&self) -> f64 {
        self.grid.step
    }

    /// An end of the variable's other evidence, or of the timeline, within reach.
    fn magnet(&self, variable: usize, time: f64) -> Option<f64> {
        let own = self.others.iter().filter(|seen| seen.variable == variable).flat_map(|seen| [seen.from, seen.to]);
        let near = own.chain([0.0, self.horizon]).filter(|end| (end - time).abs() <= self.reach);
        near.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()))
    }

    pub fn snap(&self, variable: usize, time: f64) -> f64 {
        let time = time.clamp(0.0, self.horizon);
        let major = Some(self.coarse_grid.nearest(time)).filter(|tick| (tick - time).abs() < self.reach / 2.0);
        self.magnet(variable, time).or(major).unwrap_or_else(|| self.grid.nearest(time)).min(self.horizon)
    }

    fn rivals(&self, seen: Observation) -> impl Iterator<Item = &Observation> {
        let is_rival =
            move |other: &&Observation| Observation { from: seen.from, to: seen.to, ..**other }.contradicts(&seen);
        self.others.iter().filter(|_| self.has_rivals).filter(is_rival)
    }

    /// The observation that keeps `wanted` from being placed as it is.
    pub fn obstacle(&self, wanted: Observation) -> Option<&Observation> {
        self.rivals(wanted).find(|rival| rival.contradicts(&wanted))
    }

    /// The earliest time at which another state may follow `rival`.
    fn after(&self, rival: &Observation) -> f64 {
        if rival.is_point() { tidy(rival.to + self.grid.step) } else { rival.to }
    }

    /// `seen` from `fixed` towards `time`, as far as there is room.
    pub fn stretch(&self, seen: Observation, fixed: f64, time: f64) -> Observation {
        if time >= fixed {
            let walls = self.rivals(seen).map(|rival| rival.from).filter(|&wall| wall > fixed);
            Observation { from: fixed, to: walls.fold(time.min(self.horizon), f64::min), ..seen }
        } else {
            let walls = self.rivals(seen).filter(|rival| rival.from < fixed).map(|rival| self.after(rival));
            Observation { from: walls.fold(time.max(0.0), f64::max).min(fixed), to: fixed, ..seen }
        }
    }

    /// `seen` dragged by about `shift`, with whichever end is near a neighbour snapped to it.
    pub fn shifted(&self, seen: Observation, shift: f64) -> Observation {
        if shift.abs() < self.reach / 2.0 {
            return seen;
        }
        let by_its_end = self.magnet(seen.variable, seen.to + shift).map(|to| ending_at(seen, to));
        by_its_end.unwrap_or_else(|| starting_at(seen, self.snap(seen.variable, seen.from + shift)))
    }

    /// The same, at the nearest place where there is room.
    pub fn drag(&self, seen: Observation, shift: f64) -> Observation {
        self.fit(self.shifted(seen, shift))
    }

    /// The nearest place to `seen` that lies on the timeline and contradicts nothing; `seen` itself if there is none.
    pub fn fit(&self, seen: Observation) -> Observation {
        /// Each candidate is checked against every rival, so only the nearest are tried.
        const MAX_CANDIDATES: usize = 40;
        let mut candidates = vec![seen, starting_at(seen, 0.0), ending_at(seen, self.horizon)];
        for rival in self.rivals(seen) {
            let before = if seen.is_point() { tidy(rival.from - self.grid.step) } else { rival.from };
            candidates.extend([ending_at(seen, before), starting_at(seen, self.after(rival))]);
        }
        let distance = |index: usize| (candidates[index].from - seen.from).abs();
        let nearest = order_by(candidates.len(), &|a, b| distance(a).total_cmp(&distance(b)));
        let fits = |place: &Observation| {
            place.from >= 0.0 && place.to <= self.horizon && !self.rivals(seen).any(|rival| rival.contradicts(place))
        };
        nearest.into_iter().take(MAX_CANDIDATES).map(|index| candidates[index]).find(fits).unwrap_or(seen)
    }
}

pub fn starting_at(seen: Observation, from: f64) -> Observation {
    Observation { from, to: if seen.is_point() { from } else { tidy(from + (seen.to - seen.from)) }, ..seen }
}

fn ending_at(seen: Observation, to: f64) -> Observation {
    // Tidying the length first lets an interval that fills the gap before `to` start at exactly 0.
    Observation { from: if seen.is_point() { to } else { tidy(to - tidy(seen.to - seen.from)) }, to, ..seen }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    fn b1(from: f64, to: f64) -> Observation {
        Observation::in_state(1, 1, from, to)
    }

    /// The paper's example holds b0 on [0.5, 1).
    fn placement() -> Placement {
        Placement::new(&paper_example(), None, 1.0, 1000.0)
    }

    #[test]
    fn times_snap_to_neighbours_and_then_to_round_numbers() {
        assert_eq!([0.493, 0.1234, 0.3031, 7.0].map(|time| placement().snap(1, time)), [0.5, 0.125, 0.3, 1.0]);
    }

    #[test]
    fn a_stretch_stops_at_another_state() {
        assert_eq!(placement().stretch(b1(0.2, 0.2), 0.2, 0.8), b1(0.2, 0.5));
        assert_eq!(placement().stretch(b1(0.2, 0.2), 0.2, 0.1), b1(0.1, 0.2));
        assert_eq!([0.5, 0.8].map(|to| placement().obstacle(b1(0.2, to)).map(|rival| rival.from)), [None, Some(0.5)]);
    }

    #[test]
    fn a_drag_keeps_its_length_and_rests_against_another_state() {
        assert_eq!(placement().drag(b1(0.1, 0.3), 0.1), b1(0.2, 0.4));
        assert_eq!(placement().drag(b1(0.1, 0.3), 0.4), b1(0.3, 0.5));
        assert_eq!(placement().drag(b1(0.1, 0.3), -0.4), b1(0.0, 0.2));
        assert_eq!(placement().drag(b1(0.1, 0.1), 0.85), b1(1.0, 1.0));
    }
}
