//! Small parts that several panels use.

mod field;
mod icon;
mod placing;
mod popover;
mod refusal;
mod scrub;

pub use field::Field;
pub use icon::{Icon, icon, icon_button};
pub use placing::place_below;
pub use popover::Popover;
pub use refusal::use_refusal;
pub use scrub::Scrub;
use wasm_bindgen::JsCast;
use web_sys::{Element, FocusOptions, HtmlElement, HtmlSelectElement};
use yew::prelude::*;

use super::palette::{Dashes, dash_array};
use crate::model::Scenario;
use crate::model::wording::rounded;

/// Moves the focus to an HTML or SVG element without scrolling the page.
pub fn focus(element: &Element) {
    let options = FocusOptions::new();
    options.set_prevent_scroll(true);
    _ = element.unchecked_ref::<HtmlElement>().focus_with_options(&options);
}

/// A short sample of a line style.
pub fn line_sample(dashes: Dashes) -> Html {
    html! {
        <svg class="line-sample" viewBox="0 0 26 6" aria-hidden="true">
            <path d="M0 3h26" stroke-dasharray={dash_array(dashes)} />
        </svg>
    }
}

/// A row of buttons of which one is pressed.
pub fn switch<T: Copy + PartialEq + 'static>(
    label: &str,
    choices: &[(T, &str)],
    chosen: T,
    choose: Callback<T>,
) -> Html {
    html! {
        <div class="switch" role="group" aria-label={label.to_owned()}>
            for &(choice, name) in choices {
                <button aria-pressed={(choice == chosen).to_string()} onclick={choose.reform(move |_| choice)}>
                    { name }
                </button>
            }
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct SelectProps {
    pub label: AttrValue,
    pub options: Vec<(usize, String)>,
    pub chosen: Option<usize>,
    /// The text of a first option that stands for `None`.
    #[prop_or_default]
    pub none: Option<AttrValue>,
    pub choose: Callback<Option<usize>>,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub disabled: bool,
}

/// A drop-down that always shows `chosen`, even after a choice was refused.
#[component]
pub fn Select(props: &SelectProps) -> Html {
    let (element, redraw) = (use_node_ref(), use_force_update());
    {
        let (element, value) = (element.clone(), props.chosen.map_or_else(String::new, |chosen| chosen.to_string()));
        use_effect(move || element.cast::<HtmlSelectElement>().into_iter().for_each(|select| select.set_value(&value)));
    }
    let choose = props.choose.clone();
    let onchange = move |event: Event| {
        choose.emit(event.target_unchecked_into::<HtmlSelectElement>().value().parse().ok());
        redraw.force_update();
    };
    html! {
        <select ref={element} class={props.class.clone()} aria-label={&props.label} disabled={props.disabled} {onchange}>
            if let Some(none) = &props.none { <option value="">{ none }</option> }
            for (value, text) in &props.options { <option value={value.to_string()}>{ text }</option> }
        </select>
    }
}

/// The variables as options of a [`Select`]. A list of thousands would be slow to draw and useless to scroll.
pub fn variable_options(scenario: &Scenario, include: impl Fn(usize) -> bool) -> Vec<(usize, String)> {
    let variables = scenario.variables().iter().enumerate().filter(|(index, _)| include(*index));
    variables.take(500).map(|(index, variable)| (index, variable.name.clone())).collect()
}

/// At most `length` characters, for places where text cannot wrap.
pub fn shorten(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text.chars().take(length - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

/// A message of the core as a sentence of its own. A leading name keeps its case, as nothing marks it as a word.
pub fn sentence(message: &str) -> String {
    let first_word = message.split(' ').next().unwrap_or_default();
    let is_common =
        ["a", "at", "impossible", "the", "there", "this", "two", "type", "one", "row"].contains(&first_word);
    let (head, tail) = message.split_at(usize::from(is_common));
    format!("{}{tail}{}", head.to_ascii_uppercase(), if message.ends_with(['.', '?']) { "" } else { "." })
}

/// A quantity to three digits, short enough for a legend.
pub fn brief(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => "∞".into(),
        size if size == 0.0 || (1e-3..1e6).contains(&size) => {
            rounded(value, 3 + (size.log10() - 2.0).max(0.0) as usize)
        }
        _ => format!("{value:.1e}").replace(".0e", "e"),
    }
    .replace('-', "−")
}
