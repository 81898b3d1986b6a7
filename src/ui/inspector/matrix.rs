//! One intensity matrix, with its mean stays and its state diagram.

use yew::prelude::*;

use super::pager::use_pager;
use super::{STATES_PER_PAGE, Subject, cells, diagram, parents};
use crate::editor::{Gesture, Table, VariableEdit};
use crate::formats::matrix::{self, Cells};
use crate::formats::number;
use crate::model::RateMatrix;
use crate::model::wording::rounded;
use crate::ui::store::use_store;
use crate::ui::widgets::{Field, Scrub, sentence};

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
    // A word about a paste stands until the matrix changes again.
    let remark = use_state(|| None::<(RateMatrix, String)>);
    let given = subject.given(Table::Rates, row);

    let cell = |from: usize, to: usize| {
        if from == to {
            let title = "The diagonal is derived: minus the sum of the row's other rates";
            return html! { <td class="diagonal" {title}>{ rounded(q.rate(from, to), DIGITS).replace('-', "−") }</td> };
        }
        let (typing, pasting, remark) = (subject.clone(), subject.clone(), remark.setter());
        let submit = store
            .submit(move |text| Ok(typing.edit(VariableEdit::SetRate { row, from, to, rate: number::parse(&text)? })));
        let onpaste = store.on(move |store, event: Event| {
            let Some(block) = cells::pasted_block(&event) else { return };
            let old = &pasting.get().rates.rows[row];
            let outcome = block.and_then(|block| paste(&block, old, &pasting.get().states, (from, to))).and_then(
                |(matrix, warning)| {
                    store.try_edit(
                        pasting.edit(VariableEdit::SetMatrix { row, matrix: matrix.clone() }),
                        Gesture::begin(),
                    )?;
                    Ok(warning.map(|warning| (matrix, warning)))
                },
            );
            remark.set(outcome.unwrap_or_else(|cause| Some((old.clone(), format!("Nothing was pasted: {cause}")))));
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
                if let Some((_, text)) = remark.as_ref().filter(|(about, _)| about == q) {
                    <p class="remark" role="alert">{ sentence(text) }</p>
                }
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

/// A whole matrix replaces the old one. A smaller block lands with its corner at the cell.
fn paste(
    block: &Cells,
    old: &RateMatrix,
    states: &[String],
    (top, left): (usize, usize),
) -> Result<(RateMatrix, Option<String>), String> {
    let (size, height, width) = (states.len(), block.len(), block.iter().map(Vec::len).max().unwrap_or(0));
    if height == size && width == size {
        return matrix::from_cells(block, states).map_err(|fault| fault.cause);
    }
    // A whole row or column has only one place to start.
    let (top, left) = (if height == size { 0 } else { top }, if width == size { 0 } else { left });
    if top + height > size || left + width > size {
        return Err(format!("a block of {height} × {width} does not fit here, in a matrix of {size} × {size}"));
    }
    let pasted = |from: usize, to: usize| *block.get(from.checked_sub(top)?)?.get(to.checked_sub(left)?)?;
    let entry = |from: usize, to: usize| pasted(from, to).or((from != to).then(|| old.rate(from, to)));
    matrix::from_cells(&(0..size).map(|from| (0..size).map(|to| entry(from, to)).collect()).collect(), states)
        .map_err(|fault| fault.cause)
}
