//! A variable's card: its name, and its belief at the playhead.

use std::sync::Arc;

use yew::prelude::*;

use super::gestures::Stage;
use crate::formats::{Document, Point};
use crate::model::Variable;
use crate::ui::geometry::Rect;
use crate::ui::outcomes::{Scene, Trust};
use crate::ui::palette::state_style;
use crate::ui::widgets::shorten;

/// With more states, the rows give way to a histogram.
pub const MOST_ROWS: usize = 5;
pub const LONGEST_NAME: usize = 18;
pub const LONGEST_STATE: usize = 10;
pub const TITLE: f64 = 27.0;
pub const ROW: f64 = 15.0;
pub const PADDING: f64 = 10.0;
pub const HISTOGRAM: f64 = 34.0;

pub fn cards(document: &Document) -> Vec<Rect> {
    let card = |(variable, position): (&Arc<Variable>, &Option<Point>)| {
        let name_width = 8.0 * variable.name.chars().count().min(LONGEST_NAME) as f64;
        let width = name_width.max(label_width(variable) + 58.0).max(70.0) + 2.0 * PADDING;
        let states = variable.states.len();
        let height = TITLE + 6.0 + if states <= MOST_ROWS { ROW * states as f64 } else { HISTOGRAM };
        Rect { centre: position.unwrap_or_default(), half: Point { x: width, y: height } * 0.5 }
    };
    document.scenario.variables().iter().zip(&document.view.positions).map(card).collect()
}

pub fn label_width(variable: &Variable) -> f64 {
    let longest = variable.states.iter().map(|state| state.chars().count().min(LONGEST_STATE)).max();
    if variable.states.len() <= MOST_ROWS { 6.0 * longest.unwrap_or(0) as f64 + 9.0 } else { 0.0 }
}

pub(super) fn view(stage: &Stage, scene: &Scene, index: usize, class: Classes) -> Html {
    let (variable, placed) = (&scene.scenario().variables()[index], stage.cards[index]);
    let card = Rect { centre: Point::default(), ..placed };
    let marginals =
        scene.outcomes.iter().filter_map(|outcome| outcome.marginal(scene.scenario(), index, scene.playhead));
    let beliefs: Vec<(Vec<f64>, Trust)> = marginals.take(2).collect();
    html! {
        <g
            key={index}
            class={classes!("node", class)}
            transform={format!("translate({})", placed.centre)}
            tabindex="0"
            role="button"
            aria-label={format!("Variable {}", variable.name)}
            onkeydown={stage.on(move |stage, event| stage.key_on_node(event, index))}
        >
            <g class="body" onpointerdown={stage.on(move |stage, press| stage.press_node(press, index))}>
                { card.view("card", 10.0) }
                <text class="name" x={(PADDING - card.half.x).to_string()} y={(19.0 - card.half.y).to_string()}>
                    { shorten(&variable.name, LONGEST_NAME) }
                </text>
                for state in 0..variable.states.len() { { bar(variable, card, state, &beliefs) } }
            </g>
            <g class="rim" onpointerdown={stage.on(move |stage, press| stage.press_rim(press, index))}>
                <title>{ "Drag to another variable to add an arc" }</title>
                { card.grown(2.0).view("band", 12.0) }
                <g class="port" transform={format!("translate({} 0)", card.half.x)}>
                    <circle r="8" />
                    <path d="M-3.5 0h7M0.5 -3l3 3-3 3" />
                </g>
            </g>
        </g>
    }
}

/// The first method fills the bar, and a tick marks where the second would end it.
fn bar(variable: &Variable, card: Rect, state: usize, beliefs: &[(Vec<f64>, Trust)]) -> Html {
    let states = variable.states.len();
    let (left, right) = (PADDING - card.half.x + label_width(variable), card.half.x - PADDING);
    let probability = |method: usize| beliefs.get(method).map(|(belief, _)| belief[state]);
    let is_stale = |method: usize| beliefs.get(method).is_some_and(|(_, trust)| *trust == Trust::Stale);
    let (bar, tick) =
        (if is_stale(0) { "bar waiting" } else { "bar" }, if is_stale(1) { "tick waiting" } else { "tick" });
    if states > MOST_ROWS {
        let (step, floor) = ((right - left) / states as f64, card.half.y - 8.0);
        let foot = Point { x: left + step * state as f64, y: floor };
        let column = Rect::spanning(
            foot,
            foot + Point { x: 0.85 * step, y: -1.0 - (HISTOGRAM - 3.0) * probability(0).unwrap_or(0.0) },
        );
        return html! { <g ~style={state_style(state, states)}>{ column.view(bar, 0.0) }</g> };
    }
    let y = TITLE - card.half.y + ROW * (state as f64 + 0.5);
    let end = |probability: f64| left + (right - left) * probability;
    let up_to =
        |probability: f64| Rect::spanning(Point { x: left, y: y - 4.0 }, Point { x: end(probability), y: y + 4.0 });
    html! {
        <g ~style={state_style(state, states)}>
            <text x={(PADDING - card.half.x).to_string()} y={(y + 3.5).to_string()}>
                { shorten(&variable.states[state], LONGEST_STATE) }
            </text>
            { up_to(1.0).view("track", 2.0) }
            { up_to(probability(0).unwrap_or(0.0)).view(bar, 2.0) }
            if let Some(other) = probability(1) {
                <path class={tick} d={format!("M{:.1} {:.1}v12", end(other), y - 6.0)} />
            }
        </g>
    }
}
