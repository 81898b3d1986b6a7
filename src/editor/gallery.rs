//! The documents that the page comes with.

use super::ising::Ising;
use crate::formats::{Document, View, read_document};
use crate::model::{Draft, Scenario};

/// The files of `assets/examples`, in order of name.
const FILES: &[&str] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn read(file: &str) -> Document {
    read_document(file.as_bytes()).expect("the tests read every example").document
}

pub fn examples() -> Vec<Document> {
    FILES.iter().copied().map(read).collect()
}

/// What a first visit shows.
pub fn opening() -> Document {
    read(FILES[0])
}

pub fn blank() -> Document {
    let scenario = Scenario::new(Draft { horizon: 2.0, ..Draft::default() }).expect("an empty scenario is valid");
    Document { scenario, view: View::default() }
}

/// The three networks of the paper's §6, each with its evidence and the variables that it queries.
pub fn paper_experiments() -> [(&'static str, Document); 3] {
    let build = |ising: Ising| ising.document().expect("the paper's settings are valid");
    [
        ("Ring", build(Ising::PAPER_RING)),
        ("Toroid", build(Ising::PAPER_TOROID)),
        ("BHPS-like (illustrative)", read(include_str!("../../assets/examples/07-household-panel.json"))),
    ]
}
