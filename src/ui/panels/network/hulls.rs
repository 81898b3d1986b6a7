//! Draws the shape behind each cluster. Pressing it selects the members.

use yew::prelude::*;

use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::figures::geometry::Rect;
use crate::figures::hulls::{Outline, outlines};
use crate::ui::hooks::store::use_store;

#[derive(PartialEq, Properties)]
pub struct HullsProps {
    pub clusters: Vec<Vec<usize>>,
    pub cards: Shared<Vec<Rect>>,
}

#[component]
pub fn Hulls(HullsProps { clusters, cards }: &HullsProps) -> Html {
    let store = use_store();
    let hull = |(members, Outline { boxes, links, tags }): (&Vec<usize>, Outline)| {
        let selection = Selection::Variables(members.clone());
        html! {
            <>
                <g class="hull" onpointerdown={store.on(move |store, _| store.select(selection.clone()))}>
                    <title>{ "A group: factored methods keep the joint of these variables" }</title>
                    for rect in boxes { { rect.view("", 20.0) } }
                    for (from, to) in links { <path d={format!("M{from} L{to}")} /> }
                </g>
                for (at, tag) in tags {
                    <text class="hull-tag" aria-hidden="true" transform={format!("translate({at})")}>{ tag }</text>
                }
            </>
        }
    };
    html! { <g>{ for clusters.iter().zip(outlines(clusters, cards)).map(hull) }</g> }
}
