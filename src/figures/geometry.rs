//! Boxes, and curved arrows between them.

use std::fmt;
use std::ops::{Add, Mul, Sub};

use crate::formats::Point;

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// Writes the coordinates as SVG takes them.
impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:.1} {:.1}", self.x, self.y)
    }
}

impl Point {
    pub fn distance_to(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    pub fn towards(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    fn squared_distance_to_segment(self, start: Self, end: Self) -> f64 {
        let along = (self - start).dot(end - start) / (end - start).dot(end - start).max(1e-18);
        let offset = self - start.towards(end, along.clamp(0.0, 1.0));
        offset.dot(offset)
    }

    fn unit(self) -> Self {
        self * (1.0 / self.x.hypot(self.y).max(1e-9))
    }

    /// A quarter turn anticlockwise, on a screen whose y runs down.
    fn left(self) -> Self {
        Self { x: self.y, y: -self.x }
    }
}

/// Few of a line's points, such that it strays by at most `tolerance` (Ramer, Douglas and Peucker).
pub fn simplified(line: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept = Vec::from_iter(line.first().copied());
    let mut pending = Vec::from_iter((line.len() > 1).then_some(line));
    while let Some(part) = pending.pop() {
        let start = part[0];
        let end = part[part.len() - 1];
        let strays = part.iter().map(|point| point.squared_distance_to_segment(start, end));
        match strays.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, stray)) if stray > tolerance * tolerance => pending.extend([&part[index..], &part[..=index]]),
            _ => kept.push(end),
        }
    }
    kept
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub centre: Point,
    /// Half the width and half the height.
    pub half: Point,
}

impl Rect {
    pub fn spanning(a: Point, b: Point) -> Self {
        Self { centre: a.towards(b, 0.5), half: Point { x: (a.x - b.x).abs() / 2.0, y: (a.y - b.y).abs() / 2.0 } }
    }

    pub fn corner(self) -> Point {
        self.centre - self.half
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { half: self.half + Point { x: margin, y: margin }, ..self }
    }

    pub fn union(self, other: Self) -> Self {
        let low = [self.corner(), other.corner()];
        let high = [self.centre + self.half, other.centre + other.half];
        Self::spanning(
            Point { x: low[0].x.min(low[1].x), y: low[0].y.min(low[1].y) },
            Point { x: high[0].x.max(high[1].x), y: high[0].y.max(high[1].y) },
        )
    }

    pub fn touches(self, other: Self) -> bool {
        let apart = self.centre - other.centre;
        let reach = self.half + other.half;
        apart.x.abs() <= reach.x && apart.y.abs() <= reach.y
    }

    pub fn contains(self, point: Point) -> bool {
        self.touches(Self { centre: point, half: Point::default() })
    }
}

/// A quadratic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve {
    start: Point,
    control: Point,
    end: Point,
}

impl Curve {
    /// Its middle lies `bend` to the left of the straight line, so opposite curves part.
    pub fn bent(start: Point, end: Point, bend: f64) -> Self {
        Self { start, control: start.towards(end, 0.5) + (end - start).unit().left() * (2.0 * bend), end }
    }

    /// The curve's polar form: with `a == b` a point on it, and otherwise the control point of the part between.
    fn blossom(self, a: f64, b: f64) -> Point {
        self.start.towards(self.control, a).towards(self.control.towards(self.end, a), b)
    }

    pub fn at(self, along: f64) -> Point {
        self.blossom(along, along)
    }

    /// Bisects for where the curve leaves `rect`, between a place `inside` it and one `outside`.
    fn crossing(self, rect: Rect, mut inside: f64, mut outside: f64) -> f64 {
        for _ in 0..14 {
            let middle = (inside + outside) / 2.0;
            *(if rect.contains(self.at(middle)) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    }
}

/// SVG paths for an arrow's line and its filled head.
pub struct Arrow {
    pub line: String,
    pub head: String,
}

impl Arrow {
    pub fn between(from: Rect, to: Rect, bend: f64, head_length: f64) -> Self {
        let curve = Curve::bent(from.centre, to.centre, bend);
        let start = curve.crossing(from.grown(1.0), 0.0, 1.0);
        let tip = curve.at(curve.crossing(to.grown(3.0), 1.0, start));
        // The line stops under the head, or its square end would blunt the tip.
        let end =
            curve.crossing(Rect { centre: tip, half: Point::default() }.grown(head_length * 0.6).union(to), 1.0, start);
        let back = (curve.at(end) - tip).unit() * head_length;
        let base = tip + back;
        let wing = back.left() * 0.45;
        Self {
            line: format!("M{} Q{} {}", curve.at(start), curve.blossom(start, end), tip + back * 0.8),
            head: format!("M{tip} L{} L{} Z", base + wing, base - wing),
        }
    }
}

/// An element's inner size in CSS pixels, and the device pixels in each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub pixel_ratio: f64,
    /// What the widths of lines are multiplied by, as `--pen` is in the stylesheet.
    pub pen: f64,
}
