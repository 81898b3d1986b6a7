//! Filtering and smoothing straight from the definitions, on the whole joint space. It shares nothing with the library.

use super::Answer;
use super::network::{HORIZON, Looser, Network};

/// The entries of a matrix that are not 0: row, column and value.
pub type Matrix = Vec<(usize, usize, f64)>;

pub struct BruteForce<'a> {
    network: &'a Network,
    pub states: Vec<Vec<usize>>,
    /// Every time that is asked for or has evidence, in order.
    pub grid: Vec<f64>,
    /// At each time of the grid: the probability of each state together with the evidence up to then.
    forward: Vec<Vec<f64>>,
}

impl<'a> BruteForce<'a> {
    /// The joint states and the grid of times, with nothing worked out yet.
    pub fn unsolved(network: &'a Network, times: &[f64]) -> Self {
        let mut states = vec![Vec::new()];
        for node in &network.nodes {
            states =
                (0..node.states()).flat_map(|s| states.iter().map(move |rest| [&rest[..], &[s]].concat())).collect();
        }
        let mut grid: Vec<f64> = network.evidence.iter().flat_map(|seen| [seen.from, seen.to]).collect();
        grid.extend(network.nodes.iter().flat_map(|node| &node.looser).map(|(time, _)| time));
        grid.extend(times.iter().chain(&[0.0, HORIZON]));
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        Self { network, states, grid, forward: Vec::new() }
    }

    pub fn new(network: &'a Network, times: &[f64]) -> Self {
        let mut this = Self::unsolved(network, times);
        let mut v: Vec<f64> = this.states.iter().map(|state| this.initial(state)).collect();
        for (index, &time) in this.grid.iter().enumerate() {
            if let Some(&earlier) = this.grid[..index].last() {
                v = exponential(&v, &this.rates(earlier), time - earlier);
            }
            v = multiply(&v, &this.instant(time));
            this.forward.push(v.clone());
        }
        this
    }

    /// The first time at which the evidence so far has probability zero.
    pub fn impossible_at(&self) -> Option<f64> {
        self.forward.iter().position(|v| v.iter().all(|&mass| mass == 0.0)).map(|index| self.grid[index])
    }

    /// For those of the times that come before any impossible evidence.
    pub fn filter(&self, times: &[f64]) -> Vec<Answer> {
        let reached = times.iter().filter(|&&time| self.impossible_at().is_none_or(|end| time < end));
        reached.map(|&time| self.answer(&self.forward[self.index_of(time)])).collect()
    }

    pub fn smooth(&self, times: &[f64]) -> Vec<Answer> {
        let smoothed = self.smoothed();
        times.iter().map(|&time| self.answer(&smoothed[self.index_of(time)])).collect()
    }

    /// The joint belief at a time of the grid.
    pub fn belief(&self, time: f64, smooths: bool) -> Vec<f64> {
        let v = &if smooths { self.smoothed() } else { self.forward.clone() }[self.index_of(time)];
        v.iter().map(|mass| mass / v.iter().sum::<f64>()).collect()
    }

    fn smoothed(&self) -> Vec<Vec<f64>> {
        let transposed = |matrix: Matrix| Vec::from_iter(matrix.into_iter().map(|(row, column, x)| (column, row, x)));
        let (mut smoothed, mut later) = (self.forward.clone(), vec![1.0; self.states.len()]);
        for (index, span) in self.grid.windows(2).enumerate().rev() {
            later = multiply(&later, &transposed(self.instant(span[1])));
            later = exponential(&later, &transposed(self.rates(span[0])), span[1] - span[0]);
            smoothed[index].iter_mut().zip(&later).for_each(|(mass, likelihood)| *mass *= likelihood);
        }
        smoothed
    }

