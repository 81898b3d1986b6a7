//! The values under the pointer, and a ghost of what a click would observe.

use yew::prelude::*;

use super::{TimeAxis, legend, marks};
use crate::app::scene::Scene;
use crate::model::Observation;
use crate::wording::number;

#[derive(Clone, PartialEq, Properties)]
pub struct HoverProps {
    pub scene: Scene,
    pub seen: Observation,
    pub axis: TimeAxis,
    pub columns: usize,
}

#[component]
pub fn Hover(&HoverProps { ref scene, ref seen, axis, columns }: &HoverProps) -> Html {
    let time = scene.grid.nearest_stop(seen.from);
    let states = &scene.scenario().variables()[seen.variable].states;
    html! {
        <div class="hover" aria-hidden="true">
            <div class="crosshair" ~style={axis.place(time)} />
            <div class="mark point ghost" ~style={marks::style(scene.scenario(), seen, seen.finding.first_state(), axis)}>
                <span class="whole"><span>{ &states[seen.finding.first_state()] }</span></span>
            </div>
            <div class={classes!("tooltip", (axis.share(time) > 0.3).then_some("flipped"))} ~style={axis.place(time)}>
                { legend::column_heads(scene, columns, html! { <><i>{"t"}</i>{format!(" = {}, given", number(time))}<br />{ legend::given(scene) }</> }) }
                { legend::probabilities(scene, columns, seen.variable, time, None) }
            </div>
        </div>
    }
}
