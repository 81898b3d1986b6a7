//! Filtered joint beliefs for a backward pass, which needs them last first. A few are kept and the rest recomputed.

use super::filter::{Filtered, JointFilter};
use super::pieces::Pieces;
use crate::inference::{Failure, Job};
use crate::model::Scenario;

pub struct Checkpoints<'a> {
    pub job: &'a Job,
    pub pieces: &'a Pieces,
    pub filter: JointFilter,
    /// The Poisson weight that each piece may leave out.
    pub tail: f64,
    /// The beliefs at the starts of some pieces, with any evidence at that instant, in order of time.
    kept: Vec<(u64, Filtered)>,
    /// How many beliefs may be kept, give or take the logarithm of the number of pieces.
    room: u64,
}

impl<'a> Checkpoints<'a> {
    pub async fn new(
        job: &'a Job,
        scenario: &Scenario,
        pieces: &'a Pieces,
        tail: f64,
        room: usize,
    ) -> Result<Self, Failure> {
        let mut filter = JointFilter::new(scenario);
        let mut first = Filtered::before_the_start(scenario.network());
        filter.observe(job, &mut first, &pieces.events[0]).await?;
        Ok(Self { job, pieces, filter, tail, kept: vec![(0, first)], room: room as u64 })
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
            let free = self.room.saturating_sub(self.kept.len() as u64);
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
        let mut predictor = self.filter.predictor(self.job, &at.in_force.held).await;
        predictor.predict(&mut at.state, piece.length, piece.is_stiff, self.tail).await?;
        self.job.spend(at.in_force.held.len() + 200).await;
        match self.pieces.after(number) {
            Some(next) if next.is_first => self.filter.observe(self.job, at, next.event).await,
            _ => Ok(()),
        }
    }
}
