//! A variable's card: its name, and its belief at the playhead.

use yew::prelude::*;

use super::plan::Plan;
use crate::app::results::Trust;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::figures::cards::{HISTOGRAM, MAX_NAME_LENGTH, MAX_ROWS, MAX_STATE_LENGTH, PADDING, ROW, TITLE, label_width};
use crate::figures::geometry::Rect;
use crate::figures::palette::state_style;
use crate::figures::text::shorten;
use crate::formats::Point;
use crate::model::Variable;

/// One method's marginal, no finer than a bar can show it, so that a node which looks the same is not drawn again.
#[derive(PartialEq)]
pub(super) struct Belief {
    pub probabilities: Vec<f64>,
    is_stale: bool,
}

/// A variable's marginals under the first two methods that have one.
pub(super) fn beliefs(scene: &Scene, index: usize) -> Vec<Belief> {
    let marginals = scene.results.iter().filter_map(|result| result.marginal(scene.scenario(), index, scene.playhead));
    let belief = |(mut probabilities, trust): (Vec<f64>, Trust)| {
        for probability in &mut probabilities {
            *probability = (*probability * 1000.0).round() / 1000.0;
        }
        Belief { probabilities, is_stale: trust == Trust::Stale }
    };
    marginals.take(2).map(belief).collect()
}

#[derive(PartialEq, Properties)]
pub(super) struct NodeProps {
    pub plan: Shared<Plan>,
    pub index: usize,
    pub beliefs: Vec<Belief>,
    pub class: Classes,
    pub is_selected: bool,
    pub is_tab_stop: bool,
}

#[component]
pub(super) fn Node(
    &NodeProps { ref plan, index, ref beliefs, ref class, is_selected, is_tab_stop }: &NodeProps,
) -> Html {
    let variable = &plan.variables[index];
    let texts = use_memo(plan.clone(), |plan| {
        let transform = format!("translate({})", plan.cards[index].centre);
        [index.to_string(), transform, format!("Variable {}", variable.name), plan.describe(index)].map(AttrValue::from)
    });
    let [number, transform, label, description] = &*texts;
    let card = Rect { centre: Point::default(), ..plan.cards[index] };
    html! {
        <g {transform}>
            <g
                class={classes!("node", class.clone(), is_selected.then_some("selected"))}
                data-node={number}
                tabindex={if is_tab_stop { "0" } else { "-1" }}
                role="button"
                aria-label={label}
                aria-description={description}
                aria-pressed={if is_selected { "true" } else { "false" }}
            >
                <Face plan={plan.clone()} {index} />
                for state in 0..variable.states.len() { { bar(variable, card, state, beliefs) } }
            </g>
            if variable.states.len() <= MAX_ROWS { <StateNames plan={plan.clone()} {index} /> }
        </g>
    }
}

#[derive(PartialEq, Properties)]
struct FaceProps {
    plan: Shared<Plan>,
    index: usize,
}

/// All of a card that stays as it is while its bars move.
#[component]
fn Face(&FaceProps { ref plan, index }: &FaceProps) -> Html {
    let variable = &plan.variables[index];
    let card = Rect { centre: Point::default(), ..plan.cards[index] };
    let rows = if variable.states.len() <= MAX_ROWS { variable.states.len() } else { 0 };
    html! {
        <>
            { card.view("card", 10.0) }
            <text class="name" x={(PADDING - card.half.x).to_string()} y={(19.0 - card.half.y).to_string()}>
                { shorten(&variable.name, MAX_NAME_LENGTH) }
            </text>
            for state in 0..rows { { row(variable, card, state, 1.0).view("track", 2.0) } }
            <g class="rim">
                <title>{ "Drag to another variable to add an arc" }</title>
                { card.grown(2.0).view("band", 12.0) }
                <g class="port" transform={format!("translate({} 0)", card.half.x)}>
                    <circle r="8" />
                    <path d="M-3.5 0h7M0.5 -3l3 3-3 3" />
                </g>
            </g>
        </>
    }
}

/// They lie over the node and not in it, since the text in a button is its name to a user who speaks commands.
#[component]
fn StateNames(&FaceProps { ref plan, index }: &FaceProps) -> Html {
    let variable = &plan.variables[index];
    let card = Rect { centre: Point::default(), ..plan.cards[index] };
    html! {
        <g class="state-names" aria-hidden="true">
            for (state, name) in variable.states.iter().enumerate() {
                <text
                    x={(PADDING - card.half.x).to_string()}
                    y={(row(variable, card, state, 1.0).centre.y + 3.5).to_string()}
                >
                    { shorten(name, MAX_STATE_LENGTH) }
                </text>
            }
        </g>
    }
}

/// A state's bar, up to a probability.
fn row(variable: &Variable, card: Rect, state: usize, probability: f64) -> Rect {
    let left = PADDING - card.half.x + label_width(variable);
    let right = card.half.x - PADDING;
    let y = TITLE - card.half.y + ROW * (state as f64 + 0.5);
    Rect::spanning(Point { x: left, y: y - 4.0 }, Point { x: left + (right - left) * probability, y: y + 4.0 })
}

/// A state's column in a histogram.
fn column(card: Rect, state: usize, states: usize, probability: f64) -> Rect {
    let step = 2.0 * (card.half.x - PADDING) / states as f64;
    let foot = Point { x: PADDING - card.half.x + step * state as f64, y: card.half.y - 8.0 };
    Rect::spanning(foot, foot + Point { x: 0.85 * step, y: -1.0 - (HISTOGRAM - 3.0) * probability })
}

/// The first method fills the bar, and a tick marks where the second would end it.
fn bar(variable: &Variable, card: Rect, state: usize, beliefs: &[Belief]) -> Html {
    let states = variable.states.len();
    let first = beliefs.first();
    let probability = first.map_or(0.0, |belief| belief.probabilities[state]);
    let class = if first.is_some_and(|belief| belief.is_stale) { "bar waiting" } else { "bar" };
    let tick = |second: &Belief| {
        let bar = row(variable, card, state, second.probabilities[state]);
        let top = bar.centre + Point { x: bar.half.x, y: -6.0 };
        html! { <path class={if second.is_stale { "tick waiting" } else { "tick" }} d={format!("M{top}v12")} /> }
    };
    html! {
        <g ~style={state_style(state, states)}>
            if states > MAX_ROWS {
                { column(card, state, states, probability).view(class, 0.0) }
            } else {
                { row(variable, card, state, probability).view(class, 2.0) }
                { beliefs.get(1).map(tick) }
            }
        </g>
    }
}
