//! Which lane lies where. Only the lanes near the view exist, so their places are worked out here, in pixels.

use yew::prelude::*;

use super::{legend, method_lanes};
use crate::app::scene::Scene;
use crate::editor::Observable;
use crate::figures::geometry::Size;

// These repeat the stylesheet's heights, for the wide and the narrow layout.
const RULER: [f64; 2] = [36.0, 60.0];
const ERROR_LANE: [f64; 2] = [80.0, 124.0];
const METHOD_LANE: [f64; 2] = [42.0, 70.0];
const QUESTION_LANE: [f64; 2] = [84.0, 120.0];
const LANE_GAP: f64 = 14.0;
const NARROW_TITLE: f64 = 28.0;
const LEGEND_ROW: f64 = 18.0;
const READING_ROW: f64 = 22.0;
const MIN_LANE_HEIGHT: f64 = 76.0;
const MIN_MAP_HEIGHT: f64 = 96.0;
const MAX_EXTRA_HEIGHT: f64 = 180.0;
const NAME_COLUMNS: f64 = 212.0;
const VALUE_COLUMN: f64 = 58.0;
const MARGINS: f64 = 104.0;
/// With less room than this, each legend moves above its plot.
const MIN_PLOT_HEIGHT: f64 = 280.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Slot {
    pub top: f64,
    pub height: f64,
    pub plot_height: f64,
    /// Whether it stays under the ruler while the others scroll.
    pub is_stuck: bool,
    pub is_in_view: bool,
}

pub struct Stack {
    pub plot_width: f64,
    /// The height of the questions' lanes and the methods' own.
    pub gauges: f64,
    /// Whether some variable's lane is out of view.
    pub hides_some: bool,
    is_narrow: bool,
    /// Whether the error lane scrolls with the rest, since it would cover too much of them.
    is_short: bool,
    gutter: f64,
    map: f64,
    /// What the ruler and the error lane leave.
    room: f64,
    /// What each lane shows and its legend's height, the pinned ones first. A sensor's comes after its variable's.
    lanes: Vec<(Observable, f64)>,
    /// The top of each lane, and the bottom of the last.
    edges: Vec<f64>,
    stuck: usize,
}

impl Stack {
    /// So many `questions` have a lane. The heat map stands for every lane but the pinned ones and the one `under_map`.
    pub fn new(scene: &Scene, size: Size, questions: usize, shows_error: bool, under_map: Option<usize>) -> Self {
        let variables = scene.scenario().variables();
        let pinned = &scene.document.view.pinned;
        let gutter = NAME_COLUMNS + VALUE_COLUMN * scene.results.len() as f64;
        let is_narrow = size.width < gutter + MARGINS + MIN_PLOT_HEIGHT;
        let layout = usize::from(is_narrow);
        let gauges = method_lanes::count(scene) as f64 * METHOD_LANE[layout] + questions as f64 * QUESTION_LANE[layout];

        // The lane that is picked in the map lies right under it.
        let picked = under_map.filter(|&variable| variable < variables.len());
        let first = picked.into_iter().chain(pinned.iter().copied().filter(|&variable| Some(variable) != picked));
        let rest = 0..if under_map.is_some() { 0 } else { variables.len() };
        let order = first.chain(rest.filter(|variable| !pinned.contains(variable)));
        let legend = |variable: usize| LEGEND_ROW * variables[variable].states.len().min(legend::MAX_ROWS) as f64;
        let sensors = scene.scenario().sensors();
        let mut sensors_of = vec![Vec::new(); if sensors.is_empty() { 0 } else { variables.len() }];
        for (index, sensor) in sensors.iter().enumerate() {
            sensors_of[sensor.variable].push((Observable::Sensor(index), 0.0));
        }
        let mut lanes = Vec::new();
        for variable in order {
            lanes.push((Observable::Variable(variable), legend(variable)));
            lanes.extend_from_slice(sensors_of.get(variable).map_or(&[], Vec::as_slice));
        }
        let least = |&(observable, legend): &(Observable, f64)| match observable {
            Observable::Sensor(index) => {
                let rows = sensors[index].states.len().clamp(2, legend::MAX_ROWS) as f64;
                LANE_GAP + READING_ROW * rows + if is_narrow { NARROW_TITLE } else { 0.0 }
            }
            _ if is_narrow => NARROW_TITLE + legend + MIN_LANE_HEIGHT,
            _ => MIN_LANE_HEIGHT.max(LANE_GAP + legend),
        };
        let has_curves = |lane: &(Observable, f64)| matches!(lane.0, Observable::Variable(_));
        let needed = gauges + lanes.iter().map(least).sum::<f64>();
        let crowds_the_map = lanes.len() > 1 && under_map.is_some();
        let kept_in_view = if crowds_the_map { needed + MIN_MAP_HEIGHT } else { 1.4 * ERROR_LANE[layout] };
        let is_short = size.height < RULER[layout] + kept_in_view + ERROR_LANE[layout];
        let room = size.height - RULER[layout] - if shows_error && !is_short { ERROR_LANE[layout] } else { 0.0 };
        let spare = room - needed;
        let (map, extra) = match under_map {
            Some(_) => (spare.max(MIN_MAP_HEIGHT), 0.0),
            None => (
                0.0,
                (spare / lanes.iter().filter(|lane| has_curves(lane)).count().max(1) as f64)
                    .clamp(0.0, MAX_EXTRA_HEIGHT)
                    .floor(),
            ),
        };
        let mut edges = vec![0.0];
        for lane in &lanes {
            edges.push(edges[edges.len() - 1] + least(lane) + if has_curves(lane) { extra } else { 0.0 });
        }
        let leaves_room = |&lane: &usize| under_map.is_none() && edges[lane + 1] + MIN_LANE_HEIGHT <= room;
        let stuck = (0..lanes.len())
            .take_while(|&lane| pinned.contains(&lanes[lane].0.variable(scene.scenario())))
            .take_while(leaves_room)
            .count();
        let plot_width = if is_narrow { size.width } else { size.width - gutter - MARGINS };
        let hides_some = under_map.is_some() || (spare < 0.0 && variables.len() > 2);
        Self { plot_width, gauges, hides_some, is_narrow, is_short, gutter, map, room, lanes, edges, stuck }
    }

