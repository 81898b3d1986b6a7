//! The selected variable: its states, its rates and its start.

mod cells;
mod diagram;
mod matrix;
mod pager;
mod parents;
mod start;

pub use cells::move_by_arrows;
use matrix::Matrix;
use pager::use_pager;
use start::Start;
use yew::prelude::*;

use super::palette::state_style;
use super::store::{Store, use_store};
use super::widgets::{Field, Icon, icon, icon_button, switch};
use crate::editor::{Action, Table, VariableEdit};
use crate::model::Scenario;

/// A variable may have 256 states, so its editors show this many at a time.
const STATES_PER_PAGE: usize = 12;
const CELLS_PER_PAGE: usize = 150;

#[derive(Clone, Properties)]
pub struct Subject {
    pub scenario: Scenario,
    pub variable: usize,
}

/// Nothing here shows evidence, so dragging that redraws none of it.
impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.scenario.parts(), other.scenario.parts());
        (self.variable, &a.variables, &a.time_unit) == (other.variable, &b.variables, &b.time_unit)
    }
}

impl Subject {
    fn get(&self) -> &crate::model::Variable {
        &self.scenario.variables()[self.variable]
    }

    fn edit(&self, edit: VariableEdit) -> Action {
        Action::Edit(self.variable, edit)
    }

    fn time_unit(&self) -> &str {
        Some(&*self.scenario.parts().time_unit).filter(|unit| !unit.is_empty()).unwrap_or("time units")
    }

    /// A state's name in its colour.
    fn state_label(&self, state: usize) -> Html {
        state_label(&self.scenario, self.variable, state)
    }

    /// Such as ` given A = a0`, for labels.
    fn given(&self, table: Table, row: usize) -> String {
        match table.parents(self.get()) {
            [] => String::new(),
            parents => format!(" given {}", self.scenario.parts().describe_assignment(parents, row)),
        }
    }
}

fn state_label(scenario: &Scenario, variable: usize, state: usize) -> Html {
    let states = &scenario.variables()[variable].states;
    html! {
        <span class="state" ~style={state_style(state, states.len())} title={states[state].clone()}>
            { &states[state] }
        </span>
    }
}

#[component]
pub fn Inspector(subject: &Subject) -> Html {
    let store = use_store();
    let table = use_state(|| Table::Rates);
    let Some(name) = subject.scenario.variables().get(subject.variable).map(|variable| variable.name.clone()) else {
        return html! {
            <section class="inspector" aria-label="Selected variable">
                <p class="empty">{ "A variable's states and rates appear here" }</p>
            </section>
        };
    };
    let (index, choose) = (subject.variable, table.setter());
    let choose = Callback::from(move |table| choose.set(table));
    html! {
        <section class="inspector" aria-label="Selected variable">
            <div class="heading">
                <Field
                    class="name quiet"
                    label="Variable name"
                    text={name.clone()}
                    submit={store.submit(move |name| Ok(Action::Edit(index, VariableEdit::Rename(name))))}
                />
                <States ..subject.clone() />
                { icon_button(Icon::Trash, format!("Delete {name}"), store.doing(Action::RemoveVariables(vec![index]))) }
            </div>
            <div class="subheading">
                { switch("Table", &[(Table::Rates, "Rates"), (Table::Initial, "Start")], *table, choose) }
                { parents::view(&store, subject, *table) }
            </div>
            <div class="tables" onkeydown={move_by_arrows}>
                { match *table {
                    Table::Rates => html! { <Matrices key={index} ..subject.clone() /> },
                    Table::Initial => html! { <Start key={index} ..subject.clone() /> },
                } }
            </div>
        </section>
    }
}

#[component]
fn States(subject: &Subject) -> Html {
    let store = use_store();
    let (shown, pager) = use_pager("states", subject.get().states.len(), STATES_PER_PAGE);
    html! {
        <div class="chips">
            for state in shown { { state_chip(&store, subject, state) } }
            <button class="add" aria-label="Add state" onclick={store.doing(subject.edit(VariableEdit::AddState))}>
                { icon(Icon::Plus) }
                { "state" }
            </button>
            { pager }
        </div>
    }
}

fn state_chip(store: &Store, subject: &Subject, state: usize) -> Html {
    let (states, index) = (&subject.get().states, subject.variable);
    let remove = store.doing(subject.edit(VariableEdit::RemoveState(state)));
    html! {
        <span class="chip state" ~style={state_style(state, states.len())}>
            <Field
                class="quiet"
                label={format!("Name of state {}", state + 1)}
                text={states[state].clone()}
                submit={store.submit(move |name| Ok(Action::Edit(index, VariableEdit::RenameState(state, name))))}
            />
            if states.len() > 1 {
                { icon_button(Icon::Close, format!("Remove state {}", states[state]), remove) }
            }
        </span>
    }
}

#[component]
fn Matrices(subject: &Subject) -> Html {
    let (states, rows) = (subject.get().states.len(), subject.get().rates.rows.len());
    let (shown, pager) = use_pager("matrices", rows, (CELLS_PER_PAGE / (states * states)).clamp(1, 12));
    html! { <>{ pager }for row in shown { <Matrix key={row} subject={subject.clone()} {row} /> }</> }
}
