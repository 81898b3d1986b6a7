//! The selected variable: its states, its rates and its start.

mod cells;
mod diagram;
mod matrix;
mod parents;
mod rules;
mod sensors;
mod start;

use std::sync::Arc;

pub use cells::move_by_arrows;
use diagram::DiagramProps;
use matrix::Matrix;
use parents::Parents;
pub use rules::Rules;
use rules::RulesProps;
use sensors::SensorProps;
pub use sensors::SensorTable;
pub use start::Start;
use start::StartProps;
use web_sys::Element;
use yew::prelude::*;

use super::state_diagram::{StateDiagram, StateDiagramProps};
use crate::app::state::{RateCell, Selection};
use crate::editor::rules::matrix_with_formulas;
use crate::editor::{Action, Permission, Table, VariableEdit, have_same_shape};
use crate::figures::heat_strip;
use crate::figures::palette::state_style;
use crate::model::{Scenario, Variable};
use crate::split::deferred;
use crate::ui::hooks::clipboard::duplicate;
use crate::ui::hooks::size::scale_of;
use crate::ui::hooks::store::{Submit, use_embedding, use_store};
use crate::ui::hooks::throttle::{use_throttled, use_throttling};
use crate::ui::widgets::{Field, Icon, icon, icon_button, lazy, switch, use_growing_pager, use_pager};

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
    /// Counts the documents opened. Each starts on its usual table.
    pub opened: u32,
    /// While a rate is lit, its matrix shows in place of the variable's.
    pub spotlight: Option<RateCell>,
    /// The sensor that is selected, if one is.
    pub sensor: Option<usize>,
    /// Whether the variable's diagram stands in the network's place, and so is not needed here.
    pub has_diagram_beside: bool,
}

/// What the lower part of the inspector shows. The first three are views of the same rates.
#[derive(Clone, Copy, PartialEq)]
enum Tab {
    Matrix,
    Diagram,
    Rules,
    Start,
    Sensors,
}

/// Nothing here shows evidence, so dragging that redraws none of it.
impl PartialEq for InspectorProps {
    fn eq(&self, other: &Self) -> bool {
        let a = &self.scenario;
        let b = &other.scenario;
        (self.variable, self.opened, self.spotlight, self.sensor, self.has_diagram_beside)
            == (other.variable, other.opened, other.spotlight, other.sensor, other.has_diagram_beside)
            && (a.network(), a.time_unit()) == (b.network(), b.time_unit())
    }
}

