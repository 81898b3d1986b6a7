//! What evidence at an instant does to the moments: `m_S ← E[w · 1_S] / E[w]`, for a weight `w` on a few variables.

use std::collections::BTreeMap;

use super::batch::Batch;
use super::belief::Belief;
use super::closure::Plan;
use super::expectations::Expectations;
use crate::inference::Job;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::schedule::{Event, Likelihood, ObservedState};
use crate::inference::linalg::factor::{Axes, Factor};

/// Conditions on one observation after another, and keeps what it built for each scope.
#[derive(Default)]
pub struct Conditioning {
    scopes: BTreeMap<Vec<usize>, (Expectations, Plan)>,
    batch: Batch,
    /// The conditioned moments, each behind its place.
    results: Vec<(usize, f64)>,
    /// The chance of each observation of the latest event, over the most that it could have had.
    pub chances: Vec<f64>,
}

impl Conditioning {
    /// Conditions the moments in the belief's closure on an event after time 0, and returns its log-likelihood.
    ///
    /// Cumulants are dropped after each observation, so their sequence matters a little. It goes by the variables'
    /// names, which leaves the answer the same however they are listed. A jump comes last, as in the factored filters.
    pub async fn condition(&mut self, job: &Job, belief: &mut Belief, event: &Event) -> Result<f64, Rejection> {
        let network = belief.network.clone();
        let name = |variable: usize| &network.variables()[variable].name;
        let over = |variable: usize, values: Vec<f64>| Factor { axes: Axes::new(&network, vec![variable]), values };
        let mut log_likelihood = 0.0;
        self.chances.clear();

        let mut observed: Vec<&ObservedState> = event.observed.iter().collect();
        observed.retain(|seen| event.jump_of(seen.variable).is_none());
        observed.sort_by_key(|seen| name(seen.variable));
        for &seen in observed {
            let states = 0..network.variables()[seen.variable].states.len();
            let fits = over(seen.variable, states.map(|state| f64::from(state == seen.state)).collect());
            log_likelihood += self.weigh(job, belief, &fits).await.ok_or(Rejection::ObservedState(seen))?.ln();
            belief.set_certain(seen.variable, seen.state);
        }

        let mut likelihoods: Vec<&Likelihood> = event.likelihoods.iter().collect();
        likelihoods.sort_by_key(|likelihood| name(likelihood.variable));
        for Likelihood { variable, weights, observation } in likelihoods {
            let mean = match event.jump_of(*variable) {
                Some(jump) => Some(weights[jump.to.state]).filter(|&weight| weight > 0.0),
                None => self.weigh(job, belief, &over(*variable, weights.clone())).await,
            };
            log_likelihood += mean.ok_or(Rejection::Likelihood(*observation))?.ln();
        }

        for &jump in &event.jumps {
            let rates = Factor::over_family(&network, jump.to.variable, |q, state| jump.rate(q, state));
            log_likelihood += self.weigh(job, belief, &rates).await.ok_or(Rejection::Jump(jump))?.ln();
            belief.set_certain(jump.to.variable, jump.to.state);
        }
        Ok(log_likelihood)
    }

    /// Multiplies the belief by a table, and scales it to a mass of one. Returns the table's mean, if that is positive.
    async fn weigh(&mut self, job: &Job, belief: &mut Belief, table: &Factor) -> Option<f64> {
        let Belief { network, nearby, sets, ranks, closure } = belief;
        let scope = &table.variables;
        let (expectations, plan) = self.scopes.entry(scope.clone()).or_insert_with(|| {
            (Expectations::for_evidence(network, sets, scope, &nearby.around(scope)), Plan::default())
        });
        for &variable in scope {
            ranks.review(sets, &mut closure.moments, variable);
        }
        let weights = expectations.by_row(ranks, table);
        if expectations.set_function(job, sets, &|_, row| weights[row]).await {
            *plan = closure.plan(job, sets, &mut expectations.closed_sets.iter().copied(), &|_| false).await;
        }
        closure.follow(job, plan).await;
        self.results.clear();
        self.batch.clear();
        expectations.add_to(&mut self.batch);
        let operations = self.batch.evaluate(0, &closure.moments, &mut |places, weighed| {
            self.results.extend(places.iter().map(|&place| place as usize).zip(weighed.iter().copied()));
        });
        job.spend(3 * operations + 1000).await;

        let mean = Some(self.results[0].1).filter(|mean| mean.is_normal() && *mean > 0.0)?;
        self.chances.push(mean / weights.iter().copied().fold(0.0, f64::max));
        for &(place, weighed) in &self.results {
            closure.moments[place] = weighed / mean;
        }
        Some(mean)
    }
}
