//! The observed information at the end of a climb, by central differences of the exact gradient.

use super::objective::{Objective, Point};
use super::symmetric::{Matrix, eigenpairs, rescale, unit_scales};
use crate::inference::linalg::factor::{add_scaled, dot};

/// About the share by which a difference moves the rates.
const STEP: f64 = 1e-4;
/// Along a direction in which the data have less than this share of the complete information, they count as flat.
const FLAT: f64 = 1e-6;
/// Below this, the share is too far under 0 to be rounding.
const CONVEX: f64 = -1e-4;
/// A coordinate takes part in a flat direction if it has more than this share of it.
const INVOLVED: f64 = 1e-4;

/// Its matrix is scaled so that the complete information has ones on its diagonal.
pub struct Curvature {
    /// The coordinates that it is over. The others are held where they are.
    pub coordinates: Vec<usize>,
    scales: Vec<f64>,
    eigenpairs: Vec<(f64, Vec<f64>)>,
}

impl Curvature {
    /// Leaves out any of the `candidates` that cannot move both ways.
    pub async fn at(objective: &mut Objective<'_>, point: &Point, candidates: &[usize]) -> Self {
        let scales = unit_scales(&point.complete_information());
        let mut coordinates = Vec::new();
        let mut columns = Vec::new();
        for &coordinate in candidates {
            if let Some(column) = fall_of_gradient(objective, point, coordinate, scales[coordinate]).await {
                coordinates.push(coordinate);
                columns.push(column);
            }
        }
        let entry = |a: usize, b: usize| (columns[a][coordinates[b]] + columns[b][coordinates[a]]) / 2.0;
        let all = 0..coordinates.len();
        let mut information: Matrix = all.clone().map(|a| all.clone().map(|b| entry(a, b)).collect()).collect();
        let scales: Vec<f64> = coordinates.iter().map(|&coordinate| scales[coordinate]).collect();
        rescale(&mut information, &scales);
        Self { coordinates, scales, eigenpairs: eigenpairs(objective.job, information).await }
    }

    /// Whether the log-likelihood curves upward in some direction, so that this is no maximum.
    pub fn is_saddle(&self) -> bool {
        self.eigenpairs.iter().any(|(value, _)| *value < CONVEX)
    }

    /// Newton's step, in which a direction that is flat or convex counts as barely concave.
    pub fn newton_step(&self, gradient: &[f64]) -> Vec<f64> {
        let scaled: Vec<f64> =
            self.coordinates.iter().zip(&self.scales).map(|(&own, scale)| gradient[own] * scale).collect();
        let mut step = vec![0.0; scaled.len()];
        for (value, vector) in &self.eigenpairs {
            add_scaled(&mut step, dot(vector, &scaled) / value.abs().max(FLAT), vector);
        }
        self.in_all_coordinates(&step, gradient.len())
    }

    /// A step of about one standard error along the direction that curves upward the most.
    pub fn way_off_the_saddle(&self, size: usize) -> Option<Vec<f64>> {
        let (value, vector) = self.eigenpairs.iter().min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| self.is_saddle())?;
        Some(self.in_all_coordinates(&Vec::from_iter(vector.iter().map(|entry| entry / value.abs().sqrt())), size))
    }

    fn in_all_coordinates(&self, scaled_step: &[f64], size: usize) -> Vec<f64> {
        let mut step = vec![0.0; size];
        for ((&coordinate, scale), entry) in self.coordinates.iter().zip(&self.scales).zip(scaled_step) {
            step[coordinate] = entry * scale;
        }
        step
    }

    /// Of the coordinate at this place, which must be in no flat direction.
    pub fn standard_error(&self, place: usize) -> f64 {
        let curved = self.eigenpairs.iter().filter(|(value, _)| *value >= FLAT);
        curved.map(|(value, vector)| vector[place].powi(2) / value).sum::<f64>().sqrt() * self.scales[place]
    }

    /// The sets of coordinates that can move together without changing the log-likelihood.
    pub fn flat_sets(&self) -> Vec<Vec<usize>> {
        let flat: Vec<&Vec<f64>> =
            self.eigenpairs.iter().filter(|(value, _)| *value < FLAT).map(|(_, own)| own).collect();
        let overlap = |a: usize, b: usize| flat.iter().map(|vector| vector[a] * vector[b]).sum::<f64>().abs();
        let mut left: Vec<usize> =
            (0..self.coordinates.len()).rev().filter(|&own| overlap(own, own) > INVOLVED).collect();
        let mut sets = Vec::new();
        while let Some(first) = left.pop() {
            let mut set = vec![first];
            let mut explored = 0;
            while let Some(&member) = set.get(explored) {
                set.extend(left.extract_if(.., |other| overlap(member, *other) > INVOLVED));
                explored += 1;
            }
            set.sort_unstable();
            sets.push(set.into_iter().map(|place| self.coordinates[place]).collect());
        }
        sets
    }
}

async fn fall_of_gradient(
    objective: &mut Objective<'_>,
    point: &Point,
    coordinate: usize,
    scale: f64,
) -> Option<Vec<f64>> {
    let moved = point.terms.iter().filter(|term| term.slopes.iter().any(|&(own, _)| own == coordinate));
    let natural = STEP * scale * moved.map(|term| term.events).sum::<f64>().sqrt();
    let step = if objective.is_positive(coordinate) { natural.min(STEP) } else { natural };
    let mut direction = vec![0.0; point.values.len()];
    direction[coordinate] = step;
    let below = objective.at(objective.moved(&point.values, &direction, -1.0)).await?;
    let above = objective.at(objective.moved(&point.values, &direction, 1.0)).await?;
    Some(below.gradient.iter().zip(&above.gradient).map(|(below, above)| (below - above) / (2.0 * step)).collect())
}
