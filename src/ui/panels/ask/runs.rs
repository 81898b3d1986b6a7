//! Many simulated runs as a histogram, beside the exact answer.

use yew::prelude::*;

use super::card::use_query_card;
use super::{QuestionProps, request};
use crate::app::computation::RunsQuery;
use crate::figures::histogram::Histogram;
use crate::figures::text::{answer, brief};
use crate::questions::Sampling;
use crate::questions::histogram::Runs;
use crate::ui::widgets::switch;
use crate::wording::{count, round_to_digits};

const COUNTS: [(usize, &str); 3] = [(100, "100"), (1000, "1,000"), (10_000, "10,000")];

#[component]
pub fn ManyRuns(of: &QuestionProps) -> Html {
    let sampling = use_state(|| Sampling { runs: 1000, seed: 1 });
    let card = use_query_card(request(
        &of.scene,
        RunsQuery(of.symbols.clone(), of.question.text().into(), *sampling),
        of.time(),
    ));
    let present = *sampling;
    let set = sampling.setter();
    let choose = Callback::from(move |runs| set.set(Sampling { runs, ..present }));
    let again = move |_| sampling.set(Sampling { seed: present.seed + 1, ..present });
    html! {
        <>
            <div class="detail-controls">
                { switch("Number of runs", &COUNTS, present.runs, choose) }
                <span>{ "runs" }</span>
                <button class="outlined" onclick={again}>{ "Run again" }</button>
            </div>
            { card.view(of.scene.scenario(), ["runs", "Simulated runs"], "", |readings| Some(view(readings.known().next()?.1))) }
        </>
    }
}

fn view(runs: &Runs) -> Html {
    let marked = runs.is_on_the_axis.then_some(runs.exact).filter(|exact| exact.is_finite());
    let histogram =
        if runs.is_yes_or_no { Histogram::of_yes_or_no(&runs.values) } else { Histogram::of(&runs.values, marked) };
    let total = runs.values.len() as f64;
    let chances = if runs.is_yes_or_no { vec![1.0 - runs.exact, runs.exact] } else { Vec::new() };
    let tallest = histogram
        .counts
        .iter()
        .map(|&own| own as f64 / total)
        .chain(chances.iter().copied())
        .fold(f64::MIN_POSITIVE, f64::max);
    let place = |value: f64| format!("left:{:.2}%", 100.0 * histogram.share(value));
    let name = |tick: f64| if runs.is_yes_or_no { if tick > 0.0 { "yes" } else { "no" }.into() } else { brief(tick) };
    let bar = |(bin, &own): (usize, &usize)| {
        let from = histogram.start + bin as f64 * histogram.width;
        let values = if histogram.is_of_counts {
            name(from + 0.5)
        } else {
            format!("{} to {}", brief(from), brief(from + histogram.width))
        };
        html! {
            <div class="bin" title={format!("{values}: {} runs", count(own as f64))} ~style={format!("--height:{:.4}", own as f64 / total / tallest)}>
                if let Some(chance) = chances.get(bin) { <span class="exact-share" ~style={format!("--height:{:.4}", chance / tallest)} /> }
            </div>
        }
    };
    let [estimate, low, high] =
        [runs.estimate, runs.band[0], runs.band[1]].map(|value| answer(round_to_digits(value, 4)));
    html! {
        <>
            <p>
                { format!("{}: the runs give ", runs.subject) }
                <b><output aria-label="Estimate from the runs" aria-live="off">{ estimate }</output></b>
                { format!(" (95% band {low} to {high}), and exactly it is ") }
                <b class="exact">{ answer(runs.exact) }</b>{ "." }
                if histogram.endless > 0 { { format!(" In {} runs the value is infinite, and has no bar.", count(histogram.endless as f64)) } }
            </p>
            <figure class="histogram">
                <div class="bins" role="img" aria-label={format!("Histogram of {} runs: {}", count(total), runs.label)}>
                    { for histogram.counts.iter().enumerate().map(bar) }
                    if let Some(exact) = marked { <span class="exact-mark" ~style={place(exact)}><small>{ "exact" }</small></span> }
                </div>
                <div class="bin-ticks" aria-hidden="true">for tick in histogram.ticks(7.0) { <span ~style={place(tick)}>{ name(tick) }</span> }</div>
                <figcaption>{ &runs.label }</figcaption>
            </figure>
        </>
    }
}
