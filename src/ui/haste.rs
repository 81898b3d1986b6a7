//! Keeping up with a drag. While edits come in quick succession the page does less for each, and makes up for it in the
//! first pause.

use std::cell::Cell;

use gloo_timers::callback::Timeout;
use yew::prelude::*;

use super::outcomes::Scene;
use crate::model::Scenario;

const PAUSE_MS: u32 = 120;
/// Fewer edits in a row are no drag.
const FEWEST_EDITS: u32 = 3;
const FRAMES_PER_GLANCE: u32 = 3;

/// Whether the scenario is changing without a pause. The component is drawn again when that ends.
#[hook]
pub fn use_haste(scenario: &Scenario) -> bool {
    let (edits, redraw) = (use_memo((), |()| Cell::new(0)), use_force_update());
    let counted = edits.clone();
    use_memo(scenario.clone(), move |_| {
        counted.set(counted.get() + 1);
        Timeout::new(PAUSE_MS, move || {
            if counted.take() >= FEWEST_EDITS {
                redraw.force_update();
            }
        })
    });
    edits.get() >= FEWEST_EDITS
}

/// The scene with answers that are renewed only every few frames of a drag, which leaves the time to the lanes.
#[hook]
pub fn use_glance(scene: &Scene) -> Scene {
    let seen = use_mut_ref(|| (scene.outcomes.clone(), 0));
    let mut seen = seen.borrow_mut();
    let (outcomes, age) = &mut *seen;
    *age += 1;
    if !scene.outcomes.iter().any(|outcome| outcome.is_draft) || *age >= FRAMES_PER_GLANCE {
        (*outcomes, *age) = (scene.outcomes.clone(), 0);
    }
    Scene { outcomes: outcomes.clone(), ..scene.clone() }
}
