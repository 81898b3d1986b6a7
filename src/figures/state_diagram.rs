//! Where the states and the arrows of a state diagram lie, in pixels.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::geometry::{Arrow, Curve, Rect};
use crate::formats::Point;

pub const MAX_NAME_LENGTH: usize = 12;
/// More states than this go in a chain, whatever their jumps.
const MAX_IN_A_RING: usize = 10;
/// From one state of a chain to the next, at the least and at the most.
const MIN_LINK: f64 = 92.0;
const MAX_LINK: f64 = 220.0;
const AREA_PER_LABEL: f64 = 10_000.0;
const MARGIN: Point = Point { x: 62.0, y: 24.0 };

pub struct Layout {
    /// The states on show, and a box for each of them.
    pub shown: Range<usize>,
    boxes: Vec<Rect>,
    is_chain: bool,
    size: Point,
}

/// Whether the states are drawn in a row, which they are if every jump leads to a neighbour.
pub fn is_chain(states: usize, jumps: &[(usize, usize)]) -> bool {
    !(3..=MAX_IN_A_RING).contains(&states)
        || (states > 3 && !jumps.is_empty() && jumps.iter().all(|(from, to)| from.abs_diff(*to) == 1))
}

/// How many states of a chain fit in a width.
pub fn chain_length(width: f64) -> usize {
    ((width / MIN_LINK) as usize).max(2)
}

impl Layout {
    pub fn new(names: &[String], shown: Range<usize>, is_chain: bool, size: Point) -> Self {
        let count = shown.len() as f64;
        let middle = size * 0.5;
        let link = (size.x / count).min(MAX_LINK);
        let radii = Point { x: (middle.x - MARGIN.x).min(2.4 * middle.y), y: middle.y - MARGIN.y };
        let centre = |place: f64| match shown.len() {
            _ if is_chain => Point { x: link * (place - (count - 1.0) / 2.0), y: 0.0 },
            3 => [
                Point { x: -radii.x, y: radii.y - 12.0 },
                Point { x: 0.0, y: -radii.y },
                Point { x: radii.x, y: radii.y - 12.0 },
            ][place as usize],
            _ => {
                let (sin, cos) = (PI + TAU * place / count).sin_cos();
                Point { x: radii.x * cos, y: radii.y * sin }
            }
        };
        let own_box = |(place, name): (usize, &String)| {
            let half_width = (3.7 * name.chars().count().min(MAX_NAME_LENGTH) as f64 + 12.0).max(20.0);
            let x = if is_chain { half_width.min(0.4 * link) } else { half_width };
            Rect { centre: middle + centre(place as f64), half: Point { x, y: 19.0 } }
        };
        Self { boxes: names[shown.clone()].iter().enumerate().map(own_box).collect(), shown, is_chain, size }
    }

    /// How many arrows can have a label without crowding.
    pub fn most_labels(&self) -> usize {
        if self.is_chain { 2 * self.boxes.len() + 2 } else { (self.size.x * self.size.y / AREA_PER_LABEL) as usize }
    }

    /// How wide an arrow's label may be.
    pub fn label_width(&self) -> f64 {
        match &self.boxes[..] {
            [first, second, ..] if self.is_chain => second.centre.x - first.centre.x - 6.0,
            _ => 140.0,
        }
    }

    /// How many characters of a formula fit in a label, beside its value.
    pub fn label_length(&self) -> usize {
        ((self.label_width() - 44.0) / 7.5) as usize
    }

    pub fn state(&self, state: usize) -> Rect {
        self.boxes[state - self.shown.start]
    }

    pub fn state_near(&self, point: Point) -> Option<usize> {
        self.shown.clone().find(|&state| self.state(state).grown(10.0).contains(point))
    }

    /// The arrow of a jump, and the place for its label. Opposite arrows part, and a long one in a chain arches.
    pub fn arrow(&self, from: usize, to: usize, has_opposite: bool) -> (Arrow, Point) {
        let bend = match (self.is_chain, has_opposite) {
            (true, _) => (6.0 + 16.0 * from.abs_diff(to) as f64).min(self.size.y / 2.0 - 16.0),
            (false, true) => 17.0,
            (false, false) => 0.0,
        };
        let [start, end] = [from, to].map(|state| self.state(state));
        // Off the middle, the labels of two arrows that cross or run side by side do not meet.
        let along = match (self.is_chain, has_opposite) {
            (false, true) => 0.38,
            (false, false) if self.boxes.len() > 3 => 0.42,
            _ => 0.5,
        };
        let lift = if self.is_chain && from.abs_diff(to) == 1 { 16.0 } else { 0.0 };
        (Arrow::between(start, end, bend, 9.0), Curve::bent(start.centre, end.centre, bend + lift).at(along))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_states_touch_and_all_are_in_view() {
        for (size, states) in [Point { x: 390.0, y: 190.0 }, Point { x: 680.0, y: 260.0 }]
            .into_iter()
            .flat_map(|size| (1..30).map(move |states| (size, states)))
        {
            let names = Vec::from_iter((0..states).map(|state| state.to_string()));
            let is_chain = is_chain(states, &[]);
            let shown = 0..if is_chain { states.min(chain_length(size.x)) } else { states };
            let Layout { boxes, .. } = Layout::new(&names, shown, is_chain, size);
            for (place, own) in boxes.iter().enumerate() {
                let view = Rect::spanning(Point::default(), size);
                assert!(view.contains(own.corner()) && view.contains(own.centre + own.half), "{states} in {size}");
                assert!(!boxes[..place].iter().any(|other| other.touches(*own)), "{states} in {size}");
            }
        }
    }
}
