//! One variable's curves, evidence and numbers.

use yew::prelude::*;

use super::curves::Curves;
use super::hover::{Hover, HoverProps};
use super::marks::{Marks, state_rows};
use super::stack::Slot;
use super::stop::Stop;
use super::surface::{Surface, use_surface};
use super::table::Subject;
use super::truth::SharedTruth;
use super::{TimeAxis, captions, legend};
use crate::app::scene::Scene;
use crate::app::state::Selection;
use crate::editor::{Action, EditError, Observable, Permission};
use crate::figures::heat_strip;
use crate::figures::text::sentence;
use crate::model::Observation;
use crate::split::deferred;
use crate::ui::hooks::drag;
use crate::ui::hooks::store::use_embedding;
use crate::ui::widgets::{Icon, icon, icon_button, lazy};

#[derive(PartialEq, Properties)]
pub(super) struct LaneProps {
    pub scene: Scene,
    pub variable: usize,
    pub axis: TimeAxis,
    pub slot: Slot,
    pub columns: usize,
    /// The selected observation, if it is this variable's.
    pub selected: Option<usize>,
    pub is_inspected: bool,
    /// `None` while pinning would be of no use.
    pub is_pinned: Option<bool>,
    pub truth: Option<SharedTruth>,
    pub show_table: Callback<Subject>,
}

#[component]
pub(super) fn Lane(props: &LaneProps) -> Html {
    let &LaneProps { variable, axis, slot, columns, selected, is_inspected, ref truth, .. } = props;
    let scene = &props.scene;
    let hover = use_state_eq(|| None::<Observation>);
    let scenario = scene.scenario();
    let playhead = scene.playhead;
    let is_editable = use_embedding().permission.allows(Permission::Evidence);
    let (surface, complaint) = use_surface(scenario.clone(), Observable::Variable(variable), axis, truth.clone());

    let captions = use_memo((scene.results.clone(), scenario.variables()[variable].clone(), axis, slot), |_| {
        let labels = captions::labels(scene, variable, axis.window.end(), slot.plot_height);
        (AttrValue::from(captions::summary(scene, variable)), labels)
    });
    let (summary, labels) = (*captions).clone();
    let stop = Stop::of(scene);
    let at_fault = stop.as_ref().map_or(Vec::new(), |stop| stop.observations().into());
    let onpointermove = {
        let hover = hover.setter();
        let surface = surface.clone();
        Callback::from(move |event: PointerEvent| {
            let is_hovering = event.buttons() == 0 && event.pointer_type() != "touch";
            hover.set(is_hovering.then(|| surface.point_under(drag::position(&event))));
        })
    };
    let leave = hover.setter();
    let name = &scenario.variables()[variable].name;
    let own = &scenario.variables()[variable];
    let [bottom, top] = match heat_strip::lowest_count(own) {
        Some(_) => [&*own.states[0], &own.states[own.states.len() - 1]],
        None => ["0", "1"],
    };
    // A hidden truth decides the state, wherever the click falls.
    let has_rows = is_editable && surface.truth.is_none() && own.states.len() <= legend::MAX_ROWS;
    let true_state = truth.as_ref().map(|truth| truth.state_at(variable, playhead));
    html! {
        <div
            class={classes!("lane", is_inspected.then_some("inspected"), slot.is_stuck.then_some("stuck"))}
            data-lane={surface.id()}
            role="group"
            aria-label={format!("Lane of {name}")}
            ~style={format!("--lane-top:{}px;height:{}px", slot.top, slot.height)}
        >
            { heading(props, &surface, name, is_editable) }
            <div class="legend">{ legend::probabilities(scene, columns, variable, playhead, true_state) }</div>
            <div
                class={if is_editable { "plot editable" } else { "plot" }}
                ref={&surface.element}
                onpointerdown={is_editable.then(|| surface.on(Surface::press_plot))}
                {onpointermove}
                onpointerleave={move |_| leave.set(None)}
            >
                { axis.backdrop(playhead) }
                if has_rows { { state_rows(&own.states) } }
                <span class="scale top" aria-hidden="true">{ top }</span>
                <span class="scale bottom" aria-hidden="true">{ bottom }</span>
                if let Some(stop) = &stop { { deferred(|| stop.view_in_lane(variable, axis)) } }
                <Curves {variable} window={axis.window} {slot} truth={truth.clone()} {summary} />
                <div class="curve-labels" aria-hidden="true">{ labels }</div>
                <Marks surface={surface.clone()} {axis} {selected} {at_fault} {is_editable} />
                if let Some(seen) = hover.filter(|seen| seen.finding.first_state() < surface.states().len()) {
                    { lazy::show::<Hover>(HoverProps { scene: scene.clone(), seen, axis, columns }) }
                }
                if let Some(cause) = complaint.as_ref() { { deferred(|| view_complaint(cause)) } }
            </div>
        </div>
    }
}

/// The variable's name, and what can be done with its lane.
fn heading(props: &LaneProps, surface: &Surface, name: &str, is_editable: bool) -> Html {
    let variable = props.variable;
    let playhead = props.scene.playhead;
    let select = surface.store.on(move |store, _| store.select(Selection::Variables(vec![variable])));
    let observe = surface.on(move |surface, _| surface.observe_at(playhead));
    let pin = |is_pinned: bool| {
        let toggle = surface.on(move |surface, _| {
            surface.focus(".pin button");
            surface.store.edit(Action::Pin(variable, !is_pinned));
        });
        let label = format!("{} {name}", if is_pinned { "Unpin" } else { "Pin" });
        let class = if is_pinned { "pin on" } else { "pin" };
        html! { <span {class}>{ icon_button(Icon::Pin, label, toggle) }</span> }
    };
    html! {
        <div class="lane-name">
            <button class="name" onclick={select}>{ name }</button>
            <div class="lane-buttons">
                if is_editable { { icon_button(Icon::Plus, format!("Observe {name} at the playhead"), observe) } }
                { Subject::Variable(variable).button(name, &props.show_table) }
                if let Some(is_pinned) = props.is_pinned { { deferred(|| pin(is_pinned)) } }
            </div>
        </div>
    }
}

/// Why an edit of the evidence was refused.
pub(super) fn view_complaint(cause: &EditError) -> Html {
    html! { <p class="complaint" role="alert">{ icon(Icon::Warning) }<span>{ sentence(&cause.to_string()) }</span></p> }
}
