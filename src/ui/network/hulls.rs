//! The shape behind each cluster. It hugs its members, since a convex hull could swallow nodes that are not in it.

use yew::prelude::*;

use crate::formats::Point;
use crate::ui::geometry::Rect;
use crate::ui::outcomes::Scene;
use crate::ui::shared::Shared;
use crate::ui::store::{Selection, use_store};

const MARGIN: f64 = 11.0;

/// The clusters in force: those made by hand, or those that a worker last chose.
pub fn clusters(scene: &Scene) -> Vec<Vec<usize>> {
    if scene.document.view.cluster_states.is_none() {
        return scene.document.view.clusters.clone();
    }
    // They may date from before a variable was removed.
    let fit = |clusters: &&Vec<Vec<usize>>| {
        clusters.iter().flatten().all(|&member| member < scene.scenario().variables().len())
    };
    scene.outcomes.iter().find_map(|outcome| outcome.notes.clusters.as_ref().filter(fit)).cloned().unwrap_or_default()
}

/// Those of them with a member among the nodes that are `drawn`, which are in order.
pub fn clusters_among(scene: &Scene, drawn: &[usize]) -> Vec<Vec<usize>> {
    let mut clusters = clusters(scene);
    clusters.retain(|members| members.iter().any(|member| drawn.binary_search(member).is_ok()));
    clusters
}

#[derive(PartialEq, Properties)]
pub struct HullsProps {
    pub clusters: Vec<Vec<usize>>,
    pub cards: Shared<Vec<Rect>>,
}

#[component]
pub fn Hulls(HullsProps { clusters, cards }: &HullsProps) -> Html {
    let store = use_store();
    let hull = |members: &Vec<usize>| {
        let selection = Selection::Variables(members.clone());
        let (boxes, links) = outline(members, cards);
        html! {
            <g class="hull" onpointerdown={store.on(move |store, _| store.select(selection.clone()))}>
                <title>{ "A group: factored methods keep the joint of these variables" }</title>
                for rect in boxes { { rect.view("", 20.0) } }
                for (from, to) in links { <path d={format!("M{from} L{to}")} /> }
            </g>
        }
    };
    html! { <g>{ for clusters.iter().map(hull) }</g> }
}

/// Boxes that cover the members and no other node, and links between those that no such box can join.
pub fn outline(members: &[usize], cards: &[Rect]) -> (Vec<Rect>, Vec<(Point, Point)>) {
    let is_clear = |rect: Rect| (0..cards.len()).all(|node| !cards[node].touches(rect) || members.contains(&node));
    let whole = members.iter().map(|&member| cards[member]).reduce(Rect::union).unwrap_or_default();
    if is_clear(whole) {
        return (vec![whole.grown(MARGIN)], Vec::new());
    }
    let mut boxes: Vec<Rect> = members.iter().map(|&member| cards[member].grown(MARGIN)).collect();
    let mut links = Vec::new();
    for (a, b) in spanning_tree(members, cards) {
        match is_clear(a.union(b)) {
            true => boxes.push(a.union(b).grown(MARGIN)),
            false => links.push((a.centre, b.centre)),
        }
    }
    (boxes, links)
}

/// The shortest links that join all the members, by Prim's algorithm.
fn spanning_tree(members: &[usize], cards: &[Rect]) -> Vec<(Rect, Rect)> {
    let length = |(a, b): &(Rect, Rect)| a.centre.distance_to(b.centre);
    let mut candidates: Vec<(Rect, Rect)> =
        members[1..].iter().map(|&member| (cards[members[0]], cards[member])).collect();
    let mut links = Vec::new();
    while let Some(shortest) =
        (0..candidates.len()).min_by(|&a, &b| length(&candidates[a]).total_cmp(&length(&candidates[b])))
    {
        let link = candidates.swap_remove(shortest);
        candidates.iter_mut().filter(|old| length(&(link.1, old.1)) < length(old)).for_each(|old| old.0 = link.1);
        links.push(link);
    }
    links
}
