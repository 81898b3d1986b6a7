//! A network of few joint states as the one Markov chain that a course would write down.

use std::rc::Rc;

use crate::inference::linalg::kernel::Direction;
use crate::inference::queries::graph::Graph;
use crate::inference::queries::process::Process;
use crate::inference::{Failure, FailureKind, Job, Moment, Run};
use crate::model::{Network, Scenario, assignment_count};

/// A larger matrix, or more equations, could not be read.
pub const MAX_STATES: usize = 32;

#[derive(Debug, thiserror::Error)]
#[error("this is shown for models of up to {MAX_STATES} joint states")]
pub struct NotSmall;

#[derive(Clone, PartialEq)]
pub struct SmallChain {
    /// Each joint state by the states of its variables, such as `up, down`.
    pub names: Vec<String>,
    /// The generator without its diagonal.
    pub rates: Vec<Vec<f64>>,
}

/// A set of states that all lead to one another, and to which no other can be added.
#[derive(Debug, PartialEq)]
pub struct CommunicatingClass {
    pub states: Vec<usize>,
    pub is_closed: bool,
}

pub fn is_small(network: &Network) -> bool {
    let sizes: Vec<usize> = network.variables().iter().map(|variable| variable.states.len()).collect();
    !sizes.is_empty() && assignment_count(&sizes) <= MAX_STATES
}

impl SmallChain {
    pub fn of(network: &Network) -> Result<Self, Failure> {
        if !is_small(network) {
            return Err(Failure::new(FailureKind::TooLarge, NotSmall));
        }
        let graph = Graph::new(network);
        let mut chain = Self { names: Vec::new(), rates: vec![vec![0.0; graph.states()]; graph.states()] };
        for (joint, row) in chain.rates.iter_mut().enumerate() {
            let states = network.variables().iter().zip(graph.states_of(joint));
            chain.names.push(Vec::from_iter(states.map(|(variable, state)| &*variable.states[state])).join(", "));
            graph.jumps(joint, Direction::Forward, |other, rate| row[other] = rate);
        }
        Ok(chain)
    }

    pub fn exit_rate(&self, state: usize) -> f64 {
        self.rates[state].iter().sum()
    }

    /// In the order of their first states.
    pub fn classes(&self) -> Vec<CommunicatingClass> {
        let all = 0..self.names.len();
        let row = |from: usize| Vec::from_iter(all.clone().map(|to| from == to || self.rates[from][to] > 0.0));
        let mut leads: Vec<Vec<bool>> = all.clone().map(row).collect();
        // Warshall's transitive closure.
        for through in all.clone() {
            let onward = leads[through].clone();
            for row in leads.iter_mut().filter(|row| row[through]) {
                row.iter_mut().zip(&onward).for_each(|(own, further)| *own |= further);
            }
        }
        let class = |state: usize| {
            let states: Vec<usize> = all.clone().filter(|&other| leads[state][other] && leads[other][state]).collect();
            let is_closed = leads[state].iter().filter(|&&is_reached| is_reached).count() == states.len();
            (states[0] == state).then_some(CommunicatingClass { states, is_closed })
        };
        all.clone().filter_map(class).collect()
    }
}

/// The belief that is sure of one of so many joint states.
pub fn point_mass(states: usize, state: usize) -> Vec<f64> {
    (0..states).map(|other| f64::from(other == state)).collect()
}

/// `P(t)`, with a row for each state at 0. The evidence plays no part.
pub fn transition_matrix(scenario: &Scenario, time: f64) -> Result<Box<dyn Run<Vec<Vec<f64>>>>, Failure> {
    let states = SmallChain::of(scenario.network())?.names.len();
    let scenario = scenario.without_evidence();
    Ok(Job::start_single(1e6 * states as f64, async move |job| {
        let mut rows = Vec::new();
        for from in 0..states {
            let process = Process { scenario: scenario.clone(), start: Some(Rc::new(point_mass(states, from))) };
            rows.push(process.belief_at(job, Moment::at(time)).await?.to_vec());
        }
        Ok(rows)
    }))
}
