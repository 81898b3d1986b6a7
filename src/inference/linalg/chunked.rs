//! Work on tables so large that it is done in chunks, with a chance to pause after each.

use crate::inference::Job;
use crate::inference::linalg::factor;
use crate::inference::linalg::factor::{Axes, Factor, LINE};
use crate::model::Network;

const CHUNK: usize = 1 << 16;
/// For each number, the operations that touching new memory is worth.
const NEW_MEMORY: usize = 4;

/// Gives a vector a length, and any contents.
pub async fn resize(job: &Job, values: &mut Vec<f64>, length: usize) {
    if values.capacity() < length {
        // The old memory is freed before the new is taken.
        *values = Vec::new();
        values.reserve_exact(length);
    }
    values.truncate(length);
    while values.len() < length {
        let more = CHUNK.min(length - values.len());
        values.resize(values.len() + more, 0.0);
        job.spend(NEW_MEMORY * more).await;
    }
}

/// Resizes a vector so that it has a part of this length which starts a cache line, and returns that part.
pub async fn aligned<'a>(job: &Job, values: &'a mut Vec<f64>, length: usize) -> &'a mut [f64] {
    resize(job, values, length + LINE).await;
    let first = factor::gap_to_line(values);
    &mut values[first..first + length]
}

pub async fn copy(job: &Job, source: &[f64]) -> Vec<f64> {
    let mut copy = Vec::with_capacity(source.len());
    for chunk in source.chunks(CHUNK) {
        copy.extend_from_slice(chunk);
        job.spend(NEW_MEMORY * chunk.len()).await;
    }
    copy
}

/// Calls `visit(start, chunk)` on each chunk.
pub async fn for_each(job: &Job, values: &mut [f64], visit: &mut dyn FnMut(usize, &mut [f64])) {
    for (index, chunk) in values.chunks_mut(CHUNK).enumerate() {
        visit(index * CHUNK, chunk);
        job.spend(2 * chunk.len()).await;
    }
}

pub async fn divide(job: &Job, values: &mut [f64], divisor: f64) {
    for_each(job, values, &mut |_, chunk| factor::divide(chunk, divisor)).await;
}

/// [`factor::normalize`], with pauses.
pub async fn normalize(job: &Job, values: &mut [f64]) -> Option<f64> {
    let mut total = 0.0;
    for_each(job, values, &mut |_, chunk| total += factor::sum(chunk)).await;
    if total > 0.0 {
        divide(job, values, total).await;
    }
    (total > 0.0).then_some(total)
}

/// [`Factor::absorb`], with pauses.
pub async fn absorb(job: &Job, table: &mut Factor, other: &Factor) -> Option<f64> {
    let walk = table.walk_into(other);
    let mut weights = vec![0.0; walk.offsets.len()];
    for (number, block) in table.values.chunks_exact_mut(weights.len()).enumerate() {
        walk.gather_block(number, &other.values, &mut weights);
        factor::multiply(block, &weights);
        job.spend(2 * block.len() + 50).await;
    }
    normalize(job, &mut table.values).await.map(f64::ln)
}

/// Makes a table one over other variables, which is zero unless the known ones are in their states.
///
/// Each variable that it gains or loses must be known. It swaps its memory with `spare`.
pub async fn reshape(
    job: &Job,
    network: &Network,
    table: &mut Factor,
    variables: Vec<usize>,
    known: &[Option<usize>],
    spare: &mut Vec<f64>,
) {
    reshape_filling(job, network, table, variables, known, spare, 0.0).await;
}

/// [`reshape`] for a table in which a probability of zero is written as `zero`.
pub async fn reshape_filling(
    job: &Job,
    network: &Network,
    table: &mut Factor,
    variables: Vec<usize>,
    known: &[Option<usize>],
    spare: &mut Vec<f64>,
    zero: f64,
) {
    let axes = Axes::new(network, variables);
    resize(job, spare, axes.entries()).await;
    for_each(job, spare, &mut |_, chunk| chunk.fill(zero)).await;
    let unknown = axes.without(&|axis| known[axes.variables[axis]].is_some());
    let from = unknown.walk_into(table);
    let to = unknown.walk_into(&axes);
    let source = &table.values[table.offset_of(|i| known[i])..];
    let target = &mut spare[axes.offset_of(|i| known[i])..];
    let mut block = vec![0.0; from.offsets.len()];
    for number in 0..unknown.entries() / block.len() {
        from.gather_block(number, source, &mut block);
        let target = &mut target[to.base(number)..];
        for (&offset, &value) in to.offsets.iter().zip(&block) {
            target[offset] = value;
        }
        job.spend(4 * block.len() + 100).await;
    }
    std::mem::swap(&mut table.values, spare);
    table.axes = axes;
}
