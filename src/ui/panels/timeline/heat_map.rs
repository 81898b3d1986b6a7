//! Every variable at once: a row each, in the colour of its likeliest state, and paler where that is less sure.

use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};
use yew::prelude::*;

use super::TimeAxis;
use super::table::Subject;
use crate::app::readings::MethodCurves;
use crate::app::results::MethodResult;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::figures::palette::{Colour, state_colour, state_style};
use crate::formats::Point;
use crate::inference::Estimate;
use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::use_store;
use crate::wording::count;

/// Variables × columns. This many are painted within a frame.
const MAX_CELLS: usize = 400_000;
const MAX_COLUMNS: usize = 400;
const MAX_MARKS: usize = 300;
const MAX_STATES_IN_THE_KEY: usize = 4;

#[derive(Clone, PartialEq, Properties)]
pub struct HeatMapProps {
    pub scene: Scene,
    pub axis: TimeAxis,
    pub inspected: usize,
    pub show_table: Callback<Subject>,
}

/// The first method that has curves of a network of this size, with its most complete ones.
pub fn source(scene: &Scene) -> Option<(&MethodResult, &Shared<MethodCurves>)> {
    let fits = |curves: &&Shared<MethodCurves>| {
        curves.known().next().is_some()
            && curves.request.scenario.variables().len() == scene.scenario().variables().len()
    };
    scene.results.iter().find_map(|result| Some((result, result.stale.iter().chain(&result.curves).find(fits)?)))
}

/// The likeliest state, and how sure it is: 0 for an even spread, and 1 for certainty.
pub fn favourite(belief: &[f64]) -> (usize, f64) {
    let state = (1..belief.len()).fold(0, |best, state| if belief[state] > belief[best] { state } else { best });
    let states = belief.len() as f64;
    (state, if states > 1.0 { (belief[state] * states - 1.0) / (states - 1.0) } else { 1.0 })
}

#[component]
pub fn HeatMap(&HeatMapProps { ref scene, axis, inspected, ref show_table }: &HeatMapProps) -> Html {
    let store = use_store();
    let plot = use_node_ref();
    let canvas = use_node_ref();
    let size = use_size(&plot);
    let hovered = use_state_eq(|| None);
    let variables = scene.scenario().variables();
    let total = variables.len();
    let source = source(scene);
    let curves = source.map(|(_, curves)| curves.clone());
    let rows = total.min((size.height * size.pixel_ratio) as usize).max(1);
    let painted = canvas.clone();
    use_effect_with((curves.clone(), rows, axis), move |(curves, ..)| {
        painted.cast().and_then(|canvas| paint(&canvas, curves.as_deref(), rows, axis));
    });
    let summary = use_memo(curves, |curves| summary(curves.as_deref()));
    let marks = use_memo((scene.document.clone(), axis), |_| marks(scene, axis));

    let measured = plot.clone();
    let under = move |at: Point| ((drag::share_of(&measured, at).y * total as f64) as usize).min(total - 1);
    let pick = store.on(|store, variable: usize| store.select(Selection::Variables(vec![variable])));
    let on_press = under.clone();
    let picks = pick.clone();
    let onpointerdown = move |press: PointerEvent| {
        let under = on_press.clone();
        let pick = picks.clone();
        drag::follow(&press, move |phase, at| {
            if matches!(phase, Phase::Moved | Phase::Clicked) {
                pick.emit(under(at));
            }
        });
    };
    let onkeydown = move |event: KeyboardEvent| {
        let stride = total.div_ceil(20);
        let next = match &*event.key() {
            "ArrowUp" | "ArrowLeft" => inspected.saturating_sub(1),
            "ArrowDown" | "ArrowRight" => inspected + 1,
            "PageUp" => inspected.saturating_sub(stride),
            "PageDown" => inspected + stride,
            "Home" => 0,
            "End" => total,
            _ => return,
        };
        event.prevent_default();
        pick.emit(next.min(total - 1));
    };
    let hover = hovered.setter();
    let leave = hovered.setter();
    let pointer = |variable: usize, class: &'static str| {
        let style = format!("top:{:.3}%", 100.0 * (variable as f64 + 0.5) / total as f64);
        html! { <div {class} ~style={style}><span>{ &variables[variable].name }</span></div> }
    };
    let states = &variables[inspected].states;
    let by = source.map_or(String::new(), |(result, _)| format!(" by {}", result.method().label));
    let is_waiting = source.is_some_and(|(result, _)| result.is_outdated() || result.stale.is_some());
    html! {
        <div class="lane" role="group" aria-label="All variables">
            <div class="lane-name">
                <span class="name">{ format!("All {}", count(total as f64)) }</span>
                <div class="lane-buttons">{ Subject::Map.button("all variables", show_table) }</div>
            </div>
            <div class="legend map-key">
                <p>{ format!("Likeliest state{by}, fainter if unsure") }</p>
                <p>
                    for (state, name) in states.iter().enumerate().take(MAX_STATES_IN_THE_KEY) {
                        <span class="state" ~style={state_style(state, states.len())}>{ name }</span>
                    }
                </p>
            </div>
            <div class="plot" ref={plot}>
                <canvas
                    ref={canvas}
                    class={classes!(is_waiting.then_some("waiting"))}
                    role="img"
                    aria-label={(*summary).clone()}
                />
                { axis.playhead(scene.playhead) }
                <div
                    class="picker"
                    role="slider"
                    tabindex="0"
                    aria-label="Variable under the map"
                    aria-orientation="vertical"
                    aria-valuemin="1"
                    aria-valuemax={total.to_string()}
                    aria-valuenow={(inspected + 1).to_string()}
                    aria-valuetext={variables[inspected].name.clone()}
                    {onpointerdown}
                    {onkeydown}
                    onpointermove={move |event: PointerEvent| hover.set(Some(under(drag::position(&event))))}
                    onpointerleave={move |_| leave.set(None)}
                >
                    { (*marks).clone() }
                    { pointer(inspected, "row picked") }
                    if let Some(other) = hovered.filter(|&other| other < total && other != inspected) {
                        { pointer(other, "row") }
                    }
                </div>
            </div>
        </div>
    }
}

