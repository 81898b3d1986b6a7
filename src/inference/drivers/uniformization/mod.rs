//! The paper's Eq. 1, for any way of storing a belief: `p·exp(Qt) = Σ_k Poisson(k; αt) · p·M^k`, with `M = I + Q/α`.
//!
//! A stretch is cut into pieces, and each piece runs one series.

mod cost;
mod poisson;
mod series;

pub use cost::check_cost;
pub use poisson::{Poisson, Weights, typical_terms};
pub use series::{Cutoff, Series};

use super::forward::{Belief, NEAR_UNDERFLOW, UNDERFLOW_DOUBT};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::job::OPERATIONS_PER_STEP;
use crate::inference::linalg::factor::blend;
use crate::inference::{Estimate, Failure, Setting, Settings};
use crate::model::Scenario;

pub const TERMS: Setting = Setting {
    name: "terms",
    label: "l",
    help: "Each piece's series ends at this term, or else when the rest is too small to matter.",
    default: None,
    range: 0.0..=1e6,
    whole: true,
};

/// The paper's `α = Σ α_i`.
pub fn uniformization_rate(scenario: &Scenario, held: &[Option<usize>]) -> f64 {
    scenario.variables().iter().zip(held).fold(0.0, |alpha, (variable, &held)| alpha + variable.fastest_exit(held))
}

/// A distribution that can be multiplied by `M`, and a running mixture of the results. Both sum to one.
pub trait Chain {
    /// How many gauges follow a term's marginals. They are mixed with the same weights.
    fn gauges(&self) -> usize {
        0
    }

    /// Conditions on an event and builds `M` for the stretch after it. Returns the event's log-likelihood.
    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection>;

    /// The uniformization rate of the present stretch. It is 0 if nothing can move.
    fn alpha(&self) -> f64;

    /// Works on `term ← term·M`. Once that is done, returns the share of mass that did not leak.
    fn multiply(&mut self) -> Result<Option<f64>, Failure>;

    /// Replaces `marginals` by those of the present term. That is done for each term before it is multiplied.
    fn write_marginals(&mut self, marginals: &mut Vec<f64>);

    /// The present term and the mixture, entry for entry.
    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]);

    /// Makes whole again those mixed gauges that count things.
    fn round_gauges(&self, _gauges: &mut [f64]) {}

    /// Hears that the mixture, which had these gauges, has become the term.
    fn resume(&mut self, _gauges: &[f64]) {}

    /// The term, if nothing else is carried from one stretch to the next.
    fn carried(&mut self) -> Option<&mut Vec<f64>> {
        None
    }

    /// See [`Belief::blind_spot`].
    fn blind_spot(&self) -> Option<String> {
        None
    }
}

/// How stretches are cut into pieces, and where each piece's series ends.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The expected number of terms in a piece, whose length is therefore `θ/α`.
    pub theta: f64,
    pub cutoff: Cutoff,
    /// A series does not wait for an entry that grows by less than this.
    pub negligible: f64,
}

impl Plan {
    /// The plan of the settings `theta` and `terms`. Without the second, each piece may drop `tail`.
    pub fn chosen(settings: &Settings, tail: f64, negligible: f64) -> Self {
        let last_term = TERMS.value(settings).map(|last| Cutoff::LastTerm(last as usize));
        let cutoff = last_term.unwrap_or(Cutoff::Tail(tail));
        Self { theta: Setting::theta("").required(settings), cutoff, negligible }
    }
}

pub struct Uniformization {
    chain: Box<dyn Chain>,
    plan: Plan,
    terms_per_step: usize,
    stretch_length: f64,
    pieces_begun: u64,
    piece_start: f64,
    piece_end: f64,
    /// At the start of the piece.
    log_likelihood: f64,
    series: Series,
    /// The belief at the end of the piece, once its series is complete.
    result: Option<Estimate>,
    may_have_underflowed: bool,
    /// Scratch.
    marginals: Vec<f64>,
}

