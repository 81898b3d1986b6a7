//! A lane's shapes: a line for each method and state, with sampling's band or the gap to exact shaded.

use super::heat_strip;
use super::palette::{method_dashes, state_colour};
use super::shape::Shape;
use crate::app::readings::MethodCurves;
use crate::app::results::MethodResult;
use crate::app::shared::Shared;
use crate::editor::Observable;
use crate::formats::Point;
use crate::inference::Estimate;
use crate::model::Scenario;
use crate::split::deferred;

const STALE_OPACITY: f64 = 0.25;
const GAP_OPACITY: f64 = 0.16;
const BAND_OPACITY: f64 = 0.3;
/// Among many states, one that never rises above this would only thicken the axis.
const INVISIBLE: f64 = 0.004;
const FEW_STATES: usize = 8;

/// The row of a lane, counted from the top, in which a state is observed. It is its own inverse.
///
/// The first state has the top row, except in a heat strip, whose counts rise.
pub fn row_of(scenario: &Scenario, observable: Observable, state: usize) -> usize {
    let rises = matches!(observable, Observable::Variable(own) if heat_strip::lowest_count(&scenario.variables()[own]).is_some());
    if rises { observable.states(scenario).len() - 1 - state } else { state }
}

pub fn shapes(scenario: &Scenario, variable: usize, results: &[MethodResult]) -> Vec<Shape> {
    if heat_strip::lowest_count(&scenario.variables()[variable]).is_some() {
        return deferred(|| heat_strip::shapes(scenario, variable, results));
    }
    let states = scenario.variables()[variable].states.len();
    let mut areas = Vec::new();
    let mut lines = Vec::new();
    for state in (0..states).rev() {
        let colour = state_colour(state, states);
        let curve = |curves: Option<&Shared<MethodCurves>>, value: fn(&Estimate, usize) -> Option<f64>| {
            curves.and_then(|curves| points(curves, scenario, variable, state, value)).unwrap_or_default()
        };
        let probability = |estimate: &Estimate, entry: usize| Some(estimate.marginals[entry]);
        let mut exact = Vec::new();
        for result in results {
            let fresh = curve(result.in_turn(), probability);
            let line = Some(method_dashes(result.method()));
            if states > FEW_STATES && !fresh.is_empty() && fresh.iter().all(|point| point.y < INVISIBLE) {
                continue;
            }
            for points in beyond(&curve(result.stale.as_ref(), probability), &fresh) {
                lines.push(Shape { points, colour, opacity: STALE_OPACITY, line });
            }
            let mut band = curve(result.in_turn(), |estimate, entry| Some(estimate.band.get(entry)?[0]));
            if result.is_exact() {
                exact.clone_from(&fresh);
            } else if band.is_empty() {
                let points = [within(&exact, &fresh), &reversed(within(&fresh, &exact))].concat();
                areas.push(Shape::area(points, colour, GAP_OPACITY / (results.len().max(2) - 1) as f64));
            } else {
                band.extend(reversed(&curve(result.in_turn(), |estimate, entry| Some(estimate.band[entry][1]))));
                areas.push(Shape::area(band, colour, BAND_OPACITY));
            }
            lines.push(Shape { points: fresh, colour, opacity: 1.0, line });
        }
    }
    areas.append(&mut lines);
    areas
}

fn points(
    curves: &MethodCurves,
    scenario: &Scenario,
    variable: usize,
    state: usize,
    value: fn(&Estimate, usize) -> Option<f64>,
) -> Option<Vec<Point>> {
    let entry = curves.locate(scenario, variable)?.start + state;
    let horizon = scenario.horizon();
    let mut points = Vec::with_capacity(curves.request.moments.len());
    for (moment, estimate) in curves.known() {
        if moment.time <= horizon {
            points.push(Point { x: moment.time / horizon, y: value(estimate, entry)? });
        }
    }
    Some(points)
}

fn reversed(curve: &[Point]) -> Vec<Point> {
    let mut points = curve.to_vec();
    points.reverse();
    points
}

/// The places in `curve` where it begins and ceases to lie over `other`.
fn overlap(curve: &[Point], other: &[Point]) -> (usize, usize) {
    let Some((first, last)) = other.first().zip(other.last()) else { return (0, 0) };
    (curve.partition_point(|point| point.x < first.x), curve.partition_point(|point| point.x <= last.x))
}

/// The part of `curve` that lies over `other`.
fn within<'a>(curve: &'a [Point], other: &[Point]) -> &'a [Point] {
    let (start, end) = overlap(curve, other);
    &curve[start..end]
}

/// The parts of `curve` to the left and to the right of `other`.
fn beyond(curve: &[Point], other: &[Point]) -> [Vec<Point>; 2] {
    let (start, end) = overlap(curve, other);
    [curve[..start].into(), curve[end..].into()]
}
