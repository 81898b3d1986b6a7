//! One intensity matrix, with its mean stays and its state diagram.

use yew::prelude::*;

use super::pager::use_pager;
use super::{STATES_PER_PAGE, Subject, cells, diagram, parents};
use crate::editor::{Table, VariableEdit};
use crate::formats::number;
use crate::model::wording::rounded;
use crate::ui::import::receive_text;
use crate::ui::state::Cell;
use crate::ui::store::use_store;
use crate::ui::widgets::{Field, Scrub};

const DIGITS: usize = 5;

#[derive(PartialEq, Properties)]
pub(super) struct MatrixProps {
    pub subject: Subject,
    pub row: usize,
}

#[component]
pub(super) fn Matrix(MatrixProps { subject, row }: &MatrixProps) -> Html {
    let store = use_store();
    let (variable, row) = (subject.get(), *row);
    let q = &variable.rates.rows[row];
    let (sources, source_pager) = use_pager("rows", q.states(), STATES_PER_PAGE);
    let (targets, target_pager) = use_pager("columns", q.states(), STATES_PER_PAGE);
    let given = subject.given(Table::Rates, row);

    let cell = |from: usize, to: usize| {
        if from == to {
            let title = "The diagonal is derived: minus the sum of the row's other rates";
            return html! { <td class="diagonal" {title}>{ rounded(q.rate(from, to), DIGITS).replace('-', "−") }</td> };
        }
        let typing = subject.clone();
        let submit = store
            .submit(move |text| Ok(typing.edit(VariableEdit::SetRate { row, from, to, rate: number::parse(&text)? })));
        let target = Cell { variable: subject.variable, row, from, to };
        let onpaste = store.on(move |store, event: Event| {
            cells::pasted_block(&event).into_iter().for_each(|text| receive_text(store, text, Some(target)));
        });
        let label =
            format!("Rate of {} from {} to {}{given}", variable.name, variable.states[from], variable.states[to]);
        let (rate, class) = (q.rate(from, to), classes!((q.rate(from, to) == 0.0).then_some("zero")));
        html! {
            <td {onpaste}><Field {class} {label} text={rounded(rate, DIGITS)} scrub={Scrub::Rate(rate)} {submit} /></td>
        }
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
            { diagram::view(variable, q) }
        </div>
    }
}

fn mean_stay(exit_rate: f64, unit: &str) -> String {
    if exit_rate == 0.0 {
        return "never leaves".into();
    }
    let length = rounded((1.0 / exit_rate).min(f64::MAX), if exit_rate < 0.01 { 3 } else { 2 });
    format!("stays about {length} {}", if length == "1" { parents::singular(unit) } else { unit })
}
