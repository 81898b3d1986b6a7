//! Histories that fit the evidence, drawn exactly by forward filtering and backward sampling.
//!
//! Given the state at a piece's end, the terms of the piece's series say how many steps the uniformized chain took, and
//! then, last first, where each came from. The steps lie at uniform times, and those that stay put are dropped.

use super::random::Random;
use super::simulation::{Entry, History};
use super::simulator::Simulator;
use crate::inference::drivers::uniformization::{largest_uniformization_rate, typical_terms};
use crate::inference::evidence::schedule::{Jump, count_stretches};
use crate::inference::interface::cost::check_operations;
use crate::inference::joint::checkpoints::{Checkpoints, PassOptions};
use crate::inference::joint::cost::{JUMPS_PER_SMOOTHED_PIECE, advise_smaller_network, cost_of_multiplying};
use crate::inference::joint::filter::Arithmetic;
use crate::inference::joint::forward_backward::Budget;
use crate::inference::joint::pieces::{Cutting, Piece, Pieces};
use crate::inference::joint::propagator::Propagator;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::Axes;
use crate::inference::{Failure, Job, Layout, Request, Run, Task};
use crate::model::{Scenario, assignment, limits};

const TAIL: f64 = 1e-14;

/// The operations for [`draw`], unless the network is too large or they would take hours.
pub fn check_cost(scenario: &Scenario, runs: usize) -> Result<f64, Failure> {
    let request = Request { task: Task::Smooth, ..Request::of(&evidence_alone(scenario)) };
    let terms = typical_terms(JUMPS_PER_SMOOTHED_PIECE);
    Budget::of(&request).map_err(advise_smaller_network)?.check_memory(terms, "use a smaller network")?;
    let jumps = largest_uniformization_rate(scenario.network()) * request.scenario.horizon();
    let pieces = jumps / JUMPS_PER_SMOOTHED_PIECE + count_stretches(&request);
    let paths = runs as f64 * (jumps + pieces) * cost_of_a_step(scenario) as f64;
    check_operations(3.0 * pieces * terms * (cost_of_multiplying(&request)? + 600.0) + paths, jumps)
}

/// One history, as a run of its own.
pub fn start(scenario: &Scenario, seed: u64) -> Result<Box<dyn Run<History>>, Failure> {
    let scenario = scenario.clone();
    Ok(Job::start_single(check_cost(&scenario, 1)?, async move |job| {
        Ok(draw(job, &scenario, 1, seed).await?.remove(0))
    }))
}

/// The scenario on a timeline that ends with its evidence.
fn evidence_alone(scenario: &Scenario) -> Scenario {
    let end = scenario.evidence().iter().fold(limits::MIN_HORIZON, |end, seen| seen.to.max(end));
    Scenario::of(scenario.network(), end, scenario.evidence().to_vec()).expect("the evidence is checked")
}

fn cost_of_a_step(scenario: &Scenario) -> usize {
    10 * Layout::of(scenario.network()).width() + 200
}

/// So many independent histories, each from 0 to the end of the evidence.
pub async fn draw(job: &Job, scenario: &Scenario, runs: usize, seed: u64) -> Result<Vec<History>, Failure> {
    check_cost(scenario, runs)?;
    let scenario = &evidence_alone(scenario);
    let simulator = Simulator::new(scenario);
    let pieces = Pieces::cut(job, scenario, Cutting { may_square: false, ..Cutting::default() }).await;
    let options =
        PassOptions { arithmetic: Arithmetic::Plain, tail: TAIL, room: Budget::of(&Request::of(scenario))?.room };
    let mut checkpoints = Checkpoints::new(job, scenario, &pieces, options).await?;
    let mut random = Random::keyed(seed, &[0]);

    // Until the end, each history's `start` is its state as far back as it is drawn, and its jumps come last first.
    let last = checkpoints.take(pieces.count()).await?;
    let free = checkpoints.predictors(&last.in_force.held).await.0.propagator.axes().clone();
    let mut histories = Vec::new();
    for joint in random.choose_many(&last.state.belief, runs) {
        let mut states: Vec<u8> = last.in_force.held.iter().map(|held| held.unwrap_or(0) as u8).collect();
        for (&variable, state) in free.variables.iter().zip(assignment(&free.sizes, joint)) {
            states[variable] = state as u8;
        }
        histories.push(History::at(scenario.horizon(), states));
    }
    for number in (0..pieces.count()).rev() {
        let piece = pieces.get(number);
        let mut at = checkpoints.take(number).await?;
        let (predictor, _) = checkpoints.predictors(&at.in_force.held).await;
        let propagator = predictor.propagator;
        let mut terms = Vec::new();
        let mean = propagator.matrix.alpha * piece.length;
        let mut series = propagator.series(job, predictor.work, &mut at.state.belief, mean, TAIL).await;
        while terms.is_empty() || series.advance().await {
            terms.push(chunked::copy(job, series.terms.term).await);
        }
        let seen_jumps = pieces.after(number).filter(|next| next.is_first).map_or(&[][..], |next| &next.event.jumps);
        let mut bridge = Bridge { simulator: &simulator, propagator, terms, random: &mut random };
        for history in &mut histories {
            for &jump in seen_jumps {
                bridge.undo_seen_jump(history, jump, piece.event.until);
            }
            let steps = bridge.go_back(history, &piece);
            job.spend((steps + 1) * cost_of_a_step(scenario)).await;
        }
        job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
    }
    histories.iter_mut().for_each(|history| history.jumps.reverse());
    Ok(histories)
}

