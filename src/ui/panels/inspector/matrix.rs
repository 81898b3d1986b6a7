//! One intensity matrix, with its mean stays and its state diagram.

use yew::prelude::*;

use super::diagram::{Diagram, DiagramProps};
use super::{STATES_PER_PAGE, Subject, cells, parents};
use crate::app::state::{Panel, RateCell};
use crate::editor::{Permission, Table, VariableEdit};
use crate::model::{Cell, RateMatrix};
use crate::ui::hooks::store::{Store, use_embedding, use_store};
use crate::ui::panels::import::receive_text;
use crate::ui::widgets::{CellText, DIGITS, use_pager};
use crate::wording::rounded;

#[derive(PartialEq, Properties)]
pub(super) struct MatrixProps {
    pub subject: Subject,
    pub row: usize,
    pub q: RateMatrix,
    pub diagram: Option<DiagramProps>,
    pub lit: Option<RateCell>,
}

#[component]
pub(super) fn Matrix(&MatrixProps { ref subject, row, ref q, ref diagram, lit }: &MatrixProps) -> Html {
    let variable = subject.get();
    let given = subject.given(Table::Rates, row);
    let (sources, source_pager) = use_pager("rows", q.states(), STATES_PER_PAGE, lit.map(|cell| cell.from));
    let (targets, target_pager) = use_pager("columns", q.states(), STATES_PER_PAGE, lit.map(|cell| cell.to));
    let cell = |from: usize, to: usize| {
        let cell = RateCell { variable: subject.variable, row, from, to };
        html! { <Rate subject={subject.clone()} {cell} rate={q.cell(from, to)} is_lit={lit == Some(cell)} /> }
    };
    html! {
        <div class="matrix" role="group" aria-label={format!("Rates of {}{given}", variable.name)}>
            <div class="grid">
                if !given.is_empty() { <div class="conditions">{ parents::condition(subject, Table::Rates, row) }</div> }
                { source_pager }
                { target_pager }
                <table>
                    <tr>
                        <td class="corner">{ "from ↓ to →" }</td>
                        for to in targets.clone() { <th scope="col">{ subject.state_label(to) }</th> }
                    </tr>
                    for from in sources {
                        <tr>
                            <th scope="row">{ subject.state_label(from) }</th>
                            for to in targets.clone() { { cell(from, to) } }
                            <td class="stay">{ mean_stay(q.exit_rate(from), subject.time_unit()) }</td>
                        </tr>
                    }
                </table>
            </div>
            if let Some(diagram) = diagram { <Diagram ..diagram.clone() /> }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct RateProps {
    subject: Subject,
    cell: RateCell,
    rate: Cell,
    is_lit: bool,
}

#[component]
fn Rate(&RateProps { ref subject, cell, ref rate, is_lit }: &RateProps) -> Html {
    let store = use_store();
    let read_only = !use_embedding().permission.allows(Permission::Rates);
    let RateCell { row, from, to, .. } = cell;
    let variable = subject.get();
    let content = if from == to {
        html! { { rounded(rate.value, DIGITS).replace('-', "−") } }
    } else {
        let typing = subject.clone();
        let submit =
            store.submit(move |text| Ok(typing.edit(VariableEdit::WriteRate { row: Some(row), from, to, text })));
        let states = &variable.states;
        let given = subject.given(Table::Rates, row);
        let label = format!("Rate of {} from {} to {}{given}", variable.name, states[from], states[to]);
        CellText::rate(rate).field(label, read_only, submit)
    };
    let onpaste = store.on(move |store, event: Event| {
        if let Some(text) = cells::pasted_block(&event).filter(|_| !read_only) {
            receive_text(store, text, Some(cell));
        }
    });
    let [enter, leave] = [true, false].map(|is_on| {
        let store = store.clone();
        Callback::from(move |()| light(&store, cell, is_on))
    });
    html! {
        <td
            class={classes!((from == to).then_some("diagonal"), is_lit.then_some("lit"))}
            title={(from == to).then_some("The diagonal is derived: minus the sum of the row's other rates")}
            {onpaste}
            onpointerover={enter.reform(drop)}
            onpointerout={leave.reform(drop)}
            onfocusin={enter.reform(drop)}
            onfocusout={leave.reform(drop)}
        >
            { content }
        </td>
    }
}

/// Only Under the hood has anything to show for a rate, so otherwise pointing at one changes nothing.
fn light(store: &Store, cell: RateCell, is_on: bool) {
    let is_lit = store.state().spotlight == Some(cell);
    let is_wanted = is_on && store.state().panel == Panel::Hood;
    if is_lit != is_wanted {
        store.update(|state| state.spotlight = is_wanted.then_some(cell));
    }
}

fn mean_stay(exit_rate: f64, unit: &str) -> String {
    if exit_rate == 0.0 {
        return "never leaves".into();
    }
    let length = rounded((1.0 / exit_rate).min(f64::MAX), if exit_rate < 0.01 { 3 } else { 2 });
    format!("stays about {length} {}", if length == "1" { parents::singular(unit) } else { unit })
}
