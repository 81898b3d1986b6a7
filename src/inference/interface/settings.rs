use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::model::wording::number;

/// The values chosen for a method's settings, by name. A setting that is absent keeps its default.
pub type Settings = BTreeMap<String, f64>;

/// A number that steers a method. The page builds its controls from these.
#[derive(Debug, PartialEq)]
pub struct Setting {
    /// As on the command line.
    pub name: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// `None` where the method decides for itself.
    pub default: Option<f64>,
    pub range: RangeInclusive<f64>,
    pub whole: bool,
}

/// Rounding in `f64` swamps any finer tolerance.
pub const FINEST_TOLERANCE: f64 = 1e-15;
pub const TOLERANCE: &str = "tolerance";

impl Setting {
    pub const fn tolerance(default: f64, help: &'static str) -> Self {
        Self { name: TOLERANCE, label: "tolerance", help, default: Some(default), range: 0.0..=0.1, whole: false }
    }

    pub const fn theta(help: &'static str) -> Self {
        Self { name: "theta", label: "θ", help, default: Some(4.0), range: 1e-6..=1e9, whole: false }
    }

    pub fn check(&self, value: f64) -> Result<(), String> {
        if self.range.contains(&value) && (!self.whole || value.fract() == 0.0) {
            return Ok(());
        }
        let kind = if self.whole { "a whole number" } else { "a number" };
        let (least, most) = (number(*self.range.start()), number(*self.range.end()));
        Err(format!("{} must be {kind} from {least} to {most}, not {}", self.name, number(value)))
    }

    /// The chosen value, or else the default.
    pub fn value(&self, settings: &Settings) -> Option<f64> {
        let value = settings.get(self.name).copied().or(self.default)?;
        Some(if self.name == TOLERANCE { value.max(FINEST_TOLERANCE) } else { value })
    }

    /// The value of a setting that has a default.
    pub fn required(&self, settings: &Settings) -> f64 {
        self.value(settings).expect("this setting has a default")
    }
}
