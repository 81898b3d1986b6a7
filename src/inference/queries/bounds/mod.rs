//! The paper's Theorem 4 beside the error that it bounds.
//!
//! The run is the theorem's own: no evidence, `[0, t]` as one piece, and a mixture that is not projected at the end.

mod mixing;
mod terms;

pub use mixing::Mixing;
use terms::Terms;

use crate::inference::drivers::uniformization::{Cutoff, Plan, Weights, check_cost};
use crate::inference::interface::job::Job;
use crate::inference::joint;
use crate::inference::joint::{Propagator, Workspace};
use crate::inference::linalg::kernel::Direction;
use crate::inference::{Estimate, Failure, FailureKind, Method, Request, Run};
use crate::model::Scenario;

pub const METHOD: Method = Method {
    name: "bounds",
    label: "bounds",
    summary: "Measures the joint error of factored uniformization, and the most that Theorem 4 allows it to be.",
    settings: &[],
    gauges: &["joint KL", "bound with measured ε", "bound with crude ε", "measured ε", "crude ε"],
    takes_clusters: false,
    filters_each_moment_apart: true,
    sweep: None,
    filter: start,
    smooth: None,
};

/// The theorem's `R_l` is at most this.
const TAIL: f64 = 1e-14;

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let has_evidence = !request.scenario.evidence().is_empty();
    let request = Request { scenario: request.scenario.without_evidence(), ..request };
    let too_large = |failure: Failure| {
        Failure::untyped(FailureKind::TooLarge, format!("the true error needs the exact answer, but {failure}"))
    };
    let multiplication = joint::cost_of_multiplying(&request).map_err(too_large)?;
    let one_piece = Plan { theta: f64::INFINITY, cutoff: Cutoff::Tail(TAIL), negligible: 0.0 };
    let operations = check_cost(&request, one_piece, 8.0 * multiplication).map_err(too_large)?;
    Ok(Job::costing(operations, async move |job| {
        measure(job, &request, has_evidence).await;
        Ok(())
    }))
}

async fn measure(job: &Job, request: &Request, has_evidence: bool) {
    let mixing = Mixing::of(&request.scenario);
    let mut truth = joint::initial_joint(&request.scenario);
    let (held, mut work) = (vec![None; truth.sizes.len()], Workspace::default());
    let propagator = Propagator::new(job, &request.scenario, &held, Direction::Forward, mixing.alpha).await;
    let mut terms = Terms::new(&request.scenario, &truth);
    let (initial_kl, _) = terms.compare(job, &truth.values, &Weights::new(0.0, TAIL)).await;
    let mut time = 0.0;
    for (index, moment) in request.moments.iter().enumerate() {
        let weights = Weights::new(mixing.alpha * moment.time, TAIL);
        terms.extend_to(job, &propagator, weights.last()).await;
        propagator.carry(job, &mut work, &mut truth.values, moment.time - time, TAIL).await;
        time = moment.time;

        let (kl, delta) = terms.compare(job, &truth.values, &weights).await;
        let (measured, crude) = (terms.measured_epsilon(), terms.crude_epsilon());
        let bound = |epsilon| theorem_4(&mixing, time, initial_kl, epsilon, delta);
        let gauges = vec![kl, bound(measured), bound(crude), measured, crude];
        job.notes.borrow_mut().caution = caution(&request.scenario, &mixing, has_evidence, &gauges);
        job.report(index, Estimate { gauges, ..Estimate::new([], 0.0) });
        job.reach((index + 1) as f64 / request.moments.len() as f64);
    }
}

/// `e^{−γ′t}·KL(p ‖ p̂) + (ε/γ)(1 − e^{−γ′t}) + R_l·(δ + ε/γ)`.
fn theorem_4(mixing: &Mixing, time: f64, initial_kl: f64, epsilon: f64, delta: f64) -> f64 {
    if mixing.gamma == 0.0 || epsilon.is_infinite() {
        return f64::INFINITY;
    }
    let (decay, plateau) = (-mixing.gamma_prime * time, epsilon / mixing.gamma);
    let cut_off = if time > 0.0 { TAIL * (delta + plateau) } else { 0.0 };
    // An overflowing plateau would give ∞ · 0 at the start.
    let growth = if decay < 0.0 { -plateau * decay.exp_m1() } else { 0.0 };
    decay.exp() * initial_kl + growth + cut_off
}

fn caution(scenario: &Scenario, mixing: &Mixing, has_evidence: bool, gauges: &[f64]) -> Option<String> {
    let mut sentences = Vec::new();
    if has_evidence {
        sentences.push("Theorem 4 does not cover evidence, so these curves leave it out.".into());
    }
    if mixing.gamma == 0.0 {
        let culprit = mixing.gammas.iter().position(|&gamma| gamma == 0.0).map(|i| &scenario.variables()[i].name);
        let why = culprit.map_or("nothing can move".into(), |name| {
            format!("two states of {name} have no next state in common after one step of M")
        });
        sentences.push(format!("Theorem 4 says nothing here, because γ = 0: {why}."));
    } else if gauges[4].is_infinite() {
        sentences.push("The crude bound says nothing here, because some state has probability η = 0.".into());
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
