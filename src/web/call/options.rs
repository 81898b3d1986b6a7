//! The arguments of a call, checked as the command checks its own.

use crate::formats::import::{Content, understand};
use crate::inference::{METHODS, REFERENCE};
use crate::model::wording::suggestion;
use crate::{Options, Scenario};
use serde_json::{Map, Value};

const OTHER_NAMES: [&str; 7] = ["method", "times", "steps", "clusters", "evidence", "kl", "threads"];

/// The scenario, the options and any warnings; or else the kind of refusal and its message.
pub fn read(scenario: &str, options: &str) -> Result<(Scenario, Options, Vec<String>), (&'static str, String)> {
    let (bad_input, bad_request) = (|message| ("bad-input", message), |message| ("bad-request", message));
    let given: Map<String, Value> = serde_json::from_str(options).unwrap_or_default();
    let options = choose(&given).map_err(bad_request)?;
    let (mut scenario, mut warnings) = Scenario::read(scenario.as_bytes()).map_err(|e| bad_input(e.to_string()))?;
    if let Some(table) = given.get("evidence") {
        let table = table.as_str().ok_or_else(|| bad_request("evidence must be the text of a table".into()))?;
        let read =
            understand(table.as_bytes(), Some(&scenario), &[]).map_err(|e| bad_input(format!("evidence: {e}")))?;
        let Content::Evidence(evidence) = read.content else {
            return Err(bad_input("evidence: this is not a table of evidence".into()));
        };
        scenario = evidence.scenario;
        warnings.extend(read.notes);
    }
    Ok((scenario, options, warnings))
}

fn choose(given: &Map<String, Value>) -> Result<Options, String> {
    let method = given.get("method").map_or(Some(REFERENCE.name), Value::as_str).ok_or("method must be a name")?;
    if given.contains_key("times") && given.contains_key("steps") {
        return Err("give times or steps, not both".into());
    }
    given.iter().try_fold(Options::new(method), |options, (name, value)| {
        let must_be = |what: &str| format!("{name} must be {what}");
        Ok(match &**name {
            // A browser's wasm has one thread.
            "method" | "evidence" | "threads" => options,
            "times" => options.times(list(value, Value::as_f64).ok_or_else(|| must_be("a list of finite numbers"))?),
            "steps" => {
                let steps = value.as_u64().ok_or_else(|| must_be("a whole number"))?;
                options.steps(steps.try_into().unwrap_or(usize::MAX))
            }
            "kl" => options.kl(value.as_bool().ok_or_else(|| must_be("true or false"))?),
            "clusters" if value == "auto" => options.automatic_clusters(),
            "clusters" => {
                let sets = list(value, |set| list(set, variable_name));
                options.clusters(sets.ok_or_else(|| must_be("\"auto\", or lists of names such as [[\"A\", \"B\"]]"))?)
            }
            _ => options.setting(setting_named(name)?, value.as_f64().ok_or_else(|| must_be("a finite number"))?),
        })
    })
}

fn list<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(read).collect()
}

fn variable_name(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| value.is_number().then(|| value.to_string()))
}

/// The command's name for a setting, such as `cluster-states` for `clusterStates`.
fn setting_named(name: &str) -> Result<&'static str, String> {
    let camel_case = |name: &str| match name.split_once('-') {
        Some((first, second)) => format!("{first}{}{}", second[..1].to_ascii_uppercase(), &second[1..]),
        None => name.into(),
    };
    let settings = || METHODS.iter().flat_map(|method| method.settings).map(|setting| setting.name);
    settings().find(|setting| camel_case(setting) == name).ok_or_else(|| {
        let known: Vec<String> = settings().chain(OTHER_NAMES).map(camel_case).collect();
        format!("there is no option \"{name}\"; {}", suggestion(name, known.iter().map(String::as_str)))
    })
}
