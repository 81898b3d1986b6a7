//! Exact filtering. It keeps three joint vectors, and one more for each pass as a warm start if a later run may use it.

use super::accuracy::Accuracy;
use super::pieces::{Crossing, MIN_TAIL, enlarged};
use crate::inference::drivers::forward::{self, Filter, Stretch};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::joint::chebyshev::spectral_width;
use crate::inference::joint::filter::{Arithmetic, JointFilter};
use crate::inference::joint::forward_backward::filter_pieces;
use crate::inference::joint::pieces::Pieces;
use crate::inference::joint::propagator::MAX_JUMPS;
use crate::inference::joint::{cost, fallback, squaring};
use crate::inference::{Estimate, Failure, Job, Output, Request, Run};

/// [`start`] without its fallback, and so without the code for wide numbers. It fails where that would be needed.
pub fn start_in_f64(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = accept(&request)?;
    Ok(Job::start(operations, async move |job, output| filter_in_f64(Arithmetic::Plain, job, output, &request).await))
}

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let operations = accept(&request)?;
    Ok(Job::start(operations, async move |job, output| {
        let Err(failure) = filter_in_f64(Arithmetic::Plain, job, output, &request).await else { return Ok(()) };
        let stopped_at = failure.time.unwrap_or(0.0);
        match fallback::next_arithmetic(job, &request, failure)? {
            Arithmetic::Wide => filter_in_wide_numbers(job, output, &request, stopped_at).await,
            arithmetic => filter_in_f64(arithmetic, job, output, &request).await,
        }
    }))
}

/// Takes up the request's warm start, and returns the operations of the run, unless that is refused.
fn accept(request: &Request) -> Result<f64, Failure> {
    if let Some(cache) = &request.warm_start {
        cache.is_used.set(true);
    }
    cost::check_cost(request)
}

/// Makes the one or two passes that [`Accuracy`] calls for.
async fn filter_in_f64(arithmetic: Arithmetic, job: &Job, output: &Output, request: &Request) -> Result<(), Failure> {
    let accuracy = Accuracy::new(request, super::TOLERANCE.required(&request.settings));
    let joint = JointFilter::new(&request.scenario);
    let mut filter = ExactFilter { joint, arithmetic, accuracy, log_likelihood_of_event: 0.0 };
    let mut request = request.clone();
    loop {
        let outcome = forward::run(job, output, &mut filter, &request).await;
        // A failure of the first pass may be due to its error, so the second has to find it again.
        if !std::mem::take(&mut filter.accuracy.may_use_chebyshev) {
            return outcome;
        }
        let Some(last_unread) = filter.accuracy.is_unread.iter().rposition(|&is_unread| is_unread) else {
            return Ok(());
        };
        request.moments.truncate(last_unread + 1);
        request.warm_start = request.warm_start.map(|cache| cache.for_second_pass());
    }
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
    accuracy: Accuracy,
    /// The log-likelihood of the latest event.
    log_likelihood_of_event: f64,
}

impl Filter for ExactFilter {
    async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.log_likelihood_of_event = self.joint.condition(job, belief, event, in_force).await?;
        Ok(self.log_likelihood_of_event)
    }

    async fn predict(&mut self, job: &Job, state: &mut FilterState, stretch: &mut Stretch<'_>) -> Result<(), Failure> {
        let network = &self.joint.scenario.network().clone();
        let horizon = self.joint.scenario.horizon();
        let Stretch { event, in_force, .. } = *stretch;
        state.error = enlarged(state.error, self.log_likelihood_of_event - event.largest_log_factor(network));
        self.accuracy.check(&[], state.error)?;
        self.joint.review(job, state, event, in_force).await;
        self.arithmetic.check(state, event.time)?;

        let length = stretch.length();
        let predictor = self.joint.predictor(job, &in_force.held).await;
        let propagator = predictor.propagator;
        let mut crossing = Crossing { predictor, accuracy: &mut self.accuracy, state, stretch };
        if squaring::is_stiff(network, &in_force.held, event) {
            return crossing.by_squaring(self.arithmetic).await;
        }
        let alpha = propagator.matrix.alpha;
        let mut start = 0.0;
        for piece in 1_u64.. {
            let end = (piece as f64 * MAX_JUMPS / alpha).min(length);
            let share = (end - start) / horizon;
            match crossing.accuracy.chebyshev_tail(propagator, alpha * (end - start), share) {
                Some(tail) => {
                    crossing.by_chebyshev(start..end, spectral_width(network, propagator), tail.max(MIN_TAIL)).await?;
                }
                None => {
                    let tail = crossing.accuracy.tolerance * (end - start) / horizon;
                    crossing.by_poisson(start..end, tail.max(MIN_TAIL)).await;
                }
            }
            if crossing.stretch.is_run_finished() {
                break;
            }
            self.arithmetic.check(crossing.state, event.time + end)?;
            if end == length {
                break;
            }
            start = end;
        }
        Ok(())
    }
}
