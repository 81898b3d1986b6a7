//! The figure of a series: weights, terms and partial sums, one above the other.

use super::parts::{label, polyline, rect};
use super::series::Expansion;
use crate::app::shared::Shared;
use crate::figures::palette::state_style;
use crate::figures::text::brief;
use crate::hood::Belief;
use crate::ui::hooks::size::use_size;
use yew::prelude::*;

/// Of a variable with more states, only those get a line that end up this likely.
const MAX_LINES: usize = 7;
const LIKELY: f64 = 0.05;

#[derive(PartialEq, Properties)]
pub struct TermsProps {
    pub expansion: Shared<Expansion>,
    pub count: usize,
    /// The paper's `l`. Later terms are drawn faint.
    pub last: Option<usize>,
}

#[component]
pub fn Terms(&TermsProps { ref expansion, count, last }: &TermsProps) -> Html {
    let element = use_node_ref();
    let (size, series) = (use_size(&element), &expansion.series);
    let (terms, limit, kept) = (&series.terms[..count], series.limit(), last.map_or(count, |last| count.min(last + 1)));
    let (left, right) = (4.0, size.width - 52.0);
    let column = (right - left) / count as f64;
    let (centre, bar) = (|k: usize| left + (k as f64 + 0.5) * column, (0.72 * column).min(34.0));

    // Each band has a line of text above it.
    let room = (size.height - 3.0 * 22.0 - 20.0).max(0.0);
    let [weights_height, terms_height, sums_height] = [0.3, 0.3, 0.4].map(|share| share * room);
    let weights_foot = 22.0 + weights_height;
    let (terms_foot, sums_foot) = (weights_foot + 22.0 + terms_height, size.height - 20.0);
    let level = |chance: f64| sums_foot - chance * sums_height;

    let heaviest = terms.iter().fold(0.0, |most: f64, term| most.max(term.weight));
    let draw_term = |k: usize| {
        let (term, x, mut top) = (&terms[k], centre(k) - bar / 2.0, terms_foot - terms_height);
        let weight = |class, weight: f64| {
            let height = weights_height * weight / heaviest;
            rect(class, [x, weights_foot - height, bar, height], None)
        };
        let stack = term.marginal.iter().enumerate().filter_map(|(state, chance)| {
            let height = chance * terms_height;
            top += height;
            (height > 0.2).then(|| rect("share", [x, top - height, bar, height], Some(state_style(state, limit.len()))))
        });
        html! {
            <g class={classes!((k >= kept).then_some("dropped"))}>
                { weight("leaked", term.weight) }
                { weight("weight", term.weight * term.mass) }
                { for stack }
            </g>
        }
    };
    let shown: Vec<usize> =
        (0..limit.len()).filter(|&state| limit.len() <= MAX_LINES || limit[state] > LIKELY).collect();
    let draw_sum = |&state: &usize| {
        let point = |k: usize| (centre(k), level(terms[k].partial_sum[state]));
        let ((x, y), end) = (point(kept - 1), level(limit[state]));

        html! {
            <g ~style={state_style(state, limit.len())}>
                <path class="limit" d={polyline([(left, end), (right, end)].into_iter())} />
                <path class="curve dropped" d={polyline((kept - 1..count).map(point))} />
                <path class="curve" d={polyline((0..kept).map(point))} />
                <circle class="share" cx={format!("{x:.1}")} cy={format!("{y:.1}")} r="4" />

            </g>
        }
    };
    // From the bottom up, each label gives way to the one below it.
    let (mut limits, mut free_from) = (Vec::from_iter(shown.iter().map(|&state| limit[state])), sums_foot - 4.0);
    limits.sort_by(f64::total_cmp);
    let limits = limits.into_iter().map(|chance| {
        let y = level(chance).min(free_from);
        free_from = y - 13.0;
        label("inked", right + 5.0, y, format!("{chance:.4}"))
    });
    let every = [1, 2, 5, 10].into_iter().find(|&every| every as f64 * column > 20.0).unwrap_or(20);
    let term_name = if expansion.belief == Belief::Joint {
        "Term: the belief after k ticks"
    } else {
        "Term: the belief after k projected ticks"
    };
    let summary = format!(
        "The weights peak at k = {}, and after {kept} terms the sum is within {} of its limit.",
        series.piece.mean_ticks().floor(),
        brief(series.error(kept - 1))
    );
    let cut = left + kept as f64 * column;
    html! {
        <div ref={element} class="hood-canvas" role="img" aria-label={summary}>
            if size.width > 0.0 {
                <svg aria-hidden="true">
                    { rect("backdrop", [left, sums_foot - sums_height, right - left, sums_height], None) }
                    { label("band", left, 12.0, "Weight: the chance of k ticks") }
                    { label("band", left, weights_foot + 13.0, term_name) }
                    { label("band", left, terms_foot + 13.0, "Weighted sum of the terms up to k") }
                    { label("", right + 5.0, 26.0, brief(heaviest)) }
                    <path class="axis" d={polyline([(left, weights_foot), (right, weights_foot)].into_iter())} />
                    <g>{ for (0..count).map(draw_term) }</g>
                    <g>{ for shown.iter().map(draw_sum) }</g>
                    <g>{ for limits }</g>
                    <g>for k in (0..count).step_by(every) {
                        { label("middle", centre(k), sums_foot + 11.0, k.to_string()) }
                    }</g>
                    { label("symbol", right + 5.0, sums_foot + 11.0, "k") }
                    if kept < count {
                        <path class="cut" d={polyline([(cut, 22.0), (cut, sums_foot)].into_iter())} />
                        { label("symbol inked", cut + 4.0, 29.0, format!("l = {}", kept - 1)) }
                    }
                </svg>
            }
        </div>
    }
}
