//! Averages of the log-density over independent processes.

use super::mesh::{Cell, Mesh};
use super::model::{Model, Scores};
use crate::inference::Job;
use crate::inference::linalg::factor::{Factor, add_scaled, extend_product};

/// `Σ statistics · score`. What is never used adds nothing, even if its score is `−∞`.
pub fn score(statistics: &[f64], scores: &[f64]) -> f64 {
    statistics
        .iter()
        .zip(scores)
        .map(|(&statistics, score)| if statistics > 0.0 { statistics * score } else { 0.0 })
        .sum()
}

/// A workspace for averaging within one cell.
pub struct Averages<'a> {
    model: &'a Model,
    weights: Vec<f64>,
    marginal: Vec<f64>,
    pub operations: usize,
}

impl<'a> Averages<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, weights: Vec::new(), marginal: Vec::new(), operations: 0 }
    }

    /// Sets the weights to the probability of each assignment of `variables`, leaving out that of `given`.
    fn weigh(&mut self, cell: &Cell, variables: &[usize], given: Option<usize>) {
        self.weights.clear();
        self.weights.push(1.0);
        for &variable in variables {
            let diagonal =
                cell.statistics[self.model.matrices.range(variable)].iter().step_by(self.model.states(variable) + 1);
            self.marginal.clear();
            self.marginal.extend(diagonal.map(|&probability| if given == Some(variable) { 1.0 } else { probability }));
            extend_product(&mut self.weights, &self.marginal);
        }
        self.operations += 4 * self.weights.len() + 20 * variables.len() + 20;
    }

    /// Writes a variable's own scores averaged over its parents. Off the diagonal that makes a geometric mean of rates.
    pub fn own(&mut self, cell: &Cell, scores: &Scores, variable: usize, potential: &mut [f64]) {
        self.weigh(cell, &self.model.scenario.variables()[variable].rates.parents, None);
        potential.fill(0.0);
        for (&weight, scores) in self.weights.iter().zip(scores.rates[variable].chunks_exact(potential.len())) {
            add_scaled(potential, weight, scores);
        }
        self.operations += scores.rates[variable].len();
    }

    /// Adds to the diagonal what the variable's children score when it is in each state.
    pub fn add_children(&mut self, cell: &Cell, scores: &Scores, variable: usize, potential: &mut [f64]) {
        let model = self.model;
        let states = self.model.states(variable);
        for &(child, axis) in &model.children[variable] {
            self.weigh(cell, &model.scenario.variables()[child].rates.parents, Some(variable));
            let statistics = &cell.statistics[model.matrices.range(child)];
            let scores = &scores.rates[child];
            let stride = model.parent_sizes[child][..axis].iter().product::<usize>();
            for (row, (weight, scores)) in self.weights.iter().zip(scores.chunks_exact(statistics.len())).enumerate() {
                potential[row / stride % states * (states + 1)] += weight * score(statistics, scores);
            }
            self.operations += 2 * scores.len();
        }
    }

    /// What a table scores on average.
    pub fn of_table(&mut self, cell: &Cell, table: &Factor) -> f64 {
        self.weigh(cell, &table.variables, None);
        score(&self.weights, &table.values)
    }

    /// Adds what a table scores when the variable is in each state.
    pub fn add_table(&mut self, cell: &Cell, table: &Factor, variable: usize, potential: &mut [f64]) {
        self.weigh(cell, &table.variables, Some(variable));
        let stride = table.stride(variable);
        let states = potential.len();
        for (entry, (&weight, &value)) in self.weights.iter().zip(&table.values).enumerate() {
            potential[entry / stride % states] += score(&[weight], &[value]);
        }
    }
}

/// The expected log-density of the trajectories and the evidence.
pub async fn total(job: &Job, model: &Model, scores: &Scores, mesh: &Mesh) -> f64 {
    let mut averages = Averages::new(model);
    let mut potential = vec![0.0; model.matrices.width()];
    let mut energy = 0.0;
    for cell in &mesh.cells {
        if cell.length() == 0.0 {
            for table in &scores.instants[cell.stretch] {
                energy += averages.of_table(cell, table);
            }
        } else {
            for (variable, range) in model.matrices.ranges().enumerate() {
                averages.own(cell, scores, variable, &mut potential[range]);
            }
            energy += cell.length() * score(&cell.statistics, &potential);
        }
        job.spend(std::mem::take(&mut averages.operations)).await;
    }
    energy
}

/// How many softened zeros a trajectory meets on average, if the model has any. Each costs the harsher scores 1 more.
pub async fn forbidden(job: &Job, model: &Model, mesh: &Mesh) -> Option<f64> {
    let harsher = total(job, model, model.harsher_scores.as_ref()?, mesh).await;
    Some(total(job, model, &model.scores, mesh).await - harsher)
}
