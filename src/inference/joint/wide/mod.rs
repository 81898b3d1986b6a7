//! The exact filter's steps with a wider exponent, for the rare run in which `f64` would lose a state that matters.
//!
//! Between steps, beliefs and messages hold the logarithms of their entries, so that the same passes and checkpoints
//! serve both arithmetics. Within a step they are [`Wide`](crate::inference::linalg::wide::Wide) numbers.

pub mod conditioning;
pub mod cost;
pub mod logs;
pub mod matrix;
pub mod squaring;

use matrix::WideMatrix;
use squaring::WidePowers;

use super::propagator::Propagator;
use super::squaring::check_log_mass;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job};
use crate::model::Network;

/// Takes beliefs and messages through time, in the stretches in which the same variables are held.
pub struct WidePredictor {
    pub held: Vec<Option<usize>>,
    pub matrix: WideMatrix,
    powers: WidePowers,
}

impl WidePredictor {
    pub async fn new(job: &Job, network: &Network, propagator: &Propagator) -> Self {
        let matrix = WideMatrix::new(job, network, propagator).await;
        Self { held: propagator.marginals.held.clone(), powers: WidePowers::new(matrix.alpha), matrix }
    }

    /// Takes a belief through a time. Returns the log of the mass that is left, apart from the leak that all states share.
    pub async fn propagate(
        &mut self,
        job: &Job,
        log_belief: &mut Vec<f64>,
        time: f64,
        is_stiff: bool,
    ) -> Result<f64, Failure> {
        let mut belief = logs::to_wide(job, log_belief).await;
        let (powers, remainder) = self.powers.split(job, &self.matrix, time, is_stiff).await;
        let mut log_mass = 0.0;
        for power in powers {
            log_mass += power.propagate(job, &mut belief).await;
        }
        log_mass += self.matrix.propagate(job, &mut belief, remainder, Direction::Forward).await;
        *log_belief = logs::from_wide(job, &belief).await;
        check_log_mass(log_mass)
    }

    /// Takes a backward message through a time, up to a scale.
    pub async fn propagate_back(&mut self, job: &Job, log_message: &[f64], time: f64, is_stiff: bool) -> Vec<f64> {
        let mut message = logs::to_wide(job, log_message).await;
        let (powers, remainder) = self.powers.split(job, &self.matrix, time, is_stiff).await;
        for power in powers {
            power.propagate_back(job, &mut message).await;
        }
        self.matrix.propagate(job, &mut message, remainder, Direction::Backward).await;
        logs::from_wide(job, &message).await
    }
}
