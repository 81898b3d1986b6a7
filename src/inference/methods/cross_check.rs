//! Checks an approximate run against a second method, where that costs little.
//!
//! A method can tell when it may be wrong, but seldom whether it is. Where exact is quick, its answer settles that: a
//! doubt that proves needless is dropped, and an error that the method could not see is reported.

use super::exact;
use crate::inference::{Estimate, Failure, FailureKind, Layout, Moment, Notes, Progress, Reading, Request, Run, Task};
use crate::model::Scenario;
use crate::wording::rounded;

/// A check may always take this long in a browser, and otherwise as long as the run itself.
pub const FREE_SECONDS: f64 = 0.3;

/// Gives the run's final caution, from the comparison and the caution that the run had of its own.
pub type Verdict = fn(&Comparison, Option<String>) -> Option<String>;

/// Two methods' estimates for the same moments.
pub struct Comparison {
    pub scenario: Scenario,
    moments: Vec<Moment>,
    own: Vec<Option<Estimate>>,
    reference: Vec<Option<Estimate>>,
}

impl Comparison {
    /// Each time, with the run's own estimate and then the reference's.
    pub fn pairs(&self) -> impl Iterator<Item = (f64, &Estimate, &Estimate)> {
        let estimates = self.own.iter().zip(&self.reference);
        self.moments
            .iter()
            .zip(estimates)
            .filter_map(|(at, (own, other))| Some((at.time, own.as_ref()?, other.as_ref()?)))
    }

    /// Describes the probability that lies furthest from exact's, if that is more than `limit` away.
    pub fn error_above(&self, limit: f64) -> Option<String> {
        self.worst_error(|estimate, entry, truth| (estimate.marginals[entry] - truth).abs() > limit)
    }

    /// Describes the probability that lies furthest from exact's, among those that `is_wrong(own, entry, exact)` picks.
    pub fn worst_error(&self, is_wrong: impl Fn(&Estimate, usize, f64) -> bool) -> Option<String> {
        let mut worst = None;
        let mut largest = 0.0;
        for (time, own, exact) in self.pairs() {
            for (entry, (&found, &truth)) in own.marginals.iter().zip(exact.marginals.iter()).enumerate() {
                if (found - truth).abs() > largest && is_wrong(own, entry, truth) {
                    largest = (found - truth).abs();
                    worst = Some((time, entry, found, truth));
                }
            }
        }
        let (time, entry, found, truth) = worst?;
        let network = self.scenario.network();
        let (variable, range) = Layout::of(network).ranges().enumerate().find(|(_, range)| range.contains(&entry))?;
        Some(format!(
            "at t = {} it gives {} a probability of {}, where the exact one is {}",
            rounded(time, 4),
            network.describe_state(variable, entry - range.start),
            rounded(found, 2),
            rounded(truth, 2)
        ))
    }
}

/// The exact run for a request, if it is quick enough to check `run` against.
pub fn quick_exact(run: &dyn Run, request: &Request) -> Option<Box<dyn Run>> {
    let plain = Request { moments: request.moments.clone(), task: request.task, ..Request::of(&request.scenario) };
    if_quick(run, request, || exact::start(plain))
}

/// The run that `start` makes, if it is quick enough to check `run` against.
pub fn if_quick(
    run: &dyn Run,
    request: &Request,
    start: impl FnOnce() -> Result<Box<dyn Run>, Failure>,
) -> Option<Box<dyn Run>> {
    let reference = (!request.is_timed).then(start)?.ok()?;
    (reference.seconds() <= run.seconds().max(FREE_SECONDS)).then_some(reference)
}

/// `run`, checked against exact if that is quick.
pub fn against_exact(run: Box<dyn Run>, request: &Request, verdict: Verdict) -> Box<dyn Run> {
    match quick_exact(&*run, request) {
        Some(reference) => against(run, reference, request, verdict),
        None => run,
    }
}

/// `run`, and after it a `reference` for the same moments. Only the first one's readings come out.
pub fn against(run: Box<dyn Run>, reference: Box<dyn Run>, request: &Request, verdict: Verdict) -> Box<dyn Run> {
    let nothing = vec![None; request.moments.len()];
    let comparison = Comparison {
        scenario: request.scenario.clone(),
        moments: request.moments.clone(),
        own: nothing.clone(),
        reference: nothing,
    };
    Box::new(CrossChecked { run, reference, comparison, verdict, has_run_finished: false, caution: None })
}

/// A request to filter whose estimates have the log-likelihoods of this one's, moment by moment.
pub fn with_same_likelihoods(request: &Request) -> Request {
    let moments = match request.task {
        Task::Filter => request.moments.clone(),
        Task::Smooth => vec![Moment::at(request.scenario.horizon()); request.moments.len().min(1)],
    };
    Request { moments, ..Request::of(&request.scenario) }
}

struct CrossChecked {
    run: Box<dyn Run>,
    reference: Box<dyn Run>,
    comparison: Comparison,
    verdict: Verdict,
    has_run_finished: bool,
    /// Nothing is said before the verdict, which may drop the run's own caution.
    caution: Option<String>,
}

fn keep(readings: &[Reading], estimates: &mut [Option<Estimate>]) {
    for reading in readings {
        estimates[reading.moment] = Some(reading.value.clone());
    }
}

impl Run for CrossChecked {
    fn step(&mut self, readings: &mut Vec<Reading>) -> Result<Progress, Failure> {
        if !self.has_run_finished {
            let first_new = readings.len();
            let progress = self.run.step(readings).inspect_err(|_| self.caution = self.run.notes().caution)?;
            keep(&readings[first_new..], &mut self.comparison.own);
            self.has_run_finished = progress == Progress::Finished;
            return Ok(if self.has_run_finished { Progress::Working(1.0) } else { progress });
        }
        let mut of_reference = Vec::new();
        let progress = self.reference.step(&mut of_reference);
        keep(&of_reference, &mut self.comparison.reference);
        self.caution = match progress {
            Ok(Progress::Working(_)) => return Ok(Progress::Working(1.0)),
            Ok(Progress::Finished) => (self.verdict)(&self.comparison, self.run.notes().caution),
            Err(failure) if failure.kind == FailureKind::ImpossibleEvidence => {
                Some(format!("The answer means nothing, since this method overlooks {failure}."))
            }
            Err(_) => self.run.notes().caution,
        };
        Ok(Progress::Finished)
    }

    fn notes(&self) -> Notes {
        Notes { caution: self.caution.clone(), ..self.run.notes() }
    }

    fn seconds(&self) -> f64 {
        self.run.seconds()
    }
}
