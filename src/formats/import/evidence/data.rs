//! A table as a data set: all its subjects, each on a clock that starts at its first row.

use std::rc::Rc;

use super::table::{Entry, Table};
use super::{
    Column, Header, Interpretation, LocatedObservation, Role, check_times, columns_of, describe_contradiction,
    read_table,
};
use crate::formats::import::refusal::{clip, lines};
use crate::formats::import::rows::Cell;
use crate::formats::import::{Reader, Refusal};
use crate::learning::{DataSet, ImpossibleSubject, Subject};
use crate::model::{Draft, Finding, Network, Observation, Scenario, joined_in_place, limits};
use crate::wording::listed;

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub set: Rc<DataSet>,
    /// The scenario whose names it uses, with any unit that its dates needed.
    pub scenario: Scenario,
    pub columns: Vec<Column>,
    /// Whether the rows were read as stays. `None` where they give their own ends.
    pub rows_are_stays: Option<bool>,
}

impl Data {
    /// For a table that the user never saw.
    pub fn forget_lines(&mut self) {
        let set = Rc::make_mut(&mut self.set);
        set.subjects.iter_mut().for_each(|subject| subject.lines.clear());
        set.contradictory.iter_mut().for_each(|subject| subject.lines.clear());
    }
}

pub fn read(reader: &mut Reader, header: &Header, present: &Scenario) -> Result<Data, Refusal> {
    let line_starts = line_starts(reader.text)?;
    let mut time_unit = present.time_unit().to_owned();
    let (mut table, times) = read_table(reader, header, present, &mut time_unit)?;
    let interpretation = Interpretation::of(reader, header, present, &table)?;
    let rows_are_stays = interpretation.rows_are_stays();
    let mut entries = std::mem::take(&mut table.entries);
    if !entries.is_sorted_by_key(|entry| entry.sample) {
        entries.sort_by_key(|entry| entry.sample);
    }
    let mut set = DataSet::default();
    let mut total = 0;
    for mut own in entries.chunk_by_mut(|a, b| a.sample == b.sample) {
        let name = table.samples.get(own[0].sample as usize).map_or("1", String::as_str);
        let origin = own.iter().map(|entry| times[entry.times[0] as usize]).fold(f64::INFINITY, f64::min);
        if rows_are_stays == Some(true) && header.is_wide() {
            own = without_repeated_cells(own, &table, &times);
        }
        let observations = interpretation.observations(&table, own, &times, origin)?;
        match subject(present.network(), name, observations, &line_starts)? {
            Ok(subject) if subject.observations.is_empty() => {}
            Ok(subject) => {
                total += subject.observations.len();
                set.subjects.push(subject);
            }
            Err(contradictory) => set.contradictory.push(contradictory),
        }
        limits::check_data(total).map_err(Refusal::new)?;
    }
    if set.subjects.is_empty() && set.contradictory.is_empty() {
        return Err(Refusal::at(&header.row.span, "the table holds no observations"));
    }
    note_odd_subjects(reader, header, &set);
    let scenario = present.revised(Draft { time_unit, ..present.to_draft() })?;
    Ok(Data { set: set.into(), columns: columns_of(header, &scenario), scenario, rows_are_stays })
}

/// A slip in a subject's name makes a new subject of that row, which would otherwise pass unseen.
fn note_odd_subjects(reader: &mut Reader, header: &Header, set: &DataSet) {
    let names = |is_odd: &dyn Fn(&Subject) -> bool| {
        let odd = set.subjects.iter().filter(|subject| is_odd(subject));
        Vec::from_iter(odd.map(|subject| format!("\"{}\"", clip(&subject.name))))
    };
    let seen_once = names(&|subject| subject.end() == 0.0);
    if !seen_once.is_empty() {
        reader.note(format!("the subjects that are seen at only one time add nothing: {}", listed(&seen_once)));
    }
    let nameless = names(&|subject| Cell { text: subject.name.as_str().into(), span: 0..0 }.is_missing());
    if !nameless.is_empty() && header.column(Role::Sample).is_some() {
        reader.note(format!("the rows that have {} for their subject were read as one subject", listed(&nameless)));
    }
}

/// Refuses a table with too many rows before any of them is read.
fn line_starts(text: &str) -> Result<Vec<u32>, Refusal> {
    let starts: Vec<u32> = lines(text).map(|line| line.start as u32).collect();
    let filled = starts.windows(2).filter(|pair| pair[1] - pair[0] > 2).count();
    limits::check(filled, limits::DATA_ROWS, "rows", "use fewer subjects").map_err(Refusal::new)?;
    Ok(starts)
}

/// A wide log of changes repeats all but one state in each row. Only the last row's repeats say anything.
fn without_repeated_cells<'a>(entries: &'a mut [Entry], table: &Table, times: &[f64]) -> &'a mut [Entry] {
    let time = |entry: &Entry| times[entry.times[0] as usize];
    if !entries.is_sorted_by(|a, b| time(a) <= time(b)) {
        entries.sort_by(|a, b| time(a).total_cmp(&time(b)));
    }
    let last_row = entries[entries.len() - 1].times;
    let mut latest: Vec<Option<u32>> = Vec::new();
    let mut kept = 0;
    for index in 0..entries.len() {
        let entry = entries[index];
        let (variable, finding) = &table.meanings[entry.meaning as usize];
        if !matches!(finding, Some(Finding::Reading { .. })) {
            latest.resize(latest.len().max(variable + 1), None);
            let repeats = latest[*variable].replace(entry.meaning) == Some(entry.meaning);
            if repeats && entry.times != last_row && matches!(finding, Some(Finding::State(_))) {
                continue;
            }
        }
        entries[kept] = entry;
        kept += 1;
    }
    // Each later step sorts by variable and time, and is quick if that is done.
    entries[..kept].sort_by_key(|entry| table.meanings[entry.meaning as usize].0);
    &mut entries[..kept]
}

/// A subject whose rows contradict each other is set aside, so that it can be left out like any impossible one.
fn subject(
    network: &Network,
    name: &str,
    mut located: Vec<LocatedObservation>,
    line_starts: &[u32],
) -> Result<Result<Subject, ImpossibleSubject>, Refusal> {
    for own in located.iter_mut().filter(|own| own.seen.from == 0.0) {
        // The first row is given, however it came about.
        if let Finding::Entry(state) = own.seen.finding {
            own.seen.finding = Finding::State(state);
        }
    }
    check_times(network, &located)?;
    if let Some(late) = located.iter().find(|own| own.seen.to > limits::MAGNITUDE) {
        return Err(Refusal::at(&late.span, "this time is too large; use another unit of time"));
    }
    let line = |index: usize| line_starts.partition_point(|&start| start as usize <= located[index].span.start) as u32;
    let all: Vec<Observation> = located.iter().map(|own| own.seen).collect();
    Ok(match joined_in_place(&all) {
        Ok(joined) => {
            let (lines, observations) =
                joined.into_iter().enumerate().filter_map(|(index, seen)| Some((line(index), seen?))).unzip();
            Ok(Subject { name: name.into(), observations, lines })
        }
        Err([a, b]) => Err(ImpossibleSubject::at_lines(
            name,
            vec![line(a), line(b)],
            describe_contradiction(network, &all[a], &all[b]),
        )),
    })
}
