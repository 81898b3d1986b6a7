//! The forward–backward algorithm on the joint belief. Smoothing and every exact query run on it.
//!
//! The forward pass filters to the horizon. The backward pass then visits the pieces last first, each with the filtered
//! belief at its start and the backward message at its end: the likelihood of the later evidence from each joint state.

use std::ops::Range;

use super::checkpoints::Checkpoints;
use super::cost::{self, JUMPS_PER_SMOOTHED_PIECE};
use super::filter::{Filtered, Predictor};
use super::pieces::{Piece, Pieces};
use super::propagator::Propagator;
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::evidence::schedule::{EvidenceInForce, count_stretches};
use crate::inference::interface::cost::check_memory;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Factor, add_scaled, multiply};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, FailureKind, Job, Moment, Request, Task};
use crate::model::Scenario;
use crate::model::wording::number;

/// How many numbers the checkpoints may hold.
const CHECKPOINT_NUMBERS: f64 = if cfg!(target_arch = "wasm32") { 1 << 24 } else { 1 << 26 } as f64;

/// What both passes will take.
pub struct Budget {
    pub operations: f64,
    /// How many joint beliefs the checkpoints have room for.
    pub room: usize,
    numbers_per_belief: f64,
    /// The beliefs that the passes hold at once, checkpoints included.
    beliefs: f64,
}

impl Budget {
    /// Refuses a network that is too large for the passes, or on which they would take hours.
    pub fn of(request: &Request) -> Result<Self, Failure> {
        let request = Request { task: Task::Smooth, ..request.clone() };
        let network = request.scenario.network();
        let operations = cost::check_cost(&request)?;
        let numbers_per_belief = cost::most_states(&request)? + (4 * network.variables().len() + 30) as f64;
        let room = CHECKPOINT_NUMBERS / numbers_per_belief;
        let jumps = largest_uniformization_rate(network) * request.scenario.horizon();
        let pieces = jumps / JUMPS_PER_SMOOTHED_PIECE + 2.0 * count_stretches(&request);
        let beliefs = pieces.log2().max(room) + 5.0;
        Ok(Self { operations, room: room.max(1.0) as usize, numbers_per_belief, beliefs })
    }

    /// Refuses a run that has no memory left for so many joint vectors of its own.
    pub fn check_memory(&self, vectors: f64, advice: &'static str) -> Result<(), Failure> {
        check_memory((self.beliefs + vectors) * self.numbers_per_belief, advice)
    }

    /// How many joint vectors take as much memory as the checkpoints may.
    pub fn vectors_like_checkpoints(&self) -> f64 {
        CHECKPOINT_NUMBERS / self.numbers_per_belief
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the evidence after t = {} is too unlikely for floating point", number(*.time))]
pub struct TooUnlikely {
    pub time: f64,
}

impl From<TooUnlikely> for Failure {
    fn from(error: TooUnlikely) -> Self {
        Self::new(FailureKind::EvidenceMissed, error)
    }
}

/// The likelihood of the evidence after some time, from each joint state at that time and up to a scale.
pub struct BackwardMessage<'a> {
    pub values: Vec<f64>,
    /// Multiplies by `M` from the left, which takes a message to an earlier time.
    pub propagator: &'a Propagator,
}

/// A piece that a pass has reached, with the filtered belief at its start.
pub struct FilteredPiece<'a> {
    pub piece: Piece<'a>,
    pub start: &'a Filtered,
    /// The indices of the requested moments that lie in the piece.
    pub moments: Range<usize>,
    pub predictor: Predictor<'a>,
    tail: f64,
    /// In a stiff piece, this is positive for the states that can be reached. It is worked out when first needed.
    possible: Option<Vec<f64>>,
}

impl<'a> FilteredPiece<'a> {
    async fn new(
        checkpoints: &'a mut Checkpoints<'_>,
        number: u64,
        start: &'a Filtered,
        moments: Range<usize>,
    ) -> Self {
        let predictor = checkpoints.filter.predictor(checkpoints.job, &start.in_force.held).await;
        Self {
            piece: checkpoints.pieces.get(number),
            start,
            moments,
            predictor,
            tail: checkpoints.tail,
            possible: None,
        }
    }

