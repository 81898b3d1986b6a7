//! The size of each variable's card in the network.

use std::sync::Arc;

use super::geometry::Rect;
use crate::formats::{Document, Point};
use crate::model::Variable;

/// A card with more states shows a histogram instead of rows.
pub const MAX_ROWS: usize = 5;
pub const MAX_NAME_LENGTH: usize = 18;
pub const MAX_STATE_LENGTH: usize = 10;
pub const TITLE: f64 = 27.0;
pub const ROW: f64 = 15.0;
pub const PADDING: f64 = 10.0;
pub const HISTOGRAM: f64 = 34.0;

pub fn cards(document: &Document) -> Vec<Rect> {
    let card = |(variable, position): (&Arc<Variable>, &Option<Point>)| {
        let name_width = 8.0 * variable.name.chars().count().min(MAX_NAME_LENGTH) as f64;
        let width = name_width.max(label_width(variable) + 58.0).max(70.0) + 2.0 * PADDING;
        let states = variable.states.len();
        let height = TITLE + 6.0 + if states <= MAX_ROWS { ROW * states as f64 } else { HISTOGRAM };
        Rect { centre: position.unwrap_or_default(), half: Point { x: width, y: height } * 0.5 }
    };
    document.scenario.variables().iter().zip(&document.view.positions).map(card).collect()
}

pub fn label_width(variable: &Variable) -> f64 {
    let longest = variable.states.iter().map(|state| state.chars().count().min(MAX_STATE_LENGTH)).max();
    if variable.states.len() <= MAX_ROWS { 6.0 * longest.unwrap_or(0) as f64 + 9.0 } else { 0.0 }
}

/// Each sensor's small card, on the first side of its variable's card that has room.
pub fn sensor_cards(document: &Document, cards: &[Rect]) -> Vec<Rect> {
    const GAP: f64 = 30.0;
    /// Among more cards, looking for room would take too long.
    const MAX_AVOIDED: usize = 200;
    let mut placed: Vec<Rect> = Vec::new();
    for sensor in document.scenario.sensors() {
        let card = cards[sensor.variable];
        let half = Point { x: 3.6 * sensor.name.chars().count().min(MAX_NAME_LENGTH) as f64 + 14.0, y: 13.0 };
        let apart = card.half + half + Point { x: GAP, y: GAP };
        let sides =
            [(1.0, 0.0), (0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)];
        let places = sides.map(|(x, y)| Rect { centre: card.centre + Point { x: x * apart.x, y: y * apart.y }, half });
        // The margin keeps it off the arc to a neighbour.
        let is_free = |place: &Rect| {
            !cards.iter().take(MAX_AVOIDED).any(|other| *other != card && other.grown(2.0 * GAP).touches(*place))
                && !placed.iter().rev().take(MAX_AVOIDED).any(|other| other.touches(*place))
        };
        placed.push(places.into_iter().find(is_free).unwrap_or(places[1]));
    }
    placed
}
