//! A table that comes without a network: its variables and states are the ones that it names.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Data, Header, Names, Role, columns, data, printouts};
use crate::formats::export::csv::{ALTERNATIVES, ENTERED, unguarded};
use crate::formats::import::answer::is_among;
use crate::formats::import::refusal::clip;
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, ROLES, Reader, Refusal};
use crate::formats::number;
use crate::model::{Conditional, Distribution, Draft, RateMatrix, Scenario, Variable, limits};
use crate::wording::round_to_digits;

/// Most tables name every state this early, which saves going through them twice.
const FIRST_ROWS: usize = 2000;

/// The variables have no arcs, and rates that are all alike. A state after which nothing is ever seen is absorbing.
pub fn read(reader: &mut Reader, header: &Header) -> Result<Data, Refusal> {
    let mut data = read_with(reader, header, FIRST_ROWS).or_else(|_| read_with(reader, header, usize::MAX))?;
    let mut draft = data.scenario.to_draft();
    draft.horizon = rounded_up(data.set.longest().max(data.set.mean_duration()));
    let duration = data.set.mean_duration();
    let is_followed = data.set.followed_states(data.scenario.network());
    for (variable, is_followed) in draft.variables.iter_mut().zip(is_followed) {
        let rate = round_to_digits((duration * is_followed.len() as f64).recip().min(limits::MAGNITUDE), 1);
        let last = variable.states.iter().zip(&is_followed).filter(|(_, is_followed)| !**is_followed);
        for (state, _) in last.filter(|_| is_followed.contains(&true)) {
            reader.note(format!(
                "the table shows nothing after {} = {state}, so that was taken as never left",
                variable.name
            ));
        }
        let rates = RateMatrix::from_fn(is_followed.len(), |from, _| if is_followed[from] { rate } else { 0.0 });
        Arc::make_mut(variable).rates = Conditional::without_parents(rates.expect("the rate is valid"));
    }
    data.scenario = Scenario::new(draft)?;
    Ok(data)
}

/// Reads the table against the names in so many of its rows. If that fails, the reader is left as it was.
fn read_with(reader: &mut Reader, header: &Header, rows: usize) -> Result<Data, Refusal> {
    let variables = find(reader, header, rows)?.into_iter().map(|(name, states)| blank_variable(name, states));
    let scenario = Scenario::new(Draft { horizon: 1.0, variables: variables.collect(), ..Draft::default() });
    let scenario = scenario.map_err(|error| Refusal::at(&header.row.span, error.cause))?;
    let mut inner =
        Reader { wants_data: true, ..Reader::new(reader.text, Some(&scenario), reader.answers, Default::default()) };
    let own_header = Header::find(&inner).ok_or_else(|| Refusal::at(&header.row.span, "this header cannot be read"))?;
    let data = data::read(&mut inner, &own_header, &scenario)?;
    reader.notes.messages.append(&mut inner.notes.messages);
    reader.offers.append(&mut inner.offers);
    Ok(data)
}

/// A round number near it that is no smaller.
fn rounded_up(time: f64) -> f64 {
    let near = [1.0, 1.05].map(|factor| round_to_digits(factor * time, 2));
    near.into_iter().find(|end| (time..=limits::MAGNITUDE).contains(end)).unwrap_or(time)
}

fn blank_variable(name: String, states: Vec<String>) -> Arc<Variable> {
    let matrix = RateMatrix::from_fn(states.len(), |_, _| 1.0).expect("the rate is valid");
    let initial = Conditional::without_parents(Distribution::uniform(states.len()));
    Arc::new(Variable { name, states, rates: Conditional::without_parents(matrix), rules: None, initial })
}

