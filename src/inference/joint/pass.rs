//! One pass over joint vectors, in chunks that threads can share, which also adds up the marginals of its result.
//!
//! The chunks do not depend on the number of threads and are added up in order, so neither do the digits.

use crate::inference::interface::job::{Job, OPERATIONS_PER_STEP};
use crate::inference::linalg::factor::add_and_sum;

/// So few that a chunk's vectors stay in the level-2 cache.
const OPERATIONS_PER_CHUNK: usize = 1 << 18;

/// A vector summed in two ways, from which all its marginals follow at little cost.
#[derive(Default)]
pub struct BlockSums {
    /// The sum of its blocks, which is the joint of the fast variables.
    pub fast: Vec<f64>,
    /// The sum within each block, which is the joint of the slow ones.
    pub slow: Vec<f64>,
    /// Whether some entry of a series' sum is still growing, if the pass looked for that.
    pub has_unsettled_entry: bool,
    /// The sum of the entries' sizes, if the pass added that up.
    pub norm: f64,
}

impl BlockSums {
    pub fn add(&mut self, block: &[f64]) {
        self.fast.resize(block.len(), 0.0);
        self.slow.push(add_and_sum(&mut self.fast, block));
    }

    fn append(&mut self, later: Self) {
        if self.slow.is_empty() {
            self.fast = later.fast;
            self.slow = later.slow;
        } else {
            add_and_sum(&mut self.fast, &later.fast);
            self.slow.extend_from_slice(&later.slow);
        }
        self.has_unsettled_entry |= later.has_unsettled_entry;
        self.norm += later.norm;
    }
}

/// Some whole blocks of a pass, which one thread works on.
pub struct Chunk<'a> {
    pub start: usize,
    pub end: usize,
    /// The chunk's part of each vector that the pass writes.
    pub written: [&'a mut [f64]; 2],
    pub sums: BlockSums,
}

/// The size of a pass.
#[derive(Clone, Copy, Default)]
pub struct Pass {
    pub entries: usize,
    pub block: usize,
    pub cost_of_block: usize,
}

impl Pass {
    /// Calls `work` on each chunk. A vector that is not needed may be left empty.
    pub async fn run(self, job: &Job, mut written: [&mut [f64]; 2], work: &(dyn Fn(&mut Chunk) + Sync)) -> BlockSums {
        let blocks = OPERATIONS_PER_CHUNK.div_ceil(self.cost_of_block);
        let mut sums = BlockSums::default();
        let mut start = 0;
        while start < self.entries {
            let mut chunks = Vec::new();
            let first = start;
            while start < self.entries && (chunks.is_empty() || chunks.len() < chunks_at_once()) {
                let end = self.entries.min(start + blocks * self.block);
                let written = written.each_mut().map(|rest| rest.split_off_mut(..end - start).unwrap_or_default());
                chunks.push(Chunk { start, end, written, sums: BlockSums::default() });
                start = end;
            }
            share_out(&mut chunks, work);
            for chunk in chunks {
                sums.append(chunk.sums);
            }
            job.spend((start - first) / self.block * self.cost_of_block + 200).await;
        }
        sums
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
