use yew::prelude::*;

use super::TimeAxis;
use super::canvas::{Canvas, Shape};
use crate::editor::ticks::Ticks;
use crate::formats::Point;
use crate::ui::palette::{Dashes, NEUTRAL};
use crate::ui::shared::Shared;
use crate::ui::widgets::brief;

/// Curves that belong to no state, scaled to fit a small lane.
pub(super) struct Plot {
    shapes: Shared<Vec<Shape>>,
    /// The value at the top of the lane.
    pub top: f64,
}

impl Plot {
    /// If any value is infinite, the top of the lane stands for that, and the finite ones stay well below it.
    ///
    /// The scale keeps its `former_top` while that will do, so that curves which fall are seen to fall.
    pub fn new(curves: &[(Dashes, &[(f64, f64)])], axis: TimeAxis, former_top: f64) -> Self {
        let values = curves.iter().flat_map(|(_, points)| points.iter().map(|&(_, value)| value));
        let has_infinity = values.clone().any(f64::is_infinite);
        let largest =
            values.filter(|value| value.is_finite()).filter(|&value| value > 0.0).reduce(f64::max).unwrap_or(0.01);
        let ticks = Ticks::within(largest, 5.0);
        let top = match has_infinity {
            true => f64::INFINITY,
            false if (former_top / 4.0..=former_top).contains(&largest) => former_top,
            false => ticks.nth((largest / ticks.step).ceil()),
        };
        let scale = if has_infinity { 2.0 * largest.max(0.01) } else { top };
        let mut shapes = Vec::new();
        for &(dashes, points) in curves {
            let on_the_axis = points.iter().take_while(|(time, _)| *time <= axis.horizon);
            let line: Vec<Point> =
                on_the_axis.map(|&(time, value)| Point { x: axis.share(time), y: (value / scale).min(1.0) }).collect();
            let floor = line.last().into_iter().chain(line.first()).map(|end| Point { x: end.x, y: 0.0 });
            shapes.push(Shape {
                points: line.iter().copied().chain(floor).collect(),
                colour: NEUTRAL,
                opacity: 0.16,
                line: None,
            });
            shapes.push(Shape { points: line, colour: NEUTRAL, opacity: 1.0, line: Some(dashes) });
        }
        Self { shapes: Shared(shapes.into()), top }
    }

    pub fn view(&self, axis: TimeAxis, playhead: f64, is_waiting: bool) -> Html {
        html! {
            <div class="plot">
                { axis.backdrop(playhead) }
                <span class="scale top">{ brief(self.top) }</span>
                <span class="scale bottom">{ "0" }</span>
                <Canvas shapes={self.shapes.clone()} {is_waiting} />
            </div>
        }
    }
}
