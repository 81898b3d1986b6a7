//! Finding the variables and states that a table names.

use std::collections::HashMap;
use std::sync::Arc;

use crate::formats::export::csv::{ALTERNATIVES, ENTERED, unguarded};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Cell, INVISIBLE};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::{Finding, Scenario, Sensor, StateSet};
use crate::wording::{nearest_name, suggestion};

/// Sensors count among the variables here, numbered after the last.
pub struct Names<'a> {
    /// The name and the states of each.
    variables: Vec<(&'a str, &'a [String])>,
    sensors: &'a [Arc<Sensor>],
    exact: HashMap<&'a str, usize>,
    /// The variables by their names in lower case, with `None` where two differ only in case.
    folded: HashMap<String, Option<usize>>,
}

fn fold(name: &str) -> impl Iterator<Item = char> {
    name.trim().trim_matches(INVISIBLE).chars().flat_map(char::to_lowercase)
}

/// The names that a cell may stand for, likeliest first.
fn spellings<'t>(reader: &Reader<'t>, written: &'t str) -> impl Iterator<Item = &'t str> {
    // A column of whole numbers with gaps comes out of pandas as 1.0, 2.0.
    let whole = written.trim_end_matches('0').strip_suffix(['.', ',']).filter(|whole| whole.parse::<i32>().is_ok());
    let renamed = reader.answers.iter().filter_map(move |answer| match answer {
        Answer::Rename { written: other, meant } if other == written => Some(&**meant),
        _ => None,
    });
    [unguarded(written), written].into_iter().chain(renamed).chain(whole)
}

impl<'a> Names<'a> {
    pub fn of(scenario: Option<&'a Scenario>) -> Self {
        let sensors = scenario.map_or(&[][..], Scenario::sensors);
        let variables = scenario.map_or(&[][..], Scenario::variables).iter().map(|own| (&*own.name, &own.states[..]));
        let variables = Vec::from_iter(variables.chain(sensors.iter().map(|own| (&*own.name, &own.states[..]))));
        let mut exact = HashMap::new();
        let mut folded = HashMap::new();
        for (index, &(name, _)) in variables.iter().enumerate() {
            exact.insert(name, index);
            folded.entry(fold(name).collect()).and_modify(|only| *only = None).or_insert(Some(index));
        }
        Self { variables, sensors, exact, folded }
    }

    pub fn name(&self, variable: usize) -> &'a str {
        self.variables[variable].0
    }

    fn sensor(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.variables.len() - self.sensors.len())
    }

    /// The variable of the network that is observed, which for a sensor is the one that it reads.
    pub fn observed(&self, variable: usize) -> usize {
        self.sensor(variable).map_or(variable, |sensor| self.sensors[sensor].variable)
    }

    pub fn has_exactly(&self, name: &str) -> bool {
        self.exact.contains_key(name)
    }

    pub fn find(&self, reader: &Reader, written: &str) -> Option<usize> {
        let exact = spellings(reader, written).find_map(|name| self.exact.get(name).copied());
        exact.or_else(|| *self.folded.get(&String::from_iter(fold(written)))?)
    }

    pub fn variable(&self, reader: &Reader, cell: &Cell) -> Result<usize, Refusal> {
        self.find(reader, &cell.text).ok_or_else(|| {
            let known: Vec<&str> = self.variables.iter().map(|(name, _)| *name).collect();
            if cell.is_blank() {
                Refusal::at(&cell.span, "this row names no variable")
            } else {
                unknown(cell, "no variable is named", &known)
            }
        })
    }

    /// Like [`Self::state`], and also reads `2 or 3`, `2|3`, `well&ill` and `entered dead`, unless a state has that name.
    pub fn finding(&self, reader: &Reader, variable: usize, cell: &Cell) -> Result<Option<Finding>, Refusal> {
        let whole = self.state(reader, variable, cell);
        if let Some(sensor) = self.sensor(variable) {
            return Ok(whole?.map(|state| Finding::Reading { sensor, state }));
        }
        let Err(refusal) = whole else { return Ok(whole?.map(Finding::State)) };
        let state = |text: &str| {
            let part = Cell { text: text.trim().to_owned().into(), span: cell.span.clone() };
            self.state(reader, variable, &part)?.ok_or_else(|| refusal.clone())
        };
        let text = unguarded(&cell.text);
        if let Some(entered) = ENTERED.iter().find_map(|word| text.strip_prefix(word)) {
            return state(entered).map(|state| Some(Finding::Entry(state)));
        }
        let mut first_refusal = None;
        for separator in ALTERNATIVES.iter().filter(|separator| text.contains(**separator)) {
            match text.split(separator).map(state).collect::<Result<StateSet, _>>() {
                Ok(states) => return Ok(Some(Finding::one_of(states))),
                Err(refusal) => _ = first_refusal.get_or_insert(refusal),
            }
        }
        Err(first_refusal.unwrap_or(refusal))
    }

    /// `None` where the cell says that nothing was seen.
    pub fn state(&self, reader: &Reader, variable: usize, cell: &Cell) -> Result<Option<usize>, Refusal> {
        let (name, states) = self.variables[variable];
        let exact = spellings(reader, &cell.text).find_map(|written| states.iter().position(|state| state == written));
        let mut alike = (0..states.len()).filter(|&state| fold(&states[state]).eq(fold(&cell.text)));
        match exact.or_else(|| alike.next().filter(|_| alike.next().is_none())) {
            None if !cell.is_missing() => {
                let known: Vec<&str> = states.iter().map(String::as_str).collect();
                Err(unknown(cell, &format!("{} has no state", clip(name)), &known))
            }
            state => Ok(state),
        }
    }
}

/// Offers the nearest name, and the others too if they are few.
fn unknown(cell: &Cell, complaint: &str, known: &[&str]) -> Refusal {
    const FEW: usize = 4;
    let hint = suggestion(&cell.text, known.iter().copied());
    let mut refusal = Refusal::at(&cell.span, format!("{complaint} \"{}\"; {hint}", clip(&cell.text)));
    let rename = |meant: &str| Answer::Rename { written: cell.text.to_string(), meant: meant.into() };
    let nearest = nearest_name(&cell.text, known);
    if let Some(nearest) = nearest {
        refusal = refusal.suggesting(rename(nearest));
    }
    if known.len() <= FEW {
        refusal.fixes.extend(known.iter().filter(|&&name| Some(name) != nearest).map(|name| rename(name)));
    }
    refusal
}
