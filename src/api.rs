//! The library's public face: read a scenario, and run a method to its end.

use crate::formats::read_document;
use crate::inference::{
    Estimate, Failure, FailureKind, Layout, Method, Moment, Progress, Request, Settings, Task, divergence,
};
use crate::model::wording::{count, suggestion};
use crate::model::{InputError, Scenario};

const DEFAULT_STEPS: usize = 10;
const MOST_PROBABILITIES: f64 = 1e8;

impl Scenario {
    /// Reads a scenario file. Also returns a warning for anything in it that was ignored or adjusted.
    pub fn read(bytes: &[u8]) -> Result<(Self, Vec<String>), InputError> {
        read_document(bytes).map(|loaded| (loaded.document.scenario, loaded.warnings))
    }
}

/// The method to run, its settings and the times to report.
#[derive(Clone, Debug)]
pub struct Options {
    method: String,
    times: Times,
    settings: Settings,
    clusters: Vec<Vec<String>>,
}

#[derive(Clone, Debug)]
enum Times {
    Listed(Vec<f64>),
    Steps(usize),
}

impl Options {
    /// The named method with its default settings, reporting at ten even steps.
    pub fn new(method: &str) -> Self {
        Self {
            method: method.into(),
            times: Times::Steps(DEFAULT_STEPS),
            settings: Settings::new(),
            clusters: Vec::new(),
        }
    }

    /// Reports at these times, in this order.
    #[must_use]
    pub fn times(self, times: impl IntoIterator<Item = f64>) -> Self {
        Self { times: Times::Listed(times.into_iter().collect()), ..self }
    }

    /// Reports at `steps + 1` even times from 0 to the horizon.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { times: Times::Steps(steps), ..self }
    }

    /// Chooses one of the method's settings, by its name on the command line.
    #[must_use]
    pub fn setting(mut self, name: &str, value: f64) -> Self {
        self.settings.insert(name.into(), value);
        self
    }

    /// Has a factored method keep the joint of each of these sets of variables. The rest stand alone.
    #[must_use]
    pub fn clusters(self, clusters: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<String>>>) -> Self {
        let clusters = clusters.into_iter().map(|names| names.into_iter().map(Into::into).collect()).collect();
        Self { clusters, ..self }
    }

    fn clusters_in(&self, scenario: &Scenario) -> Result<Vec<Vec<usize>>, Failure> {
        self.clusters.iter().map(|names| names.iter().map(|name| find_variable(scenario, name)).collect()).collect()
    }

    fn times_on(&self, scenario: &Scenario) -> Result<Vec<f64>, Failure> {
        let length = match &self.times {
            Times::Listed(times) => times.len() as f64,
            Times::Steps(0) => return Err(Failure::new(FailureKind::BadRequest, "steps must be at least 1")),
            Times::Steps(steps) => *steps as f64 + 1.0,
        };
        // A time costs about as much as sixteen probabilities, even in the smallest network.
        let most_times = (MOST_PROBABILITIES / (Layout::of(scenario).width() + 16) as f64).floor();
        if length > most_times {
            let (length, limit) = (count(length), count(most_times));
            let message = format!("{length} times are more than this network's limit of {limit}; ask for fewer");
            return Err(Failure::new(FailureKind::TooLarge, message));
        }
        // Rounding makes step 3 of 10 land on 0.3 itself, and so on any evidence there.
        let round = |time: f64| crate::model::wording::round_to_digits(time, 15).min(scenario.horizon());
        Ok(match self.times {
            Times::Listed(ref times) => times.iter().map(|time| time + 0.0).collect(),
            Times::Steps(steps) => (0..steps)
                .map(|step| round(scenario.horizon() * step as f64 / steps as f64))
                .chain([scenario.horizon()])
                .collect(),
        })
    }
}

pub(crate) fn find_variable(scenario: &Scenario, name: &str) -> Result<usize, Failure> {
    scenario.variable_named(name).ok_or_else(|| {
        let hint = suggestion(name, scenario.variables().iter().map(|variable| &*variable.name));
        Failure::new(FailureKind::BadRequest, format!("no variable is named \"{name}\"; {hint}"))
    })
}

/// A method's beliefs at a list of times. An `index` counts along [`Self::times`].
#[derive(Clone, Debug)]
pub struct Curves {
    scenario: Scenario,
    layout: Layout,
    times: Vec<f64>,
    estimates: Vec<Estimate>,
    warnings: Vec<String>,
    free_energy: Vec<f64>,
}

