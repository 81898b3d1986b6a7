//! How a method describes itself. The page and the command build their menus, flags and legends from this.

use super::failure::{Failure, FailureKind};
use super::request::Request;
use super::settings::{MIN_TOLERANCE, OutOfRange, Setting, Settings, TOLERANCE};
use crate::wording::number;

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// The method's name on the command line and in files.
    pub name: &'static str,
    /// A name short enough for a legend.
    pub label: &'static str,
    /// The name in full, for a list to choose from.
    pub title: &'static str,
    pub summary: &'static str,
    pub settings: &'static [Setting],
    /// The names of the numbers that the method reports about itself at each moment, such as the states that it keeps.
    pub gauges: &'static [&'static str],
    pub takes_clusters: bool,
    /// Whether it can smooth. Every method can filter.
    pub smooths: bool,
    /// Whether each filtered moment is a solve of its own, so that a curve should ask for few.
    pub filters_each_moment_apart: bool,
    /// How an approximate method trades accuracy against time.
    pub sweep: Option<Sweep>,
}

impl PartialEq for Method {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Method {
    /// Refuses a value out of range, and returns a warning for each setting that will not be used as given.
    pub fn check_settings(&self, settings: &Settings) -> Result<Vec<String>, OutOfRange> {
        let mut warnings = Vec::new();
        for (name, &value) in settings {
            let Some(setting) = self.settings.iter().find(|setting| setting.name == name) else {
                warnings.push(format!("{} has no setting \"{name}\", so it is ignored", self.name));
                continue;
            };
            setting.check(value)?;
            if name == TOLERANCE && value < MIN_TOLERANCE {
                let asked = number(value);
                let finest = number(MIN_TOLERANCE);
                warnings.push(format!("a tolerance of {asked} is finer than f64 allows, so it is raised to {finest}"));
            }
        }
        Ok(warnings)
    }

    pub(in crate::inference) fn check(&self, request: &Request) -> Result<(), Failure> {
        self.check_settings(&request.settings).map_err(|error| Failure::new(FailureKind::BadRequest, error))?;
        request.check()
    }
}

/// The values of one setting over which the paper's Figure 2 plots a method's error against its running time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sweep {
    pub setting: &'static str,
    /// The setting's values, cheapest first.
    pub values: &'static [f64],
    /// Other settings, which keep one value throughout.
    pub fixed: &'static [(&'static str, f64)],
}

impl Sweep {
    pub fn settings(&self, value: f64) -> Settings {
        self.fixed.iter().chain(&[(self.setting, value)]).map(|&(name, value)| (name.into(), value)).collect()
    }
}
