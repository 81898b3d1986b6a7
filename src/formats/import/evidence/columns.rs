//! Whether a table has the columns that it needs, and which of them hold states.

use std::collections::HashSet;

use super::{Header, Names, Role};
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::Scenario;
use crate::wording::{listed, nearest_name};

const MAX_OFFERED: usize = 8;

/// Where a column of states gets its variable from.
pub enum Source {
    Column(usize),
    Fixed(usize),
}

pub fn check(header: &Header) -> Result<(), Refusal> {
    let cells = &header.row.cells;
    for (column, &role) in header.roles.iter().enumerate() {
        let first = header.column(role).filter(|_| !matches!(role, Role::Unknown | Role::Ignored));
        if let Some(first) = first.filter(|&first| first != column) {
            let [a, b] = [first, column].map(|column| cells[column].text.trim());
            let cause = format!("the columns \"{}\" and \"{}\" stand for the same thing", clip(a), clip(b));
            let ignore = [b, a].into_iter().filter(|_| a != b).map(|name| Answer::IgnoreColumn(name.into()));
            return Err(ignore.fold(Refusal::at(&cells[column].span, cause), Refusal::offering));
        }
    }
    let has = |role: Role| header.column(role).is_some();
    let (role, more) = match (has(Role::From), has(Role::To)) {
        (true, false) => ("to", " beside \"from\"; for instants, name the column \"time\""),
        (false, true) => ("from", " beside \"to\""),
        (false, false) if has(Role::StateBefore) => ("from", " and one \"to\", over which istate is held"),
        (false, false) if !has(Role::Time) && !has(Role::Date) => ("time", ", or columns \"from\" and \"to\""),
        _ if (has(Role::Variable) || has(Role::StateBefore)) && !has(Role::State) => ("state", ""),
        _ => return Ok(()),
    };
    let unknown = header.roles.iter().zip(cells).filter(|(role, _)| **role == Role::Unknown).take(MAX_OFFERED);
    let offers = unknown.map(|(_, heading)| Answer::Column { heading: heading.text.trim().into(), role: role.into() });
    let refusal = Refusal::at(&header.row.span, format!("an evidence table needs a column \"{role}\"{more}"));
    Err(offers.fold(refusal, Refusal::offering))
}

/// The columns that hold states, from left to right.
pub fn sources(
    reader: &mut Reader,
    header: &Header,
    names: &Names,
    present: &Scenario,
) -> Result<Vec<(usize, Source)>, Refusal> {
    let mut sources = Vec::new();
    let is_wide = header.is_wide();
    let is_remark = if is_wide { remarks(reader, header, present) } else { Vec::new() };
    let has_column = |variable: &usize| header.column(Role::StatesOf(*variable)).is_some();
    let unlisted: Vec<usize> = (0..present.variables().len()).filter(|variable| !has_column(variable)).collect();
    // A study's table has many columns that a model does not use, so one is queried only if it may be misspelt.
    let is_beside_states = reader.wants_data && header.roles.iter().any(|role| matches!(role, Role::StatesOf(_)));
    let of_column_state =
        (is_beside_states && unlisted.len() == 1).then(|| unlisted[0]).filter(|_| header.column(Role::State).is_some());
    let awaited: Vec<&str> =
        unlisted.iter().filter(|_| of_column_state.is_none()).map(|&own| names.name(own)).collect();
    let mut ignored = Vec::new();
    for (column, (&role, heading)) in header.roles.iter().zip(&header.row.cells).enumerate() {
        let source = match role {
            Role::StatesOf(variable) => Source::Fixed(variable),
            Role::State if is_wide && of_column_state.is_some() => {
                let name = names.name(unlisted[0]);
                reader.note(format!("the column \"{}\" was read as the states of {name}", clip(&heading.text)));
                Source::Fixed(unlisted[0])
            }
            Role::Unknown if is_beside_states && !may_be_misspelt(&heading.text, &awaited) => {
                ignored.push(format!("\"{}\"", clip(&heading.text)));
                continue;
            }
            Role::State | Role::Unknown if is_wide && !is_remark.get(column).is_some_and(|&is| is) => {
                let ignore = Answer::IgnoreColumn(heading.text.trim().into());
                let as_subject = Answer::Column { heading: heading.text.trim().into(), role: "subject".into() };
                let variable = names.variable(reader, heading);
                Source::Fixed(variable.map_err(|refusal| refusal.offering(ignore).offering(as_subject))?)
            }
            Role::State if !is_wide => match header.column(Role::Variable) {
                Some(column) => Source::Column(column),
                None => Source::Fixed(only_variable(reader, header, names, present)?),
            },
            Role::State | Role::Unknown => {
                ignored.push(format!("\"{}\"", clip(&heading.text)));
                continue;
            }
            _ => continue,
        };
        sources.push((column, source));
    }
    // A data set may have many such columns, and gets one note for them all.
    for names in ignored.chunks(if reader.wants_data { usize::MAX } else { 1 }) {
        let (noun, verb) = if names.len() == 1 { ("column", "was") } else { ("columns", "were") };
        reader.note(format!("the {noun} {} {verb} ignored", listed(names)));
    }
    if sources.is_empty() {
        Err(Refusal::at(&header.row.span, "an evidence table needs columns \"variable\" and \"state\""))
    } else {
        Ok(sources)
    }
}

