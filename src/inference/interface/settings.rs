//! The numbers that steer a method.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::wording::number;

/// The values chosen for a method's settings, by name. A setting that is absent keeps its default.
pub type Settings = BTreeMap<String, f64>;

/// A number that steers a method. The page builds a control for each, and the command a flag.
#[derive(Debug, PartialEq)]
pub struct Setting {
    /// The setting's name on the command line and in files.
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// `None` where the method decides for itself.
    pub default: Option<f64>,
    pub range: RangeInclusive<f64>,
    /// Whether it must be a whole number.
    pub whole: bool,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "{name} must be {} from {} to {}, not {}",
    if *.whole { "a whole number" } else { "a number" },
    number(*.range.start()),
    number(*.range.end()),
    number(*.value)
)]
pub struct OutOfRange {
    name: &'static str,
    whole: bool,
    range: RangeInclusive<f64>,
    value: f64,
}

/// Rounding in `f64` swamps any finer tolerance.
pub const MIN_TOLERANCE: f64 = 1e-15;
pub const TOLERANCE: &str = "tolerance";

impl Setting {
    pub const fn tolerance(default: f64, help: &'static str) -> Self {
        Self { name: TOLERANCE, label: "tolerance", help, default: Some(default), range: 0.0..=0.1, whole: false }
    }

    pub const fn theta(help: &'static str) -> Self {
        Self { name: "theta", label: "θ", help, default: Some(4.0), range: 1e-6..=1e9, whole: false }
    }

    pub fn check(&self, value: f64) -> Result<(), OutOfRange> {
        if self.range.contains(&value) && (!self.whole || value.fract() == 0.0) {
            return Ok(());
        }
        Err(OutOfRange { name: self.name, whole: self.whole, range: self.range.clone(), value })
    }

    /// The chosen value, or else the default.
    pub fn value(&self, settings: &Settings) -> Option<f64> {
        let value = settings.get(self.name).copied().or(self.default)?;
        Some(if self.name == TOLERANCE { value.max(MIN_TOLERANCE) } else { value })
    }

    /// The value of a setting that has a default.
    pub fn required(&self, settings: &Settings) -> f64 {
        self.value(settings).expect("this setting has a default")
    }
}
