//! The closed classes of the joint process: sets of joint states that lead to one another and to no other.

use super::graph::{Graph, Searches};
use crate::inference::Job;
use crate::inference::linalg::kernel::Direction;

pub struct Classes {
    /// Searches backward from one state of each closed class, for all the states that lead there.
    basins: Searches,
    closed: Searches,
}

impl Classes {
    /// Backward searches from every state leave one seed in each closed class. Any other seed leads to a later one,
    /// so taking them again last first passes over it.
    pub async fn of(job: &Job, graph: &Graph<'_>) -> Self {
        let candidates = graph.search(job, &mut (0..graph.states()), Direction::Backward).await;
        let basins = graph.search(job, &mut candidates.seeds().rev(), Direction::Backward).await;
        let closed = graph.search(job, &mut basins.seeds(), Direction::Forward).await;
        Self { basins, closed }
    }

    pub fn count(&self) -> usize {
        self.closed.starts.len()
    }

    /// The joint states of each closed class.
    pub fn closed(&self) -> impl Iterator<Item = &[usize]> {
        let Searches { states, starts } = &self.closed;
        let ends = starts[1..].iter().copied().chain([states.len()]);
        starts.iter().zip(ends).map(|(&start, end)| &states[start..end])
    }

    /// One state of each closed class, and then all the others, each of which can jump to an earlier one.
    pub fn order(&self) -> Vec<usize> {
        let Searches { states, starts } = &self.basins;
        let others = (0..states.len()).filter(|place| starts.binary_search(place).is_err());
        self.basins.seeds().chain(others.map(|place| states[place])).collect()
    }
}
