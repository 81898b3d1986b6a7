//! Exact smoothing: the filtered belief times the likelihood of the later evidence, which is carried backward.

use std::ops::Range;

use super::bridge::Bridge;
use crate::inference::drivers::uniformization::uniformization_rate;
use crate::inference::interface::cost::check_memory;
use crate::inference::interface::job::Job;
use crate::inference::interface::settings::FINEST_TOLERANCE;
use crate::inference::joint::carrier::{Carrier, Filtered, Stretch};
use crate::inference::joint::checkpoints::{Checkpoints, Piece, Pieces, THETA};
use crate::inference::joint::propagator::{Propagator, Workspace};
use crate::inference::joint::{cost, large};
use crate::inference::linalg::factor::{Factor, add_scaled, multiply, normalize, sum};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Estimate, Failure, FailureKind, Request, Run};
use crate::model::wording::number;

/// How many numbers the checkpoints may hold, and the backward terms of a piece as many again.
const MEMORY: f64 = if cfg!(target_arch = "wasm32") { 1 << 24 } else { 1 << 26 } as f64;

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let (operations, scenario) = (cost::check_cost(&request)?, &request.scenario);
    let size = cost::most_states(&request)? + (4 * scenario.variables().len() + 30) as f64;
    let jumps = uniformization_rate(scenario, &vec![None; scenario.variables().len()]) * scenario.horizon();
    let checkpoints = (jumps / THETA + 2.0 * request.stretches()).log2().max(MEMORY / size);
    check_memory(MEMORY + (checkpoints + 5.0) * size, "filter instead, or shorten the timeline")?;
    Ok(Job::costing(operations, async move |job| smooth(job, &request, (MEMORY / size).max(1.0) as usize).await))
}

struct Smoother<'a> {
    job: &'a Job,
    request: &'a Request,
    tolerance: f64,
    /// The number of joint vectors that fit in [`MEMORY`].
    room: usize,
    /// That of all the evidence.
    log_likelihood: f64,
    /// The likelihood of the evidence after the present piece, up to a scale.
    later: Factor,
    /// The numbers of the moments in the present piece.
    inside: Range<usize>,
}

async fn smooth(job: &Job, request: &Request, room: usize) -> Result<(), Failure> {
    let (scenario, pieces) = (&request.scenario, Pieces::of(job, &request.scenario).await);
    let tolerance = (super::TOLERANCE.required(&request.settings) / pieces.count() as f64).max(FINEST_TOLERANCE);
    let mut checkpoints = Checkpoints::new(Carrier::new(job, scenario), &pieces, tolerance, room).await?;
    let Filtered { joint: mut later, log_likelihood, .. } = checkpoints.take(pieces.count()).await?;
    large::for_each(job, &mut later.values, &mut |_, chunk| chunk.fill(1.0)).await;
    let inside = request.moments.len()..request.moments.len();
    let mut smoother = Smoother { job, request, tolerance, room, log_likelihood, later, inside };

    let mut last_backward: Option<Propagator> = None;
    for number in (0..pieces.count()).rev() {
        let (piece, unread) = (pieces.get(number), &request.moments[..smoother.inside.start]);
        if unread.is_empty() {
            break;
        }
        smoother.inside = unread.partition_point(|moment| !moment.follows(piece.start))..unread.len();
        let at = checkpoints.take(number).await?;
        let backward = match last_backward.take().filter(|last| last.marginals.held == at.in_force.held) {
            Some(last) => last,
            None => Propagator::new(job, scenario, &at.in_force.held, Direction::Backward, 0.0).await,
        };
        let (stretch, work) = checkpoints.carrier.prepare(&at).await;
        match piece.is_stiff {
            true => smoother.leap_back(&piece, &at.joint.values, stretch, &backward, work).await?,
            false => smoother.step_back(&piece, &at.joint.values, [&stretch.propagator, &backward], work).await?,
        }
        last_backward = Some(backward);

        // A state that the past rules out may suit the future so well that all the others would underflow beside it.
        let (later, known) = (&mut smoother.later, &at.in_force.known);
        let mut rule_out = |start: usize, chunk: &mut [f64]| {
            chunk.iter_mut().zip(&at.joint.values[start..]).filter(|(_, f)| **f == 0.0).for_each(|(b, _)| *b = 0.0);
        };
        large::for_each(job, &mut later.values, &mut rule_out).await;
        large::normalize(job, &mut later.values).await.ok_or_else(|| too_unlikely(&piece))?;
        if piece.is_first && number > 0 {
            large::reshape(job, scenario, later, piece.event.free_before(&at.in_force), known, &mut work[0]).await;
            for jump in &piece.event.jumps {
                large::absorb(job, later, &jump.rates(scenario, known)).await.ok_or_else(|| too_unlikely(&piece))?;
            }
        }
        job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
    }
    Ok(())
}

