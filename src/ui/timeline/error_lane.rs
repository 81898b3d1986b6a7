//! Each approximation's KL divergence from exact, and every method's log-likelihood.

use std::cell::Cell;
use std::collections::BTreeMap;

use yew::prelude::*;

use super::plot::Plot;
use super::{TimeAxis, legend};
use crate::ui::outcomes::{Outcome, Scene, Trust};
use crate::ui::palette::method_dashes;
use crate::ui::widgets::{Select, brief, variable_options};

#[derive(PartialEq, Properties)]
pub(super) struct ErrorLaneProps {
    pub scene: Scene,
    pub axis: TimeAxis,
}

#[component]
pub(super) fn ErrorLane(&ErrorLaneProps { ref scene, axis }: &ErrorLaneProps) -> Html {
    let chosen = use_state(|| None);
    let variable = chosen.filter(|&variable| variable < scene.scenario().variables().len());
    // During a drag the workers answer at different times, and the last matching curves stay up meanwhile.
    let kept = use_mut_ref(BTreeMap::new);
    let top = use_memo(variable, |_| Cell::new(0.0));
    let plot = use_memo((scene.outcomes.clone(), variable, axis), |_| {
        let (mut kept, exact) = (kept.borrow_mut(), scene.reference());
        kept.retain(|name, _| exact.is_some() && scene.approximations().any(|outcome| outcome.method.name == *name));
        kept.extend(scene.approximations().filter_map(|own| Some((own.method.name, own.errors(exact?, variable)?))));
        let curves =
            scene.approximations().filter_map(|own| Some((method_dashes(own.method), &kept.get(own.method.name)?[..])));
        Plot::new(&curves.collect::<Vec<_>>(), axis, top.get())
    });
    top.set(plot.top);

    let is_outdated = scene.outcomes.iter().any(Outcome::is_outdated);
    let errors = scene.outcomes.iter().map(|outcome| {
        let at_playhead = kept
            .borrow()
            .get(outcome.method.name)
            .and_then(|errors| errors.iter().rfind(|(time, _)| *time == scene.playhead).copied());
        let trust = if is_outdated { Trust::Stale } else { Trust::Computed };
        let write = |kl: f64, _| if kl == 0.0 { "≈0".into() } else { brief(kl) };
        legend::value(format!("KL of {}", outcome.method.label), at_playhead.map(|(_, kl)| (kl, trust)), write)
    });
    let likelihoods = scene.outcomes.iter().map(|outcome| {
        let reading = outcome.value(scene.playhead, |estimate| estimate.log_likelihood);
        legend::value(format!("Log-likelihood, {}", outcome.method.label), reading, |value, _| write_log(value))
    });
    let (choose, worst) = (chosen.setter(), scene.worst_variable().filter(|_| variable.is_none()));
    let none =
        worst.map_or("worst variable".into(), |worst| format!("worst: {}", scene.scenario().variables()[worst].name));
    html! {
        <div class="lane error-lane" role="group" aria-label="Error against exact">
            <div class="lane-name">
                <span class="name">{ "Error" }</span>
                <Select
                    label="Variable whose error is shown"
                    {none}
                    options={variable_options(scene.scenario(), |_| true)}
                    chosen={variable}
                    choose={move |variable| choose.set(variable)}
                />
            </div>
            <div class="legend">
                <div class="legend-row">
                    <span title="KL(exact ‖ approximate) of the marginal, in nats">{ "KL from exact" }</span>
                    { for errors }
                </div>
                <div class="legend-row">
                    <span title="The log of the probability of the evidence">{ "log-likelihood" }</span>
                    { for likelihoods }
                </div>
            </div>
            { match scene.why_no_errors() {
                Some(excuse) => html! { <div class="plot"><p class="empty">{excuse}</p></div> },
                None => plot.view(axis, scene.playhead, is_outdated),
            } }
        </div>
    }
}

fn write_log(value: f64) -> String {
    match value.abs() {
        ..5e-4 => "0".into(),
        ..100.0 => format!("{value:.3}").replace('-', "−"),
        _ => brief(value),
    }
}
