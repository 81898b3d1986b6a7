//! How an arc finds its way between the cards.

use std::sync::Arc;

use super::geometry::{Curve, Rect};
use crate::editor::arrange::CELL;
use crate::model::{Variable, arcs};

pub const HEAD_LENGTH: f64 = 10.0;
/// Going round other nodes costs arcs × nodes, so it is done only while that is cheap.
const MAX_NODES_TO_AVOID: usize = 60;

/// The middle of each arc, which may lie outside the cards' bounds.
pub fn middles(variables: &[Arc<Variable>], cards: &[Rect]) -> Vec<Rect> {
    let middle = |(parent, child): (usize, usize)| {
        let bend = clear_bend(cards, [parent, child], variables[parent].rates.parents.contains(&child));
        let point = Curve::bent(cards[parent].centre, cards[child].centre, bend).at(0.5);
        Rect::spanning(point, point)
    };
    arcs(variables).map(middle).collect()
}

/// The slightest bend that passes behind as few other nodes as any. Opposite arcs both keep to their left.
pub fn clear_bend(cards: &[Rect], ends: [usize; 2], has_opposite: bool) -> f64 {
    const SAMPLES: u32 = 24;
    let bends: &[f64] = if has_opposite {
        &[11.0, 30.0, 50.0, 70.0, 90.0]
    } else {
        &[0.0, -25.0, 25.0, -50.0, 50.0, -70.0, 70.0, -90.0, 90.0]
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
