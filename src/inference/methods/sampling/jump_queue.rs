//! The event queue of the next-reaction method (Gibson and Bruck, 2000): which variable jumps next, and when.

/// A tournament tree over some entries' next jump times.
#[derive(Default)]
pub struct JumpQueue {
    /// Each node has the earliest time below it, and that time's entry.
    ///
    /// The root is at 1, and the leaves are the second half.
    nodes: Vec<(f64, usize)>,
}

impl JumpQueue {
    /// Makes room for so many entries, none of which has a jump yet.
    pub fn reset(&mut self, entries: usize) {
        self.nodes.clear();
        self.nodes.resize(2 * entries.max(1), (f64::INFINITY, 0));
    }

    pub fn set(&mut self, entry: usize, time: f64) {
        let mut node = self.nodes.len() / 2 + entry;
        let mut earliest = (time, entry);
        while std::mem::replace(&mut self.nodes[node], earliest) != earliest && node > 1 {
            let sibling = self.nodes[node ^ 1];
            if sibling.0 < earliest.0 {
                earliest = sibling;
            }
            node /= 2;
        }
    }

    /// The time of the earliest jump, and its entry.
    pub fn first(&self) -> (f64, usize) {
        self.nodes[1]
    }
}
