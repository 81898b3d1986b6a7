//! The log-likelihood of a data set, and the jumps, times and readings that are expected given it.
//!
//! A subject that is watched throughout is [counted](counting) once. Any other goes through the forward–backward driver
//! at each evaluation, unless it has so few joint states that a [`batch`] of subjects can share their matrices,
//! or its looks show every variable, so that a [`panel`] can share its passes.

mod batch;
mod counting;
mod first_row;
mod panel;
mod space;

use std::rc::Rc;
use std::sync::Arc;

use batch::Batch;
use counting::Counting;
pub use counting::check_instants;
pub use first_row::{Starts, first_row_key};
use panel::Panel;

use super::{DataSet, ImpossibleSubject, Subject};
use crate::inference::interface::cost::check_operations;
use crate::inference::linalg::factor::add_scaled;
use crate::inference::queries::sufficient_statistics::{self, TableLayout};
use crate::inference::{Failure, FailureKind, Job, Request, Task};
use crate::model::{Conditional, Draft, InputError, Network, RateMatrix, Scenario, Sensor, Variable, limits};

/// Even a quick fit evaluates the likelihood about so many times.
const FEW_EVALUATIONS: f64 = 30.0;

#[derive(Debug, thiserror::Error)]
#[error("subject {subject}: {cause}")]
struct InSubject<E: std::error::Error> {
    subject: String,
    cause: E,
}

/// The E-step's result.
#[derive(Clone, Debug)]
pub struct Expected {
    /// Given each subject's first row.
    pub log_likelihood: f64,
    /// In the order of a [`TableLayout`].
    pub counts: Vec<f64>,
}

/// A data set, made ready for any rates and chances in a network of one shape.
pub struct Likelihood {
    data: Rc<DataSet>,
    network: Network,
    layout: TableLayout,
    /// The counts of the subjects that are watched throughout.
    counted: Vec<f64>,
    partial: Vec<Partial>,
    starts: Starts,
    batch: Batch,
    panel: Option<Panel>,
    /// A typical time for which a subject is followed.
    pub time_scale: f64,
    /// The subjects that are left out.
    pub impossible: Vec<ImpossibleSubject>,
    /// A guess at how often it will be evaluated, by which the job's progress is told.
    pub evaluations_needed: f64,
    evaluations: f64,
}

/// A subject of which something is not seen.
struct Partial {
    subject: usize,
    /// Its index among the [`Starts`].
    start: usize,
    in_batch: Option<batch::Member>,
    is_in_panel: bool,
}

/// How a subject that is only partly seen is worked out.
#[derive(Clone, Copy, PartialEq)]
pub enum Route {
    Quickest,
    #[cfg(test)]
    Panel,
    #[cfg(test)]
    Driver,
}

impl Route {
    fn may_use_panel(self) -> bool {
        match self {
            #[cfg(test)]
            Self::Driver => false,
            _ => true,
        }
    }
}

impl Likelihood {
    /// Leaves out the subjects that are impossible under the network's present rates.
    pub async fn new(job: &Job, network: &Network, data: &Rc<DataSet>, route: Route) -> Result<Self, Failure> {
        let layout = TableLayout::of(network);
        let mut counting = Counting::new(network, &layout);
        let mut starts = Starts::new(network);
        let mut batch = Batch::new(network, &layout);
        // A panel is costly to set up, so it is made when a subject first needs it. The inner `None` is a network too large.
        let mut panel: Option<Option<Panel>> = None;
        let mut impossible = data.contradictory.clone();
        let mut partial = Vec::new();
        let fastest = network.fastest_exit();
        let mut operations = 0.0;
        let mut followed = 0.0;
        for (index, subject) in data.subjects.iter().enumerate() {
            job.spend(1000 * subject.observations.len() + 20 * network.variables().len()).await;
            if let Some(history) = subject.history(network) {
                impossible.extend(counting.add(subject, &history).err());
                continue;
            }
            let start = match starts.find(subject)? {
                Ok(start) => start,
                Err(why) => {
                    impossible.push(why);
                    continue;
                }
            };
            if subject.end() == 0.0 {
                continue;
            }
            let scenario = scenario_of(starts.network(start), subject)?;
            let in_batch = if route == Route::Quickest { batch.add(&scenario, start) } else { None };
            let mut is_in_panel = false;
            if in_batch.is_none() {
                let panel = panel.get_or_insert_with(|| Panel::new(network, &layout).filter(|_| route.may_use_panel()));
                let in_panel = panel.as_mut().and_then(|panel| panel.add(subject, index));
                is_in_panel = in_panel.is_some();
                operations += in_panel.map_or_else(|| cost_in_driver(subject, &scenario), Ok)?;
                followed += subject.end();
                check_operations(FEW_EVALUATIONS * operations, fastest * followed)?;
            }
            partial.push(Partial { subject: index, start, in_batch, is_in_panel });
        }
        let counted = counting.finish();
        let time_scale = data.mean_duration();
        let mut likelihood = Self {
            data: data.clone(),
            network: network.clone(),
            layout,
            counted,
            partial,
            starts,
            batch,
            panel: panel.flatten(),
            time_scale,
            impossible,
            evaluations_needed: FEW_EVALUATIONS,
            evaluations: 0.0,
        };
        likelihood.leave_out_impossible(job).await?;
        Ok(likelihood)
    }

    /// How many subjects are not left out.
    pub fn subjects(&self) -> usize {
        self.data.subjects.len() + self.data.contradictory.len() - self.impossible.len()
    }

