//! A lane's shapes: a line for each method and state, and the shaded gap between exact and each approximation.

use super::canvas::Shape;
use crate::formats::Point;
use crate::inference::REFERENCE;
use crate::model::Scenario;
use crate::ui::outcomes::Outcome;
use crate::ui::palette::{method_dashes, state_colour};
use crate::web::Trace;

const STALE_OPACITY: f64 = 0.25;
const GAP_OPACITY: f64 = 0.16;
/// Among many states, one that never rises above this would only thicken the axis.
const INVISIBLE: f64 = 0.004;
const FEW_STATES: usize = 8;

pub fn shapes(scenario: &Scenario, variable: usize, outcomes: &[Outcome]) -> Vec<Shape> {
    let states = scenario.variables()[variable].states.len();
    let (mut gaps, mut lines) = (Vec::new(), Vec::new());
    for state in (0..states).rev() {
        let colour = state_colour(state, states);
        let curve = |trace: Option<&Trace>| {
            trace.and_then(|trace| points(trace, scenario, variable, state)).unwrap_or_default()
        };
        let mut exact = Vec::new();
        for outcome in outcomes {
            let (fresh, line) = (curve(outcome.trace.as_deref()), Some(method_dashes(outcome.method)));
            if states > FEW_STATES && !fresh.is_empty() && fresh.iter().all(|point| point.y < INVISIBLE) {
                continue;
            }
            for points in beyond(&curve(outcome.stale.as_deref()), &fresh) {
                lines.push(Shape { points, colour, opacity: STALE_OPACITY, line });
            }
            if outcome.method == REFERENCE {
                exact.clone_from(&fresh);
            } else {
                let points = within(&exact, &fresh).chain(within(&fresh, &exact).rev()).collect();
                gaps.push(Shape {
                    points,
                    colour,
                    opacity: GAP_OPACITY / (outcomes.len().max(2) - 1) as f64,
                    line: None,
                });
            }
            lines.push(Shape { points: fresh, colour, opacity: 1.0, line });
        }
    }
    gaps.into_iter().chain(lines).collect()
}

fn points(trace: &Trace, scenario: &Scenario, variable: usize, state: usize) -> Option<Vec<Point>> {
    let (entry, horizon) = (trace.locate(scenario, variable)?.start + state, scenario.horizon());
    let known = trace.known().take_while(|(moment, _)| moment.time <= horizon);
    Some(known.map(|(moment, estimate)| Point { x: moment.time / horizon, y: estimate.marginals[entry] }).collect())
}

fn span(curve: &[Point]) -> (f64, f64) {
    (curve.first().map_or(f64::INFINITY, |point| point.x), curve.last().map_or(f64::INFINITY, |point| point.x))
}

/// The part of `curve` that lies over `other`.
fn within<'a>(curve: &'a [Point], other: &[Point]) -> impl DoubleEndedIterator<Item = Point> + use<'a> {
    let (start, end) = span(other);
    curve.iter().copied().filter(move |point| (start..=end).contains(&point.x))
}

/// The parts of `curve` to the left and to the right of `other`.
fn beyond(curve: &[Point], other: &[Point]) -> [Vec<Point>; 2] {
    let (start, end) = span(other);
    let part = |keep: &dyn Fn(f64) -> bool| curve.iter().copied().filter(|point| keep(point.x)).collect();
    [part(&|x| x < start), part(&|x| x > end)]
}
