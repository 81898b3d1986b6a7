//! [Squaring](crate::inference::joint::squaring) in wide numbers.

use super::matrix::{OPERATIONS_PER_PRODUCT, WideMatrix};
use crate::inference::Job;
use crate::inference::joint::squaring::shortest_span;
use crate::inference::linalg::kernel::Direction;
use crate::inference::linalg::wide::{self, Wide};

/// A transition matrix `exp(Qt)`: each row scaled to sum to one, and the log of the mass that it had.
#[derive(Default)]
pub struct WideTransition {
    rows: Vec<Vec<Wide>>,
    log_masses: Vec<f64>,
    masses: Vec<Wide>,
}

impl WideTransition {
    /// The matrix for a time of at most `1/α`.
    pub async fn brief(job: &Job, matrix: &WideMatrix, time: f64) -> Self {
        let mut transition = Self::default();
        for from in 0..matrix.states() {
            let mut row = vec![Wide::ZERO; matrix.states()];
            row[from] = Wide::ONE;
            let log_mass = matrix.propagate(job, &mut row, time, Direction::Forward).await;
            transition.push(row, log_mass);
        }
        transition
    }

    pub async fn squared(&self, job: &Job) -> Self {
        let mut square = Self::default();
        for (row, log_mass) in self.rows.iter().zip(&self.log_masses) {
            let mut row = row.clone();
            let log_mass = log_mass + self.propagate(job, &mut row).await;
            square.push(row, log_mass);
        }
        square
    }

    fn push(&mut self, row: Vec<Wide>, log_mass: f64) {
        self.rows.push(row);
        self.log_masses.push(log_mass);
        self.masses.push(Wide::exp(log_mass));
    }

    /// The probability of being in `to` after the matrix's time, with nothing leaked.
    pub fn entry(&self, from: usize, to: usize) -> Wide {
        self.masses[from] * self.rows[from][to]
    }

    /// `v·exp(Qt)`.
    pub async fn multiply(&self, job: &Job, v: &[Wide]) -> Vec<Wide> {
        let mut product = vec![Wide::ZERO; v.len()];
        for ((&share, &mass), row) in v.iter().zip(&self.masses).zip(&self.rows) {
            wide::add_scaled(&mut product, share * mass, row);
        }
        job.spend(OPERATIONS_PER_PRODUCT * v.len() * (v.len() + 20)).await;
        product
    }

    /// Takes a belief through the matrix's time, and returns the log of the mass that is left.
    pub async fn propagate(&self, job: &Job, belief: &mut Vec<Wide>) -> f64 {
        let leaked: f64 = belief.iter().zip(&self.log_masses).map(|(share, log)| -share.to_f64() * log.exp_m1()).sum();
        *belief = self.multiply(job, belief).await;
        let kept = wide::normalize(belief);
        if leaked < 0.5 { (-leaked).ln_1p() } else { kept.ln() }
    }

    /// Takes a backward message through the matrix's time.
    pub async fn propagate_back(&self, job: &Job, message: &mut Vec<Wide>) {
        *message = self.rows.iter().zip(&self.masses).map(|(row, &mass)| mass * wide::dot(row, message)).collect();
        job.spend(OPERATIONS_PER_PRODUCT * message.len() * (message.len() + 20)).await;
    }
}

/// The powers of one stretch's `exp(Qh)`, which are made as they are needed. Number `j` spans `shortest · 2^j`.
pub struct WidePowers {
    shortest: f64,
    levels: Vec<WideTransition>,
}

impl WidePowers {
    pub fn new(alpha: f64) -> Self {
        Self { shortest: shortest_span(alpha), levels: Vec::new() }
    }

    fn span(&self, level: usize) -> f64 {
        self.shortest * 2_f64.powi(level as i32)
    }

    /// The powers that make up a time, and the remainder. Unless the stretch is stiff, all of it is the remainder.
    pub async fn split(
        &mut self,
        job: &Job,
        matrix: &WideMatrix,
        mut time: f64,
        is_stiff: bool,
    ) -> (Vec<&WideTransition>, f64) {
        if !is_stiff {
            return (Vec::new(), time);
        }
        while self.span(self.levels.len()) <= time {
            let next = match self.levels.last() {
                Some(half) => half.squared(job).await,
                None => WideTransition::brief(job, matrix, self.shortest).await,
            };
            self.levels.push(next);
        }
        let mut used = Vec::new();
        for (level, power) in self.levels.iter().enumerate().rev() {
            if time >= self.span(level) {
                used.push(power);
                time -= self.span(level);
            }
        }
        (used, time)
    }
}
