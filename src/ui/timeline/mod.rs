//! Curves and evidence on one time axis: a lane for each variable, and one for the error.

mod canvas;
mod curves;
mod error_lane;
mod evidence_bar;
mod gestures;
mod lane;
mod legend;
mod marks;
mod method_lanes;
mod plot;
mod ruler;
mod stop;

use error_lane::ErrorLane;
use lane::Lane;
use ruler::Ruler;
use web_sys::Element;
use yew::prelude::*;

use super::outcomes::Scene;
use super::size::use_size;
use super::store::Selection;
use crate::editor::ticks::Ticks;
use crate::model::Scenario;

// In pixels. The first two repeat the stylesheet's heights, for the wide and the narrow layout.
const RULER_AND_ERROR_LANE: [f64; 2] = [116.0, 178.0];
const METHOD_LANE: [f64; 2] = [42.0, 70.0];
const LANE_GAP: f64 = 14.0;
const NARROW_TITLE: f64 = 28.0;
const LEGEND_ROW: f64 = 18.0;
const SHORTEST_LANE: f64 = 76.0;
const MOST_EXTRA_HEIGHT: f64 = 180.0;
const NAME_COLUMNS: f64 = 212.0;
const VALUE_COLUMN: f64 = 58.0;
/// With less room than this, each legend moves above its plot.
const SHORTEST_PLOT: f64 = 360.0;

#[derive(PartialEq, Properties)]
pub struct TimelineProps {
    pub scene: Scene,
    pub selection: Selection,
    pub inspected: usize,
}

/// The one transform from time to a place along a lane.
#[derive(Clone, Copy, PartialEq)]
struct TimeAxis {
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
pub fn Timeline(TimelineProps { scene, selection, inspected }: &TimelineProps) -> Html {
    let element = use_node_ref();
    let size = use_size(&element);
    let scrolled = use_state_eq(|| 0.0);
    let (variables, horizon) = (scene.scenario().variables(), scene.scenario().horizon());

    let gutter = NAME_COLUMNS + VALUE_COLUMN * scene.outcomes.len() as f64;
    let is_narrow = size.width < gutter + SHORTEST_PLOT;
    let plot_width = if is_narrow { size.width } else { size.width - gutter };
    let axis = TimeAxis { horizon, ticks: Ticks::within(horizon, plot_width / 60.0) };
    let room = size.height - RULER_AND_ERROR_LANE[usize::from(is_narrow)];
    let edges = lane_edges(scene.scenario(), room, is_narrow);

    // Only the lanes in view exist, and one more on either side for Tab to reach.
    let lanes_top = method_lanes::count(scene) as f64 * METHOD_LANE[usize::from(is_narrow)];
    let lanes_above = |y: f64| edges.partition_point(|&edge| lanes_top + edge < y);
    let visible = lanes_above(*scrolled).saturating_sub(2)..variables.len().min(lanes_above(*scrolled + room) + 1);
    let revealed = edges.get(*inspected..inspected + 2).filter(|_| selection.variables().len() == 1);
    use_reveal(&element, revealed.map(|lane| (*inspected, lanes_top + lane[1] - room, lanes_top + lane[0])));

    let selected = if let Selection::Observation(index) = *selection { Some(index) } else { None };
    let lane = |variable: usize| {
        let selected = selected.filter(|&index| scene.scenario().evidence()[index].variable == variable);
        let (top, height) = (edges[variable], edges[variable + 1] - edges[variable]);
        html! {
            <Lane
                key={variable}
                scene={scene.clone()}
                {variable}
                {axis}
                {top}
                {height}
                {selected}
                is_inspected={variable == *inspected}
            />
        }
    };
    let onscroll = move |event: Event| scrolled.set(event.target_unchecked_into::<Element>().scroll_top().into());
    let style = format!("--gutter:{gutter}px;--value:{VALUE_COLUMN}px;--methods:{}", scene.outcomes.len());
    html! {
        <section
            ref={element}
            class={classes!("timeline", is_narrow.then_some("narrow"))}
            aria-label="Timeline"
            ~style={style}
            {onscroll}
        >
            <Ruler scene={scene.clone()} {axis} />
            { method_lanes::view(scene, axis) }
            if variables.is_empty() {
                <p class="empty">{ "Each variable gets a lane here, with its curves and its evidence" }</p>
            }
            <div
                class="lanes"
                ~style={format!("height:{}px", edges[variables.len()])}
            >
                { for visible.map(lane) }
            </div>
            if !variables.is_empty() { <ErrorLane scene={scene.clone()} {axis} /> }
        </section>
    }
}

/// The top of each lane, and the bottom of the last. Lanes fit their legends, and share any `room` that is left.
fn lane_edges(scenario: &Scenario, room: f64, is_narrow: bool) -> Vec<f64> {
    let least = scenario.variables().iter().map(|variable| {
        let legend = LEGEND_ROW * variable.states.len().min(legend::MOST_ROWS) as f64;
        if is_narrow { NARROW_TITLE + legend + SHORTEST_LANE } else { SHORTEST_LANE.max(LANE_GAP + legend) }
    });
    let extra = ((room - least.clone().sum::<f64>()) / least.len().max(1) as f64).clamp(0.0, MOST_EXTRA_HEIGHT).floor();
    let mut edges = vec![0.0];
    least.for_each(|height| edges.push(edges[edges.len() - 1] + height + extra));
    edges
}

/// Scrolls to a variable's lane when the user selects it. With it come the least and most scrolling that show it.
#[hook]
fn use_reveal(timeline: &NodeRef, selected: Option<(usize, f64, f64)>) {
    let timeline = timeline.clone();
    use_effect_with(selected.map(|(variable, ..)| variable), move |_| {
        if let Some((timeline, (_, least, most))) = timeline.cast::<Element>().zip(selected) {
            timeline.set_scroll_top(f64::from(timeline.scroll_top()).max(least).min(most) as i32);
        }
    });
}
