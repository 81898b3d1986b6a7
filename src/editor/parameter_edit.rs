//! Edits of a parameter, and the range of its slider.

use super::ticks::Ticks;
use super::{EditError, formulas};
use crate::formula::Named;
use crate::formula::names::canonical;
use crate::model::{Draft, Parameter};
use crate::wording::number;

#[derive(Clone, Debug)]
pub enum ParameterEdit {
    Rename(String),
    /// `None` lets the slider choose.
    SetMin(Option<f64>),
    SetMax(Option<f64>),
    SetStep(Option<f64>),
    /// Whether a fit must leave it alone.
    SetFixed(bool),
    /// Its value takes its place in the formulas.
    Remove,
}

impl ParameterEdit {
    pub(super) fn apply(self, draft: &mut Draft, index: usize) -> Result<(), EditError> {
        let is_own = |named: Named| named == Named::Parameter(index);
        match self {
            Self::Rename(name) => {
                let name = canonical(&name);
                formulas::rename(draft, &|named| is_own(named).then(|| name.clone()))?;
                draft.parameters[index].name = name;
            }
            Self::SetMin(min) => draft.parameters[index].min = min,
            Self::SetMax(max) => draft.parameters[index].max = max,
            Self::SetStep(step) => draft.parameters[index].step = step,
            Self::SetFixed(is_fixed) => draft.parameters[index].is_fixed = is_fixed,
            Self::Remove => {
                // The parentheses keep the `2λ` of a formula from becoming `23`.
                let value = format!("({})", number(draft.parameters[index].value));
                formulas::rewrite(draft, &|named| is_own(named).then(|| value.clone()))?;
                draft.parameters.remove(index);
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SliderRange {
    pub min: f64,
    pub max: f64,
    pub step: f64,
}

impl SliderRange {
    /// The parameter's own range, with an open end at the next power of ten that leaves the value room to double.
    pub fn of(parameter: &Parameter) -> Self {
        let value = parameter.value;
        let size = if value == 0.0 { 1.0 } else { value.abs() };
        let reach = 10_f64.powf((2.0 * size).log10().ceil());
        let min = parameter.min.unwrap_or(if value < 0.0 { -reach } else { 0.0 }).min(value);
        let max = parameter.max.unwrap_or(reach).max(value);
        let max = if max > min { max } else { min + reach };
        Self { min, max, step: parameter.step.unwrap_or_else(|| Ticks::within(max - min, 200.0).step) }
    }
}
