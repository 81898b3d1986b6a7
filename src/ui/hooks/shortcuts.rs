//! Keys that work anywhere in the page.

use std::cell::Cell;
use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions, EventListenerPhase};
use wasm_bindgen::JsCast;
use web_sys::{Element, EventTarget, HtmlElement};
use yew::prelude::*;

use super::store::Store;
use crate::app::state::Selection;
use crate::editor::{Action, SensorEdit, Table, VariableEdit};
use crate::split::deferred;
use crate::web::dom::{focus, window};

#[hook]
pub fn use_shortcuts(store: &Store) {
    use_effect_with(store.clone(), |store| {
        // With nothing in focus, keys go to the body. That is ours only if we are the whole page.
        let host = store.host();
        let orphaned_keys = host.is_element.then(|| deferred(|| take_orphaned_keys(store)));
        let store = store.clone();
        let scope: EventTarget = if host.is_element { host.root.clone().into() } else { window().into() };
        let on_key = move |event: &Event| {
            if let Some(event) = event.dyn_ref() {
                deferred(|| handle_key(&store, event));
            }
        };
        let root = host.root.clone();
        let is_element = host.is_element;
        let on_press = move |event: &Event| {
            commit_field(&root, event);
            // A press that starts a drag moves no focus, so a frame would not get the keys that follow.
            if !is_element && window().document().is_some_and(|document| document.has_focus() == Ok(false)) {
                _ = window().focus();
            }
            if is_element && root.matches(":focus-within") != Ok(true) {
                // A menu would close if the focus went past it.
                focus(&closest(event, ".popover-panel").unwrap_or_else(|| root.clone()));
            }
        };
        let listeners = [
            EventListener::new_with_options(&scope, "keydown", EventListenerOptions::enable_prevent_default(), on_key),
            EventListener::new_with_options(
                &scope,
                "pointerdown",
                EventListenerOptions::run_in_capture_phase(),
                on_press,
            ),
        ];
        move || drop((listeners, orphaned_keys))
    });
}

/// When the control in focus is removed, keys go to the course page's body. They belong to the element last used.
fn take_orphaned_keys(store: &Store) -> [EventListener; 3] {
    let was_last_used = Rc::new(Cell::new(false));
    ["pointerdown", "focusin", "keydown"].map(|name| {
        let (store, was_last_used) = (store.clone(), was_last_used.clone());
        let options = EventListenerOptions { phase: EventListenerPhase::Capture, passive: false };
        EventListener::new_with_options(&window(), name, options, move |event| {
            let root = &store.host().root;
            let is_on_body =
                || event.target_dyn_into::<Element>().is_some_and(|target| target.matches("body") == Ok(true));
            match event.dyn_ref() {
                None => was_last_used.set(event.composed_path().includes(root, 0)),
                Some(key) if was_last_used.get() && is_on_body() => handle_key(&store, key),
                Some(_) => {}
            }
        })
    })
}

fn handle_key(store: &Store, event: &KeyboardEvent) {
    // A field with typed text has used its own keys.
    if event.default_prevented() || store.is_importing() || is_inside(event, ".field.typing, textarea") {
        return;
    }
    let is_command = event.ctrl_key() || event.meta_key();
    match &*event.key().to_ascii_lowercase() {
        "z" | "y" if is_command => undo_or_redo(store, event.shift_key() || event.key().eq_ignore_ascii_case("y")),
        "delete" | "backspace" if !is_inside(event, "input, select, textarea, .popover-panel") => {
            delete_selection(store);
        }
        "escape" if !is_inside(event, "input, select, textarea") => return store.select(Selection::Nothing),
        _ => return,
    }
    event.prevent_default();
}

pub fn undo_or_redo(store: &Store, is_redo: bool) {
    let before = store.document();
    store.update(|state| if is_redo { state.editor.redo() } else { state.undo() });
    if store.document() != before {
        store.announce(if is_redo { "Redone." } else { "Undone." });
    }
}

fn closest(event: &Event, selector: &str) -> Option<Element> {
    event.target_dyn_into::<Element>()?.closest(selector).ok()?
}

fn is_inside(event: &Event, selector: &str) -> bool {
    closest(event, selector).is_some()
}

/// A press can change what a field stands for, and the browser would move the focus only after that.
fn commit_field(root: &Element, event: &Event) {
    let focused = root.query_selector(":focus").ok().flatten();
    if let Some(field) = focused.and_then(|element| element.dyn_into::<HtmlElement>().ok())
        && field.matches("input, textarea") == Ok(true)
        && event.target().as_ref() != Some(&field)
        && !is_inside(event, ".completions")
    {
        let _ = field.blur();
    }
}

pub fn delete_selection(store: &Store) {
    let selection = store.state().selection.clone();
    let (action, news) = match selection {
        Selection::Nothing => return,
        Selection::Variables(variables) => (Action::RemoveVariables(variables), "Deleted the selected variables."),
        Selection::Arc { parent, child } => {
            (Action::Edit(child, VariableEdit::RemoveParent(Table::Rates, parent)), "Deleted the arc.")
        }
        Selection::Sensor(sensor) => (Action::EditSensor(sensor, SensorEdit::Remove), "Deleted the sensor."),
        Selection::Observation(index) => (Action::RemoveObservation(index), "Deleted the observation."),
    };
    // Where the key can do nothing, it is not worth a notice.
    let is_allowed = store.state().embedding.check(&action, &store.document()).is_ok();
    if is_allowed && store.edit(action) {
        store.announce(news);
    }
}
