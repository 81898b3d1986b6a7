//! Adaptive Runge–Kutta–Fehlberg, for any way of storing a belief.
//!
//! The belief is kept normalized, `v′ = vQ + λv`, and the mass that leaks is integrated beside it, `(ln mass)′ = −λ`.

mod tableau;

use tableau::{ERROR, POINTS, SLOPES};

use super::forward::{Belief, NEAR_UNDERFLOW};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::cost::check_operations;
use crate::inference::interface::sweep::Sweep;
use crate::inference::linalg::factor::{add_scaled, larger};
use crate::inference::queries::attempts::{Attempt, Log};
use crate::inference::{Estimate, Failure, Request, Setting, Settings};

pub const TOLERANCE: Setting = Setting::tolerance(1e-6, "The most probability that one step may misplace.");

pub const SWEEP: Sweep =
    Sweep { setting: TOLERANCE.name, values: &[1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6], fixed: &[] };

/// Evidence may pick out a rare state, so each entry's error is also held to this many tolerances of its own size.
const RELATIVE_SLACK: f64 = 1e3;
/// A step with so few jumps in it is always taken, so that the run cannot stall.
const MIN_JUMPS: f64 = 1e-5;
/// The slopes are mixed in chunks that stay in the cache, and the work can pause after so many of them.
const CHUNK: usize = 1 << 12;
const CHUNKS_PER_STEP: usize = 32;

/// Refuses a run that would take hours. `pace` is [`Dynamics::pace`], and `operations` the cost of one slope.
pub fn check_cost(request: &Request, pace: f64, operations: f64) -> Result<f64, Failure> {
    // However smooth the answer, a step much longer than the shortest stay is unstable.
    let jumps = pace * request.last_time();
    let steps = jumps + 10.0 * request.stretches();
    check_operations(steps * SLOPES as f64 * (operations + 100.0), jumps)
}

/// The differential equation of a belief `v`, which is all that is carried from one stretch to the next.
pub trait Dynamics {
    /// Conditions `v` on an event, and gets ready for the stretch after it. Returns the event's log-likelihood.
    fn observe(&mut self, v: &mut Vec<f64>, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection>;

    /// Roughly the fastest rate at which `v` can change.
    fn pace(&self) -> f64;

    /// Works on `slope ← v′`. Once that is done, returns the rate `λ` at which mass leaks.
    fn slope(&mut self, v: &[f64], slope: &mut [f64]) -> Option<f64>;

    /// The largest sum of `errors` over any one of the distributions that make up a belief.
    fn largest_total(&self, errors: &[f64]) -> f64;

    /// Scales each of those distributions to sum to one.
    fn normalize(&self, v: &mut [f64]);

    fn marginals(&self, v: Vec<f64>) -> Vec<f64>;
}

pub struct Rkf {
    dynamics: Box<dyn Dynamics>,
    tolerance: f64,
    log: Option<Log>,
    stretch_start: f64,
    stretch_length: f64,
    /// The present step.
    start: f64,
    end: f64,
    next_length: f64,
    /// The belief and its log-likelihood at the start of the step.
    v: Vec<f64>,
    log_likelihood: f64,
    /// Where the next slope is taken. Once the step is complete, that is the belief at its end.
    point: Vec<f64>,
    slopes: [Vec<f64>; SLOPES],
    leaks: [f64; SLOPES],
    slopes_done: usize,
    /// How much of `point` is ready for the next slope.
    entries_moved: usize,
    /// Of those entries, the largest error relative to its own size, once the point is the step's result.
    relative_error: f64,
    /// Whether some state of probability zero may yet be possible.
    has_lost_states: bool,
}

impl Rkf {
    pub fn boxed(dynamics: Box<dyn Dynamics>, settings: &Settings) -> Box<dyn Belief> {
        Box::new(Self {
            dynamics,
            tolerance: TOLERANCE.required(settings),
            log: None,
            stretch_start: 0.0,
            stretch_length: 0.0,
            start: 0.0,
            end: 0.0,
            next_length: 0.0,
            v: Vec::new(),
            log_likelihood: 0.0,
            point: Vec::new(),
            slopes: Default::default(),
            leaks: [0.0; SLOPES],
            slopes_done: 0,
            entries_moved: 0,
            relative_error: 0.0,
            has_lost_states: false,
        })
    }

