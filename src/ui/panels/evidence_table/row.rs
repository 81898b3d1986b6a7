//! One observation, as cells to type in.

use yew::prelude::*;

use super::ROW_HEIGHT;
use crate::app::state::Selection;
use crate::editor::{Action, EditError, Observable};
use crate::figures::palette::state_style;
use crate::formats::number;
use crate::model::{Observation, Scenario};
use crate::ui::hooks::store::Store;
use crate::ui::widgets::{Field, Icon, Select, finding_menus, icon_button, strip, variable_options, with_sensors};
use crate::wording::{rounded, suggestion};

/// With more variables than this, a name is quicker to type than to find.
const MAX_IN_A_LIST: usize = 50;
const DIGITS: usize = 9;

/// The observation of this `index`, as row number `place` of the table.
pub fn view(
    store: &Store,
    scenario: &Scenario,
    index: usize,
    place: usize,
    is_selected: bool,
    read_only: bool,
) -> Html {
    let seen = scenario.evidence()[index];
    let observable = Observable::of(&seen);
    let own = observable.number(scenario);
    let label = |what: &str| format!("{what} of observation {}", index + 1);

    let variable_cell = if scenario.variables().len() <= MAX_IN_A_LIST {
        let all = scenario.clone();
        let choose = store.on(move |store, chosen: Option<usize>| {
            store.edit(moved_to(&all, index, chosen.unwrap_or(own)));
        });
        let options = with_sensors(scenario, variable_options(scenario, |_| true));
        html! { <Select label={label("Variable")} {options} chosen={own} disabled={read_only} {choose} /> }
    } else {
        let all = scenario.clone();
        let submit = store.submit(move |name| {
            let hint = || suggestion(&name, all.variables().iter().map(|variable| &*variable.name));
            let sensor =
                || Some(Observable::Sensor(all.sensors().iter().position(|own| own.name == name)?).number(&all));
            let chosen = all
                .network()
                .variable_named(&name)
                .or_else(sensor)
                .ok_or_else(|| EditError::NoSuchVariable { hint: hint() })?;
            Ok(moved_to(&all, index, chosen))
        });
        html! { <Field label={label("Variable")} text={observable.name(scenario).to_owned()} {read_only} {submit} /> }
    };
    let change = store
        .on(move |store, finding| _ = store.edit(Action::ChangeObservation(index, Observation { finding, ..seen })));

    let start = store.submit(move |text| {
        let from = number::parse(&text)?;
        Ok(Action::ChangeObservation(
            index,
            Observation { from, to: if seen.is_point() { from } else { seen.to }, ..seen },
        ))
    });
    // An instant has no end; typing one makes it an interval, and clearing one does the reverse.
    let end = store.submit(move |text| {
        let to = if text.is_empty() { seen.from } else { number::parse(&text)? };
        Ok(Action::ChangeObservation(index, Observation { to, ..seen }))
    });
    let until = if seen.is_point() { String::new() } else { rounded(seen.to, DIGITS) };
    let select = store.on(move |store, ()| {
        if store.state().selection != Selection::Observation(index) {
            store.select(Selection::Observation(index));
        }
    });
    let remove = store.doing(Action::RemoveObservation(index));
    html! {
        <tr
            key={index}
            ~style={format!("top:{}px;{}", place * ROW_HEIGHT, state_style(seen.finding.first_state(), observable.states(scenario).len()))}
            aria-rowindex={(place + 2).to_string()}
            aria-current={is_selected.then_some("true")}
            onpointerdown={select.reform(|_| ())}
            onfocusin={select.reform(|_| ())}
        >
            <th scope="row">{ index + 1 }</th>
            <td>{ variable_cell }</td>
            <td class="state">{ finding_menus(scenario, seen, &label, read_only, &change) }</td>
            <td><Field label={label("Start")} text={rounded(seen.from, DIGITS)} {read_only} submit={start} /></td>
            <td><Field label={label("End")} text={until} placeholder="–" {read_only} submit={end} /></td>
            <td class="axis">{ strip(scenario, &[seen]) }</td>
            <td>
                if !read_only { { icon_button(Icon::Trash, format!("Delete observation {}", index + 1), remove) } }
            </td>
        </tr>
    }
}

/// Gives an observation to another variable or sensor, in the state of the same name if that has one.
fn moved_to(scenario: &Scenario, index: usize, number: usize) -> Action {
    let seen = scenario.evidence()[index];
    let name = &Observable::of(&seen).states(scenario)[seen.finding.first_state()];
    let observable = Observable::numbered(scenario, number);
    let state = observable.states(scenario).iter().position(|other| other == name).unwrap_or(0);
    let moved = observable.seen_in(scenario, state, seen.from);
    Action::ChangeObservation(
        index,
        if moved.sensor().is_some() { moved } else { Observation { to: seen.to, ..moved } },
    )
}
