//! The curves as a figure: a panel for each variable, with its evidence under it.

use super::content::{given, series, with_unit};
use super::geometry::{Rect, simplified};
use super::legend::{Legend, Sign};
use super::palette::{NEUTRAL, method_dashes, state_colour};
use super::svg::{CENTRED, HEIGHT, LINE, MARGIN, RIGHT, STRONG_LINE, Svg, WIDTH, at, fitted};
use crate::app::scene::Scene;
use crate::editor::ticks::Ticks;
use crate::formats::Point;
use crate::formats::export::csv::MethodEstimates;
use crate::inference::{Estimate, Layout};
use crate::model::{Observation, Scenario, Variable};
use crate::wording::{count, number, rounded};

/// A figure of more panels could not be read on a slide.
pub const MAX_PANELS: usize = 9;
/// The room for the scale of probabilities, and for the evidence.
const SCALE: f64 = 50.0;
const STRIP: f64 = 18.0;
const GUTTER: f64 = 10.0;

/// Every variable if they fit. Otherwise `first`, those that the file compares, the observed ones, and then the rest.
pub fn usual_variables(scene: &Scene, first: usize) -> Vec<usize> {
    let scenario = scene.scenario();
    let mut chosen = Vec::new();
    let compared = scene.document.view.compare.iter().filter_map(|name| scenario.network().variable_named(name));
    let observed = scenario.evidence().iter().map(|seen| seen.variable);
    for variable in [first].into_iter().chain(compared).chain(observed).chain(0..MAX_PANELS) {
        if chosen.len() < MAX_PANELS && !chosen.contains(&variable) {
            chosen.push(variable);
        }
    }
    (0..scenario.variables().len()).filter(|variable| chosen.contains(variable)).collect()
}

pub fn figure(scene: &Scene, variables: &[usize]) -> String {
    let scenario = scene.scenario();
    let all = series(scene);
    let mut subtitle = format!("Probability of each state, {}", given(scene));
    if (2..scenario.variables().len()).contains(&variables.len()) {
        subtitle += &format!(" ({} of {} variables)", variables.len(), count(scenario.variables().len() as f64));
    }
    let (mut svg, top) = Svg::new(scenario.title(), &subtitle);
    let legend = legend(scene, &all, variables);
    let bottom = HEIGHT - 24.0 - legend.height();
    legend.draw(&mut svg, at(MARGIN, bottom));

    let columns = variables.len().div_ceil(3);
    let rows = variables.len().div_ceil(columns);
    let cell = at((WIDTH - 2.0 * MARGIN + GUTTER) / columns as f64, (bottom - 42.0 - top) / rows as f64);
    let layout = Layout::of(scenario.network());
    let width = cell.x - GUTTER - SCALE;
    for (row, members) in variables.chunks(columns).enumerate() {
        // Plots in one row share their top and bottom, so that they can be compared by eye.
        let headings: Vec<Legend> =
            members.iter().map(|&member| heading(&scenario.variables()[member], width)).collect();
        let head = headings.iter().map(Legend::height).fold(0.0, f64::max) + 8.0;
        let strip = if scenario.evidence().iter().any(|seen| members.contains(&seen.variable)) { STRIP } else { 0.0 };
        for (column, &variable) in members.iter().enumerate() {
            let corner = at(MARGIN + SCALE + cell.x * column as f64, top + cell.y * row as f64);
            let size = at(width, (cell.y - 14.0 - head - strip).max(8.0));
            let origin = corner + at(0.0, head + size.y);
            let panel = Panel { scenario, variable, origin, size, floor: origin.y + strip };
            headings[column].draw(&mut svg, corner);
            panel.axes(&mut svg, column == 0, (row + 1) * columns + column >= variables.len());
            panel.evidence(&mut svg);
            for series in &all {
                panel.curves(&mut svg, series, layout.range(variable).start);
            }
        }
    }
    svg.finish()
}

fn heading(variable: &Variable, width: f64) -> Legend {
    let mut heading = Legend::new(width);
    heading.add(Sign::Heading, &fitted(&variable.name, 18.0, 0.6 * width));
    heading.add_states(&variable.states);
    heading
}

fn legend(scene: &Scene, all: &[MethodEstimates], variables: &[usize]) -> Legend {
    let mut legend = Legend::new(WIDTH - 2.0 * MARGIN);
    for result in scene.results.iter().filter(|result| !result.is_refused()) {
        let stop = result.failure().and_then(|failure| failure.time);
        let stop = stop.map_or_else(String::new, |time| format!(" (fails at {})", rounded(time, 6)));
        legend.add(Sign::Line(method_dashes(result.method())), &format!("{}{stop}", result.method().label));
    }
    if all.iter().any(MethodEstimates::has_band) {
        legend.add(Sign::Area(LINE), "95% interval");
    }
    let drawn = || scene.scenario().evidence().iter().filter(|seen| variables.contains(&seen.variable));
    if drawn().any(Observation::is_point) {
        legend.add(Sign::Diamond, "seen at an instant");
    }
    if !drawn().all(Observation::is_point) {
        legend.add(Sign::Bar, "seen throughout");
    }
    legend
}

