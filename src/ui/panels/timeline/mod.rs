//! Curves and evidence on one time axis: a lane for each variable, and one for the error.

mod canvas;
mod captions;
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

use error_lane::ErrorLane;
pub use evidence_bar::EvidenceBar;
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
use stack::Stack;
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
use crate::editor::ticks::Ticks;
use crate::editor::timeline::MANY_VARIABLES;
use crate::editor::{Action, Observable, Permission};
use crate::ui::hooks::size::use_size;
use crate::ui::hooks::store::{use_embedding, use_store};
use crate::ui::widgets::{Icon, icon, lazy, variable_options};

/// With no more variables than this, the lanes are overview enough.
const FEW_VARIABLES: usize = 8;

#[derive(PartialEq, Properties)]
pub struct TimelineProps {
    pub scene: Scene,
    pub selection: Selection,
    pub inspected: usize,
}

/// The one transform from time to a place along a lane.
#[derive(Clone, Copy, PartialEq)]
pub struct TimeAxis {
    horizon: f64,
    ticks: Ticks,
}

impl TimeAxis {
    fn share(self, time: f64) -> f64 {
        time / self.horizon
    }

    /// The inline style that puts an element at a time.
    fn place(self, time: f64) -> String {
        format!("left:{:.3}%", 100.0 * self.share(time))
    }

    /// What lies behind and across any plot: the grid's lines and the playhead.
    fn backdrop(self, playhead: f64) -> Html {
        html! {
            <>
                <div
                    class="grid-lines"
                    ~style={format!("background-size:{}% 100%", 100.0 * self.share(self.ticks.step))}
                />
                <div class="playhead" ~style={self.place(playhead)} />
            </>
        }
    }
}

#[component]
pub fn Timeline(&TimelineProps { ref scene, ref selection, inspected }: &TimelineProps) -> Html {
    let store = use_store();
    let embedding = use_embedding();
    let element = use_node_ref();
    let size = use_size(&element);
    let scrolled = use_state_eq(|| 0.0);
    let wants_map = use_state(|| None);
    let table = use_state(|| None);
    let drawn = use_state(|| None::<SharedTruth>);
    let scenario = scene.scenario();
    let view = &scene.document.view;
    let count = scenario.variables().len();
    let horizon = scenario.horizon();

    let shows_map = count > FEW_VARIABLES && wants_map.unwrap_or(count > MANY_VARIABLES);
    let shows_error = count > 0 && embedding.shows(Part::Error);
    let questions = Shared(use_memo(scenario.clone(), question_lanes::with_free_time));
    let stack = Stack::new(scene, size, questions.len(), shows_error, shows_map.then_some(inspected));
    let axis = TimeAxis { horizon, ticks: Ticks::within(horizon, stack.plot_width / 60.0) };
    use_reveal(&element, inspected, stack.scrolling_to(inspected).filter(|_| selection.variables().len() == 1));

    let show_table = use_callback(table.setter(), |subject, table| table.set(Some(subject)));
    let truth = (*drawn).clone().filter(|truth| view.truth.is_some() && truth.is_of(scenario));
    let selected = if let Selection::Observation(index) = *selection { Some(index) } else { None };
    let lane = |(observable, slot): (Observable, stack::Slot)| {
        let selected = selected.filter(|&index| Observable::of(&scenario.evidence()[index]) == observable);
        let Observable::Variable(variable) = observable else {
            let properties =
                SensorLaneProps { scene: scene.clone(), observable, axis, slot, selected, truth: truth.clone() };
            return html! { <key={observable.number(scenario)}>{ lazy::show::<SensorLane>(properties) }</> };
        };
        let is_pinned = view.pinned.contains(&variable);
        html! {
            <Lane
                key={variable}
                scene={scene.clone()}
                {variable}
                {axis}
                {slot}
                {selected}
                is_inspected={variable == inspected}
                is_pinned={(is_pinned || stack.hides_some).then_some(is_pinned)}
                truth={truth.clone()}
                show_table={&show_table}
            />
        }
    };

    let may_simulate = (count > 0 || view.truth.is_some()) && embedding.permission.allows(Permission::Evidence);
    let scroll = scrolled.setter();
    let toggle_map = wants_map.setter();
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
    html! {
        <div class="timeline-frame">
            if let Some(seed) = view.truth { { lazy::show::<TruthBar>(truth_bar(seed)) } }
            <section
                ref={element}
                class={stack.classes()}
                aria-label="Timeline"
                ~style={stack.style(scene.results.len())}
                onscroll={move |event: Event| scroll.set(event.target_unchecked_into::<Element>().scroll_top().into())}
            >
                <Ruler scene={scene.clone()} {axis}>
                    if may_simulate {
                        <button
                            class="simulate"
                            title="Draw a hidden truth, and reveal parts of it as evidence"
                            aria-pressed={view.truth.is_some().to_string()}
                            onclick={store.doing(Action::SetTruth(view.truth.xor(Some(1))))}
                        >
                            { icon(Icon::Dice) }{ "Simulate" }
                        </button>
                    }
                    if count > FEW_VARIABLES {
                        <button
                            class="icon-button"
                            title="Heat map of all variables"
                            aria-label="Heat map"
                            aria-pressed={shows_map.to_string()}
                            onclick={move |_| toggle_map.set(Some(!shows_map))}
                        >
                            { icon(Icon::Map) }
                        </button>
                    }
                </Ruler>
                if stack.gauges > 0.0 {
                    <div class="method-lanes">
                        if !questions.is_empty() {
                            { lazy::show::<QuestionLanes>(QuestionLanesProps { scene: scene.clone(), axis, questions: questions.clone() }) }
                        }
                        if method_lanes::count(scene) > 0 { { lazy::show::<MethodLanes>(method_lanes()) } }
                    </div>
                }
                if shows_map { <div class="heat-map">{ lazy::show::<HeatMap>(heat_map()) }</div> }
                if count == 0 {
                    <p class="empty">{ "Each variable gets a lane here, with its curves and its evidence" }</p>
                }
                <div class="lanes">{ for stack.near(*scrolled).map(lane) }</div>
                if shows_error { <ErrorLane scene={scene.clone()} {axis} {inspected} show_table={&show_table} /> }
            </section>
            if let Some(subject) = table.filter(|subject: &Subject| subject.is_in(scene)) { { shown(subject) } }
        </div>
    }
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
