//! A small model as one chain's matrices: `P(t)`, and the jump chain with its holding times.

use yew::prelude::*;

use super::card::use_query_card;
use super::request;
use crate::app::computation::TransitionQuery;
use crate::figures::text::answer;
use crate::model::Scenario;
use crate::questions::small_chain::SmallChain;
use crate::ui::hooks::scene::SceneProps;
use crate::wording::{decimals, number};

#[component]
pub fn Transitions(SceneProps { scene }: &SceneProps) -> Html {
    let card = use_query_card(request(scene, TransitionQuery, Some(scene.playhead)));
    let subtitle = format!(
        "From each state at 0, the chance of each state at t = {}, the playhead; nothing is observed",
        number(scene.playhead)
    );
    card.view(scene.scenario(), ["chain", "The transition matrix P(t)"], &subtitle, |readings| {
        let scenario = &readings.request.scenario;
        let names = SmallChain::of(scenario.network()).ok()?.names;
        Some(matrix("P(t)", scenario, &names, readings.known().next()?.1, &[]))
    })
}

pub fn jump_chain(scenario: &Scenario) -> Html {
    let Ok(chain) = SmallChain::of(scenario.network()) else { return Html::default() };
    let states = 0..chain.names.len();
    let row = |from: usize| match chain.exit_rate(from) {
        0.0 => states.clone().map(|to| f64::from(to == from)).collect(),
        exit => chain.rates[from].iter().map(|rate| rate / exit).collect(),
    };
    let rows: Vec<Vec<f64>> = states.clone().map(row).collect();
    let exits: Vec<f64> = states.map(|state| chain.exit_rate(state) + 0.0).collect();
    let holding_times = exits.iter().map(|exit| 1.0 / exit.abs()).collect();
    html! {
        <section class="query-card chain" aria-label="The jump chain">
            <h2>{ "The jump chain" }</h2>
            <p class="faint">{ "Where the next jump lands, after an exponential holding time at the state’s exit rate" }</p>
            { matrix("Jump chain", scenario, &chain.names, &rows, &[("exit rate", exits), ("mean holding time", holding_times)]) }
        </section>
    }
}

/// A matrix of chances, each cell as dark as it is likely, with any further columns after it.
fn matrix(
    label: &'static str,
    scenario: &Scenario,
    names: &[String],
    rows: &[Vec<f64>],
    further: &[(&'static str, Vec<f64>)],
) -> Html {
    let variables = Vec::from_iter(scenario.variables().iter().map(|variable| &*variable.name)).join(", ");
    html! {
        <table class="chances" aria-label={label}>
            <tr>
                <th scope="col">{ variables }<small>{ " from ↓ to →" }</small></th>
                for name in names { <th scope="col">{ name }</th> }
                for (head, _) in further { <th scope="col" class="further">{ *head }</th> }
            </tr>
            for (state, (name, row)) in names.iter().zip(rows).enumerate() {
                <tr>
                    <th scope="row">{ name }</th>
                    for &chance in row {
                        <td ~style={format!("--chance:{chance:.3}")}>{ if chance == 0.0 { "0".into() } else { decimals(chance, 4) } }</td>
                    }
                    for (_, column) in further { <td class="further">{ answer(column[state]) }</td> }
                </tr>
            }
        </table>
    }
}
