//! `fit`, `learn` and `sample`, from their arguments to their reports.

use serde_json::{Map, Value};

use super::arguments::{OptionError, list, name as text, read_scenario, wrong_type};
use super::{CallError, Calling, Reporting, json};
use crate::api::{Fitting, Stepping};
use crate::formats::View;
use crate::formats::import::{Answer, Data, Understood, Unit};
use crate::inference::Progress;
use crate::learning::fit::FitSettings;
use crate::learning::structure::Structure;
use crate::wording::suggestion;
use crate::{DataError, LearnOptions, Learned, Scenario, Study, TableOptions};

const OF_TABLE: [&str; 8] = ["data", "columns", "ignoreColumns", "rows", "entered", "dates", "decimal", "timeUnit"];
const OF_FIT: [&str; 6] = ["set", "seed", "leaveOutImpossible", "em", "iterations", "starts"];
const OF_LEARN: [&str; 6] = ["set", "seed", "leaveOutImpossible", "maxParents", "require", "forbid"];
const OF_SAMPLE: [&str; 7] = ["set", "seed", "subjects", "lookEvery", "readEvery", "exactEntries", "hide"];

impl From<DataError> for CallError {
    fn from(error: DataError) -> Self {
        Self::new(error.kind(), error)
    }
}

struct Given<'a>(&'a Map<String, Value>);

impl<'a> Given<'a> {
    fn among(options: &'a Map<String, Value>, known: &[&str]) -> Result<Self, OptionError> {
        match options.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => {
                Err(OptionError::Unknown { name: name.clone(), hint: suggestion(name, known.iter().copied()) })
            }
            None => Ok(Self(options)),
        }
    }

    fn get<T>(
        &self,
        name: &str,
        expected: &'static str,
        read: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<Option<T>, OptionError> {
        self.0.get(name).map(|value| read(value).ok_or_else(|| wrong_type(name, expected))).transpose()
    }

    fn flag(&self, name: &str) -> Result<bool, OptionError> {
        Ok(self.get(name, "true or false", Value::as_bool)?.unwrap_or(false))
    }

    fn whole(&self, name: &str) -> Result<Option<usize>, OptionError> {
        self.get(name, "a whole number below 2^32", |value| u32::try_from(value.as_u64()?).ok().map(|own| own as usize))
    }

    fn seed(&self) -> Result<u64, OptionError> {
        Ok(self.whole("seed")?.unwrap_or(0) as u64)
    }

    /// Whether it is the first of two words.
    fn either(&self, name: &str, words: [&str; 2], expected: &'static str) -> Result<Option<bool>, OptionError> {
        self.get(name, expected, |value| words.iter().position(|word| value == word).map(|place| place == 0))
    }

    fn names(&self, name: &str) -> Result<Vec<String>, OptionError> {
        Ok(self.get(name, "a list of names", |value| list(value, text))?.unwrap_or_default())
    }

    fn pairs(&self, name: &str, expected: &'static str) -> Result<Vec<[String; 2]>, OptionError> {
        Ok(self.get(name, expected, |value| list(value, |pair| list(pair, text)?.try_into().ok()))?.unwrap_or_default())
    }

    /// The data set, and the reader's notes.
    fn data(&self, model: Option<&Scenario>) -> Result<Understood<Data>, CallError> {
        let by_heading = |value: &Value| {
            value.as_object()?.iter().map(|(heading, role)| Some((heading.clone(), text(role)?))).collect()
        };
        let columns: Option<Vec<_>> = self.get("columns", "roles by heading, such as {age: \"time\"}", by_heading)?;
        let entered = self.pairs("entered", "pairs of a variable and a state, such as [[\"Health\", \"dead\"]]")?;
        let mut answers =
            Vec::from_iter(columns.into_iter().flatten().map(|(heading, role)| Answer::Column { heading, role }));
        answers.extend(entered.into_iter().map(|[variable, state]| Answer::Entered { variable, state }));
        answers.extend(self.names("ignoreColumns")?.into_iter().map(Answer::IgnoreColumn));
        answers.extend(
            self.either("rows", ["stays", "snapshots"], "\"stays\" or \"snapshots\"")?.map(Answer::RowsAreStays),
        );
        answers.extend(
            self.either("dates", ["day-first", "month-first"], "\"day-first\" or \"month-first\"")?
                .map(Answer::DayFirst),
        );
        let is_comma = self.either("decimal", ["comma", "point"], "\"comma\" or \"point\"")?;
        answers.extend(is_comma.map(|is_comma| Answer::Decimal(if is_comma { ',' } else { '.' })));
        answers.extend(
            self.get("timeUnit", "a unit such as \"days\"", |value| Unit::named(value.as_str()?))?
                .map(Answer::TimeUnit),
        );
        let table = self
            .get("data", "the text of a table", Value::as_str)?
            .ok_or_else(|| wrong_type("data", "the text of a table"))?;
        TableOptions { answers }
            .read(table.as_bytes(), model)
            .map_err(|refusal| CallError::bad_input(format!("data: {refusal}")))
    }
}