    /// The joint of two nodes, with a row for each state of the first.
    pub fn pair(&self, [first, second]: [usize; 2], time: f64, smooths: bool) -> Vec<f64> {
        let v = &self.belief(time, smooths);
        let mut joint = vec![0.0; self.network.nodes[first].states() * self.network.nodes[second].states()];
        for (state, mass) in self.states.iter().zip(v) {
            joint[self.row(&[second, first], state)] += mass;
        }
        joint
    }

    /// The expected number of a node's jumps between two states, or if those are the same, its time there.
    ///
    /// A second copy of the belief is weighted by that quantity. The two move by `[[Q, R], [0, Q]]`, where `R` counts.
    pub fn expected(&self, node: usize, from: usize, to: usize) -> f64 {
        let size = self.states.len();
        let doubled = |matrix, stay| self.doubled(matrix, [node, from, to], stay);
        let mut v = [self.forward[0].clone(), vec![0.0; size]].concat();
        for span in self.grid.windows(2) {
            v = exponential(&v, &doubled(self.rates(span[0]), 1.0), span[1] - span[0]);
            v = multiply(&v, &doubled(self.instant(span[1]), 0.0));
        }
        v[size..].iter().sum::<f64>() / v[..size].iter().sum::<f64>()
    }

    /// The block matrix for [`Self::expected`]. Each state counts `stay` toward a time.
    pub fn doubled(&self, matrix: Matrix, [node, from, to]: [usize; 3], stay: f64) -> Matrix {
        let size = self.states.len();
        let counts =
            |&(row, column, _): &(usize, usize, f64)| (self.states[row][node], self.states[column][node]) == (from, to);
        let counted = if from == to { (0..size).map(|state| (state, state, stay)).collect() } else { matrix.clone() };
        let counted = counted.into_iter().filter(counts).map(|(row, column, x)| (row, size + column, x));
        let copies = matrix.iter().flat_map(|&(row, column, x)| [(row, column, x), (size + row, size + column, x)]);
        Vec::from_iter(copies.chain(counted))
    }

    /// Without evidence, the marginals after a very long time: from the start, and from each joint state.
    pub fn long_run(&self) -> (Vec<Vec<f64>>, Vec<Vec<Vec<f64>>>) {
        let (size, q) = (self.states.len(), self.rates(0.0));
        let unit = |state: usize| Vec::from_iter((0..size).map(|other| f64::from(other == state)));
        let mut rows = Vec::from_iter((0..size).map(|state| exponential(&unit(state), &q, 0.1)));
        let onward = |v: &[f64], rows: &[Vec<f64>]| {
            let total: f64 = v.iter().sum();
            Vec::from_iter((0..size).map(|to| v.iter().zip(rows).map(|(p, row)| p / total * row[to]).sum::<f64>()))
        };
        for _ in 0..50 {
            rows = rows.iter().map(|row| onward(row, &rows)).collect();
            for row in &mut rows {
                let total: f64 = row.iter().sum();
                row.iter_mut().for_each(|p| *p /= total);
            }
        }
        (self.answer(&onward(&self.forward[0], &rows)).0, rows.iter().map(|row| self.answer(row).0).collect())
    }

    pub fn index_of(&self, time: f64) -> usize {
        self.grid.iter().position(|&other| other == time).unwrap()
    }

    pub fn answer(&self, v: &[f64]) -> Answer {
        let total: f64 = v.iter().sum();
        let mut marginals: Vec<Vec<f64>> = self.network.nodes.iter().map(|node| vec![0.0; node.states()]).collect();
        for (state, mass) in self.states.iter().zip(v) {
            marginals.iter_mut().zip(state).for_each(|(marginal, &s)| marginal[s] += mass / total);
        }
        (marginals, total.ln())
    }

    fn row(&self, nodes: &[usize], state: &[usize]) -> usize {
        nodes.iter().rev().fold(0, |row, &node| row * self.network.nodes[node].states() + state[node])
    }

    pub fn initial(&self, state: &[usize]) -> f64 {
        let nodes = self.network.nodes.iter().zip(state);
        nodes.map(|(node, &own)| node.initial[self.row(&node.initial_parents, state)][own]).product()
    }

