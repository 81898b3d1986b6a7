//! A result on its way to the JavaScript API. `www/js/result.js` gives it the shape that `ctbn.d.ts` declares.
//!
//! Whatever is keyed by a user's names travels as a list, since a name such as `__proto__` is no safe key to assign.

use serde::Serialize;

use super::messages::Numbers;
use super::readings::MethodCurves;
use crate::Curves;
use crate::inference::{Estimate, Method, Task};
use crate::model::Scenario;

#[derive(Serialize)]
pub struct ApiResult<'a> {
    method: &'static str,
    task: &'static str,
    times: Numbers,
    /// Each variable's name and states.
    states: Vec<(&'a str, &'a [String])>,
    /// Each probability by time, variable and state. Any bands follow in the same order, each as its two ends.
    numbers: Numbers,
    log_likelihood: Numbers,
}

/// What only a call of `filter` or `smooth` reports.
#[derive(Serialize)]
pub struct ApiDetails<'a> {
    reference: Option<&'static str>,
    /// The KL from exact, by variable and time.
    kl: Option<Vec<Numbers>>,
    noise_floor: Option<Vec<Numbers>>,
    /// Each gauge's name and values.
    gauges: Vec<(&'static str, Numbers)>,
    clusters: Option<Vec<Vec<&'a str>>>,
    free_energy: &'a [f64],
    /// Each parameter's name and value.
    parameters: Vec<(&'a str, f64)>,
}

impl<'a> ApiResult<'a> {
    pub fn of_call(curves: &'a Curves) -> Self {
        let estimates = curves.times().iter().copied().zip(&curves.estimates);
        Self::new(curves.method, curves.task, &curves.scenario, estimates.collect())
    }

    /// The curves that the page shows, with one entry for each time.
    pub fn of_page(curves: &'a MethodCurves) -> Self {
        let after_evidence = curves.known().filter(|(moment, _)| !moment.just_before);
        let estimates = after_evidence.map(|(moment, estimate)| (moment.time, estimate));
        Self::new(curves.request.method(), curves.request.task, &curves.request.scenario, estimates.collect())
    }

    fn new(method: &Method, task: Task, scenario: &'a Scenario, estimates: Vec<(f64, &Estimate)>) -> Self {
        let mut result = Self {
            method: method.name,
            task: if task == Task::Smooth { "smooth" } else { "filter" },
            times: Numbers::default(),
            states: scenario.variables().iter().map(|variable| (&*variable.name, &*variable.states)).collect(),
            numbers: Numbers::default(),
            log_likelihood: Numbers::default(),
        };
        for &(time, estimate) in &estimates {
            result.times.0.push(time);
            result.numbers.0.extend_from_slice(&estimate.marginals);
            // Adding zero turns −0 into 0.
            result.log_likelihood.0.push(estimate.log_likelihood + 0.0);
        }
        for (_, estimate) in &estimates {
            result.numbers.0.extend_from_slice(estimate.band.as_flattened());
        }
        result
    }
}

impl<'a> ApiDetails<'a> {
    pub fn of(curves: &'a Curves) -> Self {
        let over_time = |value: &dyn Fn(usize) -> f64| Numbers((0..curves.times().len()).map(value).collect());
        let by_variable = |value: fn(&Curves, usize, usize) -> Option<f64>| {
            let curve = |variable| over_time(&|time| value(curves, variable, time).unwrap_or(f64::NAN));
            (0..curves.scenario.variables().len()).map(curve).collect()
        };
        let gauges = curves.method.gauges.iter().enumerate();
        Self {
            reference: curves.reference.as_ref().map(|reference| reference.method.name),
            kl: curves.reference.is_some().then(|| by_variable(Curves::kl_of)),
            noise_floor: curves.has_noise_floor().then(|| by_variable(Curves::noise_floor_of)),
            gauges: gauges.map(|(gauge, &name)| (name, over_time(&|time| curves.gauges(time)[gauge]))).collect(),
            clusters: curves.clusters(),
            free_energy: &curves.free_energy,
            parameters: curves.scenario.parameters().iter().map(|own| (&*own.name, own.value)).collect(),
        }
    }
}
