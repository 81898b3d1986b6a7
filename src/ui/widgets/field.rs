//! A text field over a value of the document. It keeps half-typed text to itself, and shows a refusal beside it.

use std::cell::Cell;
use std::rc::Rc;

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::formula_help::{Offer, refusal_text};
use super::{place_below, use_refusal};
use crate::app::scrub::Scrub;
use crate::editor::{EditError, Gesture};
use crate::formats::number;
use crate::split::deferred;
use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::store::{Store, Submit, use_store};
use crate::wording;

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
    /// Whether it takes formulas, whose names it then completes.
    #[prop_or_default]
    pub takes_formula: bool,
    /// Whether it completes the names of questions too.
    #[prop_or_default]
    pub takes_questions: bool,
    /// Shown beside the text: the value of a formula.
    #[prop_or_default]
    pub value: Option<AttrValue>,
}

#[derive(Clone)]
struct Handle {
    props: FieldProps,
    store: Store,
    input: NodeRef,
    /// Set while the field holds typed text.
    typing: Rc<Cell<Option<Gesture>>>,
    refusal: UseStateHandle<Option<EditError>>,
    offer: UseStateHandle<Offer>,
}

#[component]
pub fn Field(props: &FieldProps) -> Html {
    let handle = Handle {
        props: props.clone(),
        store: use_store(),
        input: use_node_ref(),
        typing: use_memo((), |()| Cell::new(None)),
        refusal: use_refusal(),
        offer: use_state_eq(Offer::default),
    };
    let for_effect = handle.clone();
    use_effect(move || for_effect.show_value());

    let typed = handle.element().filter(|_| handle.typing.get().is_some()).map(|input| input.value());
    let class = classes!(
        "field",
        props.class.clone(),
        props.scrub.filter(|_| !props.read_only).map(|_| "scrubbable"),
        props.value.as_ref().map(|_| "evaluated"),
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
                inputmode={props.scrub.filter(|_| !props.takes_formula).map(|_| "decimal")}
                autocapitalize={props.takes_formula.then_some("off")}
                aria-description={props.value.clone()}
                readonly={props.read_only}
                size="1"
                autocomplete="off"
                spellcheck="false"
                oninput={handle.on(Handle::typed)}
                onkeydown={handle.on(Handle::key_pressed)}
                onblur={handle.on(Handle::left)}
                onpointerdown={handle.on(Handle::pressed)}
            />
            if handle.refusal.is_some() || !handle.offer.is_empty() { { deferred(|| handle.view_below()) } }
            if let Some(value) = &props.value { <small class="result" aria-hidden="true">{ value }</small> }
        </span>
    }
}

impl Handle {
    fn on<E: 'static>(&self, handle: impl Fn(&Self, E) + 'static) -> Callback<E> {
        let this = self.clone();
        Callback::from(move |event| deferred(|| handle(&this, event)))
    }

    fn element(&self) -> Option<HtmlInputElement> {
        self.input.cast()
    }

    /// A refusal, or else the completions on offer.
    fn view_below(&self) -> Html {
        let place = self.element().and_then(|input| place_below(&input, REFUSAL_WIDTH));
        match &*self.refusal {
            Some(cause) => html! { <span class="refusal" role="alert" ~style={place}>{ refusal_text(cause) }</span> },
            None => self.offer.view(place, &self.on(Self::complete)),
        }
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
        if let Some(input) = self.element().filter(|_| self.props.takes_formula) {
            self.offer.set(Offer::for_field(&input, &self.store.document().scenario, self.props.takes_questions));
        }
    }

    fn complete(&self, choice: usize) {
        if let Some(input) = self.element() {
            self.offer.accept(choice, &input);
        }
        self.offer.set(Offer::default());
        self.refusal.set(None);
    }

    /// Whether the key went to the list of completions.
    fn steers_offer(&self, key: &str) -> bool {
        match (key, self.offer.chosen) {
            _ if self.offer.is_empty() => return false,
            ("ArrowDown" | "ArrowUp", _) => self.offer.set(self.offer.moved(key == "ArrowDown")),
            ("Enter" | "Tab", Some(choice)) => self.complete(choice),
            _ => return false,
        }
        true
    }

    /// A refusal also takes back whatever the earlier keystrokes did.
    fn commit(&self) {
        self.offer.set(Offer::default());
        let Some(gesture) = self.typing.get() else { return };
        let refusal = self.props.submit.emit((self.text(), gesture)).err();
        match refusal {
            Some(_) => self.store.cancel(gesture),
            None => self.typing.set(None),
        }
        self.refusal.set(refusal);
    }

    fn key_pressed(&self, event: KeyboardEvent) {
        if self.steers_offer(&event.key()) {
            event.prevent_default();
            return event.stop_propagation();
        }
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
                self.offer.set(Offer::default());
                self.refusal.set(None);
            }
            _ => {}
        }
    }

    fn left(&self, _: FocusEvent) {
        self.commit();
        // A formula that was refused took too long to type to be thrown away. It stays, marked, until it is mended.
        if !(self.props.takes_formula && self.text().chars().filter(|sign| sign.is_alphabetic()).count() > 1) {
            self.typing.set(None);
        }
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
