//! Each estimate with its interval, for the last two fits side by side, and the truth of a simulated study.

use std::collections::{HashMap, HashSet};

use yew::prelude::*;

use super::{change, fitting};
use crate::app::data::FitRecord;
use crate::app::shared::Shared;
use crate::editor::{Action, ParameterEdit, Permission};
use crate::figures::text::{brief, shorten};
use crate::learning::comparison::LikelihoodRatio;
use crate::learning::fit::{Estimate, Unknowns};
use crate::model::Scenario;
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::use_pager;
use crate::wording::{counted, rounded};

const PER_PAGE: usize = 40;

#[derive(PartialEq, Properties)]
pub struct EstimatesProps {
    pub model: Scenario,
    /// The earlier one first.
    pub fits: Vec<Shared<FitRecord>>,
    pub truth: Option<Scenario>,
    pub shows_truth: bool,
    pub is_running: bool,
}

/// The name and the value of each parameter, or without any, of each rate that is not zero.
fn values_of(model: &Scenario) -> Vec<(String, f64)> {
    let unknowns = Unknowns::of(model);
    unknowns.start.iter().enumerate().map(|(index, &value)| (unknowns.name(index), value)).collect()
}

fn digits(value: f64, digits: usize) -> String {
    rounded(value, digits).replace('-', "−")
}

#[component]
pub fn Estimates(EstimatesProps { model, fits, truth, shows_truth, is_running }: &EstimatesProps) -> Html {
    let store = use_store();
    let present = use_memo(model.clone(), values_of);
    let true_values = use_memo(truth.clone(), |truth| HashMap::<_, _>::from_iter(truth.iter().flat_map(values_of)));
    let by_name = Vec::from_iter(
        fits.iter().map(|fit| HashMap::<_, _>::from_iter(fit.fitted.estimates.iter().map(|own| (own.name(), own)))),
    );
    let mut names: Vec<&str> = present.iter().map(|(name, _)| &**name).collect();
    let mut listed = HashSet::<&str>::from_iter(names.iter().copied());
    names.extend(
        fits.iter().rev().flat_map(|fit| &fit.fitted.estimates).map(Estimate::name).filter(|name| listed.insert(name)),
    );
    let (shown, pager) = use_pager("values", names.len(), PER_PAGE, None);

    let latest = fits.last();
    let shows_present = *is_running || latest.is_none_or(|fit| fit.scenario.network() != model.network());
    let may_fix = store.state().embedding.permission == Permission::Everything;
    let row = |index: usize| {
        let name = names[index];
        let parameter = model.parameters().get(index);
        let true_value = true_values.get(name).copied();
        let covers = by_name
            .last()
            .and_then(|own| own.get(name)?.interval())
            .zip(true_value)
            .map(|([low, high], value)| (low..=high).contains(&value));
        html! {
            <tr>
                <th scope="row">
                    if let Some(parameter) = parameter.filter(|_| may_fix) {
                        <label title="Clear it to keep this value out of the fit">
                            <input
                                type="checkbox"
                                aria-label={format!("Fit {name}")}
                                checked={!parameter.is_fixed}
                                onchange={store.doing(Action::EditParameter(index, ParameterEdit::SetFixed(!parameter.is_fixed)))}
                            />
                            { shorten(name, 48) }
                        </label>
                    } else {
                        { shorten(name, 48) }
                    }
                </th>
                for (fit, own) in fits.iter().zip(&by_name) { <td>{ cell(fit, name, own.get(name).copied()) }</td> }
                if shows_present { <td>{ present.get(index).map(|(_, value)| digits(*value, 4)) }</td> }
                if *shows_truth {
                    <td>
                        { true_value.map(|value| digits(value, 4)) }
                        if let Some(covers) = covers { <span class={if covers { "faint" } else { "missed" }}>{ if covers { " inside" } else { " outside" } }</span> }
                    </td>
                }
            </tr>
        }
    };
    let total = |label: &'static str, about: &'static str, value: fn(&FitRecord) -> f64| {
        html! { <tr><th scope="row" title={about}>{ label }</th>for fit in fits { <td>{ format!("{:.2}", value(fit)).replace('-', "−") }</td> }</tr> }
    };
    let toggle_truth = store.on(|store, _| change(store, |data| data.shows_truth = !data.shows_truth));
    html! {
        <>
            if let Some(fit) = latest.filter(|_| !is_running) { { fitting::warnings(&fit.fitted.warnings) } }
            <table class="estimates" aria-label="Estimates">
                <thead>
                    <tr>
                        <th scope="col">{ if model.parameters().is_empty() { "Rate" } else { "Parameter" } }</th>
                        for fit in fits { <th scope="col">{ format!("Fit {}", fit.number) }<span class="faint">{ " (95% interval)" }</span></th> }
                        if shows_present { <th scope="col">{ "Now" }</th> }
                        if *shows_truth { <th scope="col">{ "Truth" }</th> }
                    </tr>
                </thead>
                <tbody>{ for shown.map(row) }</tbody>
                if !fits.is_empty() {
                    <tfoot>
                        { total("Log-likelihood", "Of all the subjects, each given its first row. Higher is better.", |fit| fit.fitted.log_likelihood) }
                        { total("AIC", "Twice the number of fitted values, less twice the log-likelihood. Lower is better.", |fit| fit.fitted.aic()) }
                    </tfoot>
                }
            </table>
            { pager }
            if let [earlier, later] = &fits[..] { <p class="ratio">{ compare(earlier, later) }</p> }
            <div class="data-buttons">
                if truth.is_some() { <button class="outlined" onclick={toggle_truth}>{ if *shows_truth { "Hide the truth" } else { "Reveal the truth" } }</button> }
                if fits.len() == 1 { <span class="faint">{ "To compare two models, change this one and fit again." }</span> }
            </div>
        </>
    }
}

