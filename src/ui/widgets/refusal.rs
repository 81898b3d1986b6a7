use gloo_events::{EventListener, EventListenerOptions};
use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::editor::EditError;
use crate::web::dom::window;

const SHOWN_MS: u32 = 6000;

/// Why an edit was refused. It clears itself after a while, or when the user presses anything.
#[hook]
pub fn use_refusal() -> UseStateHandle<Option<EditError>> {
    let refusal = use_state(|| None);
    let on_time = refusal.setter();
    let on_press = refusal.setter();
    use_effect_with((*refusal).clone(), |shown| {
        // Capturing skips the press that may have caused the refusal, which has already passed the window.
        let capture = EventListenerOptions::run_in_capture_phase();
        let triggers = shown.is_some().then(|| {
            let press = EventListener::new_with_options(&window(), "pointerdown", capture, move |_| on_press.set(None));
            (press, Timeout::new(SHOWN_MS, move || on_time.set(None)))
        });
        move || drop(triggers)
    });
    refusal
}