#[component]
pub fn Inspector(
    &InspectorProps { ref scenario, variable, opened, spotlight, sensor, has_diagram_beside }: &InspectorProps,
) -> Html {
    let store = use_store();
    let may_edit = use_embedding().permission == Permission::Everything;
    let chosen = use_state(|| None::<(u32, Tab)>);
    let tables = use_node_ref();
    use_effect_with((spotlight, tables.clone()), |(spotlight, tables)| {
        _ = spotlight.and(tables.cast()).and_then(|tables| deferred(|| reveal_lit(tables)));
    });
    let index = spotlight.map_or(variable, |cell| cell.variable);
    let Some(numbers) = scenario.variables().get(index).cloned() else {
        return html! {
            <section class="inspector" aria-label="Selected variable">
                <p class="empty">{ "A variable's states and rates appear here" }</p>
            </section>
        };
    };
    let subject = Subject { scenario: scenario.clone(), variable: index };
    let sensors =
        Vec::from_iter((0..scenario.sensors().len()).filter(|&own| scenario.sensors()[own].variable == index));
    let mut tabs = vec![
        (Tab::Matrix, "Matrix"),
        (Tab::Diagram, "Diagram"),
        (Tab::Rules, "Rules"),
        (Tab::Start, "Start"),
        (Tab::Sensors, "Sensors"),
    ];
    tabs.retain(|(tab, _)| match tab {
        Tab::Diagram => !has_diagram_beside,
        Tab::Sensors => may_edit || !sensors.is_empty(),
        _ => true,
    });
    // A lesson's text speaks of the matrix.
    let usual = if numbers.rules.is_some() && store.state().lesson.is_none() { Tab::Rules } else { Tab::Matrix };
    let picked = chosen.filter(|&(document, _)| document == opened).map(|(_, tab)| tab);
    let tab = match (spotlight, sensor) {
        (Some(_), _) => Tab::Matrix,
        (_, Some(_)) => Tab::Sensors,
        _ => picked.filter(|tab| tabs.iter().any(|(other, _)| other == tab)).unwrap_or(usual),
    };
    let choose = store.on(move |store, tab| {
        chosen.set(Some((opened, tab)));
        if sensor.is_some() {
            store.select(Selection::Nothing);
        }
    });
    let add_sensor = store.on(move |store, _| {
        let count = store.document().scenario.sensors().len();
        if store.edit(Action::AddSensor(index)) {
            store.select(Selection::Sensor(count));
        }
    });
    let table = if tab == Tab::Start { Table::Initial } else { Table::Rates };
    let sensor_table = |&index: &usize| lazy::show::<SensorTable>(SensorProps { scenario: scenario.clone(), index });
    html! {
        <section class="inspector" aria-label="Selected variable" tabindex="-1">
            <Heading key={index} ..subject.clone() />
            <div class="subheading">
                { switch("Table", &tabs, tab, choose) }
                if tab == Tab::Sensors {
                    <div class="chips">
                        <span class="faint">{ "Noisy tests of this variable" }</span>
                        if may_edit {
                            <button class="add" aria-label="Add sensor" onclick={add_sensor}>{ icon(Icon::Plus) }{ "sensor" }</button>
                        }
                    </div>
                } else {
                    <Parents subject={subject.clone()} {table} />
                }
            </div>
            <div key={index} ref={tables} class="tables" onkeydown={|event| deferred(|| move_by_arrows(event))}>
                { match tab {
                    Tab::Matrix => html! { <Matrices {subject} {numbers} {spotlight} has_diagrams={!has_diagram_beside} /> },
                    Tab::Diagram => deferred(|| lazy::show::<StateDiagram>(StateDiagramProps { scenario: scenario.clone(), variable: index, belief: Vec::new() })),
                    Tab::Rules => lazy::show::<Rules>(RulesProps { subject, numbers }),
                    Tab::Start => lazy::show::<Start>(StartProps { subject, numbers }),
                    Tab::Sensors => sensors.iter().filter(|&&own| sensor.is_none_or(|sensor| sensor == own)).map(sensor_table).collect(),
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
    let (shown, pager) = use_growing_pager("states", subject.get().states.len(), STATES_PER_PAGE);
    let add_state = store.on(move |store, _| {
        if store.edit(Action::Edit(index, VariableEdit::AddState)) {
            let count = store.document().scenario.variables()[index].states.len();
            store.focus_when_drawn(format!("[aria-label='Name of state {count}']"));
        }
    });
    let is_long_counter = heat_strip::lowest_count(subject.get()).is_some();
    let chip = |state: usize| {
        let rename = store.submit(move |name| Ok(Action::Edit(index, VariableEdit::RenameState(state, name))));
        state_chip(
            "state",
            &subject.get().states,
            state,
            may_edit,
            rename,
            store.doing(subject.edit(VariableEdit::RemoveState(state))),
        )
    };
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
                if is_long_counter {
                    { chip(0) }<span class="faint">{ "to" }</span>{ chip(subject.get().states.len() - 1) }
                } else {
                    { for shown.map(chip) }
                }
                if may_edit {
                    <button class="add" aria-label="Add state" onclick={add_state}>
                        { icon(Icon::Plus) }
                        { "state" }
                    </button>
                }
                if !is_long_counter { { pager } }
            </div>
            if may_edit {
                { icon_button(Icon::Copy, format!("Duplicate {name}"), store.on(move |store, _| duplicate(store, &[index]))) }
                { icon_button(Icon::Trash, format!("Delete {name}"), store.doing(Action::RemoveVariables(vec![index]))) }
            }
        </div>
    }
}

/// `noun` is what a label calls the state.
fn state_chip(
    noun: &str,
    states: &[String],
    state: usize,
    may_edit: bool,
    rename: Submit,
    remove: Callback<MouseEvent>,
) -> Html {
    html! {
        <span class="chip state" ~style={state_style(state, states.len())}>
            <Field
                class="quiet"
                label={format!("Name of {noun} {}", state + 1)}
                text={states[state].clone()}
                read_only={!may_edit}
                submit={rename}
            />
            if may_edit && states.len() > 1 {
                { icon_button(Icon::Close, format!("Remove {noun} {}", states[state]), remove) }
            }
        </span>
    }
}

#[derive(PartialEq, Properties)]
struct MatricesProps {
    subject: Subject,
    numbers: Arc<Variable>,
    spotlight: Option<RateCell>,
    has_diagrams: bool,
}

#[component]
fn Matrices(MatricesProps { subject, numbers, spotlight, has_diagrams }: &MatricesProps) -> Html {
    let states = numbers.states.len();
    let rows = &numbers.rates.rows;
    let is_throttled = use_throttling(&subject.scenario);
    let may_lag = |earlier: &Arc<Variable>| {
        is_throttled && (earlier.states.len(), earlier.rates.rows.len()) == (states, rows.len())
    };
    let pictured = use_throttled(numbers, may_lag);
    let fastest = pictured.fastest_exit(None);
    let per_page = (CELLS_PER_PAGE / (states * states)).clamp(1, 12);
    let (shown, pager) = use_pager("matrices", rows.len(), per_page, spotlight.map(|cell| cell.row));
    let names = numbers.rules.is_some().then(|| deferred(|| subject.scenario.names()));
    let matrix = |row: usize| {
        names
            .as_ref()
            .map_or_else(|| rows[row].clone(), |names| deferred(|| matrix_with_formulas(names, subject.variable, row)))
    };
    html! {
        <>
            { pager }
            for row in shown {
                <Matrix
                    key={row}
                    subject={subject.clone()}
                    {row}
                    q={matrix(row)}
                    diagram={has_diagrams.then(|| DiagramProps::new(&pictured, row, fastest)).flatten()}
                    lit={spotlight.filter(|cell| cell.row == row)}
                />
            }
        </>
    }
}