fn too_unlikely(piece: &Piece) -> Failure {
    let message = format!("the evidence after t = {} is too unlikely for floating point", number(piece.start));
    Failure::untyped(FailureKind::EvidenceMissed, message)
}

impl Smoother<'_> {
    /// Reads the moments inside a piece, and carries `later` from its end to its start.
    async fn step_back(
        &mut self,
        piece: &Piece<'_>,
        filtered: &[f64],
        [forward, backward]: [&Propagator; 2],
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        let (job, mean_jumps) = (self.job, backward.matrix.alpha * piece.length);
        let (mut window, mut odds_of_jumps) = (Vec::new(), Vec::new());
        let mut terms = backward.series(job, work, &mut self.later.values, mean_jumps, self.tolerance).await;
        loop {
            if !self.inside.is_empty() {
                odds_of_jumps.push(sum(&forward.tally_product(job, filtered, terms.term).await.slow));
                if window.len() < self.room {
                    window.push(large::copy(job, terms.term).await);
                }
            }
            if !terms.advance().await {
                break;
            }
        }
        if self.inside.is_empty() {
            return Ok(());
        }
        normalize(&mut odds_of_jumps).ok_or_else(|| too_unlikely(piece))?;
        let mut tail = 0.0;
        let most_jumps = odds_of_jumps.iter().rposition(|odds| {
            tail += odds;
            tail > self.tolerance
        });
        let bridge =
            Bridge::build(job, [forward, backward], work, filtered, window, mean_jumps, most_jumps.unwrap_or(0));
        let bridge = bridge.await;
        for moment in self.inside.clone() {
            // In a piece of no length this is NaN, which `min` ignores.
            let before = ((self.request.moments[moment].time - piece.start) / piece.length).min(1.0);
            job.report(moment, Estimate::new(bridge.read(job, &forward.marginals, before).await, self.log_likelihood));
        }
        Ok(())
    }

    /// The same for a stiff stretch.
    async fn leap_back(
        &mut self,
        piece: &Piece<'_>,
        filtered: &[f64],
        Stretch { propagator: forward, powers }: &mut Stretch,
        backward: &Propagator,
        work: &mut Workspace,
    ) -> Result<(), Failure> {
        let (job, mut possible) = (self.job, filtered.to_vec());
        powers.carry(job, forward, work, &mut possible, piece.length).await?;
        add_scaled(&mut possible, 1.0, &powers.reachable(job, filtered, piece.length).await);
        for moment in self.inside.clone() {
            let (mut belief, mut later) = (filtered.to_vec(), self.later.values.clone());
            let time = self.request.moments[moment].time;
            powers.carry(job, forward, work, &mut belief, time - piece.start).await?;
            powers.carry_back(job, backward, work, &mut later, &possible, piece.event.until - time).await;
            multiply(&mut belief, &later);
            normalize(&mut belief).ok_or_else(|| too_unlikely(piece))?;
            job.report(moment, Estimate::new(forward.marginals.of(belief), self.log_likelihood));
        }
        powers.carry_back(job, backward, work, &mut self.later.values, &possible, piece.length).await;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read_document;
    use crate::inference::{Moment, finish};

    #[test]
    fn scarce_memory_changes_no_digit() {
        let drug = read_document(include_bytes!("../../../../assets/examples/03-drug-effect.json")).unwrap();
        let moments = [0.0, 1.3, 3.5, 6.0].map(Moment::at).to_vec();
        let request = Request { moments, ..Request::of(&drug.document.scenario) };
        let [ample, scarce, least] = [1000, 7, 1].map(|room| {
            let request = request.clone();
            finish(&mut *Job::costing(0.0, async move |job| smooth(job, &request, room).await)).unwrap()
        });
        assert!(ample.len() == 4 && ample == scarce && ample == least);
    }
}
