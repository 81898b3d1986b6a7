//! Signs and their meanings, in rows that wrap.

use super::geometry::Rect;
use super::palette::{Colour, Dashes, state_colour};
use super::svg::{INK, PLAIN, SOFT_INK, STRONG, Svg, at, fitted, text_width};
use crate::formats::Point;

const SIZE: f64 = 15.0;
const ROW: f64 = 22.0;
const GAP: f64 = 14.0;
/// With more states, only the first and last are named, at the ends of their colours.
const MAX_NAMED: usize = 14;

#[derive(Clone, Copy)]
pub enum Sign {
    Nothing,
    /// No sign, but larger text.
    Heading,
    Dot(Colour),
    /// The colours of this many states.
    Ramp(usize),
    Line(Dashes),
    Area(Colour),
    Bar,
    Diamond,
    Tick,
    Arrow,
}

impl Sign {
    fn width(self) -> f64 {
        match self {
            Self::Nothing | Self::Heading => 0.0,
            Self::Dot(_) | Self::Diamond | Self::Tick => 12.0,
            Self::Ramp(_) => 84.0,
            Self::Line(_) => 40.0,
            Self::Area(_) | Self::Bar | Self::Arrow => 28.0,
        }
    }

    /// Where the text starts, its size and its style.
    fn text(self) -> (f64, f64, &'static str) {
        match self {
            Self::Heading => (0.0, 18.0, STRONG),
            _ => (self.width() + 6.0, SIZE, PLAIN),
        }
    }

    fn draw(self, svg: &mut Svg, left: Point) {
        let centre = left + at(self.width() / 2.0, 0.0);
        let block = |height: f64| Rect { centre, half: at(self.width(), height) * 0.5 };
        match self {
            Self::Nothing | Self::Heading => {}
            Self::Dot(colour) => svg.rect(block(12.0), 6.0, colour),
            Self::Ramp(states) => {
                for step in 0..12 {
                    let corner = left + at(7.0 * step as f64 - 5.0, -6.0);
                    let colour = state_colour(step * (states - 1) / 11, states);
                    svg.rect(Rect::spanning(corner, corner + at(7.5, 12.0)), 0.0, colour);
                }
            }
            Self::Line(dashes) => svg.stroke(&format!("M{left}h40"), INK, 2.4, dashes),
            Self::Area(colour) => svg.rect(block(14.0), 3.0, colour),
            Self::Bar => svg.rect(block(8.0), 3.0, SOFT_INK),
            Self::Diamond => svg.diamond(centre, SOFT_INK),
            Self::Tick => svg.stroke(&format!("M{centre} m0-8v16"), INK, 2.0, &[4.0, 2.0]),
            Self::Arrow => svg.fill(&format!("M{left} m0-1h18v-4l10 5-10 5v-4h-18z"), SOFT_INK, 1.0),
        }
    }
}

pub struct Legend {
    entries: Vec<(Point, Sign, String)>,
    /// Where the next entry goes, from the top left corner.
    next: Point,
    width: f64,
}

impl Legend {
    pub fn new(width: f64) -> Self {
        Self { entries: Vec::new(), next: Point::default(), width }
    }

    pub fn add(&mut self, sign: Sign, meaning: &str) {
        let (indent, size, style) = sign.text();
        let meaning = fitted(meaning, size, self.width - indent);
        let width = indent + text_width(&meaning, size) * if style == STRONG { 1.06 } else { 1.0 };
        if self.next.x + width > self.width {
            self.next = at(0.0, self.next.y + ROW);
        }
        self.entries.push((self.next, sign, meaning));
        self.next.x += width + GAP;
    }

    /// Names are shortened so that they take about two rows at most.
    pub fn add_states(&mut self, states: &[String]) {
        let room = (2.0 * self.width / states.len().min(MAX_NAMED) as f64 - 40.0).clamp(40.0, self.width / 2.5);
        let name = |state: usize| fitted(&states[state], SIZE, room);
        if states.len() > MAX_NAMED {
            self.add(Sign::Nothing, &name(0));
            self.next.x -= GAP - 6.0;
            return self.add(Sign::Ramp(states.len()), &name(states.len() - 1));
        }
        for state in 0..states.len() {
            self.add(Sign::Dot(state_colour(state, states.len())), &name(state));
        }
    }

    pub fn height(&self) -> f64 {
        self.next.y + ROW
    }

    pub fn draw(&self, svg: &mut Svg, corner: Point) {
        for (place, sign, meaning) in &self.entries {
            let left = corner + *place + at(0.0, ROW / 2.0);
            sign.draw(svg, left);
            let (indent, size, style) = sign.text();
            svg.text(left + at(indent, 5.0), size, style, meaning);
        }
    }
}