/// For each column of a wide table, whether it starts with text that is no variable's state, as notes do. Any other
/// column with an unknown heading may be a misspelt variable.
fn remarks(reader: &Reader, header: &Header, present: &Scenario) -> Vec<bool> {
    const ROWS_TRIED: usize = 40;
    if !header.roles.iter().any(|role| matches!(role, Role::StatesOf(_))) || !header.roles.contains(&Role::Unknown) {
        return Vec::new();
    }
    let readings = present.sensors().iter().flat_map(|sensor| &sensor.states);
    let all_states = present.variables().iter().flat_map(|variable| &variable.states).chain(readings);
    let states: HashSet<String> = all_states.map(|state| state.to_lowercase()).collect();
    let mut is_remark = vec![None; header.roles.len()];
    for row in header.rows(reader.opening()).take(ROWS_TRIED) {
        for (is_remark, cell) in is_remark.iter_mut().zip(&row.cells).filter(|(_, cell)| !cell.is_missing()) {
            *is_remark = Some(is_remark.unwrap_or(true) && !states.contains(&cell.text.to_lowercase()));
        }
    }
    is_remark.into_iter().map(|is_remark| is_remark == Some(true)).collect()
}

/// The variable of a table of times and states alone.
fn only_variable(reader: &Reader, header: &Header, names: &Names, present: &Scenario) -> Result<usize, Refusal> {
    match reader.answer(|answer| if let Answer::Variable(name) = answer { Some(name) } else { None }) {
        Some(name) => names.variable(reader, &Cell { text: name.into(), span: header.row.span.clone() }),
        None if present.variables().len() == 1 => Ok(0),
        None => {
            let cause = "there is no column \"variable\"; add one, or say whose states these are";
            let offers = present.variables().iter().take(MAX_OFFERED).map(|own| Answer::Variable(own.name.clone()));
            Err(offers.fold(Refusal::at(&header.row.span, cause), Refusal::offering))
        }
    }
}

/// Stricter than a suggestion, since a wrong guess here refuses a good table.
fn may_be_misspelt(heading: &str, names: &[&str]) -> bool {
    const MAX_SLIPS: usize = 2;
    let is_close = |name: &str| name.chars().count().abs_diff(heading.trim().chars().count()) <= MAX_SLIPS;
    nearest_name(heading, &Vec::from_iter(names.iter().copied().filter(|name| is_close(name)))).is_some()
}
