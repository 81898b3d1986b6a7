//! The timeline, cut into pieces so short that a backward pass can work on one at a time.

use std::rc::Rc;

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
    /// The belief at time 0, in place of the initial distribution.
    pub start: Option<Rc<Vec<f64>>>,
}

/// How a timeline is cut.
pub struct Cutting<'a> {
    /// Times at which a piece must start, in order.
    pub cuts: &'a [f64],
    /// The most jumps that are expected in a piece that is not squared.
    pub jumps_per_piece: f64,
    pub may_square: bool,
}

impl Default for Cutting<'_> {
    fn default() -> Self {
        Self { cuts: &[], jumps_per_piece: JUMPS_PER_SMOOTHED_PIECE, may_square: true }
    }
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
        Self::cut(job, scenario, Cutting::default()).await
    }

    pub async fn cut(job: &Job, scenario: &Scenario, cutting: Cutting<'_>) -> Self {
        let network = scenario.network();
        let rates: usize = network.variables().iter().map(|variable| variable.rate_count()).sum();
        let events = with_blank_events(schedule(scenario), cutting.cuts);
        let mut in_force = EvidenceInForce::before_the_start(network);
        let mut are_stiff = Vec::new();
        let mut firsts = vec![0];
        for event in &events {
            in_force.update_held(event);
            let is_stiff = cutting.may_square && squaring::is_stiff(network, &in_force.held, event);
            let jumps = uniformization_rate(network, &in_force.held) * (event.until - event.time);
            let pieces = if is_stiff { 1.0 } else { (jumps / cutting.jumps_per_piece).ceil().max(1.0) };
            firsts.push(firsts[firsts.len() - 1] + pieces as u64);
            are_stiff.push(is_stiff);
            job.spend(4 * rates + 100).await;
        }
        Self { events, are_stiff, firsts, start: None }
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

/// Adds an event at which nothing is seen at each of these times that has none.
fn with_blank_events(events: Vec<Event>, times: &[f64]) -> Vec<Event> {
    let mut times = times.iter().copied().peekable();
    let mut all = Vec::new();
    for mut event in events {
        let until = event.until;
        while let Some(time) = times.next_if(|&time| time < until) {
            if time > event.time {
                all.push(Event { until: time, ..event });
                event = Event { time, until, ..Event::default() };
            }
        }
        all.push(event);
    }
    all
}