struct Panel<'a> {
    scenario: &'a Scenario,
    variable: usize,
    /// Where time and probability are 0.
    origin: Point,
    size: Point,
    /// The height of the time axis, which lies under any evidence.
    floor: f64,
}

impl Panel<'_> {
    fn place(&self, time: f64, probability: f64) -> Point {
        self.origin + at(self.size.x * (time / self.scenario.horizon()), -self.size.y * probability)
    }

    fn states(&self) -> usize {
        self.scenario.variables()[self.variable].states.len()
    }

    fn axes(&self, svg: &mut Svg, is_leftmost: bool, is_lowest: bool) {
        let horizon = self.scenario.horizon();
        for level in Ticks::within(1.0, if self.size.y > 240.0 { 5.0 } else { 2.0 }).up_to(1.0) {
            let left = self.place(0.0, level);
            svg.stroke(&format!("M{left}h{:.1}", self.size.x), if level == 0.0 { STRONG_LINE } else { LINE }, 1.0, &[]);
            svg.text(left + at(-10.0, 5.0), 14.0, RIGHT, &number(level));
        }
        if is_leftmost {
            svg.open(&format!("transform=\"translate({}) rotate(-90)\"", self.place(0.0, 0.5) - at(40.0, 0.0)));
            svg.text(at(0.0, 0.0), 13.0, CENTRED, "probability");
            svg.close();
        }
        for time in Ticks::within(horizon, (self.size.x / 55.0).min(12.0)).up_to(horizon) {
            let top = self.place(time, 1.0);
            svg.stroke(&format!("M{top}V{:.1}", self.floor), LINE, 1.0, &[]);
            if is_lowest {
                svg.text(at(top.x, self.floor + 18.0), 14.0, CENTRED, &number(time));
            }
        }
        if is_lowest {
            let label = fitted(&with_unit(self.scenario, "time"), 15.0, self.size.x);
            svg.text(at(self.origin.x + self.size.x / 2.0, self.floor + 40.0), 15.0, CENTRED, &label);
        }
    }

    fn evidence(&self, svg: &mut Svg) {
        // Marks that fall on the same pixel would add nothing but bytes.
        let mut taken = vec![false; WIDTH as usize];
        for seen in self.scenario.evidence().iter().filter(|seen| seen.variable == self.variable) {
            let [start, end] = [seen.from, seen.to].map(|time| self.place(time, 0.0) + at(0.0, STRIP / 2.0 + 1.0));
            if end.x - start.x < 1.0 && std::mem::replace(&mut taken[start.x as usize], true) {
                continue;
            }
            let colour = seen.state().map_or(NEUTRAL, |state| state_colour(state, self.states()));
            if seen.is_point() {
                svg.diamond(start, colour);
            } else {
                let end = at(end.x.max(start.x + 1.0), end.y);
                svg.fill(&format!("M{start}H{:.1}V{:.1}H{:.1}z", end.x, self.place(0.0, 1.0).y, start.x), colour, 0.07);
                svg.rect(Rect::spanning(start - at(0.0, 4.0), end + at(0.0, 4.0)), 3.0, colour);
            }
        }
    }

    /// `first` is where the variable's marginal starts in an estimate.
    fn curves(&self, svg: &mut Svg, series: &MethodEstimates, first: usize) {
        let line = |value: &dyn Fn(&Estimate) -> Option<f64>| {
            let points = series.estimates.iter().filter_map(|(moment, own)| Some(self.place(moment.time, value(own)?)));
            simplified(&points.collect::<Vec<_>>(), 0.1)
        };
        let path = |points: &[Point]| {
            let steps = points.iter().enumerate();
            steps.map(|(index, point)| format!("{}{point}", if index == 0 { 'M' } else { 'L' })).collect::<String>()
        };
        let width = if self.size.x > 600.0 && self.states() <= 8 { 2.4 } else { 1.8 };
        for state in (0..self.states()).rev() {
            let entry = first + state;
            let colour = state_colour(state, self.states());
            let mut band = line(&|estimate| Some(estimate.band.get(entry)?[0]));
            band.extend(line(&|estimate| Some(estimate.band.get(entry)?[1])).iter().rev());
            if !band.is_empty() {
                svg.fill(&path(&band), colour, 0.18);
            }
            let curve = line(&|estimate| Some(estimate.marginals[entry]));
            svg.stroke(&path(&curve), colour, width, method_dashes(series.method));
        }
    }
}
