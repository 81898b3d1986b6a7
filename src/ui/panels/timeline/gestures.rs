//! What the pointer and the keys do to a lane's evidence.

use web_sys::Element;
use yew::prelude::*;

use super::surface::{SELECTED_MARK, Surface};
use crate::app::state::Selection;
use crate::editor::placement::{Placement, starting_at};
use crate::editor::ticks::tidy;
use crate::editor::{EditError, Gesture, Observable, Permission};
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
        let placement = Placement::new(&self.scenario, dragged, self.axis.window.span, width.into());
        if self.truth.is_some() { placement.unhindered() } else { placement }
    }

    fn time_under(&self, pointer: Point) -> f64 {
        self.axis.time_at(drag::share_of(&self.element, pointer).x)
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

    /// Says which observation kept a move from going where it was `wanted`, if one did.
    fn explain(&self, placement: &Placement, wanted: Observation) {
        if let Some(rival) = placement.obstacle(wanted) {
            self.complain.set(Some(EditError::InTheWay(self.scenario.network().describe_observation(rival))));
        }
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
        let permission = self.store.state().embedding.permission;
        if !permission.allows(Permission::Evidence) {
            return self.complain.set(Some(EditError::Forbidden(permission)));
        }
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
            let snapped = |time: f64| placement.snap(seen.variable, time + shift);
            let stretch = |fixed: f64, end: f64| {
                (spanning(seen, fixed, snapped(end)), placement.stretch(seen, fixed, snapped(end)))
            };
            let (wanted, moved) = match (phase, grip) {
                (Phase::Moved, Grip::Start) => stretch(seen.to, seen.from),
                (Phase::Moved, Grip::End) => stretch(seen.from, seen.to),
                (Phase::Moved, Grip::Whole) => {
                    // A hand drifts, so the state changes only well into another row.
                    let rows = surface.row_under(at) - start_row;
                    let restated = surface.moved_by_rows(seen, (rows + 0.25_f64.copysign(rows)).trunc());
                    (placement.shifted(restated, shift), placement.drag(restated, shift))
                }
                (Phase::Cancelled, _) => return surface.store.cancel(gesture),
                _ => return,
            };
            surface.put(Some(index), moved, gesture);
            surface.explain(&placement, wanted);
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
            let (wanted, moved) = if event.shift_key() {
                let end = tidy(seen.to + step).max(seen.from);
                (spanning(seen, seen.from, end), placement.stretch(seen, seen.from, end))
            } else {
                let wanted = starting_at(seen, tidy(seen.from + step));
                (wanted, placement.fit(wanted))
            };
            change(moved);
            self.explain(&placement, wanted);
            if moved == seen && (wanted.from < 0.0 || wanted.to > self.scenario.horizon()) {
                self.complain.set(Some(EditError::EndOfTimeline(self.scenario.horizon())));
            }
        };
        let follows_truth = self.truth.is_some();
        match &*event.key() {
            "ArrowLeft" => nudge(-placement.step()),
            "ArrowRight" => nudge(placement.step()),
            "ArrowUp" | "ArrowDown" if follows_truth => self.complain.set(Some(EditError::StateIsTheTruths)),
            "ArrowUp" => change(self.moved_by_rows(seen, -1.0)),
            "ArrowDown" => change(self.moved_by_rows(seen, 1.0)),
            "PageUp" => self.go_to_neighbour(index, -1.0),
            "PageDown" => self.go_to_neighbour(index, 1.0),
            "Enter" | " " => {
                self.store.select(Selection::Observation(index));
                self.store.focus_when_drawn(".evidence-bar input".into());
            }
            "Delete" | "Backspace" if !self.store.is_importing() => self.remove(index),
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

fn spanning(seen: Observation, one_end: f64, other_end: f64) -> Observation {
    Observation { from: one_end.min(other_end), to: one_end.max(other_end), ..seen }
}
