//! One piece as the forward–backward passes hand it to their caller, who can read any time inside it.

use std::ops::Range;

use super::checkpoints::{self, Checkpoints, PassOptions};
use super::filter::{Filtered, Predictor};
use super::pieces::Piece;
use super::propagator::Propagator;
use super::wide::{WidePredictor, logs};
use crate::inference::drivers::forward::copy_state;
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{add_scaled, multiply};
use crate::inference::{Failure, FailureKind};
use crate::wording::number;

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
    /// In wide arithmetic, this predicts instead, and the belief at the start and the messages hold logarithms.
    pub wide: Option<&'a mut WidePredictor>,
    options: PassOptions,
    /// In a stiff piece, this is positive for the states that can be reached. It is worked out when first needed.
    possible: Option<Vec<f64>>,
}

impl<'a> FilteredPiece<'a> {
    pub async fn new(
        checkpoints: &'a mut Checkpoints<'_>,
        number: u64,
        start: &'a Filtered,
        moments: Range<usize>,
    ) -> Self {
        let Checkpoints { pieces, options, .. } = *checkpoints;
        let (predictor, wide) = checkpoints.predictors(&start.in_force.held).await;
        Self { piece: pieces.get(number), start, moments, predictor, wide, options, possible: None }
    }

    /// The failure for a product of belief and message that has no mass left.
    pub fn too_unlikely(&self) -> TooUnlikely {
        TooUnlikely { time: self.piece.start }
    }

    /// The filter's state at a time in the piece. Its belief holds probabilities in any arithmetic.
    pub async fn filtered(&mut self, time: f64) -> Result<FilterState, Failure> {
        let mut state = self.predict(time - self.piece.start).await?;
        if self.wide.is_some() {
            let probabilities = logs::to_probabilities(self.predictor.job, &mut state.belief).await;
            state.belief = probabilities.ok_or(self.too_unlikely())?;
        }
        Ok(state)
    }

    async fn predict(&mut self, elapsed: f64) -> Result<FilterState, Failure> {
        let Piece { start, length, is_stiff, .. } = self.piece;
        let PassOptions { arithmetic, tail, .. } = self.options;
        let mut state = copy_state(self.predictor.job, &self.start.state).await;
        let wide = self.wide.as_deref_mut();
        checkpoints::predict(&mut self.predictor, wide, &mut state, elapsed.min(length), is_stiff, tail).await?;
        arithmetic.check(&state, start + elapsed)?;
        Ok(state)
    }

    /// The belief at a time in the piece given all the evidence, from the message at the piece's end.
    pub async fn smoothed(&mut self, time: f64, at_end: &BackwardMessage<'_>) -> Result<Vec<f64>, Failure> {
        let job = self.predictor.job;
        let [mut belief, message] = self.belief_and_message(time, at_end).await?;
        if self.wide.is_some() {
            add_scaled(&mut belief, 1.0, &message);
            return Ok(logs::to_probabilities(job, &mut belief).await.ok_or(self.too_unlikely())?);
        }
        multiply(&mut belief, &message);
        chunked::normalize(job, &mut belief).await.ok_or(self.too_unlikely())?;
        Ok(belief)
    }

    /// The filtered belief and the backward message at a time in the piece. In wide arithmetic both hold logarithms.
    pub async fn belief_and_message(
        &mut self,
        time: f64,
        at_end: &BackwardMessage<'_>,
    ) -> Result<[Vec<f64>; 2], Failure> {
        let job = self.predictor.job;
        let Piece { start, length, is_stiff, event, .. } = self.piece;
        // Near the end of a long stiff piece, `length − elapsed` would have few digits left.
        let remaining = if is_stiff { event.until - time } else { (length - (time - start)).max(0.0) };
        let copy = BackwardMessage { values: chunked::copy(job, &at_end.values).await, ..*at_end };
        let message = self.propagate_back_by(copy, remaining).await?;
        Ok([self.predict(time - start).await?.belief, message])
    }

    /// Takes the message from the piece's end to its start.
    pub async fn propagate_back(&mut self, at_end: BackwardMessage<'_>) -> Result<Vec<f64>, Failure> {
        self.propagate_back_by(at_end, self.piece.length).await
    }

    async fn propagate_back_by(&mut self, at_end: BackwardMessage<'_>, length: f64) -> Result<Vec<f64>, Failure> {
        let BackwardMessage { mut values, propagator } = at_end;
        if let Some(wide) = &mut self.wide {
            return Ok(wide.propagate_back(self.predictor.job, &values, length, self.piece.is_stiff).await);
        }
        if !self.piece.is_stiff {
            propagator.propagate(self.predictor.job, self.predictor.work, &mut values, length, self.options.tail).await;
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
        let mut possible = self.predict(self.piece.length).await?.belief;
        let Predictor { job, powers, .. } = &self.predictor;
        add_scaled(&mut possible, 1.0, &powers.reachable(job, &self.start.state.belief, self.piece.length).await);
        Ok(possible)
    }
}
