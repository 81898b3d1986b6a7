//! Text in and out. Whatever a user brings passes through [`import::understand`].

mod document;
pub mod export;
mod fingerprint;
pub mod import;
pub mod matrix;
pub mod number;
mod scenario;
pub mod text;
mod warnings;

pub use document::{Document, Point, View};
pub use fingerprint::fingerprint;
pub use scenario::{write_document, write_piece};
pub use warnings::Warnings;

use crate::model::InputError;

/// What was read, and anything in it that was ignored or adjusted.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub document: Document,
    pub warnings: Vec<String>,
}

pub fn read_document(bytes: &[u8]) -> Result<Loaded, InputError> {
    let mut warnings = Warnings::default();
    let text = text::decode(bytes, &mut warnings)?;
    let document = scenario::read_document(&text, &mut warnings)?;
    Ok(Loaded { document, warnings: warnings.messages })
}

/// Reads what [`write_document`] wrote, which needs no decoding and may be longer than a file is allowed to be.
pub fn read_back(text: &str) -> Result<Document, InputError> {
    scenario::read_document(text, &mut Warnings::default())
}

#[cfg(test)]
pub fn paper_example() -> crate::model::Scenario {
    read_document(include_bytes!("../../assets/examples/02-two-variables.json")).unwrap().document.scenario
}
