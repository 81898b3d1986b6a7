//! A slider for one of a method's settings.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::editor::{Action, Gesture};
use crate::figures::text::brief;
use crate::inference::{Method, Setting};
use crate::ui::hooks::store::use_store;

#[derive(PartialEq, Properties)]
pub struct SliderProps {
    pub method: &'static Method,
    pub setting: &'static Setting,
    pub label: &'static str,
    /// The values that the slider can take, in rising order. A last `None` lets the method decide.
    pub stops: Vec<Option<f64>>,
    pub value: Option<f64>,
}

/// Changes one of a method's settings, which is an edit like any other.
#[component]
pub fn Slider(&SliderProps { method, setting, label, ref stops, value }: &SliderProps) -> Html {
    let input = use_node_ref();
    let gesture = use_mut_ref(Gesture::begin);
    let size = |value: Option<f64>| value.unwrap_or(f64::INFINITY);
    let stop = stops.iter().rposition(|&stop| size(stop) <= size(value)).unwrap_or(0);
    let oninput = {
        let gesture = gesture.clone();
        let stops = stops.clone();
        use_store().on(move |store, event: InputEvent| {
            let stop = event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize;
            let gesture = *gesture.borrow();
            _ = store.try_edit(Action::ChooseSetting(method, setting, stops[stop.min(stops.len() - 1)]), gesture);
        })
    };
    {
        // The value is set after the render, since the browser would otherwise clamp it to the previous `max`.
        let input = input.clone();
        use_effect(move || {
            if let Some(input) = input.cast::<HtmlInputElement>() {
                input.set_value(&stop.to_string());
            }
        });
    }
    let text = value.map_or("auto".into(), brief);
    html! {
        <div class="hood-slider">
            <span class="hood-setting">{ label }</span>
            <input
                ref={input}
                type="range"
                max={(stops.len() - 1).to_string()}
                aria-label={label}
                aria-valuetext={text.clone()}
                {oninput}
                onchange={move |_| _ = gesture.replace(Gesture::begin())}
            />
            <strong>{ text }</strong>
        </div>
    }
}
