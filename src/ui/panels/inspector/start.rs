//! The initial distribution: one row of probabilities for each assignment of the variables that it depends on.

use std::sync::Arc;

use yew::prelude::*;

use super::{STATES_PER_PAGE, Subject, parents};
use crate::app::scrub::Scrub;
use crate::editor::{Permission, Table, VariableEdit};
use crate::figures::palette::state_style;
use crate::formats::number;
use crate::model::Variable;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{Field, use_pager};
use crate::wording::rounded;

#[derive(Clone, PartialEq, Properties)]
pub struct StartProps {
    pub subject: Subject,
    pub numbers: Arc<Variable>,
}

#[component]
pub fn Start(StartProps { subject, numbers: variable }: &StartProps) -> Html {
    let store = use_store();
    let read_only = !use_embedding().permission.allows(Permission::Rates);
    let (rows, row_pager) = use_pager("rows", variable.initial.rows.len(), 12, None);
    let (states, state_pager) = use_pager("columns", variable.states.len(), STATES_PER_PAGE, None);
    let cell = |row: usize, state: usize| {
        let editing = subject.clone();
        let value = variable.initial.rows[row][state];
        let submit = store.submit(move |text| {
            Ok(editing.edit(VariableEdit::SetProbability { row, state, probability: number::parse(&text)? }))
        });
        let what = subject.scenario.network().describe_state(subject.variable, state);
        let label = format!("Initial probability of {what}{}", subject.given(Table::Initial, row));
        html! { <td><Field {label} text={rounded(value, 4)} scrub={Scrub::Probability(value)} {read_only} {submit} /></td> }
    };
    let share = |(state, probability): (usize, &f64)| {
        html! { <span ~style={format!("{};flex-grow:{probability}", state_style(state, variable.states.len()))} /> }
    };
    html! {
        <div class="matrix start">
            <div class="grid">
                { row_pager }
                { state_pager }
                <table>
                    <tr><td />for state in states.clone() { <th scope="col">{ subject.state_label(state) }</th> }</tr>
                    for row in rows {
                        <tr>
                            <th scope="row">{ parents::condition(subject, Table::Initial, row) }</th>
                            for state in states.clone() { { cell(row, state) } }
                            <td>
                                <div class="shares">
                                    { for variable.initial.rows[row].iter().enumerate().map(share) }
                                </div>
                            </td>
                        </tr>
                    }
                </table>
                <p class="faint">
                    { "Each row sums to 1: change one probability, and the others make up the difference." }
                </p>
            </div>
        </div>
    }
}
