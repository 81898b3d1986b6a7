//! What kind of point a climb has reached: a maximum inside the range, one on its boundary, a ridge, or none.

use super::curvature::Curvature;
use super::lbfgs::{Climb, search_line};
use super::metric::Metric;
use super::objective::{Objective, Point};
use super::unknowns::{Block, Unknowns};
use crate::formula::Expression;
use crate::inference::linalg::factor::dot;

/// A fit has converged if Newton's step promises to gain less than half of this.
const CONVERGED: f64 = 1e-6;
/// A term counts as 0 if all those that move with it account for fewer events than this.
const AS_GOOD_AS_ZERO: f64 = 1e-4;
/// Two log-likelihoods count as equal within this.
pub const EQUAL: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// With the standard error of its coordinate.
    Inside(f64),
    /// It is 0, or it makes some rate or chance 0.
    OnTheBoundary,
    /// The likelihood keeps rising as it grows.
    Unbounded,
    /// It can move, perhaps with others, and the likelihood stays the same.
    Unidentified,
    /// No rate or chance that the data reach depends on it.
    Uninformed,
    /// The climb ended at no maximum.
    Unsettled,
}

/// One block's end.
#[derive(Default)]
pub struct Maximum {
    pub values: Vec<f64>,
    pub standings: Vec<Standing>,
    /// The sets of coordinates that the data cannot tell apart.
    pub confounded: Vec<Vec<usize>>,
    /// The cells in which a term has come to 0, though none of its values has.
    pub vanished_cells: Vec<usize>,
    pub has_converged: bool,
}

impl Maximum {
    pub fn unsettled(values: Vec<f64>) -> Self {
        Self { standings: vec![Standing::Unsettled; values.len()], values, ..Self::default() }
    }

    /// `M/T`, if the block is one positive value that is the whole of each of its rates.
    pub fn by_counting(unknowns: &Unknowns, block: &Block, counts: &[f64], present: &[f64]) -> Option<Self> {
        let &[unknown] = &block.unknowns[..] else { return None };
        let mut jumps = 0.0;
        let mut time = 0.0;
        for cell in block.cells.iter().map(|&cell| &unknowns.cells[cell]) {
            let is_whole = cell.constant == 0.0
                && matches!(&cell.terms[..], [only] if only.expression == Expression::Parameter(unknown));
            time += counts[cell.diagonal.filter(|_| is_whole && unknowns.is_positive[unknown])?];
            jumps += counts[cell.slot];
        }
        let (value, standing) = match (jumps > 0.0, time > 0.0) {
            (_, false) => (present[unknown], Standing::Uninformed),
            (false, true) => (0.0, Standing::OnTheBoundary),
            (true, true) => (jumps / time, Standing::Inside(jumps.sqrt().recip())),
        };
        Some(Self { values: vec![value], standings: vec![standing], has_converged: true, ..Self::default() })
    }

    /// Examines the end of a climb. Where the curvature shows a way further up, the climb goes on if it may.
    pub async fn near(objective: &mut Objective<'_>, mut point: Point, climb: &mut Climb<'_>) -> Self {
        const MAX_RESUMPTIONS: usize = 4;
        for resumptions in 0..=MAX_RESUMPTIONS {
            let (at, mut maximum) = Self::find_boundary(objective, point.clone()).await;
            let candidates =
                Vec::from_iter((0..at.values.len()).filter(|&own| maximum.standings[own] == Standing::Unsettled));
            let curvature = Curvature::at(objective, &at, &candidates).await;
            let step = curvature.newton_step(&at.gradient);
            let is_regrowing = Metric::at(objective.job, &point).await.is_regrowing;
            maximum.has_converged = dot(&step, &at.gradient) < CONVERGED && !curvature.is_saddle() && !is_regrowing;
            if maximum.has_converged {
                maximum.describe(objective, &at, &curvature).await;
                return maximum;
            }
            let step = curvature.way_off_the_saddle(step.len()).unwrap_or(step);
            let may_go_on = climb.iterations_left > 0 && resumptions < MAX_RESUMPTIONS;
            let found = if may_go_on { search_line(objective, &point, &step).await } else { None };
            let Some(found) = found else { break };
            climb.count_step(objective, &found.point);
            point = climb.from(objective, found.point).await;
        }
        Self::unsettled(point.values)
    }

