//! The closed classes of the joint process. They follow from which rates are zero, so no rounding can blur them.

use crate::inference::Job;
use crate::inference::linalg::kernel::Direction;
use crate::model::{Network, assignment};

/// The joint states and the jumps between them, which are never stored.
pub struct Graph<'a> {
    pub network: &'a Network,
    sizes: Vec<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self { network, sizes: network.variables().iter().map(|variable| variable.states.len()).collect() }
    }

    pub fn states_of(&self, joint: usize) -> Vec<usize> {
        assignment(&self.sizes, joint)
    }

    /// Calls `visit(other, rate)` for each jump out of a joint state, or backward, into it.
    pub fn jumps(&self, joint: usize, direction: Direction, visit: &mut dyn FnMut(usize, f64)) {
        let states = self.states_of(joint);
        let mut stride = 1;
        for (variable, &own) in self.network.variables().iter().zip(&states) {
            let parents = variable.rates.parents.iter().rev();
            let q = &variable.rates.rows[parents.fold(0, |row, &parent| row * self.sizes[parent] + states[parent])];
            for other in 0..q.states() {
                let rate = match direction {
                    Direction::Forward => q.rate(own, other),
                    Direction::Backward => q.rate(other, own),
                };
                if rate > 0.0 {
                    visit(joint - own * stride + other * stride, rate);
                }
            }
            stride *= q.states();
        }
    }

    /// Searches breadth first from each seed that no earlier search has reached.
    async fn search(&self, job: &Job, seeds: impl Iterator<Item = usize>, direction: Direction) -> Searches {
        let mut is_reached = vec![false; self.sizes.iter().product()];
        let mut searches = Searches::default();
        let operations = 10 * self.sizes.iter().sum::<usize>() + 50;
        for seed in seeds {
            if std::mem::replace(&mut is_reached[seed], true) {
                continue;
            }
            let mut next = searches.states.len();
            searches.starts.push(next);
            searches.states.push(seed);
            while let Some(&state) = searches.states.get(next) {
                self.jumps(state, direction, &mut |other, _| {
                    if !std::mem::replace(&mut is_reached[other], true) {
                        searches.states.push(other);
                    }
                });
                next += 1;
                job.spend(operations).await;
            }
        }
        searches
    }
}

/// The states that some searches reached, in order, and where each search starts among them.
#[derive(Default)]
struct Searches {
    states: Vec<usize>,
    starts: Vec<usize>,
}

impl Searches {
    fn seeds(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.starts.iter().map(|&start| self.states[start])
    }
}

pub struct Classes {
    /// Searches backward from one state of each closed class, for all the states that lead there.
    basins: Searches,
    closed: Searches,
}

impl Classes {
    /// Backward searches from every state leave one seed in each closed class. Any other seed leads to a later one,
    /// so taking them again last first passes over it.
    pub async fn of(job: &Job, graph: &Graph<'_>) -> Self {
        let candidates = graph.search(job, 0..graph.sizes.iter().product(), Direction::Backward).await;
        let basins = graph.search(job, candidates.seeds().rev(), Direction::Backward).await;
        Self { closed: graph.search(job, basins.seeds(), Direction::Forward).await, basins }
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
