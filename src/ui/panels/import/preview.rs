//! What was understood, and the buttons that take it in.

use yew::prelude::*;

use super::dialog::{Choices, Sheet, button};
use super::reading::{are_the_same, putting};
use super::{dismiss, options};
use crate::app::data::Table;
use crate::app::incoming::Incoming;
use crate::app::state::Selection;
use crate::editor::gallery;
use crate::editor::{Action, Gesture, Observable, Permission, states_after_import};
use crate::figures::palette::state_style;
use crate::figures::text::{sentence, shorten};
use crate::formats::Document;
use crate::formats::export::csv;
use crate::formats::import::{Content, Evidence, Matrix, Network, Understood};
use crate::model::{Draft, Finding, Observation, Scenario, without_repeats};
use crate::ui::hooks::store::Store;
use crate::ui::panels::data;
use crate::ui::widgets::{Select, strip};
use crate::wording::{count, counted, rounded};

/// A preview shows this many states, variables or rows.
const MAX_SHOWN: usize = 8;
const MAX_OPTIONS: usize = 200;

pub fn sheet(store: &Store, incoming: &Incoming, understood: &Understood, choices: &Choices) -> Sheet {
    let sheet = match &understood.content {
        Content::Document(document) => network(store, "A scenario", document.clone(), None),
        Content::Network(Network { tool, scenario, samples }) => {
            let samples = samples.as_ref().map(|table| Incoming {
                file_name: incoming.file_name.clone(),
                bytes: table.as_bytes().into(),
                ..Incoming::default()
            });
            network(store, &format!("A {tool} network"), titled(scenario, incoming), samples)
        }
        Content::Data(found) => super::data::sheet(store, incoming, found),
        Content::Matrix(found) => matrix(store, incoming, found, choices),
        Content::Evidence(found) => evidence(store, incoming, found, choices),
    };
    let body = html! {
        <>
            { sheet.body }
            if !understood.notes.is_empty() {
                <ul class="notes">for note in &understood.notes { <li>{ sentence(&shorten(note, 300)) }</li> }</ul>
            }
        </>
    };
    Sheet { body, ..sheet }
}

/// A document named after its file, unless it has a title.
pub fn titled(scenario: &Scenario, incoming: &Incoming) -> Document {
    let name = incoming.file_name.as_deref().unwrap_or_default();
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let title = if scenario.title().is_empty() { stem } else { scenario.title() }.into();
    let titled = Scenario::new(Draft { title, ..scenario.to_draft() });
    gallery::starting_on_exact(titled.expect("any title is valid"))
}

/// Opens a document that has no file to fall back on.
pub fn open_new(store: &Store, document: Document) {
    dismiss(store);
    store.open(document);
    let state = store.state();
    store.autosaves().keep_unedited(&state.editor);
}

/// Makes the import as one undo step, or says why the editor refused it.
fn taking(store: &Store, choices: &Choices, action: impl Fn() -> Action + 'static) -> Callback<MouseEvent> {
    let refusal = choices.refusal.setter();
    store.on(move |store, _| match store.try_edit(action(), Gesture::begin()) {
        Ok(()) => {
            store.select(Selection::Nothing);
            dismiss(store);
            store.announce("Imported. Undo takes it back.");
        }
        Err(cause) => refusal.set(Some(cause.to_string())),
    })
}

/// `samples` is a table of the trajectories that came with it.
fn network(store: &Store, kind: &str, document: Document, samples: Option<Incoming>) -> Sheet {
    let scenario = document.scenario.clone();
    let variables = scenario.variables().len();
    let observations = scenario.evidence().len();
    let title = scenario.title();
    let body = html! {
        <>
            if !title.is_empty() { <p><strong>{ shorten(title, 100) }</strong></p> }
            { lanes(&scenario, (0..variables).collect()) }
            if samples.is_some() { <p>{ "Its trajectories become the data set." }</p> }
        </>
    };
    Sheet {
        heading: format!("{kind} of {} and {}", counted(variables, "variable"), counted(observations, "observation")),
        body,
        buttons: button(
            "Open it",
            true,
            store.on(move |store, _| {
                open_new(store, document.clone());
                if let Some(samples) = &samples {
                    data::open(
                        store,
                        Table::new(
                            samples.file_name.as_deref().unwrap_or("Pasted trajectories"),
                            samples.clone(),
                            None,
                        ),
                    );
                }
            }),
        ),
    }
}

