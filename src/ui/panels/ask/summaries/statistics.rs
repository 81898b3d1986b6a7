//! The expected time in each state, and the expected number of each jump.

use yew::prelude::*;

use super::{CardProps, meter, state_name};
use crate::app::computation::StatisticsQuery;
use crate::app::request::PageRequest;
use crate::figures::text::brief;
use crate::inference::queries::sufficient_statistics::VariableStatistics;
use crate::inference::{Moment, Task};
use crate::model::{Scenario, Variable};
use crate::ui::panels::ask::card::use_query_card;
use crate::wording::number;

/// The most jumps out of one state that are listed. The rest are summed.
const MAX_JUMPS_LISTED: usize = 8;

#[component]
pub(super) fn TimeAndJumps(CardProps { scene, variables }: &CardProps) -> Html {
    let request = PageRequest::new(&scene.document, StatisticsQuery, [Moment::at(0.0)].into());
    let card = use_query_card(PageRequest { task: Task::Smooth, ..request });
    let scenario = scene.scenario();
    let given = if scenario.evidence().is_empty() { "with nothing observed" } else { "given all the evidence" };
    let span = format!("{} {}", number(scenario.horizon()), scenario.time_unit());
    let subtitle = format!("Expected from 0 to {}, {given}", span.trim_end());
    card.view(scenario, ["stays", "Time and jumps"], &subtitle, |curves| {
        let scenario = &curves.request.scenario;
        let all = &curves.known().next()?.1.variables;
        Some(variables.iter().map(|&index| table(scenario, &scenario.variables()[index], &all[index])).collect())
    })
}

fn table(scenario: &Scenario, variable: &Variable, VariableStatistics { times, jumps }: &VariableStatistics) -> Html {
    html! {
        <table aria-label={format!("Time and jumps of {}", variable.name)}>
            <tr>
                <th scope="col">{ &variable.name }</th>
                <th scope="col">{ "time there" }</th>
                <th scope="col">{ "jumps from there" }</th>
            </tr>
            for (state, &time) in times.iter().enumerate() {
                <tr>
                    <th scope="row">{ state_name(variable, state) }</th>
                    <td>
                        <span class="measure">
                            { meter(variable, state, time / scenario.horizon(), [0.0; 2]) }
                            <b>{ brief(time) }</b>
                        </span>
                    </td>
                    <td>{ jumps_from(variable, state, &jumps[state]) }</td>
                </tr>
            }
        </table>
    }
}

fn jumps_from(variable: &Variable, from: usize, counts: &[f64]) -> Html {
    let mut targets = Vec::from_iter((0..counts.len()).filter(|&to| variable.can_jump(from, to)));
    targets.sort_by(|&a, &b| counts[b].total_cmp(&counts[a]));
    let (listed, rest) = targets.split_at(targets.len().min(MAX_JUMPS_LISTED));
    html! {
        <ul class="jumps">
            for &to in listed { <li><b>{ brief(counts[to]) }</b>{ " to " }{ state_name(variable, to) }</li> }
            if !rest.is_empty() {
                <li><b>{ brief(rest.iter().map(|&to| counts[to]).sum()) }</b>{ format!(" to {} others", rest.len()) }</li>
            }
            if listed.is_empty() { <li class="faint">{ "never left" }</li> }
        </ul>
    }
}
