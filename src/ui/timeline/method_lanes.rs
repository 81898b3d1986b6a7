//! What methods report about themselves: gauges over time, and the free energy by sweep.

use yew::prelude::*;

use super::plot::Plot;
use super::table::Subject;
use super::{TimeAxis, legend};
use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::widgets::brief;

fn reporting(scene: &Scene) -> impl Iterator<Item = (usize, &Outcome)> {
    (0..scene.outcomes.len()).rev().zip(scene.outcomes.iter()).filter(|(_, outcome)| !outcome.is_refused())
}

pub fn count(scene: &Scene) -> usize {
    reporting(scene)
        .map(|(_, outcome)| outcome.method.gauges.len() + usize::from(!outcome.notes.free_energy.is_empty()))
        .sum()
}

#[derive(Clone, PartialEq, Properties)]
pub struct MethodLanesProps {
    pub scene: Scene,
    pub axis: TimeAxis,
    pub show_table: Callback<Subject>,
}

#[component]
pub fn MethodLanes(&MethodLanesProps { ref scene, axis, ref show_table }: &MethodLanesProps) -> Html {
    html! {
        <>
            for (columns_after, outcome) in reporting(scene) {
                for gauge in 0..outcome.method.gauges.len() {
                    <Gauge
                        outcome={outcome.clone()}
                        {columns_after}
                        {gauge}
                        {axis}
                        playhead={scene.playhead}
                        {show_table}
                    />
                }
                if !outcome.notes.free_energy.is_empty() {
                    { free_energy(outcome) }
                }
            }
        </>
    }
}

/// The value stands in its method's column, which has so many `columns_after` it.
fn lane(outcome: &Outcome, columns_after: usize, quantity: &str, value: Html, plot: Html) -> Html {
    html! {
        <div class="lane method-lane" role="group" aria-label={format!("{}: {quantity}", outcome.method.label)}>
            <div class="legend" ~style={format!("--after:{columns_after}")}>
                <div class="legend-row">
                    <span><strong>{ outcome.method.label }</strong>{ " " }{ quantity }</span>
                    { value }
                </div>
            </div>
            { plot }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct GaugeProps {
    outcome: Outcome,
    columns_after: usize,
    gauge: usize,
    axis: TimeAxis,
    playhead: f64,
    show_table: Callback<Subject>,
}

#[component]
fn Gauge(&GaugeProps { ref outcome, columns_after, gauge, axis, playhead, ref show_table }: &GaugeProps) -> Html {
    let (method, name) = (outcome.method, outcome.method.gauges[gauge]);
    let plot = use_memo((outcome.clone(), gauge, axis), |_| {
        let known = outcome.trace.iter().flat_map(|trace| trace.known());
        let points: Vec<(f64, f64)> = known.map(|(moment, estimate)| (moment.time, estimate.gauges[gauge])).collect();
        Plot::new(name, &[(method, &points)], &[], axis, 0.0)
    });
    let reading = outcome.value(playhead, |estimate| estimate.gauges[gauge]);
    let value = html! {
        <>
            { Subject::Gauge(method, gauge).button(name, show_table) }
            { legend::value(name.into(), reading, |value, _| brief(value)) }
        </>
    };
    lane(outcome, columns_after, name, value, plot.view(axis, playhead, outcome.is_outdated(), Html::default()))
}

/// The first sweeps and the last, as columns that rise towards the final value.
fn free_energy(outcome: &Outcome) -> Html {
    const MAX_COLUMNS: usize = 12;
    let values = &outcome.notes.free_energy;
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let (lowest, highest) = (finite().fold(f64::INFINITY, f64::min), finite().fold(f64::NEG_INFINITY, f64::max));
    let write = |value: f64| format!("{value:.4}").replace('-', "−").replace("inf", "∞");
    let column = |(sweep, &value): (usize, &f64)| {
        let rise = if highest > lowest { ((value - lowest) / (highest - lowest)).max(0.0) } else { 1.0 };
        html! {
            <li ~style={format!("--rise:{rise:.3}")}>
                <small>{ format!("sweep {}", sweep + 1) }</small>
                { write(value) }
            </li>
        }
    };
    let shown = values.iter().enumerate().filter(|&(sweep, _)| sweep + 1 < MAX_COLUMNS || sweep + 1 == values.len());
    let sweeps =
        html! { <ol class="sweeps" tabindex="0" aria-label="Free energy by sweep">{ for shown.map(column) }</ol> };
    lane(outcome, 0, "free energy of the whole timeline, by sweep", Html::default(), sweeps)
}
