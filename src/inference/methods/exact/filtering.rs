//! Exact filtering. It keeps three joint vectors, and a fourth as a warm start if a later run may build on it.

use std::ops::Range;

use crate::inference::drivers::forward::{self, Filter, Stretch};
use crate::inference::drivers::uniformization::{Cutoff, TermMarginals};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::joint::filter::{Arithmetic, JointFilter, Predictor};
use crate::inference::joint::forward_backward::filter_pieces;
use crate::inference::joint::pieces::Pieces;
use crate::inference::joint::propagator::MAX_JUMPS;
use crate::inference::joint::squaring::Propagated;
use crate::inference::joint::{cost, fallback, squaring};
use crate::inference::{Estimate, Failure, Job, Output, Request, Run};

/// Rounding swamps any smaller tail.
const MIN_TAIL: f64 = 1e-18;
/// With more states than this, a series takes long enough for its curve to be worth drawing as it grows.
const SLOW_STATES: usize = 1 << 12;

/// [`start`] without its fallback, and so without the code for wide numbers. It fails where that would be needed.
pub fn start_in_f64(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = cost::check_cost(&request)?;
    Ok(forward::start(ExactFilter::new(&request, Arithmetic::Plain), request, operations))
}

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = cost::check_cost(&request)?;
    if let Some(cache) = &request.warm_start {
        cache.is_used.set(true);
    }
    Ok(Job::start(operations, async move |job, output| {
        let Err(failure) = filter_in_f64(Arithmetic::Plain, job, output, &request).await else { return Ok(()) };
        let stopped_at = failure.time.unwrap_or(0.0);
        match fallback::next_arithmetic(job, &request, failure)? {
            Arithmetic::Wide => filter_in_wide_numbers(job, output, &request, stopped_at).await,
            arithmetic => filter_in_f64(arithmetic, job, output, &request).await,
        }
    }))
}

async fn filter_in_f64(arithmetic: Arithmetic, job: &Job, output: &Output, request: &Request) -> Result<(), Failure> {
    forward::run(job, output, &mut ExactFilter::new(request, arithmetic), request).await
}

/// Filters from the start again, and reports the moments from a time on. The readings before it stand.
async fn filter_in_wide_numbers(job: &Job, output: &Output, request: &Request, from: f64) -> Result<(), Failure> {
    let pieces = Pieces::of(job, &request.scenario).await;
    filter_pieces(job, request, &pieces, Arithmetic::Wide, MIN_TAIL, async |reached| {
        for moment in reached.moments.clone().filter(|&moment| request.moments[moment].time >= from) {
            let state = reached.filtered(request.moments[moment].time).await?;
            let marginals = reached.predictor.propagator.marginals.of(state.belief);
            output.report(moment, Estimate::new(marginals, state.log_likelihood));
        }
        Ok(())
    })
    .await
}

struct ExactFilter {
    joint: JointFilter,
    arithmetic: Arithmetic,
    /// The error allowed over the whole timeline. Each piece gets a share by its length.
    tolerance: f64,
}

impl ExactFilter {
    fn new(request: &Request, arithmetic: Arithmetic) -> Self {
        let tolerance = super::TOLERANCE.required(&request.settings);
        Self { joint: JointFilter::new(&request.scenario), arithmetic, tolerance }
    }
}

impl Filter for ExactFilter {
    async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.joint.condition(job, belief, event, in_force).await
    }

    async fn predict(&mut self, job: &Job, state: &mut FilterState, stretch: &mut Stretch<'_>) -> Result<(), Failure> {
        self.joint.review(job, state, stretch.event, stretch.in_force).await;
        self.arithmetic.check(state, stretch.event.time)?;
        let horizon = self.joint.scenario.horizon();
        let is_stiff = squaring::is_stiff(self.joint.scenario.network(), &stretch.in_force.held, stretch.event);
        let mut predictor = self.joint.predictor(job, &stretch.in_force.held).await;
        if is_stiff {
            return predict_by_squaring(&mut predictor, self.arithmetic, state, stretch).await;
        }
        let mut start = 0.0;
        for piece in 1_u64.. {
            let end = (piece as f64 * MAX_JUMPS / predictor.propagator.matrix.alpha).min(stretch.length());
            let tail = (self.tolerance * (end - start) / horizon).max(MIN_TAIL);
            predict_piece(&mut predictor, state, stretch, start..end, tail).await;
            if stretch.is_run_finished() {
                break;
            }
            self.arithmetic.check(state, stretch.event.time + end)?;
            if end == stretch.length() {
                break;
            }
            start = end;
        }
        Ok(())
    }
}

/// Sums one piece's series, and reports the piece's moments from the marginals of its terms.
async fn predict_piece(
    predictor: &mut Predictor<'_>,
    state: &mut FilterState,
    stretch: &mut Stretch<'_>,
    piece: Range<f64>,
    tail: f64,
) {
    let Predictor { job, propagator, .. } = *predictor;
    let alpha = propagator.matrix.alpha;
    let length = piece.end - piece.start;
    let reports_early = state.belief.len() > SLOW_STATES;
    let mut series = propagator.series(job, predictor.work, &mut state.belief, alpha * length, tail).await;
    let mut term_marginals = TermMarginals::default();
    let mut is_complete = false;
    loop {
        if !is_complete {
            let mut marginals = propagator.marginals.sums(&mut series.terms.sums);
            propagator.marginals.normalize(&mut marginals);
            term_marginals.push(&marginals, series.terms.kept);
            job.spend(10 * marginals.len()).await;
        }
        while let Some(elapsed) = stretch.next_moment(piece.end).filter(|_| is_complete || reports_early) {
            let mixture = term_marginals.mix(alpha * (elapsed - piece.start), Cutoff::Tail(tail));
            if !(mixture.is_complete || is_complete) {
                break;
            }
            let log_mass = mixture.log_mass - propagator.matrix.least_leak * (elapsed - piece.start);
            stretch.report(Estimate::new(mixture.marginals, state.log_likelihood + log_mass));
            job.spend(term_marginals.cost_of_mixing()).await;
        }
        if stretch.is_run_finished() {
            return;
        }
        if is_complete {
            break;
        }
        job.reach(stretch.share_of_run(piece.start + length * series.share_done()));
        is_complete = !series.advance().await;
    }
    let log_mass = series.finish().await;
    predictor.record_prediction(state, length, Propagated { log_mass, has_underflowed: false }).await;
}

async fn predict_by_squaring(
    predictor: &mut Predictor<'_>,
    arithmetic: Arithmetic,
    state: &mut FilterState,
    stretch: &mut Stretch<'_>,
) -> Result<(), Failure> {
    let Predictor { job, propagator, .. } = *predictor;
    while let Some(elapsed) = stretch.next_moment(stretch.length()) {
        let mut later = FilterState { belief: state.belief.clone(), ..*state };
        predictor.predict(&mut later, elapsed, true, MIN_TAIL).await?;
        arithmetic.check(&later, stretch.event.time)?;
        stretch.report(Estimate::new(propagator.marginals.of(later.belief), later.log_likelihood));
        job.reach(stretch.share_of_run(elapsed));
    }
    if stretch.is_run_finished() {
        return Ok(());
    }
    predictor.predict(state, stretch.length(), true, MIN_TAIL).await?;
    arithmetic.check(state, stretch.event.until)
}
