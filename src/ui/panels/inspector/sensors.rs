//! A variable's sensors, each with its readings and the chance of each.

use yew::prelude::*;

use super::{STATES_PER_PAGE, state_chip, state_label};
use crate::editor::{Action, Permission, SensorEdit};
use crate::figures::palette::state_style;
use crate::model::Scenario;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{CellText, Field, Icon, icon, icon_button, use_growing_pager, use_pager};

#[derive(Clone, PartialEq, Properties)]
pub struct SensorProps {
    pub scenario: Scenario,
    pub index: usize,
}

#[component]
pub fn SensorTable(&SensorProps { ref scenario, index }: &SensorProps) -> Html {
    let store = use_store();
    let permission = use_embedding().permission;
    let may_edit = permission == Permission::Everything;
    let sensor = &scenario.sensors()[index];
    let variable = &scenario.variables()[sensor.variable];
    let (rows, row_pager) = use_pager("rows", variable.states.len(), STATES_PER_PAGE, None);
    let (readings, reading_pager) = use_growing_pager("readings", sensor.states.len(), STATES_PER_PAGE);
    let edit = move |edit| Action::EditSensor(index, edit);
    let chip = |state: usize| {
        let rename = store.submit(move |name| Ok(edit(SensorEdit::RenameState(state, name))));
        state_chip(
            "reading",
            &sensor.states,
            state,
            may_edit,
            rename,
            store.doing(edit(SensorEdit::RemoveState(state))),
        )
    };
    let add_reading = store.on(move |store, _| {
        if store.edit(edit(SensorEdit::AddState)) {
            let count = store.document().scenario.sensors()[index].states.len();
            store.focus_when_drawn(format!("[data-sensor-table='{index}'] [aria-label='Name of reading {count}']"));
        }
    });
    let cell = |row: usize, state: usize| {
        let label = format!(
            "Chance that {} reads {} while {} = {}",
            sensor.name, sensor.states[state], variable.name, variable.states[row]
        );
        let submit = store.submit(move |text| Ok(edit(SensorEdit::WriteChance { row, state, text })));
        html! { <td>{ CellText::chance(&sensor.rows[row][state]).field(label, !permission.allows(Permission::Rates), submit) }</td> }
    };
    html! {
        <div class="sensor-table" data-sensor-table={index.to_string()} role="group" aria-label={format!("Table of {}", sensor.name)}>
            <div class="heading">
                <Field
                    class="name quiet"
                    label="Sensor name"
                    text={sensor.name.clone()}
                    read_only={!may_edit}
                    submit={store.submit(move |name| Ok(edit(SensorEdit::Rename(name))))}
                />
                <div class="chips">
                    { for readings.clone().map(chip) }
                    if may_edit {
                        <button class="add" aria-label="Add reading" onclick={add_reading}>
                            { icon(Icon::Plus) }{ "reading" }
                        </button>
                    }
                    { reading_pager }
                </div>
                if may_edit { { icon_button(Icon::Trash, format!("Delete {}", sensor.name), store.doing(edit(SensorEdit::Remove))) } }
            </div>
            <div class="matrix">
                <div class="grid">
                    { row_pager }
                    <table>
                        <tr>
                            <td class="corner">{ "truth ↓ reads →" }</td>
                            for state in readings.clone() {
                                <th scope="col"><span class="state" ~style={state_style(state, sensor.states.len())}>{ &sensor.states[state] }</span></th>
                            }
                        </tr>
                        for row in rows {
                            <tr>
                                <th scope="row">{ state_label(scenario, sensor.variable, row) }</th>
                                for state in readings.clone() { { cell(row, state) } }
                            </tr>
                        }
                    </table>
                </div>
            </div>
        </div>
    }
}
