//! Fitting by maximum likelihood, with standard errors from the observed information.

mod symmetric;
mod unknowns;
mod objective;
mod metric;
mod lbfgs;
mod curvature;
mod maximum;
mod em;
pub mod starts;
mod report;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use lbfgs::{Climb, TOLERANCE};
use maximum::{EQUAL, Maximum};
use objective::{MAX_JUMPS_PER_SUBJECT, Objective, Source};
pub use report::Estimate;
use report::Report;
use serde::{Deserialize, Serialize};
pub use unknowns::Unknowns;

use super::likelihood::{Likelihood, Route, with_tables};
use super::{DataSet, ImpossibleSubject, ImpossibleSubjects};
use crate::inference::methods::sampling::Random;
use crate::inference::{Failure, FailureKind, Job, Run};
use crate::model::{Scenario, limits};
use crate::wording::{counted, rounded};

/// The most values that can be fitted together. Whole trajectories take any number of such blocks.
pub const MAX_UNKNOWNS: usize = 400;
const STARTS_WITH_HIDDEN_VARIABLES: usize = 5;
/// A further start lies within this many powers of `e` of the first.
const SPREAD_OF_STARTS: f64 = 1.5;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FitSettings {
    /// Whether to take steps of plain EM, and not the far quicker ones of a quasi-Newton method.
    pub uses_em: bool,
    pub max_iterations: Option<usize>,
    /// By default there are several if a variable is hidden, and otherwise one.
    pub starts: Option<usize>,
    pub seed: u64,
    pub leaves_out_impossible: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum FitError {
    #[error("the model has no variables")]
    NoVariables,
    #[error("there is nothing to learn from: no subject is seen at more than one time")]
    NoInformation,
    #[error(
        "{name} cannot be fitted, since the chances in the row of {cell} would no longer sum to 1; write one of them as 1 \
         minus the others, or fix it"
    )]
    RowWouldNotSumToOne { name: String, cell: String },
    #[error("the likelihood cannot be worked out at the present values; start from more moderate ones")]
    BadStart,
}

impl From<FitError> for Failure {
    fn from(error: FitError) -> Self {
        Self::new(FailureKind::BadRequest, error)
    }
}

/// What a fit has found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fitted {
    /// For [`Unknowns::scenario_with`].
    pub values: Vec<f64>,
    pub estimates: Vec<Estimate>,
    pub log_likelihood: f64,
    pub subjects: usize,
    pub left_out: Vec<ImpossibleSubject>,
    pub has_converged: bool,
    pub iterations: usize,
    pub warnings: Vec<String>,
}

impl Fitted {
    pub fn aic(&self) -> f64 {
        2.0 * (self.estimates.len() as f64 - self.log_likelihood)
    }
}

/// What a fit yields: the start, each point that is better than all before it, and then the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FitEvent {
    Step { values: Vec<f64>, log_likelihood: f64 },
    End(Box<Fitted>),
}

pub fn start(scenario: &Scenario, data: Rc<DataSet>, settings: FitSettings) -> Box<dyn Run<FitEvent>> {
    let scenario = scenario.clone();
    Job::start(0.0, async move |job, output| {
        let mut best = f64::NEG_INFINITY;
        let mut report = |values: &[f64], log_likelihood: f64| {
            if log_likelihood > best {
                best = log_likelihood;
                output.push(FitEvent::Step { values: values.to_vec(), log_likelihood });
            }
        };
        let unknowns = Unknowns::of(&scenario);
        let fitted = Fitting::new(job, &scenario, &unknowns, &data, &settings).await?.finish(&mut report).await?;
        output.push(FitEvent::End(fitted.into()));
        Ok(())
    })
}

/// A model and a data set that have been checked against each other.
pub struct Fitting<'a> {
    job: &'a Job,
    unknowns: &'a Unknowns,
    settings: &'a FitSettings,
    pub likelihood: Likelihood,
    pub values: Vec<f64>,
    starts: usize,
    iterations: usize,
    warnings: Vec<String>,
}

