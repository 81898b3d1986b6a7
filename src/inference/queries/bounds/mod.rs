//! The paper's Theorem 4 beside the error that it bounds.
//!
//! The run is the theorem's own: no evidence, `[0, t]` as one piece, and a mixture that is not projected at the end.

mod mixing;
mod terms;

pub use mixing::Mixing;
use serde::{Deserialize, Serialize};
use terms::PairedTerms;

use super::TAIL;
use crate::inference::drivers::uniformization::{Cutoff, Plan, Weights, check_cost};
use crate::inference::joint::{self, Propagator, Workspace};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Failure, Job, Output, Reading, Request, Run};
use crate::model::Network;

/// The error of factored uniformization at one time, and the most that Theorem 4 allows it to be. All are in nats.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bounds {
    /// The KL of the exact joint from the factored mixture.
    pub joint_kl: f64,
    pub bound_with_measured_epsilon: f64,
    pub bound_with_crude_epsilon: f64,
    /// The most that any projection so far has added to the KL.
    pub measured_epsilon: f64,
    /// The paper's `−(n − 1) ln η`, which no projection can pass.
    pub crude_epsilon: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("the true error needs the exact answer, but {0}")]
pub struct ExactOutOfReach(Failure);

/// The bounds at each of the request's moments. The theorem's `R_l` is at most [`TAIL`].
pub fn start(request: Request) -> Result<Box<dyn Run<Reading<Bounds>>>, Failure> {
    request.check()?;
    let has_evidence = !request.scenario.evidence().is_empty();
    let request = Request { scenario: request.scenario.without_evidence(), ..request };
    let one_piece = Plan { theta: f64::INFINITY, cutoff: Cutoff::Tail(TAIL), negligible: 0.0 };
    let operations = joint::cost_of_multiplying(&request)
        .and_then(|multiplication| check_cost(&request, one_piece, 8.0 * multiplication))
        .map_err(|failure| failure.wrapped(ExactOutOfReach))?;
    Ok(Job::start(operations, async move |job, output| {
        measure(job, output, &request, has_evidence).await;
        Ok(())
    }))
}

async fn measure(job: &Job, output: &Output<Reading<Bounds>>, request: &Request, has_evidence: bool) {
    let network = request.scenario.network();
    let mixing = Mixing::of(network);
    let mut truth = joint::initial_joint(network);
    let nothing_held = vec![None; truth.sizes.len()];
    let propagator = Propagator::new(job, network, &nothing_held, Direction::Forward, mixing.alpha).await;
    let mut work = Workspace::default();
    let mut terms = PairedTerms::new(network, &truth);
    let (initial_kl, _) = terms.compare(job, &truth.values, &Weights::new(0.0, TAIL)).await;
    let mut time = 0.0;
    for (index, moment) in request.moments.iter().enumerate() {
        let weights = Weights::new(mixing.alpha * moment.time, TAIL);
        terms.extend_to(job, &propagator, weights.last()).await;
        propagator.propagate(job, &mut work, &mut truth.values, moment.time - time, TAIL).await;
        time = moment.time;

        let (joint_kl, delta) = terms.compare(job, &truth.values, &weights).await;
        let bound = |epsilon| theorem_4(&mixing, time, initial_kl, epsilon, delta);
        let bounds = Bounds {
            joint_kl,
            bound_with_measured_epsilon: bound(terms.measured_epsilon()),
            bound_with_crude_epsilon: bound(terms.crude_epsilon()),
            measured_epsilon: terms.measured_epsilon(),
            crude_epsilon: terms.crude_epsilon(),
        };
        job.notes.borrow_mut().caution = caution(network, &mixing, has_evidence, &bounds);
        output.report(index, bounds);
        job.reach((index + 1) as f64 / request.moments.len() as f64);
    }
}

/// `e^{−γ′t}·KL(p ‖ p̂) + (ε/γ)(1 − e^{−γ′t}) + R_l·(δ + ε/γ)`.
fn theorem_4(mixing: &Mixing, time: f64, initial_kl: f64, epsilon: f64, delta: f64) -> f64 {
    if mixing.gamma == 0.0 || epsilon.is_infinite() {
        return f64::INFINITY;
    }
    let decay = -mixing.gamma_prime * time;
    let plateau = epsilon / mixing.gamma;
    let cut_off = if time > 0.0 { TAIL * (delta + plateau) } else { 0.0 };
    // An overflowing plateau would give ∞ · 0 at the start.
    let growth = if decay < 0.0 { -plateau * decay.exp_m1() } else { 0.0 };
    decay.exp() * initial_kl + growth + cut_off
}

fn caution(network: &Network, mixing: &Mixing, has_evidence: bool, bounds: &Bounds) -> Option<String> {
    let mut sentences = Vec::new();
    if has_evidence {
        sentences.push("Theorem 4 does not cover evidence, so these curves leave it out.".into());
    }
    if mixing.gamma == 0.0 {
        let culprit = mixing.gammas.iter().position(|&gamma| gamma == 0.0).map(|i| &network.variables()[i].name);
        let why = culprit.map_or("nothing can move".into(), |name| {
            format!("two states of {name} have no next state in common after one step of M")
        });
        sentences.push(format!("Theorem 4 says nothing here, because γ = 0: {why}."));
    } else if bounds.crude_epsilon.is_infinite() {
        sentences.push(
            "The bound with the worst-case ε says nothing here, because some state has probability η = 0.".into(),
        );
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
