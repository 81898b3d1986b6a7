//! Makes a filter of any approximate way to multiply a belief by `M`.

use super::marginals::{Mixture, TermMarginals};
use super::series::{Cutoff, NextTerm, Series, Terms};
use crate::inference::drivers::forward::{Filter, Stretch, underflow_doubt};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::underflow::Support;
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::factor::blend;
use crate::inference::{Estimate, Failure, Job, Setting, Settings};

pub const TERMS: Setting = Setting {
    name: "terms",
    label: "l",
    help: "The most ticks that are counted in a piece. Left open, it stops when the rest is too small to matter.",
    default: None,
    range: 0.0..=1e6,
    whole: true,
};

/// The discrete-time chain `M`, acting on a belief in the method's own form.
///
/// Its "marginals" are every variable's marginal and then the method's gauges, which are mixed with the same weights.
pub trait Chain {
    const GAUGES: usize = 0;
    /// Whether the belief is all that passes from one stretch to the next, so that a run can start from one.
    const CAN_WARM_START: bool = true;

    /// As [`Filter::condition`]. It also gets `M` ready for the stretch after the event.
    fn condition(&mut self, belief: &mut Vec<f64>, event: &Event, in_force: &EvidenceInForce)
    -> Result<f64, Rejection>;

    /// The uniformization rate of the present stretch. It is 0 if nothing can move.
    fn alpha(&self) -> f64;

    /// Replaces the term by `term·M`, scaled to sum to one, and returns the share of its mass that did not leak.
    ///
    /// It also writes the marginals that the term had before, which a projected multiplication needs anyway.
    async fn multiply(&mut self, job: &Job, vectors: &mut Vectors, marginals: &mut Vec<f64>) -> Result<f64, Failure>;

    /// Replaces `marginals` by those of a term.
    fn write_marginals(&mut self, term: &[f64], marginals: &mut Vec<f64>);

    /// Brings the gauges into their ranges after mixing, which leaves fractions of a count.
    fn round_gauges(&self, _gauges: &mut [f64]) {}

    /// Gets a piece's result, which has these gauges, ready to start the next piece.
    fn end_piece(&mut self, belief: &mut [f64], gauges: &[f64]);

    /// Warns if the gauges at a time give reason to.
    fn review(&self, _job: &Job, _gauges: &[f64], _time: f64) {}

    /// How many positive entries a belief has when it rules out no state.
    fn entries_of_all_states(&self, belief: &[f64]) -> usize {
        belief.len()
    }

    /// Why a zero in the belief may be false, apart from underflow and a series that is cut short.
    fn why_zero_may_be_false(&self) -> Option<String> {
        None
    }
}

/// Two beliefs in the same form, entry for entry.
#[derive(Default)]
pub struct Vectors {
    /// The latest term of the series.
    pub term: Vec<f64>,
    /// The weighted mean of the terms so far.
    pub mixture: Vec<f64>,
}

/// How stretches are cut into pieces, and where each piece's series ends.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The expected number of jumps in a piece, whose length is therefore `θ/α`.
    pub theta: f64,
    pub cutoff: Cutoff,
    /// A series does not wait for an entry that grows by less than this.
    pub negligible: f64,
}

impl Plan {
    /// The plan of the settings `theta` and `terms`. Without `terms`, each piece may leave out `tail`.
    pub fn chosen(settings: &Settings, tail: f64, negligible: f64) -> Self {
        let last_term = TERMS.value(settings).map(|last| Cutoff::LastTerm(last as usize));
        let cutoff = last_term.unwrap_or(Cutoff::Tail(tail));
        Self { theta: Setting::theta("").required(settings), cutoff, negligible }
    }
}

pub struct Uniformization<C> {
    chain: C,
    plan: Plan,
    vectors: Vectors,
    /// The share of the previous term's mass that the latest term kept.
    kept: f64,
    /// The share of the mixture that the latest term makes up.
    share_of_term: f64,
    term_marginals: TermMarginals,
    scratch: Vec<f64>,
}

impl<C: Chain> Uniformization<C> {
    pub fn new(chain: C, plan: Plan) -> Self {
        Self {
            chain,
            plan,
            vectors: Vectors::default(),
            kept: 1.0,
            share_of_term: 1.0,
            term_marginals: TermMarginals::default(),
            scratch: Vec::new(),
        }
    }

