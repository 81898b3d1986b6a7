//! Simulated runs as strips, and what a thousand of them add up to.

use yew::prelude::*;

use super::drawing::{Drawing, Plot, Stage, block, text};
use crate::figures::content::with_unit;
use crate::figures::svg::at;
use crate::figures::text::shorten;
use crate::inference::Task;
use crate::lessons::picture::Picture;
use crate::lessons::picture::runs::{Run, pile, typical};
use crate::lessons::write_number;
use crate::model::Stay;
use crate::wording::{count, counted};

/// Before the answer, there are too few runs to read it off.
const FEW: usize = 10;
const MANY: usize = 1000;
const FOR_AN_ESTIMATE: usize = 200;
const LEFT: f64 = 42.0;
const RIGHT: f64 = 16.0;
const BOTTOM: f64 = 32.0;
/// The height of a strip and its gap, above a plot.
const THIN_STRIP: f64 = 9.0;
const MAX_STRIP: f64 = 12.0;
const COLUMN_WIDTH: f64 = 12.0;

/// How many runs a picture is drawn from.
pub fn needed(picture: &Picture) -> usize {
    match picture {
        Picture::Runs { .. } => MANY,
        Picture::Estimate { .. } => FOR_AN_ESTIMATE,
        Picture::Ticks => 1,
        _ => 0,
    }
}

/// A plot of probability over time, which leaves `top` pixels free.
pub fn time_plot(stage: &Stage, top: f64) -> Plot {
    let size = stage.size - at(LEFT + RIGHT, top + BOTTOM);
    Plot { origin: at(LEFT, top + size.y), size, end: at(stage.scene.scenario().horizon(), 1.0) }
}

/// The parts of a path between two times, as a bar in its states' colours.
pub fn strip(stage: &Stage, plot: Plot, path: &[Stay], [from, to]: [f64; 2], [top, bottom]: [f64; 2]) -> Html {
    let variable = path[0].variable;
    let bars = |state: usize| {
        let stays = path.iter().filter(|stay| stay.state == state && stay.from < to && stay.to > from);
        let bar = |stay: &Stay| {
            block(at(plot.place(stay.from.max(from), 0.0).x, top), at(plot.place(stay.to.min(to), 0.0).x, bottom))
        };
        let outline: String = stays.map(bar).collect();
        html! { if !outline.is_empty() { <path class="filled" ~style={stage.colour(variable, state)} d={outline} /> } }
    };
    (0..stage.variable(variable).states.len()).map(bars).collect()
}

/// Each run up to a time, `pitch` pixels apart. A run is faint where it does not count.
fn strips(stage: &Stage, plot: Plot, runs: &[&Run], variable: usize, until: f64, pitch: f64) -> Html {
    let is_smoothing = stage.scene.document.view.task == Task::Smooth;
    let one = |(row, run): (usize, &&Run)| {
        let counts_until = if is_smoothing && run.fits_until.is_finite() { 0.0 } else { run.fits_until.min(until) };
        let rows = [row as f64 * pitch, row as f64 * pitch + MAX_STRIP.min(0.7 * pitch)];
        let path = run.trajectory.path(variable);
        html! {
            <>
                { strip(stage, plot, path, [0.0, counts_until], rows) }
                <g class="struck-out">{ strip(stage, plot, path, [counts_until, until], rows) }</g>
            </>
        }
    };
    runs.iter().enumerate().map(one).collect()
}

/// A few runs, as they unfold.
fn unfolding(stage: &Stage, runs: &[Run], variable: usize) -> Drawing {
    let scenario = stage.scene.scenario();
    let plot = time_plot(stage, 0.0);
    let name = &stage.variable(variable).name;
    let runs = &typical(runs, variable, FEW);
    let fading = match runs.iter().all(|run| run.fits_until.is_infinite()) {
        true => "",
        false => " A run is faint if it would have shown something other than what was seen.",
    };
    Drawing {
        shapes: html! {
            <>
                { strips(stage, plot, runs, variable, stage.progress * plot.end.x, plot.size.y / runs.len() as f64) }
                { plot.x_axis(&with_unit(scenario, "time")) }
            </>
        },
        caption: format!("{} of {name}, picked from many.{fading}", counted(runs.len(), "simulated run")),
        keyed: Some(variable),
    }
}

/// The latest few of the runs that have been added, and the plot that fits under them.
fn latest(stage: &Stage, added: &[Run], variable: usize) -> (Html, Plot) {
    let rows = (0.22 * stage.size.y / THIN_STRIP) as usize;
    let plot = time_plot(stage, (rows + 1) as f64 * THIN_STRIP);
    let last = Vec::from_iter(&added[added.len().saturating_sub(rows)..]);
    (strips(stage, plot, &last, variable, plot.end.x, THIN_STRIP), plot)
}

