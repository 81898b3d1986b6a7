//! One pass over joint vectors, in chunks that threads can share, which also adds up the marginals of its result.
//!
//! The chunks do not depend on the number of threads and are added up in order, so neither do the digits.

use crate::inference::interface::job::{Job, OPERATIONS_PER_STEP};
use crate::inference::linalg::factor::add_and_sum;

/// A chunk's vectors stay in the second cache.
const OPERATIONS_PER_CHUNK: usize = 1 << 18;

/// A vector summed in two ways, from which all its marginals follow at little cost.
#[derive(Default)]
pub struct Tally {
    /// The sum of its blocks, which is the joint of the fast variables.
    pub fast: Vec<f64>,
    /// The sum within each block, which is the joint of the slow ones.
    pub slow: Vec<f64>,
    /// Whether any chunk was flagged.
    pub is_flagged: bool,
}

impl Tally {
    pub fn add(&mut self, block: &[f64]) {
        self.fast.resize(block.len(), 0.0);
        self.slow.push(add_and_sum(&mut self.fast, block));
    }

    fn append(&mut self, later: Self) {
        if self.slow.is_empty() {
            (self.fast, self.slow) = (later.fast, later.slow);
        } else {
            add_and_sum(&mut self.fast, &later.fast);
            self.slow.extend_from_slice(&later.slow);
        }
        self.is_flagged |= later.is_flagged;
    }
}

/// Some whole blocks.
pub struct Chunk<'a> {
    pub start: usize,
    pub end: usize,
    /// Those entries of the vectors that the pass writes.
    pub written: [&'a mut [f64]; 2],
    pub tally: Tally,
}

/// The size of a pass.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub entries: usize,
    pub block: usize,
    pub cost_of_block: usize,
}

impl Sweep {
    /// Calls `work` on each chunk. A vector that is not needed may be left empty.
    pub async fn run(self, job: &Job, mut written: [&mut [f64]; 2], work: &(dyn Fn(&mut Chunk) + Sync)) -> Tally {
        let blocks = OPERATIONS_PER_CHUNK.div_ceil(self.cost_of_block);
        let (mut tally, mut start) = (Tally::default(), 0);
        while start < self.entries {
            let (mut chunks, first) = (Vec::new(), start);
            while start < self.entries && (chunks.is_empty() || chunks.len() < chunks_at_once()) {
                let end = self.entries.min(start + blocks * self.block);
                let written = written.each_mut().map(|rest| rest.split_off_mut(..end - start).unwrap_or_default());
                chunks.push(Chunk { start, end, written, tally: Tally::default() });
                start = end;
            }
            share_out(&mut chunks, work);
            chunks.into_iter().for_each(|chunk| tally.append(chunk.tally));
            job.spend((start - first) / self.block * self.cost_of_block + 200).await;
        }
        tally
    }
}

#[cfg(target_arch = "wasm32")]
fn chunks_at_once() -> usize {
    OPERATIONS_PER_STEP / OPERATIONS_PER_CHUNK
}

#[cfg(target_arch = "wasm32")]
fn share_out(chunks: &mut [Chunk], work: &(dyn Fn(&mut Chunk) + Sync)) {
    chunks.iter_mut().for_each(work);
}

/// Native code is a few times faster, and waking the threads should cost little beside their work.
#[cfg(not(target_arch = "wasm32"))]
fn chunks_at_once() -> usize {
    4 * rayon::current_num_threads() * OPERATIONS_PER_STEP / OPERATIONS_PER_CHUNK
}

#[cfg(not(target_arch = "wasm32"))]
fn share_out(chunks: &mut [Chunk], work: &(dyn Fn(&mut Chunk) + Sync)) {
    use rayon::prelude::*;
    if chunks.len() < 3 || rayon::current_num_threads() == 1 {
        chunks.iter_mut().for_each(work);
    } else {
        chunks.par_iter_mut().with_max_len(1).for_each(work);
    }
}
