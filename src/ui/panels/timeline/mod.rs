//! Curves and evidence on one time axis: a lane for each variable, and one for the error.

mod axis;
mod canvas;
mod captions;
mod curves;
mod error_lane;
mod evidence_bar;
mod gestures;
mod heat_map;
mod hover;
mod lane;
mod legend;
mod marks;
mod method_lanes;
mod plot;
mod question_lanes;
mod ruler;
mod sensor_lane;
mod stack;
mod stop;
mod surface;
mod table;
mod truth;
mod truth_bar;
mod zoom;

use axis::TimeAxis;
use error_lane::{ErrorLane, Foot};
pub use evidence_bar::EvidenceBar;
use evidence_bar::EvidenceBarProps;
pub use heat_map::HeatMap;
use heat_map::HeatMapProps;
pub use hover::Hover;
use lane::Lane;
pub use method_lanes::MethodLanes;
use method_lanes::MethodLanesProps;
pub use question_lanes::QuestionLanes;
use question_lanes::QuestionLanesProps;
use ruler::Ruler;
pub use sensor_lane::SensorLane;
use sensor_lane::SensorLaneProps;
use stack::{Contents, Stack};
use stop::Stop;
pub use table::Table;
use table::{Subject, TableProps};
use truth::SharedTruth;
pub use truth_bar::TruthBar;
use truth_bar::TruthBarProps;
use web_sys::Element;
use yew::prelude::*;

use crate::app::scene::Scene;
use crate::app::shared::Shared;
use crate::app::state::Selection;
use crate::editor::embedding::Part;
use crate::editor::timeline::MANY_VARIABLES;
use crate::editor::zoom::Window;
use crate::editor::{Observable, Permission};
use crate::split::deferred;
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::hooks::throttle::use_throttled_scene;
use crate::ui::widgets::{lazy, variable_options};

/// With no more variables than this, the lanes are overview enough.
const FEW_VARIABLES: usize = 8;

#[derive(PartialEq, Properties)]
pub struct TimelineProps {
    pub scene: Scene,
    pub selection: Selection,
    pub inspected: usize,
    pub window: Window,
    /// Whether it has only the inspected variable's lane, with what the methods report about themselves.
    #[prop_or_default]
    pub shows_diagnostics: bool,
}

