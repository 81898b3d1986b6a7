//! What the pointer and the keys do to a lane's evidence.

use web_sys::Element;
use yew::prelude::*;

use super::surface::{SELECTED_MARK, Surface};
use crate::app::state::Selection;
use crate::editor::placement::{Placement, starting_at};
use crate::editor::ticks::tidy;
use crate::editor::{Gesture, Observable};
use crate::formats::Point;
use crate::model::Observation;
use crate::ui::hooks::drag::{self, Phase};

#[derive(Clone, Copy, PartialEq)]
pub enum Grip {
    Start,
    Whole,
    End,
}

impl Surface {
    fn placement(&self, dragged: Option<usize>) -> Placement {
        let width = self.element.cast::<Element>().map_or(0, |plot| plot.client_width());
        let placement = Placement::new(&self.scenario, dragged, width.into());
        if self.truth.is_some() { placement.unhindered() } else { placement }
    }

    fn time_under(&self, pointer: Point) -> f64 {
        drag::share_of(&self.element, pointer).x * self.scenario.horizon()
    }

    /// Each state has a row of the plot, counted from the top.
    fn row_under(&self, pointer: Point) -> f64 {
        drag::share_of(&self.element, pointer).y * self.states().len() as f64
    }

    fn state_in_row(&self, row: f64) -> usize {
        self.row_of((row as usize).min(self.states().len() - 1))
    }

    fn moved_by_rows(&self, seen: Observation, rows: f64) -> Observation {
        seen.with_state(self.state_in_row(self.row_of(seen.finding.first_state()) as f64 + rows))
    }

    /// The instant that a click here would observe.
    pub fn point_under(&self, pointer: Point) -> Observation {
        let time = self.placement(None).snap(self.variable(), self.time_under(pointer));
        let truth = self.truth.as_ref().filter(|_| matches!(self.observable, Observable::Variable(_)));
        let true_state = truth.map(|truth| truth.state_at(self.variable(), time));
        let state = true_state.unwrap_or_else(|| self.state_in_row(self.row_under(pointer)));
        self.observable.seen_in(&self.scenario, state, time)
    }

    pub fn press_plot(&self, press: PointerEvent) {
        if press.target_dyn_into::<Element>().is_some_and(|target| matches!(target.closest(".mark"), Ok(Some(_)))) {
            return;
        }
        let surface = self.clone();
        let placement = self.placement(None);
        let gesture = Gesture::begin();
        let anchor = self.point_under(drag::position(&press));
        drag::follow(&press, move |phase, at| match phase {
            Phase::Moved => {
                let time = placement.snap(anchor.variable, surface.time_under(at));
                // A reading cannot last, so it follows the pointer.
                let seen = if anchor.sensor().is_some() {
                    starting_at(anchor, time)
                } else {
                    placement.stretch(anchor, anchor.from, time)
                };
                surface.add(seen, gesture);
            }
            Phase::Clicked => surface.add(anchor, gesture),
            Phase::Cancelled => surface.store.cancel(gesture),
            Phase::Dropped => {}
        });
    }

    pub fn press_mark(&self, press: PointerEvent, index: usize, grip: Grip) {
        let surface = self.clone();
        let placement = self.placement(Some(index));
        let gesture = Gesture::begin();
        let seen = self.scenario.evidence()[index];
        let start = drag::position(&press);
        let start_time = self.time_under(start);
        let start_row = self.row_under(start);
        self.store.select(Selection::Observation(index));
        drag::follow(&press, move |phase, at| {
            let shift = surface.time_under(at) - start_time;
            let stretch =
                |fixed: f64, end: f64| placement.stretch(seen, fixed, placement.snap(seen.variable, end + shift));
            let moved = match (phase, grip) {
                (Phase::Moved, Grip::Start) => stretch(seen.to, seen.from),
                (Phase::Moved, Grip::End) => stretch(seen.from, seen.to),
                (Phase::Moved, Grip::Whole) => {
                    // A hand drifts, so the state changes only well into another row.
                    let rows = surface.row_under(at) - start_row;
                    placement.drag(surface.moved_by_rows(seen, (rows + 0.25_f64.copysign(rows)).trunc()), shift)
                }
                (Phase::Cancelled, _) => return surface.store.cancel(gesture),
                _ => return,
            };
            surface.put(Some(index), moved, gesture);
        });
    }

    /// Left and right move it, or with Shift its end; up and down change its state.
    pub fn key_on_mark(&self, event: KeyboardEvent, index: usize) {
        let Some(&seen) = self.scenario.evidence().get(index) else { return };
        let placement = self.placement(Some(index));
        let change = |seen: Observation| {
            self.focus(SELECTED_MARK);
            self.put(Some(index), seen, Gesture::begin());
        };
        let nudge = |step: f64| {
            if event.shift_key() {
                placement.stretch(seen, seen.from, tidy(seen.to + step).max(seen.from))
            } else {
                placement.fit(starting_at(seen, tidy(seen.from + step)))
            }
        };
        match &*event.key() {
            "ArrowLeft" => change(nudge(-placement.step())),
            "ArrowRight" => change(nudge(placement.step())),
            "ArrowUp" => change(self.moved_by_rows(seen, -1.0)),
            "ArrowDown" => change(self.moved_by_rows(seen, 1.0)),
            "PageUp" => self.go_to_neighbour(index, -1.0),
            "PageDown" => self.go_to_neighbour(index, 1.0),
            "Enter" | " " => {
                self.store.select(Selection::Observation(index));
                self.focus(".evidence-bar input");
            }
            "Delete" | "Backspace" => self.remove(index),
            _ => return,
        }
        event.prevent_default();
    }

    /// Selects the variable's next observation in time, forwards or backwards.
    fn go_to_neighbour(&self, index: usize, direction: f64) {
        let evidence = self.scenario.evidence();
        let rank = |other: usize| (direction * evidence[other].from, direction * other as f64);
        let ahead = (0..evidence.len()).filter(|&other| self.holds(&evidence[other]) && rank(other) > rank(index));
        if let Some(next) = ahead.reduce(|next, other| if rank(other) < rank(next) { other } else { next }) {
            self.store.select(Selection::Observation(next));
            self.focus(SELECTED_MARK);
        }
    }
}
