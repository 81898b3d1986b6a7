//! One variable's curves, evidence and numbers.

use yew::prelude::*;

use super::canvas::Canvas;
use super::gestures::Surface;
use super::stop::Stop;
use super::{TimeAxis, curves, evidence_bar, legend, marks};
use crate::editor::Gesture;
use crate::model::Observation;
use crate::model::wording::number;
use crate::ui::drag;
use crate::ui::outcomes::{Outcome, Scene};
use crate::ui::shared::Shared;
use crate::ui::store::{Selection, use_store};
use crate::ui::widgets::{Icon, icon, icon_button, sentence, use_refusal};

#[derive(PartialEq, Properties)]
pub(super) struct LaneProps {
    pub scene: Scene,
    pub variable: usize,
    pub axis: TimeAxis,
    pub top: f64,
    pub height: f64,
    /// The selected observation, if it is this variable's.
    pub selected: Option<usize>,
    pub is_inspected: bool,
}

#[component]
pub(super) fn Lane(props: &LaneProps) -> Html {
    let &LaneProps { ref scene, variable, axis, top, height, selected, is_inspected } = props;
    let (scenario, playhead) = (scene.scenario(), scene.playhead);
    let (complaint, hover) = (use_refusal(), use_state_eq(|| None));
    let surface = Surface {
        store: use_store(),
        scenario: scenario.clone(),
        variable,
        element: use_node_ref(),
        complain: complaint.setter(),
    };
    let traces: Vec<_> = scene.outcomes.iter().map(|outcome| (outcome.trace.clone(), outcome.stale.clone())).collect();
    let shapes = use_memo((scenario.variables()[variable].clone(), axis, traces), |_| {
        curves::shapes(scenario, variable, &scene.outcomes)
    });

    let stop = Stop::of(scene);
    let at_fault = stop.as_ref().map_or(&[][..], Stop::observations);
    let onpointermove = {
        let hover = hover.setter();
        surface.on(move |surface, event: PointerEvent| {
            let is_hovering = event.buttons() == 0 && event.pointer_type() != "touch";
            hover.set(is_hovering.then(|| surface.point_under(drag::position(&event))));
        })
    };
    let leave = hover.setter();
    let observe_now = surface.on(move |surface, _| {
        surface.add(Observation { variable, state: 0, from: playhead, to: playhead }, Gesture::begin())
    });
    let name = &scenario.variables()[variable].name;
    html! {
        <div
            class={classes!("lane", is_inspected.then_some("inspected"))}
            role="group"
            aria-label={format!("Lane of {name}")}
            ~style={format!("top:{top}px;height:{height}px")}
        >
            <div class="lane-name">
                <button
                    class="name"
                    onclick={surface.store.on(move |store, _| store.select(Selection::Variables(vec![variable])))}
                >
                    { name }
                </button>
                { icon_button(Icon::Plus, format!("Observe {name} at the playhead"), observe_now) }
            </div>
            <div class="legend">{ legend::probabilities(scene, variable, playhead) }</div>
            <div
                class="plot editable"
                ref={&surface.element}
                onpointerdown={surface.on(Surface::press_plot)}
                {onpointermove}
                onpointerleave={move |_| leave.set(None)}
            >
                { axis.backdrop(playhead) }
                <span class="scale top">{ "1" }</span>
                <span class="scale bottom">{ "0" }</span>
                if let Some(stop) = &stop { { stop.view_in_lane(variable, axis) } }
                <Canvas shapes={Shared(shapes)} is_waiting={scene.outcomes.iter().all(Outcome::is_outdated)} />
                { marks::view(&surface, axis, selected, at_fault) }
                if let Some(seen) = hover.filter(|seen| seen.state < surface.states().len()) {
                    { view_hover(scene, &seen, axis) }
                }
            </div>
            <div
                class="lane-tools"
                ~style={format!("--at:{:.3}", selected.map_or(0.5, |index| axis.share(scenario.evidence()[index].from)))}
            >
                if let Some(cause) = &*complaint {
                    <p class="complaint" role="alert">{ icon(Icon::Warning) }<span>{ sentence(cause) }</span></p>
                } else if let Some(index) = selected {
                    { evidence_bar::view(&surface, index) }
                }
            </div>
        </div>
    }
}

/// The values under the pointer, and a ghost of what a click would observe.
fn view_hover(scene: &Scene, seen: &Observation, axis: TimeAxis) -> Html {
    let time = scene.sampling.nearest_stop(seen.from);
    let states = &scene.scenario().variables()[seen.variable].states;
    html! {
        <div class="hover" aria-hidden="true">
            <div class="crosshair" ~style={axis.place(time)} />
            <div class="mark point ghost" ~style={marks::style(seen, states.len(), axis)}>
                <span class="whole"><span>{ &states[seen.state] }</span></span>
            </div>
            <div class={classes!("tooltip", (axis.share(time) > 0.3).then_some("flipped"))} ~style={axis.place(time)}>
                { legend::column_heads(scene, html! { <><i>{"t"}</i>{format!(" = {}", number(time))}</> }) }
                { legend::probabilities(scene, seen.variable, time) }
            </div>
        </div>
    }
}
