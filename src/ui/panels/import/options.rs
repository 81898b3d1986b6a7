//! The choices in a preview that read the text another way.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::app::incoming::Incoming;
use crate::figures::text::shorten;
use crate::formats::import::{Answer, Column, Data, Evidence, Matrix, ROLES};
use crate::formats::number;
use crate::model::{Observation, Scenario};
use crate::ui::hooks::store::Store;
use crate::ui::widgets::Select;
use crate::wording;

const MAX_OPTIONS: usize = 200;
const MAX_COLUMNS: usize = 20;

/// A drop-down whose options each give an answer.
fn choice(store: &Store, incoming: &Incoming, label: &str, answers: Vec<(String, Answer)>, chosen: usize) -> Html {
    let options: Vec<_> = answers.iter().take(MAX_OPTIONS).map(|(text, _)| shorten(text, 32)).enumerate().collect();
    let incoming = incoming.clone();
    let choose = store
        .on(move |store, index: Option<usize>| incoming.answering(answers[index.unwrap_or(0)].1.clone()).show(store));
    let label = AttrValue::from(shorten(label, 24));
    html! { <label><span>{ &label }</span><Select label={&label} {options} {chosen} {choose} /></label> }
}

pub fn of_evidence(store: &Store, incoming: &Incoming, evidence: &Evidence) -> Html {
    let Evidence { scenario, samples, columns, rows_are_stays } = evidence;
    let told = incoming.answers.iter().find_map(|answer| if let Answer::Sample(id) = answer { Some(id) } else { None });
    let sample = samples.iter().position(|id| Some(id) == told).unwrap_or(0);
    let each_sample = samples.iter().map(|id| (id.clone(), Answer::Sample(id.clone()))).collect();
    let samples = html! { if samples.len() > 1 { { choice(store, incoming, "Sample", each_sample, sample) } } };
    let entries = entries(store, incoming, scenario, &mut scenario.evidence().iter());
    of_table(store, incoming, scenario, columns, *rows_are_stays, [samples, entries])
}

pub fn of_data(store: &Store, incoming: &Incoming, Data { set, scenario, columns, rows_are_stays }: &Data) -> Html {
    let entries = entries(store, incoming, scenario, &mut set.observations());
    of_table(store, incoming, scenario, columns, *rows_are_stays, [Html::default(), entries])
}

/// The choices that any table has, with the one for its `samples` before them and those for its `entries` among them.
fn of_table(
    store: &Store,
    incoming: &Incoming,
    scenario: &Scenario,
    columns: &[Column],
    rows_are_stays: Option<bool>,
    [samples, entries]: [Html; 2],
) -> Html {
    let kinds = [("an instant", false), ("a stay until the next row", true)];
    let kinds = kinds.map(|(text, are_stays)| (text.into(), Answer::RowsAreStays(are_stays))).into();

    let of_column = |Column { heading, role }: &Column| {
        let variables =
            scenario.variables().iter().map(|variable| (format!("states of {}", variable.name), &*variable.name));
        let variables =
            variables.chain(scenario.sensors().iter().map(|own| (format!("readings of {}", own.name), &*own.name)));
        let roles = Vec::from_iter(ROLES.map(|role| (role.into(), role)).into_iter().chain(variables));
        let chosen = roles.iter().position(|(_, own)| Some(*own) == role.as_deref()).map_or(0, |index| index + 1);
        let as_role =
            |(text, role): (String, &str)| (text, Answer::Column { heading: heading.clone(), role: role.into() });
        let ignored = ("left out".into(), Answer::IgnoreColumn(heading.clone()));
        choice(store, incoming, heading, [ignored].into_iter().chain(roles.into_iter().map(as_role)).collect(), chosen)
    };
    html! {
        <div class="reading-options">
            { samples }
            if let Some(are_stays) = rows_are_stays { { choice(store, incoming, "A row is", kinds, are_stays.into()) } }
            { entries }
            if !columns.is_empty() { <details>
                <summary>{ "What the columns hold" }</summary>
                <div class="columns">{ for columns.iter().take(MAX_COLUMNS).map(of_column) }</div>
            </details> }
        </div>
    }
}

/// Offers to read the rows in a state that is never left, such as death, as the exact times of entry.
fn entries(
    store: &Store,
    incoming: &Incoming,
    scenario: &Scenario,
    observations: &mut dyn Iterator<Item = &Observation>,
) -> Html {
    const MAX_OFFERED: usize = 3;
    let mut found = Vec::new();
    for seen in observations.filter(|seen| seen.is_point() && seen.from > 0.0) {
        let own = seen
            .state()
            .map(|state| (seen.variable, state))
            .filter(|own| !found.contains(own) && found.len() < MAX_OFFERED);
        found.extend(own.filter(|&(variable, state)| scenario.variables()[variable].fastest_exit(Some(state)) == 0.0));
    }
    let checkbox = |(variable, state): (usize, usize)| {
        let variable = &scenario.variables()[variable];
        let answer = Answer::Entered { variable: variable.name.clone(), state: variable.states[state].clone() };
        let checked = incoming.answers.contains(&answer);
        let mut toggled = incoming.answering(answer.clone());
        toggled.answers.retain(|other| !checked || *other != answer);
        html! {
            <label>
                <input type="checkbox" {checked} onchange={store.on(move |store, _| toggled.clone().show(store))} />
                { format!("“{}” is entered at exactly its time", shorten(&variable.states[state], 24)) }
            </label>
        }
    };
    found.into_iter().map(checkbox).collect()
}

/// The start matters only where the matrix may become a new scenario.
pub fn of_matrix(store: &Store, incoming: &Incoming, matrix: &Matrix, may_open: bool) -> Html {
    let starts = matrix.states.iter().map(|state| (state.clone(), Answer::Start(state.clone()))).collect();
    let period = incoming.answers.iter().find_map(Answer::probabilities_over);
    let again = incoming.clone();
    let set_period = store.on(move |store, event: Event| {
        let input = event.target_unchecked_into::<HtmlInputElement>();
        match number::parse(&input.value()) {
            Ok(period) => again.answering(Answer::ProbabilitiesOver(period)).show(store),
            Err(error) => {
                input.set_custom_validity(&error.to_string());
                input.report_validity();
            }
        }
    });
    let oninput = |event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().set_custom_validity("");
    html! {
        <div class="reading-options">
            if let Some(period) = period {
                <label>
                    <span>{ "From probabilities over a time of" }</span>
                    <input class="period" inputmode="decimal" value={wording::number(period)} onchange={set_period} {oninput} />
                </label>
            }
            if may_open { { choice(store, incoming, "A new scenario starts in", starts, matrix.start) } }
        </div>
    }
}
