use yew::prelude::*;

use super::plan::Plan;
use crate::editor::arrange::CELL;
use crate::model::arcs;
use crate::ui::geometry::{Arrow, Curve, Rect};
use crate::ui::shared::Shared;
use crate::ui::store::{Selection, use_store};

pub const HEAD_LENGTH: f64 = 10.0;
/// Going round other nodes costs arcs × nodes, so it is done only while that is cheap.
const MAX_NODES_TO_AVOID: usize = 60;
const MAX_ARCS: usize = 1500;

#[derive(PartialEq, Properties)]
pub struct ArcsProps {
    pub plan: Shared<Plan>,
    /// The nodes in view, in order.
    pub drawn: Vec<usize>,
    pub selected: Option<(usize, usize)>,
}

#[component]
pub fn Arcs(ArcsProps { plan, drawn, selected }: &ArcsProps) -> Html {
    let view = |ends: (usize, usize)| {
        let key = ends.0 * plan.cards.len() + ends.1;
        html! { <Arc {key} plan={plan.clone()} {ends} is_selected={*selected == Some(ends)} /> }
    };
    html! { <g aria-hidden="true">{ for touching(plan, drawn).take(MAX_ARCS).map(view) }</g> }
}

/// The arcs with an end among `nodes`, which are in order.
pub fn touching<'a>(plan: &'a Plan, nodes: &'a [usize]) -> impl Iterator<Item = (usize, usize)> {
    arcs(&plan.variables).filter(|&(parent, child)| [parent, child].iter().any(|end| nodes.binary_search(end).is_ok()))
}

#[derive(PartialEq, Properties)]
struct ArcProps {
    plan: Shared<Plan>,
    ends: (usize, usize),
    is_selected: bool,
}

#[component]
fn Arc(&ArcProps { ref plan, ends: (parent, child), is_selected }: &ArcProps) -> Html {
    let (store, cards, variables) = (use_store(), &plan.cards, &plan.variables);
    let bend = clear_bend(cards, [parent, child], variables[parent].rates.parents.contains(&child));
    let Arrow { line, head } = Arrow::between(cards[parent], cards[child], bend, HEAD_LENGTH);
    html! {
        <g
            class={classes!("arc", is_selected.then_some("selected"))}
            onpointerdown={store.on(move |store, _| store.select(Selection::Arc { parent, child }))}
        >
            <title>{ format!("{} → {}", variables[parent].name, variables[child].name) }</title>
            <path class="reach" d={line.clone()} />
            <path class="line" d={line} />
            <path class="head" d={head} />
        </g>
    }
}

/// The slightest bend that passes behind as few other nodes as any. Opposite arcs both keep to their left.
pub fn clear_bend(cards: &[Rect], ends: [usize; 2], has_opposite: bool) -> f64 {
    const SAMPLES: u32 = 24;
    let bends: &[f64] = match has_opposite {
        true => &[11.0, 30.0, 50.0, 70.0, 90.0],
        false => &[0.0, -25.0, 25.0, -50.0, 50.0, -70.0, 70.0, -90.0, 90.0],
    };
    let hidden_samples = |bend: &f64| {
        let curve = Curve::bent(cards[ends[0]].centre, cards[ends[1]].centre, *bend);
        let others = || (0..cards.len()).filter(|node| !ends.contains(node)).map(|node| cards[node].grown(5.0));
        let points = (1..SAMPLES).map(|sample| curve.at(f64::from(sample) / f64::from(SAMPLES)));
        points.filter(|&point| others().any(|card| card.contains(point))).count()
    };
    if cards.len() <= MAX_NODES_TO_AVOID {
        let mut bends = bends.iter().copied();
        let least_hidden = bends.clone();
        return bends
            .find(|bend| hidden_samples(bend) == 0)
            .or_else(|| least_hidden.min_by_key(hidden_samples))
            .unwrap_or(0.0);
    }
    // A long straight arc would lie on top of the short ones in its row.
    let length = cards[ends[0]].centre.distance_to(cards[ends[1]].centre);
    if length > 2.0 * CELL.x { 0.12 * length } else { bends[0] }
}