pub fn fit(model: &str, options: &Map<String, Value>) -> Result<Calling, CallError> {
    let given = Given::among(options, &[&OF_TABLE[..], &OF_FIT].concat())?;
    let settings = FitSettings {
        uses_em: given.flag("em")?,
        max_iterations: given.whole("iterations")?,
        starts: given.whole("starts")?,
        seed: given.seed()?,
        leaves_out_impossible: given.flag("leaveOutImpossible")?,
    };
    let (model, warnings) = read_scenario(model, options)?;
    let Understood { content: data, notes, .. } = given.data(Some(&model))?;
    Ok(Calling::reporting(Fitting::start(&data.scenario, data.set, settings), [warnings, notes].concat()))
}

impl Reporting for Fitting {
    fn step(&mut self) -> Progress {
        self.steps.step()
    }

    fn report(self: Box<Self>) -> Result<String, CallError> {
        Ok(json(&self.finish()?.as_json(View::default())))
    }
}

/// The `model` is empty if there is none.
pub fn learn(model: &str, options: &Map<String, Value>) -> Result<Calling, CallError> {
    const ARCS: &str = "pairs of a parent and a child, such as [[\"A\", \"B\"]]";
    let given = Given::among(options, &[&OF_TABLE[..], &OF_LEARN].concat())?;
    let mut search = LearnOptions {
        required: given.pairs("require", ARCS)?,
        forbidden: given.pairs("forbid", ARCS)?,
        ..LearnOptions::default()
    };
    search.settings.max_parents = given.whole("maxParents")?;
    search.settings.seed = given.seed()?;
    search.settings.leaves_out_impossible = given.flag("leaveOutImpossible")?;
    let (model, warnings) = (!model.is_empty()).then(|| read_scenario(model, options)).transpose()?.unzip();
    let Understood { content: data, notes, .. } = given.data(model.as_ref())?;
    Ok(Calling::reporting(search.start(&data.scenario, data.set)?, [warnings.unwrap_or_default(), notes].concat()))
}

impl Reporting for Stepping<Structure> {
    fn step(&mut self) -> Progress {
        Stepping::step(self)
    }

    fn report(self: Box<Self>) -> Result<String, CallError> {
        Ok(json(&Learned::of(*self)?.as_json()))
    }
}

pub fn sample(model: &str, options: &Map<String, Value>) -> Result<Calling, CallError> {
    let given = Given::among(options, &OF_SAMPLE)?;
    let mut study = Study::new(given.whole("subjects")?.unwrap_or(1), given.seed()?);
    study.design.look_every = given.get("lookEvery", "a finite number", Value::as_f64)?;
    study.design.read_every = given.get("readEvery", "a finite number", Value::as_f64)?;
    study.design.has_exact_entries = given.flag("exactEntries")?;
    study.hidden = given.names("hide")?;
    let (model, warnings) = read_scenario(model, options)?;
    Ok(Calling::reporting(SampledTable(crate::sample(&model, &study)?), warnings))
}

struct SampledTable(String);

impl Reporting for SampledTable {
    fn step(&mut self) -> Progress {
        Progress::Finished
    }

    fn report(self: Box<Self>) -> Result<String, CallError> {
        Ok(self.0)
    }
}
