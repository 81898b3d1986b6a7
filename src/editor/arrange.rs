//! Automatic layout: distances on the page follow distances in the graph (stress majorization).

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::sync::Arc;

use crate::formats::{Document, Point};
use crate::model::{Variable, arcs};
use crate::split::deferred;

/// The room that one node gets. Nodes are wider than they are tall.
pub const CELL: Point = Point { x: 200.0, y: 120.0 };
/// Each round costs the square of the number of nodes, so larger networks get a plain grid.
const MAX_NODES_FOR_STRESS: usize = 100;
const ROUNDS: usize = 200;

/// Gives a position to each variable that has none.
pub fn complete(mut document: Document) -> Document {
    let variables = document.scenario.variables();
    let known = &mut document.view.positions;
    known.resize(variables.len(), None);
    if known.contains(&None) {
        let automatic = deferred(|| positions(variables));
        let below = known.iter().flatten().map(|point| point.y + CELL.y).reduce(f64::max).unwrap_or(0.0);
        let top = automatic.iter().map(|point| point.y).fold(f64::INFINITY, f64::min);
        for (position, Point { x, y }) in known.iter_mut().zip(automatic) {
            position.get_or_insert(within_reach(Point { x, y: y - top + below }));
        }
    }
    document
}

pub fn within_reach(point: Point) -> Point {
    let [x, y] = [point.x, point.y].map(|value| value.round().clamp(-Point::REACH, Point::REACH));
    Point { x, y }
}

/// The first cell that no node is near, reading rows of four from the first node on.
pub fn free_spot(positions: &[Option<Point>]) -> Point {
    let origin = positions.iter().flatten().next().copied().unwrap_or_default();
    let is_near = |a: Point, b: Point| (a.x - b.x).abs() < 0.8 * CELL.x && (a.y - b.y).abs() < 0.8 * CELL.y;
    let cell = |n: u32| Point { x: origin.x + f64::from(n % 4) * CELL.x, y: origin.y + f64::from(n / 4) * CELL.y };
    (0..=u32::MAX)
        .map(cell)
        .find(|&spot| !positions.iter().flatten().any(|&taken| is_near(spot, taken)))
        .unwrap_or(origin)
}

pub fn positions(variables: &[Arc<Variable>]) -> Vec<Point> {
    let count = variables.len();
    let cells = if count <= MAX_NODES_FOR_STRESS {
        let mut cells = minimize_stress(&graph_distances(variables));
        turn_to_lie_flat(&mut cells, variables);
        push_apart(&mut cells);
        cells
    } else {
        let columns = (count as f64).sqrt().ceil() as usize;
        (0..count).map(|node| [(node % columns) as f64, (node / columns) as f64]).collect()
    };
    cells.iter().map(|[x, y]| within_reach(Point { x: x * CELL.x, y: y * CELL.y })).collect()
}

/// Steps between nodes along arcs in either direction. Separate parts count as a little farther than any others.
fn graph_distances(variables: &[Arc<Variable>]) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); variables.len()];
    for (parent, child) in arcs(variables) {
        neighbours[parent].push(child);
        neighbours[child].push(parent);
    }
    let from = |start: usize| {
        let mut steps = vec![None; neighbours.len()];
        let mut queue = VecDeque::from([(start, 0.0)]);
        while let Some((node, distance)) = queue.pop_front() {
            if steps[node].is_none() {
                steps[node] = Some(distance);
                queue.extend(neighbours[node].iter().map(|&next| (next, distance + 1.0)));
            }
        }
        steps
    };
    let steps: Vec<Vec<Option<f64>>> = (0..neighbours.len()).map(from).collect();
    let apart = steps.iter().flatten().flatten().copied().fold(0.0, f64::max) * 0.6 + 1.0;
    steps.iter().map(|row| row.iter().map(|steps| steps.unwrap_or(apart)).collect()).collect()
}

/// Moves each node in turn to the weighted mean of where the others would like it.
fn minimize_stress(distances: &[Vec<f64>]) -> Vec<[f64; 2]> {
    let count = distances.len();
    let on_circle = |node: usize| <[f64; 2]>::from((TAU * node as f64 / count as f64).sin_cos());
    let mut points: Vec<[f64; 2]> = (0..count).map(on_circle).collect();
    for node in (0..count).cycle().take(if count > 1 { ROUNDS * count } else { 0 }) {
        let [x, y] = points[node];
        let mut sum = [0.0; 2];
        let mut total = 0.0;
        for (other, &wanted) in points.iter().zip(&distances[node]).filter(|(_, wanted)| **wanted > 0.0) {
            let dx = x - other[0];
            let dy = y - other[1];
            let weight = 1.0 / (wanted * wanted);
            let stretch = wanted / (dx * dx + dy * dy).sqrt().max(1e-9);
            sum = [sum[0] + weight * (other[0] + stretch * dx), sum[1] + weight * (other[1] + stretch * dy)];
            total += weight;
        }
        points[node] = sum.map(|sum| sum / total);
    }
    points
}

/// Lays the longest extent along the page, with most arcs pointing right.
fn turn_to_lie_flat(points: &mut [[f64; 2]], variables: &[Arc<Variable>]) {
    let mean = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    for point in points.iter_mut() {
        *point = [point[0] - mean[0], point[1] - mean[1]];
    }
    let moment = |a: usize, b: usize| points.iter().map(|point| point[a] * point[b]).sum::<f64>();
    let (sin, cos) = ((2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    for point in points.iter_mut() {
        *point = [point[0] * cos + point[1] * sin, point[1] * cos - point[0] * sin];
    }
    if arcs(variables).map(|(parent, child)| points[child][0] - points[parent][0]).sum::<f64>() < 0.0 {
        for point in points.iter_mut() {
            point[0] = -point[0];
        }
    }
}

/// Dense graphs crowd their nodes, so overlapping pairs are nudged apart along the axis that needs less.
fn push_apart(points: &mut [[f64; 2]]) {
    const ROOM: f64 = 0.9;
    for _ in 0..ROUNDS {
        let mut moved = false;
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let gap = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
            let axis = usize::from(gap[1].abs() > gap[0].abs());
            if gap[axis].abs() < ROOM {
                let push = (ROOM + 0.05 - gap[axis].abs()).copysign(gap[axis]) / 2.0;
                points[a][axis] += push;
                points[b][axis] -= push;
                moved = true;
            }
        }
        if !moved {
            return;
        }
    }
}
