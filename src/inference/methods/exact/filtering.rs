//! Exact filtering. It keeps three joint vectors, and a fourth as a warm start if a later run may build on it.

use std::ops::Range;

use crate::inference::drivers::forward::{self, Filter, Stretch};
use crate::inference::drivers::uniformization::{Cutoff, TermMarginals};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::joint::filter::{JointFilter, Predictor};
use crate::inference::joint::propagator::MAX_JUMPS;
use crate::inference::joint::{cost, squaring};
use crate::inference::{Estimate, Failure, Job, Request, Run};

/// Rounding swamps any smaller tail.
const MIN_TAIL: f64 = 1e-18;
/// With more states than this, a series takes long enough for its curve to be worth drawing as it grows.
const SLOW_STATES: usize = 1 << 12;

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = cost::check_cost(&request)?;
    let tolerance = super::TOLERANCE.required(&request.settings);
    let filter = ExactFilter { joint: JointFilter::new(&request.scenario), tolerance };
    Ok(forward::start(filter, request, operations))
}

struct ExactFilter {
    joint: JointFilter,
    /// The error allowed over the whole timeline. Each piece gets a share by its length.
    tolerance: f64,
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
        let horizon = self.joint.scenario.horizon();
        let is_stiff = squaring::is_stiff(self.joint.scenario.network(), &stretch.in_force.held, stretch.event);
        let mut predictor = self.joint.predictor(job, &stretch.in_force.held).await;
        if is_stiff {
            return predict_by_squaring(&mut predictor, state, stretch).await;
        }
        let mut start = 0.0;
        for piece in 1_u64.. {
            let end = (piece as f64 * MAX_JUMPS / predictor.propagator.matrix.alpha).min(stretch.length());
            let tail = (self.tolerance * (end - start) / horizon).max(MIN_TAIL);
            predict_piece(&mut predictor, state, stretch, start..end, tail).await;
            if end == stretch.length() || stretch.is_run_finished() {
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
    predictor.record_prediction(state, length, log_mass).await;
}

async fn predict_by_squaring(
    predictor: &mut Predictor<'_>,
    state: &mut FilterState,
    stretch: &mut Stretch<'_>,
) -> Result<(), Failure> {
    let Predictor { job, propagator, .. } = *predictor;
    while let Some(elapsed) = stretch.next_moment(stretch.length()) {
        let mut belief = state.belief.clone();
        let log_mass = predictor.propagate(&mut belief, elapsed, true, MIN_TAIL).await?;
        let log_likelihood = state.log_likelihood + log_mass - propagator.matrix.least_leak * elapsed;
        stretch.report(Estimate::new(propagator.marginals.of(belief), log_likelihood));
        job.reach(stretch.share_of_run(elapsed));
    }
    if stretch.is_run_finished() {
        return Ok(());
    }
    predictor.predict(state, stretch.length(), true, MIN_TAIL).await
}