/// The evidence of some variables, on a small timeline.
fn lanes(scenario: &Scenario, variables: Vec<usize>) -> Html {
    let lane = |&index: &usize| {
        let own: Vec<Observation> = scenario.evidence().iter().filter(|seen| seen.variable == index).copied().collect();
        html! { <><span>{ shorten(&scenario.variables()[index].name, 24) }</span>{ strip(scenario, &own) }</> }
    };
    let end = format!("{} {}", rounded(scenario.horizon(), 6), shorten(scenario.time_unit(), 20));
    let more = variables.len().checked_sub(MAX_SHOWN).filter(|&more| more > 0);
    html! {
        <div class="strips">
            { for variables.iter().take(MAX_SHOWN).map(lane) }
            <span class="faint">{ more.map(|more| format!("and {} more", count(more as f64))) }</span>
            <div class="faint"><span>{ "0" }</span><span>{ end }</span></div>
        </div>
    }
}

fn evidence(store: &Store, incoming: &Incoming, evidence: &Evidence, choices: &Choices) -> Sheet {
    const ROWS_SHOWN: usize = 5;
    let scenario = &evidence.scenario;
    let present = store.document().scenario.clone();
    let found = scenario.evidence();
    let mut is_seen = vec![false; scenario.variables().len()];
    for seen in found.iter() {
        is_seen[seen.variable] = true;
    }
    let variables: Vec<usize> = (0..is_seen.len()).filter(|&variable| is_seen[variable]).collect();
    let heading = format!("{} of {}", counted(found.len(), "observation"), counted(variables.len(), "variable"));

    let row = |seen: &Observation| {
        let observable = Observable::of(seen);
        let [from, to] = [seen.from, seen.to].map(|time| rounded(time, 6));
        html! {
            <tr>
                <td>{ shorten(observable.name(scenario), 24) }</td>
                <td>
                    if let Finding::State(own) | Finding::Reading { state: own, .. } = seen.finding {
                        { state(observable.states(scenario), own) }
                    } else {
                        { shorten(&csv::finding(scenario, seen), 32) }
                    }
                </td>
                <td>{ if seen.is_point() { format!("at {from}") } else { format!("from {from} to {to}") } }</td>
            </tr>
        }
    };
    let body = html! {
        <>
            { options::of_evidence(store, incoming, evidence) }
            { lanes(scenario, variables) }
            <table class="first-rows">
                { for found.iter().take(ROWS_SHOWN).map(row) }
                if found.len() > ROWS_SHOWN {
                    <tr><td class="faint" colspan="3">{ format!("and {} more", count((found.len() - ROWS_SHOWN) as f64)) }</td></tr>
                }
            </table>
        </>
    };
    let take = |kept: &[Observation]| {
        let kept = kept.to_vec();
        let scenario = scenario.clone();
        taking(store, choices, move || {
            let all = [&kept[..], scenario.evidence()].concat();
            // If they contradict each other, the editor will say where.
            let evidence = without_repeats(&all).unwrap_or(all);
            Action::SetEvidence { evidence, horizon: scenario.horizon(), time_unit: scenario.time_unit().into() }
        })
    };
    let buttons = html! {
        if present.evidence().is_empty() {
            { button("Use this evidence", true, take(&[])) }
        } else {
            { button("Add to the evidence", false, take(present.evidence())) }
            { button("Replace the evidence", true, take(&[])) }
        }
    };
    Sheet { heading, body, buttons }
}

fn state(states: &[String], state: usize) -> Html {
    html! { <span class="state" ~style={state_style(state, states.len())}>{ shorten(&states[state], 16) }</span> }
}

