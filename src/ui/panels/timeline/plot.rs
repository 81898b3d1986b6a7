use yew::prelude::*;

use super::TimeAxis;
use super::canvas::Canvas;
use crate::app::results::Trust;
use crate::app::shared::Shared;
use crate::editor::ticks::Ticks;
use crate::figures::palette::{NEUTRAL, method_dashes};
use crate::figures::shape::Shape;
use crate::figures::text::brief;
use crate::formats::Point;
use crate::inference::Method;

/// A curve, as pairs of a time and a value.
pub type TimedValues = [(f64, f64)];

/// Curves that belong to no state, scaled to fit a small lane.
pub(super) struct Plot {
    shapes: Shared<Vec<Shape>>,
    summary: AttrValue,
    /// The value at the top of the lane.
    pub top: f64,
}

impl Plot {
    /// If any value is infinite, the top of the lane stands for that, and the finite ones stay well below it.
    ///
    /// The scale keeps its `former_top` while that will do, so that curves which fall are seen to fall.
    /// It reaches at least `min_top`. A `floor` is shaded darkly.
    pub fn new(
        quantity: &str,
        curves: &[(&Method, &TimedValues)],
        floor: &TimedValues,
        axis: TimeAxis,
        former_top: f64,
        min_top: f64,
    ) -> Self {
        let all_values = curves.iter().flat_map(|(_, points)| points.iter()).chain(floor).map(|&(_, value)| value);
        let has_infinity = all_values.clone().any(f64::is_infinite);
        let largest = all_values.filter(|value| value.is_finite()).fold(min_top, f64::max);
        let ticks = Ticks::within(largest, 5.0);
        let top = match has_infinity {
            true => f64::INFINITY,
            false if (former_top / 4.0..=former_top).contains(&largest) => former_top,
            false => ticks.nth((largest / ticks.step).ceil()),
        };
        let scale = if has_infinity { 2.0 * largest.max(0.01) } else { top };
        let line = |values: &TimedValues| -> Vec<Point> {
            let on_the_axis = &values[..values.partition_point(|&(time, _)| time <= axis.window.horizon)];
            on_the_axis
                .iter()
                .map(|&(time, value)| Point { x: time / axis.window.horizon, y: (value / scale).min(1.0) })
                .collect()
        };
        let under = |line: &[Point], opacity: f64| {
            let feet = line.last().into_iter().chain(line.first()).map(|end| Point { x: end.x, y: 0.0 });
            Shape::area([line, &Vec::from_iter(feet)].concat(), NEUTRAL, opacity)
        };
        let mut shapes = vec![under(&line(floor), 0.55)];
        let mut peaks = Vec::new();
        for &(method, values) in curves {
            let points = line(values);
            shapes.push(under(&points, 0.16));
            shapes.push(Shape { points, colour: NEUTRAL, opacity: 1.0, line: Some(method_dashes(method)) });
            let peak = values.iter().reduce(|peak, next| if next.1 > peak.1 { next } else { peak });
            peaks.extend(peak.zip(values.last()).map(|(&(time, most), &(_, last))| {
                format!("{} peaks at {} at time {} and ends at {}", method.label, brief(most), brief(time), brief(last))
            }));
        }
        let summary =
            format!("Plot of {quantity}: {}.", if peaks.is_empty() { "none yet".into() } else { peaks.join("; ") });
        Self { shapes: Shared(shapes.into()), summary: summary.into(), top }
    }

    pub fn view(&self, axis: TimeAxis, playhead: f64, is_waiting: bool, caption: Html) -> Html {
        html! {
            <div class="plot">
                { axis.backdrop(playhead) }
                <span class="scale top" aria-hidden="true">{ brief(self.top) }</span>
                <span class="scale bottom" aria-hidden="true">{ "0" }</span>
                <Canvas shapes={self.shapes.clone()} window={axis.window} summary={&self.summary} {is_waiting} />
                { caption }
            </div>
        }
    }
}

/// The value at a time, or else on the straight line between its neighbours.
pub fn read(values: &TimedValues, time: f64) -> Option<(f64, Trust)> {
    let next = values.partition_point(|&(other, _)| other <= time);
    let (before, early) = values[next.checked_sub(1)?];
    if before == time {
        return Some((early, Trust::Computed));
    }
    let &(after, late) = values.get(next)?;
    let share = (time - before) / (after - before);
    Some((early * (1.0 - share) + late * share, Trust::Interpolated))
}
