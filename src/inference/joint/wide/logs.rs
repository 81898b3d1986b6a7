//! Vectors that hold the logarithms of their entries.

use crate::inference::Job;
use crate::inference::linalg::chunked;
use crate::inference::linalg::wide::Wide;

/// An exponential or a logarithm costs about this many operations.
pub const OPERATIONS_PER_ENTRY: usize = 20;
const CHUNK: usize = 1 << 14;

async fn map<A: Copy, B>(job: &Job, values: &[A], function: fn(A) -> B) -> Vec<B> {
    let mut mapped = Vec::with_capacity(values.len());
    for chunk in values.chunks(CHUNK) {
        mapped.extend(chunk.iter().copied().map(function));
        job.spend(OPERATIONS_PER_ENTRY * chunk.len()).await;
    }
    mapped
}

pub async fn to_wide(job: &Job, logs: &[f64]) -> Vec<Wide> {
    map(job, logs, Wide::exp).await
}

pub async fn from_wide(job: &Job, values: &[Wide]) -> Vec<f64> {
    map(job, values, Wide::ln).await
}

/// The distribution that the entries are in proportion to, as plain probabilities. `None` if all are zero.
pub async fn to_probabilities(job: &Job, logs: &mut [f64]) -> Option<Vec<f64>> {
    normalize(job, logs).await?;
    let mut probabilities = map(job, logs, f64::exp).await;
    chunked::normalize(job, &mut probabilities).await?;
    Some(probabilities)
}

/// Scales the entries to sum to one. Returns the log of their former sum, or `None` if that is zero.
pub async fn normalize(job: &Job, logs: &mut [f64]) -> Option<f64> {
    let largest = logs.iter().copied().reduce(f64::max).filter(|largest| largest.is_finite())?;
    let mut total = 0.0;
    for chunk in logs.chunks(CHUNK) {
        total += chunk.iter().map(|log| (log - largest).exp()).sum::<f64>();
        job.spend(OPERATIONS_PER_ENTRY * chunk.len()).await;
    }
    let log_total = total.ln();
    for log in logs {
        *log = *log - largest - log_total;
    }
    Some(largest + log_total)
}