    /// Every jump of the joint process: the node that moves, the two joint states and the rate.
    fn jumps(&self) -> Vec<(usize, usize, usize, f64)> {
        let (all, mut jumps) = (Vec::from_iter(0..self.network.nodes.len()), Vec::new());
        for (from, state) in self.states.iter().enumerate() {
            for (index, node) in self.network.nodes.iter().enumerate() {
                for (to, &rate) in node.rates[self.row(&node.parents, state)][state[index]].iter().enumerate() {
                    let mut target = state.clone();
                    target[index] = to;
                    jumps.extend((rate > 0.0).then(|| (index, from, self.row(&all, &target), rate)));
                }
            }
        }
        jumps
    }

    /// `Q` just after a time. A held node's jumps leave it, but still count on its diagonal.
    pub fn rates(&self, time: f64) -> Matrix {
        let is_held = |node| self.network.evidence.iter().any(|s| s.node == node && s.from <= time && time < s.to);
        let entries = |(node, from, to, rate): (usize, usize, usize, f64)| {
            [(from, from, -rate)].into_iter().chain((!is_held(node)).then_some((from, to, rate)))
        };
        self.jumps().into_iter().flat_map(entries).collect()
    }

    /// What happens at an instant: any observed transition, and then each state is weighed by how well it fits.
    pub fn instant(&self, time: f64) -> Matrix {
        let evidence = &self.network.evidence;
        let starting = || evidence.iter().filter(|seen| seen.from == time);
        let ending = |node| evidence.iter().find(|seen| seen.node == node && seen.from < time && seen.to == time);
        let looser =
            |node: usize| self.network.nodes[node].looser.iter().filter(|(at, _)| *at == time).map(|(_, found)| found);
        let is_mover = |&node: &usize| {
            looser(node).any(|found| matches!(found, Looser::Entry(_)))
                || starting().any(|seen| seen.node == node && ending(node).is_some_and(|last| last.state != seen.state))
        };
        let nodes = || 0..self.network.nodes.len();
        let moves: Matrix = match Vec::from_iter(nodes().filter(is_mover))[..] {
            [] => (0..self.states.len()).map(|state| (state, state, 1.0)).collect(),
            [mover] => self.jumps().into_iter().filter(|j| j.0 == mover).map(|j| (j.1, j.2, j.3)).collect(),
            _ => Vec::new(),
        };
        let weight = |to: usize| -> f64 {
            nodes().flat_map(|node| looser(node).map(move |found| found.weight(self.states[to][node]))).product()
        };
        moves
            .into_iter()
            .filter(|&(_, to, _)| starting().all(|seen| self.states[to][seen.node] == seen.state) && weight(to) > 0.0)
            .map(|(from, to, factor)| (from, to, factor * weight(to)))
            .collect()
    }
}

pub fn multiply(v: &[f64], matrix: &Matrix) -> Vec<f64> {
    let mut product = vec![0.0; v.len()];
    matrix.iter().for_each(|&(row, column, value)| product[column] += v[row] * value);
    product
}

/// `v·exp(Qt)` by the plain Taylor series, in steps short enough that its signs do no harm.
pub fn exponential(v: &[f64], q: &Matrix, time: f64) -> Vec<f64> {
    let mut exits = vec![0.0; v.len()];
    q.iter().filter(|(row, column, _)| row == column).for_each(|&(row, _, rate)| exits[row] -= rate);
    let steps = (exits.into_iter().fold(0.0, f64::max) * time).ceil();
    let mut v = v.to_vec();
    for _ in 0..steps as usize {
        let mut term = v.clone();
        for k in 1..=60 {
            term = multiply(&term, q).iter().map(|entry| entry * time / steps / f64::from(k)).collect();
            v.iter_mut().zip(&term).for_each(|(total, entry)| *total += entry);
        }
    }
    v
}
