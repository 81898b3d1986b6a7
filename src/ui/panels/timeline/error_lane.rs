//! Each approximation's KL divergence from the reference, and every method's log-likelihood.

use std::cell::Cell;

use yew::prelude::*;

use super::plot::{self, Plot, TimedValues};
use super::table::Subject;
use super::{TimeAxis, choices, legend};
use crate::app::divergences::{MIN_KL_AXIS, NEGLIGIBLE_KL};
use crate::app::results::{MethodResult, Trust};
use crate::app::scene::Scene;
use crate::figures::text::{brief, shorten};
use crate::inference::Method;
use crate::split::deferred;
use crate::ui::hooks::store::use_store;
use crate::ui::panels::toolbar::run_button;
use crate::ui::widgets::Select;

const MIN_WIDTH_OF_FULL_CAPTION: f64 = 600.0;

type Errors = Vec<(&'static Method, Vec<(f64, f64)>)>;

/// What stands under the lanes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Foot {
    Error,
    /// The log-likelihood alone, where nothing is approximated.
    Likelihood,
}

impl Foot {
    pub fn of(scene: &Scene) -> Option<Self> {
        if scene.scenario().variables().is_empty() {
            None
        } else if scene.approximations().next().is_some() {
            Some(Self::Error)
        } else {
            Some(Self::Likelihood)
        }
    }
}

#[derive(PartialEq, Properties)]
pub(super) struct ErrorLaneProps {
    pub scene: Scene,
    pub foot: Foot,
    pub axis: TimeAxis,
    pub columns: usize,
    pub inspected: usize,
    pub show_table: Callback<Subject>,
}

#[component]
pub(super) fn ErrorLane(
    &ErrorLaneProps { ref scene, foot, axis, columns, inspected, ref show_table }: &ErrorLaneProps,
) -> Html {
    let store = use_store();
    let chosen = use_state(|| None);
    let variable = chosen.filter(|&variable| variable < scene.scenario().variables().len());
    let against = if scene.stand_in.is_some() { "sampling" } else { "exact" };
    let quantity = format!("KL from {against}");
    let kept = use_mut_ref(Errors::new);
    let top = use_memo(variable, |_| Cell::new(0.0));
    let drawn = use_memo((scene.results.clone(), scene.stand_in.clone(), variable, axis), |_| {
        let errors = measure(scene, variable, kept.take());
        let floor = scene.stand_in.as_ref().map_or(Vec::new(), |stand_in| deferred(|| stand_in.noise(variable)));
        let curves: Vec<_> = errors.iter().map(|(method, values)| (*method, &values[..])).collect();
        let plot = Plot::new(&quantity, &curves, &floor, axis, top.get(), MIN_KL_AXIS);
        kept.replace(errors);
        (plot, floor)
    });
    let (plot, floor) = &*drawn;
    top.set(plot.top);

    // A stand-in is not asked again during a drag.
    let is_outdated = scene.results.iter().chain(&scene.stand_in).any(MethodResult::is_outdated)
        || (scene.is_draft() && scene.stand_in.is_some());
    let errors = scene.in_task().take(columns).map(|result| {
        let kept = kept.borrow();
        let own = kept.iter().find(|(method, _)| *method == result.method());
        let reading = own.and_then(|(_, values)| plot::read(values, scene.playhead));
        let reading = reading.map(|(kl, trust)| (kl, if is_outdated { Trust::Stale } else { trust }));
        let write = |kl: f64, trust| match (kl < NEGLIGIBLE_KL, trust) {
            (false, _) => brief(kl),
            (true, Trust::Interpolated) => "0".into(),
            (true, _) => "≈0".into(),
        };
        legend::value(format!("KL of {}", result.method().label), reading, write)
    });
    let likelihoods = scene.in_task().take(columns).map(|result| {
        let reading = result.value(scene.playhead, |estimate| estimate.log_likelihood);
        legend::value(format!("Log-likelihood, {}", result.method().label), reading, |value, _| write_log(value))
    });
    let choose = use_callback(chosen.setter(), |variable, chosen| chosen.set(variable));
    let likelihood = html! {
        <div class="legend-row">
            <span title="The log of the probability of the evidence">{ "log-likelihood" }</span>
            { for likelihoods }
        </div>
    };
    if foot == Foot::Likelihood {
        // Its place is kept, or the first observation would move the lanes from under the pointer.
        return html! {
            <div class="lane error-lane likelihood">
                if !scene.scenario().evidence().is_empty() { <div class="legend">{ likelihood }</div> }
            </div>
        };
    }
    let caption = html! { <p class="aside caption">{ caption(scene, floor, variable, axis) }</p> };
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
                    none="largest of all"
                    options={choices(&scene.document, [variable, Some(inspected)])}
                    chosen={variable}
                    {choose}
                />
            </div>
            <div class="legend">
                <div class="legend-row">
                    <span>{ "KL divergence" }</span>
                    { for errors }
                </div>
                { likelihood }
            </div>
            if let Some(excuse) = excuse {
                <div class="plot excuse">
                    { excuse }
                    { scene.stand_in.as_ref().and_then(|slow| run_button(&store, slow)) }
                </div>
            } else {
                { plot.view(axis, scene.playhead, is_outdated, caption) }
            }
        </div>
    }
}

/// What the plot measures. The largest error may be another variable's at each time, so it is named only at the playhead.
fn caption(scene: &Scene, floor: &TimedValues, variable: Option<usize>, axis: TimeAxis) -> String {
    if let Some(stand_in) = &scene.stand_in {
        let level = plot::read(floor, scene.playhead).map_or("…".into(), |(level, _)| brief(level));
        let doubt = if stand_in.notes.caution.is_some() { " (unsure: few samples fit)" } else { "" };
        return format!("Sampling stands in for exact{doubt}. Noise floor, shaded dark: {level}");
    }
    if axis.width < MIN_WIDTH_OF_FULL_CAPTION {
        return "0 is no error".into();
    }
    let variables = scene.scenario().variables();
    let worst = (variable.is_none() && variables.len() > 1).then(|| scene.worst_variable()).flatten();
    let now = worst.map(|worst| format!(" At the playhead, {} is furthest.", shorten(&variables[worst].name, 20)));
    format!("How far from exact; 0 is no error.{}", now.unwrap_or_default())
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
