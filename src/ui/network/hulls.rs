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

#[derive(Default)]
pub struct Outline {
    /// They cover the members and no other node.
    pub boxes: Vec<Rect>,
    /// Between members that no such box can join.
    pub links: Vec<(Point, Point)>,
    /// Where other nodes cut a cluster into islands, its number stands beside each member.
    pub tags: Vec<(Point, String)>,
}

pub fn outlines(clusters: &[Vec<usize>], cards: &[Rect]) -> Vec<Outline> {
    let around = |members: &Vec<usize>| members.iter().map(|&member| cards[member]).reduce(Rect::union);
    let wholes = Vec::from_iter(clusters.iter().map(|members| around(members).unwrap_or_default()));
    let outline = |(index, members): (usize, &Vec<usize>)| {
        let is_clear = |rect: Rect| (0..cards.len()).all(|node| !cards[node].touches(rect) || members.contains(&node));
        let is_apart = |rect: Rect| (0..wholes.len()).all(|other| other == index || !wholes[other].touches(rect));
        if is_apart(wholes[index]) && is_clear(wholes[index]) {
            return Outline { boxes: vec![wholes[index].grown(MARGIN)], ..Outline::default() };
        }
        let boxes = members.iter().map(|&member| cards[member].grown(MARGIN)).collect();
        let (mut outline, mut has_islands) = (Outline { boxes, ..Outline::default() }, false);
        for (a, b) in spanning_tree(members, cards) {
            let (both, offset) = (a.union(b), b.centre - a.centre);
            let mut along = (1..16).map(|step| a.centre.towards(b.centre, f64::from(step) / 16.0));
            if is_clear(both) && (offset.x.abs().min(offset.y.abs()) < MARGIN || is_apart(both)) {
                outline.boxes.push(both.grown(MARGIN));
            } else if along.all(|point| is_clear(Rect::spanning(point, point))) {
                outline.links.push((a.centre, b.centre));
            } else {
                has_islands = true;
            }
        }
        let beside = |card: Rect| card.centre - card.half + Point { x: -2.0 * MARGIN, y: MARGIN };
        let tags =
            members.iter().filter(|_| has_islands).map(|&member| (beside(cards[member]), (index + 1).to_string()));
        Outline { tags: tags.collect(), ..outline }
    };
    clusters.iter().enumerate().map(outline).collect()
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
