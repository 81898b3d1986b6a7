//! The JSON files of causal-hub and PyCTBN.

mod causal_hub;
mod pyctbn;

use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::matrix::settling_time;
use super::{Network, Reader, Refusal, json};
use crate::formats::matrix;
use crate::model::{Draft, InputError, Place, RateMatrix, Scenario, UnknownName, Variable};

#[derive(Clone, Copy)]
pub enum Tool {
    CausalHub,
    PyCtbn,
}

/// A scenario of our own may speak of these keys in its texts, where their quotes are escaped.
pub fn tool_of(text: &str) -> Option<Tool> {
    let has_key =
        |key: &str| text.match_indices(key).any(|(at, _)| text[at + key.len()..].trim_start().starts_with(':'));
    if !text.trim_start().starts_with(['{', '[']) || text.contains("\"ctbn-scenario\"") {
        None
    } else if has_key("\"dyn.str\"") || has_key("\"dyn.cims\"") {
        Some(Tool::PyCtbn)
    } else {
        (has_key("\"cims\"") || text.contains("\"catctbn\"")).then_some(Tool::CausalHub)
    }
}

impl Tool {
    pub fn read(self, reader: &mut Reader) -> Result<Network, Refusal> {
        match self {
            Self::CausalHub => causal_hub::read(reader),
            Self::PyCtbn => pyctbn::read(reader),
        }
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Refusal> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    let refuse = |path: String, error: serde_json::Error| {
        let place = Place::Position { path, line: error.line(), column: error.column() };
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        json::refusal(text, InputError::new(place, cause))
    };
    let parsed = serde_path_to_error::deserialize(&mut deserializer);
    let parsed = parsed
        .map_err(|error| refuse(error.path().to_string().trim_start_matches(['.', '?']).into(), error.into_inner()))?;
    deserializer.end().map_err(|error| refuse(String::new(), error))?;
    Ok(parsed)
}

/// `subject` says whose matrix it is.
fn rate_matrix(
    reader: &mut Reader,
    rows: &[Vec<f64>],
    states: &[String],
    subject: &str,
) -> Result<RateMatrix, Refusal> {
    let cells = rows.iter().map(|row| row.iter().copied().map(Some).collect()).collect();
    let (rates, warning) =
        matrix::from_cells(&cells, states).map_err(|fault| Refusal::new(format!("{subject}: {}", fault.cause)))?;
    if warning.is_some() {
        reader.note("the file's diagonals are rounded, so each was worked out again from its row".into());
    }
    Ok(rates)
}

fn find_variable(names: &[&str], name: &str) -> Result<usize, Refusal> {
    names
        .iter()
        .position(|other| *other == name)
        .ok_or_else(|| Refusal::new(UnknownName::new("variable", name, names.iter().copied())))
}

/// The timeline is long enough for the network to settle.
fn scenario(variables: Vec<Arc<Variable>>, title: String, description: String) -> Result<Scenario, Refusal> {
    let draft = Draft { horizon: settling_time(&variables), variables, title, description, ..Draft::default() };
    Scenario::new(draft).map_err(|error| Refusal::new(error.cause))
}
