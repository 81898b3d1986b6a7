//! A lane's curves. They follow the scene in every frame of a drag, while the lane around them is throttled.

use yew::prelude::*;

use super::canvas::Canvas;
use super::stack::Slot;
use super::truth::SharedTruth;
use crate::app::results::MethodResult;
use crate::app::shared::Shared;
use crate::editor::zoom::Window;
use crate::figures::lane;
use crate::split::deferred;
use crate::ui::hooks::scene::use_present_scene;

#[derive(PartialEq, Properties)]
pub(super) struct CurvesProps {
    pub variable: usize,
    pub window: Window,
    pub slot: Slot,
    pub truth: Option<SharedTruth>,
    pub summary: AttrValue,
}

#[component]
pub(super) fn Curves(&CurvesProps { variable, window, slot, ref truth, ref summary }: &CurvesProps) -> Html {
    let scene = use_present_scene();
    let scenario = scene.scenario();
    // Painting is most of a frame's work, so a lane that is out of view lets a drag pass.
    let waits = !slot.is_in_view && scene.results.iter().any(MethodResult::is_busy);
    // A new scene may come before the lane of a variable that it lacks is removed.
    let own = scenario.variables().get(variable).cloned();
    let all_curves: Vec<_> =
        scene.results.iter().map(|result| (result.in_turn().cloned(), result.stale.clone())).collect();
    let subject = (own.clone(), window, all_curves, truth.clone(), slot.plot_height);
    let shapes = use_memo((!waits).then_some(subject), |_| {
        let mut shapes =
            truth.as_ref().map_or(Vec::new(), |truth| deferred(|| truth.shapes(variable, slot.plot_height)));
        if own.is_some() {
            shapes.append(&mut lane::shapes(scenario, variable, &scene.results));
        }
        shapes
    });
    let is_waiting = scene.results.iter().all(MethodResult::is_outdated);
    html! { <Canvas shapes={Shared(shapes)} {window} {summary} {is_waiting} is_draft={scene.is_draft()} /> }
}
