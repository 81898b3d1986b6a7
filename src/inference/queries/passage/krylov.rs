//! The first-step equations by BiCGSTAB (van der Vorst, 1992), for many states whose rates are not too far apart.
//!
//! It subtracts, so its result counts only if the residual, with what rounding could hide of it, is small in every state.

use super::transient::Transient;
use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, dot};

/// The bound on the relative error that is aimed at, and the largest that will do.
const AIM: f64 = 1e-10;
const ENOUGH: f64 = 2e-8;
/// What rounding may add to a state's residual, as a share of its exit rate times its total.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// After so many steps that have not halved the residual, it starts afresh.
const PATIENCE: usize = 100;

/// `scale(totals)` is the residual at which the error would be as large as the answer.
pub async fn solve(
    job: &Job,
    transient: &Transient,
    rewards: &[f64],
    scale: &dyn Fn(&[f64]) -> f64,
) -> Option<Vec<f64>> {
    let exits = &transient.exits;
    let mut totals = vec![0.0; exits.len()];
    let mut residual: Vec<f64> = rewards.iter().zip(exits).map(|(reward, exit)| reward / exit).collect();
    let mut last_error = f64::INFINITY;
    loop {
        improve(job, transient, &mut totals, &mut residual, scale).await;
        multiply(job, transient, &totals, &mut residual).await;
        let mut worst = 0.0_f64;
        for (((entry, reward), exit), total) in residual.iter_mut().zip(rewards).zip(exits).zip(&totals) {
            *entry = reward / exit - *entry;
            worst = worst.max(exit * (entry.abs() + ROUNDING * total.abs()));
        }
        job.spend(6 * totals.len()).await;
        let error = if scale(&totals) > 0.0 && totals.iter().all(|total| total.is_finite()) {
            worst / scale(&totals)
        } else {
            f64::INFINITY
        };
        if error <= 10.0 * AIM || error >= last_error / 2.0 {
            return (error <= ENOUGH).then_some(totals);
        }
        last_error = error;
    }
}

/// Multiplies by the equations' matrix, in which each row is divided by its exit rate.
async fn multiply(job: &Job, transient: &Transient, v: &[f64], product: &mut [f64]) {
    let finish = |first: usize, chunk: &mut [f64]| {
        for ((entry, own), exit) in chunk.iter_mut().zip(&v[first..]).zip(&transient.exits[first..]) {
            *entry = own - *entry / exit;
        }
    };
    transient.multiply_then(job, v, product, &finish).await;
}

/// Steps until the residual is small enough, stalls or breaks down. The residual is left stale.
async fn improve(
    job: &Job,
    transient: &Transient,
    totals: &mut [f64],
    residual: &mut [f64],
    scale: &dyn Fn(&[f64]) -> f64,
) {
    let shadow = residual.to_vec();
    let mut direction = residual.to_vec();
    let mut image = vec![0.0; totals.len()];
    let mut smoothing = vec![0.0; totals.len()];
    let mut rho = dot(&shadow, residual);
    let mut least = f64::INFINITY;
    let mut idle_steps = 0;
    while idle_steps < PATIENCE {
        multiply(job, transient, &direction, &mut image).await;
        let alpha = rho / dot(&shadow, &image);
        if !alpha.is_finite() {
            return;
        }
        add_scaled(totals, alpha, &direction);
        add_scaled(residual, -alpha, &image);
        multiply(job, transient, residual, &mut smoothing).await;
        let omega = dot(&smoothing, residual) / dot(&smoothing, &smoothing);
        if !omega.is_normal() {
            return;
        }
        add_scaled(totals, omega, residual);
        add_scaled(residual, -omega, &smoothing);

        let next_rho = dot(&shadow, residual);
        let beta = next_rho / rho * alpha / omega;
        rho = next_rho;
        let mut worst = 0.0;
        for (((entry, own), image), exit) in direction.iter_mut().zip(&*residual).zip(&image).zip(&transient.exits) {
            *entry = own + beta * (*entry - omega * image);
            worst = if own.abs() * exit > worst { own.abs() * exit } else { worst };
        }
        job.spend(12 * totals.len()).await;
        let error = worst / scale(totals).abs();
        if error <= AIM {
            return;
        }
        job.reach(error.ln() / AIM.ln());
        idle_steps += 1;
        if error < least / 2.0 {
            least = error;
            idle_steps = 0;
        }
    }
}
