//! Keeping up with a drag. While edits come in quick succession the page does less for each, and makes up for it in the
//! first pause.

use std::cell::Cell;

use gloo_timers::callback::Timeout;
use js_sys::Date;
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::model::Scenario;

const PAUSE_MS: u32 = 120;
/// So many edits in a row count as a drag.
const MIN_EDITS: u32 = 3;
/// During a drag, all but the curves and what is dragged is renewed this often.
const RENEWAL_MS: f64 = 100.0;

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

/// A value that is renewed only now and then while `may_lag` allows the earlier one.
///
/// All such values go by one clock. Any change of text or shape makes the browser lay out and paint the page, so they are
/// cheaper together in one frame than spread over several.
#[hook]
pub fn use_throttled<T: Clone + 'static>(value: &T, may_lag: impl FnOnce(&T) -> bool) -> T {
    let period = (Date::now() / RENEWAL_MS).floor();
    let kept = use_mut_ref(|| (value.clone(), period));
    let (earlier, renewed_in) = &mut *kept.borrow_mut();
    if *renewed_in != period || !may_lag(earlier) {
        earlier.clone_from(value);
        *renewed_in = period;
    }
    earlier.clone()
}

/// The scene for what need not follow every frame of a drag. It lags only in its numbers.
#[hook]
pub fn use_throttled_scene(scene: &Scene) -> Scene {
    use_throttled(scene, |earlier: &Scene| scene.is_draft() && earlier.differs_only_in_numbers(scene))
}
