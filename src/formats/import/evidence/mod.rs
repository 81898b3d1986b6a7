//! Evidence tables: long, with a row for each observation, or wide, with a column for each variable.

mod calendar;
mod changes;
mod columns;
mod data;
mod entries;
mod header;
mod names;
mod own_variables;
mod printouts;
mod pyagrum;
mod interpretation;
mod stays;
mod subjects;
mod table;
mod times;

pub use data::Data;
pub use header::Header;
use header::Role;
use interpretation::Interpretation;
pub use names::Names;
use table::Table;

use super::refusal::{Refusal, Span};
use super::rows::{Row, Rows, SEPARATORS};
use super::{Answer, Content, Reader};
use crate::model::{Draft, Network, Observation, Scenario, without_repeats};
use crate::wording::number;

#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    /// The present scenario with this evidence in place of its own, and any horizon and unit that it needed.
    pub scenario: Scenario,
    /// The samples of a table that has a column for them. Only one was read.
    pub samples: Vec<String>,
    pub columns: Vec<Column>,
    /// Whether the rows were read as stays. `None` where they give their own ends.
    pub rows_are_stays: Option<bool>,
}

impl Evidence {
    /// Evidence from a text that is no table, and so can be read in only one way.
    pub fn without_choices(scenario: Scenario) -> Self {
        Self { scenario, samples: Vec::new(), columns: Vec::new(), rows_are_stays: None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub heading: String,
    /// What it was read as, in the words of [`Answer::Column`], if anything.
    pub role: Option<String>,
}

/// An observation, and the text that states it.
pub struct LocatedObservation {
    pub seen: Observation,
    pub span: Span,
}

pub fn read(reader: &mut Reader, header: &Header) -> Result<Content, Refusal> {
    let present = reader.present.filter(|present| !present.variables().is_empty());
    match present {
        Some(present) if reader.wants_data => data::read(reader, header, present).map(Content::Data),
        None if reader.wants_data => own_variables::read(reader, header).map(Content::Data),
        Some(present) => read_one_sample(reader, header, present).map(Content::Evidence),
        None => Err(Refusal::for_lack_of_a_network().and_at(&header.row.span)),
    }
}

fn read_one_sample(reader: &mut Reader, header: &Header, present: &Scenario) -> Result<Evidence, Refusal> {
    let mut draft = present.to_draft();
    let (table, times) = read_table(reader, header, present, &mut draft.time_unit)?;
    let interpretation = Interpretation::of(reader, header, present, &table)?;
    let observations = interpretation.observations(&table, &table.entries, &times, 0.0)?;
    let scenario = place(reader, draft, &observations)?;
    let rows_are_stays = interpretation.rows_are_stays();
    Ok(Evidence { columns: columns_of(header, &scenario), scenario, samples: table.samples, rows_are_stays })
}

/// The table, and the value of each of its times.
fn read_table<'a>(
    reader: &mut Reader<'a>,
    header: &Header,
    present: &Scenario,
    time_unit: &mut String,
) -> Result<(Table<'a>, Vec<f64>), Refusal> {
    let mut read = |may_drop_repeats: bool| {
        let table = Table::read(reader, header, present, may_drop_repeats)?;
        let times = times::read(reader, header, &table.times, time_unit)?;
        Ok::<_, Refusal>((table, times))
    };
    let (mut table, mut times) = read(true)?;
    if table.lacks_needed_repeats(&times) {
        (table, times) = read(false)?;
    }
    for (column, cells) in &table.ignored {
        subjects::check_ignored_column(reader, &header.row.cells[*column], cells, &table, &times)?;
    }
    Ok((table, times))
}

fn refuse(network: &Network, LocatedObservation { seen, span }: &LocatedObservation, problem: &str) -> Refusal {
    Refusal::at(span, format!("{} {problem}", network.describe_observation(seen)))
}

fn check_times(network: &Network, observations: &[LocatedObservation]) -> Result<(), Refusal> {
    let faulty = observations.iter().find_map(|own| Some((own, own.seen.why_its_times_do_not_fit()?)));
    faulty.map_or(Ok(()), |(own, problem)| Err(refuse(network, own, problem)))
}

fn describe_contradiction(network: &Network, earlier: &Observation, later: &Observation) -> String {
    let [first, second] = [earlier, later].map(|seen| network.describe_observation(seen));
    format!("{}: {first}, but {second}", later.why_it_contradicts(earlier))
}

fn columns_of(header: &Header, scenario: &Scenario) -> Vec<Column> {
    let names = Names::of(Some(scenario));
    let named = header
        .row
        .cells
        .iter()
        .zip(&header.roles)
        .filter(|(heading, role)| !heading.is_blank() && **role != Role::StateBefore);
    let each = named.map(|(heading, &role)| Column {
        heading: heading.text.trim().into(),
        role: match role {
            Role::StatesOf(variable) => Some(names.name(variable).into()),
            _ => role.word().map(String::from),
        },
    });
    each.collect()
}

/// Whether a heading in the row is the name of one of the present variables.
pub fn names_a_variable(reader: &Reader, row: &Row) -> bool {
    let names = Names::of(reader.present);
    row.filled().any(|cell| names.has_exactly(&cell.text))
}

/// Makes the observations the draft's evidence.
pub fn place(reader: &mut Reader, mut draft: Draft, observations: &[LocatedObservation]) -> Result<Scenario, Refusal> {
    let unobserved = Scenario::new(Draft { evidence: Vec::new(), ..draft.clone() })?;
    let network = unobserved.network();
    check_times(network, observations)?;
    if let Some(early) = observations.iter().find(|observation| observation.seen.from < 0.0) {
        let refusal = refuse(network, early, "lies before the timeline, which starts at 0");
        return Err(refusal.offering(Answer::CountFromFirst));
    }
    let evidence: Vec<Observation> = observations.iter().map(|observation| observation.seen).collect();
    let merged = without_repeats(&evidence).map_err(|[a, b]| {
        let cause = describe_contradiction(network, &evidence[a], &evidence[b]);
        Refusal::at(&observations[a].span, cause).and_at(&observations[b].span)
    })?;
    if let Some(late) = observations.iter().find(|observation| observation.seen.to > draft.horizon) {
        let end = evidence.iter().map(|seen| seen.to).fold(0.0, f64::max);
        // Such times are calendar years, or a spreadsheet's or a computer's own count.
        let is_all_late = evidence.len() > 1 && evidence.iter().all(|seen| seen.from > draft.horizon.max(end / 2.0));
        if !reader.was_told(&Answer::ExtendHorizon) {
            let problem =
                format!("lies past the horizon, {}; the evidence runs to {}", number(draft.horizon), number(end));
            let refusal = refuse(network, late, &problem).offering(Answer::ExtendHorizon);
            return Err(if is_all_late { refusal.offering(Answer::CountFromFirst) } else { refusal });
        }
        if is_all_late {
            reader.note("the evidence starts long after time 0; if its times are dates, count from the first".into());
        }
        draft.horizon = end;
    }
    draft.evidence = merged;
    Ok(unobserved.revised(draft)?)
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
