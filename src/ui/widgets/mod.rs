//! Small parts that several panels use.

mod cell_text;
mod field;
mod finding;
mod formula_help;
mod icon;
pub mod lazy;
mod pager;
mod placing;
mod popover;
pub mod prose;
mod rect;
mod refusal;
mod strip;

pub use cell_text::{CellText, DIGITS};
pub use field::Field;
pub use finding::finding_menus;
pub use formula_help::refusal_text;
pub use icon::{Icon, icon, icon_button};
pub use pager::{use_growing_pager, use_pager};
pub use placing::place_below;
pub use popover::Popover;
pub use refusal::use_refusal;
pub use strip::{strip, strip_until};
use web_sys::HtmlSelectElement;
use yew::prelude::*;

use crate::editor::Observable;
use crate::figures::palette::{Dashes, dash_array};
use crate::model::Scenario;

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
    let element = use_node_ref();
    let redraw = use_force_update();
    {
        let element = element.clone();
        let value = props.chosen.map_or_else(String::new, |chosen| chosen.to_string());
        use_effect(move || {
            if let Some(select) = element.cast::<HtmlSelectElement>() {
                select.set_value(&value);
            }
        });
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

/// The variables and then the sensors as options of a [`Select`], by their [numbers](Observable::number).
pub fn with_sensors(scenario: &Scenario, mut variables: Vec<(usize, String)>) -> Vec<(usize, String)> {
    let sensors = scenario.sensors().iter().enumerate().take(500);
    variables.extend(sensors.map(|(index, own)| (Observable::Sensor(index).number(scenario), own.name.clone())));
    variables
}

/// The variables as options of a [`Select`]. A list of thousands would be slow to draw and useless to scroll.
pub fn variable_options(scenario: &Scenario, include: impl Fn(usize) -> bool) -> Vec<(usize, String)> {
    let variables = scenario.variables().iter().enumerate().filter(|(index, _)| include(*index));
    variables.take(500).map(|(index, variable)| (index, variable.name.clone())).collect()
}
