//! Filtered joint beliefs for a backward pass, which needs them last first. A few are kept and the rest recomputed.

use super::joint;
use super::kernel::Direction;
use super::propagator::Propagator;
use crate::inference::factor::Factor;
use crate::inference::forward::{FADED, FADING};
use crate::inference::job::Job;
use crate::inference::schedule::{Event, Knowledge, schedule};
use crate::inference::uniformization::uniformization_rate;
use crate::inference::{Failure, impossible};
use crate::model::Scenario;

/// The expected number of jumps in a piece. Reading inside a piece costs the square of its number of terms.
pub const THETA: f64 = 8.0;

/// The timeline, cut into pieces that are numbered from 0.
pub struct Pieces {
    pub events: Vec<Event>,
    /// The first piece after each event, and then the number of pieces.
    firsts: Vec<u64>,
}

pub struct Piece {
    /// The index of the event that starts its stretch.
    pub event: usize,
    pub is_first: bool,
    pub start: f64,
    pub length: f64,
}

impl Pieces {
    pub fn of(scenario: &Scenario) -> Self {
        let (events, mut knowledge) = (schedule(scenario), Knowledge::before_the_start(scenario));
        let mut firsts = vec![0];
        for event in &events {
            knowledge.advance_to(event);
            let jumps = uniformization_rate(scenario, &knowledge.held) * (event.until - event.time);
            firsts.push(firsts[firsts.len() - 1] + (jumps / THETA).ceil().max(1.0) as u64);
        }
        Self { events, firsts }
    }

    pub fn count(&self) -> u64 {
        self.firsts[self.events.len()]
    }

    pub fn get(&self, number: u64) -> Piece {
        let event = self.firsts.partition_point(|&first| first <= number) - 1;
        let (Event { time, until, .. }, first) = (&self.events[event], self.firsts[event]);
        let length = (until - time) / (self.firsts[event + 1] - first) as f64;
        Piece { event, is_first: number == first, start: time + (number - first) as f64 * length, length }
    }
}

/// The filtered belief at the start of a piece, with any evidence at that instant.
#[derive(Clone)]
pub struct Checkpoint {
    piece: u64,
    pub joint: Factor,
    pub knowledge: Knowledge,
    pub log_likelihood: f64,
}

pub struct Checkpoints<'a> {
    scenario: &'a Scenario,
    pieces: &'a Pieces,
    tolerance: f64,
    /// In order of time.
    kept: Vec<Checkpoint>,
    /// How many may be kept, give or take the logarithm of the number of pieces.
    room: u64,
    /// With the event whose stretch it serves.
    propagator: Option<(usize, Propagator)>,
    has_faded: bool,
}

impl<'a> Checkpoints<'a> {
    pub fn new(scenario: &'a Scenario, pieces: &'a Pieces, tolerance: f64, room: usize) -> Result<Self, Failure> {
        let (kept, room) = (Vec::new(), room as u64);
        let mut all = Self { scenario, pieces, tolerance, kept, room, propagator: None, has_faded: false };
        let knowledge = Knowledge::before_the_start(scenario);
        let mut first = Checkpoint { piece: 0, joint: Factor::default(), knowledge, log_likelihood: 0.0 };
        all.observe(&mut first, &pieces.events[0])?;
        all.kept.push(first);
        Ok(all)
    }

    /// Hands over a piece's checkpoint. Each call must ask for an earlier piece than the one before.
    ///
    /// The number after the last piece stands for the horizon.
    pub async fn take(&mut self, job: &Job, piece: u64) -> Result<Checkpoint, Failure> {
        loop {
            let mut latest = self.kept.pop().expect("the first checkpoint is taken last");
            let (distance, free) = (piece - latest.piece, self.room.saturating_sub(self.kept.len() as u64));
            if distance == 0 {
                return Ok(latest);
            }
            self.kept.push(latest.clone());
            // Half of the room is left for filling in the gaps later.
            let stride = if distance <= free { 1 } else { distance.div_ceil((free / 2).max(2)) };
            for _ in 0..stride {
                self.advance(job, &mut latest).await?;
                job.reach(latest.piece as f64 / self.pieces.count() as f64 / 4.0);
            }
            self.kept.push(latest);
        }
    }

    /// The forward propagator of the stretch that a checkpoint lies in.
    pub fn propagator(&mut self, at: &Checkpoint) -> &mut Propagator {
        let event = self.pieces.get(at.piece).event;
        self.propagator.take_if(|(served, _)| *served != event);
        let build = || (event, Propagator::new(self.scenario, &at.joint, &at.knowledge.held, Direction::Forward));
        &mut self.propagator.get_or_insert_with(build).1
    }

    async fn advance(&mut self, job: &Job, at: &mut Checkpoint) -> Result<(), Failure> {
        let (pieces, tolerance) = (self.pieces, self.tolerance);
        let length = pieces.get(at.piece).length;
        at.log_likelihood += self.propagator(at).carry(job, &mut at.joint.values, length, tolerance).await;
        self.has_faded |= at.joint.values.iter().any(|&entry| entry > 0.0 && entry < FADING);
        at.piece += 1;
        job.spend(at.joint.values.len() + at.knowledge.held.len() + 200).await;
        match (at.piece < pieces.count()).then(|| pieces.get(at.piece)) {
            Some(next) if next.is_first => self.observe(at, &pieces.events[next.event]),
            _ => Ok(()),
        }
    }

    fn observe(&self, at: &mut Checkpoint, event: &Event) -> Result<(), Failure> {
        at.knowledge.advance_to(event);
        impossible::check_jumps(self.scenario, event)?;
        at.log_likelihood += joint::observe(self.scenario, &mut at.joint, event, &at.knowledge)
            .map_err(|rejection| rejection.explain(self.scenario, event.time, self.has_faded.then(|| FADED.into())))?;
        Ok(())
    }
}
