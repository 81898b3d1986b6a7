//! The times at which the page asks for beliefs.

use super::ticks::Ticks;
use super::zoom::Window;
use crate::inference::{Layout, Moment};
use crate::model::{Scenario, distinct_times};
use crate::split::deferred;

/// A network with more variables opens on a cheaper method, and on the heat map.
pub const MANY_VARIABLES: usize = 100;
/// Keeps one method's curves within about 32 MB.
const MAX_PROBABILITIES: usize = 1 << 22;
const MAX_GRID_STEPS: usize = 1000;
const DRAFT_GRID_STEPS: usize = 100;
/// With many variables, each time costs more, and the heat map shows no fine detail.
const LARGE_DRAFT_GRID_STEPS: usize = 25;
/// The steps of the time grid for a method that solves each moment apart.
const FEW_GRID_STEPS: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct TimeGrid {
    /// Where the playhead can rest. The belief is computed there, so no number shown is interpolated.
    pub stops: Vec<f64>,
    /// The stops, both sides of each jump, and extra times in fast transients.
    pub moments: Vec<Moment>,
}

impl TimeGrid {
    /// `extra` is a time that was typed in.
    pub fn fine(scenario: &Scenario, extra: Option<f64>) -> Self {
        Self::within_memory(scenario, MAX_GRID_STEPS, extra)
    }

    /// A coarse grid, which is enough for the eye during a drag.
    pub fn draft(scenario: &Scenario, playhead: f64) -> Self {
        let is_large = scenario.variables().len() > MANY_VARIABLES;
        Self::within_memory(scenario, if is_large { LARGE_DRAFT_GRID_STEPS } else { DRAFT_GRID_STEPS }, Some(playhead))
    }

    fn within_memory(scenario: &Scenario, steps: usize, extra: Option<f64>) -> Self {
        let room = MAX_PROBABILITIES / Layout::of(scenario.network()).width().max(1);
        Self::new(scenario, room.clamp(2, steps), room.min(4 * MAX_GRID_STEPS), extra)
    }

    pub fn coarse(scenario: &Scenario, extra: Option<f64>) -> Self {
        Self::new(scenario, FEW_GRID_STEPS, FEW_GRID_STEPS, extra)
    }

    /// `room` limits the moments spent on jumps, and again those spent on transients.
    fn new(scenario: &Scenario, steps: usize, room: usize, extra: Option<f64>) -> Self {
        let horizon = scenario.horizon();
        let grid = Ticks::within(horizon, steps as f64);
        let mut events = distinct_times(scenario.evidence().iter().flat_map(|seen| [seen.from, seen.to]).chain([0.0]));
        if 2 * events.len() > room {
            events.truncate(1);
        }
        let ends = [horizon].into_iter().chain(extra.filter(|time| (0.0..horizon).contains(time)));
        let stops = distinct_times(grid.up_to(horizon).chain(events.iter().copied()).chain(ends));

        let delays = transient_delays(scenario, grid.step, room / events.len());
        let transients = events.iter().flat_map(|event| delays.iter().map(move |delay| event + delay));
        let mut moments = Vec::new();
        for time in distinct_times(transients.filter(|&time| time < horizon).chain(stops.iter().copied())) {
            if time > 0.0 && events.binary_search_by(|event| event.total_cmp(&time)).is_ok() {
                moments.push(Moment { time, just_before: true });
            }
            moments.push(Moment::at(time));
        }
        Self { stops, moments }
    }

    /// Adds up to as many times again in a window that is zoomed in, so that its curves are as smooth as the whole's.
    pub fn refined(self, window: Window) -> Self {
        if window.is_whole() { self } else { deferred(|| self.with_times_in(window)) }
    }

