//! The first-step equations `q(s)·x(s) = b(s) + Σ q(s→s′)·x(s′)` on a transient set, and the choice of a way to solve them.
//!
//! `x(s)` is what a reward of `b` per unit of time adds up to, from `s` until the set is left. Each way either
//! subtracts nothing or bounds its own error, so an answer keeps its digits however far apart the rates lie.

use super::transient::Transient;
use super::{elimination, iteration, krylov};
use crate::inference::linalg::factor::dot;
use crate::inference::queries::limiting_distribution::MAX_ELIMINATED;
use crate::inference::{Failure, FailureKind, Job};
use crate::wording::count;

/// So few states are eliminated sooner than any iteration would end.
const FEW_STATES: usize = 300;

#[derive(Debug, thiserror::Error)]
#[error("the answer rests on chances or times beyond the range of floating point, 1e-308 to 1e308")]
pub struct OutOfRange;

#[derive(Debug, thiserror::Error)]
#[error(
    "this would take hours: the network moves on very different time scales, and passes through more than the limit of \
     {} joint states for a direct solve; use a smaller network, or rates that lie closer together",
    count(MAX_ELIMINATED)
)]
pub struct ConvergesTooSlowly;

pub struct Equations {
    pub transient: Transient,
    /// The chance of starting in each state.
    pub start: Vec<f64>,
    /// The mean time from each state until the set is left, once that is worked out.
    stays: Option<Vec<f64>>,
    /// Whether the Krylov method has yet to fail.
    suits_krylov: bool,
}

impl Equations {
    /// `start` is over all the joint states.
    pub fn new(transient: Transient, start: &[f64]) -> Self {
        Self { start: transient.restricted(start), stays: None, suits_krylov: transient.count > FEW_STATES, transient }
    }

    pub async fn stays(&mut self, job: &Job) -> Result<&[f64], Failure> {
        if self.stays.is_none() {
            self.find_stays_by_krylov(job).await;
        }
        let stays = match self.stays.take() {
            Some(stays) => stays,
            None => self.solve_without_subtraction(job, &self.transient.ones()).await?,
        };
        Ok(self.stays.insert(stays))
    }

    /// The mean time from the start until the set is left.
    pub async fn mean_stay(&mut self, job: &Job) -> Result<f64, Failure> {
        self.stays(job).await?;
        Ok(dot(&self.start, self.stays.as_deref().unwrap_or_default()))
    }

    /// No reward is negative, and every state leads to one that is above 0.
    pub async fn solve(&mut self, job: &Job, rewards: &[f64]) -> Result<Vec<f64>, Failure> {
        if self.stays.is_none() {
            self.find_stays_by_krylov(job).await;
        }
        if let Some(stays) = self.stays.as_ref().filter(|_| self.suits_krylov) {
            // A residual of `r` in every state adds at most `r` for each unit of time.
            let time = dot(&self.start, stays);
            let scale = |totals: &[f64]| dot(&self.start, totals) / time;
            if let Some(totals) = krylov::solve(job, &self.transient, rewards, &scale).await {
                return Ok(totals);
            }
        }
        self.solve_without_subtraction(job, rewards).await
    }

    async fn find_stays_by_krylov(&mut self, job: &Job) {
        if self.suits_krylov {
            self.stays = krylov::solve(job, &self.transient, &self.transient.ones(), &|_| 1.0).await;
            self.suits_krylov = self.stays.is_some();
        }
    }

    async fn solve_without_subtraction(&self, job: &Job, rewards: &[f64]) -> Result<Vec<f64>, Failure> {
        let states = self.transient.count as f64;
        let list = self.transient.list().filter(|_| states <= MAX_ELIMINATED);
        let mut totals = None;
        if self.transient.count > FEW_STATES {
            let budget = if list.is_some() { states.powi(3) / 20.0 } else { f64::INFINITY };
            totals = iteration::solve(job, &self.transient, rewards, budget).await;
        }
        let totals = match (totals, list) {
            (Some(totals), _) => totals,
            (None, Some(list)) => elimination::solve(job, list, &self.transient.leaks, rewards).await,
            (None, None) => return Err(Failure::new(FailureKind::TooLarge, ConvergesTooSlowly)),
        };
        if totals.iter().all(|total| total.is_finite()) {
            Ok(totals)
        } else {
            Err(Failure::new(FailureKind::TooLarge, OutOfRange))
        }
    }
}
