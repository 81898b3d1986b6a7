//! What a worker is asked about a data set. All of it travels in one form, which only the module of fitting unpacks.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::app::computation::{Computation, Symbols};
use crate::app::messages::{ComputationKind, Numbers, Query, read_observation, write_observation};
use crate::app::shared::Shared;
use crate::formats::{Document, View, write_document};
use crate::inference::{Failure, Notes, Progress, Reading, Run};
use crate::learning::fit::{self, FitEvent, FitSettings};
use crate::learning::prevalence::{Comparison, Shares};
use crate::learning::structure::{self, LearnedArc, SearchSettings};
use crate::learning::{DataSet, ImpossibleSubject, Subject};
use crate::model::Scenario;

/// The most steps of a fit that are shown. Its end has the place after them.
const MAX_STEPS: usize = 200;
/// A step that gains less would not show.
const VISIBLE_GAIN: f64 = 0.005;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Work {
    Fit(FitSettings),
    Search(SearchSettings),
    /// The data are then the comparison's first rows.
    Expect(Comparison),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum DataResult {
    Fit(FitEvent),
    /// The text of the learned scenario's file, its arcs, and any warnings.
    Search(String, Vec<LearnedArc>, Vec<String>),
    Expect(Shares),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DataQuery {
    pub symbols: Symbols,
    pub data: Shared<DataSet>,
    pub work: Work,
}

/// All but the numbers of a [`DataQuery`].
#[derive(Serialize, Deserialize)]
struct Heading {
    work: Work,
    names: Vec<String>,
    contradictory: Vec<ImpossibleSubject>,
}

impl Computation for DataQuery {
    type Value = DataResult;
    type Batch = Vec<Reading<DataResult>>;

    fn kind(&self) -> ComputationKind {
        let mut numbers = Vec::new();
        for subject in &self.data.subjects {
            numbers.extend([subject.observations.len() as f64, subject.lines.len() as f64]);
            numbers.extend(subject.lines.iter().copied().map(f64::from));
            for seen in &subject.observations {
                write_observation(&mut numbers, seen);
            }
        }
        let names = self.data.subjects.iter().map(|subject| subject.name.clone()).collect();
        let heading = Heading { work: self.work.clone(), names, contradictory: self.data.contradictory.clone() };
        let heading = serde_json::to_string(&heading).expect("it is plain data");
        ComputationKind::Query(Query::Data(self.symbols.file(), heading, Numbers(numbers)))
    }

    fn values(&self, _: usize) -> usize {
        if matches!(self.work, Work::Fit(_)) { MAX_STEPS + 1 } else { 1 }
    }
}

/// Unpacks a query in its worker, and starts it.
pub fn start(
    scenario: &Scenario,
    heading: &str,
    mut numbers: &[f64],
) -> Result<Box<dyn Run<Reading<DataResult>>>, Failure> {
    const SENT: &str = "the page sends whole subjects";
    let Heading { work, names, contradictory } = serde_json::from_str(heading).expect(SENT);
    let subject = |name: String| {
        let &[observations, lines] = numbers.split_off(..2).expect(SENT) else { unreachable!("two were split off") };
        let lines = numbers.split_off(..lines as usize).expect(SENT).iter().map(|&line| line as u32).collect();
        let observations = (0..observations as usize).map(|_| read_observation(&mut numbers).expect(SENT)).collect();
        Subject { name, observations, lines }
    };
    let data = Rc::new(DataSet { subjects: names.into_iter().map(subject).collect(), contradictory });
    let only = |value| Some(Reading { moment: 0, value });
    Ok(match work {
        Work::Fit(settings) => mapped(fit::start(scenario, data, settings), visible_steps()),
        Work::Search(settings) => mapped(structure::start(scenario, data, settings), move |found| {
            let file = write_document(&Document { scenario: found.scenario, view: View::default() });
            only(DataResult::Search(file, found.arcs, found.warnings))
        }),
        Work::Expect(comparison) => {
            mapped(comparison.expect(scenario, data)?, move |shares| only(DataResult::Expect(shares)))
        }
    })
}

fn visible_steps() -> impl FnMut(FitEvent) -> Option<Reading<DataResult>> {
    let mut shown = 0;
    let mut latest = f64::NEG_INFINITY;
    move |event| {
        let moment = match event {
            FitEvent::End(_) => MAX_STEPS,
            FitEvent::Step { log_likelihood, .. } if shown < MAX_STEPS && log_likelihood > latest + VISIBLE_GAIN => {
                latest = log_likelihood;
                shown += 1;
                shown - 1
            }
            FitEvent::Step { .. } => return None,
        };
        Some(Reading { moment, value: DataResult::Fit(event) })
    }
}

fn mapped<T: 'static>(
    run: Box<dyn Run<T>>,
    map: impl FnMut(T) -> Option<Reading<DataResult>> + 'static,
) -> Box<dyn Run<Reading<DataResult>>> {
    Box::new(Mapped { run, map })
}

struct Mapped<T, F> {
    run: Box<dyn Run<T>>,
    map: F,
}

impl<T, F: FnMut(T) -> Option<Reading<DataResult>>> Run<Reading<DataResult>> for Mapped<T, F> {
    fn step(&mut self, results: &mut Vec<Reading<DataResult>>) -> Result<Progress, Failure> {
        let mut own = Vec::new();
        let progress = self.run.step(&mut own);
        results.extend(own.into_iter().filter_map(&mut self.map));
        progress
    }

    fn notes(&self) -> Notes {
        self.run.notes()
    }

    fn seconds(&self) -> f64 {
        self.run.seconds()
    }
}
