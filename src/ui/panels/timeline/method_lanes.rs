//! What methods report about themselves: gauges over time, and the free energy by sweep.

use yew::prelude::*;

use super::plot::Plot;
use super::table::Subject;
use super::{TimeAxis, legend};
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::figures::text::brief;

/// A gauge that stays below this, as the mass that sparse drops may, lies flat.
const MIN_TOP: f64 = 1e-9;

fn reporting(scene: &Scene) -> impl Iterator<Item = &MethodResult> {
    scene.in_task().filter(|result| !result.is_refused())
}

pub fn count(scene: &Scene) -> usize {
    reporting(scene)
        .map(|result| result.method().gauges.len() + usize::from(!result.notes.free_energy.is_empty()))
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
            for result in reporting(scene) {
                for gauge in 0..result.method().gauges.len() {
                    <Gauge
                        result={result.clone()}
                        {gauge}
                        {axis}
                        playhead={scene.playhead}
                        {show_table}
                    />
                }
                if !result.notes.free_energy.is_empty() {
                    { free_energy(result) }
                }
            }
        </>
    }
}

fn lane(result: &MethodResult, quantity: &str, value: Html, plot: Html) -> Html {
    html! {
        <div class="lane method-lane" role="group" aria-label={format!("{}: {quantity}", result.method().label)}>
            <div class="legend">
                <div class="legend-row">
                    <span><strong>{ result.method().label }</strong>{ " " }{ quantity }</span>
                    { value }
                </div>
            </div>
            { plot }
        </div>
    }
}

#[derive(PartialEq, Properties)]
struct GaugeProps {
    result: MethodResult,
    gauge: usize,
    axis: TimeAxis,
    playhead: f64,
    show_table: Callback<Subject>,
}

#[component]
fn Gauge(&GaugeProps { ref result, gauge, axis, playhead, ref show_table }: &GaugeProps) -> Html {
    let method = result.method();
    let name = result.method().gauges[gauge];
    let plot = use_memo((result.clone(), gauge, axis), |_| {
        let known = result.curves.iter().flat_map(|curves| curves.known());
        let points: Vec<(f64, f64)> = known.map(|(moment, estimate)| (moment.time, estimate.gauges[gauge])).collect();
        Plot::new(name, &[(method, &points)], &[], axis, 0.0, MIN_TOP)
    });
    let reading = result.value(playhead, |estimate| estimate.gauges[gauge]);
    let value = html! {
        <>
            { Subject::Gauge(method, gauge).button(name, show_table) }
            { legend::value(name.into(), reading, |value, _| brief(value)) }
        </>
    };
    lane(result, name, value, plot.view(axis, playhead, result.is_outdated(), Html::default()))
}

/// The first sweeps and the last, as columns that rise towards the final value.
fn free_energy(result: &MethodResult) -> Html {
    const MAX_COLUMNS: usize = 12;
    let values = &result.notes.free_energy;
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    let lowest = finite().fold(f64::INFINITY, f64::min);
    let highest = finite().fold(f64::NEG_INFINITY, f64::max);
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
    lane(result, "free energy, a lower bound on the log-likelihood, by sweep", Html::default(), sweeps)
}
