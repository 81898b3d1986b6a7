//! The forward and the backward pass over each segment of a batch.

use std::ops::Range;

use super::plan::{Plan, Step};
use super::transition::{TAIL, Transition, Weights};
use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, dot, normalize};
use crate::learning::likelihood::Expected;

/// The share of a segment's likelihood that a cut-off series may have lost.
const TOLERANCE: f64 = 1e-10;

pub struct Passes<'a> {
    plan: &'a Plan,
    tables: &'a [f64],
    transitions: Vec<Transition<'a>>,
    /// For each event, the value of each of its entries, and how often it is expected to have been taken.
    values: Vec<Vec<f64>>,
    taken: Vec<Vec<f64>>,
    log_likelihood: f64,
    /// The rounding error of that sum so far, as in Kahan's summation.
    rounding: f64,
    /// The work that its job has not yet been told of.
    pub operations: usize,
    /// What the forward pass has done, and the beliefs and Poisson weights that those stages refer to.
    stages: Vec<Stage<'a>>,
    beliefs: Vec<f64>,
    weights: Vec<Weights>,
    /// Scratch for a single gap.
    gap_weights: Weights,
    /// Scratch for the backward messages.
    messages: [Vec<f64>; 2],
}

/// One multiplication of the belief by a matrix.
struct Stage<'a> {
    /// The place of the belief before it.
    belief: Range<usize>,
    matrix: Matrix<'a>,
}

enum Matrix<'a> {
    Span {
        space: usize,
        level: usize,
    },
    /// Of `exp(Qt)`, only the entries from the `rows` to the `columns` matter.
    Remainder {
        space: usize,
        weights: usize,
        rows: &'a [usize],
        columns: &'a [usize],
    },
    /// `mass` is what the belief was divided by.
    Event {
        event: usize,
        mass: f64,
    },
}

impl<'a> Passes<'a> {
    pub async fn new(job: &Job, plan: &'a Plan, tables: &'a [f64]) -> Self {
        let mut transitions = Vec::new();
        for space in &plan.spaces {
            transitions.push(Transition::new(job, space, tables).await);
        }
        let mut values = Vec::new();
        for event in &plan.events {
            let each = event.entries.iter();
            values.push(Vec::from_iter(
                each.map(|own| own.slots.iter().fold(own.constant, |value, &slot| value * tables[slot])),
            ));
        }
        Self {
            plan,
            tables,
            transitions,
            taken: values.iter().map(|values| vec![0.0; values.len()]).collect(),
            values,
            log_likelihood: 0.0,
            rounding: 0.0,
            operations: 0,
            stages: Vec::new(),
            beliefs: Vec::new(),
            weights: Vec::new(),
            gap_weights: Weights::new(0.0, TAIL),
            messages: Default::default(),
        }
    }

    /// Adds a segment so many times. `None` if it may be impossible, or is too unlikely for the series' tail.
    pub fn add(&mut self, segment: &[Step], repeats: f64) -> Option<()> {
        let log_likelihood = match self.add_single_gap(segment, repeats) {
            Some(log_likelihood) => log_likelihood,
            None => {
                let log_likelihood = self.go_forward(segment)?;
                self.go_backward(repeats)?;
                log_likelihood
            }
        };
        let addition = repeats * log_likelihood - self.rounding;
        let sum = self.log_likelihood + addition;
        self.rounding = sum - self.log_likelihood - addition;
        self.log_likelihood = sum;
        Some(())
    }

    /// A short gap between two known states, as in panel data, is one entry of `exp(Qt)` and needs no passes.
    ///
    /// `None`, with nothing added, for any other segment.
    fn add_single_gap(&mut self, segment: &[Step], repeats: f64) -> Option<f64> {
        let [first, last] = segment else { return None };
        // Indexing a slice, unlike a vector, takes no call when this is compiled for size.
        let (events, values, taken) = (self.plan.events.as_slice(), self.values.as_slice(), self.taken.as_mut_slice());
        let start = &events[first.event];
        let ([from], [to]) = (start.entries.as_slice(), events[last.event].entries.as_slice()) else { return None };
        let transition = &mut self.transitions.as_mut_slice()[start.space];
        let (0, mean_jumps) = transition.split(last.length())? else { return None };
        self.gap_weights.set(mean_jumps, TAIL);
        let chance = transition.entry(from.to, to.from, &self.gap_weights);
        let likelihood = values[first.event].as_slice()[0] * chance * values[last.event].as_slice()[0];
        if chance * TOLERANCE < TAIL || likelihood < f64::MIN_POSITIVE {
            return None;
        }
        transition.gather(from.to, to.from, repeats / chance, &self.gap_weights);
        taken[first.event].as_mut_slice()[0] += repeats;
        taken[last.event].as_mut_slice()[0] += repeats;
        self.operations += 200;
        Some(likelihood.ln() - transition.least_leak * last.length())
    }

    pub async fn finish(self, job: &Job, total: &mut Expected) {
        total.log_likelihood += self.log_likelihood;
        for transition in self.transitions {
            transition.count(job, self.tables, &mut total.counts).await;
        }
        for (event, taken) in self.plan.events.iter().zip(&self.taken) {
            for (entry, taken) in event.entries.iter().zip(taken) {
                for &slot in &entry.slots {
                    total.counts[slot] += taken;
                }
            }
        }
    }

