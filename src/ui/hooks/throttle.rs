//! Keeping up with a drag. While edits come in quick succession the page does less for each, and makes up for it in the
//! first pause.

use std::cell::Cell;

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::model::Scenario;

const PAUSE_MS: u32 = 120;
/// So many edits in a row count as a drag.
const MIN_EDITS: u32 = 3;

/// The parts that are renewed only every few frames of a drag. They take turns, so that no frame has them all.
#[derive(Clone, Copy, PartialEq)]
pub enum Turn {
    Network,
    Numbers,
    Error,
    Diagrams,
}

const TURNS: [Turn; 4] = [Turn::Network, Turn::Error, Turn::Numbers, Turn::Diagrams];

/// Whether the scenario is changing without a pause. The component is drawn again when that ends.
#[hook]
pub fn use_throttling(scenario: &Scenario) -> bool {
    let edits = use_memo((), |()| Cell::new(0));
    let redraw = use_force_update();
    let counted = edits.clone();
    use_memo(scenario.clone(), move |_| {
        counted.set(counted.get() + 1);
        Timeout::new(PAUSE_MS, move || {
            if counted.take() >= MIN_EDITS {
                redraw.force_update();
            }
        })
    });
    edits.get() >= MIN_EDITS
}

/// A value that while throttled is renewed only in its turn, which leaves the time to the curves.
#[hook]
pub fn use_in_turn<T: Clone + 'static>(value: &T, is_throttled: bool, turn: Turn) -> T {
    let seen = use_mut_ref(|| (value.clone(), 0));
    let (kept, frames) = &mut *seen.borrow_mut();
    *frames = if is_throttled { *frames + 1 } else { 0 };
    if !is_throttled || TURNS[*frames % TURNS.len()] == turn {
        kept.clone_from(value);
    }
    kept.clone()
}

/// The scene with responses that wait for their turn.
#[hook]
pub fn use_throttled_scene(scene: &Scene, turn: Turn) -> Scene {
    let results = use_in_turn(&scene.results, scene.is_draft(), turn);
    Scene { results, ..scene.clone() }
}
