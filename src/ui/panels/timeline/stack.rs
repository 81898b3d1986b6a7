//! Which lane lies where. Only the lanes near the view exist, so their places are worked out here, in pixels.

use yew::prelude::*;

use super::error_lane::Foot;
use super::{legend, method_lanes};
use crate::app::scene::Scene;
use crate::editor::Observable;
use crate::figures::geometry::Size;

// These repeat the stylesheet's heights, for the wide and the narrow layout.
const RULER: [f64; 2] = [36.0, 84.0];
const PAN_SLIDER: f64 = 24.0;
const LIKELIHOOD_ROW: f64 = 30.0;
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
const NAME_COLUMNS: f64 = 224.0;
const VALUE_COLUMN: f64 = 62.0;
const MARGINS: f64 = 116.0;
/// The columns of numbers leave a plot this much, in pixels and as a share of the timeline.
const MIN_PLOT_WIDTH: f64 = 260.0;
const MIN_PLOT_SHARE: f64 = 0.35;
/// With no room beside the plots for so many columns, each legend moves above its plot.
const MIN_COLUMNS: usize = 2;
/// There, the states' names and the margins take this much of its width.
const NARROW_NAMES: f64 = 120.0;

/// What a timeline holds between its ruler and its foot.
#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    Lanes,
    /// The heat map, which stands for every lane but the pinned ones and this variable's.
    Map(usize),
    /// This variable's lane, and the methods' own.
    Diagnostics(usize),
}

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
    /// How many of the methods have a column of numbers.
    pub columns: usize,
    /// Whether some variable's lane is out of view.
    pub hides_some: bool,
    is_narrow: bool,
    /// Whether the error lane scrolls with the rest, since it would cover too much of them.
    is_short: bool,
    gutter: f64,
    ruler: f64,
    foot: f64,
    /// The height of the questions' lanes, which lie above the variables'.
    questions: f64,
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
    /// So many `questions` have a lane.
    pub fn new(
        scene: &Scene,
        size: Size,
        contents: Contents,
        questions: usize,
        foot: Option<Foot>,
        is_zoomed: bool,
    ) -> Self {
        let variables = scene.scenario().variables();
        let (columns, is_narrow) = columns_within(size.width, scene.in_task().count());
        let gutter = NAME_COLUMNS + VALUE_COLUMN * columns as f64;
        let layout = usize::from(is_narrow);
        let ruler = RULER[layout] + if is_zoomed { PAN_SLIDER } else { 0.0 };
        let foot = match foot {
            Some(Foot::Error) => ERROR_LANE[layout],
            Some(Foot::Likelihood) => LIKELIHOOD_ROW,
            None => 0.0,
        };
        let (pinned, questions, gauges) = match contents {
            Contents::Diagnostics(_) => (&[][..], 0.0, method_lanes::count(scene) as f64 * METHOD_LANE[layout]),
            _ => (&scene.document.view.pinned[..], questions as f64 * QUESTION_LANE[layout], 0.0),
        };
        let has_map = matches!(contents, Contents::Map(_));

        // The lane that is picked in the map lies right under it.
        let (picked, rest) = match contents {
            Contents::Lanes => (None, 0..variables.len()),
            Contents::Map(own) | Contents::Diagnostics(own) => (Some(own).filter(|&own| own < variables.len()), 0..0),
        };
        let first = picked.into_iter().chain(pinned.iter().copied().filter(|&variable| Some(variable) != picked));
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
        let needed = questions + gauges + lanes.iter().map(least).sum::<f64>();
        let kept_in_view = if has_map && lanes.len() > 1 { needed + MIN_MAP_HEIGHT } else { 1.4 * ERROR_LANE[layout] };
        let is_short = size.height < ruler + kept_in_view + foot;
        let foot = if is_short { 0.0 } else { foot };
        let room = size.height - ruler - foot;
        let spare = room - needed;
        let map = if has_map { spare.max(MIN_MAP_HEIGHT) } else { 0.0 };
        let plots = lanes.iter().filter(|lane| has_curves(lane)).count().max(1) as f64;
        let extra = if has_map { 0.0 } else { (spare / plots).clamp(0.0, MAX_EXTRA_HEIGHT).floor() };
        let mut edges = vec![0.0];
        for lane in &lanes {
            edges.push(edges[edges.len() - 1] + least(lane) + if has_curves(lane) { extra } else { 0.0 });
        }
        let leaves_room = |&lane: &usize| !has_map && edges[lane + 1] + MIN_LANE_HEIGHT <= room;
        let stuck = (0..lanes.len())
            .take_while(|&lane| pinned.contains(&lanes[lane].0.variable(scene.scenario())))
            .take_while(leaves_room)
            .count();
        let plot_width = if is_narrow { size.width } else { size.width - gutter - MARGINS };
        let hides_some = has_map || (contents == Contents::Lanes && spare < 0.0 && variables.len() > 2);
        Self {
            plot_width,
            columns,
            hides_some,
            is_narrow,
            is_short,
            gutter,
            ruler,
            foot,
            questions,
            map,
            room,
            lanes,
            edges,
            stuck,
        }
    }

    pub fn classes(&self) -> Classes {
        classes!("timeline", self.is_narrow.then_some("narrow"), self.is_short.then_some("short"))
    }

    pub fn style(&self) -> String {
        let Self { gutter, columns, ruler, foot, questions, map, .. } = self;
        let lanes = self.edges[self.lanes.len()];
        let stuck = self.edges[self.stuck];
        format!(
            "--gutter:{gutter}px;--value:{VALUE_COLUMN}px;--methods:{columns};--ruler:{ruler}px;--foot:{foot}px;\
             --questions:{questions}px;--map:{map}px;--lanes:{lanes}px;--stuck:{stuck}px"
        )
    }

    /// The lanes in view, and one more on either side for Tab to reach.
    pub fn near(&self, scrolled: f64) -> impl Iterator<Item = (Observable, Slot)> {
        let top = scrolled - self.questions - self.map;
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
        let top = self.questions + self.edges[lane];
        let bottom = self.questions + self.edges[lane + 1];
        // The map must not move from under the pointer that picks in it.
        (lane >= self.stuck && self.map == 0.0).then_some((bottom - self.room, top - self.edges[self.stuck]))
    }
}

/// How many of the `methods` get a column in a timeline of this width, and whether the legends lie above their plots.
fn columns_within(width: f64, methods: usize) -> (usize, bool) {
    let beside = width - NAME_COLUMNS - MARGINS - MIN_PLOT_WIDTH.max(MIN_PLOT_SHARE * width);
    let is_narrow = beside < VALUE_COLUMN * methods.min(MIN_COLUMNS) as f64;
    let room = if is_narrow { width - NARROW_NAMES } else { beside };
    (methods.min(MIN_COLUMNS.max((room / VALUE_COLUMN) as usize)), is_narrow)
}
