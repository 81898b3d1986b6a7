//! The part of the timeline that is in view.

/// Any closer, and the ticks' labels would have too many digits to fit.
const MAX_ZOOM: f64 = 4096.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub start: f64,
    pub span: f64,
    pub horizon: f64,
}

impl Window {
    pub fn whole(horizon: f64) -> Self {
        Self { start: 0.0, span: horizon, horizon }
    }

    pub fn is_whole(self) -> bool {
        self.span >= self.horizon
    }

    pub fn is_closest(self) -> bool {
        self.span <= self.horizon / MAX_ZOOM
    }

    pub fn end(self) -> f64 {
        // Rounding must not leave the last instant out of view.
        if self.start >= self.horizon - self.span { self.horizon } else { self.start + self.span }
    }

    /// Whether any time from `from` to `to` is in view.
    pub fn touches(self, from: f64, to: f64) -> bool {
        from <= self.end() && to >= self.start
    }

    pub fn starting_at(self, start: f64) -> Self {
        Self { start: start.clamp(0.0, self.horizon - self.span), ..self }
    }

    /// Keeps `anchor` where it is on the screen. An anchor that is out of view counts as the middle.
    pub fn zoomed(self, factor: f64, anchor: f64) -> Self {
        let anchor = if self.touches(anchor, anchor) { anchor } else { self.start + self.span / 2.0 };
        let span = (self.span / factor).clamp(self.horizon / MAX_ZOOM, self.horizon);
        Self { span, ..self }.starting_at(anchor - (anchor - self.start) * span / self.span)
    }

    /// Moves only if nothing from `from` to `to` is in view, and then puts `from` in the middle.
    pub fn showing(self, from: f64, to: f64) -> Self {
        if self.touches(from, to) { self } else { self.starting_at(from - self.span / 2.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_its_anchor_in_place_and_stays_on_the_timeline() {
        let near = Window::whole(10.0).zoomed(4.0, 2.0);
        assert_eq!((near.start, near.end()), (1.5, 4.0));
        assert_eq!(near.zoomed(1e-3, 3.0), Window::whole(10.0));
        assert!(near.zoomed(1e9, 3.0).is_closest() && near.zoomed(1e9, 3.0).touches(3.0, 3.0));
        assert_eq!(Window::whole(0.7).zoomed(3.0, 0.0).starting_at(5.0).end(), 0.7);
    }

    #[test]
    fn it_follows_only_what_is_wholly_out_of_view() {
        let near = Window { start: 2.0, span: 2.0, horizon: 10.0 };
        assert_eq!(
            [near.showing(0.0, 2.5).start, near.showing(7.0, 7.0).start, near.showing(0.0, 0.0).start],
            [2.0, 6.0, 0.0]
        );
    }
}
