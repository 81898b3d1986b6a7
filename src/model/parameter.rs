use super::{InputError, UnknownName, limits};
use crate::formula::names::canonical;
use crate::wording::number;

/// A named number that formulas use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    /// The ends and the step of its slider. The value need not keep to them.
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub step: Option<f64>,
    /// Whether a fit must leave it alone.
    pub is_fixed: bool,
}

impl Parameter {
    pub fn new(name: &str, value: f64) -> Self {
        Self { name: name.into(), value, ..Self::default() }
    }

    /// `index` is its place in the scenario.
    pub(super) fn check(&self, index: usize) -> Result<(), InputError> {
        let fault = |key: &str, cause: String| Err(InputError::at(format!("parameters[{index}].{key}"), cause));
        for (key, value) in [("value", Some(self.value)), ("min", self.min), ("max", self.max), ("step", self.step)] {
            if value.is_some_and(|value| value.is_nan() || value.abs() > limits::MAGNITUDE) {
                return fault(
                    key,
                    format!("the {key} of {} must lie within ±{}", self.name, number(limits::MAGNITUDE)),
                );
            }
        }
        if self.min.zip(self.max).is_some_and(|(min, max)| min >= max) {
            return fault("max", format!("the slider of {} must end above where it starts", self.name));
        }
        if self.step.is_some_and(|step| step <= 0.0) {
            return fault("step", format!("the step of {} must be above 0", self.name));
        }
        Ok(())
    }
}

pub fn parameter_values(parameters: &[Parameter]) -> Vec<f64> {
    parameters.iter().map(|parameter| parameter.value).collect()
}

/// Finds a parameter under any spelling of its name.
pub fn find_parameter(parameters: &[Parameter], name: &str) -> Result<usize, UnknownName> {
    let key = canonical(name);
    let found = parameters.iter().position(|parameter| canonical(&parameter.name) == key);
    found.ok_or_else(|| UnknownName::new("parameter", name, parameters.iter().map(|parameter| &*parameter.name)))
}
