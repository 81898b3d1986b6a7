//! The times at which the page asks for beliefs.

use super::ticks::Ticks;
use crate::inference::{Layout, Moment};
use crate::model::Scenario;

/// Keeps one method's curves within about 32 MB.
const MOST_PROBABILITIES: usize = 1 << 22;
const MOST_GRID_STEPS: usize = 1000;
/// For a method that solves each moment apart.
const FEW_GRID_STEPS: usize = 100;
const MOST_POINTS_IN_A_TRANSIENT: f64 = 24.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Sampling {
    /// Where the playhead can rest. The belief is computed there, so no number shown is interpolated.
    pub stops: Vec<f64>,
    /// The stops, both sides of each jump, and extra times in fast transients.
    pub moments: Vec<Moment>,
}

impl Sampling {
    /// `extra` is a time that was typed in.
    pub fn fine(scenario: &Scenario, extra: Option<f64>) -> Self {
        let room = MOST_PROBABILITIES / Layout::of(scenario).width().max(1);
        Self::new(scenario, room.clamp(2, MOST_GRID_STEPS), room.min(4 * MOST_GRID_STEPS), extra)
    }

    pub fn coarse(scenario: &Scenario, extra: Option<f64>) -> Self {
        Self::new(scenario, FEW_GRID_STEPS, FEW_GRID_STEPS, extra)
    }

    /// `room` limits the moments spent on jumps, and again those spent on transients.
    fn new(scenario: &Scenario, steps: usize, room: usize, extra: Option<f64>) -> Self {
        let horizon = scenario.horizon();
        let grid = Ticks::within(horizon, steps as f64);
        let mut events =
            sorted(scenario.evidence().iter().flat_map(|seen| [seen.from, seen.to]).chain([0.0]).collect());
        if 2 * events.len() > room {
            events.truncate(1);
        }
        let ends = [horizon].into_iter().chain(extra.filter(|time| (0.0..horizon).contains(time)));
        let stops = sorted(grid.up_to(horizon).chain(events.iter().copied()).chain(ends).collect());

        let mut delays = transient_delays(scenario, grid.step);
        if delays.len() * events.len() > room {
            delays.clear();
        }
        let transients = events.iter().flat_map(|event| delays.iter().map(move |delay| event + delay));
        let mut moments = Vec::new();
        for time in sorted(transients.filter(|&time| time < horizon).chain(stops.iter().copied()).collect()) {
            if time > 0.0 && events.binary_search_by(|event| event.total_cmp(&time)).is_ok() {
                moments.push(Moment { time, just_before: true });
            }
            moments.push(Moment::at(time));
        }
        Self { stops, moments }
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
fn transient_delays(scenario: &Scenario, grid_step: f64) -> Vec<f64> {
    let fastest = scenario.fastest_exit();
    if fastest * grid_step < 0.3 {
        return Vec::new();
    }
    let (shortest, longest) = ((0.1 / fastest).max(grid_step / 100.0), 3.0 * grid_step);
    let count = (longest / shortest).log(1.5).ceil().min(MOST_POINTS_IN_A_TRANSIENT);
    (0..count as u32).map(|index| shortest * (longest / shortest).powf(f64::from(index) / count)).collect()
}

fn sorted(mut times: Vec<f64>) -> Vec<f64> {
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
