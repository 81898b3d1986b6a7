//! One Runge–Kutta–Fehlberg step: its slopes, its result and its estimated error.

use super::tableau::{self, ERROR, POINTS, SLOPES};
use super::{Dynamics, OPERATIONS_PER_SLOPE};
use crate::inference::Job;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{add_scaled, larger};

/// The slope at the step's result, which is also the first slope of the next step.
const LAST: usize = SLOPES - 1;
/// Evidence may pick out a rare state, so each entry's error is also held to this many tolerances of its own size.
pub const RELATIVE_SLACK: f64 = 1e3;
/// The slopes are mixed in chunks that stay in the cache.
const CHUNK: usize = 1 << 12;

#[derive(Default)]
pub struct Step {
    length: f64,
    /// Where the latest slope was taken. After an attempt, that is the step's result.
    point: Vec<f64>,
    slopes: [Vec<f64>; SLOPES],
    /// The rate at which mass leaks, where each slope was taken.
    leaks: [f64; SLOPES],
}

impl Step {
    pub fn first_slope(&self) -> &[f64] {
        &self.slopes[0]
    }

    /// Gets ready for the first step of a stretch, which starts from `v`.
    pub async fn take_first_slope(&mut self, job: &Job, dynamics: &mut impl Dynamics, v: &[f64]) {
        for vector in self.slopes.iter_mut().chain([&mut self.point]) {
            chunked::resize(job, vector, v.len()).await;
        }
        self.leaks[0] = dynamics.slope(job, v, &mut self.slopes[0]).await;
    }

    /// Works out a step of some length from `v`, and returns its estimated error.
    pub async fn attempt(&mut self, job: &Job, dynamics: &mut impl Dynamics, v: &[f64], length: f64) -> f64 {
        self.length = length;
        let rarest = dynamics.rarest_followed(v.len());
        for stage in 1..LAST {
            self.move_point(job, v, stage, rarest).await;
            self.leaks[stage] = dynamics.slope(job, &self.point, &mut self.slopes[stage]).await;
        }
        let relative = self.move_point(job, v, LAST, rarest).await;
        let absolute = dynamics.largest_total(&self.slopes[LAST]);
        let of_mass = self.leaked(&ERROR).abs() / self.leaked(POINTS[LAST]).max(1.0);
        absolute.max(of_mass).max(relative / RELATIVE_SLACK)
    }

    /// Makes the result of an accepted attempt a distribution, and takes the slope there.
    pub async fn take_last_slope(&mut self, job: &Job, dynamics: &mut impl Dynamics) {
        clip_and_normalize(dynamics, &mut self.point);
        self.leaks[LAST] = dynamics.slope(job, &self.point, &mut self.slopes[LAST]).await;
    }

    /// The belief a share of the way through the step from `v`, and the log-mass that has leaked by then.
    pub fn interpolate(&self, dynamics: &impl Dynamics, v: &[f64], share: f64) -> (Vec<f64>, f64) {
        let mix = tableau::between(share);
        let mut point = v.to_vec();
        add_slopes(&mut point, 0, self.length, &mix, &self.slopes);
        clip_and_normalize(dynamics, &mut point);
        (point, self.leaked(&mix).max(0.0))
    }

    /// Moves `v` to the step's result, and returns the log-mass that has leaked.
    pub fn complete(&mut self, v: &mut Vec<f64>) -> f64 {
        let leaked = self.leaked(POINTS[LAST]);
        std::mem::swap(v, &mut self.point);
        self.slopes.swap(0, LAST);
        self.leaks.swap(0, LAST);
        leaked
    }

    fn leaked(&self, mix: &[f64]) -> f64 {
        self.length * mix.iter().zip(&self.leaks).map(|(weight, leak)| weight * leak).sum::<f64>()
    }

    /// Sets the point for a stage.
    ///
    /// The last stage also leaves each entry's error in the place of its slope, while the others are in the cache. It
    /// returns the largest error relative to its entry, which counts as at least `rarest`.
    async fn move_point(&mut self, job: &Job, v: &[f64], stage: usize, rarest: f64) -> f64 {
        let (slopes, errors) = self.slopes.split_at_mut(LAST);
        let mut relative_error = 0.0;
        let mut first = 0;
        while first < v.len() {
            let end = v.len().min(first + CHUNK);
            let point = &mut self.point[first..end];
            point.copy_from_slice(&v[first..end]);
            add_slopes(point, first, self.length, POINTS[stage], slopes);
            if stage == LAST {
                let errors = &mut errors[0][first..end];
                errors.fill(0.0);
                add_slopes(errors, first, self.length, &ERROR, slopes);
                relative_error = larger(relative_error, take_magnitudes(errors, &v[first..], point, rarest));
            }
            job.spend(8 * (end - first) + OPERATIONS_PER_SLOPE).await;
            first = end;
        }
        relative_error
    }
}

/// `target += length · Σ mix[s] · slopes[s]`, reading the slopes from entry `first` on.
fn add_slopes(target: &mut [f64], first: usize, length: f64, mix: &[f64], slopes: &[Vec<f64>]) {
    for (&weight, slope) in mix.iter().zip(slopes) {
        if weight != 0.0 {
            add_scaled(target, length * weight, &slope[first..]);
        }
    }
}

/// Takes the signs off the errors. Returns the largest relative to its entry, which counts as at least `rarest`.
fn take_magnitudes(errors: &mut [f64], before: &[f64], after: &[f64], rarest: f64) -> f64 {
    let mut largest = 0.0;
    let mut index = 0;
    while index < errors.len() {
        let error = if errors[index].is_nan() { f64::INFINITY } else { errors[index].abs() };
        largest = larger(largest, error / larger(larger(rarest, before[index].abs()), after[index].abs()));
        errors[index] = error;
        index += 1;
    }
    largest
}

/// A polynomial can dip below zero, which a probability cannot.
fn clip_and_normalize<D: Dynamics>(dynamics: &D, v: &mut [f64]) {
    if !D::IS_DISTRIBUTION {
        return;
    }
    for entry in v.iter_mut() {
        *entry = larger(0.0, *entry);
    }
    dynamics.normalize(v);
}