fn marks(scene: &Scene, axis: TimeAxis) -> Html {
    let total = scene.scenario().variables().len() as f64;
    let mark = |seen: &crate::model::Observation| {
        let top = 100.0 * (seen.variable as f64 + 0.5) / total;
        let width = axis.percent_between(seen.from, seen.to);
        html! { <span class="seen" ~style={format!("{};top:{top:.3}%;width:{width:.3}%", axis.place(seen.from))} /> }
    };
    scene
        .scenario()
        .evidence()
        .iter()
        .filter(|seen| axis.window.touches(seen.from, seen.to))
        .take(MAX_MARKS)
        .map(mark)
        .collect()
}

fn summary(curves: Option<&MethodCurves>) -> String {
    let sureness = |curves: &MethodCurves, estimate: &Estimate| {
        let each: Vec<f64> = curves.layout.ranges().map(|range| favourite(&estimate.marginals[range]).1).collect();
        count(each.iter().filter(|&&sure| sure >= 0.5).count() as f64)
    };
    let sentence = curves.and_then(|curves| {
        let [first, last] = [curves.known().next()?, curves.known().next_back()?].map(|(_, end)| sureness(curves, end));
        Some(format!("Heat map: {first} variables clearly favour one state at first, and {last} at last."))
    });
    sentence.unwrap_or("The heat map has no curves yet.".into())
}

/// Where a row of pixels holds several variables, it has the mean of their colours.
fn paint(canvas: &HtmlCanvasElement, curves: Option<&MethodCurves>, rows: usize, axis: TimeAxis) -> Option<()> {
    let total = curves.map_or(1, |curves| curves.request.scenario.variables().len());
    let columns = (MAX_CELLS / total).clamp(1, MAX_COLUMNS);
    canvas.set_width(columns as u32);
    canvas.set_height(rows as u32);
    let curves = curves?;
    let known: Vec<_> = curves.known().collect();
    let mut pixels = vec![[0; 4]; rows * columns];
    let mut last_moment = None;
    for column in 0..columns {
        let time = axis.time_at((column as f64 + 0.5) / columns as f64);
        let moment = known.partition_point(|(moment, _)| moment.time < time);
        let Some((_, estimate)) = known.get(moment) else { break };
        let is_repeated = last_moment.replace(moment) == Some(moment);
        for row in 0..rows {
            let place = row * columns + column;
            if is_repeated {
                pixels[place] = pixels[place - 1];
                continue;
            }
            let members = row * total / rows..(row + 1) * total / rows;
            let mut sums = [0.0; 4];
            for variable in members.clone() {
                let belief = &estimate.marginals[curves.layout.range(variable)];
                let (state, sure) = favourite(belief);
                let Colour(red, green, blue) = state_colour(state, belief.len());
                sums = [
                    sums[0] + sure * f64::from(red),
                    sums[1] + sure * f64::from(green),
                    sums[2] + sure * f64::from(blue),
                    sums[3] + sure,
                ];
            }
            let [red, green, blue, sure] = sums;
            let pixel = [red / sure, green / sure, blue / sure, 255.0 * sure / members.len() as f64];
            pixels[place] = pixel.map(|channel| (channel + 0.5) as u8);
        }
    }
    let image = ImageData::new_with_u8_clamped_array(Clamped(pixels.as_flattened()), columns as u32).ok()?;
    canvas.get_context("2d").ok()??.unchecked_into::<CanvasRenderingContext2d>().put_image_data(&image, 0.0, 0.0).ok()
}
