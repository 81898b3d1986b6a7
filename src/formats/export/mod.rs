//! A document for other tools. Whatever its names are, they stay text in each.

pub mod csv;

use super::{Document, write_document};

/// A kind of file that can be written from the document alone.
#[derive(Debug)]
pub struct Kind {
    /// As `ctbn convert --to` takes it.
    pub name: &'static str,
    pub extension: &'static str,
    /// The error says why this document cannot be written so.
    pub write: fn(&Document) -> Result<String, String>,
}

pub const SCENARIO: Kind = Kind { name: "scenario", extension: "json", write: |document| Ok(write_document(document)) };
pub const EVIDENCE: Kind = Kind {
    name: "evidence",
    extension: "csv",
    write: |Document { scenario, .. }| Ok(csv::evidence(scenario, scenario.evidence())),
};

pub const KINDS: &[Kind] = &[SCENARIO, EVIDENCE];
