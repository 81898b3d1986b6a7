//! A set of joint states that is left sooner or later, and the rates among them.

use crate::inference::Job;
use crate::inference::joint::Propagator;
use crate::inference::linalg::kernel::Direction;
use crate::inference::queries::graph::Graph;
use crate::inference::queries::limiting_distribution::MAX_ELIMINATED;

/// A list of jumps is about this many times slower than the kernel, for each state.
const SLOWDOWN_OF_A_LIST: usize = 12;
const STATES_PER_CHUNK: usize = 1 << 12;

/// Its vectors have an entry for each of the states if those are few, and otherwise one for every joint state, which
/// is 0 outside the set.
pub struct Transient {
    pub count: usize,
    /// The rate of leaving each state. It is 1 outside the set, so that it can be divided by.
    pub exits: Vec<f64>,
    /// The rate of leaving the set from each state.
    pub leaks: Vec<f64>,
    /// The operations for [`Self::multiply_then`].
    pub cost_of_product: f64,
    rates: Rates,
}

enum Rates {
    Listed(List),
    Kernel { propagator: Box<Propagator>, members: Vec<bool> },
}

pub struct List {
    /// The joint states, in order.
    states: Vec<usize>,
    /// Where each state's jumps start, and then where the last ones end.
    starts: Vec<usize>,
    /// The jumps within the set, each with the place of the state that it enters.
    jumps: Vec<(usize, f64)>,
}

impl List {
    pub fn row(&self, place: usize) -> &[(usize, f64)] {
        &self.jumps[self.starts[place]..self.starts[place + 1]]
    }

    /// The entries of `R·v` from `first` on. The page is compiled for size, and would not inline iterators here.
    fn multiply(&self, v: &[f64], first: usize, product: &mut [f64]) {
        let starts = &self.starts[first..];
        let jumps = &self.jumps[..];
        let mut next = starts[0];
        let mut place = 0;
        while place < product.len() {
            let end = starts[place + 1];
            let mut sum = 0.0;
            while next < end {
                sum += jumps[next].1 * v[jumps[next].0];
                next += 1;
            }
            product[place] = sum;
            place += 1;
        }
    }
}

impl Transient {
    pub async fn new(job: &Job, graph: &Graph<'_>, members: Vec<bool>) -> Self {
        let count = members.iter().filter(|&&is_member| is_member).count();
        let outside: Vec<bool> = members.iter().map(|is_member| !is_member).collect();
        let (rates, cost) = if count as f64 <= MAX_ELIMINATED || count * SLOWDOWN_OF_A_LIST <= members.len() {
            let list = list(job, graph, &members).await;
            let cost = 2 * list.jumps.len() + 8 * count + 50;
            (Rates::Listed(list), cost)
        } else {
            let propagator = Box::new(Propagator::of_rates(job, graph.network, Direction::Backward).await);
            let kernel = &propagator.matrix.kernel;
            let cost = members.len() / kernel.block() * kernel.cost_of_block();
            (Rates::Kernel { propagator, members }, cost)
        };
        let mut this = Self { count, exits: Vec::new(), leaks: Vec::new(), cost_of_product: cost as f64, rates };
        this.leaks = this.rates_into(job, graph, &outside).await;
        this.exits = this.rates_into(job, graph, &vec![true; outside.len()]).await;
        for exit in this.exits.iter_mut().filter(|exit| **exit == 0.0) {
            *exit = 1.0;
        }
        this
    }

    /// The jumps as a list, which they are at least if the states are few enough to eliminate.
    pub fn list(&self) -> Option<&List> {
        if let Rates::Listed(list) = &self.rates { Some(list) } else { None }
    }

    /// A vector over all the joint states as one of this set's.
    pub fn restricted(&self, joint: &[f64]) -> Vec<f64> {
        match &self.rates {
            Rates::Listed(list) => list.states.iter().map(|&state| joint[state]).collect(),
            Rates::Kernel { members, .. } => {
                joint.iter().zip(members).map(|(&value, &is_member)| if is_member { value } else { 0.0 }).collect()
            }
        }
    }

    pub fn ones(&self) -> Vec<f64> {
        match &self.rates {
            Rates::Listed(_) => vec![1.0; self.count],
            Rates::Kernel { members, .. } => members.iter().map(|&is_member| f64::from(is_member)).collect(),
        }
    }

    pub fn fastest_exit(&self) -> f64 {
        self.exits.iter().zip(self.ones()).map(|(exit, one)| exit * one).fold(0.0, f64::max)
    }

    /// The rate of jumping from each state into a set of joint states.
    pub async fn rates_into(&self, job: &Job, graph: &Graph<'_>, set: &[bool]) -> Vec<f64> {
        let Rates::Listed(list) = &self.rates else {
            let indicator: Vec<f64> = set.iter().map(|&is_in_set| f64::from(is_in_set)).collect();
            let mut rates = vec![0.0; set.len()];
            self.multiply_then(job, &indicator, &mut rates, &|_, _| {}).await;
            return rates;
        };
        let operations = graph.cost_of_state();
        let mut rates = vec![0.0; self.count];
        for (total, &state) in rates.iter_mut().zip(&list.states) {
            graph.jumps(state, Direction::Forward, |other, rate| *total += if set[other] { rate } else { 0.0 });
            job.spend(operations).await;
        }
        rates
    }

    /// `product = R·v`, where `R` has the rates within the set. `finish(start, chunk)` is then applied to each chunk.
    pub async fn multiply_then(
        &self,
        job: &Job,
        v: &[f64],
        product: &mut [f64],
        finish: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) {
        match &self.rates {
            Rates::Listed(list) => {
                for (first, chunk) in (0..).step_by(STATES_PER_CHUNK).zip(product.chunks_mut(STATES_PER_CHUNK)) {
                    list.multiply(v, first, chunk);
                    finish(first, chunk);
                    job.spend((self.cost_of_product * chunk.len() as f64 / self.count as f64) as usize).await;
                }
            }
            Rates::Kernel { propagator, members } => {
                let restrict = |first: usize, chunk: &mut [f64]| {
                    for (entry, &is_member) in chunk.iter_mut().zip(&members[first..]) {
                        *entry = if is_member { *entry } else { 0.0 };
                    }
                    finish(first, chunk);
                };
                propagator.multiply_then(job, v, product, &restrict).await;
            }
        }
    }
}

async fn list(job: &Job, graph: &Graph<'_>, members: &[bool]) -> List {
    let states: Vec<usize> = (0..members.len()).filter(|&state| members[state]).collect();
    let operations = 2 * graph.cost_of_state();
    let mut starts = vec![0];
    let mut jumps = Vec::new();
    for &state in &states {
        graph.jumps(state, Direction::Forward, |other, rate| {
            if members[other] {
                jumps.push((states.partition_point(|&earlier| earlier < other), rate));
            }
        });
        starts.push(jumps.len());
        job.spend(operations).await;
    }
    List { states, starts, jumps }
}