    /// Returns the log-likelihood.
    fn go_forward(&mut self, segment: &[Step]) -> Option<f64> {
        let plan = self.plan;
        self.stages.clear();
        self.weights.clear();
        self.beliefs.clear();
        self.beliefs.push(1.0);
        let mut log_likelihood = self.condition(segment[0].event, 1)?;
        for pair in segment.windows(2) {
            let previous = &plan.events[pair[0].event];
            let space = previous.space;
            let states = plan.spaces[space].states;
            let (spans, mean_jumps) = self.transitions[space].split(pair[1].length())?;
            for level in (0..self.transitions[space].levels.len()).filter(|level| spans >> level & 1 == 1) {
                self.multiply(states, states, Matrix::Span { space, level });
            }
            let weights = self.weights.len();
            self.weights.push(Weights::new(mean_jumps, TAIL));
            let rows = if spans == 0 { &previous.targets } else { &plan.spaces[space].all_states };
            let columns = &plan.events[pair[1].event].sources;
            self.multiply(states, states, Matrix::Remainder { space, weights, rows, columns });
            log_likelihood +=
                self.condition(pair[1].event, states)? - self.transitions[space].least_leak * pair[1].length();
        }
        Some(log_likelihood)
    }

    /// Conditions the latest belief, which has so many states, and returns the log of the event's likelihood.
    fn condition(&mut self, event: usize, states: usize) -> Option<f64> {
        let after = self.plan.spaces[self.plan.events[event].space].states;
        self.multiply(states, after, Matrix::Event { event, mass: 1.0 });
        let start = self.beliefs.len() - after;
        let mass = normalize(&mut self.beliefs[start..]).filter(|mass| mass.is_normal())?;
        self.stages.last_mut()?.matrix = Matrix::Event { event, mass };
        Some(if mass == 1.0 { 0.0 } else { mass.ln() })
    }

    /// Appends the product of the latest belief and a matrix, whose shape is given.
    fn multiply(&mut self, height: usize, width: usize, matrix: Matrix<'a>) {
        let belief = self.beliefs.len() - height..self.beliefs.len();
        self.beliefs.resize(belief.end + width, 0.0);
        let (before, after) = self.beliefs[belief.start..].split_at_mut(height);
        match matrix {
            Matrix::Span { space, level } => {
                let rows = self.transitions[space].levels[level].transition.chunks_exact(width);
                for (&share, row) in before.iter().zip(rows).filter(|(share, _)| **share > 0.0) {
                    add_scaled(after, share, row);
                }
                self.operations += 3 * height * width;
            }
            Matrix::Remainder { space, weights, rows, columns } => {
                let weights = &self.weights[weights];
                for &from in rows.iter().filter(|&&from| before[from] > 0.0) {
                    for &to in columns {
                        after[to] += before[from] * self.transitions[space].entry(from, to, weights);
                    }
                }
                self.operations += 3 * rows.len() * columns.len() * weights.count();
            }
            Matrix::Event { event, .. } => {
                for (entry, value) in self.plan.events[event].entries.iter().zip(&self.values[event]) {
                    after[entry.to] += before[entry.from] * value;
                }
            }
        }
        self.operations += 4 * width + 100;
        self.stages.push(Stage { belief, matrix });
    }

    /// Each message is scaled so that its product with the belief at that time is one.
    fn go_backward(&mut self, repeats: f64) -> Option<()> {
        let [message, earlier] = &mut self.messages;
        message.clear();
        message.resize(self.beliefs.len() - self.stages.last()?.belief.end, 1.0);
        for Stage { belief, matrix } in self.stages.iter().rev() {
            let belief = &self.beliefs[belief.clone()];
            earlier.clear();
            earlier.resize(belief.len(), 0.0);
            match *matrix {
                Matrix::Span { space, level } => {
                    let level = &mut self.transitions[space].levels[level];
                    let rows =
                        level.transition.chunks_exact(belief.len()).zip(level.gathered.chunks_exact_mut(belief.len()));
                    for (from, (row, gathered)) in rows.enumerate() {
                        earlier[from] = dot(row, message);
                        add_scaled(gathered, repeats * belief[from], message);
                    }
                }
                Matrix::Remainder { space, weights, rows, columns } => {
                    let weights = &self.weights[weights];
                    let transition = &mut self.transitions[space];
                    for &to in columns.iter().filter(|&&to| message[to] != 0.0) {
                        // What the series has left out could all lie in this state.
                        if TAIL * message[to] > TOLERANCE {
                            return None;
                        }
                        for &from in rows {
                            earlier[from] += transition.entry(from, to, weights) * message[to];
                            transition.gather(from, to, repeats * belief[from] * message[to], weights);
                        }
                    }
                }
                Matrix::Event { event, mass } => {
                    let entries = self.plan.events[event].entries.iter().zip(&self.values[event]);
                    for ((entry, value), taken) in entries.zip(&mut self.taken[event]) {
                        let onward = value * message[entry.to] / mass;
                        earlier[entry.from] += onward;
                        *taken += repeats * belief[entry.from] * onward;
                    }
                }
            }
            std::mem::swap(message, earlier);
        }
        Some(())
    }
}