    /// Finds the values that only vanished terms depend on, and puts those at 0 that can be.
    async fn find_boundary(objective: &mut Objective<'_>, mut point: Point) -> (Point, Self) {
        let metric = Metric::unconstrained(objective.job, &point).await;
        let size = point.values.len();
        let mut information = vec![0.0; size];
        let mut of_vanished = vec![0.0; size];
        let mut is_exposed = vec![false; size];
        let mut vanished = Vec::new();
        for (place, term) in point.terms.iter().enumerate() {
            let has_vanished = metric.has_vanished(term, AS_GOOD_AS_ZERO);
            vanished.extend((has_vanished && term.is_exposed).then_some(place));
            for &(coordinate, slope) in &term.slopes {
                information[coordinate] += term.events * slope * slope;
                of_vanished[coordinate] += if has_vanished { term.events * slope * slope } else { 0.0 };
                is_exposed[coordinate] |= term.is_exposed && slope != 0.0;
            }
        }
        let mut maximum = Self::unsettled(point.values.clone());
        for coordinate in 0..size {
            let is_zero = objective.is_positive(coordinate) && point.values[coordinate] == 0.0;
            if information[coordinate] > 2.0 * of_vanished[coordinate] + 1e-250 {
                continue;
            }
            maximum.standings[coordinate] =
                if is_exposed[coordinate] || is_zero { Standing::OnTheBoundary } else { Standing::Uninformed };
            if is_exposed[coordinate] && objective.is_positive(coordinate) {
                let mut values = point.values.clone();
                values[coordinate] = 0.0;
                let at_zero = objective.at(values).await;
                point =
                    at_zero.filter(|own| own.log_likelihood >= point.log_likelihood - point.noise()).unwrap_or(point);
            }
        }
        let still_positive = vanished.into_iter().map(|place| &point.terms[place]).filter(|term| term.value > 0.0);
        maximum.vanished_cells = still_positive.map(|term| term.cell).collect();
        maximum.values.clone_from(&point.values);
        (point, maximum)
    }

    async fn describe(&mut self, objective: &mut Objective<'_>, point: &Point, curvature: &Curvature) {
        for standing in self.standings.iter_mut().filter(|standing| **standing == Standing::Unsettled) {
            *standing = Standing::OnTheBoundary;
        }
        for (place, &coordinate) in curvature.coordinates.iter().enumerate() {
            self.standings[coordinate] = Standing::Inside(curvature.standard_error(place));
        }
        for set in curvature.flat_sets() {
            let is_unbounded = is_unbounded(objective, point, &set).await;
            for &coordinate in &set {
                self.standings[coordinate] = if is_unbounded { Standing::Unbounded } else { Standing::Unidentified };
            }
            if !is_unbounded {
                self.confounded.push(set);
            }
        }
    }
}

/// Whether a flat set loses nothing when it grows, and something when it shrinks.
async fn is_unbounded(objective: &mut Objective<'_>, point: &Point, set: &[usize]) -> bool {
    let mut direction = vec![0.0; point.values.len()];
    for &coordinate in set {
        direction[coordinate] = if objective.is_positive(coordinate) { 1.0 } else { 0.0 };
    }
    let mut loses = async |length: f64| {
        let moved = objective.at(objective.moved(&point.values, &direction, length)).await;
        moved.is_none_or(|moved| moved.log_likelihood < point.log_likelihood - EQUAL)
    };
    !loses(1.0).await && loses(-20.0).await
}
