//! The arcs that the data suggest, each with its strength and the means to accept or reject it.
//!
//! The Data tab lists the same arcs with real buttons, so these are for the pointer alone.

use yew::prelude::*;

use super::plan::Plan;
use crate::app::data::proposal::Proposal;
use crate::app::shared::Shared;
use crate::figures::arcs::{HEAD_LENGTH, clear_bend};
use crate::figures::geometry::{Arrow, Curve};
use crate::figures::text::brief;
use crate::learning::structure::LearnedArc;
use crate::ui::hooks::store::{Store, use_store};

const MAX_ARCS: usize = 100;

#[derive(Clone, PartialEq, Properties)]
pub struct ProposedArcsProps {
    pub plan: Shared<Plan>,
    pub proposal: Shared<Proposal>,
}

pub fn rejecting<E>(store: &Store, arc: LearnedArc, is_rejected: bool) -> Callback<E> {
    store.on(move |store, _| {
        store.update(|state| {
            if let Some(proposal) = state.data.as_mut().and_then(|data| data.proposal.as_mut()) {
                *proposal = Shared(proposal.rejecting(&arc, is_rejected).into());
            }
        });
    })
}

#[component]
pub fn ProposedArcs(ProposedArcsProps { plan, proposal }: &ProposedArcsProps) -> Html {
    let store = use_store();
    if !proposal.fits(&store.document().scenario) || plan.variables.len() != proposal.learned.variables().len() {
        return Html::default();
    }
    let open = proposal.open_arcs(&plan.variables);
    let view = |&arc: &LearnedArc| {
        let LearnedArc { parent, child, strength } = arc;
        let has_opposite = plan.variables[parent].rates.parents.contains(&child)
            || open.iter().any(|other| (other.parent, other.child) == (child, parent));
        let bend = clear_bend(&plan.cards, [parent, child], has_opposite) * if has_opposite { 2.0 } else { 1.0 };
        let [from, to] = [parent, child].map(|end| plan.cards[end]);
        let Arrow { line, head } = Arrow::between(from, to, bend, HEAD_LENGTH);
        let own = proposal.clone();
        let accept = store.on(move |store, ()| _ = store.edit(own.accepting(&store.document().scenario, &arc)));
        let choice = |class: &'static str, title: &'static str, x: f64, sign: &'static str, choose: Callback<()>| {
            // The canvas would take the press as the start of a selection.
            let onpointerdown = |event: PointerEvent| event.stop_propagation();
            let ondblclick = |event: MouseEvent| event.stop_propagation();
            html! {
                <g {class} transform={format!("translate({x} 0)")} {onpointerdown} {ondblclick} onclick={choose.reform(drop)}>
                    <title>{ title }</title><circle r="10" /><path d={sign} />
                </g>
            }
        };
        let arrow = html! { <g class="arc"><path class="line" d={line} /><path class="head" d={head} /></g> };
        let label = html! {
            <g class="verdict" transform={format!("translate({})", Curve::bent(from.centre, to.centre, bend).at(0.5))}>
                <rect x="-39" y="-11" width="78" height="22" rx="11" />
                <text y="4">{ strength.map(brief) }</text>
                { choice("accept", "Accept this arc", -28.0, "M-4 0l3 3 5-6", accept) }
                { choice("reject", "Reject this arc", 28.0, "M-3.5-3.5l7 7m0-7l-7 7", rejecting(&store, arc, true)) }
            </g>
        };
        (arrow, label)
    };
    let (arrows, labels): (Vec<Html>, Vec<Html>) = open.iter().take(MAX_ARCS).map(view).unzip();
    html! { <g class="proposed" aria-hidden="true">{ arrows }{ labels }</g> }
}
