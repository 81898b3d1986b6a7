//! The documents that the page comes with.

use std::sync::Arc;

use super::arrange;
use super::ising::Ising;
use crate::formats::{Document, Point, View, read_document};
use crate::inference::REFERENCE;
use crate::model::{Conditional, Distribution, Draft, Observation, RateMatrix, Scenario, Variable};

const MAX_VARIABLES_ON_EXACT_ALONE: usize = 8;

/// The names and texts of the files in `assets/examples`.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

fn read(file: &str) -> Document {
    read_document(file.as_bytes()).expect("the tests read every example").document
}

pub fn examples() -> Vec<Document> {
    FILES.iter().map(|(_, file)| read(file)).collect()
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no example is named \"{name}\"; there are {known}")]
pub struct UnknownExample {
    name: String,
    known: String,
}

/// For links and embeds, so a name that has been released must stay.
pub fn named(name: &str) -> Result<Document, UnknownExample> {
    let generated =
        [("ring", Ising::PAPER_RING), ("toroid", Ising::PAPER_TOROID), ("large-toroid", Ising::LARGE_TOROID)];
    if let Some((_, ising)) = generated.iter().find(|(other, _)| *other == name) {
        return Ok(ising.document().expect("these settings are valid"));
    }
    FILES.iter().find(|(other, _)| *other == name).map(|(_, file)| read(file)).ok_or_else(|| {
        let names: Vec<&str> = FILES.iter().map(|file| file.0).chain(generated.map(|each| each.0)).collect();
        UnknownExample { name: name.into(), known: names.join(", ") }
    })
}

/// The name of the example that a document is, if it is one as it comes.
pub fn name_of(document: &Document) -> Option<&'static str> {
    let is_it = |file: &str| file.contains(document.scenario.title()) && arrange::complete(read(file)) == *document;
    FILES.iter().find(|(_, file)| is_it(file)).map(|&(name, _)| name)
}

/// What a first visit shows: the first example. It is written out here, so that the visit needs no reader of files.
pub fn opening() -> Document {
    let variable = |name: &str, states: [&str; 2], parents: &[usize], matrices: &[[f64; 4]]| {
        let rows = matrices.iter().map(|entries| RateMatrix::from_entries(2, entries).expect("the rates are valid"));
        let start = Distribution::from_weights(vec![0.9, 0.1]).expect("the start is valid");
        Arc::new(Variable {
            name: name.into(),
            states: states.map(String::from).into(),
            rates: Conditional { parents: parents.into(), rows: rows.collect() },
            rules: None,
            initial: Conditional::without_parents(start),
        })
    };
    let draft = Draft {
        title: "Rain and the street".into(),
        description: "You cannot see the sky, only the street. A wet street tells the exact filter that it rains; the \
            factored filter has forgotten the link."
            .into(),
        time_unit: "hours".into(),
        horizon: 10.0,
        variables: vec![
            variable("Weather", ["clear", "rain"], &[], &[[-0.15, 0.15, 0.3, -0.3]]),
            variable("Street", ["dry", "wet"], &[0], &[[-0.1, 0.1, 1.5, -1.5], [-3.0, 3.0, 0.1, -0.1]]),
        ],
        evidence: vec![Observation::in_state(1, 1, 2.5, 2.5), Observation::in_state(1, 0, 5.5, 7.5)],
        ..Draft::default()
    };
    let view = View {
        positions: vec![Some(Point { x: 0.0, y: 0.0 }), Some(Point { x: 270.0, y: 0.0 })],
        hint: "Drag the ◆. Exact (solid) infers rain from a wet street, and the factored approximation (dashed) misses it."
            .into(),
        selected: Some("Street".into()),
        playhead: Some(3.0),
        ..View::default()
    };
    Document { scenario: Scenario::new(draft).expect("the example is valid"), view }
}

/// The subjects of [`cohort`]. A test holds them to the command that `docs/learning.md` gives.
pub const COHORT_TABLE: &str = include_str!("../../assets/data/simulated-cohort.csv");

/// The example that comes with a data set. Its rates are first guesses.
pub fn cohort() -> Document {
    named("simulated-cohort").expect("it is an example")
}

/// The model that [`COHORT_TABLE`] was simulated from.
pub fn cohort_truth() -> Scenario {
    read(include_str!("../../assets/data/simulated-cohort-truth.json")).scenario
}

pub fn blank() -> Document {
    let scenario = Scenario::new(Draft { horizon: 2.0, ..Draft::default() }).expect("an empty scenario is valid");
    starting_on_exact(scenario)
}

/// A model of the user's own has no approximation on until they ask for one, unless it is too large for exact.
pub fn starting_on_exact(scenario: Scenario) -> Document {
    let is_small = scenario.variables().len() <= MAX_VARIABLES_ON_EXACT_ALONE;
    Document { scenario, view: View { methods: is_small.then(|| vec![REFERENCE.name.into()]), ..View::default() } }
}

/// The three networks of the paper's §6, each with its evidence and the variables that it queries.
pub fn paper_experiments() -> [(&'static str, Document); 3] {
    let build = |ising: Ising| ising.document().expect("the paper's settings are valid");
    [
        ("Ring", build(Ising::PAPER_RING)),
        ("Toroid", build(Ising::PAPER_TOROID)),
        ("Life course (imagined)", read(include_str!("../../assets/examples/07-household-panel.json"))),
    ]
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_page_opens_on_the_first_example() {
        assert_eq!(super::opening(), super::examples()[0]);
    }
}
