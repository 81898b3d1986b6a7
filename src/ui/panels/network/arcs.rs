use yew::prelude::*;

use super::plan::Plan;
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::figures::arcs::{HEAD_LENGTH, clear_bend};
use crate::figures::geometry::Arrow;
use crate::model::arcs;
use crate::ui::hooks::store::use_store;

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
    let store = use_store();
    let cards = &plan.cards;
    let variables = &plan.variables;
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
