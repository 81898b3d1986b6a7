//! What each picture is drawn from, what it gives back, and the marks that they share. Places are in pixels.

use yew::prelude::*;

use crate::app::scene::Scene;
use crate::editor::ticks::Ticks;
use crate::figures::geometry::Rect;
use crate::figures::palette::state_style;
use crate::figures::svg::at;
use crate::formats::Point;
use crate::model::Variable;
use crate::wording::number;

pub struct Stage<'a> {
    pub scene: &'a Scene,
    pub size: Point,
    /// From 0 to 1, as the picture plays.
    pub progress: f64,
    /// Counts the times that it has played. Each has random numbers of its own.
    pub round: u32,
    pub is_revealed: bool,
}

impl Stage<'_> {
    pub fn variable(&self, index: usize) -> &Variable {
        &self.scene.scenario().variables()[index]
    }

    /// The inline style that gives a shape a state's colour.
    pub fn colour(&self, variable: usize, state: usize) -> String {
        state_style(state, self.variable(variable).states.len())
    }

    /// The progress, with a gentle start and end.
    pub fn eased(&self) -> f64 {
        self.progress * self.progress * (3.0 - 2.0 * self.progress)
    }

    /// How many of `total` things have been added: slowly at first, so that the first few can be followed.
    pub fn added(&self, total: usize) -> usize {
        ((self.progress.powi(3) * total as f64).ceil() as usize).clamp(1, total)
    }
}

#[derive(Default)]
pub struct Drawing {
    pub shapes: Html,
    /// What it shows, which also stands in for it for those who cannot see it.
    pub caption: String,
    /// The variable whose states' colours need a key.
    pub keyed: Option<usize>,
}

impl Drawing {
    pub fn of_words(caption: String) -> Self {
        Self { caption, ..Self::default() }
    }
}

/// A plot's area, with values from 0 to `end` on each axis.
#[derive(Clone, Copy)]
pub struct Plot {
    /// The bottom left corner.
    pub origin: Point,
    pub size: Point,
    pub end: Point,
}

impl Plot {
    pub fn place(self, x: f64, y: f64) -> Point {
        self.origin + at(self.size.x * x / self.end.x, -self.size.y * (y / self.end.y).min(1.0))
    }

    pub fn line(self, class: &'static str, points: impl Iterator<Item = (f64, f64)>) -> Html {
        let path = Vec::from_iter(points.map(|(x, y)| self.place(x, y).to_string())).join("L");
        html! { if !path.is_empty() { <path {class} d={format!("M{path}")} /> } }
    }

    /// `name` says what the values are.
    pub fn x_axis(self, name: &str) -> Html {
        html! {
            <>
                <path class="axis" d={format!("M{}h{:.1}", self.origin, self.size.x)} />
                for tick in Ticks::within(self.end.x, self.size.x / 60.0).up_to(self.end.x) {
                    { text("", self.place(tick, 0.0) + at(0.0, 14.0), number(tick)) }
                }
                { text("end", self.origin + at(self.size.x, 28.0), name) }
            </>
        }
    }

    pub fn y_axis(self) -> Html {
        html! {
            for tick in Ticks::within(self.end.y, (self.size.y / 30.0).min(5.0)).up_to(self.end.y) {
                <path class="level" d={format!("M{}h{:.1}", self.place(0.0, tick), self.size.x)} />
                { text("end", self.place(0.0, tick) + at(-6.0, 4.0), number(tick)) }
            }
        }
    }
}

/// It is centred on `place`, unless its class is `start` or `end`.
pub fn text(class: &'static str, place: Point, words: impl Into<String>) -> Html {
    html! { <text {class} transform={format!("translate({place})")}>{ words.into() }</text> }
}

/// The path of the box between two corners.
pub fn block(one: Point, other: Point) -> String {
    let rect = Rect::spanning(one, other);
    format!("M{}h{:.2}v{:.2}h{:.2}z", rect.corner(), 2.0 * rect.half.x, 2.0 * rect.half.y, -2.0 * rect.half.x)
}

/// Dots of one colour, as one path.
pub fn dots(style: String, diameter: f64, places: impl Iterator<Item = Point>) -> Html {
    let path: String = places.map(|place| format!("M{place}h0")).collect();
    html! { <path class="dots" ~style={style} stroke-width={format!("{diameter:.1}")} d={path} /> }
}