impl<'a> Fitting<'a> {
    pub async fn new(
        job: &'a Job,
        scenario: &Scenario,
        unknowns: &'a Unknowns,
        data: &Rc<DataSet>,
        settings: &'a FitSettings,
    ) -> Result<Self, Failure> {
        if scenario.variables().is_empty() {
            return Err(FitError::NoVariables.into());
        }
        unknowns.check()?;
        let values = starts::inside(unknowns, data.mean_duration());
        let tables = unknowns.tables(&values).ok_or(FitError::BadStart)?;
        let network = with_tables(scenario.network(), &tables).map_err(|_| FitError::BadStart)?;
        let mut likelihood = Likelihood::new(job, &network, data, Route::Quickest).await?;
        let mut warnings =
            Vec::from_iter(ImpossibleSubjects::check(&likelihood.impossible, settings.leaves_out_impossible)?);
        if likelihood.is_empty() {
            return Err(FitError::NoInformation.into());
        }
        if unknowns.fitted.is_empty() {
            warnings.push("nothing is fitted, since every parameter is fixed or every rate is 0".into());
        }
        let usual = if data.has_hidden_variables(&network) { STARTS_WITH_HIDDEN_VARIABLES } else { 1 };
        let starts = settings.starts.unwrap_or(usual).max(1);
        // A climb takes about one step for each value, and the curvature two evaluations.
        likelihood.evaluations_needed += ((starts + 2) * unknowns.fitted.len()) as f64;
        Ok(Self { job, unknowns, settings, likelihood, values, starts, iterations: 0, warnings })
    }

    fn max_iterations(&self) -> usize {
        self.settings.max_iterations.unwrap_or(if self.settings.uses_em { 10_000 } else { 1000 })
    }

    pub async fn finish(mut self, report: &mut dyn FnMut(&[f64], f64)) -> Result<Fitted, Failure> {
        let mut outcome = Report::new(self.unknowns);
        if let Some(counts) = self.likelihood.complete_counts().map(<[f64]>::to_vec) {
            report(&self.values.clone(), self.log_likelihood().await?);
            self.fit_counts(&counts, &mut outcome).await?;
        } else {
            self.fit_partial(&mut outcome, report).await?;
        }
        let log_likelihood = self.log_likelihood().await?;
        if !outcome.has_converged {
            self.warnings.push(format!(
                "the fit has not converged after {}, so these values are no maximum and have no standard errors; go on \
                 from here, or from other values",
                counted(self.iterations, "iteration")
            ));
            self.warnings.extend(self.warning_of_endless_rise());
        }
        self.warnings.extend(outcome.warnings(&self.values));
        let mut estimates = Vec::new();
        for &unknown in &self.unknowns.fitted {
            estimates.push(outcome.estimate(unknown, self.values[unknown]));
            self.job.spend(1000).await;
        }
        Ok(Fitted {
            estimates,
            log_likelihood,
            subjects: self.likelihood.subjects(),
            has_converged: outcome.has_converged,
            left_out: self.likelihood.impossible,
            values: self.values,
            iterations: self.iterations,
            warnings: self.warnings,
        })
    }

    fn warning_of_endless_rise(&self) -> Option<String> {
        let tables = self.unknowns.tables(&self.values)?;
        let rates = self.unknowns.cells.iter().filter(|cell| cell.diagonal.is_some());
        let fastest = rates.max_by(|a, b| tables[a.slot].total_cmp(&tables[b.slot]))?;
        (tables[fastest.slot] * self.likelihood.time_scale > MAX_JUMPS_PER_SUBJECT / 100.0).then(|| {
            format!(
                "the likelihood still rises as \"{}\" grows, so it may have no maximum. That happens if a state that is \
                 entered at exact times can be left again at any speed",
                self.unknowns.describe(fastest)
            )
        })
    }

    async fn log_likelihood(&mut self) -> Result<f64, FitError> {
        let tables = self.unknowns.tables(&self.values).ok_or(FitError::BadStart)?;
        Ok(self.likelihood.expect(self.job, &tables).await.ok_or(FitError::BadStart)?.log_likelihood)
    }

    async fn fit_counts(&mut self, counts: &[f64], outcome: &mut Report<'_>) -> Result<(), Failure> {
        let Self { job, unknowns, .. } = *self;
        let most = self.max_iterations();
        for block in &unknowns.blocks() {
            check_size(block.unknowns.len())?;
            job.spend(100 * block.cells.len() + 100).await;
            let maximum = match Maximum::by_counting(unknowns, block, counts, &self.values) {
                Some(maximum) => maximum,
                None => {
                    let time_scale = self.likelihood.time_scale;
                    let source = Source::Counts(counts);
                    let mut objective =
                        Objective { job, unknowns, block, values: &mut self.values, source, time_scale };
                    let mut climb = Climb { tolerance: TOLERANCE, iterations_left: most, report: &mut |_, _| {} };
                    let start = objective.at(objective.present_values()).await.ok_or(FitError::BadStart)?;
                    let end = climb.from(&mut objective, start).await;
                    let maximum = Maximum::near(&mut objective, end, &mut climb).await;
                    self.iterations = self.iterations.max(most - climb.iterations_left);
                    maximum
                }
            };
            outcome.add(block, maximum, &mut self.values);
        }
        Ok(())
    }

