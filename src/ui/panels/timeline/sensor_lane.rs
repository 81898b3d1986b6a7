//! A sensor's readings. It has no curves of its own: its readings move those of its variable.

use yew::prelude::*;

use super::TimeAxis;
use super::lane::view_complaint;
use super::legend::MAX_ROWS;
use super::marks::Marks;
use super::stack::Slot;
use super::stop::Stop;
use super::surface::{Surface, use_surface};
use super::truth::SharedTruth;
use crate::app::scene::Scene;
use crate::editor::{Observable, Permission};
use crate::figures::palette::state_style;
use crate::ui::hooks::store::use_embedding;
use crate::ui::widgets::{Icon, icon_button};

#[derive(Clone, PartialEq, Properties)]
pub struct SensorLaneProps {
    pub scene: Scene,
    pub observable: Observable,
    pub axis: TimeAxis,
    pub slot: Slot,
    /// The selected observation, if it is this sensor's.
    pub selected: Option<usize>,
    pub truth: Option<SharedTruth>,
}

#[component]
pub fn SensorLane(
    &SensorLaneProps { ref scene, observable, axis, slot, selected, ref truth }: &SensorLaneProps,
) -> Html {
    let scenario = scene.scenario();
    let playhead = scene.playhead;
    let is_editable = use_embedding().permission.allows(Permission::Evidence);
    let (surface, complaint) = use_surface(scenario.clone(), observable, axis, truth.clone());
    let name = observable.name(scenario);
    let states = observable.states(scenario);
    let at_fault = Stop::of(scene).map_or(Vec::new(), |stop| stop.observations().into());
    let observe = surface.on(move |surface, _| surface.observe_at(playhead));
    html! {
        <div
            class={classes!("lane", "readings", slot.is_stuck.then_some("stuck"))}
            data-lane={surface.id()}
            role="group"
            aria-label={format!("Lane of {name}")}
            ~style={format!("--lane-top:{}px;height:{}px", slot.top, slot.height)}
        >
            <div class="lane-name">
                <button class="name" onclick={surface.store.on(move |store, _| store.select(observable.into()))}>{ name }</button>
                <div class="lane-buttons">
                    if is_editable { { icon_button(Icon::Plus, format!("Observe {name} at the playhead"), observe) } }
                </div>
            </div>
            <div class="legend">
                for (state, reading) in states.iter().enumerate().filter(|_| states.len() <= MAX_ROWS) {
                    <div class="legend-row"><span class="state" ~style={state_style(state, states.len())}>{ reading }</span></div>
                }
            </div>
            <div
                class={if is_editable { "plot editable" } else { "plot" }}
                ref={&surface.element}
                ~style={format!("--rows:{}", states.len())}
                onpointerdown={is_editable.then(|| surface.on(Surface::press_plot))}
            >
                { axis.backdrop(playhead) }
                <Marks surface={surface.clone()} {axis} {selected} {at_fault} {is_editable} />
                if let Some(cause) = complaint.as_ref() { { view_complaint(cause) } }
            </div>
        </div>
    }
}
