//! The distribution that the network settles to.

use yew::prelude::*;

use super::{CardProps, meter, state_name};
use crate::app::computation::LimitQuery;
use crate::app::request::PageRequest;
use crate::inference::{Moment, Task};
use crate::model::Variable;
use crate::ui::panels::ask::card::use_query_card;
use crate::wording::{count, decimals};

/// A narrower range over the starts does not show in four decimals.
const MIN_RANGE: f64 = 5e-5;

#[component]
pub fn LongRun(CardProps { scene, variables }: &CardProps) -> Html {
    let request = PageRequest::new(&scene.document, LimitQuery, [Moment::at(0.0)].into());
    let card = use_query_card(PageRequest { task: Task::Filter, ..request });
    card.view(scene.scenario(), ["limit", "The long run"], "Left alone for ever, with nothing observed", |curves| {
        let (_, limit) = curves.known().next()?;
        let table = |&index: &usize| {
            table(&curves.request.scenario.variables()[index], &limit.marginals[index], &limit.range_over_starts[index])
        };
        let classes = limit.closed_classes as f64;
        Some(html! {
            <>
                if limit.depends_on_start() {
                    <p class="caution verdict">
                        <strong>{ "It depends on the start." }</strong>
                        { format!(" The network ends in one of {} sets of joint states that it can never leave.", count(classes)) }
                    </p>
                } else {
                    <p class="verdict">
                        <strong>{ "The start is forgotten." }</strong>
                        { " Every start leads to these same probabilities." }
                    </p>
                }
                { for variables.iter().map(table) }
            </>
        })
    })
}

fn table(variable: &Variable, marginal: &[f64], ranges: &[[f64; 2]]) -> Html {
    let varies = ranges.iter().any(|[least, most]| most - least > MIN_RANGE);
    html! {
        <table aria-label={format!("Long run of {}", variable.name)}>
            <tr>
                <th scope="col">{ &variable.name }</th>
                <th scope="col">{ if varies { "from this start" } else { "probability" } }</th>
                if varies { <th scope="col">{ "from others" }</th> }
            </tr>
            for (state, (&probability, &[least, most])) in marginal.iter().zip(ranges).enumerate() {
                <tr>
                    <th scope="row">{ state_name(variable, state) }</th>
                    <td>
                        <span class="measure">
                            { meter(variable, state, probability, [least, most]) }
                            <b>{ decimals(probability, 4) }</b>
                        </span>
                    </td>
                    if varies { <td class="range">{ format!("{least:.2} to {most:.2}") }</td> }
                </tr>
            }
        </table>
    }
}
