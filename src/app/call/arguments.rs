//! The arguments of a call, checked as the command checks its own.

use serde_json::{Map, Value};

use super::CallError;
use crate::formats::import::{Content, understand};
use crate::inference::{METHODS, REFERENCE};
use crate::wording::suggestion;
use crate::{FailureKind, Options, Scenario, split};

const OTHER_NAMES: [&str; 8] = ["set", "method", "times", "steps", "clusters", "evidence", "kl", "threads"];

#[derive(Debug, thiserror::Error)]
pub enum OptionError {
    #[error("{name} must be {expected}")]
    WrongType { name: String, expected: &'static str },
    #[error("give times or steps, not both")]
    TimesAndSteps,
    #[error("there is no option \"{name}\"; {hint}")]
    Unknown { name: String, hint: String },
}

impl From<OptionError> for CallError {
    fn from(error: OptionError) -> Self {
        Self::new(FailureKind::BadRequest, error)
    }
}

pub fn wrong_type(name: &str, expected: &'static str) -> OptionError {
    OptionError::WrongType { name: name.into(), expected }
}

/// The scenario as the options `set` and `evidence` leave it, and any warnings.
pub fn read_scenario(scenario: &str, given: &Map<String, Value>) -> Result<(Scenario, Vec<String>), CallError> {
    let (mut scenario, mut warnings) = Scenario::read(scenario.as_bytes()).map_err(CallError::bad_input)?;
    if let Some(set) = given.get("set") {
        let values =
            set.as_object().and_then(|set| set.iter().map(|(name, value)| Some((&**name, value.as_f64()?))).collect());
        let values: Vec<_> = values.ok_or_else(|| wrong_type("set", "finite numbers by name, such as {lambda: 3}"))?;
        scenario = scenario.with_parameters(values).map_err(|error| CallError::bad_input(format!("set: {error}")))?;
    }
    if let Some(table) = given.get("evidence") {
        let table = table.as_str().ok_or_else(|| wrong_type("evidence", "the text of a table"))?;
        let notes;
        (scenario, notes) = split::reports(|| with_evidence(&scenario, table))?;
        warnings.extend(notes);
    }
    Ok((scenario, warnings))
}

fn with_evidence(scenario: &Scenario, table: &str) -> Result<(Scenario, Vec<String>), CallError> {
    let read = understand(table.as_bytes(), Some(scenario), &[])
        .map_err(|refusal| CallError::bad_input(format!("evidence: {refusal}")))?;
    let Content::Evidence(evidence) = read.content else {
        return Err(CallError::bad_input("evidence: this is not a table of evidence"));
    };
    Ok((evidence.scenario, read.notes))
}

pub fn choose(given: &Map<String, Value>) -> Result<Options, OptionError> {
    let method = given
        .get("method")
        .map_or(Some(REFERENCE.name), Value::as_str)
        .ok_or_else(|| wrong_type("method", "a name"))?;
    if given.contains_key("times") && given.contains_key("steps") {
        return Err(OptionError::TimesAndSteps);
    }
    given.iter().try_fold(Options::new(method), |options, (name, value)| {
        let must_be = |expected| wrong_type(name, expected);
        Ok(match &**name {
            // A browser's wasm has one thread.
            "method" | "set" | "evidence" | "threads" => options,
            "times" => options.times(list(value, Value::as_f64).ok_or_else(|| must_be("a list of finite numbers"))?),
            "steps" => {
                let steps = value.as_u64().ok_or_else(|| must_be("a whole number"))?;
                options.steps(steps.try_into().unwrap_or(usize::MAX))
            }
            "kl" => options.kl(value.as_bool().ok_or_else(|| must_be("true or false"))?),
            "clusters" if value == "auto" => options.automatic_clusters(),
            "clusters" => {
                let sets = list(value, |set| list(set, self::name));
                options.clusters(sets.ok_or_else(|| must_be("\"auto\", or lists of names such as [[\"A\", \"B\"]]"))?)
            }
            _ => options.setting(setting_named(name)?, value.as_f64().ok_or_else(|| must_be("a finite number"))?),
        })
    })
}

pub fn list<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(read).collect()
}

/// A number names a state or a variable by its text.
pub fn name(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.is_number().then(|| value.to_string()))
}

/// The command's name for a setting, such as `cluster-states` for `clusterStates`.
fn setting_named(name: &str) -> Result<&'static str, OptionError> {
    let camel_case = |name: &str| match name.split_once('-') {
        Some((first, second)) => format!("{first}{}{}", second[..1].to_ascii_uppercase(), &second[1..]),
        None => name.into(),
    };
    let settings = || METHODS.iter().flat_map(|method| method.settings).map(|setting| setting.name);
    settings().find(|setting| camel_case(setting) == name).ok_or_else(|| {
        let known: Vec<String> = settings().chain(OTHER_NAMES).map(camel_case).collect();
        OptionError::Unknown { name: name.into(), hint: suggestion(name, known.iter().map(String::as_str)) }
    })
}