/// Draws the way through one piece to a given end.
struct Bridge<'a> {
    simulator: &'a Simulator,
    propagator: &'a Propagator,
    /// The filtered belief after each number of steps, times the Poisson weight of that number.
    terms: Vec<Vec<f64>>,
    random: &'a mut Random,
}

impl Bridge<'_> {
    fn axes(&self) -> &Axes {
        self.propagator.axes()
    }

    fn index_of(&self, states: &[u8]) -> usize {
        self.axes().offset_of(|variable| Some(states[variable].into()))
    }

    fn undo_seen_jump(&mut self, History { start: states, jumps, .. }: &mut History, jump: Jump, time: f64) {
        let variable = jump.to.variable;
        jumps.push(Entry { time, variable, state: states[variable] });
        let q = self.simulator.matrix(variable, states);
        let mut weigh = |from: usize| {
            states[variable] = from as u8;
            let index = self.index_of(states);
            jump.rate(q, from) * self.terms.iter().map(|term| term[index]).sum::<f64>()
        };
        let weights: Vec<f64> =
            if jump.from.is_some() { Vec::new() } else { (0..q.states()).map(&mut weigh).collect() };
        states[variable] = jump.from.unwrap_or_else(|| self.random.choose(&weights)) as u8;
    }

    /// Takes a history from the piece's end to its start, and returns the number of steps.
    fn go_back(&mut self, History { start: states, jumps, .. }: &mut History, piece: &Piece) -> usize {
        let end = self.index_of(states);
        let steps = self.random.choose(&Vec::from_iter(self.terms.iter().map(|term| term[end])));
        let mut share = 1.0;
        for step in (0..steps).rev() {
            // The latest of the uniform times that are left.
            share *= libm::pow(self.random.uniform(), 1.0 / (step + 1) as f64);
            if let Some((variable, before)) = self.draw_step(states, step) {
                jumps.push(Entry { time: piece.start + share * piece.length, variable, state: states[variable] });
                states[variable] = before;
            }
        }
        steps
    }

    /// Which variable moved in the step after so many, and from which state. `None` if the step stayed put.
    fn draw_step(&mut self, states: &[u8], earlier_steps: usize) -> Option<(usize, u8)> {
        let term = &self.terms[earlier_steps];
        let index = self.index_of(states);
        let matrix = &self.propagator.matrix;
        let exit: f64 = (0..states.len()).map(|variable| self.simulator.exit_rate(variable, states)).sum();
        let mut moves = vec![None];
        let mut weights = vec![term[index] * (matrix.alpha + matrix.least_leak - exit)];
        let mut stride = 1;
        for &variable in &self.axes().variables {
            let q = self.simulator.matrix(variable, states);
            let own = usize::from(states[variable]);
            for from in (0..q.states()).filter(|&from| q.rate(from, own) > 0.0) {
                moves.push(Some((variable, from as u8)));
                weights.push(term[index - own * stride + from * stride] * q.rate(from, own));
            }
            stride *= q.states();
        }
        moves[self.random.choose(&weights)]
    }
}
