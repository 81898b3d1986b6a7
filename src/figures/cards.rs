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
