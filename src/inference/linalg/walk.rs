/// Steps through one table in order, and gives the matching position in another.
///
/// The first few axes form a block whose offsets are listed once, so the division that the other axes need is paid
/// once a block.
pub struct Walk {
    /// The offsets within any one block.
    pub offsets: Vec<usize>,
    outer: Vec<(usize, usize)>,
}

/// Small enough that a few blocks fit in the fastest cache.
const BLOCK: usize = 1024;

impl Walk {
    /// Each axis is its size in the walked table and its stride in the other, which is 0 if the other lacks it.
    pub fn new(axes: Vec<(usize, usize)>) -> Self {
        let mut axes = axes.into_iter().peekable();
        let mut offsets = vec![0];
        while let Some((size, stride)) = axes.next_if(|(size, _)| offsets.len() * size <= BLOCK) {
            let length = offsets.len();
            for index in length..length * size {
                offsets.push(offsets[index - length] + stride);
            }
        }
        Self { offsets, outer: axes.collect() }
    }

    /// What block number `block` adds to its offsets.
    pub fn base(&self, mut block: usize) -> usize {
        let mut base = 0;
        for (size, stride) in &self.outer {
            base += block % size * stride;
            block /= size;
        }
        base
    }

    /// Fills the walked table from the other.
    pub fn gather(&self, other: &[f64], walked: &mut [f64]) {
        for (block, entries) in walked.chunks_exact_mut(self.offsets.len()).enumerate() {
            self.gather_block(block, other, entries);
        }
    }

    /// Fills one block of the walked table from the other.
    pub fn gather_block(&self, block: usize, other: &[f64], entries: &mut [f64]) {
        let other = &other[self.base(block)..];
        let offsets = &self.offsets[..entries.len()];
        let mut index = 0;
        while index < entries.len() {
            entries[index] = other[offsets[index]];
            index += 1;
        }
    }

    /// Calls `visit(here, there)` for every position of the walked table.
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize)) {
        for block in 0..self.outer.iter().map(|(size, _)| size).product() {
            let start = block * self.offsets.len();
            let base = self.base(block);
            for (index, offset) in self.offsets.iter().enumerate() {
                visit(start + index, base + offset);
            }
        }
    }
}
