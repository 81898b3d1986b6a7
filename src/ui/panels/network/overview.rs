//! A large network from afar. Each variable is a strip of its states, each as wide as it is probable.
//!
//! All that has one colour is one path, since an element for each of thousands of nodes would be too slow to play.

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

#[derive(Clone, PartialEq, Properties)]
pub struct OverviewProps {
    pub scene: Scene,
    pub plan: Shared<Plan>,
    /// The nodes in view, in order.
    pub visible: Vec<usize>,
    pub selected: Vec<usize>,
    pub transform: String,
}

#[component]
pub fn Overview(OverviewProps { scene, plan, visible, selected, transform }: &OverviewProps) -> Html {
    let arcs = use_memo((plan.clone(), visible.clone()), |_| AttrValue::from(arcs(plan, visible)));
    let strips = use_memo((scene.clone(), visible.clone()), |_| strips(scene, plan, visible));
    let mut outlines = String::new();
    for &node in selected {
        add_part(&mut outlines, plan.cards[node].grown(10.0), 0.0, 1.0);
    }
    html! {
        <>
            <svg class="overview" aria-hidden="true">
                <g transform={transform.clone()}>
                    <path class="links" d={&*arcs} />
                    for (colour, path) in strips.iter() { <path fill={colour.to_string()} d={path} /> }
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

fn strips(scene: &Scene, plan: &Plan, visible: &[usize]) -> Vec<(Colour, AttrValue)> {
    let mut paths: Vec<(Colour, String)> = Vec::new();
    let mut paint = |colour: Colour, card: Rect, from: f64, to: f64| {
        let place = paths.iter().position(|(other, _)| *other == colour).unwrap_or(paths.len());
        if place == paths.len() {
            paths.push((colour, String::new()));
        }
        add_part(&mut paths[place].1, card, from, to);
    };
    for &node in visible {
        let marginal = scene.results.iter().find_map(|result| result.marginal(scene.scenario(), node, scene.playhead));
        let Some((marginal, _)) = marginal else {
            paint(NEUTRAL, plan.cards[node], 0.0, 1.0);
            continue;
        };
        let mut from = 0.0;
        for (state, probability) in marginal.iter().enumerate() {
            paint(state_colour(state, marginal.len()), plan.cards[node], from, from + probability);
            from += probability;
        }
    }
    paths.into_iter().map(|(colour, path)| (colour, path.into())).collect()
}

/// The part of a card between two shares of its width. Whole numbers are much the quickest to write.
fn add_part(path: &mut String, card: Rect, from: f64, to: f64) {
    let [left, right] = [from, to].map(|share| (card.corner().x + 2.0 * card.half.x * share).round() as i32);
    if right > left {
        _ = write!(path, "M{left} {}H{right}v{}H{left}", card.corner().y as i32, (2.0 * card.half.y) as i32);
    }
}
