//! The cap on automatic clusters, from single variables to exact.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::editor::{Action, Gesture};
use crate::formats::Document;
use crate::inference::clustering::useful_caps;
use crate::ui::hooks::store::use_store;
use crate::wording::count;

#[derive(PartialEq, Properties)]
pub struct SliderProps {
    pub document: Shared<Document>,
    pub label: &'static str,
}

#[component]
pub fn ClusterSlider(&SliderProps { ref document, label }: &SliderProps) -> Html {
    let input = use_node_ref();
    let gesture = use_mut_ref(Gesture::begin);
    let view = &document.view;
    let (caps, whole) = useful_caps(&document.scenario);
    let stops = caps.len();
    let cap = view.cluster_states.unwrap_or(0.0);
    let stop = caps.partition_point(|&other| other <= cap);
    let text = match stop {
        0 if view.cluster_states.is_none() && !view.clusters.is_empty() => "your groups".into(),
        0 => "single variables".into(),
        _ if cap >= whole => "exact".into(),
        _ => format!("≤ {} states", count(cap)),
    };
    let oninput = {
        let gesture = gesture.clone();
        use_store().on(move |store, event: InputEvent| {
            let stop = event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize;
            let cap = caps.get(stop.wrapping_sub(1)).copied();
            let gesture = *gesture.borrow();
            _ = store.try_edit(Action::CapClusters(cap), gesture);
        })
    };
    {
        // A value that is set before its maximum would be cut down to the old one.
        let input = input.clone();
        use_effect(move || input.cast::<HtmlInputElement>().map_or((), |input| input.set_value(&stop.to_string())));
    }
    html! {
        <span class="cluster-slider">
            <input
                ref={input}
                type="range"
                max={stops.to_string()}
                disabled={stops == 0}
                aria-label={label}
                aria-valuetext={text.clone()}
                {oninput}
                onchange={move |_| _ = gesture.replace(Gesture::begin())}
            />
            <span>{ text }</span>
        </span>
    }
}
