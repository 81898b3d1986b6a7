//! A lane's plot, with the means to change its evidence.

use std::rc::Rc;

use yew::prelude::*;

use super::TimeAxis;
use super::truth::SharedTruth;
use crate::app::state::Selection;
use crate::editor::{Action, EditError, Gesture, Observable};
use crate::figures::lane;
use crate::model::{Observation, Scenario};
use crate::split::deferred;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::use_refusal;

pub const SELECTED_MARK: &str = ".mark.selected";

#[derive(Clone, PartialEq)]
pub struct Surface {
    pub store: Store,
    /// The scenario as it was when the gesture began.
    pub scenario: Scenario,
    pub observable: Observable,
    pub axis: TimeAxis,
    /// If there is one, it decides the state of whatever is observed.
    pub truth: Option<SharedTruth>,
    pub element: NodeRef,
    /// Shows why an edit was refused, or clears that.
    pub complain: UseStateSetter<Option<EditError>>,
}

/// The surface of a lane, and why its last edit was refused.
#[hook]
pub fn use_surface(
    scenario: Scenario,
    observable: Observable,
    axis: TimeAxis,
    truth: Option<SharedTruth>,
) -> (Surface, Option<EditError>) {
    let store = use_store();
    let complaint = use_refusal();
    let element = use_node_ref();
    let complain = complaint.setter();
    let truth = truth.filter(|truth| truth.is_hidden());
    (Surface { store, scenario, observable, axis, truth, element, complain }, (*complaint).clone())
}

impl Surface {
    /// A gesture's handler. It sees the present scenario, since keys can repeat faster than the lane is drawn.
    pub fn on<E>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let surface = Rc::new(self.clone());
        Callback::from(move |event| deferred(|| handle(&surface.at_present(), event)))
    }

    fn at_present(&self) -> Self {
        Self { scenario: self.store.document().scenario.clone(), ..self.clone() }
    }

    pub fn states(&self) -> &[String] {
        self.observable.states(&self.scenario)
    }

    pub fn variable(&self) -> usize {
        self.observable.variable(&self.scenario)
    }

    /// Whether an observation belongs on this lane.
    pub fn holds(&self, seen: &Observation) -> bool {
        Observable::of(seen) == self.observable
    }

    /// The row of a state, counted from the top, or the state of a row.
    pub fn row_of(&self, state: usize) -> usize {
        lane::row_of(&self.scenario, self.observable, state)
    }

    /// What tells this lane's element from the others.
    pub fn id(&self) -> String {
        self.observable.number(&self.scenario).to_string()
    }

    /// Gives the focus to a part of the lane, once that is drawn.
    pub fn focus(&self, selector: &str) {
        self.store.focus_when_drawn(format!("[data-lane='{}'] {selector}", self.id()));
        self.complain.set(None);
    }

    /// Adds an observation, or puts it in the place of another, and selects it.
    pub fn try_put(&self, replaced: Option<usize>, seen: Observation, gesture: Gesture) -> Result<(), EditError> {
        let (action, index) = match (&self.truth, replaced) {
            (Some(truth), _) => truth.look(&self.scenario, replaced, seen),
            (None, Some(index)) => (Action::ChangeObservation(index, seen), index),
            (None, None) => (Action::AddObservation(seen), self.scenario.evidence().len()),
        };
        self.store.try_edit(action, gesture).map(|()| self.store.select(Selection::Observation(index)))
    }

    pub fn put(&self, replaced: Option<usize>, seen: Observation, gesture: Gesture) {
        self.complain.set(self.try_put(replaced, seen, gesture).err());
    }

    pub fn add(&self, seen: Observation, gesture: Gesture) {
        // Repeating what is already known would hide one mark under another.
        let covers = |other: &Observation| seen.is_point() && other.finding == seen.finding && other.overlaps(&seen);
        match self.scenario.evidence().iter().position(covers).filter(|_| self.truth.is_none()) {
            Some(index) => {
                self.store.cancel(gesture);
                self.store.select(Selection::Observation(index));
            }
            None => self.put(None, seen, gesture),
        }
    }

    /// Observes an instant, or finds what is observed there already, and hands it to the keys.
    pub fn observe_at(&self, time: f64) {
        let seen = self.observable.seen_in(&self.scenario, 0, time);
        let known = self.scenario.evidence().iter().find(|other| self.holds(other) && other.overlaps(&seen));
        self.focus(SELECTED_MARK);
        self.add(Observation { finding: known.map_or(seen.finding, |known| known.finding), ..seen }, Gesture::begin());
    }

    pub fn remove(&self, index: usize) {
        self.focus(".lane-name .name");
        if self.store.edit(Action::RemoveObservation(index)) {
            self.store.announce("Deleted the observation.");
        }
    }
}
