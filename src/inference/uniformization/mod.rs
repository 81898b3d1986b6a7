//! The paper's Eq. 1, for any way of storing a belief: `p·exp(Qt) = Σ_k Poisson(k; αt) · p·M^k`, with `M = I + Q/α`.
//!
//! A stretch is cut into pieces, and each piece runs one series.

mod cost;
mod poisson;
mod series;

pub use cost::check_cost;
pub use poisson::Weights;
use series::{Cutoff, Series};

use super::Estimate;
use super::forward::Belief;
use super::impossible::Rejection;
use super::schedule::{Event, Knowledge};

/// A distribution that can be multiplied by `M`, and a running mixture of the results. Both sum to one.
pub trait Chain {
    /// Conditions on an event and builds `M` for the stretch after it. Returns the event's log-likelihood.
    fn observe(&mut self, event: &Event, knowledge: &Knowledge) -> Result<f64, Rejection>;

    /// The uniformization rate of the present stretch. It is 0 if nothing can move.
    fn alpha(&self) -> f64;

    /// Works on `term ← term·M`. Once that is done, returns the log of the share of mass that did not leak.
    fn multiply(&mut self) -> Option<f64>;

    /// The present term's marginals.
    fn marginals(&mut self) -> &[f64];

    /// The present term and the mixture, entry for entry.
    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]);
}

/// How stretches are cut into pieces, and where each piece's series ends.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The expected number of terms in a piece, whose length is therefore `θ/α`.
    pub theta: f64,
    pub truncation: Truncation,
}

#[derive(Clone, Copy, Debug)]
pub enum Truncation {
    /// The paper's `l`: keep terms 0 to `l`.
    LastTerm(usize),
    /// Each piece may drop this much Poisson weight.
    TailOfEachPiece(f64),
    /// The pieces may drop this much Poisson weight for each unit of time.
    TailPerTime(f64),
}

/// An entry this small could sink to zero within one more piece.
const FADING: f64 = 1e-200;

pub struct Uniformization<C> {
    chain: C,
    plan: Plan,
    stretch_length: f64,
    pieces_begun: u64,
    piece_start: f64,
    piece_end: f64,
    /// At the start of the piece.
    log_likelihood: f64,
    series: Series,
    /// The belief at the end of the piece, once its series is complete.
    result: Option<Estimate>,
    has_faded: bool,
}

impl<C: Chain> Uniformization<C> {
    pub fn new(chain: C, plan: Plan) -> Self {
        Self {
            chain,
            plan,
            stretch_length: 0.0,
            pieces_begun: 0,
            piece_start: 0.0,
            piece_end: 0.0,
            log_likelihood: 0.0,
            series: Series::default(),
            result: None,
            has_faded: false,
        }
    }

    fn begin_piece(&mut self) {
        let alpha = self.chain.alpha();
        self.pieces_begun += 1;
        self.piece_start = self.piece_end;
        self.piece_end = (self.pieces_begun as f64 * self.plan.theta / alpha).min(self.stretch_length);
        let length = self.piece_end - self.piece_start;
        let cutoff = match self.plan.truncation {
            Truncation::LastTerm(last) => Cutoff::LastTerm(last),
            Truncation::TailOfEachPiece(tail) => Cutoff::Tail(tail),
            Truncation::TailPerTime(rate) => Cutoff::Tail((rate * length).max(1e-18)),
        };
        self.series.restart(alpha * length, cutoff);
        self.add_term(0.0);
    }

    fn add_term(&mut self, log_mass_kept: f64) {
        let blend = self.series.push(self.chain.marginals(), log_mass_kept);
        let (term, mixture) = self.chain.term_and_mixture();
        let settled = blend.apply(term, mixture);
        if self.series.is_complete(settled) {
            self.has_faded |= mixture.iter().any(|&entry| entry > 0.0 && entry < FADING);
            term.copy_from_slice(mixture);
            self.result = Some(Estimate {
                marginals: self.chain.marginals().into(),
                log_likelihood: self.log_likelihood + self.series.log_mass(),
                gauges: Vec::new(),
            });
        }
    }

    fn carry_result_forward(&mut self) -> bool {
        self.result.take().inspect(|result| self.log_likelihood = result.log_likelihood).is_some()
    }
}

impl<C: Chain> Belief for Uniformization<C> {
    fn observe(&mut self, event: &Event, knowledge: &Knowledge) -> Result<(), Rejection> {
        self.carry_result_forward();
        self.log_likelihood += self.chain.observe(event, knowledge)?;
        (self.stretch_length, self.pieces_begun, self.piece_end) = (event.until - event.time, 0, 0.0);
        self.begin_piece();
        Ok(())
    }

    fn advance(&mut self) {
        if self.carry_result_forward() {
            self.begin_piece();
        } else if self.series.has_no_mass_left() {
            self.add_term(f64::NEG_INFINITY);
        } else if let Some(log_mass_kept) = self.chain.multiply() {
            self.add_term(log_mass_kept);
        }
    }

    fn read(&self, elapsed: f64) -> Option<Estimate> {
        if elapsed >= self.piece_end {
            return self.result.clone().filter(|_| elapsed == self.piece_end);
        }
        let mean_jumps = self.chain.alpha() * (elapsed - self.piece_start);
        let (marginals, log_mass) = self.series.read(mean_jumps, self.result.is_some())?;
        Some(Estimate {
            marginals: marginals.into(),
            log_likelihood: self.log_likelihood + log_mass,
            gauges: Vec::new(),
        })
    }

    fn frontier(&self) -> Option<f64> {
        match self.result {
            Some(_) => (self.piece_end < self.stretch_length).then_some(self.piece_end),
            None => Some(self.piece_start + (self.piece_end - self.piece_start) * self.series.share_done()),
        }
    }

    fn blind_spot(&self) -> Option<String> {
        match self.plan.truncation {
            Truncation::LastTerm(last) => {
                Some(format!("a series cut off at l = {last} gives it probability zero; allow more terms"))
            }
            _ if self.has_faded => Some("it is impossible, or too unlikely for floating point to tell".into()),
            _ => None,
        }
    }
}
