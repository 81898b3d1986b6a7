//! Filtered joint beliefs for a backward pass, which needs them last first. A few are kept and the rest recomputed.

use super::carrier::{Carrier, Filtered};
use super::squaring;
use crate::inference::Failure;
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::inference::interface::job::Job;
use crate::model::Scenario;

/// The expected number of jumps in a piece. Reading inside a piece costs the square of its number of terms.
pub const THETA: f64 = 8.0;

/// The timeline, cut into pieces that are numbered from 0.
pub struct Pieces {
    pub events: Vec<Event>,
    /// For each event, whether its stretch is squared, and so is one piece.
    are_stiff: Vec<bool>,
    /// The first piece after each event, and then the number of pieces.
    firsts: Vec<u64>,
}

pub struct Piece<'a> {
    /// The one that starts its stretch.
    pub event: &'a Event,
    pub is_first: bool,
    pub is_stiff: bool,
    pub start: f64,
    pub length: f64,
}

impl Pieces {
    pub async fn of(job: &Job, scenario: &Scenario) -> Self {
        let (events, mut in_force) = (schedule(scenario), EvidenceInForce::before_the_start(scenario));
        let (mut are_stiff, mut firsts) = (Vec::new(), vec![0]);
        let rates: usize = scenario.variables().iter().map(|variable| variable.rate_count()).sum();
        for event in &events {
            in_force.pass(event);
            let is_stiff = squaring::is_better(scenario, &in_force.held, event);
            let jumps = uniformization_rate(scenario, &in_force.held) * (event.until - event.time);
            firsts.push(firsts[firsts.len() - 1] + if is_stiff { 1 } else { (jumps / THETA).ceil().max(1.0) as u64 });
            are_stiff.push(is_stiff);
            job.spend(4 * rates + 100).await;
        }
        Self { events, are_stiff, firsts }
    }

    pub fn count(&self) -> u64 {
        self.firsts[self.events.len()]
    }

    pub fn get(&self, number: u64) -> Piece<'_> {
        let index = self.firsts.partition_point(|&first| first <= number) - 1;
        let (event, first, is_stiff) = (&self.events[index], self.firsts[index], self.are_stiff[index]);
        let length = (event.until - event.time) / (self.firsts[index + 1] - first) as f64;
        Piece {
            event,
            is_first: number == first,
            is_stiff,
            start: event.time + (number - first) as f64 * length,
            length,
        }
    }
}

pub struct Checkpoints<'a> {
    pub carrier: Carrier<'a>,
    pieces: &'a Pieces,
    tolerance: f64,
    /// The beliefs at the starts of some pieces, with any evidence at that instant, in order of time.
    kept: Vec<(u64, Filtered)>,
    /// How many may be kept, give or take the logarithm of the number of pieces.
    room: u64,
}

impl<'a> Checkpoints<'a> {
    pub async fn new(
        mut carrier: Carrier<'a>,
        pieces: &'a Pieces,
        tolerance: f64,
        room: usize,
    ) -> Result<Self, Failure> {
        let mut first = Filtered::before_the_start(carrier.scenario);
        carrier.observe(&mut first, &pieces.events[0]).await?;
        Ok(Self { carrier, pieces, tolerance, kept: vec![(0, first)], room: room as u64 })
    }

    /// Hands over a piece's checkpoint. Each call must ask for an earlier piece than the one before.
    ///
    /// The number after the last piece stands for the horizon.
    pub async fn take(&mut self, piece: u64) -> Result<Filtered, Failure> {
        let job = self.carrier.job;
        loop {
            let (number, mut latest) = self.kept.pop().expect("the first checkpoint is taken last");
            let (distance, free) = (piece - number, self.room.saturating_sub(self.kept.len() as u64));
            if distance == 0 {
                return Ok(latest);
            }
            self.kept.push((number, latest.copy(job).await));
            // Half of the room is left for filling in the gaps later.
            let stride = if distance <= free { 1 } else { distance.div_ceil((free / 2).max(2)) };
            for number in number..number + stride {
                self.advance(&mut latest, number).await?;
                job.reach((number + 1) as f64 / self.pieces.count() as f64 / 4.0);
            }
            self.kept.push((number + stride, latest));
        }
    }

    /// Carries a belief from the start of a piece to the start of the next.
    pub async fn advance(&mut self, at: &mut Filtered, number: u64) -> Result<(), Failure> {
        let (job, Piece { length, is_stiff, .. }) = (self.carrier.job, self.pieces.get(number));
        if is_stiff {
            self.carrier.leap(at, length).await?;
        } else {
            let (stretch, work) = self.carrier.prepare(at).await;
            let log_mass = stretch.propagator.carry(job, work, &mut at.joint.values, length, self.tolerance).await;
            at.age(job, &stretch.propagator, length, log_mass).await;
        }
        job.spend(at.in_force.held.len() + 200).await;
        match (number + 1 < self.pieces.count()).then(|| self.pieces.get(number + 1)) {
            Some(next) if next.is_first => self.carrier.observe(at, next.event).await,
            _ => Ok(()),
        }
    }
}
