//! Zooming in on the timeline and panning along it, by buttons, the wheel and a slider.

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};
use yew::prelude::*;

use crate::editor::zoom::Window;
use crate::split::deferred;
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon_button};
use crate::wording::rounded;

/// The presses of an arrow key that pan by one view.
const STEPS_PER_VIEW: f64 = 20.0;
/// The turn of the wheel, in pixels, that doubles the zoom.
const WHEEL_PER_DOUBLING: f64 = 150.0;
const WHEEL_LINE: f64 = 16.0;

/// Zooms about the playhead.
pub fn zoom_by(store: &Store, factor: f64) {
    store.update(|state| state.window = state.window.zoomed(factor, state.playhead));
}

#[derive(PartialEq, Properties)]
pub struct ZoomProps {
    pub window: Window,
}

#[component]
pub fn ZoomButtons(&ZoomProps { window }: &ZoomProps) -> Html {
    let store = use_store();
    let zoom_out = store.on(|store, _| {
        zoom_by(store, 0.5);
        // This button goes once all is in view.
        if store.state().window.is_whole() {
            store.focus_when_drawn(".zoom button".into());
        }
    });
    let zoom_in = (!window.is_closest()).then(|| store.on(|store, _| zoom_by(store, 2.0)));
    html! {
        <div class="zoom">
            if !window.is_whole() { { icon_button(Icon::ZoomOut, "Zoom out of the timeline", zoom_out) } }
            { icon_button(Icon::ZoomIn, "Zoom in on the timeline", zoom_in) }
        </div>
    }
}

#[component]
pub fn PanSlider(&ZoomProps { window }: &ZoomProps) -> Html {
    let input = use_node_ref();
    let room = window.horizon - window.span;
    let steps = (STEPS_PER_VIEW * room / window.span).ceil();
    let oninput = use_store().on(move |store, event: InputEvent| {
        let share = event.target_unchecked_into::<HtmlInputElement>().value_as_number() / steps;
        store.update(|state| state.window = state.window.starting_at(share * room));
    });
    let slider = input.clone();
    // A value that is set before its maximum would be cut down to the old one.
    use_effect(move || {
        if let Some(slider) = slider.cast::<HtmlInputElement>() {
            slider.set_value_as_number((steps * window.start / room).round());
        }
    });
    html! {
        <input
            ref={input}
            class="pan"
            type="range"
            max={steps.to_string()}
            aria-label="Part of the timeline in view"
            aria-valuetext={format!("{} to {}", rounded(window.start, 6), rounded(window.end(), 6))}
            ~style={format!("--thumb:{:.2}%", 100.0 * window.span / window.horizon)}
            {oninput}
        />
    }
}

/// With Ctrl or ⌘ the wheel zooms about the pointer, and sideways it pans. Otherwise it is left to scroll.
#[hook]
pub fn use_wheel(timeline: &NodeRef) {
    let store = use_store();
    use_effect_with(timeline.clone(), move |timeline| {
        // Yew's own listeners are passive, and so could not keep the browser from zooming the page.
        let options = EventListenerOptions::enable_prevent_default();
        let listener = timeline.cast::<Element>().map(|timeline| {
            EventListener::new_with_options(&timeline, "wheel", options, move |event| {
                turn(&store, event.unchecked_ref())
            })
        });
        move || drop(listener)
    });
}

fn turn(store: &Store, wheel: &WheelEvent) {
    let Some(track) = store.find(".ruler .track").map(|track| track.get_bounding_client_rect()) else { return };
    let window = store.state().window;
    let unit = if wheel.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { WHEEL_LINE };
    let time_per_pixel = window.span / track.width().max(1.0);
    let is_sideways = wheel.delta_x().abs() > wheel.delta_y().abs();
    let moved = if wheel.ctrl_key() || wheel.meta_key() {
        let under_the_pointer = window.start + (f64::from(wheel.client_x()) - track.left()) * time_per_pixel;
        deferred(|| window.zoomed((-unit * wheel.delta_y() / WHEEL_PER_DOUBLING).exp2(), under_the_pointer))
    } else if !window.is_whole() && (is_sideways || wheel.shift_key()) {
        let pixels = unit * if is_sideways { wheel.delta_x() } else { wheel.delta_y() };
        window.starting_at(window.start + pixels * time_per_pixel)
    } else {
        return;
    };
    wheel.prevent_default();
    store.update(|state| state.window = moved);
}
