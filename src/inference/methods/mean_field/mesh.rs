//! The cells that time is cut into, and what is known of each variable's process in each.

use super::WAYPOINTS;
use super::exponential::Exponential;
use super::model::Model;
use crate::inference::evidence::schedule::{EvidenceInForce, count_stretches};
use crate::inference::interface::cost::check_operations;
use crate::inference::linalg::factor::normalize;
use crate::inference::{Failure, FailureKind, Job, Moment, Request, Task};
use crate::model::Scenario;
use crate::wording::{count, rounded};

/// No variable expects more jumps than this in a cell.
const MAX_JUMPS: f64 = 8.0;
const MAX_NUMBERS: f64 = if cfg!(target_arch = "wasm32") { 1 << 25 } else { 1 << 26 } as f64;
/// A tolerance a hundred times finer needs ten times the cells, so below this it only asks for more iterations.
const MIN_TOLERANCE: f64 = 1e-7;
/// More parts at once would trust too much in what coarse cells have shown.
const MAX_PARTS: f64 = 16.0;
/// How far the first guess leans toward later states.
const TILT: f64 = 0.01;

#[derive(Clone)]
pub struct Cell {
    pub stretch: usize,
    pub start: f64,
    pub end: f64,
    /// A matrix for each variable: the means over the cell of `μ` on the diagonal, and of `γ` off it.
    pub statistics: Vec<f64>,
    /// A matrix for each variable: what a unit of each of those scores, given the other variables.
    pub potential: Vec<f64>,
    /// A vector for each variable: the forward message at the cell's start, and the backward one at its end.
    pub forward: Vec<f64>,
    pub backward: Vec<f64>,
}

impl Cell {
    pub fn length(&self) -> f64 {
        self.end - self.start
    }
}

/// Every stretch begins with a cell of no length, which holds the belief at the instant of its event.
#[derive(Clone, Default)]
pub struct Mesh {
    pub cells: Vec<Cell>,
    /// Cells that end by this time are split no further, since that was found not to converge.
    pub frozen_until: f64,
}

fn max_cells(scenario: &Scenario) -> f64 {
    let sizes = scenario.variables().iter().map(|variable| variable.states.len() as f64);
    (MAX_NUMBERS / (sizes.map(|states| 2.0 * states * (states + 1.0)).sum::<f64>() + 24.0)).floor()
}

#[derive(Debug, thiserror::Error)]
#[error(
    "mean field would cut time into {} cells, past this network's limit of {} (rate × time comes to {}); \
     shorten the timeline or slow the fastest rates",
    count(*.cells),
    count(*.limit),
    rounded(*.jumps, 2)
)]
pub struct TooManyCells {
    cells: f64,
    limit: f64,
    jumps: f64,
}

/// Refuses a run whose first mesh would already fill the memory, or take hours.
pub fn check_cost(request: &Request) -> Result<f64, Failure> {
    let waypoints = WAYPOINTS.required(&request.settings);
    let jumps = request.scenario.network().fastest_exit() * request.last_time();
    let cells = jumps / MAX_JUMPS + 6.0 * count_stretches(request) + 2.0 * waypoints;
    let limit = max_cells(&request.scenario);
    if cells > limit {
        return Err(Failure::new(FailureKind::TooLarge, TooManyCells { cells, limit, jumps }));
    }
    let each = request.scenario.variables().iter().map(|v| 4 * v.rate_count() + 60 * v.states.len().pow(2) + 500);
    // Cells are split while the belief moves, which it does for a while after each event.
    let stretches = count_stretches(request);
    let moments = request.moments.len() as f64;
    let split_cells = (3.0 * jumps).min(jumps / MAX_JUMPS + 100.0 * stretches) + 4.0 * stretches + 10.0;
    let updates = match request.task {
        // A solve starts warm, and has half of the cells on average.
        Task::Filter => (moments + waypoints) * 10.0 * split_cells,
        Task::Smooth => 60.0 * split_cells + moments,
    };
    check_operations(updates * each.sum::<usize>() as f64, jumps)
}

