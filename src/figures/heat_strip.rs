//! The lane of a counter with many states: a row for each count, darker where it is likelier, under the mean.

use super::palette::{Colour, method_dashes};
use super::shape::Shape;
use crate::app::readings::MethodCurves;
use crate::app::results::MethodResult;
use crate::formats::Point;
use crate::model::{Scenario, Variable};

/// The lines of more states than this are a tangle.
const MAX_LINES: usize = 8;
/// A cell gets one coat for each of so many even steps of the square root of its probability.
const COATS: usize = 24;
const COAT_OPACITY: f64 = 0.08;
const HEAT: Colour = Colour(0x23, 0x82, 0xd6);
pub const MEAN: Colour = Colour(0xe6, 0x8a, 0x00);

/// The variable's lowest count, if its lane is a heat strip.
pub fn lowest_count(variable: &Variable) -> Option<i32> {
    variable.counts_from().filter(|_| variable.states.len() > MAX_LINES)
}

/// The mean of a state's place in its list.
pub fn mean_place(belief: &[f64]) -> f64 {
    belief.iter().enumerate().map(|(state, probability)| state as f64 * probability).sum()
}

/// The heat of the first method that has curves, and the mean under each.
pub fn shapes(scenario: &Scenario, variable: usize, results: &[MethodResult]) -> Vec<Shape> {
    let states = scenario.variables()[variable].states.len() as f64;
    let mut shapes = Vec::new();
    for result in results {
        let fresh = result.in_turn().filter(|curves| curves.known().next().is_some());
        let Some(curves) = fresh.or(result.stale.as_ref()) else { continue };
        let beliefs = beliefs(curves, scenario, variable);
        if shapes.is_empty() {
            shapes = heat(&beliefs);
        }
        let points = beliefs.iter().map(|&(x, belief)| Point { x, y: (mean_place(belief) + 0.5) / states }).collect();
        let opacity = if fresh.is_some() { 1.0 } else { 0.25 };
        shapes.push(Shape { points, colour: MEAN, opacity, line: Some(method_dashes(result.method())) });
    }
    shapes
}

/// The variable's marginal at each place along the lane.
fn beliefs<'a>(curves: &'a MethodCurves, scenario: &Scenario, variable: usize) -> Vec<(f64, &'a [f64])> {
    let Some(entries) = curves.locate(scenario, variable) else { return Vec::new() };
    let on_the_lane = curves.known().filter(|(moment, _)| moment.time <= scenario.horizon());
    on_the_lane
        .map(|(moment, estimate)| (moment.time / scenario.horizon(), &estimate.marginals[entries.clone()]))
        .collect()
}

/// One outline for each coat of each row, with its stretches joined along the row's lower edge.
fn heat(beliefs: &[(f64, &[f64])]) -> Vec<Shape> {
    let Some(&(end, last)) = beliefs.last() else { return Vec::new() };
    let mut shapes = Vec::new();
    for state in 0..last.len() {
        let [low, high] = [state, state + 1].map(|edge| edge as f64 / last.len() as f64);
        let mut outlines: Vec<Vec<Point>> = vec![Vec::new(); COATS];
        let mut coats = 0;
        let levels = beliefs.iter().map(|&(x, belief)| (x, (belief[state].sqrt() * COATS as f64).round() as usize));
        for (x, next) in levels.chain([(end, 0)]) {
            let edge = if next > coats { [low, high] } else { [high, low] };
            for outline in &mut outlines[coats.min(next)..coats.max(next)] {
                outline.extend(edge.map(|y| Point { x, y }));
            }
            coats = next;
        }
        shapes
            .extend(outlines.into_iter().filter(|own| !own.is_empty()).map(|own| Shape::area(own, HEAT, COAT_OPACITY)));
    }
    shapes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_coated_where_its_state_is_likely() {
        let shapes = heat(&[(0.0, &[1.0, 0.0]), (0.5, &[0.0, 1.0]), (1.0, &[0.0, 1.0])]);
        let corners = |shape: &Shape| Vec::from_iter(shape.points.iter().map(|point| (point.x, point.y)));
        assert_eq!(shapes.len(), 2 * COATS);
        assert_eq!(corners(&shapes[0]), [(0.0, 0.0), (0.0, 0.5), (0.5, 0.5), (0.5, 0.0)]);
        assert_eq!(corners(&shapes[COATS]), [(0.5, 0.5), (0.5, 1.0), (1.0, 1.0), (1.0, 0.5)]);
    }
}
