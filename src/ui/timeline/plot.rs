use yew::prelude::*;

use super::TimeAxis;
use super::canvas::{Canvas, Shape};
use crate::editor::ticks::Ticks;
use crate::formats::Point;
use crate::ui::palette::{Dashes, NEUTRAL};
use crate::ui::shared::Shared;
use crate::ui::widgets::brief;

/// Smaller values are rounding, and are drawn flat rather than blown up to fill the lane.
pub const NOISE: f64 = 1e-12;

/// Curves that belong to no state, scaled to fit a small lane.
pub(super) struct Plot {
    shapes: Shared<Vec<Shape>>,
    top_label: String,
}

impl Plot {
    /// If any value is infinite, the top of the lane stands for that, and the finite ones stay well below it.
    pub fn new(curves: &[(Dashes, &[(f64, f64)])], axis: TimeAxis) -> Self {
        let values = curves.iter().flat_map(|(_, points)| points.iter().map(|&(_, value)| value));
        let has_infinity = values.clone().any(f64::is_infinite);
        let largest =
            values.filter(|value| value.is_finite()).filter(|&value| value > NOISE).reduce(f64::max).unwrap_or(0.01);
        let ticks = Ticks::within(largest, 5.0);
        let top = if has_infinity { 2.0 * largest.max(0.01) } else { ticks.nth((largest / ticks.step).ceil()) };
        let mut shapes = Vec::new();
        for &(dashes, points) in curves {
            let on_the_axis = points.iter().take_while(|(time, _)| *time <= axis.horizon);
            let line: Vec<Point> =
                on_the_axis.map(|&(time, value)| Point { x: axis.share(time), y: (value / top).min(1.0) }).collect();
            let floor = line.last().into_iter().chain(line.first()).map(|end| Point { x: end.x, y: 0.0 });
            shapes.push(Shape {
                points: line.iter().copied().chain(floor).collect(),
                colour: NEUTRAL,
                opacity: 0.16,
                line: None,
            });
            shapes.push(Shape { points: line, colour: NEUTRAL, opacity: 1.0, line: Some(dashes) });
        }
        Self { shapes: Shared(shapes.into()), top_label: brief(if has_infinity { f64::INFINITY } else { top }) }
    }

    pub fn view(&self, axis: TimeAxis, playhead: f64, is_waiting: bool) -> Html {
        html! {
            <div class="plot">
                {axis.backdrop(playhead)}
                <span class="scale top">{&self.top_label}</span><span class="scale bottom">{"0"}</span>
                <Canvas shapes={self.shapes.clone()} {is_waiting} />
            </div>
        }
    }
}
