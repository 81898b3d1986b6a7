//! The selected variable: its states, its rates and its start.

mod cells;
mod diagram;
mod matrix;
mod pager;
mod parents;
mod start;

use std::sync::Arc;

pub use cells::move_by_arrows;
use diagram::DiagramProps;
use matrix::Matrix;
use pager::use_pager;
use parents::Parents;
pub use start::Start;
use start::StartProps;
use web_sys::Element;
use yew::prelude::*;

use crate::app::state::RateCell;
use crate::editor::{Action, Permission, Table, VariableEdit, have_same_shape};
use crate::figures::palette::state_style;
use crate::model::{Scenario, Variable};
use crate::ui::hooks::size::scale_of;
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::hooks::throttle::{Turn, use_in_turn, use_throttling};
use crate::ui::widgets::{Field, Icon, icon, icon_button, lazy, switch};

/// A variable may have 256 states, so its editors show this many at a time.
const STATES_PER_PAGE: usize = 12;
const CELLS_PER_PAGE: usize = 150;

/// A variable among its neighbours, for names, states and parents alone. A component that has it is not drawn again
/// when a number changes, so numbers must come by other properties.
#[derive(Clone, Properties)]
pub struct Subject {
    scenario: Scenario,
    variable: usize,
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        let a = &self.scenario;
        let b = &other.scenario;
        (self.variable, a.time_unit()) == (other.variable, b.time_unit())
            && have_same_shape(a.variables(), b.variables())
    }
}

impl Subject {
    fn get(&self) -> &Variable {
        &self.scenario.variables()[self.variable]
    }

    fn edit(&self, edit: VariableEdit) -> Action {
        Action::Edit(self.variable, edit)
    }

    fn time_unit(&self) -> &str {
        Some(self.scenario.time_unit()).filter(|unit| !unit.is_empty()).unwrap_or("time units")
    }

    /// A state's name in its colour.
    fn state_label(&self, state: usize) -> Html {
        state_label(&self.scenario, self.variable, state)
    }

