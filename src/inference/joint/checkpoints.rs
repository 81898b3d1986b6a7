//! Filtered joint beliefs for a backward pass, which needs them last first. A few are kept and the rest recomputed.

use super::filter::{Arithmetic, Filtered, JointFilter, Predictor};
use super::pieces::Pieces;
use super::wide::{self, WidePredictor};
use crate::inference::drivers::forward::underflow_doubt;
use crate::inference::evidence::impossible::check_jumps;
use crate::inference::evidence::schedule::Event;
use crate::inference::interface::warm_start::FilterState;
use crate::inference::linalg::chunked;
use crate::inference::{Failure, Job};
use crate::model::Scenario;

/// How exactly, and in how much memory, a pass works.
#[derive(Clone, Copy)]
pub struct PassOptions {
    pub arithmetic: Arithmetic,
    /// The Poisson weight that each piece may leave out.
    pub tail: f64,
    /// How many beliefs may be kept, give or take the logarithm of the number of pieces.
    pub room: usize,
}

pub struct Checkpoints<'a> {
    pub job: &'a Job,
    pub pieces: &'a Pieces,
    pub filter: JointFilter,
    pub options: PassOptions,
    /// In wide arithmetic, the predictor for the latest stretch.
    wide: Option<WidePredictor>,
    /// The beliefs at the starts of some pieces, with any evidence at that instant, in order of time.
    kept: Vec<(u64, Filtered)>,
}

impl<'a> Checkpoints<'a> {
    pub async fn new(
        job: &'a Job,
        scenario: &Scenario,
        pieces: &'a Pieces,
        options: PassOptions,
    ) -> Result<Self, Failure> {
        let filter = JointFilter::new(scenario);
        let mut checkpoints = Self { job, pieces, filter, options, wide: None, kept: Vec::new() };
        let mut first = Filtered::before_the_start(scenario.network());
        match &pieces.start {
            Some(belief) if options.arithmetic == Arithmetic::Wide => {
                first.state.belief = belief.iter().map(|share| share.ln()).collect();
            }
            Some(belief) => first.state.belief = chunked::copy(job, belief).await,
            None => checkpoints.observe(&mut first, &pieces.events[0]).await?,
        }
        checkpoints.kept.push((0, first));
        Ok(checkpoints)
    }

    /// Hands over the belief at a piece's start. Each call must ask for an earlier piece than the one before.
    ///
    /// The number after the last piece stands for the horizon.
    pub async fn take(&mut self, piece: u64) -> Result<Filtered, Failure> {
        loop {
            let (number, mut latest) = self.kept.pop().expect("the first checkpoint is taken last");
            let distance = piece - number;
            if distance == 0 {
                return Ok(latest);
            }
            let free = self.options.room.saturating_sub(self.kept.len()) as u64;
            self.kept.push((number, latest.copy(self.job).await));
            // Half of the room is left for filling in the gaps later.
            let stride = if distance <= free { 1 } else { distance.div_ceil((free / 2).max(2)) };
            for number in number..number + stride {
                self.advance(&mut latest, number).await?;
                self.job.reach((number + 1) as f64 / self.pieces.count() as f64 / 4.0);
            }
            self.kept.push((number + stride, latest));
        }
    }

    /// Takes a belief from the start of a piece to the start of the next.
    pub async fn advance(&mut self, at: &mut Filtered, number: u64) -> Result<(), Failure> {
        let piece = self.pieces.get(number);
        let PassOptions { arithmetic, tail, .. } = self.options;
        let (mut predictor, wide) = self.predictors(&at.in_force.held).await;
        predict(&mut predictor, wide, &mut at.state, piece.length, piece.is_stiff, tail).await?;
        arithmetic.check(&at.state, piece.start + piece.length)?;
        self.job.spend(at.in_force.held.len() + 200).await;
        match self.pieces.after(number) {
            Some(next) if next.is_first => self.observe(at, next.event).await,
            _ => Ok(()),
        }
    }

    /// Gets ready for a stretch in which these variables are held. The second predictor is for wide arithmetic.
    pub async fn predictors(&mut self, held: &[Option<usize>]) -> (Predictor<'_>, Option<&mut WidePredictor>) {
        let network = self.filter.scenario.network().clone();
        let predictor = self.filter.predictor(self.job, held).await;
        self.wide.take_if(|wide| wide.held != held);
        if self.options.arithmetic == Arithmetic::Wide && self.wide.is_none() {
            self.wide = Some(WidePredictor::new(self.job, &network, predictor.propagator).await);
        }
        (predictor, self.wide.as_mut())
    }

    /// Takes in the next event, or says why it is impossible.
    async fn observe(&mut self, Filtered { state, in_force }: &mut Filtered, event: &Event) -> Result<(), Failure> {
        let Self { job, ref mut filter, options, .. } = *self;
        let scenario = filter.scenario.clone();
        in_force.advance_to(event);
        check_jumps(scenario.network(), event)?;
        let is_wide = options.arithmetic == Arithmetic::Wide;
        let conditioned = if is_wide {
            wide::conditioning::condition(job, scenario.network(), &mut state.belief, event, in_force).await
        } else {
            filter.condition(job, &mut state.belief, event, in_force).await
        };
        state.log_likelihood +=
            conditioned.map_err(|rejection| rejection.explain(&scenario, event.time, underflow_doubt(state)))?;
        if !is_wide {
            state.underflow.weigh(event.largest_log_factor(scenario.network()));
            filter.review(job, state, event, in_force).await;
        }
        options.arithmetic.check(state, event.time)
    }
}

/// Takes a filter's state through a length of time, in wide arithmetic if there is a predictor for that.
pub async fn predict(
    plain: &mut Predictor<'_>,
    wide: Option<&mut WidePredictor>,
    state: &mut FilterState,
    length: f64,
    is_stiff: bool,
    tail: f64,
) -> Result<(), Failure> {
    let Some(wide) = wide else { return plain.predict(state, length, is_stiff, tail).await };
    let log_mass = wide.propagate(plain.job, &mut state.belief, length, is_stiff).await?;
    state.log_likelihood += log_mass - plain.propagator.matrix.least_leak * length;
    Ok(())
}
