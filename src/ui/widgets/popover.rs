use gloo_events::EventListener;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::ui::window;

#[derive(PartialEq, Properties)]
pub struct PopoverProps {
    pub label: AttrValue,
    pub button: Html,
    pub class: Classes,
    /// Builds the content, only while it is open, from a callback that closes it.
    pub content: Callback<Callback<()>, Html>,
}

/// A button that opens a panel. Escape or a press elsewhere closes it.
#[component]
pub fn Popover(props: &PopoverProps) -> Html {
    let is_open = use_state_eq(|| false);
    let (root, button) = (use_node_ref(), use_node_ref());
    let close = {
        let (is_open, button) = (is_open.setter(), button.clone());
        Callback::from(move |()| {
            button.cast::<HtmlElement>().map(|button| button.focus());
            is_open.set(false);
        })
    };
    {
        let (root, setter) = (root.clone(), is_open.setter());
        use_effect_with(*is_open, move |&is_open| {
            let close_if_outside = move |event: &Event| {
                // Outside a shadow root, the event's target is the root's host.
                if root.get().is_some_and(|root| !event.composed_path().includes(&root, 0)) {
                    setter.set(false);
                }
            };
            let listener = is_open.then(|| EventListener::new(&window(), "pointerdown", close_if_outside));
            move || drop(listener)
        });
    }
    let onkeydown = close
        .filter_reform(|event: KeyboardEvent| (event.key() == "Escape" && !event.default_prevented()).then_some(()));
    let toggle = is_open.clone();
    html! {
        <div
            ref={root}
            class={classes!("popover", props.class.clone())}
            onkeydown={move |event| _ = onkeydown.emit(event)}
        >
            <button
                ref={button}
                aria-label={&props.label}
                aria-expanded={is_open.to_string()}
                onclick={move |_| toggle.set(!*toggle)}
            >
                { props.button.clone() }
            </button>
            if *is_open {
                <div class="popover-panel" role="dialog" aria-label={&props.label}>{ props.content.emit(close) }</div>
            }
        </div>
    }
}