    pub fn classes(&self) -> Classes {
        classes!("timeline", self.is_narrow.then_some("narrow"), self.is_short.then_some("short"))
    }

    pub fn style(&self, methods: usize) -> String {
        let Self { gutter, gauges, map, .. } = self;
        let lanes = self.edges[self.lanes.len()];
        let stuck = self.edges[self.stuck];
        format!(
            "--gutter:{gutter}px;--value:{VALUE_COLUMN}px;--methods:{methods};\
             --gauges:{gauges}px;--map:{map}px;--lanes:{lanes}px;--stuck:{stuck}px"
        )
    }

    /// The lanes in view, and one more on either side for Tab to reach.
    pub fn near(&self, scrolled: f64) -> impl Iterator<Item = (Observable, Slot)> {
        let top = scrolled - self.gauges - self.map;
        let first = self.edges[1..].partition_point(|&edge| edge <= top + self.edges[self.stuck]);
        let in_view = first..self.edges.partition_point(|&edge| edge < top + self.room - LANE_GAP);
        let near = first.saturating_sub(1).max(self.stuck)..self.lanes.len().min(in_view.end + 1);
        (0..self.stuck).chain(near).map(move |lane| {
            let (observable, legend) = self.lanes[lane];
            let top = self.edges[lane];
            let height = self.edges[lane + 1] - top;
            let is_stuck = lane < self.stuck;
            let plot_height = height - LANE_GAP - if self.is_narrow { NARROW_TITLE + legend } else { 0.0 };
            (observable, Slot { top, height, plot_height, is_stuck, is_in_view: is_stuck || in_view.contains(&lane) })
        })
    }

    /// The least and the most scrolling that show a variable's lane, if it has to be scrolled to.
    pub fn scrolling_to(&self, variable: usize) -> Option<(f64, f64)> {
        let lane = self.lanes.iter().position(|&(other, _)| other == Observable::Variable(variable))?;
        let top = self.gauges + self.edges[lane];
        let bottom = self.gauges + self.edges[lane + 1];
        // The map must not move from under the pointer that picks in it.
        (lane >= self.stuck && self.map == 0.0).then_some((bottom - self.room, top - self.edges[self.stuck]))
    }
}
