//! The timeline, cut into pieces so short that a backward pass can work on one at a time.

use super::cost::JUMPS_PER_SMOOTHED_PIECE;
use super::squaring;
use crate::inference::Job;
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::evidence::schedule::{Event, EvidenceInForce, schedule};
use crate::model::Scenario;

/// The pieces are numbered from 0.
pub struct Pieces {
    pub events: Vec<Event>,
    /// For each event, whether its stretch is squared, and so is one piece.
    are_stiff: Vec<bool>,
    /// The first piece after each event, and then the number of pieces.
    firsts: Vec<u64>,
}

pub struct Piece<'a> {
    /// The event that starts the piece's stretch.
    pub event: &'a Event,
    /// Whether the piece starts at that event.
    pub is_first: bool,
    pub is_stiff: bool,
    pub start: f64,
    pub length: f64,
}

impl Pieces {
    pub async fn of(job: &Job, scenario: &Scenario) -> Self {
        let network = scenario.network();
        let rates: usize = network.variables().iter().map(|variable| variable.rate_count()).sum();
        let events = schedule(scenario);
        let mut in_force = EvidenceInForce::before_the_start(network);
        let mut are_stiff = Vec::new();
        let mut firsts = vec![0];
        for event in &events {
            in_force.update_held(event);
            let is_stiff = squaring::is_stiff(network, &in_force.held, event);
            let jumps = uniformization_rate(network, &in_force.held) * (event.until - event.time);
            let pieces = if is_stiff { 1.0 } else { (jumps / JUMPS_PER_SMOOTHED_PIECE).ceil().max(1.0) };
            firsts.push(firsts[firsts.len() - 1] + pieces as u64);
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
        let event = &self.events[index];
        let first = self.firsts[index];
        let length = (event.until - event.time) / (self.firsts[index + 1] - first) as f64;
        let start = event.time + (number - first) as f64 * length;
        Piece { event, is_first: number == first, is_stiff: self.are_stiff[index], start, length }
    }

    pub fn after(&self, number: u64) -> Option<Piece<'_>> {
        (number + 1 < self.count()).then(|| self.get(number + 1))
    }
}