    /// The failure for a product of belief and message that has no mass left.
    pub fn too_unlikely(&self) -> TooUnlikely {
        TooUnlikely { time: self.piece.start }
    }

    /// The filtered belief so long after the piece's start.
    pub async fn filtered(&mut self, elapsed: f64) -> Result<Vec<f64>, Failure> {
        let mut belief = chunked::copy(self.predictor.job, &self.start.state.belief).await;
        self.predictor.propagate(&mut belief, elapsed.min(self.piece.length), self.piece.is_stiff, self.tail).await?;
        Ok(belief)
    }

    /// The belief at a time in the piece given all the evidence, from the message at the piece's end.
    pub async fn smoothed(&mut self, time: f64, at_end: &BackwardMessage<'_>) -> Result<Vec<f64>, Failure> {
        let job = self.predictor.job;
        let Piece { start, length, is_stiff, event, .. } = self.piece;
        // Near the end of a long stiff piece, `length − elapsed` would have few digits left.
        let remaining = if is_stiff { event.until - time } else { (length - (time - start)).max(0.0) };
        let copy = BackwardMessage { values: chunked::copy(job, &at_end.values).await, ..*at_end };
        let message = self.propagate_back_by(copy, remaining).await?;
        let mut belief = self.filtered(time - start).await?;
        multiply(&mut belief, &message);
        chunked::normalize(job, &mut belief).await.ok_or(self.too_unlikely())?;
        Ok(belief)
    }

    /// Takes the message from the piece's end to its start.
    pub async fn propagate_back(&mut self, at_end: BackwardMessage<'_>) -> Result<Vec<f64>, Failure> {
        self.propagate_back_by(at_end, self.piece.length).await
    }

    async fn propagate_back_by(&mut self, at_end: BackwardMessage<'_>, length: f64) -> Result<Vec<f64>, Failure> {
        let BackwardMessage { mut values, propagator } = at_end;
        if !self.piece.is_stiff {
            propagator.propagate(self.predictor.job, self.predictor.work, &mut values, length, self.tail).await;
            return Ok(values);
        }
        let possible = match self.possible.take() {
            Some(possible) => possible,
            None => self.possible_states().await?,
        };
        let Predictor { job, powers, work, .. } = &mut self.predictor;
        powers.propagate_back(job, propagator, work, &mut values, &possible, length).await;
        self.possible = Some(possible);
        Ok(values)
    }

    async fn possible_states(&mut self) -> Result<Vec<f64>, Failure> {
        let mut possible = self.filtered(self.piece.length).await?;
        let Predictor { job, powers, .. } = &self.predictor;
        add_scaled(&mut possible, 1.0, &powers.reachable(job, &self.start.state.belief, self.piece.length).await);
        Ok(possible)
    }
}

/// The forward pass alone: visits the pieces in order, as far as the last of the moments.
pub async fn filter_pieces(
    job: &Job,
    request: &Request,
    tail: f64,
    mut visit: impl AsyncFnMut(&mut FilteredPiece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let pieces = Pieces::of(job, &request.scenario).await;
    let mut checkpoints = Checkpoints::new(job, &request.scenario, &pieces, tail, 1).await?;
    let mut at = checkpoints.take(0).await?;
    let mut moments = 0..0;
    for number in 0..pieces.count() {
        let end = pieces.after(number).map_or(f64::INFINITY, |next| next.start);
        moments = moments.end..count_before(&request.moments, end);
        visit(&mut FilteredPiece::new(&mut checkpoints, number, &at, moments.clone()).await).await?;
        if moments.end == request.moments.len() {
            break;
        }
        checkpoints.advance(&mut at, number).await?;
        job.reach((number + 1) as f64 / pieces.count() as f64);
    }
    Ok(())
}

/// A forward pass that has reached the horizon.
pub struct ForwardPass<'a> {
    /// The log-likelihood of all the evidence.
    pub log_likelihood: f64,
    checkpoints: Checkpoints<'a>,
    /// The belief at the horizon, whose memory the backward message takes over.
    last_belief: Vec<f64>,
}