    fn is_step_complete(&self) -> bool {
        self.slopes_done == SLOPES
    }

    /// Adds the step's length times a mix of its slopes, from entry `first` of them on.
    fn add_slopes(&self, v: &mut [f64], first: usize, mix: &[f64]) {
        let used = mix.iter().zip(&self.slopes).filter(|(weight, _)| **weight != 0.0);
        used.for_each(|(weight, slope)| add_scaled(v, (self.end - self.start) * weight, &slope[first..]));
    }

    fn leaked(&self, mix: &[f64]) -> f64 {
        (self.end - self.start) * mix.iter().zip(&self.leaks).map(|(weight, leak)| weight * leak).sum::<f64>()
    }

    /// Works out a chunk of the next point. If that is the step's result, the last slope's place takes its errors.
    fn move_point(&mut self) {
        let (first, stage) = (self.entries_moved, self.slopes_done);
        let (mut point, mut slope) = (std::mem::take(&mut self.point), std::mem::take(&mut self.slopes[stage]));
        self.entries_moved = self.v.len().min(first + CHUNK);
        if first == 0 {
            for vector in [&mut point, &mut slope] {
                vector.clear();
                vector.reserve_exact(self.v.len());
            }
            self.relative_error = 0.0;
        }
        point.extend_from_slice(&self.v[first..self.entries_moved]);
        self.add_slopes(&mut point[first..], first, POINTS[stage]);
        slope.resize(self.entries_moved, 0.0);
        if stage == SLOPES - 1 {
            self.add_slopes(&mut slope[first..], first, &ERROR);
            // Following rarer states takes more steps, which only a small belief can afford.
            let rarest = if self.v.len() <= 1 << 12 { NEAR_UNDERFLOW } else { 1e-12 };
            let (before, after, errors) = (&self.v[first..], &point[first..], &mut slope[first..]);
            self.relative_error = larger(self.relative_error, size_up(errors, before, after, rarest));
        }
        (self.point, self.slopes[stage]) = (point, slope);
    }

    /// Starts the step afresh, keeping only the slope at its start.
    fn begin_step(&mut self) {
        self.end = (self.start + self.next_length).max(self.start.next_up()).min(self.stretch_length);
        (self.slopes_done, self.entries_moved) = (1, 0);
    }

    fn leave_step(&mut self) {
        self.log_likelihood -= self.leaked(POINTS[SLOPES - 1]);
        self.start = self.end;
        std::mem::swap(&mut self.v, &mut self.point);
        self.slopes.swap(0, SLOPES - 1);
        self.leaks.swap(0, SLOPES - 1);
    }

    fn close_stretch(&mut self) {
        if self.is_step_complete() {
            self.leave_step();
            self.slopes_done = 0;
            // A step reaches only a few jumps far, so mass may still be on its way to an empty state.
            self.has_lost_states |=
                self.v.iter().zip(&self.slopes[0]).any(|(&mass, &slope)| mass == 0.0 && slope > 0.0);
        }
    }

    /// The step's estimated error, as a multiple of what is allowed.
    fn excess(&self) -> f64 {
        let absolute = self.dynamics.largest_total(&self.slopes[SLOPES - 1]);
        let of_mass = self.leaked(&ERROR).abs() / self.leaked(POINTS[SLOPES - 1]).max(1.0);
        absolute.max(of_mass).max(self.relative_error / RELATIVE_SLACK) / self.tolerance
    }

