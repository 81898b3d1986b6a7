//! The forward pass: condition on an event, predict through the stretch after it, and repeat.
//!
//! Every filter runs on it but mean field, which solves for a whole interval at once, and sampling.

use std::ops::Range;

use crate::inference::evidence::impossible::{Rejection, check_jumps};
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::chunked;
use crate::inference::{Estimate, Failure, Job, Output, Request, Run};
use crate::wording::number;

/// Why a zero may be false, if some probability may have underflowed.
pub fn underflow_doubt(state: &FilterState) -> Option<String> {
    state.underflow.is_suspected().then(|| "it is impossible, or too unlikely for floating point to tell".into())
}

/// The two halves of a filter.
///
/// Most methods get them from a driver: a [`Chain`](super::uniformization::Chain) from uniformization, or
/// [`Dynamics`](super::rkf::Dynamics) from RKF.
pub trait Filter {
    /// Whether the [`FilterState`] is all that passes from one stretch to the next, so that a run can start from one.
    fn can_warm_start(&self) -> bool {
        true
    }

    /// Conditions the belief on an event, and returns the event's log-likelihood.
    ///
    /// The first event is at time 0, and finds the belief empty: it must then be set to the initial distribution.
    async fn condition(
        &mut self,
        job: &Job,
        belief: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection>;

    /// Takes the state to the end of a stretch, and reports each of the stretch's moments on the way.
    ///
    /// The steps that it takes must not depend on those moments. It may stop once [`Stretch::is_run_finished`].
    async fn predict(&mut self, job: &Job, state: &mut FilterState, stretch: &mut Stretch) -> Result<(), Failure>;

    /// Why a state to which the belief gives probability zero may yet be possible, if it may.
    fn why_zero_may_be_false(&self, state: &FilterState) -> Option<String> {
        underflow_doubt(state)
    }
}

/// The time from one event to the next, in which the evidence is constant. Times count from its start.
pub struct Stretch<'a> {
    pub event: &'a Event,
    pub in_force: &'a EvidenceInForce,
    request: &'a Request,
    output: &'a Output,
    /// The indices of the moments in it that are yet to be reported.
    unread: Range<usize>,
}

impl Stretch<'_> {
    pub fn length(&self) -> f64 {
        self.event.until - self.event.time
    }

    /// The time of the next moment to report, if it lies in this stretch and no later than `end`.
    pub fn next_moment(&self, end: f64) -> Option<f64> {
        let moment = self.request.moments[self.unread.clone()].first()?;
        let elapsed = moment.time - self.event.time;
        (elapsed <= end).then_some(elapsed)
    }

    /// Gives the estimate for the [next moment](Self::next_moment).
    pub fn report(&mut self, estimate: Estimate) {
        self.output.report(self.unread.start, estimate);
        self.skip();
    }

    /// Goes past the next moment without an estimate.
    pub fn skip(&mut self) {
        self.unread.start += 1;
    }

    /// The index of the next moment among the request's.
    pub fn next_index(&self) -> usize {
        self.unread.start
    }

    /// Whether every moment of the request has been reported.
    pub fn is_run_finished(&self) -> bool {
        self.unread.start == self.request.moments.len()
    }

    /// The share of the run that is done at a time.
    pub fn share_of_run(&self, elapsed: f64) -> f64 {
        (self.event.time + elapsed) / self.request.last_time()
    }
}

/// Makes a run of a filter, whose work should take so many operations.
pub fn start(mut filter: impl Filter + 'static, mut request: Request, operations: f64) -> Box<dyn Run> {
    if !filter.can_warm_start() {
        request.warm_start = None;
    }
    if let Some(cache) = &request.warm_start {
        cache.is_used.set(true);
    }
    Job::start(operations, async move |job, output| run(job, output, &mut filter, &request).await)
}

pub async fn run(job: &Job, output: &Output, filter: &mut impl Filter, request: &Request) -> Result<(), Failure> {
    let Request { scenario, moments, .. } = request;
    let events = schedule(scenario);
    let (first_event, mut state) = load_warm_start(job, request, &events).await;
    let mut in_force = EvidenceInForce::after(scenario.network(), &events[..first_event]);
    let mut moments_read = 0;
    for (index, event) in events.iter().enumerate().skip(first_event) {
        if moments_read == moments.len() {
            break;
        }
        save_warm_start(job, request, index, &state).await;

        in_force.advance_to(event);
        check_jumps(scenario.network(), event)?;
        match filter.condition(job, &mut state.belief, event, &in_force).await {
            Ok(log_likelihood) => state.log_likelihood += log_likelihood,
            Err(rejection) => {
                return Err(rejection.explain(scenario, event.time, filter.why_zero_may_be_false(&state)));
            }
        }

        state.underflow.weigh(event.largest_log_factor(scenario.network()));

        let next_time = events.get(index + 1).map_or(f64::INFINITY, |next| next.time);
        let unread = moments_read..moments.partition_point(|moment| !moment.follows(next_time));
        moments_read = unread.end;
        filter.predict(job, &mut state, &mut Stretch { event, in_force: &in_force, request, output, unread }).await?;
        if state.underflow_may_matter() {
            job.warn(format!(
                "The answer may be wrong from t = {}: a state has become too unlikely for floating point, and the \
                 evidence could bring it back. The exact method follows such states.",
                number(event.time)
            ));
        }
    }
    Ok(())
}

/// The latest cached state from which the first moment can be reached, and the number of events that it has seen.
async fn load_warm_start(job: &Job, request: &Request, events: &[Event]) -> (usize, FilterState) {
    if let Some(cache) = &request.warm_start
        && let Some(first_moment) = request.moments.first()
        && let Some(entry) = cache.latest_before(events.partition_point(|event| first_moment.follows(event.time)))
    {
        return (entry.events_seen, copy_state(job, &entry.state).await);
    }
    (0, FilterState::default())
}

async fn save_warm_start(job: &Job, request: &Request, events_seen: usize, state: &FilterState) {
    if let Some(cache) = &request.warm_start
        && events_seen > 0
        && cache.make_room(events_seen, state.belief.len())
    {
        cache.add(events_seen, copy_state(job, state).await);
    }
}

pub async fn copy_state(job: &Job, state: &FilterState) -> FilterState {
    FilterState { belief: chunked::copy(job, &state.belief).await, ..*state }
}
