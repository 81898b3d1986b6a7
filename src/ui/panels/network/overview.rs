//! A large network from afar. Each variable is a strip of its states, each as wide as it is probable.
//!
//! An element for each of thousands of nodes would be too slow to play. So a batch of nodes has one path for each colour,
//! and is drawn again only when a strip in it has visibly changed.

use std::fmt::Write;

use yew::prelude::*;

use super::arcs::touching;
use super::plan::Plan;
use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::figures::geometry::Rect;
use crate::figures::palette::{Colour, NEUTRAL, state_colour};

/// With more nodes in view, the gaps between them are too narrow to show an arc.
const MAX_NODES_WITH_ARCS: usize = 1200;
const BATCHES: usize = 16;
/// A strip's parts end at whole multiples of this many pixels.
const RESOLUTION: f64 = 0.5;
/// A strip that is only a few pixels wide still shows its probabilities, as a shade.
const MIN_STEPS: f64 = 16.0;

#[derive(Clone, PartialEq, Properties)]
pub struct OverviewProps {
    pub scene: Scene,
    pub plan: Shared<Plan>,
    /// The nodes in view, in order.
    pub visible: Vec<usize>,
    pub selected: Vec<usize>,
    pub transform: String,
    pub zoom: f64,
}

#[component]
pub fn Overview(OverviewProps { scene, plan, visible, selected, transform, zoom }: &OverviewProps) -> Html {
    let arcs = use_memo((plan.clone(), visible.clone()), |_| AttrValue::from(arcs(plan, visible)));
    let batch = |nodes: &[usize]| {
        let parts = parts(scene, plan, nodes, RESOLUTION / zoom);
        html! { <Strips plan={plan.clone()} {parts} /> }
    };
    let mut outlines = String::new();
    for &node in selected {
        let outline = plan.cards[node].grown(10.0);
        add_part(
            &mut outlines,
            outline,
            [outline.corner().x, outline.corner().x + 2.0 * outline.half.x].map(|x| x as i32),
        );
    }
    html! {
        <>
            // In a layer of their own, the arcs are not painted again when a strip changes.
            <svg class="overview-arcs" aria-hidden="true"><path transform={transform.clone()} d={&*arcs} /></svg>
            <svg class="overview" aria-hidden="true">
                <g transform={transform.clone()}>
                    { for visible.chunks(visible.len().div_ceil(BATCHES).max(1)).map(batch) }
                    <path class="chosen" d={outlines} />
                </g>
            </svg>
            <p class="aside">{ "Zoom in for names" }</p>
        </>
    }
}

fn arcs(plan: &Plan, visible: &[usize]) -> String {
    let mut path = String::new();
    for (parent, child) in touching(plan, visible).take_while(|_| visible.len() <= MAX_NODES_WITH_ARCS) {
        let [from, to] = [parent, child].map(|end| plan.cards[end].centre);
        _ = write!(path, "M{} {}L{} {}", from.x as i32, from.y as i32, to.x as i32, to.y as i32);
    }
    path
}

/// One state's part of a node's strip.
#[derive(PartialEq)]
struct Part {
    node: usize,
    colour: Colour,
    /// Its left and right edge. Whole numbers are much the quickest to write.
    edges: [i32; 2],
}

/// `step` is the least difference in width that shows.
fn parts(scene: &Scene, plan: &Plan, nodes: &[usize], step: f64) -> Vec<Part> {
    let mut parts = Vec::new();
    for &node in nodes {
        let card = plan.cards[node];
        let width = 2.0 * card.half.x;
        let steps = (width / step).ceil().max(MIN_STEPS);
        let edge = |share: f64| (card.corner().x + width * (share * steps + 0.5).floor() / steps) as i32;
        let marginal = scene.results.iter().find_map(|result| result.marginal(scene.scenario(), node, scene.playhead));
        let Some((marginal, _)) = marginal else {
            parts.push(Part { node, colour: NEUTRAL, edges: [edge(0.0), edge(1.0)] });
            continue;
        };
        let mut from = 0.0;
        for (state, probability) in marginal.iter().enumerate() {
            let colour = state_colour(state, marginal.len());
            parts.push(Part { node, colour, edges: [edge(from), edge(from + probability)] });
            from += probability;
        }
    }
    parts
}

#[derive(PartialEq, Properties)]
struct StripsProps {
    plan: Shared<Plan>,
    parts: Vec<Part>,
}

#[component]
fn Strips(StripsProps { plan, parts }: &StripsProps) -> Html {
    let mut paths: Vec<(Colour, String)> = Vec::new();
    for &Part { node, colour, edges } in parts {
        let place = paths.iter().position(|(other, _)| *other == colour).unwrap_or(paths.len());
        if place == paths.len() {
            paths.push((colour, String::new()));
        }
        add_part(&mut paths[place].1, plan.cards[node], edges);
    }
    html! { for (colour, path) in paths { <path fill={colour.to_string()} d={path} /> } }
}

fn add_part(path: &mut String, card: Rect, [left, right]: [i32; 2]) {
    if right > left {
        _ = write!(path, "M{left} {}H{right}v{}H{left}", card.corner().y as i32, (2.0 * card.half.y) as i32);
    }
}
