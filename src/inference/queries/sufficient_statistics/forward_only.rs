//! An expected integral when nothing is observed after time 0, so that there is no backward message.
//!
//! With `F_j` as in [`counter`](super::counter), `∫ f` is in proportion to `Σ_j S_j`, where `S_j = (m·S_{j−1} + F_j) / (j + 1)`.

use std::rc::Rc;

use crate::inference::joint::propagator::{MAX_JUMPS, Propagator, Workspace};
use crate::inference::linalg::factor::{Factor, add_scaled};
use crate::inference::linalg::kernel::Direction;
use crate::inference::queries::TAIL;
use crate::inference::queries::process::Process;
use crate::inference::{Failure, Job, Moment};

/// The integral of a table from 0 to each of some rising times.
pub async fn integrals(job: &Job, process: &Process, table: &Factor, times: &[f64]) -> Result<Vec<f64>, Failure> {
    let network = process.network();
    let mut belief = Rc::unwrap_or_clone(process.belief_at(job, Moment::at(0.0)).await?);
    let propagator =
        Propagator::new(job, network, &vec![None; network.variables().len()], Direction::Forward, 0.0).await;
    let mut work = Workspace::default();
    let mut integrals = Vec::new();
    let mut total = 0.0;
    let mut start = 0.0;
    for &end in times {
        let pieces = (propagator.matrix.alpha * (end - start) / MAX_JUMPS).ceil().max(1.0);
        let length = (end - start) / pieces;
        for piece in 0..pieces as u64 {
            let occupancy = advance(job, &propagator, &mut work, &mut belief, length).await;
            total += length * table.mean_under(propagator.axes(), &occupancy);
            job.reach((start + piece as f64 * length) / times[times.len() - 1]);
        }
        integrals.push(total);
        start = end;
    }
    Ok(integrals)
}

/// Takes a belief through a short time, and returns the share of that time in each state, up to a scale.
async fn advance(
    job: &Job,
    propagator: &Propagator,
    work: &mut Workspace,
    belief: &mut [f64],
    length: f64,
) -> Vec<f64> {
    let mean = propagator.matrix.alpha * length;
    let mut latest = belief.to_vec();
    let mut occupancy = belief.to_vec();
    let mut series = propagator.series(job, work, belief, mean, TAIL).await;
    let mut terms = 1.0;
    while series.advance().await {
        terms += 1.0;
        for (entry, term) in latest.iter_mut().zip(&*series.terms.term) {
            *entry = (mean * *entry + term) / terms;
        }
        add_scaled(&mut occupancy, 1.0, &latest);
        job.spend(3 * latest.len()).await;
    }
    series.finish().await;
    occupancy
}
