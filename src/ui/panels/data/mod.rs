//! The Data tab's view of many subjects: the table as strips, fitting, finding arcs, and simulating a study.

mod arcs;
mod estimates;
mod fitting;
mod runner;
mod prevalence;
mod simulate;
mod subjects;

pub use runner::{DataRunner, DataRunnerProps};
use yew::prelude::*;

use super::import::{receive_text, reopen};
use crate::app::data::{DataState, Table};
use crate::app::shared::Shared;
use crate::app::state::{Notice, Panel, State};
use crate::editor::{Permission, gallery};
use crate::figures::text::{sentence, shorten};
use crate::formats::Document;
use crate::formats::import::Refusal;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, Popover, icon, icon_button, switch};
use crate::web::files;

#[derive(Clone, Properties)]
pub struct DataProps {
    pub document: Shared<Document>,
    pub inspected: usize,
}

/// It reads the data set from the store, so it is drawn whenever the page is. Its costly parts have properties of their own.
impl PartialEq for DataProps {
    fn eq(&self, _: &Self) -> bool {
        false
    }
}

#[component]
pub fn Data(DataProps { document, inspected }: &DataProps) -> Html {
    let store = use_store();
    let data = &store.state().data.clone();
    let body = match data {
        None => beginning(&store, document),
        Some(data) => match &*data.table.read(&document.scenario) {
            Err(refusal) => misfit(&store, &data.table, refusal),
            Ok(read) => {
                let set = Shared(read.set.clone());
                html! {
                    <div class="data-columns">
                        <subjects::Subjects names={read.scenario.clone()} set={set.clone()} chosen={data.chosen} />
                        <div class="fitting" role="group" aria-label="Fitting" tabindex="0">{ fitting::view(&store, document, data, &read.set) }</div>
                        <prevalence::Prevalence document={document.clone()} {set} variable={*inspected} />
                    </div>
                }
            }
        },
    };
    html! {
        <section class="data" aria-label="Subjects">
            <div class="evidence-tools">
                { view_switch(&store, Panel::Subjects) }
                if let Some(data) = data { { tools(&store, document, &data.table) } }
            </div>
            { body }
        </section>
    }
}

/// The two halves of the Data tab. Learning changes the rates, so an embed that locks them has only the first.
pub fn view_switch(store: &Store, shown: Panel) -> Html {
    let views = [(Panel::Evidence, "Evidence"), (Panel::Subjects, "Subjects")];
    let show = store.on(|store, panel| store.show(panel));
    html! { if store.state().embedding.permission.allows(Permission::Rates) { { switch("Kind of data", &views, shown, show) } } }
}

/// Makes a table the data set, and shows it.
pub fn open(store: &Store, table: Table) {
    store.update(|state| replace(state, Some(DataState::new(table))));
}

/// The data set that was open can be brought back. Of simulated ones, which are easily made again, only the last can.
fn replace(state: &mut State, data: Option<DataState>) {
    state.panel = Panel::Subjects;
    let Some(old) = std::mem::replace(&mut state.data, data) else { return };
    if old.table.truth.is_some() {
        state.closed_data.retain(|closed| closed.table.truth.is_none());
    } else if state.data.is_some() {
        let heading = format!("{} was put aside", shorten(&old.table.name, 60));
        let lines = vec!["Close the new data set to bring it back, until you leave this page.".into()];
        state.notice = Some(Notice { is_error: false, heading, lines });
    }
    state.closed_data.push(DataState { task: None, ..old });
}

fn change(store: &Store, change: impl FnOnce(&mut DataState)) {
    store.update(|state| _ = state.data.as_mut().map(change));
}

fn simulate_button(document: &Shared<Document>) -> Html {
    let document = document.clone();
    let content = move |close| html! { <simulate::Simulate document={document.clone()} {close} /> };
    html! { <Popover class="simulating" label="Simulate a study" button={html! { <>{ icon(Icon::Dice) }<span>{ "Simulate a study" }</span></> }} {content} /> }
}

fn open_button(store: &Store) -> Html {
    html! { <button class="outlined" onclick={store.on(|store, _| receive_text(store, String::new(), None))}>{ "Paste or open…" }</button> }
}

fn tools(store: &Store, document: &Shared<Document>, table: &Shared<Table>) -> Html {
    let saved = table.clone();
    let save = store.on(move |store, _| {
        if files::download(saved.name.trim_end_matches(".csv"), "csv", "text/csv", &saved.incoming.bytes).is_err() {
            store.report("The table was not saved", "this page may not start a download");
        }
    });
    let close = store.on(|store, _| store.update(|state| replace(state, None)));
    html! {
        <>
            <strong class="data-name">{ shorten(&table.name, 40) }</strong>
            <span class="faint wide-only data-privacy">{ "stays in this tab: it is not sent, autosaved or put in a link" }</span>
            <span class="data-commands">
                <span class="wide-only">{ open_button(store) }</span>
                { simulate_button(document) }
                { icon_button(Icon::Save, "Save the table", save) }
                { icon_button(Icon::Close, "Close the data set", close) }
            </span>
        </>
    }
}

fn beginning(store: &Store, document: &Shared<Document>) -> Html {
    let may_open = store.state().embedding.permission == Permission::Everything;
    let example = store.on(|store, _| {
        store.open(gallery::cohort());
        open(store, Table::of_example());
    });
    let bring_back = |(index, closed): (usize, &DataState)| {
        let onclick = store.on(move |store, _| {
            store.update(|state| {
                if index < state.closed_data.len() && state.data.is_none() {
                    state.data = Some(state.closed_data.remove(index));
                    state.notice = None;
                }
            });
        });
        html! { <button class="outlined" {onclick}>{ icon(Icon::Undo) }{ format!("Bring back {}", shorten(&closed.table.name, 30)) }</button> }
    };
    let closed: Html = store.state().closed_data.iter().enumerate().rev().map(bring_back).collect();
    html! {
        <div class="data-message">
            <h2>{ "Learn the rates from data" }</h2>
            <p>{ "Drop a table with a row for each time that a subject was seen. It never leaves this computer." }</p>
            <pre aria-label="An example of a table">{ "subject,time,state\n1,0,well\n1,2.5,ill\n2,0,well" }</pre>
            <div class="data-buttons">
                { open_button(store) }
                if !document.scenario.variables().is_empty() { { simulate_button(document) } }
                if may_open { <button class="outlined" onclick={example}>{ "Try an example" }</button> }
            </div>
            <div class="data-buttons">{ closed }</div>
        </div>
    }
}

fn misfit(store: &Store, table: &Shared<Table>, refusal: &Refusal) -> Html {
    let table = table.clone();
    html! {
        <div class="data-message">
            <h2>{ "The table does not fit this model" }</h2>
            <p role="alert">{ sentence(&shorten(&refusal.to_string(), 300)) }</p>
            <div class="data-buttons">
                <button class="outlined" onclick={store.on(move |store, _| reopen(store, &table.incoming))}>{ "Read it another way…" }</button>
            </div>
        </div>
    }
}
