//! The inverse of the complete-data information, which turns a gradient into nearly a step of EM.
//!
//! That information grows without bound as a rate or a chance nears 0, so steps slow down there and slide along the
//! boundary. A term that has all but vanished, and that the data push further down, is then held where it is.

use super::objective::{Point, TermAt};
use super::symmetric::{Matrix, damped_inverse, times};
use crate::inference::Job;
use crate::inference::linalg::factor::add_scaled;

/// A term has vanished once all the terms that move with it account for fewer events than this.
const VANISHED: f64 = 1e-6;
/// A vanished term is on its way back if a step would make it grow by this share.
const REGROWTH: f64 = 1e-3;

pub struct Metric {
    inverse: Matrix,
    /// The terms that are held, by their places in the point.
    pub held: Vec<usize>,
    /// Whether some term that had vanished is growing again. It adds too little to the slope to show there.
    pub is_regrowing: bool,
}

impl Metric {
    pub async fn at(job: &Job, point: &Point) -> Self {
        let inverse = damped_inverse(job, point.complete_information()).await;
        let mut metric = Self { inverse, held: Vec::new(), is_regrowing: false };
        for (place, term) in point.terms.iter().enumerate() {
            if !metric.has_vanished(term, VANISHED) {
                continue;
            }
            let mut along = vec![0.0; point.values.len()];
            for &(coordinate, slope) in &term.slopes {
                add_scaled(&mut along, slope, &metric.inverse[coordinate]);
            }
            let growth: f64 = along.iter().zip(&point.gradient).map(|(a, b)| a * b).sum();
            if term.is_exposed && growth > REGROWTH {
                metric.is_regrowing = true;
                continue;
            }
            let variance = metric.variance(term);
            for (row, &entry) in metric.inverse.iter_mut().zip(&along) {
                add_scaled(row, -entry / variance, &along);
            }
            metric.held.push(place);
            job.spend(along.len().pow(2)).await;
        }
        metric
    }

    /// The metric with no term held.
    pub async fn unconstrained(job: &Job, point: &Point) -> Self {
        Self { inverse: damped_inverse(job, point.complete_information()).await, held: Vec::new(), is_regrowing: false }
    }

    pub fn times(&self, gradient: &[f64]) -> Vec<f64> {
        times(&self.inverse, gradient)
    }

    /// A rare term that is tied to common ones has not vanished, since those fix its value.
    pub fn has_vanished(&self, term: &TermAt, events: f64) -> bool {
        term.events < events && self.variance(term) * events > 1.0
    }

    /// Of the term's logarithm. It is about one over the events of all the terms that move with this one.
    fn variance(&self, term: &TermAt) -> f64 {
        let with =
            |&(row, a): &(usize, f64)| term.slopes.iter().map(move |&(column, b)| a * self.inverse[row][column] * b);
        term.slopes.iter().flat_map(with).sum()
    }
}
