//! Exact filtering. It keeps three joint vectors, and a fourth as a bookmark if a later run may build on it.

use crate::inference::drivers::uniformization::{Cutoff, Series};
use crate::inference::evidence::schedule::{Event, schedule};
use crate::inference::interface::job::Job;
use crate::inference::interface::warm_start::Carried;
use crate::inference::joint::carrier::{Carrier, Filtered, Stretch};
use crate::inference::joint::propagator::MAX_JUMPS;
use crate::inference::joint::{large, squaring};
use crate::inference::{Estimate, Failure, Request};

/// Rounding swamps any smaller tail.
const MIN_TAIL: f64 = 1e-18;
/// With more states than this, a series takes long enough for its curve to be worth drawing as it grows.
const SLOW_STATES: usize = 1 << 12;

struct Filter<'a> {
    carrier: Carrier<'a>,
    at: Filtered,
    request: &'a Request,
    /// The numbers of the moments in this stretch that are yet to be read.
    unread: std::ops::Range<usize>,
}

pub async fn filter(job: &Job, request: &Request) -> Result<(), Failure> {
    let (scenario, moments, events) = (&request.scenario, &request.moments, schedule(&request.scenario));
    let Some(first_moment) = moments.first() else { return Ok(()) };
    let (mut at, mut first) = (Filtered::before_the_start(scenario), 0);
    let bookmarks = job.bookmarks.get();
    if let Some((seen, carried)) = bookmarks.and_then(|bookmarks| bookmarks.latest(&events, *first_moment)) {
        events[..seen].iter().for_each(|event| at.in_force.pass(event));
        at.joint.values = large::copy(job, &carried.belief).await;
        (first, at.log_likelihood, at.may_have_underflowed) =
            (seen, carried.log_likelihood, carried.may_have_underflowed);
    }
    let mut filter = Filter { carrier: Carrier::new(job, scenario), at, request, unread: 0..0 };
    for (index, event) in events.iter().enumerate().skip(first) {
        let Filtered { ref joint, log_likelihood, may_have_underflowed, .. } = filter.at;
        if let Some(bookmarks) = bookmarks.filter(|all| index > 0 && all.make_room(index, joint.values.len())) {
            bookmarks.add(
                index,
                Carried { belief: large::copy(job, &joint.values).await, log_likelihood, may_have_underflowed },
            );
        }
        filter.carrier.observe(&mut filter.at, event).await?;
        let next = events.get(index + 1);
        filter.unread.end = moments.partition_point(|moment| next.is_none_or(|next| !moment.follows(next.time)));
        match squaring::is_better(scenario, &filter.at.in_force.held, event) {
            true => filter.square(event).await?,
            false => filter.uniformize(event).await,
        }
        if filter.is_done() {
            break;
        }
    }
    Ok(())
}

impl Filter<'_> {
    fn is_done(&self) -> bool {
        self.unread.start == self.request.moments.len()
    }

    /// Reads the moments of a stretch, and carries the belief to its end unless nothing is left to read.
    async fn uniformize(&mut self, event: &Event) {
        let (job, Request { scenario, moments, settings, .. }) = (self.carrier.job, self.request);
        let (Stretch { propagator, .. }, work) = self.carrier.prepare(&self.at).await;
        let (alpha, length, marginals) = (propagator.matrix.alpha, event.until - event.time, &propagator.marginals);
        let (mut series, mut start) = (Series::default(), 0.0);
        for piece in 1_u64.. {
            let end = (piece as f64 * MAX_JUMPS / alpha).min(length);
            let tail = (super::TOLERANCE.required(settings) * (end - start) / scenario.horizon()).max(MIN_TAIL);
            let mut terms = propagator.series(job, work, &mut self.at.joint.values, alpha * (end - start), tail).await;
            series.restart(alpha * (end - start), Cutoff::Tail(tail));
            let mut is_complete = false;
            loop {
                if !is_complete {
                    let mut sums = marginals.sums(&mut terms.tally);
                    marginals.normalize(&mut sums);
                    series.push(&sums, terms.kept);
                    job.spend(10 * sums.len()).await;
                }
                while (is_complete || terms.term.len() > SLOW_STATES) && !self.unread.is_empty() {
                    let elapsed = moments[self.unread.start].time - event.time;
                    let reading = (elapsed <= end).then(|| series.read(alpha * (elapsed - start), is_complete));
                    let Some((marginals, log_mass)) = reading.flatten() else { break };
                    let log_mass = log_mass - propagator.matrix.least_leak * (elapsed - start);
                    job.report(self.unread.start, Estimate::new(marginals, self.at.log_likelihood + log_mass));
                    self.unread.start += 1;
                    job.spend(series.cost_of_reading()).await;
                }
                if self.unread.start == moments.len() {
                    return;
                }
                if is_complete {
                    break;
                }
                job.reach((event.time + start + (end - start) * series.share_done()) / self.request.last_time());
                is_complete = !terms.advance().await;
            }
            let log_mass = terms.finish().await;
            self.at.age(job, propagator, end - start, log_mass).await;
            if end == length {
                return;
            }
            start = end;
        }
    }

    /// The same for a stiff stretch.
    async fn square(&mut self, event: &Event) -> Result<(), Failure> {
        let job = self.carrier.job;
        let (Stretch { propagator, powers }, work) = self.carrier.prepare(&self.at).await;
        for moment in &mut self.unread {
            let (mut belief, elapsed) = (self.at.joint.values.clone(), self.request.moments[moment].time - event.time);
            let log_mass = powers.carry(job, propagator, work, &mut belief, elapsed).await?;
            let log_likelihood = self.at.log_likelihood + log_mass - propagator.matrix.least_leak * elapsed;
            job.report(moment, Estimate::new(propagator.marginals.of(belief), log_likelihood));
            job.reach(self.request.moments[moment].time / self.request.last_time());
        }
        if self.is_done() { Ok(()) } else { self.carrier.leap(&mut self.at, event.until - event.time).await }
    }
}