#[component]
pub fn Timeline(
    &TimelineProps { ref scene, ref selection, inspected, window, shows_diagnostics }: &TimelineProps,
) -> Html {
    let store = use_store();
    let embedding = use_embedding();
    let element = use_node_ref();
    let size = use_size(&element);
    let scrolled = use_state_eq(|| 0.0);
    let wants_map = use_state(|| None);
    let table = use_state(|| None);
    let drawn = use_state(|| None::<SharedTruth>);
    let throttled = use_throttled_scene(scene);
    let scenario = scene.scenario();
    let view = &scene.document.view;
    let count = scenario.variables().len();
    let is_editable = embedding.permission.allows(Permission::Evidence);
    zoom::use_wheel(&element);

    let offers_map = count > FEW_VARIABLES && !shows_diagnostics;
    let shows_map = offers_map && wants_map.unwrap_or(count > MANY_VARIABLES);
    let foot = Foot::of(scene).filter(|_| embedding.shows(Part::Error));
    let questions = Shared(use_memo(scenario.clone(), question_lanes::with_free_time));
    let contents = match (shows_diagnostics, shows_map) {
        (true, _) => Contents::Diagnostics(inspected),
        (_, true) => Contents::Map(inspected),
        _ => Contents::Lanes,
    };
    let stack = Stack::new(scene, size, contents, questions.len(), foot, !window.is_whole());
    let columns = stack.columns;
    let axis = TimeAxis::new(window, stack.plot_width);
    // A lesson's step speaks of the variable that it selects.
    let is_sought = selection.variables().len() == 1 || (store.state().lesson.is_some() && size.height > 0.0);
    use_reveal(&element, inspected, stack.scrolling_to(inspected).filter(|_| is_sought));

    let show_table = use_callback(table.setter(), |subject, table| table.set(Some(subject)));
    let truth = (*drawn).clone().filter(|truth| view.truth.is_some() && truth.is_of(scenario));
    let selected = if let Selection::Observation(index) = *selection { Some(index) } else { None };
    let lane = |(observable, slot): (Observable, stack::Slot)| {
        let selected = selected.filter(|&index| Observable::of(&scenario.evidence()[index]) == observable);
        let Observable::Variable(variable) = observable else {
            let properties =
                SensorLaneProps { scene: scene.clone(), observable, axis, slot, selected, truth: truth.clone() };
            return deferred(
                || html! { <key={observable.number(scenario)}>{ lazy::show::<SensorLane>(properties) }</> },
            );
        };
        let is_pinned = view.pinned.contains(&variable);
        // An observation that is being dragged must not lag.
        let document =
            if has_same_evidence(&throttled, scene, observable) { &throttled } else { scene }.document.clone();
        html! {
            <Lane
                key={variable}
                scene={Scene { document, ..throttled.clone() }}
                {variable}
                {axis}
                {slot}
                {columns}
                {selected}
                is_inspected={variable == inspected}
                is_pinned={(is_pinned || stack.hides_some).then_some(is_pinned)}
                truth={truth.clone()}
                show_table={&show_table}
            />
        }
    };

    let may_simulate = (count > 0 || view.truth.is_some()) && is_editable && !shows_diagnostics;
    let scroll = scrolled.setter();
    let close_table = table.setter();
    let shown = |subject| {
        let close = Callback::from(move |()| close_table.set(None));
        lazy::show::<Table>(TableProps { scene: scene.clone(), subject, close })
    };
    let method_lanes = || MethodLanesProps { scene: scene.clone(), axis, show_table: show_table.clone() };
    let heat_map = || HeatMapProps { scene: scene.clone(), axis, inspected, show_table: show_table.clone() };
    let truth_bar = |seed| TruthBarProps {
        document: scene.document.clone(),
        seed,
        inspected,
        sensor: selection.sensor(),
        tell: drawn.setter(),
    };
    let evidence_bar = |index| EvidenceBarProps { scenario: scenario.clone(), index, axis, truth: truth.clone() };
    html! {
        <div class="timeline-frame">
            if let Some(seed) = view.truth { { deferred(|| lazy::show::<TruthBar>(truth_bar(seed))) } }
            <section
                ref={element}
                class={stack.classes()}
                aria-label="Timeline"
                ~style={stack.style()}
                onscroll={move |event: Event| scroll.set(event.target_unchecked_into::<Element>().scroll_top().into())}
            >
                <Ruler scene={throttled.clone()} {axis} {columns} {may_simulate} shows_map={offers_map.then_some(shows_map)} show_map={wants_map.setter()} />
                if !questions.is_empty() && !shows_diagnostics {
                    <div class="question-lanes">
                        { lazy::show::<QuestionLanes>(QuestionLanesProps { scene: scene.clone(), axis, questions: questions.clone() }) }
                    </div>
                }
                if shows_map { <div class="heat-map">{ deferred(|| lazy::show::<HeatMap>(heat_map())) }</div> }
                if count == 0 {
                    <p class="empty">{ "Each variable gets a lane here, with its curves and its evidence" }</p>
                }
                <div class="lanes">{ for stack.near(*scrolled).map(lane) }</div>
                if shows_diagnostics { <div class="method-lanes">{ deferred(|| lazy::show::<MethodLanes>(method_lanes())) }</div> }
                if let Some(foot) = foot {
                    <ErrorLane scene={throttled.clone()} {foot} {axis} {columns} {inspected} show_table={&show_table} />
                }
            </section>
            // A bare option would be no child at all, and Yew would rebuild the lanes when it became one.
            if let Some(stop) = Stop::of(scene) { { deferred(|| stop.view_under_lanes(axis)) } }
            // Its room is always kept, so that selecting an observation neither covers a lane nor moves one.
            if is_editable && count > 0 {
                <div class="evidence-dock">
                    if let Some(index) = selected {
                        { deferred(|| lazy::show::<EvidenceBar>(evidence_bar(index))) }
                    } else if view.truth.is_none() {
                        <p class="faint">{ "To add evidence, click in a state’s row for an instant, or drag along it for an interval." }</p>
                    }
                </div>
            }
            if let Some(subject) = table.filter(|subject: &Subject| subject.is_in(scene)) { { deferred(|| shown(subject)) } }
        </div>
    }
}

/// Whether two scenes with as many observations have the same ones on a lane.
fn has_same_evidence(a: &Scene, b: &Scene, lane: Observable) -> bool {
    let mut pairs = a.scenario().evidence().iter().zip(b.scenario().evidence().iter());
    pairs.all(|(a, b)| a == b || (Observable::of(a) != lane && Observable::of(b) != lane))
}

/// The variables to choose from. Of very many, those are the ones that the user has shown an interest in.
fn choices(document: &crate::formats::Document, own: [Option<usize>; 2]) -> Vec<(usize, String)> {
    let are_few = document.scenario.variables().len() <= MANY_VARIABLES;
    let is_offered = |variable| are_few || own.contains(&Some(variable)) || document.view.pinned.contains(&variable);
    variable_options(&document.scenario, is_offered)
}

/// Scrolls to a variable's lane when the user selects it, given the least and most scrolling that show it.
#[hook]
fn use_reveal(timeline: &NodeRef, variable: usize, scrolling: Option<(f64, f64)>) {
    let timeline = timeline.clone();
    use_effect_with(scrolling.map(|_| variable), move |_| {
        if let Some((timeline, (least, most))) = timeline.cast::<Element>().zip(scrolling) {
            timeline.set_scroll_top(f64::from(timeline.scroll_top()).max(least).min(most) as i32);
        }
    });
}
