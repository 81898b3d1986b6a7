//! Each approximation's KL divergence from the reference, and every method's log-likelihood.

use std::cell::Cell;

use yew::prelude::*;

use super::plot::{self, Plot};
use super::table::Subject;
use super::{TimeAxis, choices, legend};
use crate::app::results::{MethodResult, Trust};
use crate::app::scene::Scene;
use crate::figures::text::brief;
use crate::inference::Method;
use crate::ui::hooks::store::use_store;
use crate::ui::hooks::throttle::{Turn, use_throttled_scene};
use crate::ui::panels::toolbar::run_button;
use crate::ui::widgets::Select;

type Errors = Vec<(&'static Method, Vec<(f64, f64)>)>;

#[derive(PartialEq, Properties)]
pub(super) struct ErrorLaneProps {
    pub scene: Scene,
    pub axis: TimeAxis,
    pub inspected: usize,
    pub show_table: Callback<Subject>,
}

#[component]
pub(super) fn ErrorLane(&ErrorLaneProps { ref scene, axis, inspected, ref show_table }: &ErrorLaneProps) -> Html {
    let scene = &use_throttled_scene(scene, Turn::Error);
    let store = use_store();
    let chosen = use_state(|| None);
    let variable = chosen.filter(|&variable| variable < scene.scenario().variables().len());
    let against = if scene.stand_in.is_some() { "sampling" } else { "exact" };
    let quantity = format!("KL from {against}");
    let kept = use_mut_ref(Errors::new);
    let top = use_memo(variable, |_| Cell::new(0.0));
    let drawn = use_memo((scene.results.clone(), scene.stand_in.clone(), variable, axis), |_| {
        let errors = measure(scene, variable, kept.take());
        let floor = scene.stand_in.as_ref().map_or(Vec::new(), |stand_in| stand_in.noise(variable));
        let curves: Vec<_> = errors.iter().map(|(method, values)| (*method, &values[..])).collect();
        let plot = Plot::new(&quantity, &curves, &floor, axis, top.get());
        kept.replace(errors);
        (plot, floor)
    });
    let (plot, floor) = &*drawn;
    top.set(plot.top);

    let is_outdated = scene.results.iter().chain(&scene.stand_in).any(MethodResult::is_outdated);
    let errors = scene.results.iter().map(|result| {
        let kept = kept.borrow();
        let own = kept.iter().find(|(method, _)| *method == result.method());
        let reading = own.and_then(|(_, values)| plot::read(values, scene.playhead));
        let reading = reading.map(|(kl, trust)| (kl, if is_outdated { Trust::Stale } else { trust }));
        let write = |kl: f64, trust| if kl == 0.0 && trust != Trust::Interpolated { "≈0".into() } else { brief(kl) };
        legend::value(format!("KL of {}", result.method().label), reading, write)
    });
    let likelihoods = scene.results.iter().map(|result| {
        let reading = result.value(scene.playhead, |estimate| estimate.log_likelihood);
        legend::value(format!("Log-likelihood, {}", result.method().label), reading, |value, _| write_log(value))
    });
    let caption = scene.stand_in.as_ref().map(|stand_in| {
        let level = plot::read(floor, scene.playhead).map_or("…".into(), |(level, _)| brief(level));
        let doubt = if stand_in.notes.caution.is_some() { " (unsure: few samples fit)" } else { "" };
        let text = format!("Sampling stands in for exact{doubt}. Noise floor, shaded dark: {level}");
        html! { <p class="aside stand-in">{ text }</p> }
    });
    let choose = use_callback(chosen.setter(), |variable, chosen| chosen.set(variable));
    let worst = variable.is_none().then(|| scene.worst_variable()).flatten();
    let none =
        worst.map_or("worst variable".into(), |worst| format!("max: {}", scene.scenario().variables()[worst].name));
    let excuse = scene.why_no_divergences();
    html! {
        <div class="lane error-lane" role="group" aria-label={format!("Error against {against}")}>
            <div class="lane-name">
                <div class="lane-buttons">
                    <span class="name">{ "Error" }</span>
                    if excuse.is_none() { { Subject::Error(variable).button("the error", show_table) } }
                </div>
                <Select
                    label="Variable whose error is shown"
                    {none}
                    options={choices(&scene.document, [variable, Some(inspected)])}
                    chosen={variable}
                    {choose}
                />
            </div>
            <div class="legend">
                <div class="legend-row">
                    <span title={format!("KL({against} ‖ approximate) of the marginal, in nats")}>{ quantity }</span>
                    { for errors }
                </div>
                <div class="legend-row">
                    <span title="The log of the probability of the evidence">{ "log-likelihood" }</span>
                    { for likelihoods }
                </div>
            </div>
            if let Some(excuse) = excuse {
                <div class="plot excuse">
                    { excuse }
                    { scene.stand_in.as_ref().and_then(|slow| run_button(&store, slow)) }
                </div>
            } else {
                { plot.view(axis, scene.playhead, is_outdated, caption.unwrap_or_default()) }
            }
        </div>
    }
}

/// During a drag the workers answer at different times, and the `earlier` curves stay up meanwhile.
fn measure(scene: &Scene, variable: Option<usize>, mut earlier: Errors) -> Errors {
    let Some(reference) = scene.reference() else { return Vec::new() };
    let errors = |own: &MethodResult| {
        let kept = earlier.iter_mut().find(|(method, _)| *method == own.method());
        Some((own.method(), own.divergences(reference, variable).or_else(|| Some(std::mem::take(&mut kept?.1)))?))
    };
    scene.approximations().filter_map(errors).collect()
}

fn write_log(value: f64) -> String {
    match value.abs() {
        ..5e-4 => "0".into(),
        ..100.0 => format!("{value:.3}").replace('-', "−"),
        _ => brief(value),
    }
}
