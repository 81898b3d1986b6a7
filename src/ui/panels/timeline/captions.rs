//! A lane's curves in words: the states' names at their ends, and a sentence for those who cannot see them.

use yew::prelude::*;

use super::legend::{MAX_ROWS, likeliest};
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::figures::heat_strip;
use crate::figures::palette::state_style;

const LABEL_HEIGHT: f64 = 12.0;

/// The first method that has curves, with the variable's marginal at their start and at their last time up to `until`.
fn ends(scene: &Scene, variable: usize, until: f64) -> Option<(&MethodResult, [&[f64]; 2])> {
    scene.results.iter().find_map(|result| {
        let curves =
            result.all_curves().map(|(curves, _)| curves).filter(|curves| curves.known().next().is_some()).last()?;
        let entries = curves.locate(scene.scenario(), variable)?;
        let ends = [curves.known().next()?, curves.known().rfind(|(moment, _)| moment.time <= until)?];
        Some((result, ends.map(|(_, estimate)| &estimate.marginals[entries.clone()])))
    })
}

/// Names the likeliest states level with their curves at the `edge` of the view, as nearly as they fit.
pub fn labels(scene: &Scene, variable: usize, edge: f64, plot_height: f64) -> Html {
    let Some((_, [_, belief])) = ends(scene, variable, edge) else { return Html::default() };
    let states = &scene.scenario().variables()[variable].states;
    if heat_strip::lowest_count(&scene.scenario().variables()[variable]).is_some() {
        let top = (1.0 - (heat_strip::mean_place(belief) + 0.5) / states.len() as f64) * plot_height;
        return html! { <span ~style={format!("--state:{};top:{}px", heat_strip::MEAN, top as i32)}>{ "mean" }</span> };
    }
    let listed = likeliest(states.len(), Some(belief), MAX_ROWS.min(1 + (plot_height / LABEL_HEIGHT) as usize));
    let rank = |state: usize| listed.iter().filter(|&&other| (belief[other], state) > (belief[state], other)).count();
    let mut tops = vec![0.0; listed.len()];
    for &state in &listed {
        tops[rank(state)] = (1.0 - belief[state]) * plot_height;
    }
    for label in 1..tops.len() {
        tops[label] = f64::max(tops[label], tops[label - 1] + LABEL_HEIGHT);
    }
    let label = |&state: &usize| {
        let top = tops[rank(state)].min(plot_height - LABEL_HEIGHT * (listed.len() - 1 - rank(state)) as f64);
        let style = format!("{};top:{}px", state_style(state, states.len()), top as i32);
        html! { <span ~style={style}>{ &states[state] }</span> }
    };
    listed.iter().map(label).collect()
}

pub fn summary(scene: &Scene, variable: usize) -> String {
    let own = &scene.scenario().variables()[variable];
    let Some((result, ends)) = ends(scene, variable, f64::INFINITY) else {
        return format!("No curves of {} yet.", own.name);
    };
    let [start, end] = ends.map(|belief| {
        let state = likeliest(belief.len(), Some(belief), 1).first().copied().unwrap_or(0);
        format!("{} ({}%)", own.states[state], (100.0 * belief[state]).round())
    });
    let mut sentence =
        format!("By {}, {} is most likely {start} at first and {end} at last", result.method().label, own.name);
    for other in scene.results.iter().filter(|other| other.method() != result.method()) {
        let gap = widest_gap(scene, variable, [result, other]).map(|gap| (100.0 * gap).ceil());
        sentence.extend(gap.map(|gap| format!("; {} stays within {gap} points of it", other.method().label)));
    }
    sentence + "."
}

/// Only curves that were computed at the same times are compared.
fn widest_gap(scene: &Scene, variable: usize, results: [&MethodResult; 2]) -> Option<f64> {
    let [a, b] = [results[0].curves.as_ref()?, results[1].curves.as_ref()?];
    let [in_a, in_b] = [a.locate(scene.scenario(), variable)?, b.locate(scene.scenario(), variable)?];
    let mut widest = None;
    for ((moment, p), (other, q)) in a.known().zip(b.known()) {
        if moment != other {
            return None;
        }
        for (p, q) in p.marginals[in_a.clone()].iter().zip(&q.marginals[in_b.clone()]) {
            widest = Some((p - q).abs().max(widest.unwrap_or(0.0)));
        }
    }
    widest
}
