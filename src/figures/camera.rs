//! The one transform between the network's coordinates and the panel's.

use super::geometry::{Rect, Size};
use crate::formats::Point;

/// At a smaller zoom no card can be told from the next.
pub const MIN_ZOOM_FOR_CARDS: f64 = 0.2;
pub const LEGIBLE_ZOOM: f64 = 0.8;
/// At a smaller zoom even strips of colour are specks.
const MIN_ZOOM: f64 = 0.02;
const MAX_ZOOM: f64 = 3.0;
/// The toolbar's height, which fitting leaves free.
const TOOLBAR: f64 = 40.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The network's point at the middle of the panel.
    pub centre: Point,
    pub zoom: f64,
}

fn half_of(size: Size) -> Point {
    Point { x: size.width / 2.0, y: size.height / 2.0 }
}

impl Camera {
    fn showing_all(cards: &[Rect], size: Size) -> Self {
        let Some(bounds) = cards.iter().copied().reduce(Rect::union).map(|bounds| bounds.grown(18.0)) else {
            return Self { centre: Point::default(), zoom: 1.0 };
        };
        let room = half_of(size) - Point { x: 8.0, y: TOOLBAR / 2.0 + 2.0 };
        let zoom = (room.x / bounds.half.x).min(room.y / bounds.half.y).min(1.25);
        Self { centre: bounds.centre - Point { x: 0.0, y: TOOLBAR / 2.0 / zoom }, zoom }
    }

    pub fn fitting(cards: &[Rect], size: Size) -> Self {
        let whole = Self::showing_all(cards, size);
        if whole.zoom >= MIN_ZOOM {
            return whole;
        }
        // What cannot be shown whole is shown legibly, from its first node on.
        let offset = (half_of(size) - Point { x: 0.0, y: TOOLBAR }) * (1.0 / LEGIBLE_ZOOM);
        Self { centre: cards[0].grown(18.0).corner() + offset, zoom: LEGIBLE_ZOOM }
    }

    pub fn smallest_zoom(cards: &[Rect], size: Size) -> f64 {
        Self::showing_all(cards, size).zoom.clamp(MIN_ZOOM / 4.0, MIN_ZOOM_FOR_CARDS)
    }

    pub fn field_of_view(self, size: Size) -> Rect {
        Rect { centre: self.centre, half: half_of(size) * (1.0 / self.zoom) }
    }

    /// The network's point at a share of the panel's width and height.
    pub fn point_at(self, share: Point, size: Size) -> Point {
        let view = self.field_of_view(size);
        view.corner() + Point { x: 2.0 * view.half.x * share.x, y: 2.0 * view.half.y * share.y }
    }

    /// Keeps `anchor` where it is on the screen.
    pub fn zoomed(self, factor: f64, anchor: Point, smallest: f64) -> Self {
        let zoom = (self.zoom * factor).clamp(smallest, MAX_ZOOM);
        Self { centre: anchor.towards(self.centre, self.zoom / zoom), zoom }
    }

    pub fn transform(self, size: Size) -> String {
        format!("translate({}) scale({}) translate({})", half_of(size), self.zoom, self.centre * -1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PANEL: Size = Size { width: 800.0, height: 400.0, pixel_ratio: 1.0, pen: 1.0 };

    fn card(x: f64, y: f64) -> Rect {
        Rect { centre: Point { x, y }, half: Point { x: 45.0, y: 30.0 } }
    }

    #[test]
    fn fitting_shows_every_card_whole() {
        let cards = [card(-900.0, 0.0), card(0.0, 700.0), card(1500.0, -80.0)];
        let view = Camera::fitting(&cards, PANEL).field_of_view(PANEL);
        assert!(cards.iter().all(|card| view.contains(card.corner()) && view.contains(card.centre + card.half)));
    }

    #[test]
    fn a_network_too_wide_to_fit_is_shown_legibly_from_its_first_card() {
        let cards = [card(0.0, 0.0), card(1e6, 0.0)];
        let camera = Camera::fitting(&cards, PANEL);
        assert!(camera.zoom == LEGIBLE_ZOOM && camera.field_of_view(PANEL).contains(cards[0].corner()));
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_even_at_the_limit() {
        let camera = Camera { centre: Point { x: 10.0, y: 20.0 }, zoom: 1.0 };
        let pointer = Point { x: 0.2, y: 0.9 };
        let anchor = camera.point_at(pointer, PANEL);
        for factor in [0.5, 2.0, 100.0] {
            assert!(camera.zoomed(factor, anchor, 0.1).point_at(pointer, PANEL).distance_to(anchor) < 1e-9);
        }
    }
}
