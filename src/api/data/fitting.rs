//! Fitting a model's rates.

use std::rc::Rc;

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::{DataError, Stepping, TableOptions, as_json};
use crate::formats::View;
use crate::formats::import::Understood;
use crate::learning::fit::{self, Estimate, FitError, FitEvent, FitSettings, Fitted, Unknowns};
use crate::learning::{DataSet, ImpossibleSubject};
use crate::model::Scenario;

/// How to read a table, and how to fit a model to it.
#[derive(Clone, Debug, Default)]
pub struct FitOptions {
    table: TableOptions,
    settings: FitSettings,
}

impl FitOptions {
    /// The usual fit to a table that is read so.
    pub fn new(table: TableOptions) -> Self {
        Self { table, settings: FitSettings::default() }
    }

    /// Leaves out the subjects whose data are impossible under the model, with a warning. Otherwise they are refused.
    #[must_use]
    pub fn leave_out_impossible(mut self) -> Self {
        self.settings.leaves_out_impossible = true;
        self
    }

    /// Takes steps of plain EM, which are far slower to converge.
    #[must_use]
    pub fn em(mut self) -> Self {
        self.settings.uses_em = true;
        self
    }

    /// Stops after so many steps at most.
    #[must_use]
    pub fn iterations(mut self, most: usize) -> Self {
        self.settings.max_iterations = Some(most);
        self
    }

    /// Climbs from so many starts: the model's own values, and others that the seed scatters around them.
    #[must_use]
    pub fn starts(mut self, starts: usize, seed: u64) -> Self {
        self.settings.starts = Some(starts);
        self.settings.seed = seed;
        self
    }
}

/// A model that has been fitted by maximum likelihood.
#[derive(Clone, Debug)]
pub struct Fit {
    pub(crate) fitted: Fitted,
    scenario: Scenario,
    /// The log-likelihood at the start and after each step.
    pub(crate) path: Vec<f64>,
}

impl Fit {
    /// The model with the fitted values.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// One for each parameter that is not fixed, or in a model without parameters for each rate that is not zero.
    pub fn estimates(&self) -> &[Estimate] {
        &self.fitted.estimates
    }

    /// That of all the subjects, each given its first row.
    pub fn log_likelihood(&self) -> f64 {
        self.fitted.log_likelihood
    }

    /// Akaike's criterion: twice the number of estimates, less twice the log-likelihood.
    pub fn aic(&self) -> f64 {
        self.fitted.aic()
    }

    /// How many subjects were used.
    pub fn subjects(&self) -> usize {
        self.fitted.subjects
    }

    /// Whether the values are a maximum.
    pub fn has_converged(&self) -> bool {
        self.fitted.has_converged
    }

    /// What was assumed in reading the table, and any reason to read the estimates with care.
    pub fn warnings(&self) -> &[String] {
        &self.fitted.warnings
    }

    /// `docs/learning.md` lists the keys.
    pub(crate) fn as_json(&self, view: View) -> impl Serialize {
        #[derive(Serialize)]
        struct Json<'a> {
            log_likelihood: f64,
            aic: f64,
            subjects: usize,
            converged: bool,
            iterations: usize,
            #[serde(serialize_with = "by_name")]
            estimates: &'a [Estimate],
            log_likelihoods: &'a [f64],
            left_out: &'a [ImpossibleSubject],
            warnings: &'a [String],
            scenario: Box<RawValue>,
        }
        Json {
            log_likelihood: self.log_likelihood(),
            aic: self.aic(),
            subjects: self.subjects(),
            converged: self.has_converged(),
            iterations: self.fitted.iterations,
            estimates: self.estimates(),
            log_likelihoods: &self.path,
            left_out: &self.fitted.left_out,
            warnings: self.warnings(),
            scenario: as_json(&self.scenario, view),
        }
    }
}

fn by_name<S: Serializer>(estimates: &&[Estimate], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Json<'a> {
        value: f64,
        standard_error: Option<f64>,
        lower: Option<f64>,
        upper: Option<f64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        remark: Option<&'a str>,
    }
    serializer.collect_map(estimates.iter().map(|own| {
        let [lower, upper] = own.interval.map_or([None; 2], |ends| ends.map(Some));
        (
            &own.name,
            Json { value: own.value, standard_error: own.standard_error, lower, upper, remark: own.remark.as_deref() },
        )
    }))
}

/// Fits a model to a table of subjects, starting from its present values.
///
/// ```
/// use ctbn_playground::{FitOptions, Scenario, TableOptions, fit};
///
/// let model = r#"{
///     "format": "ctbn-scenario", "version": 2, "horizon": 10, "parameters": [{"name": "λ", "value": 1}],
///     "variables": [{"name": "Lamp", "states": ["on", "off"], "rules": [{"from": "on", "to": "off", "rate": "λ"}]}]
/// }"#;
/// let table = "subject,time,state\n1,0,on\n1,3,off\n2,0,on\n2,5,off\n";
/// let (model, _warnings) = Scenario::read(model.as_bytes())?;
/// let fitted = fit(&model, table.as_bytes(), &FitOptions::new(TableOptions::new().rows_are_stays(true)))?;
/// assert_eq!(fitted.estimates()[0].value(), 2.0 / 8.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn fit(model: &Scenario, table: &[u8], options: &FitOptions) -> Result<Fit, DataError> {
    let Understood { content: data, notes, .. } = options.table.read(table, Some(model))?;
    let mut fit = Fitting::start(&data.scenario, data.set, options.settings.clone()).finish()?;
    fit.fitted.warnings.splice(..0, notes);
    Ok(fit)
}

pub(crate) struct Fitting {
    model: Scenario,
    pub steps: Stepping<FitEvent>,
}

impl Fitting {
    pub fn start(model: &Scenario, data: Rc<DataSet>, settings: FitSettings) -> Self {
        Self { model: model.clone(), steps: Stepping::new(fit::start(model, data, settings)) }
    }

    /// Does whatever work is left.
    pub fn finish(self) -> Result<Fit, DataError> {
        let mut path = Vec::new();
        for event in self.steps.finish()? {
            match event {
                FitEvent::Step { log_likelihood, .. } => path.push(log_likelihood),
                FitEvent::End(fitted) => {
                    let scenario = Unknowns::of(&self.model).scenario_with(&fitted.values);
                    let scenario = scenario.map_err(|_| DataError(FitError::BadStart.into()))?;
                    path.extend(Some(fitted.log_likelihood).filter(|&end| path.last() < Some(&end)));
                    return Ok(Fit { fitted: *fitted, scenario, path });
                }
            }
        }
        unreachable!("a fit that does not fail has an end")
    }
}
