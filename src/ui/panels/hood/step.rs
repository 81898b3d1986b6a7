//! One factored step: multiply, project, and what was lost.

use super::{HoodProps, parts};
use crate::figures::text::{brief, shorten};
use crate::hood::{Engine, Halt, Product, Stretch};
use crate::inference::Layout;
use crate::model::wording::rounded;
use crate::model::{Scenario, arcs};
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Select, prose, variable_options};
use yew::prelude::*;

const MAX_STATES: usize = 12;
/// With more matrices, or larger ones, Eq. 2 shows only their average.
const MAX_MATRICES: usize = 4;
const MAX_NUMBERS: usize = 36;

const EQUATION: &str = r"$$\tilde{v}_j = \hat{v}_j \sum_u \hat{v}(u) \, \tilde{M}_{j|u}$$";

#[component]
pub fn Step(&HoodProps { ref scene, inspected, .. }: &HoodProps) -> Html {
    let (store, engine, scenario) = (use_store(), use_engine(), scene.scenario());
    let (stretch, chosen) = (&Stretch::at(scenario, scene.playhead), use_state(|| None));
    let own = parts::free_variable(stretch, inspected);
    let is_other = |other: usize| stretch.held.get(other) == Some(&None) && Ok(other) != own;
    let partner = own.as_ref().ok().and_then(|&own| {
        let children = arcs(scenario.variables()).filter(|&(parent, _)| parent == own).map(|(_, child)| child);
        let parents = scenario.variables()[own].rates.parents.iter().copied();
        chosen
            .iter()
            .copied()
            .chain(parents)
            .chain(children)
            .chain(0..stretch.held.len())
            .find(|&other| is_other(other))
    });
    let drawn = use_latest(own.clone().and_then(|own| {
        let shown: Vec<usize> = partner.into_iter().chain([own]).collect();
        if scenario.network().sizes(&shown).iter().any(|&states| states > MAX_STATES) {
            return Err(format!("the tables have room for {MAX_STATES} states; choose other variables").into());
        }
        Product::check_cost(scenario, stretch, &shown, scenario.network().sizes(&shown)[0])?;
        let (belief, layout) = (engine.factored(&scene.document, scene.playhead)?, &Layout::of(scenario));
        let product = Product { scenario, stretch, layout, marginals: &belief.marginals };
        if product.multiplied(&[])[0] <= 0.0 {
            return Err(Halt::Refused("at this time one tick would leak all the mass; move the playhead".into()));
        }
        Ok(html! {
            <div class="hood-scroll" role="group" aria-label="The step" tabindex="0">
                { tables(&product, own, partner) }
                { equation(&product, own) }
            </div>
        })
    }));

    let about = format!(
        "One tick of the factored filter from $t = {}$, with $\\alpha = {}$. The tables do it \
         the long way. Eq. 2 gets the same marginals without them, by averaging over the parents $u$:",
        brief(scene.playhead),
        brief(stretch.alpha)
    );
    let (choose, name) = (chosen.setter(), |own: usize| shorten(&scenario.variables()[own].name, 16));
    let figure = html! {
        <>
            if partner.is_some() {
                <div class="hood-row axes">
                    { format!("Columns are {}, and rows are", own.as_ref().map_or(String::new(), |&own| name(own))) }
                    <Select
                        label="Second variable"
                        options={variable_options(scenario, is_other)}
                        chosen={partner}
                        choose={move |other| choose.set(other)}
                    />
                </div>
            }
            { drawn.unwrap_or_else(|halt| parts::word(&store, &halt, None)) }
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

fn tables(product: &Product, own: usize, partner: Option<usize>) -> Html {
    let Some(partner) = partner else {
        return html! {
            <p class="hood-word">{ "With one free variable, there is no tie for a projection to lose." }</p>
        };
    };
    let pair = product.pair(partner, own);
    let lost: Vec<f64> = pair.multiplied.iter().zip(&pair.projected).map(|(whole, kept)| whole - kept).collect();
    let table = |title: &str, about: Html, values: &[f64], is_loss| {
        table(product.scenario, [partner, own], title, about, values, is_loss)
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

/// The first variable runs down, and the second across. A table of chances has its marginals along its edges.
fn table(
    scenario: &Scenario,
    [down, across]: [usize; 2],
    title: &str,
    about: Html,
    values: &[f64],
    is_loss: bool,
) -> Html {
    let [first, second] = [down, across].map(|variable| &scenario.variables()[variable]);
    let (rows, columns) = (first.states.len(), second.states.len());
    let largest = values.iter().fold(if is_loss { 0.01 } else { 0.5 }, |most: f64, value| most.max(value.abs()));
    let write = |value: f64| match is_loss {
        true if value.abs() < 5e-5 => "0".into(),
        true => format!("{value:+.4}").replace('-', "−"),
        false => format!("{value:.4}"),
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

fn digits(value: f64) -> String {
    rounded((value * 1e4).round() / 1e4, 4)
}

fn latex_matrix(entries: &[f64], columns: usize) -> String {
    let row = |row: &[f64]| Vec::from_iter(row.iter().map(|&entry| digits(entry))).join(" & ");
    format!(r"\begin{{bmatrix}}{}\end{{bmatrix}}", Vec::from_iter(entries.chunks(columns).map(row)).join(r" \\ "))
}

/// Eq. 2 for one variable, with the numbers in it.
fn equation(product: &Product, variable: usize) -> Html {
    let (network, stretch) = (product.scenario.network(), product.stretch);
    let (own, weights) = (&network.variables()[variable], product.weights(variable, &[]));
    let states = own.states.len();
    let in_m = |rates: &[f64]| {
        let entry = |(index, &rate): (usize, &f64)| f64::from(index % (states + 1) == 0) + stretch.per_step(rate);
        latex_matrix(&Vec::from_iter(rates.iter().enumerate().map(entry)), states)
    };
    let is_spelt_out = (2..=MAX_MATRICES).contains(&weights.len()) && weights.len() * states * states <= MAX_NUMBERS;
    let (matrices, remark) = if is_spelt_out {
        let terms = weights.iter().zip(&own.rates.rows).map(|(&weight, q)| digits(weight) + &in_m(q.entries()));
        let givens = (0..weights.len()).map(|row| network.describe_assignment(&own.rates.parents, row));
        let remark = format!("The weights are the chances of {}.", Vec::from_iter(givens).join("; "));
        (format!(r"\Bigg({}\Bigg)", Vec::from_iter(terms).join("$ ${}+")), remark)
    } else {
        let mean: Vec<f64> = (0..states).flat_map(|from| product.mean_rates(variable, from, &[])).collect();
        let remark = match weights.len() {
            1 => "There are no parents to average over.".into(),
            count => format!("The matrix is the average of {count}, one for each state of the parents."),
        };
        (in_m(&mean), remark)
    };
    let row = |values: &[f64]| latex_matrix(values, states);
    let (plain, kept) = (product.multiplied_while(&[variable], &[]), product.multiplied(&[variable]));
    // Each piece is a formula of its own, so that a narrow line can break between them.
    let mut formulas = format!("${}$ ${matrices}$ ${{}}={}$", row(product.marginal(variable)), row(&plain));
    if stretch.held.iter().any(Option::is_some) {
        let (leak, mass) =
            (Vec::from_iter(plain.iter().zip(&kept).map(|(all, kept)| all - kept)), kept.iter().sum::<f64>());
        let scaled = Vec::from_iter(kept.iter().map(|entry| entry / mass));
        formulas += &format!(
            "\n\nLess what leaks from each state, and over the mass that is left:\n\n\
             $({}$ ${{}}-{}) / {}$ ${{}}={}$",
            row(&plain),
            row(&leak),
            digits(mass),
            row(&scaled)
        );
    }
    html! {
        <div class="hood-equation">
            <p><strong>{ format!("Eq. 2 for {}. ", shorten(&own.name, 30)) }</strong>{ shorten(&remark, 200) }</p>
            { prose::blocks(&formulas) }
        </div>
    }
}