pub fn piling_up(stage: &Stage, runs: &[Run], variable: usize, state: usize) -> Drawing {
    if !stage.is_revealed {
        return unfolding(stage, runs, variable);
    }
    let scene = stage.scene;
    let task = scene.document.view.task;
    let added = stage.added(runs.len());
    let (strips, plot) = latest(stage, &runs[..added], variable);
    let columns = (plot.size.x / COLUMN_WIDTH).floor();
    let width = plot.end.x / columns;
    let column = |index: u32| {
        let time = (f64::from(index) + 0.5) * width;
        let height = pile(runs, added, (variable, state), time, task);
        block(plot.place(time - 0.4 * width, 0.0), plot.place(time + 0.4 * width, height))
    };
    let exact = scene.results.iter().find(|result| result.is_exact()).and_then(|result| result.curves.as_ref());
    let curve = exact.and_then(|curves| {
        let entry = curves.locate(scene.scenario(), variable)?.start + state;
        Some(plot.line("exact", curves.known().map(|(moment, estimate)| (moment.time, estimate.marginals[entry]))))
    });
    let what = scene.scenario().network().describe_state(variable, state);
    let fitting = runs[..added].iter().filter(|run| run.fits_until.is_infinite()).count();
    let struck = if scene.scenario().evidence().is_empty() {
        String::new()
    } else {
        format!(" Only runs that fit the evidence count; {} fit all of it.", count(fitting as f64))
    };
    let line = if curve.is_some() { " The line is exact." } else { "" };
    Drawing {
        shapes: html! {
            <>
                { strips }
                { plot.y_axis() }
                <path class="filled pile" ~style={stage.colour(variable, state)} d={String::from_iter((0..columns as u32).map(column))} />
                { curve }
                { plot.x_axis(&with_unit(scene.scenario(), "time")) }
            </>
        },
        caption: format!("The share with {what} in {}.{line}{struck}", counted(added, "run")),
        keyed: Some(variable),
    }
}

pub fn estimating(stage: &Stage, runs: &[Run], variable: usize, from: usize, to: usize) -> Drawing {
    if !stage.is_revealed {
        // The evidence is of one subject. These are others, so none is struck out.
        let other = |run: &Run| Run { trajectory: run.trajectory.clone(), fits_until: f64::INFINITY };
        return unfolding(stage, &Vec::from_iter(runs.iter().take(FEW).map(other)), variable);
    }
    let own = stage.variable(variable);
    let rate = own.rates.rows[0].rate(from, to);
    let added = &runs[..stage.added(runs.len())];
    let plot = Plot { end: at(runs.len() as f64, if rate > 0.0 { 2.0 * rate } else { 1.0 }), ..time_plot(stage, 14.0) };
    let mut jumps = 0;
    let mut time = 0.0;
    let mut estimates = Vec::new();
    for (number, run) in (1_u32..).zip(added) {
        let (own_jumps, own_time) = run.statistics(variable, from, to);
        jumps += own_jumps;
        time += own_time;
        if jumps > 0 {
            let estimate = jumps as f64 / time;
            estimates.push((f64::from(number), estimate, 1.96 * estimate / (jumps as f64).sqrt()));
        }
    }
    let upper = estimates.iter().map(|&(number, estimate, margin)| (number, estimate + margin));
    let lower = estimates.iter().rev().map(|&(number, estimate, margin)| (number, (estimate - margin).max(0.0)));
    let outcome = estimates.last().map_or("no estimate yet".into(), |&(_, estimate, margin)| {
        format!("{} ± {}", write_number(estimate), write_number(margin))
    });
    let [left, entered] = [from, to].map(|state| shorten(&own.states[state], 16));
    Drawing {
        shapes: html! {
            <>
                { plot.y_axis() }
                <g ~style={stage.colour(variable, to)}>
                    { plot.line("filled band", upper.chain(lower)) }
                    { plot.line("stroked", estimates.iter().map(|&(number, estimate, _)| (number, estimate))) }
                </g>
                { plot.line("bound", [(0.0, rate), (plot.end.x, rate)].into_iter()) }
                { text("end", plot.place(plot.end.x, 1.25 * rate), "the true rate, dashed") }
                { plot.x_axis("runs watched") }
            </>
        },
        caption: format!(
            "{}: {} from {left} to {entered}, over a time of {} in {left}. That gives {outcome}.",
            counted(added.len(), "simulated run"),
            counted(jumps, "jump"),
            write_number(time)
        ),
        keyed: None,
    }
}
