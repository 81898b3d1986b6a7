//! The paper's Eq. 1 for one piece, term by term, as one variable sees it.

use super::product::normalized;
use super::{Belief, Block, Engine, Halt, Piece, Product};
use crate::formats::Document;
use crate::inference::Layout;
use crate::model::assignment_count;

/// A longer piece has more terms than can be drawn.
pub const MAX_THETA: f64 = 32.0;
/// The entries of `Q` that can be multiplied by, term after term, without holding up the page.
const MAX_ENTRIES: usize = 120_000;
/// The series runs until the rest weighs no more than this.
const TAIL: f64 = 1e-13;

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The chance of exactly so many ticks.
    pub weight: f64,
    /// The share of `vM^k` that has not leaked through a held variable.
    pub mass: f64,
    /// The variable's marginal in `vM^k`, scaled to sum to one.
    pub marginal: Vec<f64>,
    /// The same in the weighted sum of the terms so far.
    pub partial_sum: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    pub piece: Piece,
    pub variable: usize,
    /// From `k` = 0 until the sum has settled.
    pub terms: Vec<Term>,
}

impl Series {
    /// `variable` must not be held in the piece.
    pub fn new(
        engine: &dyn Engine,
        document: &Document,
        belief: Belief,
        piece: Piece,
        variable: usize,
    ) -> Result<Self, Halt> {
        let (scenario, stretch, free) = (&document.scenario, &piece.stretch, piece.stretch.free());
        if piece.mean_ticks() > MAX_THETA + 0.5 {
            return Err(format!("this piece has too many terms to draw; lower θ to {MAX_THETA} or less").into());
        }
        let terms = if belief == Belief::Joint {
            let sizes = scenario.network().sizes(&free);
            let per_row = sizes.iter().sum::<usize>() + stretch.held.len() - free.len();
            if assignment_count(&sizes).saturating_mul(per_row) > MAX_ENTRIES {
                return Err(Halt::Refused("the joint belief is too large to follow term by term".into()));
            }
            let start = engine.joint(document, piece.from)?.gauges.clone();
            let axis = free.partition_point(|&other| other < variable);
            let block = Block::new(scenario, stretch, free);
            expand(piece.mean_ticks(), start, &|v| normalized(block.multiply(stretch, v)), &|v| block.marginal(v, axis))
        } else {
            Product::check_cost(scenario, stretch, &free, 1)?;
            let (start, layout) = (engine.factored(document, piece.from)?.marginals.to_vec(), &Layout::of(scenario));
            let step = |marginals: &[f64]| Product { scenario, stretch, layout, marginals }.stepped();
            expand(piece.mean_ticks(), start, &step, &|v| v[layout.range(variable)].to_vec())
        };
        Ok(Self { piece, variable, terms })
    }

    /// What the whole series sums to.
    pub fn limit(&self) -> &[f64] {
        &self.terms[self.terms.len() - 1].partial_sum
    }

    /// The most by which a probability is off if the series ends at term `last`.
    pub fn error(&self, last: usize) -> f64 {
        let sum = self.terms.get(last).map_or(self.limit(), |term| &term.partial_sum);
        sum.iter().zip(self.limit()).fold(0.0, |worst, (a, b)| worst.max((a - b).abs()))
    }
}

/// Gives the next term, scaled to sum to one, and the share of mass that it kept.
type Multiply<'a> = &'a dyn Fn(&[f64]) -> (Vec<f64>, f64);

fn expand(mean: f64, mut v: Vec<f64>, multiply: Multiply, read: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<Term> {
    let (mut terms, mut weight, mut mass) = (Vec::new(), (-mean).exp(), 1.0);
    let mut sum = vec![0.0; read(&v).len()];
    loop {
        let marginal = read(&v);
        sum.iter_mut().zip(&marginal).for_each(|(sum, entry)| *sum += weight * mass * entry);
        terms.push(Term { weight, mass, marginal, partial_sum: normalized(sum.clone()).0 });
        if poisson_tail(mean, (terms.len() - 1) as f64) <= TAIL {
            return terms;
        }
        let (next, kept) = multiply(&v);
        (v, mass, weight) = (next, mass * kept, weight * mean / terms.len() as f64);
    }
}

/// The paper's `R_l`: the chance of more than `last` ticks. The mean may be up to a few hundred.
pub fn poisson_tail(mean: f64, last: f64) -> f64 {
    let (mut weight, mut tail) = ((-mean).exp(), 0.0);
    for k in (1..2 * mean as u32 + 100).map(f64::from) {
        weight *= mean / k;
        tail += if k > last { weight } else { 0.0 };
    }
    tail
}