    /// The end of a row's label, such as ` given A = a0`.
    fn given(&self, table: Table, row: usize) -> String {
        match table.parents(self.get()) {
            [] => String::new(),
            parents => format!(" given {}", self.scenario.network().describe_assignment(parents, row)),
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

#[derive(Properties)]
pub struct InspectorProps {
    pub scenario: Scenario,
    pub variable: usize,
    /// While a rate is lit, its matrix shows in place of the variable's.
    pub spotlight: Option<RateCell>,
}

/// Nothing here shows evidence, so dragging that redraws none of it.
impl PartialEq for InspectorProps {
    fn eq(&self, other: &Self) -> bool {
        let a = &self.scenario;
        let b = &other.scenario;
        (self.variable, self.spotlight) == (other.variable, other.spotlight)
            && (a.network(), a.time_unit()) == (b.network(), b.time_unit())
    }
}

#[component]
pub fn Inspector(&InspectorProps { ref scenario, variable, spotlight }: &InspectorProps) -> Html {
    let chosen = use_state(|| Table::Rates);
    let tables = use_node_ref();
    use_effect_with((spotlight, tables.clone()), |(spotlight, tables)| {
        _ = spotlight.and(tables.cast()).and_then(reveal_lit);
    });
    let (index, table) = spotlight.map_or((variable, *chosen), |cell| (cell.variable, Table::Rates));
    let Some(numbers) = scenario.variables().get(index).cloned() else {
        return html! {
            <section class="inspector" aria-label="Selected variable">
                <p class="empty">{ "A variable's states and rates appear here" }</p>
            </section>
        };
    };
    let subject = Subject { scenario: scenario.clone(), variable: index };
    let choose = Callback::from(move |table| chosen.set(table));
    html! {
        <section class="inspector" aria-label="Selected variable" tabindex="-1">
            <Heading key={index} ..subject.clone() />
            <div class="subheading">
                { switch("Table", &[(Table::Rates, "Rates"), (Table::Initial, "Start")], table, choose) }
                <Parents subject={subject.clone()} {table} />
            </div>
            <div ref={tables} class="tables" onkeydown={move_by_arrows}>
                { match table {
                    Table::Rates => html! { <Matrices key={index} {subject} {numbers} {spotlight} /> },
                    Table::Initial => lazy::show::<Start>(StartProps { subject, numbers }),
                } }
            </div>
        </section>
    }
}

/// Scrolls the tables, and never the page, to a cell that was lit from elsewhere.
fn reveal_lit(tables: Element) -> Option<()> {
    let cell = tables.query_selector(".lit:not(:hover, :focus-within)").ok()??.get_bounding_client_rect();
    let frame = tables.get_bounding_client_rect();
    if cell.top() < frame.top() || cell.bottom() > frame.bottom() {
        let offset = (cell.top() - frame.top() - frame.height() / 2.0) / scale_of(&tables);
        tables.set_scroll_top(tables.scroll_top() + offset as i32);
    }
    Some(())
}

/// The variable's name and states.
#[component]
fn Heading(subject: &Subject) -> Html {
    let store = use_store();
    let may_edit = use_embedding().permission == Permission::Everything;
    let name = &subject.get().name;
    let index = subject.variable;
    let (shown, pager) = use_pager("states", subject.get().states.len(), STATES_PER_PAGE, None);
    html! {
        <div class="heading">
            <Field
                class="name quiet"
                label="Variable name"
                text={name.clone()}
                read_only={!may_edit}
                submit={store.submit(move |name| Ok(Action::Edit(index, VariableEdit::Rename(name))))}
            />
            <div class="chips">
                for state in shown { { state_chip(&store, subject, state, may_edit) } }
                if may_edit {
                    <button class="add" aria-label="Add state" onclick={store.doing(subject.edit(VariableEdit::AddState))}>
                        { icon(Icon::Plus) }
                        { "state" }
                    </button>
                }
                { pager }
            </div>
            if may_edit {
                { icon_button(Icon::Trash, format!("Delete {name}"), store.doing(Action::RemoveVariables(vec![index]))) }
            }
        </div>
    }
}

fn state_chip(store: &Store, subject: &Subject, state: usize, may_edit: bool) -> Html {
    let states = &subject.get().states;
    let index = subject.variable;
    let remove = store.doing(subject.edit(VariableEdit::RemoveState(state)));
    html! {
        <span class="chip state" ~style={state_style(state, states.len())}>
            <Field
                class="quiet"
                label={format!("Name of state {}", state + 1)}
                text={states[state].clone()}
                read_only={!may_edit}
                submit={store.submit(move |name| Ok(Action::Edit(index, VariableEdit::RenameState(state, name))))}
            />
            if may_edit && states.len() > 1 {
                { icon_button(Icon::Close, format!("Remove state {}", states[state]), remove) }
            }
        </span>
    }
}

#[derive(PartialEq, Properties)]
struct MatricesProps {
    subject: Subject,
    numbers: Arc<Variable>,
    spotlight: Option<RateCell>,
}

#[component]
fn Matrices(MatricesProps { subject, numbers, spotlight }: &MatricesProps) -> Html {
    let states = numbers.states.len();
    let rows = &numbers.rates.rows;
    let is_throttled = use_throttling(&subject.scenario);
    let earlier = use_in_turn(numbers, is_throttled, Turn::Diagrams);
    let pictured = if earlier.rates.rows.len() == rows.len() { &earlier } else { numbers };
    let fastest = pictured.fastest_exit(None);
    let per_page = (CELLS_PER_PAGE / (states * states)).clamp(1, 12);
    let (shown, pager) = use_pager("matrices", rows.len(), per_page, spotlight.map(|cell| cell.row));
    html! {
        <>
            { pager }
            for row in shown {
                <Matrix
                    key={row}
                    subject={subject.clone()}
                    {row}
                    q={rows[row].clone()}
                    diagram={DiagramProps::new(pictured, row, fastest)}
                    lit={spotlight.filter(|cell| cell.row == row)}
                />
            }
        </>
    }
}
