//! The shape behind each cluster. It hugs its members, since a convex hull could swallow nodes that are not in it.

use super::geometry::Rect;
use crate::formats::Point;

const MARGIN: f64 = 11.0;

#[derive(Default)]
pub struct Outline {
    /// Boxes that cover the cluster's members and no other node.
    pub boxes: Vec<Rect>,
    /// Lines between the members that no box can join.
    pub links: Vec<(Point, Point)>,
    /// Where other nodes cut a cluster into islands, its number stands beside each member.
    pub tags: Vec<(Point, String)>,
}

pub fn outlines(clusters: &[Vec<usize>], cards: &[Rect]) -> Vec<Outline> {
    let around = |members: &Vec<usize>| members.iter().map(|&member| cards[member]).reduce(Rect::union);
    let bounds = Vec::from_iter(clusters.iter().map(|members| around(members).unwrap_or_default()));
    let outline = |(index, members): (usize, &Vec<usize>)| {
        let is_clear = |rect: Rect| (0..cards.len()).all(|node| !cards[node].touches(rect) || members.contains(&node));
        let is_apart = |rect: Rect| (0..bounds.len()).all(|other| other == index || !bounds[other].touches(rect));
        if is_apart(bounds[index]) && is_clear(bounds[index]) {
            return Outline { boxes: vec![bounds[index].grown(MARGIN)], ..Outline::default() };
        }
        let boxes = members.iter().map(|&member| cards[member].grown(MARGIN)).collect();
        let mut outline = Outline { boxes, ..Outline::default() };
        let mut has_islands = false;
        for (a, b) in spanning_tree(members, cards) {
            let both = a.union(b);
            let offset = b.centre - a.centre;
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
        for old in candidates.iter_mut().filter(|old| length(&(link.1, old.1)) < length(old)) {
            old.0 = link.1;
        }
        links.push(link);
    }
    links
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cluster_never_covers_a_node_that_lies_between_its_members() {
        let cards = [0.0, 200.0, 400.0].map(|x| Rect { centre: Point { x, y: 0.0 }, half: Point { x: 45.0, y: 30.0 } });
        let outline = &outlines(&[vec![0, 2]], &cards)[0];
        let is_covered = |card: &Rect| outline.boxes.iter().any(|shape| shape.contains(card.centre));
        assert_eq!(cards.each_ref().map(is_covered), [true, false, true]);
        assert_eq!((outline.links.len(), outline.tags.len()), (0, 2));
    }
}