impl Curves {
    /// The times, in the order in which they were asked for.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The probability of each of a variable's states. `None` for an unknown name or index.
    pub fn marginal(&self, variable: &str, index: usize) -> Option<&[f64]> {
        let variable = self.scenario.variable_named(variable)?;
        (index < self.times.len()).then(|| self.marginal_of(variable, index))
    }

    /// The log-likelihood of the evidence up to and including a time, or of all the evidence when smoothing.
    pub fn log_likelihood(&self, index: usize) -> Option<f64> {
        self.estimates.get(index).map(|estimate| estimate.log_likelihood)
    }

    /// `KL(exact ‖ self)` of a variable's marginal, in nats. `None` unless both have the variable at that time.
    pub fn kl_against(&self, exact: &Self, variable: &str, index: usize) -> Option<f64> {
        let (p, q) = (exact.marginal(variable, index)?, self.marginal(variable, index)?);
        (exact.times[index] == self.times[index] && p.len() == q.len()).then(|| divergence::kl(p, q))
    }

    /// A note for each option that was ignored or adjusted, and any reason to read the curves with care.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn gauges(&self, index: usize) -> &[f64] {
        &self.estimates[index].gauges
    }

    pub(crate) fn free_energy(&self) -> &[f64] {
        &self.free_energy
    }

    pub(crate) fn marginal_of(&self, variable: usize, index: usize) -> &[f64] {
        &self.estimates[index].marginals[self.layout.range(variable)]
    }
}

/// Why filtering or smoothing stopped, with the curves up to there.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{failure}")]
pub struct FilterError {
    failure: Failure,
    curves: Box<Curves>,
}

impl FilterError {
    /// The kind of reason.
    pub fn kind(&self) -> FailureKind {
        self.failure.kind
    }

    /// The time of the evidence that stopped the method, if evidence did.
    pub fn time(&self) -> Option<f64> {
        self.failure.time
    }

    /// The beliefs at those of the requested times that were reached.
    pub fn curves(&self) -> &Curves {
        &self.curves
    }
}

/// The belief at each requested time, given the evidence up to and including that time.
pub fn filter(scenario: &Scenario, options: &Options) -> Result<Curves, FilterError> {
    solve(scenario, Task::Filter, options, &mut |_| {})
}

/// The belief at each requested time, given all the evidence. The methods `exact` and `mean-field` can smooth.
pub fn smooth(scenario: &Scenario, options: &Options) -> Result<Curves, FilterError> {
    solve(scenario, Task::Smooth, options, &mut |_| {})
}

/// Runs a method to its end, and tells `report` the share of the work that is done.
pub(crate) fn solve(
    scenario: &Scenario,
    task: Task,
    options: &Options,
    report: &mut dyn FnMut(f64),
) -> Result<Curves, FilterError> {
    let (times, estimates, warnings, free_energy) = Default::default();
    let mut curves =
        Curves { scenario: scenario.clone(), layout: Layout::of(scenario), times, estimates, warnings, free_energy };
    match fill(&mut curves, task, options, report) {
        Ok(()) => Ok(curves),
        Err(failure) => Err(FilterError { failure, curves: Box::new(curves) }),
    }
}

fn fill(curves: &mut Curves, task: Task, options: &Options, report: &mut dyn FnMut(f64)) -> Result<(), Failure> {
    let method = Method::named(&options.method)?;
    let times = options.times_on(&curves.scenario)?;
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let moments = order.iter().map(|&index| Moment::at(times[index])).collect();
    let mut run = method.start(Request {
        scenario: curves.scenario.clone(),
        moments,
        settings: options.settings.clone(),
        task,
        clusters: options.clusters_in(&curves.scenario)?,
    })?;
    curves.warnings = method.check_settings(&options.settings).unwrap_or_default();
    if !method.takes_clusters && !options.clusters.is_empty() {
        curves.warnings.push(format!("{} takes no clusters, so they are ignored", method.name));
    }

    let mut estimates = vec![None; times.len()];
    let mut readings = Vec::new();
    let outcome = loop {
        let progress = run.step(&mut readings);
        readings.drain(..).for_each(|reading| estimates[order[reading.moment]] = Some(reading.estimate));
        match progress {
            Ok(Progress::Working(share)) => report(share),
            ended => break ended.map(drop),
        }
    };
    let notes = run.notes();
    curves.warnings.extend(notes.caution);
    curves.free_energy = notes.free_energy;
    let reached = times.into_iter().zip(estimates).filter_map(|(time, estimate)| Some((time, estimate?)));
    (curves.times, curves.estimates) = reached.unzip();
    outcome
}