fn cell(fit: &FitRecord, name: &str, estimate: Option<&Estimate>) -> Html {
    let Some(estimate) = estimate else {
        return html! { if let Some(value) = fit.scenario.parameter(name) { { digits(value, 4) }<span class="faint">{ " (fixed)" }</span> } };
    };
    let interval = match estimate.interval() {
        Some([low, high]) => format!("({} to {})", digits(low, 3), digits(high, 3)),
        None => format!("({})", estimate.remark.as_deref().unwrap_or_default()),
    };
    let title = estimate.standard_error().map(|error| format!("standard error {}", brief(error)));
    html! { <><strong {title}>{ digits(estimate.value(), 4) }</strong>{ " " }<span class="faint">{ interval }</span></> }
}

fn compare(earlier: &FitRecord, later: &FitRecord) -> String {
    let used =
        |fit: &FitRecord| (fit.observations, Vec::from_iter(fit.fitted.left_out.iter().map(|own| own.subject.clone())));
    if used(earlier) != used(later) {
        return "The two fits used different rows of the table, so their likelihoods cannot be compared.".into();
    }
    if !earlier.fitted.has_converged || !later.fitted.has_converged {
        return "The two fits can be compared once both have converged.".into();
    }
    let LikelihoodRatio { statistic, degrees_of_freedom, p_value } =
        LikelihoodRatio::of(&earlier.fitted, &later.fitted);
    let larger = if earlier.fitted.estimates.len() > later.fitted.estimates.len() { earlier } else { later };
    let statistic = format!("{:.2}", statistic.abs());
    match p_value {
        Some(p_value) => format!(
            "Likelihood ratio: 2 × the gain is {statistic} for the {} of fit {}, so p {}. That holds if the other model is \
             a special case of it, inside its range; otherwise prefer the lower AIC.",
            counted(degrees_of_freedom, "extra value"),
            larger.number,
            if p_value < 1e-15 { "< 1e-15".into() } else { format!("= {}", rounded(p_value, 2)) }
        ),
        None => format!(
            "Likelihood ratio: 2 × the difference is {statistic}. Neither model has the other as a smaller case, so prefer the lower AIC."
        ),
    }
}
