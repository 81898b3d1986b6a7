use gloo_events::EventListener;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

use super::placing::room_below;
use super::{Icon, icon_button};
use crate::split::deferred;
use crate::ui::hooks::store::use_store;
use crate::web::dom::{focus, window};

/// With fewer pixels below its button, a panel lies over the playground instead.
const LEAST_ROOM: f64 = 280.0;

#[derive(PartialEq, Properties)]
pub struct PopoverProps {
    pub label: AttrValue,
    pub button: Html,
    pub class: Classes,
    /// Builds the content, only while it is open, from a callback that closes it.
    pub content: Callback<Callback<()>, Html>,
}

/// A button that opens a panel. Escape closes it, and so does a press or the focus going elsewhere.
#[component]
pub fn Popover(props: &PopoverProps) -> Html {
    // While it is open, the pixels that there are for it.
    let room = use_state_eq(|| None::<f64>);
    let store = use_store();
    let root = use_node_ref();
    let button = use_node_ref();
    let close = {
        let room = room.setter();
        let button = button.clone();
        Callback::from(move |()| {
            button.cast::<HtmlElement>().map(|button| button.focus());
            room.set(None);
        })
    };
    {
        let root = root.clone();
        let setter = room.setter();
        let playground = store.host().root.clone();
        use_effect_with(room.is_some(), move |&is_open| {
            let close_if_outside = move |event: &Event| {
                // Outside a shadow root, the event's target is the root's host.
                if root.get().is_some_and(|root| !event.composed_path().includes(&root, 0)) {
                    setter.set(None);
                }
            };
            // The window is not told when the focus moves within a shadow root.
            let listeners = is_open.then(|| {
                let on_focus = EventListener::new(&playground, "focusin", close_if_outside.clone());
                [on_focus, EventListener::new(&window(), "pointerdown", close_if_outside)]
            });
            move || drop(listeners)
        });
    }
    let on_escape = close.clone();
    let is_open = room.is_some();
    let onkeydown = move |event: KeyboardEvent| {
        if is_open && event.key() == "Escape" && !event.default_prevented() {
            event.stop_propagation();
            on_escape.emit(());
        }
    };
    let setter = room.setter();
    let anchor = button.clone();
    let toggle = store.on(move |store, _| {
        // Safari gives a pressed button no focus, and Escape would go astray.
        let anchor = anchor.cast::<Element>().inspect(focus).filter(|_| !is_open);
        setter.set(anchor.map(|anchor| room_below(&anchor, store.host())));
    });
    html! {
        <div ref={root} class={classes!("popover", props.class.clone())} {onkeydown}>
            <button
                ref={button}
                aria-label={&props.label}
                title={&props.label}
                aria-haspopup="dialog"
                aria-expanded={is_open.to_string()}
                onclick={toggle}
            >
                { props.button.clone() }
            </button>
            if let Some(room) = *room { { deferred(|| panel(props, room, close)) } }
        </div>
    }
}

fn panel(props: &PopoverProps, room: f64, close: Callback<()>) -> Html {
    html! {
        <div
            class={classes!("popover-panel", (room < LEAST_ROOM).then_some("lifted"))}
            role="dialog"
            aria-label={&props.label}
            tabindex="0"
            ~style={format!("--room:{room}px")}
        >
            // It may cover the button that would close it.
            if room < LEAST_ROOM {
                <div class="popover-close">{ icon_button(Icon::Close, "Close", close.reform(drop)) }</div>
            }
            { props.content.emit(close) }
        </div>
    }
}
