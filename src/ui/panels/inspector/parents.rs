use yew::prelude::*;

use super::{Subject, state_label};
use crate::editor::{Permission, Table, VariableEdit};
use crate::model::assignment;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{Icon, Select, icon_button, variable_options};

#[derive(PartialEq, Properties)]
pub(super) struct ParentsProps {
    pub subject: Subject,
    pub table: Table,
}

/// The variables that a table depends on, with the means to add and remove them.
#[component]
pub(super) fn Parents(&ParentsProps { ref subject, table }: &ParentsProps) -> Html {
    let store = use_store();
    let may_edit = use_embedding().permission == Permission::Everything;
    let parents = table.parents(subject.get());
    let is_free = |other| may_edit && other != subject.variable && !parents.contains(&other);
    let options = variable_options(&subject.scenario, is_free);
    let adding = subject.clone();
    let add = store.on(move |store, parent: Option<usize>| {
        parent.map(|parent| store.edit(adding.edit(VariableEdit::AddParent(table, parent))));
    });
    let chip = |&parent: &usize| {
        let name = &subject.scenario.variables()[parent].name;
        let remove = store.doing(subject.edit(VariableEdit::RemoveParent(table, parent)));
        html! {
            <span class="chip">
                <span>{ name }</span>
                if may_edit { { icon_button(Icon::Close, format!("Remove parent {name}"), remove) } }
            </span>
        }
    };
    let unit = subject.time_unit();
    let meaning = match table {
        Table::Rates => format!("Jumps per {}", singular(unit)),
        Table::Initial => "Probabilities at time 0".into(),
    };
    html! {
        <div class="chips">
            <span class="faint">{ meaning }{ if parents.is_empty() { "" } else { ", given" } }</span>
            { for parents.iter().map(chip) }
            if !options.is_empty() {
                <Select class="add" label="Add parent" none="+ parent" {options} chosen={None} choose={add} />
            }
        </div>
    }
}

/// Only the usual English units are known to drop an s.
pub fn singular(unit: &str) -> &str {
    let known = ["time unit", "second", "minute", "hour", "day", "week", "month", "year"];
    unit.strip_suffix('s').filter(|stem| known.contains(stem)).unwrap_or(unit)
}

/// The parents' states for one row of a table.
pub fn condition(subject: &Subject, table: Table, row: usize) -> Html {
    let scenario = &subject.scenario;
    let parents = table.parents(subject.get());
    html! {
        for (&parent, state) in parents.iter().zip(assignment(&scenario.network().sizes(parents), row)) {
            <span class="condition">
                <span>{ &scenario.variables()[parent].name }{ " = " }</span>
                { state_label(scenario, parent, state) }
            </span>
        }
    }
}
