//! The best process for one variable while the others stay as they are: a forward–backward pass through its potential.

use super::energy::{Averages, score};
use super::exponential::{Exponential, MAX_SPREAD};
use super::mesh::{Cell, Mesh};
use super::model::{Model, Scores};
use crate::inference::linalg::factor::{copy_from_state, move_to_state, normalize};
use crate::inference::{Failure, FailureKind, Job};
use crate::wording::number;

#[derive(Debug, thiserror::Error)]
#[error(
    "at t = {}, mean field finds no path of {variable} that fits the evidence: it is impossible, or too unlikely for \
     floating point to tell",
    number(*.time)
)]
pub struct NoPath {
    time: f64,
    variable: String,
}

pub struct Update {
    /// The new process's entropy: the log of its normalizer, less what it scores on average.
    pub entropy: f64,
    /// The most that one of its probabilities changed.
    pub change: f64,
}

pub async fn update(
    job: &Job,
    model: &Model,
    scores: &Scores,
    mesh: &mut Mesh,
    variable: usize,
) -> Result<Update, Failure> {
    let averages = Averages::new(model);
    let exponential = Exponential::default();
    let mut pass = Pass { job, model, scores, variable, averages, exponential, at_instants: Vec::new() };
    let log_normalizer = pass.forward(&mut mesh.cells).await.map_err(|time| pass.no_path(time))?;
    let (mean_score, change) = pass.backward(&mut mesh.cells).await.map_err(|time| pass.no_path(time))?;
    Ok(Update { entropy: log_normalizer - mean_score, change })
}

struct Pass<'a> {
    job: &'a Job,
    model: &'a Model,
    scores: &'a Scores,
    variable: usize,
    averages: Averages<'a>,
    exponential: Exponential,
    /// What each state scores at the first instant of each stretch.
    at_instants: Vec<Vec<f64>>,
}