    /// Takes a belief through a piece in which so many jumps are expected, and keeps its terms' marginals.
    async fn sum_piece(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        mean_jumps: f64,
        share_of_run: [f64; 2],
    ) -> Result<(), Failure> {
        self.vectors.term.clone_from(belief);
        std::mem::swap(&mut self.vectors.mixture, belief);
        self.kept = 1.0;
        self.share_of_term = 1.0;
        self.term_marginals.clear();

        let [before, after] = share_of_run;
        let mut series = Series::new(mean_jumps, self.plan.cutoff);
        while series.advance(job, self).await? {
            // A piece of few terms shows no progress of its own, since that would cost as much as a small term does.
            if series.weights().k.is_multiple_of(16) {
                job.reach(before + (after - before) * series.share_done());
            }
        }
        job.reach(after);

        self.chain.write_marginals(&self.vectors.term, &mut self.scratch);
        self.term_marginals.push(&self.scratch, self.kept);
        std::mem::swap(&mut self.vectors.mixture, belief);
        Ok(())
    }

    fn estimate(&self, Mixture { mut marginals, log_mass, .. }: Mixture, log_likelihood_at_start: f64) -> Estimate {
        let mut gauges = marginals.split_off(marginals.len() - C::GAUGES);
        self.chain.round_gauges(&mut gauges);
        Estimate { gauges, ..Estimate::new(marginals, log_likelihood_at_start + log_mass) }
    }
}

impl<C: Chain> Terms for Uniformization<C> {
    type Error = Failure;

    async fn add_next(&mut self, job: &Job, next: NextTerm) -> Result<bool, Failure> {
        let kept = if self.kept > 0.0 {
            self.chain.multiply(job, &mut self.vectors, &mut self.scratch).await?
        } else {
            self.chain.write_marginals(&self.vectors.term, &mut self.scratch);
            job.spend(2 * self.vectors.term.len() + 200).await;
            0.0
        };
        self.term_marginals.push(&self.scratch, self.kept);
        self.kept = kept;

        // The weights are taken relative to the mixture's, so that none can overflow however long the piece.
        let weight = self.share_of_term * next.weight_ratio * kept;
        self.share_of_term = weight / (1.0 + weight);
        let shares = [1.0 / (1.0 + weight), self.share_of_term];
        let growth = blend(&mut self.vectors.mixture, shares, &self.vectors.term, next.tolerance.unwrap_or(0.0));
        Ok(growth <= self.plan.negligible)
    }
}

impl<C: Chain> Filter for Uniformization<C> {
    fn can_warm_start(&self) -> bool {
        C::CAN_WARM_START
    }

    async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        let log_likelihood = self.chain.condition(belief, event, in_force)?;
        job.spend(4 * belief.len() + 20 * in_force.held.len() + 1000).await;
        Ok(log_likelihood)
    }

    async fn predict(&mut self, job: &Job, state: &mut FilterState, stretch: &mut Stretch<'_>) -> Result<(), Failure> {
        let alpha = self.chain.alpha();
        let mut start = 0.0;
        for piece in 1_u64.. {
            let end = (piece as f64 * self.plan.theta / alpha).min(stretch.length());
            let mean_jumps = alpha * (end - start);
            let share_of_run = [stretch.share_of_run(start), stretch.share_of_run(end)];
            self.sum_piece(job, &mut state.belief, mean_jumps, share_of_run).await?;

            let at_end = self.estimate(self.term_marginals.mix_all(mean_jumps), state.log_likelihood);
            job.spend(self.term_marginals.cost_of_mixing() + 200).await;
            while let Some(elapsed) = stretch.next_moment(end) {
                let estimate = if elapsed == end {
                    at_end.clone()
                } else {
                    let mixture = self.term_marginals.mix(alpha * (elapsed - start), self.plan.cutoff);
                    self.estimate(mixture, state.log_likelihood)
                };
                self.chain.review(job, &estimate.gauges, stretch.event.time + elapsed);
                stretch.report(estimate);
                job.spend(self.term_marginals.cost_of_mixing() + 600).await;
            }

            state.log_likelihood = at_end.log_likelihood;
            state.review_underflow(Support::of(&state.belief), self.chain.entries_of_all_states(&state.belief));
            self.chain.end_piece(&mut state.belief, &at_end.gauges);
            if end == stretch.length() || stretch.is_run_finished() {
                break;
            }
            start = end;
        }
        Ok(())
    }

    fn why_zero_may_be_false(&self, state: &FilterState) -> Option<String> {
        if let Cutoff::LastTerm(last) = self.plan.cutoff {
            return Some(format!("a series cut off at l = {last} gives it probability zero; allow more terms"));
        }
        self.chain.why_zero_may_be_false().or_else(|| underflow_doubt(state))
    }
}
