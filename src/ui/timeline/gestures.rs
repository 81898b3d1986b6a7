//! What the pointer and the keys do to a lane's evidence.

use web_sys::Element;
use yew::prelude::*;

use crate::editor::placement::{Placement, starting_at};
use crate::editor::ticks::tidy;
use crate::editor::{Action, Gesture};
use crate::formats::Point;
use crate::model::{Observation, Scenario};
use crate::ui::drag::{self, Phase};
use crate::ui::store::{Selection, Store};

#[derive(Clone, Copy, PartialEq)]
pub enum Grip {
    Start,
    Whole,
    End,
}

/// A lane's plot as it was last drawn, with the means to change its evidence.
#[derive(Clone)]
pub struct Surface {
    pub store: Store,
    pub scenario: Scenario,
    pub variable: usize,
    pub element: NodeRef,
    /// Shows why an edit was refused, or clears that.
    pub complain: UseStateSetter<Option<String>>,
}

impl Surface {
    pub fn on<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let surface = self.clone();
        Callback::from(move |event| handle(&surface, event))
    }

    pub fn states(&self) -> &[String] {
        &self.scenario.variables()[self.variable].states
    }

    fn placement(&self, dragged: Option<usize>) -> Placement {
        Placement::new(
            &self.scenario,
            dragged,
            self.element.cast::<Element>().map_or(0, |plot| plot.client_width()).into(),
        )
    }

    fn time_under(&self, pointer: Point) -> f64 {
        drag::share_of(&self.element, pointer).x * self.scenario.horizon()
    }

    /// Each state has a row of the plot, the first at the top.
    fn row_under(&self, pointer: Point) -> f64 {
        drag::share_of(&self.element, pointer).y * self.states().len() as f64
    }

    fn state_in_row(&self, row: f64) -> usize {
        (row as usize).min(self.states().len() - 1)
    }

    /// The instant that a click here would observe.
    pub fn point_under(&self, pointer: Point) -> Observation {
        let time = self.placement(None).snap(self.variable, self.time_under(pointer));
        Observation { variable: self.variable, state: self.state_in_row(self.row_under(pointer)), from: time, to: time }
    }

    fn attempt(&self, action: Action, gesture: Gesture, select: usize) {
        let outcome = self.store.try_edit(action, gesture);
        if outcome.is_ok() {
            self.store.select(Selection::Observation(select));
        }
        self.complain.set(outcome.err());
    }

    pub fn add(&self, seen: Observation, gesture: Gesture) {
        let evidence = self.scenario.evidence();
        // Repeating what is already known would hide one mark under another.
        let covers = |other: &Observation| seen.is_point() && other.state == seen.state && other.overlaps(&seen);
        match evidence.iter().position(covers) {
            Some(index) => {
                self.store.cancel(gesture);
                self.store.select(Selection::Observation(index));
            }
            None => self.attempt(Action::AddObservation(seen), gesture, evidence.len()),
        }
    }

    pub fn press_plot(&self, press: PointerEvent) {
        if press.target_dyn_into::<Element>().is_some_and(|target| matches!(target.closest(".mark"), Ok(Some(_)))) {
            return;
        }
        let (surface, placement, gesture) = (self.clone(), self.placement(None), Gesture::begin());
        let anchor = self.point_under(drag::position(&press));
        drag::follow(&press, move |phase, at| match phase {
            Phase::Moved => {
                let time = placement.snap(anchor.variable, surface.time_under(at));
                surface.add(placement.stretch(anchor, anchor.from, time), gesture);
            }
            Phase::Clicked => surface.add(anchor, gesture),
            Phase::Cancelled => surface.store.cancel(gesture),
            Phase::Dropped => {}
        });
    }

    pub fn press_mark(&self, press: PointerEvent, index: usize, grip: Grip) {
        let (surface, placement, gesture) = (self.clone(), self.placement(Some(index)), Gesture::begin());
        let (seen, start) = (self.scenario.evidence()[index], drag::position(&press));
        let (start_time, start_row) = (self.time_under(start), self.row_under(start));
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
                    let state = surface.state_in_row(seen.state as f64 + (rows + 0.25_f64.copysign(rows)).trunc());
                    placement.drag(Observation { state, ..seen }, shift)
                }
                (Phase::Cancelled, _) => return surface.store.cancel(gesture),
                _ => return,
            };
            surface.attempt(Action::ChangeObservation(index, moved), gesture, index);
        });
    }

    /// Left and right move it, or with Shift its end; up and down change its state.
    pub fn key_on_mark(&self, event: KeyboardEvent, index: usize) {
        // Keys can repeat faster than the lane is drawn.
        let Some(&seen) = self.store.document().scenario.evidence().get(index) else { return };
        let placement = self.placement(Some(index));
        let nudge = |step: f64| match event.shift_key() {
            true => placement.stretch(seen, seen.from, tidy(seen.to + step).max(seen.from)),
            false => placement.fit(starting_at(seen, tidy(seen.from + step))),
        };
        let moved = match &*event.key() {
            "ArrowLeft" => nudge(-placement.step()),
            "ArrowRight" => nudge(placement.step()),
            "ArrowUp" => Observation { state: seen.state.saturating_sub(1), ..seen },
            "ArrowDown" => Observation { state: self.state_in_row(seen.state as f64 + 1.0), ..seen },
            _ => return,
        };
        event.prevent_default();
        self.change(index, moved);
    }

    pub fn change(&self, index: usize, seen: Observation) {
        self.attempt(Action::ChangeObservation(index, seen), Gesture::begin(), index);
    }
}