    /// Takes the step or starts it again, and picks the next length from the error.
    fn judge_step(&mut self) {
        let (length, excess, pace) = (self.end - self.start, self.excess(), self.dynamics.pace());
        let shortest = MIN_JUMPS / pace;
        let was_shortest = self.next_length <= shortest || self.end == self.start.next_up();
        self.next_length = (length * (0.9 * excess.powf(-0.2)).clamp(0.2, 5.0)).max(shortest);
        let is_accepted = excess <= 1.0 || was_shortest;
        if let Some(log) = &self.log {
            log.borrow_mut().push(Attempt { from: self.stretch_start + self.start, length, excess, is_accepted });
        }
        if !is_accepted {
            return self.begin_step();
        }
        self.has_lost_states |= self.point.iter().any(|&entry| entry != 0.0 && entry < NEAR_UNDERFLOW);
        tidy(&*self.dynamics, &mut self.point);
    }
}

/// Takes the signs off the errors. Returns the largest relative to its entry, which counts as at least `rarest`.
fn size_up(errors: &mut [f64], before: &[f64], after: &[f64], rarest: f64) -> f64 {
    let (mut largest, mut index) = (0.0, 0);
    while index < errors.len() {
        let error = if errors[index].is_nan() { f64::INFINITY } else { errors[index].abs() };
        largest = larger(largest, error / larger(larger(rarest, before[index]), after[index]));
        errors[index] = error;
        index += 1;
    }
    largest
}

/// A polynomial can dip below zero, which a probability cannot.
fn tidy(dynamics: &dyn Dynamics, v: &mut [f64]) {
    v.iter_mut().for_each(|entry| *entry = larger(0.0, *entry));
    dynamics.normalize(v);
}

impl Belief for Rkf {
    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<(), Rejection> {
        self.close_stretch();
        self.stretch_start = event.time;
        self.log_likelihood += self.dynamics.observe(&mut self.v, event, in_force)?;
        (self.stretch_length, self.start, self.end, self.slopes_done) = (event.until - event.time, 0.0, 0.0, 0);
        self.next_length = self.tolerance.powf(0.2) / self.dynamics.pace();
        self.entries_moved = 0;
        Ok(())
    }

    fn advance(&mut self) -> Result<(), Failure> {
        if self.is_step_complete() {
            self.leave_step();
            self.begin_step();
        }
        if self.entries_moved < self.v.len() {
            for _ in 0..CHUNKS_PER_STEP.min((self.v.len() - self.entries_moved).div_ceil(CHUNK)) {
                self.move_point();
            }
            if self.entries_moved == self.v.len() && self.slopes_done == SLOPES - 1 {
                self.judge_step();
            }
            return Ok(());
        }
        let Some(leak) = self.dynamics.slope(&self.point, &mut self.slopes[self.slopes_done]) else { return Ok(()) };
        self.leaks[self.slopes_done] = leak;
        (self.slopes_done, self.entries_moved) = (self.slopes_done + 1, 0);
        if self.slopes_done == 1 {
            self.begin_step();
        }
        Ok(())
    }

    fn read(&self, elapsed: f64) -> Option<Estimate> {
        if elapsed > 0.0 && (elapsed > self.end || !self.is_step_complete()) {
            return None;
        }
        let (mut v, mut log_likelihood) = (self.v.clone(), self.log_likelihood);
        if elapsed > 0.0 {
            let mix = tableau::between((elapsed - self.start) / (self.end - self.start));
            self.add_slopes(&mut v, 0, &mix);
            tidy(&*self.dynamics, &mut v);
            log_likelihood -= self.leaked(&mix).max(0.0);
        }
        Some(Estimate::new(self.dynamics.marginals(v), log_likelihood))
    }

    fn frontier(&self) -> Option<f64> {
        (!self.is_step_complete() || self.end < self.stretch_length).then_some(self.start)
    }

    fn blind_spot(&self) -> Option<String> {
        let excuse =
            "it is impossible, or too unlikely for steps of this size to tell; lower the tolerance or use exact";
        self.has_lost_states.then(|| excuse.into())
    }

    fn log_attempts(&mut self, log: &Log) {
        self.log = Some(log.clone());
    }

    fn carried(&mut self) -> Option<(&mut Vec<f64>, &mut f64, &mut bool)> {
        self.close_stretch();
        Some((&mut self.v, &mut self.log_likelihood, &mut self.has_lost_states))
    }
}
