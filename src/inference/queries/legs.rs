//! The timeline piece by piece, each with what the evidence before and after it says of the joint state.

use super::too_large;
use crate::inference::interface::cost::check_memory;
use crate::inference::interface::job::Job;
use crate::inference::joint::carrier::{Carrier, Filtered, Stretch};
use crate::inference::joint::checkpoints::{Checkpoints, Piece, Pieces};
use crate::inference::joint::{Propagator, Workspace, cost, large};
use crate::inference::linalg::factor::add_scaled;
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, FailureKind, Request, Task};
use crate::model::Scenario;

/// What one series may leave out.
pub const TAIL: f64 = 1e-14;
/// How many numbers the checkpoints may hold.
const MEMORY: f64 = (1 << 24) as f64;

/// The operations that smoothing would take. Refuses a network without room for so many more joint `vectors`.
pub fn check_cost(request: &Request, vectors: f64) -> Result<f64, Failure> {
    let request = Request { task: Task::Smooth, ..request.clone() };
    let operations = cost::check_cost(&request).map_err(too_large)?;
    check_memory(MEMORY + (vectors + 12.0) * cost::most_states(&request)?, "use a smaller network")?;
    Ok(operations)
}

pub fn too_unlikely() -> Failure {
    Failure::untyped(FailureKind::EvidenceMissed, "the evidence is too unlikely for floating point")
}

/// A piece, and the filtered belief at its start.
pub struct Leg<'a> {
    pub job: &'a Job,
    pub piece: Piece<'a>,
    pub start: &'a Filtered,
    pub stretch: &'a mut Stretch,
    pub work: &'a mut Workspace,
}

/// What the evidence after a piece says.
pub struct Sequel<'a> {
    /// Its likelihood from each state at the piece's end, up to a scale.
    pub later: &'a [f64],
    pub backward: &'a Propagator,
}

impl Leg<'_> {
    /// The filtered belief so long after the start.
    pub async fn filtered(&mut self, elapsed: f64) -> Result<Vec<f64>, Failure> {
        let (job, Stretch { propagator, powers, .. }) = (self.job, &mut *self.stretch);
        let mut belief = large::copy(job, &self.start.joint.values).await;
        match self.piece.is_stiff {
            true => powers.carry(job, propagator, self.work, &mut belief, elapsed).await?,
            false => propagator.carry(job, self.work, &mut belief, elapsed, TAIL).await,
        };
        Ok(belief)
    }

    /// The likelihood of the later evidence, so long before the end.
    pub async fn later(&mut self, sequel: &Sequel<'_>, remaining: f64) -> Result<Vec<f64>, Failure> {
        let (job, length) = (self.job, self.piece.length);
        let mut later = large::copy(job, sequel.later).await;
        if self.piece.is_stiff {
            let mut possible = self.filtered(length).await?;
            let powers = &self.stretch.powers;
            add_scaled(&mut possible, 1.0, &powers.reachable(job, &self.start.joint.values, length).await);
            powers.carry_back(job, sequel.backward, self.work, &mut later, &possible, remaining).await;
        } else {
            sequel.backward.carry(job, self.work, &mut later, remaining, TAIL).await;
        }
        Ok(later)
    }
}

/// Visits the pieces in order, each with the start of the next, for as long as `visit` asks to go on.
pub async fn forward(
    job: &Job,
    scenario: &Scenario,
    mut visit: impl AsyncFnMut(&mut Leg, f64) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let pieces = Pieces::of(job, scenario).await;
    let mut checkpoints = Checkpoints::new(Carrier::new(job, scenario), &pieces, TAIL, 1).await?;
    let mut at = checkpoints.take(0).await?;
    for number in 0..pieces.count() {
        let next = if number + 1 < pieces.count() { pieces.get(number + 1).start } else { f64::INFINITY };
        let (stretch, work) = checkpoints.carrier.prepare(&at).await;
        if !visit(&mut Leg { job, piece: pieces.get(number), start: &at, stretch, work }, next).await? {
            break;
        }
        checkpoints.advance(&mut at, number).await?;
        job.reach((number + 1) as f64 / pieces.count() as f64);
    }
    Ok(())
}

/// Visits the pieces last first. Returns the log-likelihood of all the evidence.
pub async fn backward(
    job: &Job,
    request: &Request,
    mut visit: impl AsyncFnMut(&mut Leg, &Sequel) -> Result<(), Failure>,
) -> Result<f64, Failure> {
    let (scenario, pieces) = (&request.scenario, Pieces::of(job, &request.scenario).await);
    let states = cost::most_states(&Request { task: Task::Smooth, ..Request::of(scenario) })?;
    let room = MEMORY / (states + (4 * scenario.variables().len() + 30) as f64);
    let mut checkpoints = Checkpoints::new(Carrier::new(job, scenario), &pieces, TAIL, room.max(1.0) as usize).await?;
    let Filtered { joint: mut later, log_likelihood, .. } = checkpoints.take(pieces.count()).await?;
    later.values.fill(1.0);
    let mut latest: Option<Propagator> = None;
    for number in (0..pieces.count()).rev() {
        let (piece, at) = (pieces.get(number), checkpoints.take(number).await?);
        let backward = match latest.take().filter(|latest| latest.marginals.held == at.in_force.held) {
            Some(latest) => latest,
            None => Propagator::new(job, scenario, &at.in_force.held, Direction::Backward, 0.0).await,
        };
        let (stretch, work) = checkpoints.carrier.prepare(&at).await;
        let (mut leg, sequel) =
            (Leg { job, piece, start: &at, stretch, work }, Sequel { later: &later.values, backward: &backward });
        visit(&mut leg, &sequel).await?;
        later.values = leg.later(&sequel, leg.piece.length).await?;
        latest = Some(backward);

        // States that the past rules out could drown all the others.
        later.values.iter_mut().zip(&at.joint.values).filter(|(_, past)| **past == 0.0).for_each(|(b, _)| *b = 0.0);
        large::normalize(job, &mut later.values).await.ok_or_else(too_unlikely)?;
        if leg.piece.is_first && number > 0 {
            let (event, known) = (leg.piece.event, &at.in_force.known);
            large::reshape(job, scenario, &mut later, event.free_before(&at.in_force), known, &mut leg.work[0]).await;
            for jump in &event.jumps {
                large::absorb(job, &mut later, &jump.rates(scenario, known)).await.ok_or_else(too_unlikely)?;
            }
        }
        job.reach(1.0 - 0.75 * number as f64 / pieces.count() as f64);
    }
    Ok(log_likelihood)
}
