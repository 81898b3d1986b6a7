//! The hidden truth as the lanes see it. Only the bar makes one, which leaves all its code in a lazy module.

use crate::app::shared::Shared;
use crate::editor::revealing::{look, with_revealed};
use crate::editor::{Action, Observable};
use crate::figures::lane;
use crate::figures::palette::{NEUTRAL, state_colour};
use crate::figures::shape::Shape;
use crate::formats::Point;
use crate::inference::methods::sampling::Trajectory;
use crate::model::{Observation, Scenario};

/// In pixels. The first is as near as the stylesheet lets a mark come to the plot's edge.
const MARGIN: f64 = 12.0;
const HALF_WIDTH: f64 = 3.5;
/// A path with more stays is drawn from as many evenly spaced looks.
const MAX_STAYS: usize = 1000;

pub type SharedTruth = Shared<Box<dyn Truth>>;

pub trait Truth {
    /// An edit to the network is drawn once before its truth is.
    fn is_of(&self, scenario: &Scenario) -> bool;

    /// Whether observations are looks at it. If not, it is a history that is drawn to fit them.
    fn is_hidden(&self) -> bool;

    fn state_at(&self, variable: usize, time: f64) -> usize;

    /// A faint path through the rows of the variable's states.
    fn shapes(&self, variable: usize, plot_height: f64) -> Vec<Shape>;

    /// The edit that observes the truth at the times of `seen`, and the index of the last observation that it makes.
    fn look(&self, scenario: &Scenario, replaced: Option<usize>, seen: Observation) -> (Action, usize);
}

pub struct Drawn {
    pub trajectory: Trajectory,
    pub scenario: Scenario,
    pub is_hidden: bool,
}

pub fn set_evidence(scenario: &Scenario, evidence: Vec<Observation>) -> Action {
    Action::SetEvidence { evidence, horizon: scenario.horizon(), time_unit: scenario.time_unit().to_owned() }
}

impl Truth for std::rc::Rc<Drawn> {
    fn is_of(&self, scenario: &Scenario) -> bool {
        (self.scenario.network(), self.scenario.horizon()) == (scenario.network(), scenario.horizon())
    }

    fn is_hidden(&self) -> bool {
        self.is_hidden
    }

    fn state_at(&self, variable: usize, time: f64) -> usize {
        self.trajectory.state_at(variable, time)
    }

    fn shapes(&self, variable: usize, plot_height: f64) -> Vec<Shape> {
        let states = self.scenario.variables()[variable].states.len();
        let horizon = self.scenario.horizon();
        let path = self.trajectory.path(variable);
        let sample = |index: usize| {
            let [from, to] = [index, index + 1].map(|index| index as f64 / MAX_STAYS as f64);
            (self.state_at(variable, from * horizon), from, to)
        };
        let stays: Vec<(usize, f64, f64)> = match path.len() {
            ..=MAX_STAYS => path.iter().map(|stay| (stay.state, stay.from / horizon, stay.to / horizon)).collect(),
            _ => (0..MAX_STAYS).map(sample).collect(),
        };
        let margin = (MARGIN / plot_height).min(0.5);
        let half = HALF_WIDTH / plot_height;
        let rows = Vec::from_iter(
            (0..states).map(|state| lane::row_of(&self.scenario, Observable::Variable(variable), state)),
        );
        let level = |state: usize| (1.0 - (rows[state] as f64 + 0.5) / states as f64).clamp(margin, 1.0 - margin);
        let ends = |&(state, from, to): &(usize, f64, f64)| [from, to].map(|x| Point { x, y: level(state) });
        let steps =
            Shape { points: stays.iter().flat_map(ends).collect(), colour: NEUTRAL, opacity: 0.2, line: Some(&[]) };
        // One outline holds all of a state's bars, joined along their lower edges.
        let bars = |state: usize| {
            let low = level(state) - half;
            let high = level(state) + half;
            let own = stays.iter().filter(|stay| stay.0 == state);
            let corners = own.flat_map(|&(_, from, to)| [(from, low), (from, high), (to, high), (to, low)]);
            Shape::area(corners.map(|(x, y)| Point { x, y }).collect(), state_colour(state, states), 0.3)
        };
        [steps].into_iter().chain((0..states).map(bars)).collect()
    }

    fn look(&self, scenario: &Scenario, replaced: Option<usize>, seen: Observation) -> (Action, usize) {
        let mut others = scenario.evidence().to_vec();
        replaced.map(|index| others.remove(index));
        // Times that are not on the timeline go through as they are, to be refused with the usual words.
        if !(0.0 <= seen.from && seen.from <= seen.to && seen.to <= scenario.horizon()) {
            return (Action::AddObservation(seen), 0);
        }
        let revealed = look(&self.trajectory, scenario.network(), &seen);
        let evidence = with_revealed(&self.trajectory, scenario.network(), &others, &revealed);
        let index = evidence.iter().rposition(|other| {
            revealed.last().is_some_and(|last| other.overlaps(last) && other.sensor() == last.sensor())
        });
        (set_evidence(scenario, evidence), index.unwrap_or(0))
    }
}
