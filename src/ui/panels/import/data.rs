//! The preview of a table of many subjects.

use yew::prelude::*;

use super::dialog::{Sheet, button};
use super::preview::{open_new, titled};
use super::{dismiss, options};
use crate::app::data::Table;
use crate::app::incoming::{Incoming, Purpose};
use crate::editor::Action;
use crate::figures::text::shorten;
use crate::formats::import::{Answer, Data};
use crate::ui::hooks::store::Store;
use crate::ui::panels::data;
use crate::ui::widgets::strip_until;
use crate::wording::{count, counted, listed, rounded};

const SUBJECTS_SHOWN: usize = 6;

pub fn sheet(store: &Store, incoming: &Incoming, found: &Data) -> Sheet {
    let Data { set, scenario, .. } = found;
    let end = set.longest().max(f64::MIN_POSITIVE);
    let first_variable = set.observations().next().map(|seen| seen.variable);
    let more = set.subjects.len().checked_sub(SUBJECTS_SHOWN).filter(|&more| more > 0);
    let is_new = incoming.purpose == Purpose::NewNetwork;
    let variables = Vec::from_iter(
        scenario
            .variables()
            .iter()
            .map(|own| format!("{} ({})", shorten(&own.name, 20), counted(own.states.len(), "state"))),
    );
    let body = html! {
        <>
            if is_new { <p>{ format!("The new network has {}.", listed(&variables)) }</p> }
            { options::of_data(store, incoming, found) }
            <div class="strips">
                for subject in set.subjects.iter().take(SUBJECTS_SHOWN) {
                    <span>{ shorten(&subject.name, 16) }</span>
                    { strip_until(scenario, &Vec::from_iter(subject.observations.iter().filter(|seen| Some(seen.variable) == first_variable).copied()), end) }
                }
                <span class="faint">{ more.map(|more| format!("and {} more", count(more as f64))) }</span>
                <div class="faint"><span>{ "0" }</span><span>{ rounded(end, 4) }{ " " }{ shorten(scenario.time_unit(), 20) }</span></div>
            </div>
            if let Some(first) = set.contradictory.first() {
                <p class="caution">{ format!("The rows of {} contradict each other, and a fit can leave them out. The first is {}.", counted(set.contradictory.len(), "subject"), shorten(&first.to_string(), 300)) }</p>
            }
        </>
    };
    let take = {
        let incoming = Incoming { purpose: Purpose::Data, ..incoming.clone() };
        let found = found.clone();
        store.on(move |store, _| {
            if is_new {
                open_new(store, titled(&found.scenario, &incoming));
            } else if found.scenario.time_unit() != store.document().scenario.time_unit() {
                store.edit(Action::SetTimeUnit(found.scenario.time_unit().into()));
            }
            dismiss(store);
            data::open(store, Table::of(incoming.clone(), found.clone()));
        })
    };
    let mut as_evidence = Incoming { purpose: Purpose::Evidence, ..incoming.clone() };
    as_evidence.answers.retain(|answer| !matches!(answer, Answer::Sample(_)));
    let buttons = html! {
        <>
            if !is_new { { button("Use one subject as evidence", false, store.on(move |store, _| as_evidence.clone().show(store))) } }
            { button(if is_new { "Make the network" } else { "Use as the data set" }, true, take) }
        </>
    };
    let subjects = set.subjects.len() + set.contradictory.len();
    Sheet {
        heading: format!("{} and {}", counted(subjects, "subject"), counted(set.observations().count(), "observation")),
        body,
        buttons,
    }
}
