//! The forward–backward algorithm on the joint belief. Smoothing and every exact query run on it.
//!
//! The forward pass filters to the horizon. The backward pass then visits the pieces last first, each with the filtered
//! belief at its start and the backward message at its end: the likelihood of the later evidence from each joint state.

use super::checkpoints::{Checkpoints, PassOptions};
use super::cost::{self, JUMPS_PER_SMOOTHED_PIECE};
use super::filter::Arithmetic;
use super::filtered_piece::{BackwardMessage, FilteredPiece};
use super::pieces::Pieces;
use super::propagator::Propagator;
use super::wide::{self, logs};
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::evidence::schedule::count_stretches;
use crate::inference::interface::cost::check_memory;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{Factor, copy_from_state};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job, Moment, Request, Task};
use crate::model::{Network, Scenario};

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

/// The forward pass alone: visits the pieces in order, as far as the last of the moments.
pub async fn filter_pieces(
    job: &Job,
    request: &Request,
    pieces: &Pieces,
    arithmetic: Arithmetic,
    tail: f64,
    mut visit: impl AsyncFnMut(&mut FilteredPiece) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let options = PassOptions { arithmetic, tail, room: 1 };
    let mut checkpoints = Checkpoints::new(job, &request.scenario, pieces, options).await?;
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
    pub async fn run(
        job: &'a Job,
        scenario: &Scenario,
        pieces: &'a Pieces,
        options: PassOptions,
    ) -> Result<Self, Failure> {
        let mut checkpoints = Checkpoints::new(job, scenario, pieces, options).await?;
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
        let Checkpoints { job, pieces, options, .. } = checkpoints;
        let is_wide = options.arithmetic == Arithmetic::Wide;
        let network = checkpoints.filter.scenario.network().clone();
        chunked::for_each(job, &mut message, &mut |_, chunk| chunk.fill(if is_wide { 0.0 } else { 1.0 })).await;
        let mut latest_propagator: Option<Propagator> = None;
        let mut unread = moments.len();
        for number in (0..pieces.count()).rev() {
            if unread == 0 {
                break;
            }
            let inside = count_before(&moments[..unread], pieces.get(number).start)..unread;
            unread = inside.start;
            let at = checkpoints.take(number).await?;
            let held = &at.in_force.held;
            let propagator = match latest_propagator.take().filter(|latest| latest.is_for(held)) {
                Some(latest) => latest,
                None => Propagator::new(job, &network, held, Direction::Backward, 0.0).await,
            };
            let mut reached = FilteredPiece::new(&mut checkpoints, number, &at, inside).await;
            message = visit(&mut reached, BackwardMessage { values: message, propagator: &propagator }).await?;

            let follows_event = reached.piece.is_first && number > 0;
            if is_wide {
                logs::normalize(job, &mut message).await.ok_or(reached.too_unlikely())?;
                if follows_event {
                    let event = reached.piece.event;
                    message = wide::conditioning::condition_back(job, &network, message, event, &at.in_force).await;
                }
            } else {
                keep_possible_states(job, &mut message, &at.state.belief).await.ok_or(reached.too_unlikely())?;
                if follows_event {
                    message = condition_back(&network, &mut reached, message).await?;
                }
            }
            latest_propagator = Some(propagator);
            job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
        }
        Ok(())
    }
}

/// Takes a message from just after the event that starts a piece to just before it.
async fn condition_back(
    network: &Network,
    reached: &mut FilteredPiece<'_>,
    message: Vec<f64>,
) -> Result<Vec<f64>, Failure> {
    let job = reached.predictor.job;
    let event = reached.piece.event;
    let in_force = &reached.start.in_force;
    let mut table = Factor { axes: reached.predictor.propagator.axes().clone(), values: message };
    for likelihood in &event.likelihoods {
        let weights = likelihood.table(network, &in_force.known);
        chunked::absorb(job, &mut table, &weights).await.ok_or(reached.too_unlikely())?;
    }
    let spare = &mut reached.predictor.work[0];
    chunked::reshape(job, network, &mut table, event.free_before(in_force), &in_force.known, spare).await;
    if let Some(entry) = event.entry() {
        copy_from_state(&mut table.values, table.axes.extent(network, entry.to.variable), entry.to.state);
    }
    for jump in &event.jumps {
        chunked::absorb(job, &mut table, &jump.rates(network, &in_force.known)).await.ok_or(reached.too_unlikely())?;
    }
    Ok(table.values)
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
