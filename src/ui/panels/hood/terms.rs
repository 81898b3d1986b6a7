//! The figure of a series: weights, terms and partial sums, one above the other.

use yew::prelude::*;

use super::parts::{label, polyline, rect};
use crate::app::shared::Shared;
use crate::figures::palette::state_style;
use crate::figures::text::brief;
use crate::hood::{BeliefKind, Expansion};
use crate::ui::hooks::size::use_size;

/// A variable with more states than this gets lines only for its likely ones.
const MAX_LINES: usize = 7;
/// A state is likely if the series sums to more than this for it.
const LIKELY: f64 = 0.05;

#[derive(PartialEq, Properties)]
pub struct TermsProps {
    pub expansion: Shared<Expansion>,
    /// How many terms to draw.
    pub count: usize,
    /// The paper's `l`. Later terms are drawn faint.
    pub last: Option<usize>,
}

#[component]
pub fn Terms(&TermsProps { ref expansion, count, last }: &TermsProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let terms = &expansion.terms[..count];
    let limit = expansion.limit();
    let kept = last.map_or(count, |last| count.min(last + 1));
    let left = 4.0;
    let right = size.width - 52.0;
    let column = (right - left) / count as f64;
    let centre = |k: usize| left + (k as f64 + 0.5) * column;
    let bar = (0.72 * column).min(34.0);

    // The weights, the terms and the sums each have a band of the figure, with a line of text above it.
    let room = (size.height - 3.0 * 22.0 - 20.0).max(0.0);
    let [weights_height, terms_height, sums_height] = [0.3, 0.3, 0.4].map(|share| share * room);
    let weights_foot = 22.0 + weights_height;
    let terms_foot = weights_foot + 22.0 + terms_height;
    let sums_foot = size.height - 20.0;
    let level = |chance: f64| sums_foot - chance * sums_height;

    let heaviest = terms.iter().fold(0.0, |most: f64, term| most.max(term.weight));
    let draw_term = |k: usize| {
        let term = &terms[k];
        let x = centre(k) - bar / 2.0;
        let weight = |class, weight: f64| {
            let height = weights_height * weight / heaviest;
            rect(class, [x, weights_foot - height, bar, height], None)
        };
        let mut stack = Vec::new();
        let mut top = terms_foot - terms_height;
        for (state, chance) in term.v.iter().enumerate() {
            let height = chance * terms_height;
            if height > 0.2 {
                stack.push(rect("share", [x, top, bar, height], Some(state_style(state, limit.len()))));
            }
            top += height;
        }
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
        let point = |k: usize| (centre(k), level(expansion.partial_sums[k][state]));
        let (x, y) = point(kept - 1);
        let end = level(limit[state]);
        html! {
            <g ~style={state_style(state, limit.len())}>
                <path class="limit" d={polyline([(left, end), (right, end)].into_iter())} />
                <path class="curve dropped" d={polyline((kept - 1..count).map(point))} />
                <path class="curve" d={polyline((0..kept).map(point))} />
                <circle class="share" cx={format!("{x:.1}")} cy={format!("{y:.1}")} r="4" />
            </g>
        }
    };
    // The limits are labelled from the bottom up, and a label moves up if it would overlap the one below.
    let mut limits = Vec::from_iter(shown.iter().map(|&state| limit[state]));
    limits.sort_by(f64::total_cmp);
    let mut limit_labels = Vec::new();
    let mut lowest_free = sums_foot - 4.0;
    for chance in limits {
        let y = level(chance).min(lowest_free);
        limit_labels.push(label("inked", right + 5.0, y, format!("{chance:.4}")));
        lowest_free = y - 13.0;
    }
    let every = [1, 2, 5, 10].into_iter().find(|&every| every as f64 * column > 20.0).unwrap_or(20);
    let term_name = if expansion.belief == BeliefKind::Joint {
        "Term: the belief after k ticks"
    } else {
        "Term: the belief after k projected ticks"
    };
    let summary = format!(
        "The weights peak at k = {}, and after {kept} terms the sum is within {} of its limit.",
        expansion.piece.alpha_t().floor(),
        brief(expansion.error(kept - 1))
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
                    <g>{ for limit_labels }</g>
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
