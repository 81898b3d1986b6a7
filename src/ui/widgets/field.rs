//! A text field over a value of the document. It keeps half-typed text to itself, and shows a refusal beside it.

use std::cell::Cell;
use std::rc::Rc;

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::{place_below, use_refusal};
use crate::app::scrub::Scrub;
use crate::editor::{EditError, Gesture};
use crate::figures::text::sentence;
use crate::formats::number;
use crate::model::wording;
use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::store::{Store, Submit, use_store};

const REFUSAL_WIDTH: f64 = 280.0;

#[derive(Clone, PartialEq, Properties)]
pub struct FieldProps {
    pub text: AttrValue,
    pub label: AttrValue,
    pub submit: Submit,
    /// A number that can be scrubbed also takes effect as it is typed.
    #[prop_or_default]
    pub scrub: Option<Scrub>,
    #[prop_or_default]
    pub placeholder: AttrValue,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub read_only: bool,
}

#[derive(Clone)]
struct Handle {
    props: FieldProps,
    store: Store,
    input: NodeRef,
    /// Set while the field holds typed text.
    typing: Rc<Cell<Option<Gesture>>>,
    refusal: UseStateHandle<Option<EditError>>,
}

#[component]
pub fn Field(props: &FieldProps) -> Html {
    let handle = Handle {
        props: props.clone(),
        store: use_store(),
        input: use_node_ref(),
        typing: use_memo((), |()| Cell::new(None)),
        refusal: use_refusal(),
    };
    let for_effect = handle.clone();
    use_effect(move || for_effect.show_value());

    let typed = handle.element().filter(|_| handle.typing.get().is_some()).map(|input| input.value());
    let class = classes!(
        "field",
        props.class.clone(),
        props.scrub.filter(|_| !props.read_only).map(|_| "scrubbable"),
        typed.as_ref().map(|_| "typing")
    );
    let shown = typed.unwrap_or_else(|| props.text.to_string());
    html! {
        // The stylesheet repeats `data-text` invisibly, which makes the field as wide as its text.
        <span {class} data-text={if shown.is_empty() { props.placeholder.to_string() } else { shown }}>
            <input
                ref={&handle.input}
                aria-label={&props.label}
                aria-invalid={handle.refusal.is_some().to_string()}
                placeholder={&props.placeholder}
                inputmode={props.scrub.map(|_| "decimal")}
                readonly={props.read_only}
                size="1"
                autocomplete="off"
                spellcheck="false"
                oninput={handle.on(Handle::typed)}
                onkeydown={handle.on(Handle::key_pressed)}
                onblur={handle.on(Handle::left)}
                onpointerdown={handle.on(Handle::pressed)}
            />
            if let Some(cause) = &*handle.refusal {
                <span class="refusal" role="alert" ~style={handle.element().and_then(|input| place_below(&input, REFUSAL_WIDTH))}>
                    { sentence(&cause.to_string()) }
                </span>
            }
        </span>
    }
}

impl Handle {
    fn on<E: 'static>(&self, handle: fn(&Self, E)) -> Callback<E> {
        let this = self.clone();
        Callback::from(move |event| handle(&this, event))
    }

    fn element(&self) -> Option<HtmlInputElement> {
        self.input.cast()
    }

    fn has_focus(input: &HtmlInputElement) -> bool {
        input.matches(":focus").unwrap_or(false)
    }

    /// Yew never sets the value, since that would wipe what is being typed.
    fn show_value(&self) {
        if let Some(input) =
            self.element().filter(|input| self.typing.get().is_none() && input.value() != *self.props.text)
        {
            input.set_value(&self.props.text);
            if Self::has_focus(&input) {
                input.select();
            }
        }
    }

    fn text(&self) -> String {
        self.element().map(|input| input.value().trim().to_owned()).unwrap_or_default()
    }

    fn typed(&self, _: InputEvent) {
        let gesture = self.typing.get().unwrap_or_else(Gesture::begin);
        self.typing.set(Some(gesture));
        // A zero is most likely the start of 0.5, and could make the evidence impossible for a moment.
        if self.props.scrub.is_some() && number::parse(&self.text()).is_ok_and(|value| value != 0.0) {
            let _ = self.props.submit.emit((self.text(), gesture));
        }
        self.refusal.set(None);
    }

    /// A refusal also takes back whatever the earlier keystrokes did.
    fn commit(&self) {
        let Some(gesture) = self.typing.get() else { return };
        let refusal = self.props.submit.emit((self.text(), gesture)).err();
        match refusal {
            Some(_) => self.store.cancel(gesture),
            None => self.typing.set(None),
        }
        self.refusal.set(refusal);
    }

    fn key_pressed(&self, event: KeyboardEvent) {
        match (&*event.key(), self.typing.get()) {
            ("Enter", _) => {
                self.commit();
                if let Some(input) = &self.element() {
                    input.select();
                }
            }
            ("Escape", Some(gesture)) => {
                event.prevent_default();
                self.typing.set(None);
                self.store.cancel(gesture);
                self.refusal.set(None);
            }
            _ => {}
        }
    }

    fn left(&self, _: FocusEvent) {
        self.commit();
        self.typing.set(None);
    }

    /// A press scrubs a number, or selects the text. A second click leaves the caret in it, for a small change.
    fn pressed(&self, press: PointerEvent) {
        let Some(input) = self.element().filter(|input| !Self::has_focus(input) || self.typing.get().is_none()) else {
            return;
        };
        let had_focus = Self::has_focus(&input);
        if self.props.read_only || (self.props.scrub.is_none() && had_focus) {
            return;
        }
        press.prevent_default();
        let this = self.clone();
        let start = drag::position(&press);
        let gesture = Gesture::begin();
        drag::follow(&press, move |phase, at| match (phase, this.props.scrub) {
            (Phase::Moved, Some(scrub)) => {
                // Past a limit, the value stays at the last one that was allowed.
                let _ = this.props.submit.emit((wording::number(scrub.dragged_by(at.x - start.x)), gesture));
            }
            (Phase::Cancelled, _) => this.store.cancel(gesture),
            (Phase::Clicked, _) if had_focus => _ = input.set_selection_range(u32::MAX, u32::MAX),
            (Phase::Clicked, _) | (Phase::Dropped, None) => {
                let _ = input.focus();
                input.select();
            }
            _ => {}
        });
    }
}