    async fn fit_partial(
        &mut self,
        outcome: &mut Report<'_>,
        report: &mut dyn FnMut(&[f64], f64),
    ) -> Result<(), Failure> {
        let Self { job, unknowns, .. } = *self;
        self.climb(TOLERANCE, report).await?;
        // EM is left where it ends, since it is there to be watched.
        let allowed = if self.settings.uses_em { 0 } else { self.max_iterations() - self.iterations };
        let mut climb = Climb { tolerance: TOLERANCE, iterations_left: allowed, report };
        let block = &unknowns.whole();
        let is_cut_short = self.iterations == self.max_iterations();
        let time_scale = self.likelihood.time_scale;
        let source = Source::Data(&mut self.likelihood);
        let mut objective = Objective { job, unknowns, block, values: &mut self.values, source, time_scale };
        let maximum = if is_cut_short {
            Maximum::unsettled(objective.present_values())
        } else {
            let end = objective.at(objective.present_values()).await.ok_or(FitError::BadStart)?;
            Maximum::near(&mut objective, end, &mut climb).await
        };
        self.iterations += allowed - climb.iterations_left;
        outcome.add(block, maximum, &mut self.values);
        Ok(())
    }

    /// Climbs from each start, keeps the best values, and returns their log-likelihood.
    pub async fn climb(&mut self, tolerance: f64, report: &mut dyn FnMut(&[f64], f64)) -> Result<f64, Failure> {
        check_size(self.unknowns.fitted.len())?;
        let first = self.values.clone();
        let mut ends: Vec<f64> = Vec::new();
        let mut best = f64::NEG_INFINITY;
        for start in 0..self.starts {
            let mut random = Random::keyed(self.settings.seed, &[start]);
            let mut values = match start {
                0 => first.clone(),
                _ => starts::scattered(self.unknowns, &first, SPREAD_OF_STARTS, &mut random),
            };
            let mut climb = Climb { tolerance, iterations_left: self.max_iterations(), report };
            let Some(end) = self.climb_from(&mut values, &mut climb).await else { continue };
            ends.push(end);
            // Of equal maxima, such as those that only swap hidden states, the one from the user's own start is kept.
            if end > best + EQUAL {
                best = end;
                self.values = values;
                self.iterations = self.max_iterations() - climb.iterations_left;
            }
        }
        let next_best = ends.iter().copied().filter(|&end| end < best - 0.01).reduce(f64::max);
        if let Some(next_best) = next_best.filter(|_| self.iterations < self.max_iterations()) {
            self.warnings.push(format!(
                "the likelihood has more than one peak: {} of {} starts reached this one, and the next best has a \
                 log-likelihood of {}. More starts might find a higher one",
                ends.iter().filter(|&&end| end >= best - 0.01).count(),
                ends.len(),
                rounded(next_best, 7)
            ));
        }
        if ends.is_empty() { Err(FitError::BadStart.into()) } else { Ok(best) }
    }

    async fn climb_from(&mut self, values: &mut [f64], climb: &mut Climb<'_>) -> Option<f64> {
        let Self { job, unknowns, .. } = *self;
        if self.settings.uses_em {
            return em::climb(job, unknowns, &mut self.likelihood, values, climb).await;
        }
        let time_scale = self.likelihood.time_scale;
        let source = Source::Data(&mut self.likelihood);
        let mut objective = Objective { job, unknowns, block: &unknowns.whole(), values, source, time_scale };
        let start = objective.at(objective.present_values()).await?;
        (climb.report)(objective.values, start.log_likelihood);
        let end = climb.from(&mut objective, start).await;
        objective.set(&end.values);
        Some(end.log_likelihood)
    }
}

fn check_size(unknowns: usize) -> Result<(), Failure> {
    let advice = "tie rates together with parameters, or fix some";
    limits::check(unknowns, MAX_UNKNOWNS, "values to fit together", advice)
        .map_err(|cause| Failure::new(FailureKind::TooLarge, cause))
}
