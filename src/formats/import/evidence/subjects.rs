//! Tables with several subjects, of which one is read.

use std::collections::{HashMap, HashSet};

use super::{Header, LocatedObservation, Role};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::{Cell, Row};
use crate::formats::import::{Answer, Reader, Refusal};
use crate::wording::count;

const MAX_SAMPLES_COUNTED: usize = 10_000;

/// Asks about, or points out, an ignored column that may tell subjects apart. `cells` has its cell for each observation.
pub fn check_ignored_column(
    reader: &mut Reader,
    heading: &Cell,
    cells: &[Cell],
    observations: &[LocatedObservation],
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
    for (cell, LocatedObservation { seen, span }) in cells.iter().zip(observations) {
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
        return Err(Refusal::at(span, cause).offering(as_subject).offering(Answer::IgnoreColumn(heading_text.into())));
    }
    reader.offers.push(as_subject);
    Ok(())
}

/// Picks out the rows of one sample: the first, unless the user chose another.
pub struct Samples {
    column: Option<usize>,
    chosen: Option<String>,
    current: String,
    found: Vec<String>,
    is_found: HashSet<String>,
}

impl Samples {
    pub fn new(reader: &Reader, header: &Header) -> Self {
        let chosen = reader.answer(|answer| if let Answer::Sample(id) = answer { Some(id.clone()) } else { None });
        Self {
            column: header.column(Role::Sample),
            chosen,
            current: String::new(),
            found: Vec::new(),
            is_found: HashSet::new(),
        }
    }

    pub fn includes(&mut self, row: &Row) -> bool {
        let Some(id) = self.column.map(|column| row.cell(column).text) else { return true };
        // A blank continues the sample above it.
        if (id != self.current && !id.is_empty()) || self.found.is_empty() {
            self.current = id.into_owned();
            let is_counted = self.found.len() < MAX_SAMPLES_COUNTED || self.chosen.as_ref() == Some(&self.current);
            if is_counted && self.is_found.insert(self.current.clone()) {
                self.found.push(self.current.clone());
            }
        }
        *self.chosen.get_or_insert_with(|| self.current.clone()) == self.current
    }

    pub fn finish(self, reader: &mut Reader) -> Result<Vec<String>, Refusal> {
        let Some(chosen) = self.chosen else { return Ok(Vec::new()) };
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
