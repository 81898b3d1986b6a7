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

/// During a drag, all but the curves and what is dragged is renewed once in so many frames.
pub const TURNS: usize = 4;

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

/// Copies of a value, of which only one is renewed in a frame while `may_lag` allows that. Parts of the page that take
/// different copies take turns, so that no frame has to lay them all out.
#[hook]
pub fn use_turns<T: Clone + 'static>(value: &T, may_lag: impl Fn(&T) -> bool) -> [T; TURNS] {
    let kept = use_mut_ref(|| (std::array::from_fn(|_| value.clone()), 0));
    let (copies, frame): &mut ([T; TURNS], usize) = &mut kept.borrow_mut();
    *frame = (*frame + 1) % TURNS;
    for (turn, copy) in copies.iter_mut().enumerate() {
        if turn == *frame || !may_lag(copy) {
            copy.clone_from(value);
        }
    }
    copies.clone()
}

/// A part that is given one of these is not drawn again until its turn, unless more than numbers have changed.
#[hook]
pub fn use_scene_turns(scene: &Scene) -> [Scene; TURNS] {
    use_turns(scene, |earlier: &Scene| scene.is_draft() && earlier.differs_only_in_numbers(scene))
}
