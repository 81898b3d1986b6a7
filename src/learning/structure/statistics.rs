//! The time in each joint state and the jumps out of it, from which any family's counts follow.

use std::collections::HashMap;

use crate::inference::Job;
use crate::inference::methods::sampling::History;
use crate::inference::queries::sufficient_statistics::TableLayout;
use crate::model::{Network, assignment, assignment_count, assignment_index};

/// Only the joint states that are visited are listed.
pub struct JointStatistics {
    pub sizes: Vec<usize>,
    /// For each variable, its state in each joint state.
    states: Vec<Vec<u8>>,
    times: Vec<f64>,
    /// For each variable, its jumps.
    jumps: Vec<Vec<Jumps>>,
}

#[derive(Clone, Copy)]
struct Jumps {
    /// The joint state that is left.
    from: usize,
    to: u8,
    count: f64,
}

impl JointStatistics {
    fn empty(network: &Network) -> Self {
        let sizes: Vec<usize> = network.variables().iter().map(|variable| variable.states.len()).collect();
        Self { states: vec![Vec::new(); sizes.len()], times: Vec::new(), jumps: vec![Vec::new(); sizes.len()], sizes }
    }

    pub async fn counted(job: &Job, network: &Network, histories: &[History]) -> Self {
        let mut statistics = Self::empty(network);
        let mut numbers: HashMap<Vec<u8>, usize> = HashMap::new();
        for history in histories {
            let mut x = history.start.clone();
            let mut since = 0.0;
            for jump in history.jumps.iter().map(Some).chain([None]) {
                let from = numbers.get(&x).copied().unwrap_or_else(|| {
                    numbers.insert(x.clone(), numbers.len());
                    statistics.push_state(x.iter().copied())
                });
                let until = jump.map_or(history.until, |jump| jump.time);
                statistics.times[from] += until - std::mem::replace(&mut since, until);
                if let Some(jump) = jump {
                    statistics.jumps[jump.variable].push(Jumps { from, to: jump.state, count: 1.0 });
                    x[jump.variable] = jump.state;
                }
                job.spend(100 + 2 * x.len()).await;
            }
        }
        for jumps in &mut statistics.jumps {
            jumps.sort_unstable_by_key(|own| (own.from, own.to));
            jumps.dedup_by(|next, kept| {
                let is_same = (next.from, next.to) == (kept.from, kept.to);
                kept.count += if is_same { next.count } else { 0.0 };
                is_same
            });
        }
        statistics
    }

    /// From the expected counts of a network in which each variable has all the others as its parents.
    pub fn expected(saturated: &Network, counts: &[f64]) -> Self {
        let layout = TableLayout::of(saturated);
        let mut statistics = Self::empty(saturated);
        let sizes = statistics.sizes.clone();
        for from in 0..assignment_count(&sizes) {
            let x = assignment(&sizes, from);
            statistics.push_state(x.iter().map(|&state| state as u8));
            for (variable, own) in saturated.variables().iter().enumerate() {
                let given: Vec<usize> = own.rates.parents.iter().map(|&parent| x[parent]).collect();
                let row = assignment_index(&saturated.sizes(&own.rates.parents), &given);
                for to in 0..sizes[variable] {
                    let count = counts[layout.rate(variable, row, x[variable], to)];
                    if to == x[variable] {
                        statistics.times[from] = count;
                    } else if count > 0.0 {
                        statistics.jumps[variable].push(Jumps { from, to: to as u8, count });
                    }
                }
            }
        }
        statistics
    }

    fn push_state(&mut self, x: impl Iterator<Item = u8>) -> usize {
        for (column, state) in self.states.iter_mut().zip(x) {
            column.push(state);
        }
        self.times.push(0.0);
        self.times.len() - 1
    }

    /// About the operations that the counts of a family with so many parents take.
    pub fn cost_of_family(&self, parents: usize) -> usize {
        (parents + 4) * self.times.len() + 500
    }

    pub fn assignments(&self, parents: &[usize]) -> usize {
        parents.iter().fold(1, |count, &parent| count.saturating_mul(self.sizes[parent]))
    }

    /// A matrix for each assignment of the parents, end to end, with the jumps off its diagonal and the times on it.
    pub fn counts(&self, child: usize, parents: &[usize]) -> Vec<f64> {
        let size = self.sizes[child];
        // The limit on rates keeps a row's number small, and the narrower type lets the loop be vectorized.
        let mut rows = vec![0_u32; self.times.len()];
        for &variable in parents.iter().rev().chain([&child]) {
            let states = self.sizes[variable] as u32;
            for (row, &state) in rows.iter_mut().zip(&self.states[variable]) {
                *row = *row * states + u32::from(state);
            }
        }
        let mut counts = vec![0.0; self.assignments(parents) * size * size];
        for ((&row, &state), time) in rows.iter().zip(&self.states[child]).zip(&self.times) {
            counts[row as usize * size + usize::from(state)] += time;
        }
        for jumps in &self.jumps[child] {
            counts[rows[jumps.from] as usize * size + usize::from(jumps.to)] += jumps.count;
        }
        counts
    }
}
