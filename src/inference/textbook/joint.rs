//! The network as one Markov process (§3.1): its joint states, its initial distribution, and `Q` and `M`.

use super::normalize;
use super::stretch::Stretch;
use crate::model::{Network, RateMatrix, assignment, assignment_count};

/// Numbers the joint states of some variables, as the rows of a matrix. The first changes fastest, as in the paper.
#[derive(Clone, Debug, PartialEq)]
pub struct StateSpace {
    pub variables: Vec<usize>,
    /// The number of states of each of `variables`.
    pub sizes: Vec<usize>,
    /// A state for every variable of the network. Those that are not among `variables` have it in every row.
    fixed: Vec<usize>,
}

impl StateSpace {
    pub fn new(network: &Network, variables: Vec<usize>, fixed: Vec<usize>) -> Self {
        Self { sizes: network.sizes(&variables), variables, fixed }
    }

    pub fn whole(network: &Network) -> Self {
        let n = network.variables().len();
        Self::new(network, (0..n).collect(), vec![0; n])
    }

    pub fn rows(&self) -> usize {
        assignment_count(&self.sizes)
    }

    /// The joint state `x` of a row: a state for every variable of the network.
    pub fn state(&self, row: usize) -> Vec<usize> {
        let mut x = self.fixed.clone();
        for (&i, state) in self.variables.iter().zip(assignment(&self.sizes, row)) {
            x[i] = state;
        }
        x
    }

    /// How many rows apart two joint states are if `variables[axis]` is one higher in the second.
    fn stride(&self, axis: usize) -> usize {
        assignment_count(&self.sizes[..axis])
    }

    /// The row that differs from `row` only in that `variables[axis]` is in state `to`.
    pub fn row_with(&self, row: usize, axis: usize, to: usize) -> usize {
        let stride = self.stride(axis);
        let from = row / stride % self.sizes[axis];
        row - from * stride + to * stride
    }

    /// The marginal of `variables[axis]` in a joint belief.
    pub fn marginal(&self, p: &[f64], axis: usize) -> Vec<f64> {
        let stride = self.stride(axis);
        let mut marginal = vec![0.0; self.sizes[axis]];
        for (row, probability) in p.iter().enumerate() {
            marginal[row / stride % self.sizes[axis]] += probability;
        }
        marginal
    }

    /// §2.4: the projection of a joint belief, which is its marginals laid end to end.
    pub fn project(&self, p: &[f64]) -> Vec<f64> {
        let mut marginals = Vec::new();
        for axis in 0..self.variables.len() {
            marginals.extend(self.marginal(p, axis));
        }
        marginals
    }
}

/// The number of the assignment `u` that the joint state `x` gives to `parents`.
pub fn parent_assignment(network: &Network, parents: &[usize], x: &[usize]) -> usize {
    let mut u = 0;
    for &parent in parents.iter().rev() {
        u = u * network.variables()[parent].states.len() + x[parent];
    }
    u
}

/// `Q_{X_i|u_i}`, the rates of variable `i` while the network is in the joint state `x`.
pub fn local_rates<'a>(network: &'a Network, i: usize, x: &[usize]) -> &'a RateMatrix {
    let rates = &network.variables()[i].rates;
    &rates.rows[parent_assignment(network, &rates.parents, x)]
}

/// The belief at time 0, before any evidence: the product of the tables of a Bayesian network.
pub fn initial_distribution(network: &Network, space: &StateSpace) -> Vec<f64> {
    let mut p = Vec::new();
    for row in 0..space.rows() {
        let x = space.state(row);
        let mut probability = 1.0;
        for (i, variable) in network.variables().iter().enumerate() {
            let u = parent_assignment(network, &variable.initial.parents, &x);
            probability *= variable.initial.rows[u][x[i]];
        }
        p.push(probability);
    }
    p
}

/// §3.1: `Q(x, y)`, without evidence.
pub fn q_entry(network: &Network, x: &[usize], y: &[usize]) -> f64 {
    let delta: Vec<usize> = (0..x.len()).filter(|&i| x[i] != y[i]).collect();
    match delta[..] {
        [] => q_diagonal(network, x),
        [j] => local_rates(network, j, x).rate(x[j], y[j]),
        // Two variables never jump at the same instant.
        _ => 0.0,
    }
}

/// `Q(x, x)`, which is minus the sum of all the variables' exit rates.
fn q_diagonal(network: &Network, x: &[usize]) -> f64 {
    let mut sum = 0.0;
    for i in 0..x.len() {
        sum += local_rates(network, i, x).rate(x[i], x[i]);
    }
    sum
}

/// `Q` in one stretch. It is sparse, so only the diagonal and the jumps of single variables are stored.
#[derive(Clone, Debug, PartialEq)]
pub struct JointMatrix {
    pub diagonal: Vec<f64>,
    /// In the order of their rows, and including those whose rate is zero.
    pub jumps: Vec<Jump>,
}

/// An entry of `Q` whose row and column differ in just one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jump {
    pub row: usize,
    pub column: usize,
    pub variable: usize,
    pub rate: f64,
}

impl JointMatrix {
    /// §5: a held variable's jumps are left out, but its exit rate stays on the diagonal, so mass leaks.
    pub fn new(network: &Network, stretch: &Stretch, space: &StateSpace) -> Self {
        let mut diagonal = Vec::new();
        let mut jumps = Vec::new();
        for row in 0..space.rows() {
            let x = space.state(row);
            diagonal.push(q_diagonal(network, &x));
            for (axis, &j) in space.variables.iter().enumerate() {
                for (to, &rate) in local_rates(network, j, &x).row(x[j]).iter().enumerate() {
                    if to != x[j] && stretch.held[j].is_none() {
                        jumps.push(Jump { row, column: space.row_with(row, axis, to), variable: j, rate });
                    }
                }
            }
        }
        Self { diagonal, jumps }
    }

    /// §2.1: `vQ`, the rate at which a belief changes.
    pub fn times_q(&self, v: &[f64]) -> Vec<f64> {
        let mut slope: Vec<f64> = v.iter().zip(&self.diagonal).map(|(mass, rate)| mass * rate).collect();
        for jump in &self.jumps {
            slope[jump.column] += v[jump.row] * jump.rate;
        }
        slope
    }

    /// §2.2: `vM`, where `M = I + Q/α`.
    pub fn times_m(&self, stretch: &Stretch, v: &[f64]) -> Vec<f64> {
        let mut next = Vec::with_capacity(v.len());
        for (row, &rate) in self.diagonal.iter().enumerate() {
            next.push(v[row] * stretch.m_entry(row, row, rate));
        }
        for jump in &self.jumps {
            next[jump.column] += v[jump.row] * stretch.per_step(jump.rate);
        }
        next
    }

    /// The [`Step`](super::uniformization::Step) of a joint belief: `vM` normalized, and the mass that it had.
    pub fn step(&self, stretch: &Stretch, v: &[f64]) -> (Vec<f64>, f64) {
        let mut next = self.times_m(stretch, v);
        let mass = normalize(&mut next);
        (next, mass)
    }
}
