//! The one transform from time to a place along a lane.

use yew::prelude::*;

use crate::editor::ticks::Ticks;
use crate::editor::zoom::Window;

const MIN_TICK_GAP: f64 = 60.0;

#[derive(Clone, Copy, PartialEq)]
pub struct TimeAxis {
    pub window: Window,
    /// The plots', in pixels.
    pub width: f64,
    pub ticks: Ticks,
}

impl TimeAxis {
    pub fn new(window: Window, width: f64) -> Self {
        Self { window, width, ticks: Ticks::within(window.span, width / MIN_TICK_GAP) }
    }

    /// From 0 at the left of the view to 1 at its right.
    pub fn share(self, time: f64) -> f64 {
        (time - self.window.start) / self.window.span
    }

    /// The inverse of [`Self::share`], kept within the view.
    pub fn time_at(self, share: f64) -> f64 {
        if share >= 1.0 { self.window.end() } else { self.window.start + share.max(0.0) * self.window.span }
    }

    pub fn shows(self, time: f64) -> bool {
        self.window.touches(time, time)
    }

    /// The inline style that puts an element at a time, or at the nearest edge of the view.
    pub fn place(self, time: f64) -> String {
        format!("left:{:.3}%", 100.0 * self.share(time).clamp(0.0, 1.0))
    }

    /// How much of the view lies between two times, in per cent.
    pub fn percent_between(self, from: f64, to: f64) -> f64 {
        100.0 * (self.share(to).clamp(0.0, 1.0) - self.share(from).clamp(0.0, 1.0))
    }

    pub fn ticks_in_view(self) -> impl Iterator<Item = f64> {
        let first = (self.window.start / self.ticks.step - 1e-9).ceil();
        let ticks = (0_u32..).map(move |index| self.ticks.nth(first + f64::from(index)));
        ticks.take_while(move |&tick| tick <= self.window.end())
    }

    /// What lies behind and across any plot: the grid's lines and the playhead.
    pub fn backdrop(self, playhead: f64) -> Html {
        let first = self.ticks_in_view().next().unwrap_or(self.window.start);
        let gap = 100.0 * self.ticks.step / (self.window.end() - first).max(f64::MIN_POSITIVE);
        html! {
            <>
                <div class="grid-lines" ~style={format!("{};background-size:{:.4}% 100%", self.place(first), gap.min(1e4))} />
                { self.playhead(playhead) }
            </>
        }
    }

    pub fn playhead(self, time: f64) -> Html {
        html! { if self.shows(time) { <div class="playhead" ~style={self.place(time)} /> } }
    }
}
