//! `ask`, from its arguments to its report.

use serde_json::{Map, Value};

use super::arguments::{OptionError, list, read_scenario, wrong_type};
use super::{CallError, Calling, Reporting, json};
use crate::api::{AskError, AskOptions, Asking, Sweep};
use crate::inference::Progress;
use crate::questions::Sampling;
use crate::wording::suggestion;

const NAMES: [&str; 6] = ["set", "evidence", "sweep", "time", "runs", "seed"];

impl From<AskError> for CallError {
    fn from(error: AskError) -> Self {
        let offer = format!("; pass runs: {} for an estimate with a 95% band", Sampling::USUAL.runs);
        let message = format!("{error}{}", if error.can_be_sampled { &offer } else { "" });
        Self { time: error.failure.time, ..Self::new(error.kind(), message) }
    }
}

pub fn ask(scenario: &str, given: &Map<String, Value>) -> Result<Calling, CallError> {
    let (questions, options) = choose(given)?;
    let (scenario, warnings) = read_scenario(scenario, given)?;
    Ok(Calling::reporting(Asking::start(&scenario, &questions, options)?, warnings))
}

impl Reporting for Asking {
    fn step(&mut self) -> Progress {
        Asking::step(self)
    }

    fn report(self: Box<Self>) -> Result<String, CallError> {
        Ok(json(&self.finish()?))
    }
}

/// The questions and the options. The library's script adds the questions, and makes a list of pairs of the sweeps.
fn choose(given: &Map<String, Value>) -> Result<(Vec<String>, AskOptions), OptionError> {
    let mut questions = Vec::new();
    let mut options = AskOptions::default();
    let mut runs = None;
    let mut seed = 0;
    for (name, value) in given {
        let must_be = |expected| wrong_type(name, expected);
        match &**name {
            "set" | "evidence" => {}
            "questions" => {
                questions = list(value, |text| text.as_str().map(String::from)).ok_or_else(|| must_be("texts"))?
            }
            "sweep" => {
                let sweep = |pair: &Value| {
                    Some(Sweep { name: pair[0].as_str()?.into(), values: list(&pair[1], Value::as_f64)? })
                };
                options.sweeps = list(value, sweep)
                    .ok_or_else(|| must_be("lists of finite numbers by name, such as {s: [1, 2, 3]}"))?;
            }
            "time" => options.time = Some(value.as_f64().ok_or_else(|| must_be("a finite number"))?),
            "runs" => {
                let count = value.as_u64().filter(|count| (2..=100_000_000).contains(count));
                runs = Some(count.ok_or_else(|| must_be("a whole number from 2 to 100,000,000"))? as usize);
            }
            "seed" => {
                seed = value
                    .as_u64()
                    .filter(|&seed| seed <= u32::MAX.into())
                    .ok_or_else(|| must_be("a whole number below 2^32"))?
            }
            _ => return Err(OptionError::Unknown { name: name.clone(), hint: suggestion(name, NAMES) }),
        }
    }
    options.sampling = runs.map(|runs| Sampling { runs, seed });
    Ok((questions, options))
}