fn matrix(store: &Store, incoming: &Incoming, matrix: &Matrix, choices: &Choices) -> Sheet {
    let states = &matrix.states;
    let size = matrix.states.len();
    let shown = 0..size.min(MAX_SHOWN);
    let gap = (size > MAX_SHOWN).then(|| html! { <td class="faint">{ "…" }</td> });
    let cell = |from: usize, to: usize| {
        let rate = matrix.rates.rate(from, to);
        let text =
            matrix.rates.cell(from, to).formula.map_or_else(|| rounded(rate, 4), |formula| formula.text().into());
        let class = classes!((from == to).then_some("diagonal"), (rate == 0.0).then_some("faint"));
        html! { <td {class}>{ shorten(&text, 20).replace('-', "−") }</td> }
    };
    let table = html! {
        <table class="rates">
            <tr>
                <td class="faint">{ "from ↓ to →" }</td>
                for to in shown.clone() { <th scope="col">{ state(states, to) }</th> }
                { gap.clone() }
            </tr>
            for from in shown.clone() {
                <tr><th scope="row">{ state(states, from) }</th>for to in shown.clone() { { cell(from, to) } }</tr>
            }
            <tr>{ gap }</tr>
        </table>
    };
    let values =
        Vec::from_iter(matrix.parameters.iter().map(|own| format!("{} = {}", own.name, rounded(own.value, 6))));
    let values = html! { if !values.is_empty() { <p>{ shorten(&format!("With sliders for {}.", values.join(", ")), 200) }</p> } };
    let new = matrix.clone();
    let named = incoming.clone();
    let open = store.on(move |store, _| {
        if let Ok(new) = new.scenario(None) {
            open_new(store, titled(&new, &named));
        }
    });
    let may_open = store.state().embedding.permission == Permission::Everything;
    let (consequence, put) = into_variable(store, incoming, matrix, choices).unwrap_or_default();
    Sheet {
        heading: format!("A rate matrix of {}", counted(size, "state")),
        body: html! { <><div class="scrolling">{ table }</div>{ values }{ options::of_matrix(store, incoming, matrix, may_open) }{ consequence }</> },
        buttons: html! { <>{ put }if may_open { { button("Make it a new scenario", incoming.target.is_none(), open) } }</> },
    }
}

/// What putting the matrix into the selected variable would do, and the button that does it.
fn into_variable(store: &Store, incoming: &Incoming, matrix: &Matrix, choices: &Choices) -> Option<(Html, Html)> {
    let document = store.document();
    let index = incoming.target.map_or(store.state().inspected, |target| target.variable);
    let variable = document.scenario.variables().get(index)?;
    let name = shorten(&variable.name, 24);
    let rows = variable.rates.rows.len();
    let row = choices.row.filter(|&row| row < rows);

    let (states, sources) = states_after_import(&variable.states, matrix);
    let is_lost = |seen: &&Observation| {
        seen.variable == index
            && seen.finding.states().is_some_and(|named| !named.iter().any(|own| sources.contains(&Some(own))))
    };
    let lost = document.scenario.evidence().iter().filter(is_lost).count();
    let change = (!are_the_same(&states, &variable.states)).then(|| {
        let loss =
            if lost > 0 { format!(", and {} of it would go", counted(lost, "observation")) } else { String::new() };
        format!("The states of {name} would become {}{loss}.", shorten(&states.join(", "), 120))
    });
    let describe = |row: usize| (row, document.scenario.network().describe_assignment(&variable.rates.parents, row));
    let options: Vec<_> =
        (0..rows.min(MAX_OPTIONS)).chain(row.filter(|&row| row >= MAX_OPTIONS)).map(describe).collect();
    let chosen = choices.row.setter();
    let choose = Callback::from(move |row| chosen.set(row));
    let consequence = html! {
        if rows > 1 || change.is_some() {
            <div class="consequence">
                if rows > 1 {
                    <label>
                        { format!("In {name}, it would hold given") }
                        <Select label="Given" {options} chosen={row} none="any state of the parents" {choose} />
                    </label>
                }
                <p>{ change }</p>
            </div>
        }
    };
    let matrix = matrix.clone();
    let present = document.clone();
    let put = taking(store, choices, move || putting(&present, index, row, matrix.clone()));
    Some((consequence, button(format!("Put it into {name}"), incoming.target.is_some(), put)))
}
