//! The time axis. Dragging along it moves the playhead.

use yew::prelude::*;

use super::stop::Stop;
use super::zoom::{PanSlider, ZoomButtons, zoom_by};
use super::{TimeAxis, legend};
use crate::app::scene::Scene;
use crate::editor::Action;
use crate::split::deferred;
use crate::ui::hooks::drag::{self, Phase};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon};
use crate::wording;

/// A tick within so many pixels of the flag gives way to it.
const FLAG_CLEARANCE: f64 = 26.0;

#[derive(PartialEq, Properties)]
pub(super) struct RulerProps {
    pub scene: Scene,
    pub axis: TimeAxis,
    pub columns: usize,
    pub may_simulate: bool,
    /// `None` if no heat map is on offer.
    pub shows_map: Option<bool>,
    pub show_map: UseStateSetter<Option<bool>>,
}

#[component]
pub(super) fn Ruler(props: &RulerProps) -> Html {
    let &RulerProps { ref scene, axis, columns, .. } = props;
    let store = use_store();
    let track = use_node_ref();
    let horizon = axis.window.horizon;
    let unlisted = scene.in_task().count() - columns;
    let playhead = scene.playhead;
    let onpointerdown = {
        let track = track.clone();
        let scenario = scene.scenario().clone();
        store.on(move |store, press: PointerEvent| {
            let store = store.clone();
            let track = track.clone();
            let scenario = scenario.clone();
            let seek = move |at| {
                // Evidence is where the curves jump, so the playhead is drawn to it, as it is to the labelled ticks.
                let time = axis.time_at(drag::share_of(&track, at).x);
                let ends = scenario.evidence().iter().flat_map(|seen| [seen.from, seen.to]);
                let is_near = |&end: &f64| axis.shows(end) && (end - time).abs() < 0.003 * axis.window.span;
                let magnet = ends.chain([horizon, axis.ticks.nearest(time)]).find(is_near);
                store.seek(magnet.unwrap_or(time));
            };
            seek(drag::position(&press));
            drag::follow(&press, move |phase, at| {
                if phase == Phase::Moved {
                    seek(at);
                }
            });
        })
    };
    let sampling = scene.grid.clone();
    let onkeydown = store.on(move |store, event: KeyboardEvent| {
        let playhead = store.state().playhead;
        let stride = if event.shift_key() { 1 } else { 10 };
        let is_plain = !event.ctrl_key() && !event.meta_key();
        store.seek(match &*event.key() {
            "ArrowLeft" | "ArrowDown" => sampling.stop_after(playhead, -stride),
            "ArrowRight" | "ArrowUp" => sampling.stop_after(playhead, stride),
            "Home" => 0.0,
            "End" => horizon,
            "+" | "=" if is_plain => return zoom_by(store, 2.0),
            "-" if is_plain => return zoom_by(store, 0.5),
            _ => return,
        });
        event.prevent_default();
    });
    let stop = Stop::of(scene);
    let is_clear = |&tick: &f64| {
        let pixels_from = |stop: &Stop| axis.width * (axis.share(stop.time()).clamp(0.0, 1.0) - axis.share(tick)).abs();
        stop.as_ref().is_none_or(|stop| pixels_from(stop) > FLAG_CLEARANCE)
    };
    html! {
        <div class="ruler">
            { corner_tools(&store, props) }
            { legend::column_heads(scene, columns, html! { <>{ "probability, given " }<br />{ legend::given(scene) }</> }) }
            if unlisted > 0 {
                <span class="unlisted" title="Each lane’s table has the numbers of all the methods">{ format!("+{unlisted} more") }</span>
            }
            <div
                class="track"
                ref={track}
                role="slider"
                tabindex="0"
                aria-label="Playhead"
                aria-valuemin="0"
                aria-valuemax={horizon.to_string()}
                aria-valuenow={playhead.to_string()}
                {onpointerdown}
                {onkeydown}
            >
                for tick in axis.ticks_in_view().filter(is_clear) {
                    <span class="tick" ~style={axis.place(tick)}>
                        { if tick < 1e6 { wording::number(tick) } else { format!("{tick:e}") } }
                    </span>
                }
                if axis.shows(playhead) { <span class="knob" ~style={axis.place(playhead)} /> }
            </div>
            <ZoomButtons window={axis.window} />
            if !axis.window.is_whole() { { deferred(|| html! { <PanSlider window={axis.window} /> }) } }
            if let Some(stop) = &stop { <div class="flags">{ deferred(|| stop.view_in_ruler(&store, axis)) }</div> }
        </div>
    }
}

fn corner_tools(store: &Store, props: &RulerProps) -> Html {
    let truth = props.scene.document.view.truth;
    let show_map = props.show_map.clone();
    html! {
        <div class="corner-tools">
            if props.may_simulate {
                <button
                    class="simulate"
                    title="Draw a hidden truth, and reveal parts of it as evidence"
                    aria-pressed={truth.is_some().to_string()}
                    onclick={store.doing(Action::SetTruth(truth.xor(Some(1))))}
                >
                    { icon(Icon::Dice) }{ "Simulate" }
                </button>
            }
            if let Some(shows_map) = props.shows_map {
                <button
                    class="icon-button"
                    title="Heat map of all variables"
                    aria-label="Heat map"
                    aria-pressed={shows_map.to_string()}
                    onclick={move |_| show_map.set(Some(!shows_map))}
                >
                    { icon(Icon::Map) }
                </button>
            }
        </div>
    }
}
