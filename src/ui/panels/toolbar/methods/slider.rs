//! The two sliders that lead from single variables to exact: the cap on automatic clusters, and the cumulants' order.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::editor::{Action, Gesture};
use crate::formats::Document;
use crate::inference::clustering::useful_caps;
use crate::inference::joint::MAX_JOINT_STATES;
use crate::inference::methods::cumulants::{self, ORDER};
use crate::ui::hooks::store::use_store;
use crate::wording::count;

/// A higher order is seldom quicker than exact.
const MAX_ORDER_BELOW_EXACT: usize = 6;

#[derive(PartialEq, Properties)]
pub struct SliderProps {
    pub document: Shared<Document>,
    pub label: &'static str,
}

#[component]
pub fn ClusterSlider(&SliderProps { ref document, label }: &SliderProps) -> Html {
    let view = &document.view;
    let (caps, whole) = useful_caps(&document.scenario);
    let cap = view.cluster_states.unwrap_or(0.0);
    let stop = caps.partition_point(|&other| other <= cap);
    let text = match stop {
        0 if view.cluster_states.is_none() && !view.clusters.is_empty() => "your groups".into(),
        0 => "single variables".into(),
        _ if cap >= whole => "exact".into(),
        _ => format!("≤ {} states", count(cap)),
    };
    let last = caps.len();
    let action = Callback::from(move |stop: usize| Action::CapClusters(caps.get(stop.wrapping_sub(1)).copied()));
    html! { <Slider {label} {stop} {last} {text} {action} /> }
}

#[component]
pub fn OrderSlider(&SliderProps { ref document, label }: &SliderProps) -> Html {
    let sizes = document.scenario.variables().iter().map(|variable| variable.states.len() as f64);
    let variables = sizes.clone().filter(|&states| states > 1.0).count();
    let mut orders: Vec<usize> = (1..variables.min(MAX_ORDER_BELOW_EXACT + 1)).collect();
    if sizes.product::<f64>() <= MAX_JOINT_STATES {
        orders.push(variables.max(1));
    }
    let settings = document.view.settings.get(cumulants::METHOD.name);
    let order = settings.and_then(|chosen| chosen.get(ORDER.name)).copied().or(ORDER.default).unwrap_or(1.0) as usize;
    let text = match order {
        _ if order >= variables => "exact".into(),
        1 => "single variables".into(),
        2 => "pairs".into(),
        3 => "triples".into(),
        _ => format!("sets of {order}"),
    };
    let stop = orders.partition_point(|&other| other <= order).saturating_sub(1);
    let last = orders.len().saturating_sub(1);
    let action = Callback::from(move |stop: usize| {
        Action::ChooseSetting(&cumulants::METHOD, &ORDER, orders.get(stop).map(|&order| order as f64))
    });
    html! { <Slider {label} {stop} {last} {text} {action} /> }
}

/// A slider with stops from 0 to `last`. A drag is one step to undo.
#[derive(PartialEq, Properties)]
struct Stops {
    label: &'static str,
    stop: usize,
    last: usize,
    text: String,
    action: Callback<usize, Action>,
}

#[component]
fn Slider(&Stops { label, stop, last, ref text, ref action }: &Stops) -> Html {
    let input = use_node_ref();
    let gesture = use_mut_ref(Gesture::begin);
    let oninput = {
        let gesture = gesture.clone();
        let action = action.clone();
        use_store().on(move |store, event: InputEvent| {
            let stop = event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize;
            let gesture = *gesture.borrow();
            _ = store.try_edit(action.emit(stop), gesture);
        })
    };
    {
        // A value that is set before its maximum would be cut down to the old one.
        let input = input.clone();
        use_effect(move || input.cast::<HtmlInputElement>().map_or((), |input| input.set_value(&stop.to_string())));
    }
    html! {
        <span class="method-slider">
            <input
                ref={input}
                type="range"
                max={last.to_string()}
                disabled={last == 0}
                aria-label={label}
                aria-valuetext={text.clone()}
                {oninput}
                onchange={move |_| _ = gesture.replace(Gesture::begin())}
            />
            <span>{ text }</span>
        </span>
    }
}