impl Mesh {
    pub fn end(&self) -> f64 {
        self.cells.last().map_or(0.0, |cell| cell.end)
    }

    /// Adds cells up to a moment, in which each process is guessed to stay as it was.
    pub async fn extend_to(&mut self, job: &Job, model: &Model, moment: Moment) -> Result<(), Failure> {
        if let Some((time, failure)) = &model.impossible
            && moment.follows(*time)
        {
            return Err(failure.clone());
        }
        let rate = model.scenario.network().fastest_exit();
        let open = self.cells.last().map_or(0, |cell| cell.stretch);
        for (stretch, event) in model.stretches.iter().map(|stretch| &stretch.event).enumerate().skip(open) {
            if !moment.follows(event.time) {
                break;
            }
            let is_new = self.cells.last().is_none_or(|cell| cell.stretch != stretch);
            if is_new {
                self.push(model, stretch, event.time, event.time);
            }
            // It takes two cells to see that a potential changes.
            let is_empty = self.end() == event.time;
            let start = self.end();
            let end = event.until.min(moment.time);
            let parts = (rate * (end - start) / MAX_JUMPS).ceil().max(if is_empty { 2.0 } else { 1.0 });
            for (start, end) in cut(start, end, parts as usize) {
                self.push(model, stretch, start, end);
                job.spend(4 * model.matrices.width()).await;
            }
        }
        Ok(())
    }

    fn push(&mut self, model: &Model, stretch: usize, start: f64, end: f64) {
        let statistics = guess(model, stretch, self.cells.last());
        let potential = vec![0.0; model.matrices.width()];
        let [forward, backward] = std::array::from_fn(|_| vec![0.0; model.vectors.width()]);
        self.cells.push(Cell { stretch, start, end, statistics, potential, forward, backward });
    }

    /// Keeps the cells, and goes back to the first guess.
    pub fn reset_to_guess(&mut self, model: &Model) {
        for index in 0..self.cells.len() {
            self.cells[index].statistics = guess(model, self.cells[index].stretch, self.cells[..index].last());
        }
    }

    /// Into how many parts each cell should be split, or `None` if all are fine enough.
    ///
    /// Holding a potential of slope `s` constant over a length `h` misplaces about `s·h²/8` of the probability.
    pub async fn splits(&self, job: &Job, model: &Model, tolerance: f64) -> Option<Vec<usize>> {
        let mut parts = vec![1.0_f64; self.cells.len()];
        for (index, pair) in self.cells.windows(2).enumerate() {
            let first = pair[0].length();
            let second = pair[1].length();
            if first > 0.0 && second > 0.0 && pair[0].end > self.frozen_until {
                let change = change_of_potential(model, &pair[0], &pair[1]);
                let apart = (first + second) / 2.0;
                for (parts, length) in parts[index..].iter_mut().zip([first, second]) {
                    *parts =
                        parts.max((change * length * (length / apart) / 8.0 / tolerance.max(MIN_TOLERANCE)).sqrt());
                }
            }
            job.spend(4 * model.matrices.width()).await;
        }
        // Leaving slightly coarse cells alone saves a last round that would change next to nothing.
        parts.iter().any(|&parts| parts > 1.5).then(|| parts.iter().map(|p| p.ceil().min(MAX_PARTS) as usize).collect())
    }

    pub fn has_room_for(&self, model: &Model, parts: &[usize]) -> bool {
        parts.iter().sum::<usize>() as f64 <= max_cells(&model.scenario)
    }

