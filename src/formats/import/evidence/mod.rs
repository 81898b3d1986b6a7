//! Evidence tables: long, with a row for each observation, or wide, with a column for each variable.

mod calendar;
mod header;
mod names;
mod pyagrum;
mod table;
mod times;

pub use header::Header;
use header::Role;
pub use names::Names;
use table::Table;

use super::refusal::{Refusal, Span};
use super::rows::{Rows, SEPARATORS};
use super::{Answer, Reader};
use crate::model::wording::number;
use crate::model::{Draft, Observation, Scenario, describe, merge_overlaps};

#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    /// The present scenario with this evidence in place of its own, and any horizon and unit that it needed.
    pub scenario: Scenario,
    /// The samples of a table that has a column for them. Only one was read.
    pub samples: Vec<String>,
}

/// An observation, and the text that states it.
pub struct Sighting {
    pub seen: Observation,
    pub span: Span,
}

pub const NEEDS_A_NETWORK: &str = "this is evidence, which needs a network whose variables it names";

pub fn read(reader: &mut Reader, header: &Header) -> Result<Evidence, Refusal> {
    let Some(present) = reader.present.filter(|present| !present.variables().is_empty()) else {
        return Err(Refusal::at(&header.row.span, NEEDS_A_NETWORK));
    };
    let table = Table::read(reader, header, present)?;
    let mut draft = present.to_draft();
    let times = times::read(reader, header, &table.times, &mut draft.time_unit)?;
    let sighting = |entry: table::Entry| {
        let [from, to] = entry.times.map(|index| times[index]);
        Sighting { seen: Observation { variable: entry.variable, state: entry.state, from, to }, span: entry.span }
    };
    let mut sightings: Vec<Sighting> = table.entries.into_iter().map(sighting).collect();
    let is_pyagrum = |column: usize| {
        header.row.cells[column].text.replace([' ', '_', '-', '.'], "").eq_ignore_ascii_case("IdSample")
    };
    if header.column(Role::Sample).is_some_and(is_pyagrum) && !header.is_wide() && header.column(Role::To).is_none() {
        pyagrum::into_stays(&draft, &mut sightings)?;
        reader.note("this is a pyAgrum trajectory, so each row was read as the state that is left".into());
    }
    let scenario = place(reader, draft, &sightings)?;
    Ok(Evidence { scenario, samples: table.samples })
}

/// Makes the sightings the draft's evidence.
pub fn place(reader: &mut Reader, mut draft: Draft, sightings: &[Sighting]) -> Result<Scenario, Refusal> {
    let refuse = |draft: &Draft, Sighting { seen, span }: &Sighting, problem: &str| {
        Refusal::at(span, format!("{} {problem}", describe::observation(&draft.variables, seen)))
    };
    if let Some(reversed) = sightings.iter().find(|sighting| sighting.seen.from > sighting.seen.to) {
        return Err(refuse(&draft, reversed, "ends before it starts"));
    }
    if let Some(early) = sightings.iter().find(|sighting| sighting.seen.from < 0.0) {
        let refusal = refuse(&draft, early, "lies before the timeline, which starts at 0");
        return Err(refusal.offering(Answer::CountFromFirst));
    }
    let evidence: Vec<Observation> = sightings.iter().map(|sighting| sighting.seen).collect();
    let merged = merged(&evidence).map_err(|[a, b]| {
        let [first, second] = [a, b].map(|index| describe::observation(&draft.variables, &evidence[index]));
        let cause = format!("a variable cannot be in two states at once: {first}, but {second}");
        Refusal::at(&sightings[a].span, cause).and_at(&sightings[b].span)
    })?;
    if let Some(late) = sightings.iter().find(|sighting| sighting.seen.to > draft.horizon) {
        let end = evidence.iter().map(|seen| seen.to).fold(0.0, f64::max);
        // Such times are calendar years, or a spreadsheet's or a computer's own count.
        let is_all_late = evidence.len() > 1 && evidence.iter().all(|seen| seen.from > draft.horizon.max(end / 2.0));
        if !reader.was_told(&Answer::ExtendHorizon) {
            let problem =
                format!("lies past the horizon, {}; the evidence runs to {}", number(draft.horizon), number(end));
            let refusal = refuse(&draft, late, &problem).offering(Answer::ExtendHorizon);
            return Err(if is_all_late { refusal.offering(Answer::CountFromFirst) } else { refusal });
        }
        if is_all_late {
            reader.note("the evidence starts long after time 0; if its times are dates, count from the first".into());
        }
        draft.horizon = end;
    }
    draft.evidence = merged;
    Ok(Scenario::new(draft)?)
}

/// With repeats and overlaps joined, and otherwise in the order given. The error holds two that contradict each other.
pub fn merged(evidence: &[Observation]) -> Result<Vec<Observation>, [usize; 2]> {
    let mut in_order = vec![None; evidence.len()];
    merge_overlaps(evidence)?.into_iter().for_each(|(index, seen)| in_order[index] = Some(seen));
    Ok(in_order.into_iter().flatten().collect())
}

/// The refusal for a text whose first row holds a variable and one of its states, but no header.
pub fn without_header(reader: &Reader) -> Option<Refusal> {
    let names = Names::of(reader.present);
    SEPARATORS.into_iter().find_map(|separator| {
        let row = Rows::new(reader.opening(), 0, separator).next()?.ok().filter(|row| row.cells.len() < 6)?;
        let variable = row.filled().find_map(|cell| names.find(reader, &cell.text))?;
        row.filled().find(|cell| matches!(names.state(reader, variable, cell), Ok(Some(_))))?;
        let cause = "this looks like evidence, which needs a header: variable, state, and time or from and to";
        Some(Refusal::at(&row.span, cause))
    })
}
