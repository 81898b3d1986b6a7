//! Eq. 2 for one variable, written out with its numbers.

use yew::prelude::*;

use crate::figures::text::shorten;
use crate::hood::FactoredStep;
use crate::inference::textbook::projection::{mean_rates, parent_probabilities, projected_marginal};
use crate::ui::widgets::prose;
use crate::wording::rounded;

/// With more matrices than this, or more numbers in them all, only their average is shown.
const MAX_MATRICES: usize = 4;
const MAX_NUMBERS: usize = 36;

pub fn equation(step: &FactoredStep, variable: usize) -> Html {
    let FactoredStep { network, stretch, v } = step;
    let row = |values: &[f64]| latex_matrix(values, values.len());
    let (matrices, remark) = matrices(step, variable);
    let without_leak = projected_marginal(network, stretch, v, variable);
    // Each part is a formula of its own, so that a narrow line can break between them.
    let mut formulas = format!("${}$ ${matrices}$ ${{}}={}$", row(v[variable]), row(&without_leak));
    if !stretch.intervals.is_empty() {
        let kept = step.leaky_marginal(variable);
        let leaked = Vec::from_iter(without_leak.iter().zip(&kept).map(|(all, kept)| all - kept));
        let mass: f64 = kept.iter().sum();
        let scaled = Vec::from_iter(kept.iter().map(|entry| entry / mass));
        formulas += &format!(
            "\n\nLess what leaks from each state, and over the mass that is left:\n\n\
             $({}$ ${{}}-{}) / {}$ ${{}}={}$",
            row(&without_leak),
            row(&leaked),
            digits(mass),
            row(&scaled)
        );
    }
    let name = shorten(&network.variables()[variable].name, 30);
    html! {
        <div class="hood-equation">
            <p><strong>{ format!("Eq. 2 for {name}. ") }</strong>{ shorten(&remark, 200) }</p>
            { prose::blocks(&formulas) }
        </div>
    }
}

/// `Σ_u v̂(u) M̃_{j|u}` in LaTeX, and a sentence that explains it.
fn matrices(step: &FactoredStep, variable: usize) -> (String, String) {
    let FactoredStep { network, stretch, v } = step;
    let rates = &network.variables()[variable].rates;
    let states = v[variable].len();
    let weights = parent_probabilities(network, v, variable, &[]);
    let m_tilde = |q: &[f64]| {
        let entry = |(index, &rate): (usize, &f64)| stretch.m_entry(index / states, index % states, rate);
        latex_matrix(&Vec::from_iter(q.iter().enumerate().map(entry)), states)
    };
    if (2..=MAX_MATRICES).contains(&weights.len()) && weights.len() * states * states <= MAX_NUMBERS {
        let terms = weights.iter().zip(&rates.rows).map(|(&weight, q)| digits(weight) + &m_tilde(q.entries()));
        let givens = (0..weights.len()).map(|u| network.describe_assignment(&rates.parents, u));
        let remark = format!("The weights are the chances of {}.", Vec::from_iter(givens).join("; "));
        (format!(r"\Bigg({}\Bigg)", Vec::from_iter(terms).join("$ ${}+")), remark)
    } else {
        let q_bar: Vec<f64> = (0..states).flat_map(|from| mean_rates(network, v, variable, from, &[])).collect();
        let remark = match weights.len() {
            1 => "There are no parents to average over.".into(),
            count => format!("The matrix is the average of {count}, one for each state of the parents."),
        };
        (m_tilde(&q_bar), remark)
    }
}

fn digits(value: f64) -> String {
    rounded((value * 1e4).round() / 1e4, 4)
}

fn latex_matrix(entries: &[f64], columns: usize) -> String {
    let row = |row: &[f64]| Vec::from_iter(row.iter().map(|&entry| digits(entry))).join(" & ");
    format!(r"\begin{{bmatrix}}{}\end{{bmatrix}}", Vec::from_iter(entries.chunks(columns).map(row)).join(r" \\ "))
}
