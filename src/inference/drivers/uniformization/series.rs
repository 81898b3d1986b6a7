//! The one place where the fast code sums Eq. 1: it weighs each term, and decides when to stop.

use super::poisson::{Poisson, typical_terms};
use crate::inference::Job;

/// Where a series ends.
#[derive(Clone, Copy, Debug)]
pub enum Cutoff {
    /// The paper's `l`: keep terms 0 to `l`.
    LastTerm(usize),
    /// Leave out at most this much Poisson weight.
    Tail(f64),
}

impl Cutoff {
    #[inline(always)]
    pub(super) fn is_reached(self, weights: &Poisson) -> bool {
        match self {
            Self::LastTerm(last) => weights.k >= last || weights.mean == 0.0,
            Self::Tail(tail) => weights.has_tail_below(tail),
        }
    }

    /// Roughly how many terms a piece with so many expected jumps has.
    pub fn terms(self, mean_jumps: f64) -> f64 {
        match self {
            Self::LastTerm(last) => last as f64 + 1.0,
            Self::Tail(_) => typical_terms(mean_jumps),
        }
    }
}

/// The vectors of a series: its latest term `p·M^k`, and the weighted sum of the terms so far.
pub trait Terms {
    type Error;

    /// Multiplies the latest term by `M`, and adds the product to the sum.
    ///
    /// Returns whether each entry of the sum grew by less than [`NextTerm::tolerance`] of itself, if that is given.
    async fn add_next(&mut self, job: &Job, next: NextTerm) -> Result<bool, Self::Error>;
}

#[derive(Clone, Copy)]
pub struct NextTerm {
    /// This term's Poisson weight over that of the term before.
    pub weight_ratio: f64,
    /// How little this term must add to each entry for the series to end, if it may be the last.
    pub tolerance: Option<f64>,
}

pub struct Series {
    cutoff: Cutoff,
    weights: Poisson,
    is_complete: bool,
}

impl Series {
    /// The series for a time in which `αt` is `mean_jumps`. Its term 0, the belief itself, counts as added.
    pub fn new(mean_jumps: f64, cutoff: Cutoff) -> Self {
        let is_complete = mean_jumps == 0.0 || matches!(cutoff, Cutoff::LastTerm(0));
        Self { cutoff, weights: Poisson::new(mean_jumps), is_complete }
    }

    /// Adds the next term, or returns `false` if none is needed.
    ///
    /// A small Poisson tail is not enough: later evidence may pick out a state that only late terms reach. So each
    /// entry must also have settled relative to its own size.
    pub async fn advance<T: Terms>(&mut self, job: &Job, terms: &mut T) -> Result<bool, T::Error> {
        if self.is_complete {
            return Ok(false);
        }
        let weight_ratio = self.weights.ratio();
        self.weights.advance(1.0);
        let tolerance = match self.cutoff {
            _ if !self.cutoff.is_reached(&self.weights) => None,
            Cutoff::Tail(tail) => Some(tail),
            // No entry can grow by more than the whole of itself, so any term will do as the last.
            Cutoff::LastTerm(_) => Some(1.0),
        };
        let has_settled = terms.add_next(job, NextTerm { weight_ratio, tolerance }).await?;
        self.is_complete = tolerance.is_some() && has_settled;
        Ok(true)
    }

    /// The Poisson weights up to the latest term.
    pub fn weights(&self) -> &Poisson {
        &self.weights
    }

    pub fn share_done(&self) -> f64 {
        ((self.weights.k + 1) as f64 / self.cutoff.terms(self.weights.mean)).min(1.0)
    }
}
