//! One factored step: multiply, project, and what was lost.

use yew::prelude::*;

use super::equation::equation;
use super::{HoodProps, parts};
use crate::figures::text::{brief, shorten};
use crate::hood::{
    CannotShow, Engine, FactoredStep, Halt, check_step_cost, check_table_size, free_variable, partner, stretch_at,
};
use crate::model::Scenario;
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Select, prose, variable_options};

const EQUATION: &str = r"$$\tilde{v}_j = \hat{v}_j \sum_u \hat{v}(u) \, \tilde{M}_{j|u}$$";

#[component]
pub fn StepView(&HoodProps { ref scene, inspected, .. }: &HoodProps) -> Html {
    let store = use_store();
    let engine = use_engine();
    let chosen_partner = use_state(|| None);
    let scenario = scene.scenario();
    let network = scenario.network();
    let stretch = &stretch_at(scenario, scene.playhead);
    let followed = free_variable(stretch, inspected);
    let partner = followed.ok().and_then(|variable| partner(network, stretch, variable, *chosen_partner));
    let draw = || -> Result<Html, Halt> {
        let variable = followed?;
        let shown: Vec<usize> = partner.into_iter().chain([variable]).collect();
        check_table_size(network, &shown)?;
        check_step_cost(network, stretch, &shown, network.sizes(&shown)[0])?;
        let belief = engine.factored(&scene.document, scene.playhead)?;
        let step = FactoredStep::new(network, stretch, &belief.marginals);
        if step.mass() <= 0.0 {
            return Err(CannotShow::AllMassLeaks.into());
        }
        Ok(html! {
            <div class="hood-scroll" role="group" aria-label="The step" tabindex="0">
                { tables(scenario, &step, variable, partner) }
                { equation(&step, variable) }
            </div>
        })
    };
    let drawn = use_latest(draw());

    let about = format!(
        "One tick of the factored filter from $t = {}$, with $\\alpha = {}$. The tables do it \
         the long way. Eq. 2 gets the same marginals without them, by averaging over the parents $u$:",
        brief(scene.playhead),
        brief(stretch.alpha)
    );
    let choose = chosen_partner.setter();
    let name = followed.map_or(String::new(), |variable| shorten(&scenario.variables()[variable].name, 16));
    let can_be_partner = |other: usize| stretch.held[other].is_none() && Ok(other) != followed;
    let figure = html! {
        <>
            if partner.is_some() {
                <div class="hood-row axes">
                    { format!("Columns are {name}, and rows are") }
                    <Select
                        label="Second variable"
                        options={variable_options(scenario, can_be_partner)}
                        chosen={partner}
                        choose={move |other| choose.set(other)}
                    />
                </div>
            }
            { drawn.unwrap_or_else(|halt| parts::halt_message(&store, &halt, None)) }
        </>
    };
    let side = html! {
        <>
            <p>{ prose::inline(&about) }</p>
            { prose::inline(EQUATION) }
            <p>{ prose::inline(r"Here $\tilde{M}_{j|u} = I + Q_{j|u}/\alpha$.") }</p>
            { parts::held_note(scenario, stretch, "so some mass leaks, and the rest is scaled up") }
        </>
    };
    parts::layout(side, figure, engine.is_waiting())
}

fn tables(scenario: &Scenario, step: &FactoredStep, variable: usize, partner: Option<usize>) -> Html {
    let Some(partner) = partner else {
        return html! {
            <p class="hood-word">{ "With one free variable, there is no tie for a projection to lose." }</p>
        };
    };
    let pair = step.pair(partner, variable);
    let lost: Vec<f64> =
        pair.multiplied.iter().zip(&pair.projected).map(|(multiplied, projected)| multiplied - projected).collect();
    let table = |title: &str, about: Html, values: &[f64], is_loss| {
        table(scenario, [partner, variable], title, about, values, is_loss)
    };
    let kl = html! {
        <>{ "KL = " }<output aria-label="KL lost">{ brief(if pair.lost > 1e-15 { pair.lost } else { 0.0 }) }</output></>
    };
    html! {
        <div class="hood-tables">
            { table("1. Start", prose::inline(r"$\hat{v}$ is a product"), &pair.before, false) }
            { table("2. Multiply", prose::inline(r"$\hat{v}M$ need not be one"), &pair.multiplied, false) }
            { table("3. Project", prose::inline(r"$\tilde{v}$ keeps its totals"), &pair.projected, false) }
            { table("Lost: 2 − 3", kl, &lost, true) }
        </div>
    }
}

/// A table of probabilities, with its marginals along its edges. If it `is_loss`, it has differences and no marginals.
fn table(
    scenario: &Scenario,
    [down, across]: [usize; 2],
    title: &str,
    about: Html,
    values: &[f64],
    is_loss: bool,
) -> Html {
    let [first, second] = [down, across].map(|variable| &scenario.variables()[variable]);
    let rows = first.states.len();
    let columns = second.states.len();
    let largest = values.iter().fold(if is_loss { 0.01 } else { 0.5 }, |most: f64, value| most.max(value.abs()));
    let write = |value: f64| {
        if !is_loss {
            format!("{value:.4}")
        } else if value.abs() < 5e-5 {
            "0".into()
        } else {
            format!("{value:+.4}").replace('-', "−")
        }
    };
    let cell = |value: f64| {
        let style = format!("--share:{:.0}%", 45.0 * value.abs() / largest);
        html! {
            <td class={classes!("chance", (value < 0.0).then_some("negative"))} ~style={style}>{ write(value) }</td>
        }
    };
    let total = |sum: f64| html! { <td class="total">{ write(sum) }</td> };
    html! {
        <table>
            <caption><strong>{ title }</strong><span>{ about }</span></caption>
            <tr>
                <td title={format!("{} down, {} across", first.name, second.name)} />
                for state in 0..columns { <th scope="col">{ parts::state_label(scenario, across, state) }</th> }
                if !is_loss { <th scope="col" aria-label="Total">{ "Σ" }</th> }
            </tr>
            for row in 0..rows {
                <tr>
                    <th scope="row">{ parts::state_label(scenario, down, row) }</th>
                    for column in 0..columns { { cell(values[column * rows + row]) } }
                    if !is_loss { { total(values[row..].iter().step_by(rows).sum()) } }
                </tr>
            }
            if !is_loss {
                <tr>
                    <th scope="row" aria-label="Total">{ "Σ" }</th>
                    for column in values.chunks(rows) { { total(column.iter().sum()) } }
                </tr>
            }
        </table>
    }
}
