//! A document for other tools. Whatever its names are, they stay text in each.

pub mod csv;
mod latex;
pub mod link;
mod prism;
mod python;

use super::{Document, write_document};
use crate::model::limits::TooMany;
use crate::model::{Conditional, Scenario, assignment};
use crate::wording::count;

/// Why a document cannot be written as some kind of file.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ExportError {
    #[error("there are no variables yet; add one first")]
    NoVariables,
    #[error(transparent)]
    TooMany(#[from] TooMany),
    #[error("the script stores the joint matrix, so it takes at most {} joint states", count(*.limit as f64))]
    TooManyJointStates { limit: usize },
    #[error("the fastest rate times the horizon is over 1e10, where SciPy's exponential loses its digits")]
    TooStiff,
    #[error("the curves are still being computed")]
    CurvesUnfinished,
    #[error("there are no curves, since no method has given any")]
    NoCurves,
}

/// A kind of file that can be written from the document alone.
#[derive(Debug)]
pub struct Kind {
    /// The format's name, as `ctbn convert --to` takes it.
    pub name: &'static str,
    pub extension: &'static str,
    pub write: fn(&Document) -> Result<String, ExportError>,
}

pub const SCENARIO: Kind = Kind { name: "scenario", extension: "json", write: |document| Ok(write_document(document)) };
pub const EVIDENCE: Kind = Kind {
    name: "evidence",
    extension: "csv",
    write: |Document { scenario, .. }| Ok(csv::evidence(scenario, scenario.evidence())),
};
pub const LATEX: Kind = Kind { name: "latex", extension: "tex", write: latex::matrices };
pub const SCIPY: Kind = Kind { name: "scipy", extension: "py", write: python::scipy };
pub const PYAGRUM: Kind = Kind { name: "pyagrum", extension: "py", write: python::pyagrum };
pub const PRISM: Kind = Kind { name: "prism", extension: "sm", write: prism::model };

pub const KINDS: &[Kind] = &[SCENARIO, EVIDENCE, LATEX, SCIPY, PYAGRUM, PRISM];

/// The scenario, unless it has no network to write.
fn with_variables(Document { scenario, .. }: &Document) -> Result<&Scenario, ExportError> {
    if scenario.variables().is_empty() { Err(ExportError::NoVariables) } else { Ok(scenario) }
}

/// Each row of a table, after the parents and their states that pick it.
fn rows<'a, T>(scenario: &Scenario, table: &'a Conditional<T>) -> impl Iterator<Item = (Vec<(usize, usize)>, &'a T)> {
    let sizes = scenario.network().sizes(&table.parents);
    let given = move |index| table.parents.iter().copied().zip(assignment(&sizes, index)).collect();
    table.rows.iter().enumerate().map(move |(index, row)| (given(index), row))
}

/// Text in quotes and on one line, as both JSON and Python read it.
fn quoted(text: &str) -> String {
    serde_json::to_string(text).expect("any string can be written as JSON")
}

/// Not generic, since each instance would add to the page's size.
fn joined(separator: &str, items: &mut dyn Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(separator)
}