impl Uniformization {
    /// `operations` is the cost of one multiplication, or infinite if that is not known.
    pub fn boxed(chain: Box<dyn Chain>, plan: Plan, operations: f64) -> Box<dyn Belief> {
        Box::new(Self {
            chain,
            plan,
            terms_per_step: (OPERATIONS_PER_STEP as f64 / (operations + 200.0)).max(1.0) as usize,
            stretch_length: 0.0,
            pieces_begun: 0,
            piece_start: 0.0,
            piece_end: 0.0,
            log_likelihood: 0.0,
            series: Series::default(),
            result: None,
            may_have_underflowed: false,
            marginals: Vec::new(),
        })
    }

    fn begin_piece(&mut self) {
        let alpha = self.chain.alpha();
        self.pieces_begun += 1;
        self.piece_start = self.piece_end;
        self.piece_end = (self.pieces_begun as f64 * self.plan.theta / alpha).min(self.stretch_length);
        self.series.restart(alpha * (self.piece_end - self.piece_start), self.plan.cutoff);
        self.add_term(1.0);
    }

    /// A small Poisson tail does not end a series: later evidence may pick out a state that only late terms reach. So
    /// each entry must also have settled relative to its own size.
    fn add_term(&mut self, kept: f64) {
        self.chain.write_marginals(&mut self.marginals);
        let shares = self.series.push(&self.marginals, kept);
        let (term, mixture) = self.chain.term_and_mixture();
        let tolerance = if let Cutoff::Tail(tail) = self.plan.cutoff { tail } else { 0.0 };
        if self.series.is_complete(blend(mixture, shares, term, tolerance) <= self.plan.negligible) {
            self.may_have_underflowed |= mixture.iter().any(|&entry| entry > 0.0 && entry < NEAR_UNDERFLOW);
            term.copy_from_slice(mixture);
            let result = self.estimate(self.series.read_end());
            self.chain.resume(&result.gauges);
            self.result = Some(result);
        }
    }

    fn estimate(&self, (mut marginals, log_mass): (Vec<f64>, f64)) -> Estimate {
        let mut gauges = marginals.split_off(marginals.len() - self.chain.gauges());
        self.chain.round_gauges(&mut gauges);
        Estimate { gauges, ..Estimate::new(marginals, self.log_likelihood + log_mass) }
    }

    fn carry_result_forward(&mut self) -> bool {
        self.result.take().inspect(|result| self.log_likelihood = result.log_likelihood).is_some()
    }
}

impl Belief for Uniformization {
    fn observe(&mut self, event: &Event, in_force: &EvidenceInForce) -> Result<(), Rejection> {
        self.carry_result_forward();
        self.log_likelihood += self.chain.observe(event, in_force)?;
        (self.stretch_length, self.pieces_begun, self.piece_end) = (event.until - event.time, 0, 0.0);
        self.begin_piece();
        Ok(())
    }

    fn advance(&mut self) -> Result<(), Failure> {
        if self.carry_result_forward() {
            self.begin_piece();
        }
        for _ in 0..self.terms_per_step {
            if self.result.is_some() {
                break;
            }
            let kept = if self.series.has_no_mass_left() { Some(0.0) } else { self.chain.multiply()? };
            kept.inspect(|&kept| self.add_term(kept));
        }
        Ok(())
    }

    fn read(&self, elapsed: f64) -> Option<Estimate> {
        if elapsed >= self.piece_end {
            return self.result.clone().filter(|_| elapsed == self.piece_end);
        }
        let mean_jumps = self.chain.alpha() * (elapsed - self.piece_start);
        self.result.as_ref().and_then(|_| Some(self.estimate(self.series.read(mean_jumps, true)?)))
    }

    fn frontier(&self) -> Option<f64> {
        match self.result {
            Some(_) => (self.piece_end < self.stretch_length).then_some(self.piece_end),
            None => Some(self.piece_start + (self.piece_end - self.piece_start) * self.series.share_done()),
        }
    }

    fn blind_spot(&self) -> Option<String> {
        match self.plan.cutoff {
            Cutoff::LastTerm(last) => {
                Some(format!("a series cut off at l = {last} gives it probability zero; allow more terms"))
            }
            _ => self.chain.blind_spot().or_else(|| self.may_have_underflowed.then(|| UNDERFLOW_DOUBT.into())),
        }
    }

    fn carried(&mut self) -> Option<(&mut Vec<f64>, &mut f64, &mut bool)> {
        self.carry_result_forward();
        Some((self.chain.carried()?, &mut self.log_likelihood, &mut self.may_have_underflowed))
    }
}
