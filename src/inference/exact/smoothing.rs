//! Exact smoothing: the filtered belief times the likelihood of the later evidence, which is carried backward.

use super::bridge::Bridge;
use super::checkpoints::{Checkpoint, Checkpoints, Piece, Pieces, THETA};
use super::joint::Marginals;
use super::kernel::Direction;
use super::propagator::Propagator;
use crate::inference::factor::{Factor, normalize};
use crate::inference::job::Job;
use crate::inference::settings::FINEST_TOLERANCE;
use crate::inference::uniformization::{Plan, Truncation, check_cost};
use crate::inference::{Estimate, Failure, FailureKind, Request, Run};
use crate::model::wording::number;

/// How many numbers the checkpoints may hold, and the backward terms of a piece as many again.
const MEMORY: f64 = if cfg!(target_arch = "wasm32") { 1 << 24 } else { 1 << 26 } as f64;

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let plan = Plan { theta: THETA, truncation: Truncation::TailOfEachPiece(0.0), negligible: 0.0 };
    // Forward twice, and backward once.
    let operations = check_cost(&request, plan, 3.0 * super::cost_of_multiplying(&request)?)?;
    let size = super::check_joint_states(&request)? + (4 * request.scenario.variables().len() + 30) as f64;
    Ok(Job::costing(operations, async move |job| smooth(job, &request, (MEMORY / size).max(1.0) as usize).await))
}

/// `room` is the number of joint vectors that fit in [`MEMORY`].
async fn smooth(job: &Job, request: &Request, room: usize) -> Result<(), Failure> {
    let (scenario, pieces) = (&request.scenario, Pieces::of(&request.scenario));
    let tolerance = (super::TOLERANCE.required(&request.settings) / pieces.count() as f64).max(FINEST_TOLERANCE);
    let mut checkpoints = Checkpoints::new(scenario, &pieces, tolerance, room)?;
    let Checkpoint { joint: mut later, log_likelihood, .. } = checkpoints.take(job, pieces.count()).await?;
    later.values.fill(1.0);
    let log_likelihood = if scenario.evidence().is_empty() { 0.0 } else { log_likelihood };

    let mut unread = &request.moments[..];
    let mut stretch = None;
    let mut known = vec![None; scenario.variables().len()];
    for number in (0..pieces.count()).rev() {
        if unread.is_empty() {
            break;
        }
        let (piece, filtered) = (pieces.get(number), checkpoints.take(job, number).await?);
        let (joint, held) = (&filtered.joint, &filtered.knowledge.held);
        let backward = stretch.get_or_insert_with(|| {
            later = later.embedded(scenario, joint.variables.clone(), &known);
            Propagator::new(scenario, joint, held, Direction::Backward)
        });
        let first_inside = unread.partition_point(|moment| !moment.follows(piece.start));
        let room = if first_inside < unread.len() { room } else { 0 };
        let (window, most_jumps) = step_back(job, backward, joint, &mut later, &piece, tolerance, room).await?;

        if !window.is_empty() {
            let propagators = [&*checkpoints.propagator(&filtered), &*backward];
            let marginals = Marginals::new(scenario, held);
            let bridge = Bridge::build(job, marginals, propagators, &joint.values, window, most_jumps).await;
            for (index, moment) in unread.iter().enumerate().skip(first_inside) {
                let (alpha, elapsed) = (backward.alpha(), (moment.time - piece.start).min(piece.length));
                let marginals = bridge.read(job, alpha * elapsed, alpha * (piece.length - elapsed)).await;
                job.report(index, Estimate::new(marginals, log_likelihood));
            }
            unread = &unread[..first_inside];
        }
        if piece.is_first {
            (stretch, known) = (None, filtered.knowledge.known);
            later = later.given(|variable| known[variable]);
            pieces.events[piece.event].jumps.iter().for_each(|jump| _ = later.absorb(&jump.rates(scenario, &known)));
        }
        job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
    }
    Ok(())
}

/// Carries `later` from a piece's end to its start.
///
/// Returns as many of its first terms as there is room for, and the most jumps that the piece is likely to hold.
async fn step_back(
    job: &Job,
    backward: &mut Propagator,
    filtered: &Factor,
    later: &mut Factor,
    piece: &Piece,
    tolerance: f64,
    room: usize,
) -> Result<(Vec<Vec<f64>>, usize), Failure> {
    let (mut window, mut odds_of_jumps) = (Vec::new(), Vec::new());
    let keep = |weight: f64, term: &[f64]| {
        if room > 0 {
            odds_of_jumps.push(weight * term.iter().zip(&filtered.values).map(|(b, f)| b * f).sum::<f64>());
            window.extend((window.len() < room).then(|| term.to_vec()));
        }
    };
    backward.sum_series(job, &mut later.values, piece.length, tolerance, keep).await;
    // A state that the past rules out may suit the future so well that all the others would underflow beside it.
    later.values.iter_mut().zip(&filtered.values).filter(|(_, f)| **f == 0.0).for_each(|(b, _)| *b = 0.0);
    if normalize(&mut later.values).is_none() || (room > 0 && normalize(&mut odds_of_jumps).is_none()) {
        let message = format!("the evidence after t = {} is too unlikely for floating point", number(piece.start));
        return Err(Failure::new(FailureKind::EvidenceMissed, message));
    }
    let mut tail = 0.0;
    let most_jumps = odds_of_jumps.iter().rposition(|odds| {
        tail += odds;
        tail > tolerance
    });
    Ok((window, most_jumps.unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read_document;
    use crate::inference::{Moment, finish};

    #[test]
    fn scarce_memory_changes_no_digit() {
        let drug = read_document(include_bytes!("../../../assets/examples/03-drug-effect.json")).unwrap();
        let moments = [0.0, 1.3, 3.5, 6.0].map(Moment::at).to_vec();
        let request = Request { moments, ..Request::of(&drug.document.scenario) };
        let [ample, scarce, least] = [1000, 7, 1].map(|room| {
            let request = request.clone();
            finish(&mut *Job::start(async move |job| smooth(job, &request, room).await)).unwrap()
        });
        assert!(ample.len() == 4 && ample == scarce && ample == least);
    }
}