    pub async fn split(&mut self, job: &Job, parts: &[usize]) {
        for (cell, &parts) in std::mem::take(&mut self.cells).into_iter().zip(parts) {
            job.spend(4 * parts * cell.statistics.len()).await;
            match parts {
                1 => self.cells.push(cell),
                _ => self.cells.extend(cut(cell.start, cell.end, parts).map(|(start, end)| Cell {
                    start,
                    end,
                    ..cell.clone()
                })),
            }
        }
    }

    /// Every variable's marginal at a moment: its forward message times its backward one.
    pub async fn read(&self, job: &Job, model: &Model, moment: Moment) -> Vec<f64> {
        let cell = &self.cells[self.cells.partition_point(|cell| moment.follows(cell.start)) - 1];
        let mut marginals = cell.forward.clone();
        let mut exponential = Exponential::default();
        for (variable, held) in model.stretches[cell.stretch].in_force.held.iter().enumerate() {
            if held.is_none() {
                let range = model.vectors.range(variable);
                let potential = &cell.potential[model.matrices.range(variable)];
                let a = &mut marginals[range.clone()];
                let mut b = cell.backward[range].to_vec();
                exponential.set(a.len(), potential, moment.time - cell.start);
                exponential.forward(a);
                exponential.set(a.len(), potential, cell.end - moment.time);
                exponential.backward(a, &mut b, &mut potential.to_vec());
                for (a, b) in a.iter_mut().zip(b) {
                    *a *= b;
                }
                normalize(a);
                job.spend(2 * exponential.operations()).await;
            }
        }
        marginals
    }
}

/// Even parts of a span, leaving out any that have no length.
fn cut(start: f64, end: f64, parts: usize) -> impl Iterator<Item = (f64, f64)> {
    let edge =
        move |part| if part == parts { end } else { (start + (end - start) * part as f64 / parts as f64).min(end) };
    (0..parts).map(move |part| (edge(part), edge(part + 1))).filter(|(start, end)| start < end)
}

/// Statistics without jumps: each variable is as it was in the cell before, or as the evidence has since shown it.
fn guess(model: &Model, stretch: usize, before: Option<&Cell>) -> Vec<f64> {
    let EvidenceInForce { known, held } = &model.stretches[stretch].in_force;
    let seen = if before.is_some_and(|cell| cell.stretch == stretch) { held } else { known };
    let mut statistics = vec![0.0; model.matrices.width()];
    for (variable, seen) in seen.iter().enumerate() {
        let states = model.states(variable);
        let first = model.matrices.range(variable).start;
        let diagonal = |state: usize| first + state * (states + 1);
        let probability = |state| match (seen, before) {
            (Some(seen), _) => f64::from(*seen == state),
            (None, Some(cell)) => cell.statistics[diagonal(state)],
            // Variables that start in step would otherwise balance for ever between their equally good states.
            (None, None) => model.start[model.vectors.range(variable)][state] * (1.0 + TILT * state as f64),
        };
        let total: f64 = (0..states).map(probability).sum();
        for state in 0..states {
            statistics[diagonal(state)] = probability(state) / total;
        }
    }
    statistics
}

/// The most that any variable's score differs between two cells, for each unit of time.
fn change_of_potential(model: &Model, first: &Cell, second: &Cell) -> f64 {
    let of_variable = |variable| {
        let range = model.matrices.range(variable);
        let diagonal = model.states(variable) + 1;
        let used = range.map(|entry| {
            let statistics = (first.statistics[entry] + second.statistics[entry]) / 2.0;
            (statistics, if statistics > 0.0 { second.potential[entry] - first.potential[entry] } else { 0.0 })
        });
        // A change that all states share favours none of them.
        let shared: f64 = used.clone().step_by(diagonal).map(|(statistics, change)| statistics * change).sum();
        let relative =
            |entry: usize, change: f64| if entry.is_multiple_of(diagonal) { change - shared } else { change };
        used.enumerate().map(|(entry, (statistics, change))| statistics * relative(entry, change).abs()).sum()
    };
    (0..model.children.len()).map(of_variable).fold(0.0, f64::max)
}