impl Pass<'_> {
    /// Writes each cell's potential and forward message.
    ///
    /// Returns the log-normalizer, or the time at which no mass is left.
    async fn forward(&mut self, cells: &mut [Cell]) -> Result<f64, f64> {
        let model = self.model;
        let variable = self.variable;
        let vector = model.vectors.range(variable);
        let matrix = model.matrices.range(variable);
        let mut a: Vec<f64> = model.start[vector.clone()].iter().map(|&start| f64::from(start > 0.0)).collect();
        let mut potential = vec![0.0; matrix.len()];
        let mut blocked = Vec::new();
        let mut log_normalizer = 0.0;
        for cell in cells {
            let held = &model.stretches[cell.stretch].in_force.held;
            if cell.length() == 0.0 {
                log_normalizer += self.enter_stretch(cell, &mut a).ok_or(cell.start)?;
                blocked = model.blocked_jumps(variable, held);
            }
            cell.forward[vector.clone()].copy_from_slice(&a);
            if cell.length() > 0.0 && held[variable].is_none() {
                self.write_potential(cell, &blocked, &mut potential);
                cell.potential[matrix.clone()].copy_from_slice(&potential);
                self.exponential.set(a.len(), &potential, cell.length());
                log_normalizer += self.exponential.forward(&mut a).ok_or(cell.start)?;
            }
            self.job.spend(std::mem::take(&mut self.averages.operations) + self.exponential.operations()).await;
        }
        Ok(log_normalizer)
    }

    fn write_potential(&mut self, cell: &Cell, blocked: &[bool], potential: &mut [f64]) {
        self.averages.own(cell, self.scores, self.variable, potential);
        self.averages.add_children(cell, self.scores, self.variable, potential);
        for (rate, _) in potential.iter_mut().zip(blocked).filter(|(_, blocked)| **blocked) {
            *rate = f64::NEG_INFINITY;
        }
        let diagonal = self.model.states(self.variable) + 1;
        let least = largest(potential.iter().step_by(diagonal)) - MAX_SPREAD / cell.length();
        for score in potential.iter_mut().step_by(diagonal) {
            *score = score.max(least);
        }
    }

    /// Weighs `a` by what is seen at an event. Returns the log of the mass that is left.
    fn enter_stretch(&mut self, cell: &Cell, a: &mut [f64]) -> Option<f64> {
        let variable = self.variable;
        let stretch = &self.model.stretches[cell.stretch];
        if let Some(state) = stretch.entered(variable) {
            move_to_state(a, [1, a.len()], state, 0.0, |a, b| a + b);
        }
        let mut scores = vec![0.0; a.len()];
        for table in self.model.tables_with(variable, cell.stretch) {
            self.averages.add_table(cell, table, variable, &mut scores);
        }
        for (state, score) in scores.iter_mut().enumerate() {
            if a[state] == 0.0 || stretch.in_force.known[variable].is_some_and(|known| known != state) {
                *score = f64::NEG_INFINITY;
            }
        }
        let log_mass = weigh(a, &scores);
        self.at_instants.push(scores);
        log_mass
    }

    /// Writes each cell's backward message and statistics. Returns the mean score, and the largest change of a probability.
    async fn backward(&mut self, cells: &mut [Cell]) -> Result<(f64, f64), f64> {
        let model = self.model;
        let variable = self.variable;
        let states = self.model.states(self.variable);
        let vector = model.vectors.range(variable);
        let matrix = model.matrices.range(variable);
        let mut b = vec![1.0; states];
        let mut statistics = vec![0.0; matrix.len()];
        let mut mean_score = 0.0;
        let mut change = 0.0_f64;
        for cell in cells.iter_mut().rev() {
            cell.backward[vector.clone()].copy_from_slice(&b);
            let a = &cell.forward[vector.clone()];
            let stretch = &model.stretches[cell.stretch];
            if cell.length() > 0.0 && stretch.in_force.held[variable].is_none() {
                let potential = &cell.potential[matrix.clone()];
                self.exponential.set(states, potential, cell.length());
                self.exponential.backward(a, &mut b, &mut statistics).ok_or(cell.start)?;
                mean_score += cell.length() * score(&statistics, potential);
            } else {
                let mut marginal: Vec<f64> = a.iter().zip(&b).map(|(a, b)| a * b).collect();
                normalize(&mut marginal).ok_or(cell.start)?;
                statistics.fill(0.0);
                for (statistics, share) in statistics.iter_mut().step_by(states + 1).zip(&marginal) {
                    *statistics = *share;
                }
                if cell.length() == 0.0 {
                    mean_score += score(&marginal, &self.at_instants[cell.stretch]);
                    weigh(&mut b, &self.at_instants[cell.stretch]).ok_or(cell.start)?;
                    if let Some(state) = stretch.entered(variable) {
                        copy_from_state(&mut b, [1, states], state);
                    }
                }
            }
            let before = &mut cell.statistics[matrix.clone()];
            change =
                before.iter().zip(&statistics).step_by(states + 1).map(|(a, b)| (a - b).abs()).fold(change, f64::max);
            before.copy_from_slice(&statistics);
            self.job.spend(2 * self.exponential.operations() + 50).await;
        }
        Ok((mean_score, change))
    }

    fn no_path(&self, time: f64) -> Failure {
        let variable = self.model.scenario.variables()[self.variable].name.clone();
        Failure::new(FailureKind::EvidenceMissed, NoPath { time, variable }).at(time, Vec::new())
    }
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.copied().fold(f64::NEG_INFINITY, f64::max)
}

/// Multiplies by `exp(scores)` and scales to sum to one. Returns the log of the scale, unless nothing is left.
fn weigh(message: &mut [f64], scores: &[f64]) -> Option<f64> {
    for (entry, score) in message.iter_mut().zip(scores) {
        *entry = entry.ln() + score;
    }
    let shift = Some(largest(message.iter())).filter(|shift| shift.is_finite())?;
    for entry in message.iter_mut() {
        *entry = (*entry - shift).exp();
    }
    Some(shift + normalize(message)?.ln())
}
