//! The log-likelihood as a function of one block of values, with its exact gradient.
//!
//! A positive value's coordinate is its logarithm, and any other's is the value itself.

use super::unknowns::{Block, Unknowns};
use crate::formula::Inputs;
use crate::inference::Job;
use crate::learning::likelihood::Likelihood;
use crate::model::limits;

/// One step may take a term no closer to 0 than this share of it, so that none lands on the boundary by chance.
const MIN_SHRINKING: f64 = 1e-4;
/// Nor may it multiply the largest rate by more than this, since fast rates can be slow to work with.
const MAX_GROWTH: f64 = 30.0;
/// A likelihood may rise without end, so partial data take no rate past so many jumps for a typical subject.
pub const MAX_JUMPS_PER_SUBJECT: f64 = 1e9;

pub struct Objective<'a> {
    pub job: &'a Job,
    pub unknowns: &'a Unknowns,
    pub block: &'a Block,
    /// All the values, of which the block's are overwritten at each evaluation.
    pub values: &'a mut [f64],
    pub source: Source<'a>,
    /// A typical time for which a subject is followed.
    pub time_scale: f64,
}

pub enum Source<'a> {
    /// Counts that are known, or that an E-step has fixed. The log-likelihood is then that of the block's cells alone.
    Counts(&'a [f64]),
    Data(&'a mut Likelihood),
}

#[derive(Clone)]
pub struct Point {
    /// The block's values.
    pub values: Vec<f64>,
    pub log_likelihood: f64,
    pub gradient: Vec<f64>,
    /// The terms of the block's cells, in order.
    pub terms: Vec<TermAt>,
}

#[derive(Clone)]
pub struct TermAt {
    pub cell: usize,
    pub value: f64,
    /// How many jumps or readings it accounts for: given the data, or by its own value if that is more.
    pub events: f64,
    /// Whether the data reach the state that it applies in.
    pub is_exposed: bool,
    /// The slope of its logarithm along each coordinate that it depends on.
    pub slopes: Vec<(usize, f64)>,
}

impl Point {
    /// The information that the data would have if nothing in them were hidden. It is never less than the observed one.
    pub fn complete_information(&self) -> Vec<Vec<f64>> {
        let mut information = vec![vec![0.0; self.values.len()]; self.values.len()];
        for term in &self.terms {
            for &(row, a) in &term.slopes {
                for &(column, b) in &term.slopes {
                    information[row][column] += term.events * a * b;
                }
            }
        }
        information
    }

    /// A difference in the log-likelihood that may be rounding alone.
    pub fn noise(&self) -> f64 {
        1e-13 * (10.0 + self.log_likelihood.abs())
    }
}

impl Objective<'_> {
    pub fn is_positive(&self, coordinate: usize) -> bool {
        self.unknowns.is_positive[self.block.unknowns[coordinate]]
    }

    /// The block's share of all the values.
    pub fn present_values(&self) -> Vec<f64> {
        self.block.unknowns.iter().map(|&unknown| self.values[unknown]).collect()
    }

    pub fn set(&mut self, values: &[f64]) {
        for (&unknown, &value) in self.block.unknowns.iter().zip(values) {
            self.values[unknown] = value;
        }
    }

    /// The values that lie so far along a direction.
    pub fn moved(&self, values: &[f64], direction: &[f64], length: f64) -> Vec<f64> {
        let each = values.iter().zip(direction).enumerate();
        let moved = |(coordinate, (value, step)): (usize, (&f64, &f64))| {
            if self.is_positive(coordinate) { value * (length * step).exp() } else { value + length * step }
        };
        each.map(moved).collect()
    }

    /// Whether the values are valid, and so near to a point that one step may lead there.
    pub fn is_within_reach(&mut self, from: &Point, values: &[f64]) -> bool {
        let Some(terms) = self.term_values(values) else { return false };
        let largest = from.terms.iter().map(|term| term.value).fold(0.0, f64::max);
        let ceiling = match self.source {
            Source::Counts(_) => f64::INFINITY,
            Source::Data(_) => (MAX_JUMPS_PER_SUBJECT / self.time_scale).max(largest).max(1.0),
        };
        let most = ceiling.min(MAX_GROWTH * largest);
        let is_near = |(new, old): (&f64, &TermAt)| (MIN_SHRINKING * old.value..=most).contains(new);
        terms.iter().zip(&from.terms).all(is_near)
    }

    fn term_values(&mut self, values: &[f64]) -> Option<Vec<f64>> {
        if !values.iter().all(|value| value.abs() <= limits::MAGNITUDE) {
            return None;
        }
        self.set(values);
        let terms = self.block.cells.iter().flat_map(|&cell| &self.unknowns.cells[cell].terms);
        terms.map(|term| term.value(self.values)).collect()
    }

    /// `None` if some rate or chance is invalid there, or the data are impossible.
    pub async fn at(&mut self, values: Vec<f64>) -> Option<Point> {
        let term_values = self.term_values(&values)?;
        self.job.spend(200 * term_values.len() + 500).await;
        let expected;
        let (counts, of_data) = match &mut self.source {
            Source::Counts(counts) => (*counts, None),
            Source::Data(likelihood) => {
                expected = likelihood.expect(self.job, &self.unknowns.tables(self.values)?).await?;
                (&expected.counts[..], Some(expected.log_likelihood))
            }
        };
        let mut point = Point { gradient: vec![0.0; values.len()], values, log_likelihood: 0.0, terms: Vec::new() };
        let mut term_values = &term_values[..];
        for &cell in &self.block.cells {
            let own = term_values.split_off(..self.unknowns.cells[cell].terms.len())?;
            self.add_cell(&mut point, cell, own, counts);
        }
        point.log_likelihood = of_data.unwrap_or(point.log_likelihood);
        (point.log_likelihood.is_finite() && point.gradient.iter().all(|slope| slope.is_finite())).then_some(point)
    }

    /// `∂ℓ/∂q = M/q − T`, and then the chain rule. For a sensor, the `T` of a row's cells cancel.
    fn add_cell(&self, point: &mut Point, index: usize, term_values: &[f64], counts: &[f64]) {
        let cell = &self.unknowns.cells[index];
        let total = cell.constant + term_values.iter().sum::<f64>();
        let count = counts[cell.slot];
        let exposure = cell.exposure(counts);
        if count != 0.0 {
            point.log_likelihood += count * total.ln();
        }
        if cell.diagonal.is_some() {
            point.log_likelihood -= exposure * total;
        }
        let is_exposed = exposure.abs() > 1e-3 * if cell.diagonal.is_some() { self.time_scale } else { 1.0 };
        for (term, &value) in cell.terms.iter().zip(term_values) {
            let mut at = TermAt { cell: index, value, events: 0.0, is_exposed, slopes: Vec::new() };
            if value > 0.0 {
                let share = count * (value / total);
                at.events = share.abs().max(exposure.abs() * value);
                for &unknown in &term.unknowns {
                    let coordinate = self.block.unknowns.partition_point(|&other| other < unknown);
                    let scale = if self.unknowns.is_positive[unknown] { self.values[unknown] } else { 1.0 };
                    // A value that is held at 0 has no slope, even under a square root.
                    if scale != 0.0 {
                        let slope = term.expression.derivative(&Inputs::of(self.values), unknown) * (scale / value);
                        point.gradient[coordinate] += (share - exposure * value) * slope;
                        at.slopes.push((coordinate, slope));
                    }
                }
            }
            point.terms.push(at);
        }
    }
}