    /// Whether no subject is left that is seen at more than one time.
    pub fn is_empty(&self) -> bool {
        self.partial.is_empty() && self.counted.iter().all(|&count| count == 0.0)
    }

    /// The counts, if nothing is unseen, so that they do not depend on the rates.
    pub fn complete_counts(&self) -> Option<&[f64]> {
        self.partial.is_empty().then_some(&self.counted)
    }

    /// `tables` has a value for each slot. `None` if some subject is impossible under them, or out of reach.
    pub async fn expect(&mut self, job: &Job, tables: &[f64]) -> Option<Expected> {
        let log_likelihood = counting::log_likelihood(&self.network, &self.layout, &self.counted, tables);
        job.spend(20 * tables.len()).await;
        let mut total = Expected { log_likelihood, counts: self.counted.clone() };
        let mut networks = None;
        for index in self.run_together(job, tables, &mut total).await {
            let Partial { subject, start, .. } = self.partial[index];
            if networks.is_none() {
                networks = Some(self.starts.in_network(&with_tables(&self.network, tables).ok()?));
            }
            drive(job, &networks.as_ref()?[start], &self.data.subjects[subject], &mut total).await.ok()?;
        }
        self.evaluations += 1.0;
        job.reach((self.evaluations / self.evaluations_needed).tanh());
        total.log_likelihood.is_finite().then_some(total)
    }

    /// Adds the subjects that the batch and the panel can work out, and returns the places of the others in `partial`.
    async fn run_together(&mut self, job: &Job, tables: &[f64], total: &mut Expected) -> Vec<usize> {
        let members: Vec<_> = self.partial.iter().map(|partial| partial.in_batch.as_ref()).collect();
        let mut others = self.batch.expect(job, tables, &members, total).await;
        if let Some(panel) = self.panel.as_ref().filter(|_| self.partial.iter().any(|partial| partial.is_in_panel)) {
            let mut is_taken = vec![false; self.data.subjects.len()];
            for partial in &self.partial {
                is_taken[partial.subject] = partial.is_in_panel;
            }
            panel.expect(job, tables, &mut is_taken, total).await;
            others.retain(|&place| !is_taken[self.partial[place].subject]);
        }
        others
    }

    async fn leave_out_impossible(&mut self, job: &Job) -> Result<(), Failure> {
        let mut unused = Expected { log_likelihood: 0.0, counts: vec![0.0; self.layout.width()] };
        let mut is_possible = vec![true; self.partial.len()];
        for index in self.run_together(job, &TableLayout::values(&self.network), &mut unused).await {
            let subject = &self.data.subjects[self.partial[index].subject];
            match drive(job, self.starts.network(self.partial[index].start), subject, &mut unused).await {
                Ok(()) => {}
                Err(failure) if failure.kind == FailureKind::ImpossibleEvidence => {
                    self.impossible.push(ImpossibleSubject::new(subject, &failure.observations, &failure));
                    is_possible[index] = false;
                }
                Err(failure) => return Err(named(subject, failure)),
            }
        }
        let mut is_possible = is_possible.into_iter();
        self.partial.retain(|_| is_possible.next() == Some(true));
        self.impossible.sort_by_key(|each| each.lines.first().copied());
        Ok(())
    }
}

fn named(subject: &Subject, failure: Failure) -> Failure {
    failure.wrapped(|cause| InSubject { subject: subject.name.clone(), cause })
}

fn scenario_of(network: &Network, subject: &Subject) -> Result<Scenario, Failure> {
    let scenario = Scenario::of(network, subject.end().max(limits::MIN_HORIZON), subject.observations.clone());
    scenario.map_err(|cause| named(subject, Failure::new(FailureKind::TooLarge, cause)))
}

fn cost_in_driver(subject: &Subject, scenario: &Scenario) -> Result<f64, Failure> {
    let request = Request { task: Task::Smooth, ..Request::of(scenario) };
    Ok(sufficient_statistics::check_cost(&request).map_err(|failure| named(subject, failure))?.0)
}

/// Adds one subject by the forward–backward driver, given its first row.
async fn drive(job: &Job, network: &Network, subject: &Subject, total: &mut Expected) -> Result<(), Failure> {
    let (counts, log_likelihood) =
        job.unreported(sufficient_statistics::by_parents(job, &scenario_of(network, subject)?)).await?;
    add_scaled(&mut total.counts, 1.0, &counts);
    total.log_likelihood += log_likelihood;
    first_row::take_away(network, subject, total)
}

/// The network in plain numbers, which are those of `tables`.
pub fn with_tables(network: &Network, mut tables: &[f64]) -> Result<Network, InputError> {
    let mut draft = Draft { horizon: 1.0, ..Draft::default() };
    let mut take = |length: usize| tables.split_off(..length).expect("there is a value for each slot");
    for variable in network.variables() {
        let size = variable.states.len();
        let rows = variable.rates.rows.iter().map(|_| RateMatrix::from_entries(size, take(size * size)));
        let rows = rows.collect::<Result<_, _>>().map_err(|cause| InputError::at(&variable.name, cause))?;
        let rates = Conditional { parents: variable.rates.parents.clone(), rows };
        draft.variables.push(Arc::new(Variable { rates, rules: None, ..Variable::clone(variable) }));
    }
    for sensor in network.sensors() {
        let rows = sensor.rows.iter().map(|row| take(row.len()).iter().map(|&chance| chance.into()).collect());
        draft.sensors.push(Arc::new(Sensor { rows: rows.collect(), ..Sensor::clone(sensor) }));
    }
    Ok(Scenario::new(draft)?.network().clone())
}
