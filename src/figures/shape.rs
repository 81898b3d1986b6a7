//! A line or an area in a plot.

use super::palette::{Colour, Dashes};
use crate::formats::Point;

/// Points run from (0, 0) at the bottom left to (1, 1) at the top right.
pub struct Shape {
    pub points: Vec<Point>,
    pub colour: Colour,
    pub opacity: f64,
    /// `None` fills the shape.
    pub line: Option<Dashes>,
}

impl Shape {
    pub fn area(points: Vec<Point>, colour: Colour, opacity: f64) -> Self {
        Self { points, colour, opacity, line: None }
    }
}
