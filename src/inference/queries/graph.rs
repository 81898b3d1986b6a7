//! The joint states and the jumps between them, which are never stored. Whatever follows from which rates are zero
//! is found here, so no rounding can blur it.

use crate::inference::joint::cost;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job, Layout, Request};
use crate::model::{Network, Scenario, Variable, assignment};

/// More variables of several states than this are past exact's limit.
const MAX_AXES: usize = 32;

pub struct Graph<'a> {
    pub network: &'a Network,
    sizes: Vec<usize>,
    /// The variables that have several states.
    axes: Vec<Axis>,
}

struct Axis {
    size: u32,
    /// The axes of the variable itself and of its parents, each with its stride among the lists of moves.
    family: Vec<(usize, usize)>,
    /// In each [`Direction`].
    moves: [Moves; 2],
}

/// For each state of a family, how far each of its jumps leads among the joint states, and its rate.
struct Moves {
    lists: Layout,
    all: Vec<(isize, f64)>,
}

/// The states that some searches reached, in order, and where each search starts among them.
#[derive(Default)]
pub struct Searches {
    pub states: Vec<usize>,
    pub starts: Vec<usize>,
}

/// A request in which nothing is held, for the cost of work on all the joint states.
pub fn unobserved(network: &Network) -> Request {
    Request::of(&Scenario::of(network, 1.0, Vec::new()).expect("1 is a valid horizon"))
}

/// The number of joint states, unless that is past exact's limit.
pub fn count_states(network: &Network) -> Result<f64, Failure> {
    cost::most_states(&unobserved(network)).map_err(cost::advise_smaller_network)
}

impl<'a> Graph<'a> {
    /// The network must have passed [`count_states`].
    pub fn new(network: &'a Network) -> Self {
        let sizes: Vec<usize> = network.variables().iter().map(|variable| variable.states.len()).collect();
        let moving: Vec<usize> = (0..sizes.len()).filter(|&variable| sizes[variable] > 1).collect();
        let mut axes = Vec::new();
        let mut stride = 1;
        for &index in &moving {
            let variable = &network.variables()[index];
            let mut family = Vec::new();
            let mut entries = 1;
            for member in [&index].into_iter().chain(&variable.rates.parents) {
                family.extend(moving.binary_search(member).ok().map(|axis| (axis, entries)));
                entries *= sizes[*member];
            }
            let moves = [Direction::Forward, Direction::Backward].map(|way| Moves::of(variable, stride, way));
            axes.push(Axis { size: sizes[index] as u32, family, moves });
            stride *= sizes[index];
        }
        Self { network, sizes, axes }
    }

    pub fn states(&self) -> usize {
        self.sizes.iter().product()
    }

    pub fn states_of(&self, joint: usize) -> Vec<usize> {
        assignment(&self.sizes, joint)
    }

    /// Calls `visit(other, rate)` for each jump out of a joint state, or backward, into it.
    #[inline(always)]
    pub fn jumps(&self, joint: usize, direction: Direction, mut visit: impl FnMut(usize, f64)) {
        let mut states = [0; MAX_AXES];
        let mut rest = joint as u32;
        for (state, axis) in states.iter_mut().zip(&self.axes) {
            // Division is slow, and most large networks are binary.
            (*state, rest) = if axis.size == 2 { (rest % 2, rest / 2) } else { (rest % axis.size, rest / axis.size) };
        }
        for Axis { family, moves, .. } in &self.axes {
            let Moves { lists, all } = &moves[direction as usize];
            let list = family.iter().map(|&(axis, stride)| states[axis] as usize * stride).sum();
            for &(offset, rate) in &all[lists.range(list)] {
                visit(joint.wrapping_add_signed(offset), rate);
            }
        }
    }

    /// About the operations for [`Self::jumps`].
    pub fn cost_of_state(&self) -> usize {
        let moves = |axis: &Axis| axis.moves[0].all.len() / axis.moves[0].lists.ranges().count();
        self.axes.iter().map(|axis| 12 + 3 * moves(axis)).sum::<usize>() + 20
    }

    /// Searches breadth first from each seed that no earlier search has reached.
    pub async fn search(&self, job: &Job, seeds: &mut dyn Iterator<Item = usize>, direction: Direction) -> Searches {
        let mut is_reached = vec![false; self.states()];
        let mut searches = Searches::default();
        let operations = self.cost_of_state();
        for seed in seeds {
            if std::mem::replace(&mut is_reached[seed], true) {
                continue;
            }
            let mut next = searches.states.len();
            searches.starts.push(next);
            searches.states.push(seed);
            while let Some(&state) = searches.states.get(next) {
                self.jumps(state, direction, |other, _| {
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

    /// Adds to a set of states all that it leads to, or backward, all that lead to it, by jumps out of `open` states.
    pub async fn close(&self, job: &Job, set: &mut [bool], open: &[bool], direction: Direction) {
        let is_forward = matches!(direction, Direction::Forward);
        let operations = self.cost_of_state();
        let mut missing = (0..set.len()).filter(|&state| !set[state] && (is_forward || open[state])).count();
        let mut queue: Vec<u32> = (0..set.len()).filter(|&state| set[state]).map(|state| state as u32).collect();
        let mut next = 0;
        while let Some(state) = queue.get(next).map(|&state| state as usize).filter(|_| missing > 0) {
            next += 1;
            if is_forward && !open[state] {
                continue;
            }
            self.jumps(state, direction, |other, _| {
                if !set[other] && (is_forward || open[other]) {
                    set[other] = true;
                    queue.push(other as u32);
                    missing -= 1;
                }
            });
            job.spend(operations).await;
        }
    }
}

impl Moves {
    fn of(variable: &Variable, stride: usize, direction: Direction) -> Self {
        let mut lengths = Vec::new();
        let mut all = Vec::new();
        for q in &variable.rates.rows {
            let (size, entries) = (q.states(), q.entries());
            let (own_step, other_step) = match direction {
                Direction::Forward => (size, 1),
                Direction::Backward => (1, size),
            };
            for own in 0..size {
                let before = all.len();
                for other in 0..size {
                    let rate = entries[own * own_step + other * other_step];
                    if rate > 0.0 {
                        all.push(((other as isize - own as isize) * stride as isize, rate));
                    }
                }
                lengths.push(all.len() - before);
            }
        }
        Self { lists: Layout::with_lengths(lengths), all }
    }
}

impl Searches {
    pub fn seeds(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.starts.iter().map(|&start| self.states[start])
    }
}
