//! From options to curves, in steps that the caller drives.

use super::{Curves, FilterError, Options};
use crate::inference::clustering::CLUSTER_STATES;
use crate::inference::methods::{automatic_clusters, sampling};
use crate::inference::{
    Estimate, Failure, FailureKind, Method, Moment, Progress, REFERENCE, Reading, Request, Run, Task,
};
use crate::model::Scenario;

const STAND_IN: &str = "exact is out of reach, so errors are measured against importance-sampling; a KL near its \
                        noise floor says nothing";

#[derive(Debug, thiserror::Error)]
enum ReferenceError {
    #[error("the KL needs a reference, but {0}")]
    Failed(Failure),
    #[error("{exact}; nor can sampling stand in, since {sampling}")]
    NoStandIn { exact: Failure, sampling: Failure },
}

/// A method at work, and after it the reference, if errors are wanted. Dropping this cancels both.
pub(crate) struct Solving {
    curves: Curves,
    wants_kl: bool,
    /// Whether this is sampling in the place of an exact reference.
    is_stand_in: bool,
    failure: Option<Failure>,
    phase: Phase,
}

enum Phase {
    Method(Collector),
    Reference(Box<Solving>),
    Done,
}

/// Keeps a run's latest estimate for each time.
struct Collector {
    run: Box<dyn Run>,
    /// For each of the run's moments, which are sorted, its place among the times as they were asked for.
    order: Vec<usize>,
    times: Vec<f64>,
    estimates: Vec<Option<Estimate>>,
    readings: Vec<Reading>,
}

impl Solving {
    /// A refusal ends the work at the first step, and comes out of [`Self::finish`].
    pub fn start(scenario: &Scenario, task: Task, options: &Options) -> Self {
        let mut curves = Curves::empty(scenario, task);
        let (phase, failure) = match Collector::start(&mut curves, task, options) {
            Ok(collector) => (Phase::Method(collector), None),
            Err(failure) => (Phase::Done, Some(failure)),
        };
        Self { curves, wants_kl: options.wants_kl, is_stand_in: false, failure, phase }
    }

    /// Roughly how long all the work will take in a browser. Ask before the first step.
    pub fn seconds(&self) -> f64 {
        let Phase::Method(Collector { run, times, .. }) = &self.phase else { return 0.0 };
        let reference = self.wants_kl.then(|| Self::reference(&self.curves.scenario, self.curves.task, times));
        run.seconds() + reference.map_or(0.0, |reference| reference.seconds())
    }

    /// Does a few milliseconds of work at most.
    pub fn step(&mut self) -> Progress {
        let share_of_method = if self.wants_kl { 0.5 } else { 1.0 };
        match &mut self.phase {
            Phase::Method(collector) => match collector.step() {
                Ok(Progress::Working(share)) => return Progress::Working(share * share_of_method),
                ended => self.failure = ended.err(),
            },
            Phase::Reference(reference) => {
                if let Progress::Working(share) = reference.step() {
                    return Progress::Working(share_of_method + share * (1.0 - share_of_method));
                }
            }
            Phase::Done => return Progress::Finished,
        }
        self.end_phase();
        Progress::Working(if matches!(self.phase, Phase::Done) { 1.0 } else { share_of_method })
    }

    /// Does whatever work is left.
    pub fn finish(mut self) -> Result<Curves, FilterError> {
        while self.step() != Progress::Finished {}
        match self.failure {
            None => Ok(self.curves),
            Some(failure) => Err(FilterError { failure, curves: Box::new(self.curves) }),
        }
    }

    fn end_phase(&mut self) {
        match std::mem::replace(&mut self.phase, Phase::Done) {
            Phase::Method(collector) => {
                collector.fill(&mut self.curves, self.is_stand_in);
                if self.wants_kl && !self.curves.times.is_empty() {
                    let reference = Self::reference(&self.curves.scenario, self.curves.task, &self.curves.times);
                    self.phase = Phase::Reference(Box::new(reference));
                }
            }
            Phase::Reference(reference) => match reference.finish() {
                Ok(mut reference) => {
                    self.curves.warnings.append(&mut reference.warnings);
                    self.curves.reference = Some(Box::new(reference));
                }
                Err(FilterError { failure, .. }) => {
                    self.failure.get_or_insert(failure.wrapped(ReferenceError::Failed));
                }
            },
            Phase::Done => {}
        }
    }

    /// The run that errors are measured against: exact, or sampling where that is out of reach.
    pub fn reference(scenario: &Scenario, task: Task, times: &[f64]) -> Self {
        let options = Options::new(REFERENCE.name).times(times.iter().copied());
        let exact = Self::start(scenario, task, &options);
        let Some(refusal) = exact.failure.as_ref().filter(|failure| failure.kind == FailureKind::TooLarge) else {
            return exact;
        };
        let mut options = options;
        options.method = sampling::METHOD.name.into();
        options.settings = sampling::reference_settings(scenario);
        let mut sampled = Self::start(scenario, task, &options);
        match &mut sampled.failure {
            Some(failure) => {
                let exact = refusal.clone();
                *failure = failure.clone().wrapped(|sampling| ReferenceError::NoStandIn { exact, sampling });
            }
            None => {
                sampled.is_stand_in = true;
                sampled.curves.warnings.push(STAND_IN.into());
            }
        }
        sampled
    }
}

impl Collector {
    fn start(curves: &mut Curves, task: Task, options: &Options) -> Result<Self, Failure> {
        let method = Method::named(&options.method)?;
        let times = options.times_on(&curves.scenario)?;
        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let mut settings = options.settings.clone();
        let clusters = options.clusters_in(&curves.scenario, method, &mut settings)?;
        curves.clusters = (options.chooses_clusters && method.takes_clusters).then(|| clusters.clone());
        let request = Request {
            moments: order.iter().map(|&index| Moment::at(times[index])).collect(),
            settings: settings.clone(),
            task,
            clusters,
            ..Request::of(&curves.scenario)
        };
        let mut run = method.start(request.clone())?;
        if curves.clusters.is_some() {
            run = automatic_clusters::checked(run, &request);
        }
        curves.method = method;
        if method.takes_clusters && settings.remove(CLUSTER_STATES.name).is_some() {
            curves.warnings.push("cluster-states caps only automatic clusters, so it is ignored".into());
        }
        curves.warnings.extend(method.check_settings(&settings).unwrap_or_default());
        if !method.takes_clusters && (options.chooses_clusters || !options.clusters.is_empty()) {
            curves.warnings.push(format!("{} takes no clusters, so they are ignored", method.name));
        }
        Ok(Self { run, order, estimates: vec![None; times.len()], times, readings: Vec::new() })
    }

    fn step(&mut self) -> Result<Progress, Failure> {
        let progress = self.run.step(&mut self.readings);
        for Reading { moment, value: estimate } in self.readings.drain(..) {
            self.estimates[self.order[moment]] = Some(estimate);
        }
        progress
    }

    fn fill(self, curves: &mut Curves, is_stand_in: bool) {
        let notes = self.run.notes();
        let caution =
            notes.caution.map(|caution| if is_stand_in { format!("in the reference: {caution}") } else { caution });
        curves.warnings.extend(caution);
        curves.free_energy = notes.free_energy;
        let reached = self.times.into_iter().zip(self.estimates).filter_map(|(time, found)| Some((time, found?)));
        (curves.times, curves.estimates) = reached.unzip();
    }
}
