//! Tables with several subjects, of which evidence takes one and a data set all.

use std::collections::{HashMap, HashSet};

use super::{Header, LocatedObservation, Role, Table};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Cell, Row};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::wording::count;

const MAX_SAMPLES_COUNTED: usize = 10_000;

/// Asks about, or points out, an ignored column that may tell subjects apart. `cells` has its cell for each entry.
pub fn check_ignored_column(
    reader: &mut Reader,
    heading: &Cell,
    cells: &[Cell],
    table: &Table,
    times: &[f64],
) -> Result<(), Refusal> {
    let heading_text = heading.text.trim();
    let as_subject = Answer::Column { heading: heading_text.into(), role: "subject".into() };
    let distinct: HashSet<&str> = cells.iter().map(|cell| &*cell.text).collect();
    if distinct.len() < 2 || distinct.len() == cells.len() || distinct.contains("") {
        return Ok(());
    }
    // Time runs forward for each subject, and starts again with the next.
    let mut latest: HashMap<usize, (f64, &str)> = HashMap::new();
    let mut restart = None;
    let mut runs_forward = true;
    for (cell, entry) in cells.iter().zip(&table.entries) {
        let Some(LocatedObservation { seen, span }) = table.observation(entry, times) else { continue };
        let Some((time, subject)) = latest.insert(seen.variable, (seen.from, &cell.text)) else { continue };
        if subject == cell.text {
            runs_forward &= time <= seen.from;
        } else if seen.from <= time {
            restart = restart.or(Some(span));
        }
    }
    if let Some(span) = restart.filter(|_| runs_forward) {
        let cause = format!(
            "time starts again where \"{}\" changes, so that column may tell subjects apart",
            clip(heading_text)
        );
        return Err(Refusal::at(&span, cause).offering(as_subject).offering(Answer::IgnoreColumn(heading_text.into())));
    }
    reader.offers.push(as_subject);
    Ok(())
}

/// Picks out the rows of the samples that are read: the one that the user chose, or else all, or the first.
pub struct Samples {
    column: Option<usize>,
    chosen: Option<String>,
    reads_all: bool,
    current: String,
    /// Its place among those that were found.
    current_number: u32,
    found: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Samples {
    pub fn new(reader: &Reader, header: &Header) -> Self {
        let chosen = reader.answer(|answer| if let Answer::Sample(id) = answer { Some(id.clone()) } else { None });
        Self {
            column: header.column(Role::Sample),
            reads_all: reader.wants_data && chosen.is_none(),
            chosen,
            current: String::new(),
            current_number: 0,
            found: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    /// The number of the row's sample, if that is read.
    pub fn number_of(&mut self, row: &Row) -> Option<u32> {
        let Some(id) = self.column.map(|column| row.cell(column).text) else { return Some(0) };
        // A blank continues the sample above it.
        if (id != self.current && !id.is_empty()) || self.found.is_empty() {
            self.current = id.into_owned();
            let is_chosen = self.reads_all || self.chosen.as_ref() == Some(&self.current);
            if is_chosen || self.found.len() < MAX_SAMPLES_COUNTED {
                self.current_number = *self.numbers.entry(self.current.clone()).or_insert_with(|| {
                    self.found.push(self.current.clone());
                    self.found.len() as u32 - 1
                });
            }
        }
        let is_read = self.reads_all || *self.chosen.get_or_insert_with(|| self.current.clone()) == self.current;
        is_read.then_some(self.current_number)
    }

    pub fn finish(self, reader: &mut Reader) -> Result<Vec<String>, Refusal> {
        let Some(chosen) = self.chosen else { return Ok(self.found) };
        if !self.found.contains(&chosen) {
            let offers = self.found.into_iter().take(8).map(Answer::Sample);
            return Err(offers.fold(Refusal::new(format!("there is no sample \"{chosen}\"")), Refusal::offering));
        }
        if self.found.len() > 1 {
            let more = if self.found.len() < MAX_SAMPLES_COUNTED { "" } else { " or more" };
            let samples = count(self.found.len() as f64);
            reader.note(format!("there are {samples}{more} samples, and only sample {} was read", clip(&chosen)));
        }
        Ok(self.found)
    }
}
