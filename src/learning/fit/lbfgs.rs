//! Climbing to a maximum by L-BFGS. Each step starts from the [`Metric`], which is the curvature for complete data, so the
//! secants need only correct for what is unobserved.

use super::metric::Metric;
use super::objective::{Objective, Point};
use crate::inference::linalg::factor::{add_scaled, dot};

/// Twice the gain that a step must promise, to be worth taking. So small a one leaves a gradient that does not
/// disturb the curvature along a ridge.
pub const TOLERANCE: f64 = 1e-14;
const MEMORY: usize = 40;
/// The most by which one step changes the logarithm of a positive value.
const MAX_LOG_STEP: f64 = 3.0;
/// The climb ends after so many steps in a row that gain less than [`NO_GAIN`].
const PATIENCE: usize = 8;
const NO_GAIN: f64 = 1e-10;

/// A step that was taken, and the fall in the gradient over it.
struct Secant {
    step: Vec<f64>,
    fall: Vec<f64>,
}

/// How far a climb may go, and whom it tells of each step.
pub struct Climb<'a> {
    pub tolerance: f64,
    pub iterations_left: usize,
    pub report: &'a mut dyn FnMut(&[f64], f64),
}

impl Climb<'_> {
    pub async fn from(&mut self, objective: &mut Objective<'_>, mut point: Point) -> Point {
        let mut memory: Vec<Secant> = Vec::new();
        let mut held = Vec::new();
        let mut idle = 0;
        while self.iterations_left > 0 && idle < PATIENCE {
            let metric = Metric::at(objective.job, &point).await;
            if metric.held != held {
                memory.clear();
                held.clone_from(&metric.held);
            }
            let mut direction = direction(&memory, &metric, &point.gradient);
            if dot(&direction, &point.gradient) < self.tolerance {
                if !metric.is_regrowing {
                    break;
                }
                direction = metric.times(&point.gradient);
            }
            let Some(Found { point: next, step, was_blocked }) = search_line(objective, &point, &direction).await
            else {
                if memory.is_empty() {
                    break;
                }
                memory.clear();
                continue;
            };
            let fall: Vec<f64> = point.gradient.iter().zip(&next.gradient).map(|(old, new)| old - new).collect();
            if was_blocked || dot(&step, &fall) <= 0.0 {
                memory.clear();
            } else {
                memory.drain(..memory.len().saturating_sub(MEMORY - 1));
                memory.push(Secant { step, fall });
            }
            let has_gained = next.log_likelihood - point.log_likelihood > NO_GAIN + point.noise();
            idle = if has_gained || metric.is_regrowing { 0 } else { idle + 1 };
            point = next;
            self.count_step(objective, &point);
        }
        point
    }

    pub fn count_step(&mut self, objective: &mut Objective, point: &Point) {
        self.iterations_left = self.iterations_left.saturating_sub(1);
        objective.set(&point.values);
        (self.report)(objective.values, point.log_likelihood);
    }
}

/// The two-loop recursion (Nocedal, 1980).
fn direction(memory: &[Secant], metric: &Metric, gradient: &[f64]) -> Vec<f64> {
    let mut rest = gradient.to_vec();
    let mut shares = Vec::new();
    for Secant { step, fall } in memory.iter().rev() {
        let share = dot(step, &rest) / dot(step, fall);
        add_scaled(&mut rest, -share, fall);
        shares.push(share);
    }
    let mut direction = metric.times(&rest);
    for (Secant { step, fall }, share) in memory.iter().zip(shares.into_iter().rev()) {
        let explained = dot(fall, &direction) / dot(step, fall);
        add_scaled(&mut direction, share - explained, step);
    }
    direction
}

pub struct Found {
    pub point: Point,
    step: Vec<f64>,
    /// Whether a longer step would have crossed the boundary.
    was_blocked: bool,
}

/// Halves the step until it gains enough, or doubles it while the slope stays as steep.
pub async fn search_line(objective: &mut Objective<'_>, from: &Point, direction: &[f64]) -> Option<Found> {
    const MAX_TRIALS: usize = 40;
    const ENOUGH_GAIN: f64 = 1e-4;
    const AS_STEEP: f64 = 0.9;
    let slope = dot(direction, &from.gradient);
    let log_steps = direction.iter().enumerate().filter(|&(coordinate, _)| objective.is_positive(coordinate));
    let longest = MAX_LOG_STEP / log_steps.map(|(_, step)| step.abs()).fold(0.0, f64::max);
    let mut length = longest.min(1.0);
    let mut may_grow = true;
    let mut was_blocked = false;
    let mut best: Option<Found> = None;
    for _ in 0..MAX_TRIALS {
        let values = objective.moved(&from.values, direction, length);
        let is_within_reach = objective.is_within_reach(from, &values);
        let needed = match &best {
            Some(best) => best.point.log_likelihood,
            None => from.log_likelihood + ENOUGH_GAIN * length * slope,
        };
        let trial = if is_within_reach { objective.at(values).await } else { None };
        match trial.filter(|trial| trial.log_likelihood >= needed - from.noise()) {
            Some(point) => {
                may_grow &= length < longest && dot(direction, &point.gradient) > AS_STEEP * slope;
                best = Some(Found { point, step: direction.iter().map(|step| length * step).collect(), was_blocked });
                if !may_grow {
                    break;
                }
                length = longest.min(2.0 * length);
            }
            None if best.is_some() => break,
            None => {
                was_blocked |= !is_within_reach;
                may_grow = false;
                length /= 2.0;
            }
        }
    }
    best
}
