use std::sync::Arc;

use yew::prelude::*;

use crate::editor::arrange::CELL;
use crate::model::{Variable, arcs};
use crate::ui::geometry::{Arrow, Curve, Rect};
use crate::ui::shared::Shared;
use crate::ui::store::{Selection, use_store};

pub const HEAD_LENGTH: f64 = 10.0;
/// Going round other nodes costs arcs × nodes, so it is done only while that is cheap.
const MOST_NODES_TO_AVOID: usize = 60;

#[derive(PartialEq, Properties)]
pub struct ArcsProps {
    pub variables: Shared<Vec<Arc<Variable>>>,
    pub cards: Shared<Vec<Rect>>,
    /// The nodes in view, in order. An arc is drawn if either end is.
    pub drawn: Vec<usize>,
    pub selected: Option<(usize, usize)>,
}

#[component]
pub fn Arcs(ArcsProps { variables, cards, drawn, selected }: &ArcsProps) -> Html {
    let store = use_store();
    let is_in_view =
        |&(parent, child): &(usize, usize)| [parent, child].iter().any(|end| drawn.binary_search(end).is_ok());
    let view = |(parent, child): (usize, usize)| {
        let has_opposite = variables[parent].rates.parents.contains(&child);
        let bend = clear_bend(cards, [parent, child], has_opposite);
        let Arrow { line, head } = Arrow::between(cards[parent], cards[child], bend, HEAD_LENGTH);
        html! {
            <g
                class={classes!("arc", (*selected == Some((parent, child))).then_some("selected"))}
                onpointerdown={store.on(move |store, _| store.select(Selection::Arc { parent, child }))}
            >
                <title>{ format!("{} → {}", variables[parent].name, variables[child].name) }</title>
                <path class="reach" d={line.clone()} />
                <path class="line" d={line} />
                <path class="head" d={head} />
            </g>
        }
    };
    html! { <g>{ for arcs(variables).filter(is_in_view).take(4 * drawn.len().max(100)).map(view) }</g> }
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
    if cards.len() <= MOST_NODES_TO_AVOID {
        return bends.iter().copied().min_by_key(hidden_samples).unwrap_or(0.0);
    }
    // A long straight arc would lie on top of the short ones in its row.
    let length = cards[ends[0]].centre.distance_to(cards[ends[1]].centre);
    if length > 2.0 * CELL.x { 0.12 * length } else { bends[0] }
}