/// Each variable's name and states.
fn find(reader: &mut Reader, header: &Header, rows: usize) -> Result<Vec<(String, Vec<String>)>, Refusal> {
    let of_variable = header.column(Role::Variable);
    if of_variable.is_some() {
        columns::check(header)?;
    }
    let columns = columns_of_states(reader, header);
    let mut variables: Vec<(String, Vec<String>)> = Vec::new();
    let mut places: HashMap<String, usize> = HashMap::new();
    let mut has_row_names = None;
    for mut row in header.rows(reader.text).take(rows) {
        if printouts::is_no_data(reader, &row)? || super::table::is_aside(reader, header, &Names::of(None), &row) {
            continue;
        }
        printouts::tidy(header, &mut row, &mut has_row_names);
        if row.cells.first().is_some_and(Cell::says_total) {
            continue;
        }
        for (position, (column, name)) in columns.iter().enumerate() {
            let named = of_variable.map(|column| row.cell(column));
            let name = named.as_ref().map_or(&**name, |cell| unguarded(&cell.text));
            let cell = row.cell(*column);
            let is_known =
                |(own, states): &(String, Vec<String>)| own == name && states.iter().any(|own| *own == cell.text);
            if variables.get(position).is_some_and(is_known) {
                continue;
            }
            let is_censored = header.column(Role::StateBefore).is_some_and(|before| before != *column)
                && is_among(&cell.text.to_lowercase(), super::table::CENSORED);
            if is_blank_or_na(&cell) || is_censored || name.is_empty() {
                continue;
            }
            let place = *places.entry(name.to_lowercase()).or_insert(variables.len());
            if place == variables.len() {
                limits::check_variables(place + 1).map_err(|cause| Refusal::at(&cell.span, cause))?;
                variables.push((name.into(), Vec::new()));
            }
            add_states(&mut variables[place].1, &cell.text);
            if variables[place].1.len() > limits::STATES {
                let heading = &header.row.cells[*column];
                let cause = format!(
                    "\"{}\" has more than {} different values, so they are not states",
                    clip(name),
                    limits::STATES
                );
                return Err(Refusal::at(&cell.span, cause).offering(Answer::IgnoreColumn(heading.text.trim().into())));
            }
        }
    }
    if variables.is_empty() {
        return Err(Refusal::at(&header.row.span, "the table holds no observations"));
    }
    if of_variable.is_none() {
        variables.sort_by_key(|(name, _)| columns.iter().position(|(_, other)| other == name));
    }
    for (_, states) in &mut variables {
        let value = |state: &String| number::parse(state).unwrap_or(f64::INFINITY);
        states.sort_by(|a, b| value(a).total_cmp(&value(b)).then(a.cmp(b)));
    }
    Ok(variables)
}

/// Each column that holds states, with the name of its variable, which a long table has in a column instead.
fn columns_of_states(reader: &Reader, header: &Header) -> Vec<(usize, String)> {
    let told = |heading: &str| {
        reader.answers.iter().rev().find_map(|answer| match answer {
            Answer::Column { heading: own, role } if own.eq_ignore_ascii_case(heading) && !ROLES.contains(&&**role) => {
                Some(role.clone())
            }
            _ => None,
        })
    };
    let sole = reader.answer(|answer| if let Answer::Variable(name) = answer { Some(name.clone()) } else { None });
    let heading = |column: usize| header.row.cells[column].text.trim();
    let of_states =
        header.column(Role::State).map(|column| told(heading(column)).or(sole).unwrap_or_else(|| "X".into()));
    let name = |column: usize| match header.roles[column] {
        Role::State | Role::StateBefore => of_states.clone(),
        Role::Unknown if of_states.is_none() => {
            told(heading(column)).or_else(|| Some(unguarded(heading(column)).into()))
        }
        _ => told(heading(column)),
    };
    (0..header.roles.len()).filter_map(|column| Some((column, name(column)?))).collect()
}

/// With no network to say otherwise, `none` is more likely a state than a mark for a missing value.
fn is_blank_or_na(cell: &Cell) -> bool {
    cell.is_missing() && !cell.text.eq_ignore_ascii_case("none")
}

/// Takes in the states that a cell names, unless they are there in another letter case.
fn add_states(states: &mut Vec<String>, text: &str) {
    if states.iter().any(|state| state == text) {
        return;
    }
    let text = unguarded(text);
    let text = ENTERED.iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text);
    let separator = ALTERNATIVES.iter().find(|separator| text.contains(**separator)).unwrap_or(&ALTERNATIVES[0]);
    for part in text.split(separator).map(str::trim).filter(|part| !part.is_empty()) {
        // A column of whole numbers with gaps comes out of pandas as 1.0, 2.0.
        let whole = part.trim_end_matches('0').strip_suffix(['.', ',']).filter(|whole| whole.parse::<i32>().is_ok());
        let part = whole.unwrap_or(part);
        if !states.iter().any(|state| state.to_lowercase() == part.to_lowercase()) {
            states.push(part.into());
        }
    }
}