    fn with_times_in(mut self, window: Window) -> Self {
        let ticks = Ticks::within(window.span, self.stops.len().min(MAX_GRID_STEPS) as f64 / 2.0);
        // Two whole blocks hold the window, so that a small pan asks for the same times.
        let block = (window.span / ticks.step).ceil();
        let first = (window.start / ticks.step / block).floor() * block;
        let times = (0..=2 * block as u32).map(|index| ticks.nth(first + f64::from(index)));
        let times = Vec::from_iter(times.filter(|&time| time < window.horizon));
        self.moments.extend(times.iter().copied().map(Moment::at));
        self.moments.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.just_before.cmp(&a.just_before)));
        self.moments.dedup();
        Self { stops: distinct_times(self.stops.into_iter().chain(times)), moments: self.moments }
    }

    pub fn nearest_stop(&self, time: f64) -> f64 {
        self.stop_after(time, 0)
    }

    /// The stop that lies `steps` along from the one nearest to `time`.
    pub fn stop_after(&self, time: f64, steps: isize) -> f64 {
        let last = self.stops.len() - 1;
        let above = self.stops.partition_point(|&stop| stop < time).clamp(1, last);
        let nearest = above - usize::from(time - self.stops[above - 1] < self.stops[above] - time);
        self.stops[nearest.saturating_add_signed(steps).min(last)]
    }
}

/// Delays after an event, growing geometrically from the fastest time scale to the grid's, if the grid is too coarse.
fn transient_delays(scenario: &Scenario, grid_step: f64, most: usize) -> Vec<f64> {
    let fastest = scenario.network().fastest_exit();
    if fastest * grid_step < 0.3 {
        return Vec::new();
    }
    let shortest = (0.1 / fastest).max(grid_step / 100.0);
    let longest = 3.0 * grid_step;
    let count = (longest / shortest).log(1.5).ceil().min(most as f64);
    (0..count as u32).map(|index| shortest * (longest / shortest).powf(f64::from(index) / count)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::ising::{Ising, Shape};
    use crate::editor::shown_methods;

    fn ring(size: usize, tau: f64) -> crate::formats::Document {
        Ising { shape: Shape::Ring { size }, tau, beta: 0.0 }.document().unwrap()
    }

    #[test]
    fn straight_lines_between_the_samples_follow_a_transient_of_any_speed() {
        for tau in [1.0, 300.0, 700.0, 5e3, 1e5, 1e9, 1e40] {
            let scenario = ring(3, tau).scenario;
            let times = Vec::from_iter(TimeGrid::fine(&scenario, None).moments.iter().map(|moment| moment.time));
            // Each spin forgets at the rate τ, from the start and from the evidence at 0.5.
            for event in [0.0, 0.5] {
                let decay = |time: f64| (-tau * (time - event)).exp() / 2.0;
                for pair in times.windows(2).filter(|pair| pair[0] >= event) {
                    let stray = (decay(pair[0]) + decay(pair[1])) / 2.0 - decay((pair[0] + pair[1]) / 2.0);
                    assert!(stray < 0.02 || pair[1] - pair[0] < 1e-4, "τ = {tau} strays by {stray} in {pair:?}");
                }
            }
        }
    }

    #[test]
    fn a_window_gets_hundreds_of_times_wherever_it_lies() {
        let whole = TimeGrid::fine(&ring(3, 1.0).scenario, None);
        for start in [0.0, 0.4991, 0.999] {
            let window = Window { start, span: 1e-3, horizon: 1.0 };
            let TimeGrid { stops, moments } = whole.clone().refined(window);
            assert!(stops.iter().filter(|&&time| window.touches(time, time)).count() >= 200, "{start}");
            assert!(whole.moments.iter().all(|moment| moments.contains(moment)));
            assert!(moments.is_sorted_by(|a, b| a.time < b.time || (a.just_before && !b.just_before)));
        }
    }

    #[test]
    fn a_large_network_opens_on_a_method_of_linear_cost() {
        let names = |size| Vec::from_iter(shown_methods(&ring(size, 1.0).view).iter().map(|method| method.name));
        assert_eq!(names(MANY_VARIABLES), ["exact", "factored-uniformization"]);
        assert_eq!(names(MANY_VARIABLES + 1), ["factored-rkf"]);
    }
}
