//! Follows a pointer from its press to its release, wherever that happens.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use super::frame::on_next_frame;
use crate::formats::Point;
use crate::web::dom::window;

/// A press that moves less than this many pixels is a click.
const SLOP: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Moved,
    /// The pointer was released after moving.
    Dropped,
    /// The pointer was released without having moved.
    Clicked,
    /// Escape was pressed, or the browser took the touch for scrolling.
    Cancelled,
}

pub fn position(event: &MouseEvent) -> Point {
    Point { x: event.client_x().into(), y: event.client_y().into() }
}

/// Calls `handle` with each phase and the pointer's position in the window. Only the main button starts a drag.
///
/// Of the moves within one frame, only the last is handled.
pub fn follow(press: &PointerEvent, handle: impl Fn(Phase, Point) + 'static) {
    if press.button() != 0 || !press.is_primary() {
        return;
    }
    // Capturing delivers the release even outside the frame that holds the page.
    press.target_dyn_into::<Element>().map(|target| target.set_pointer_capture(press.pointer_id()));
    let start = position(press);
    let pointer = press.pointer_id();
    let has_moved = Cell::new(false);
    let listeners = Rc::new(RefCell::new(Vec::new()));
    let until_the_end = listeners.clone();
    let handle = Rc::new(handle);
    let last_move = Cell::new(None);
    let unhandled = Rc::new(Cell::new(None));
    let react_to_move = handle.clone();
    let latest = unhandled.clone();
    let catch_up = Rc::new(move || {
        if let Some(at) = latest.take() {
            react_to_move(Phase::Moved, at);
        }
    });
    let react = Rc::new(move |event: &Event| {
        let own = event.dyn_ref::<PointerEvent>().filter(|event| event.pointer_id() == pointer);
        let at = own.map_or(start, |event| position(event));
        let phase = match (&*event.type_(), own) {
            ("keydown", _) if event.unchecked_ref::<KeyboardEvent>().key() == "Escape" => Phase::Cancelled,
            // Undo or Delete would pull the document from under the drag.
            ("keydown", _) => {
                event.prevent_default();
                return event.stop_propagation();
            }
            ("selectstart", _) => return event.prevent_default(),
            (_, None) => return,
            ("pointermove", _) if has_moved.get() || at.distance_to(start) >= SLOP => Phase::Moved,
            ("pointermove", _) => return,
            ("pointerup", _) if has_moved.get() => Phase::Dropped,
            ("pointerup", _) => Phase::Clicked,
            _ => Phase::Cancelled,
        };
        has_moved.set(true);
        if phase == Phase::Moved {
            let catch_up = catch_up.clone();
            unhandled.set(Some(at));
            return last_move.set(Some(on_next_frame(move |_| catch_up())));
        }
        until_the_end.take();
        catch_up();
        handle(phase, at);
    });
    listeners.replace(Vec::from(["pointermove", "pointerup", "pointercancel", "keydown", "selectstart"].map(|kind| {
        let react = react.clone();
        let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
        EventListener::new_with_options(&window(), kind, options, move |event| react(event))
    })));
}

/// Where a point of the window lies in an element, from (0, 0) to (1, 1). This holds under any CSS scaling.
pub fn share_of(element: &NodeRef, at: Point) -> Point {
    let Some(bounds) = element.cast::<Element>().map(|element| element.get_bounding_client_rect()) else {
        return Point::default();
    };
    Point { x: (at.x - bounds.left()) / bounds.width().max(1.0), y: (at.y - bounds.top()) / bounds.height().max(1.0) }
}