impl<'a> ForwardPass<'a> {
    /// Each piece's series may leave out `tail`, and there is `room` for so many checkpoints.
    pub async fn run(
        job: &'a Job,
        scenario: &Scenario,
        pieces: &'a Pieces,
        tail: f64,
        room: usize,
    ) -> Result<Self, Failure> {
        let mut checkpoints = Checkpoints::new(job, scenario, pieces, tail, room).await?;
        let last = checkpoints.take(pieces.count()).await?.state;
        Ok(Self { log_likelihood: last.log_likelihood, checkpoints, last_belief: last.belief })
    }

    /// Visits the pieces last first, back to the earliest of the moments.
    ///
    /// `visit` gets the message at a piece's end, and returns the message at its start. It can leave that to
    /// [`FilteredPiece::propagate_back`], unless it needs the terms of that series itself.
    pub async fn go_backward(
        self,
        moments: &[Moment],
        mut visit: impl AsyncFnMut(&mut FilteredPiece, BackwardMessage) -> Result<Vec<f64>, Failure>,
    ) -> Result<(), Failure> {
        let Self { mut checkpoints, last_belief: mut message, .. } = self;
        let Checkpoints { job, pieces, .. } = checkpoints;
        let network = checkpoints.filter.scenario.network().clone();
        chunked::for_each(job, &mut message, &mut |_, chunk| chunk.fill(1.0)).await;
        let mut latest_propagator: Option<Propagator> = None;
        let mut unread = moments.len();
        for number in (0..pieces.count()).rev() {
            if unread == 0 {
                break;
            }
            let inside = count_before(&moments[..unread], pieces.get(number).start)..unread;
            unread = inside.start;
            let at = checkpoints.take(number).await?;
            let EvidenceInForce { known, held } = &at.in_force;
            let propagator = match latest_propagator.take().filter(|latest| latest.is_for(held)) {
                Some(latest) => latest,
                None => Propagator::new(job, &network, held, Direction::Backward, 0.0).await,
            };
            let mut reached = FilteredPiece::new(&mut checkpoints, number, &at, inside).await;
            message = visit(&mut reached, BackwardMessage { values: message, propagator: &propagator }).await?;

            keep_possible_states(job, &mut message, &at.state.belief).await.ok_or(reached.too_unlikely())?;
            if reached.piece.is_first && number > 0 {
                let event = reached.piece.event;
                let mut table = Factor { axes: propagator.axes().clone(), values: message };
                let spare = &mut reached.predictor.work[0];
                chunked::reshape(job, &network, &mut table, event.free_before(&at.in_force), known, spare).await;
                for jump in &event.jumps {
                    chunked::absorb(job, &mut table, &jump.rates(&network, known))
                        .await
                        .ok_or(reached.too_unlikely())?;
                }
                message = table.values;
            }
            latest_propagator = Some(propagator);
            job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
        }
        Ok(())
    }
}

/// How many of the moments come before any evidence at a time.
fn count_before(moments: &[Moment], time: f64) -> usize {
    moments.partition_point(|moment| !moment.follows(time))
}

/// Sets a message to zero wherever the filtered belief is, and normalizes it. `None` if nothing is left.
///
/// A state that the past rules out may suit the future so well that all the others would underflow beside it.
async fn keep_possible_states(job: &Job, message: &mut [f64], filtered: &[f64]) -> Option<f64> {
    let mut rule_out = |start: usize, chunk: &mut [f64]| {
        for (likelihood, &probability) in chunk.iter_mut().zip(&filtered[start..]) {
            if probability == 0.0 {
                *likelihood = 0.0;
            }
        }
    };
    chunked::for_each(job, message, &mut rule_out).await;
    chunked::normalize(job, message).await
}
