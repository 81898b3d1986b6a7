//! Rows that give the exact time at which a state was entered, as the row of a death does.

use super::{LocatedObservation, Names};
use crate::formats::import::rows::Cell;
use crate::formats::import::{Answer, Reader, Refusal};
use crate::model::{Finding, Observation, Scenario, order_by};

/// Makes an entry of each row in a state that the user has named so, and parts an entry that lasts from its stay.
///
/// A row at time 0 is no entry, and nor is one that repeats the state of the row before it.
pub fn mark(entered: &[(usize, usize)], observations: &mut Vec<LocatedObservation>) {
    if entered.is_empty() && !observations.iter().any(|own| matches!(own.seen.finding, Finding::Entry(_))) {
        return;
    }
    let key = |index: usize| (observations[index].seen.variable, observations[index].seen.from);
    let order = order_by(observations.len(), &|a, b| key(a).0.cmp(&key(b).0).then(key(a).1.total_cmp(&key(b).1)));
    let mut previous = None;
    for index in order {
        let seen = observations[index].seen;
        if seen.sensor().is_some() {
            continue;
        }
        let current = seen.state().map(|state| (seen.variable, state));
        let is_change = std::mem::replace(&mut previous, current) != current;
        let Some((variable, state)) = current else { continue };
        let is_told = is_change && seen.from > 0.0 && entered.contains(&(variable, state));
        if !is_told && seen.finding != Finding::Entry(state) {
            continue;
        }
        observations[index].seen = Observation::at(variable, Finding::Entry(state), seen.from);
        if !seen.is_point() {
            let span = observations[index].span.clone();
            observations
                .push(LocatedObservation { seen: Observation { finding: Finding::State(state), ..seen }, span });
        }
    }
}

/// Each variable and state that the user has named so.
pub fn entered_states(reader: &Reader, present: &Scenario) -> Result<Vec<(usize, usize)>, Refusal> {
    let names = Names::of(Some(present));
    let cell = |text: &str| Cell { text: text.to_owned().into(), span: 0..0 };
    let without_place = |refusal: Refusal| Refusal::new(format!("as to which state is entered: {}", refusal.cause));
    let mut entered = Vec::new();
    for answer in reader.answers {
        let Answer::Entered { variable, state } = answer else { continue };
        let variable = names.variable(reader, &cell(variable)).map_err(without_place)?;
        if names.observed(variable) != variable {
            return Err(Refusal::new(format!(
                "{} is a sensor, and only a variable enters a state",
                names.name(variable)
            )));
        }
        entered
            .extend(names.state(reader, variable, &cell(state)).map_err(without_place)?.map(|state| (variable, state)));
    }
    Ok(entered)
}
