//! The run as it is asked for: one order, with the gap to a neighbouring order as an estimate of its error.
//!
//! The order above is much nearer the truth, so the gap to it is about the error. Where that order is slow, the one
//! below serves. The gap is then about that order's error, and so usually well above this one's.

use std::sync::Arc;

use super::{ORDER, orders};
use crate::inference::drivers::rkf::TOLERANCE;
use crate::inference::interface::cost::operations;
use crate::inference::interface::job::OPERATIONS_PER_STEP;
use crate::inference::linalg::factor::larger;
use crate::inference::methods::cross_check::FREE_SECONDS;
use crate::inference::methods::{exact, factored_rkf};
use crate::inference::{Estimate, Failure, FailureKind, Job, Moment, Progress, Reading, Request, Run, Settings};
use crate::wording::rounded;

/// No probability is off by more. It stands where there is no other order to compare with.
const UNKNOWN_ERROR: f64 = 1.0;
/// Order 1 has no order below it, so it spends up to so many times its own time on order 2.
const PATIENCE_OF_FIRST_ORDER: f64 = 100.0;
/// An order that is this near the truth gets no warning, even if order 1 is nearer.
const HARMLESS_ERROR: f64 = 0.02;
/// A lower order is far off anyway, so its steps may err so many times as much, up to a limit.
const LOOSENING: f64 = 100.0;
const LOOSEST: f64 = 1e-4;

/// Another order, and its marginals for each moment as far as it got.
struct Comparison {
    order: usize,
    run: Box<dyn Run>,
    marginals: Vec<Option<Arc<[f64]>>>,
}

impl Comparison {
    fn new(request: &Request, order: usize, own_order: usize) -> Option<Self> {
        let mut request = request.clone();
        if order < own_order {
            let tolerance = TOLERANCE.required(&request.settings);
            request.settings.insert(TOLERANCE.name.into(), (LOOSENING * tolerance).min(LOOSEST).max(tolerance));
        }
        let marginals = vec![None; request.moments.len()];
        Some(Self { order, run: orders::start(request, order).ok()?, marginals })
    }

    /// The largest difference from its probabilities at a moment.
    fn gap(&self, moment: usize, marginals: &[f64]) -> Option<f64> {
        let own = self.marginals[moment].as_ref()?;
        Some(own.iter().zip(marginals).map(|(one, other)| (one - other).abs()).fold(0.0, larger))
    }
}

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let order = ORDER.required(&request.settings) as usize;
    let mut run = orders::start(request.clone(), order)?;
    let is_complete = orders::is_complete(&request, order);
    let others = if is_complete || request.is_timed { Vec::new() } else { orders_to_compare(&request, order) };
    let mut others: Vec<Comparison> =
        others.into_iter().map_while(|other| Comparison::new(&request, other, order)).collect();
    let seconds = run.seconds() + others.iter().map(|other| other.run.seconds()).sum::<f64>();

    Ok(Job::start(operations(seconds), async move |job, output| {
        let parts = others.len() + 1;
        for (index, Comparison { run, marginals, .. }) in others.iter_mut().enumerate() {
            let mut keep = |reading: Reading| marginals[reading.moment] = Some(reading.value.marginals);
            // Where another order fails, there is only no estimate of the error.
            _ = job.part(index, parts, drive(job, &mut **run, &mut keep)).await;
        }
        let mut setback = None;
        let mut report = |Reading { moment, value }: Reading| {
            let gap = others.first().and_then(|nearest| nearest.gap(moment, &value.marginals));
            let error = gap.unwrap_or(if is_complete { 0.0 } else { UNKNOWN_ERROR });
            if let [above, first] = &others[..]
                && setback.is_none()
            {
                setback = describe_setback(above, first, moment, request.moments[moment].time, error);
            }
            output.report(moment, Estimate { gauges: vec![error], ..value });
        };
        let outcome = job.part(parts - 1, parts, drive(job, &mut *run, &mut report)).await;
        let cautions: Vec<String> = setback.into_iter().chain(run.notes().caution).collect();
        if !cautions.is_empty() {
            job.warn(cautions.join(" "));
        }
        match outcome {
            Err(failure) => Err(confirm_impossibility(job, &request, is_complete, failure).await),
            Ok(()) => Ok(()),
        }
    }))
}

/// Moments have signs, so their zero proves nothing. A filter whose zeros are true may show that the evidence is impossible.
async fn confirm_impossibility(job: &Job, request: &Request, is_complete: bool, failure: Failure) -> Failure {
    let Some(time) = failure.time.filter(|_| failure.kind == FailureKind::EvidenceMissed) else { return failure };
    let request =
        Request { moments: vec![Moment::at(time)], settings: Settings::new(), warm_start: None, ..request.clone() };
    let start = if is_complete { exact::start } else { factored_rkf::start };
    let Ok(mut run) = start(request) else { return failure };
    match job.unreported(drive(job, &mut *run, &mut drop)).await {
        Err(other) if other.kind == FailureKind::ImpossibleEvidence && other.time == Some(time) => other,
        _ => failure,
    }
}

/// The order whose gap is reported. If that is the one above, order 1 follows, to see whether this one beats it.
fn orders_to_compare(request: &Request, order: usize) -> Vec<usize> {
    // The choice must not depend on the times that are asked for.
    let whole = Request { moments: vec![Moment::at(request.scenario.horizon())], ..request.clone() };
    let seconds = |order| orders::start(whole.clone(), order).map_or(f64::INFINITY, |run| run.seconds());
    let above = seconds(order + 1);
    match order {
        1 if above.is_finite() && above <= FREE_SECONDS.max(PATIENCE_OF_FIRST_ORDER * seconds(1)) => vec![2],
        1 => Vec::new(),
        _ if above <= FREE_SECONDS => vec![order + 1, 1],
        _ => vec![order - 1],
    }
}

/// Says so if, judged by the order above, a reading with this error is worse than that of order 1.
fn describe_setback(above: &Comparison, first: &Comparison, moment: usize, time: f64, error: f64) -> Option<String> {
    let error_of_first = above.gap(moment, first.marginals[moment].as_ref()?)?;
    (error > error_of_first.max(HARMLESS_ERROR)).then(|| {
        format!(
            "Order {} is worse than single variables here: at t = {} it lies {} from order {}, and they lie {} from it.",
            above.order - 1,
            rounded(time, 4),
            rounded(error, 2),
            above.order,
            rounded(error_of_first, 2)
        )
    })
}

/// Steps a run to its end within a job, and hands over each reading.
async fn drive(job: &Job, run: &mut dyn Run, take: &mut dyn FnMut(Reading)) -> Result<(), Failure> {
    let mut readings = Vec::new();
    loop {
        let progress = run.step(&mut readings);
        readings.drain(..).for_each(&mut *take);
        let Progress::Working(share) = progress? else { return Ok(()) };
        job.reach(share);
        job.spend(OPERATIONS_PER_STEP).await;
    }
}
