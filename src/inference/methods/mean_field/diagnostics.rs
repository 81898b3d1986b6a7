//! The signs that mean field's optimum is poor, or that its free energy is no bound.

use super::energy::{self, Averages, score};
use super::mesh::Mesh;
use super::model::Model;
use crate::inference::methods::cross_check::Comparison;
use crate::inference::{Estimate, Job};
use crate::model::Scenario;
use crate::wording::rounded;

/// Without evidence, an error in a probability that is worth a warning.
const LARGE_ERROR: f64 = 0.1;
/// Under evidence, the best optimum may lie some nats below the log-likelihood. A gap this large is more than that.
const LARGE_GAP: f64 = 10.0;
/// A variable whose process loses more nats than this for each of its jumps, and one more, does not follow its rates.
const LARGE_LOSS: f64 = 0.1;
/// Under evidence its parents follow one explanation, which costs it more even in the best optimum.
const LARGE_LOSS_UNDER_EVIDENCE: f64 = 0.5;
/// With so many forbidden jumps on average, their made-up rates show in the free energy.
const SOME_FORBIDDEN: f64 = 0.01;

/// Says so if the optimum leans on the zeros that were softened, which are rates that the network does not have.
pub async fn of_zeros(job: &Job, model: &Model, mesh: &Mesh) -> Option<String> {
    let count = energy::forbidden(job, model, mesh).await.filter(|&count| count > SOME_FORBIDDEN)?;
    Some(format!(
        "relies on jumps or starting states that the network forbids ({} on average), since independent processes \
         cannot wait for one another; its free energy is then no bound on the log-likelihood",
        rounded(count, 2)
    ))
}

/// Says so if the free energy is far below what it is known to be at best.
///
/// The free energy is a sum over the variables. One that no evidence bears on adds minus the KL of its process from
/// its own rates, so its share should be near 0.
pub async fn of_free_energy(job: &Job, model: &Model, mesh: &Mesh, entropies: &[f64]) -> Option<String> {
    let large_loss = if model.scenario.evidence().is_empty() { LARGE_LOSS } else { LARGE_LOSS_UNDER_EVIDENCE };
    let mut averages = Averages::new(model);
    for variable in without_evidence(&model.scenario) {
        let range = model.matrices.range(variable);
        let diagonal = model.states(variable) + 1;
        let mut potential = vec![0.0; range.len()];
        let mut share = entropies[variable] + averages.of_table(&mesh.cells[0], &model.scores.instants[0][variable]);
        let mut jumps = 0.0;
        for cell in &mesh.cells {
            let statistics = &cell.statistics[range.clone()];
            averages.own(cell, &model.scores, variable, &mut potential);
            share += cell.length() * score(statistics, &potential);
            jumps +=
                cell.length() * (statistics.iter().sum::<f64>() - statistics.iter().step_by(diagonal).sum::<f64>());
            job.spend(std::mem::take(&mut averages.operations)).await;
        }
        if -share > large_loss * (1.0 + jumps) {
            return Some(format!(
                "has found a poor optimum: no evidence bears on {}, so its share of the free energy should be near 0, \
                 but it is {}",
                model.scenario.variables()[variable].name,
                rounded(share, 2)
            ));
        }
    }
    None
}

/// The variables that are never observed, and are no ancestors of one that is.
fn without_evidence(scenario: &Scenario) -> Vec<usize> {
    let mut has_evidence = vec![false; scenario.variables().len()];
    let mut unvisited = Vec::from_iter(scenario.evidence().iter().map(|seen| seen.variable));
    while let Some(index) = unvisited.pop() {
        if !std::mem::replace(&mut has_evidence[index], true) {
            let variable = &scenario.variables()[index];
            unvisited.extend(variable.rates.parents.iter().chain(&variable.initial.parents));
        }
    }
    (0..has_evidence.len()).filter(|&variable| !has_evidence[variable]).collect()
}

/// Adds what a comparison with exact shows.
///
/// To pick one explanation of the evidence is what the method does by design, so that alone gets no warning.
pub fn verdict(comparison: &Comparison, own: Option<String>) -> Option<String> {
    let is_above = |&(_, own, exact): &(f64, &Estimate, &Estimate)| {
        own.log_likelihood - exact.log_likelihood > 0.01 * exact.log_likelihood.abs().max(1.0)
    };
    let above = comparison.pairs().find(is_above).map(|(_, own, exact)| {
        let [free_energy, exact] = [own, exact].map(|estimate| rounded(estimate.log_likelihood, 3));
        format!("mean field's free energy, {free_energy}, is no bound here: the exact log-likelihood is {exact}")
    });
    let far_off = || {
        let is_far_below = |(_, own, exact): (f64, &Estimate, &Estimate)| {
            exact.log_likelihood - own.log_likelihood > LARGE_GAP.max(exact.log_likelihood.abs())
        };
        let is_poor = comparison.scenario.evidence().is_empty() || comparison.pairs().any(is_far_below);
        let error = comparison.error_above(LARGE_ERROR).filter(|_| is_poor)?;
        Some(format!("mean field has found a poor optimum: {error}"))
    };
    match (own, above) {
        (Some(own), Some(above)) => Some(format!("{own}; {above}")),
        (own, above) => own.or(above).or_else(far_off),
    }
}
