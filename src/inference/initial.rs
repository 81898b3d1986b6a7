//! The initial Bayesian network given the evidence at time 0, by variable elimination.
//!
//! One pass eliminates the variables and a second runs back through the same tables, so every marginal together costs
//! twice as much as one.

use std::collections::BTreeSet;

use super::factor::{Factor, normalize};
use super::impossible::Rejection;
use super::schedule::Sighting;
use super::{Failure, FailureKind, Layout};
use crate::model::Scenario;
use crate::model::wording::count;

const MOST_TABLE_ENTRIES: usize = 1 << 24;

/// Every variable's marginal given the sightings, and their log-probability.
pub fn posterior_marginals(scenario: &Scenario, sightings: &[Sighting]) -> Result<(Vec<f64>, f64), Rejection> {
    let known = known_states(scenario, sightings);
    let tree = BucketTree::eliminate(scenario, &known).map_err(Rejection::Failure)?;
    let mut tree = tree.ok_or_else(|| first_impossible(scenario, sightings))?;
    tree.distribute(scenario);

    let layout = Layout::of(scenario);
    let mut marginals = vec![0.0; layout.width()];
    for (variable, state) in known.iter().enumerate() {
        state.inspect(|&state| layout.set_certain(&mut marginals, variable, state));
    }
    for bucket in &tree.buckets {
        let variable = bucket.variables[0];
        let marginal = &mut marginals[layout.range(variable)];
        marginal.copy_from_slice(&bucket.marginal(scenario, &[variable]).values);
        normalize(marginal);
    }
    Ok((marginals, tree.log_probability))
}

/// Of sightings that are impossible together, the first that is impossible given those before it.
pub fn first_impossible(scenario: &Scenario, sightings: &[Sighting]) -> Rejection {
    let lengths: Vec<usize> = (1..sightings.len()).collect();
    let possible = lengths.partition_point(|&length| {
        !matches!(BucketTree::eliminate(scenario, &known_states(scenario, &sightings[..length])), Ok(None))
    });
    Rejection::Sighting(sightings[possible])
}

fn known_states(scenario: &Scenario, sightings: &[Sighting]) -> Vec<Option<usize>> {
    let only_states = scenario.variables().iter().map(|variable| (variable.states.len() == 1).then_some(0));
    let mut known: Vec<Option<usize>> = only_states.collect();
    sightings.iter().for_each(|sighting| known[sighting.variable] = Some(sighting.state));
    known
}

/// One table for each eliminated variable: over that variable first, and then its neighbours at the time.
struct BucketTree {
    buckets: Vec<Factor>,
    /// The bucket in which each variable is eliminated.
    bucket_of: Vec<usize>,
    log_probability: f64,
}

impl BucketTree {
    /// `None` if the known states are impossible.
    fn eliminate(scenario: &Scenario, known: &[Option<usize>]) -> Result<Option<Self>, Failure> {
        let factors: Vec<Factor> =
            (0..known.len()).map(|variable| Factor::initial(scenario, variable).given(|other| known[other])).collect();
        let scopes = elimination_scopes(scenario, known, &factors)?;
        let mut bucket_of = vec![usize::MAX; known.len()];
        scopes.iter().enumerate().for_each(|(bucket, scope)| bucket_of[scope[0]] = bucket);
        let buckets = scopes.into_iter().map(|scope| Factor::filled(scenario, scope, 1.0)).collect();
        let mut tree = Self { buckets, bucket_of, log_probability: 0.0 };
        Ok(tree.collect(scenario, &factors).map(|()| tree))
    }

    fn collect(&mut self, scenario: &Scenario, factors: &[Factor]) -> Option<()> {
        factors.iter().try_for_each(|factor| self.absorb(factor))?;
        (0..self.buckets.len()).try_for_each(|bucket| self.absorb(&self.message(scenario, bucket)))
    }

    /// Puts a factor in the first bucket that eliminates one of its variables.
    fn absorb(&mut self, factor: &Factor) -> Option<()> {
        self.log_probability += match self.home_of(factor) {
            Some(bucket) => self.buckets[bucket].absorb(factor)?,
            None => (factor.values[0] > 0.0).then(|| factor.values[0].ln())?,
        };
        Some(())
    }

    fn home_of(&self, factor: &Factor) -> Option<usize> {
        factor.variables.iter().map(|&variable| self.bucket_of[variable]).min()
    }

    fn message(&self, scenario: &Scenario, bucket: usize) -> Factor {
        let bucket = &self.buckets[bucket];
        bucket.marginal(scenario, &bucket.variables[1..])
    }

    /// Turns each bucket into the posterior over its variables, by swapping the message it sent for the posterior.
    fn distribute(&mut self, scenario: &Scenario) {
        for bucket in (0..self.buckets.len()).rev() {
            let sent = self.message(scenario, bucket);
            let Some(receiver) = self.home_of(&sent) else { continue };
            let posterior = self.buckets[receiver].marginal(scenario, &sent.variables);
            self.buckets[bucket].combine(&sent, |value, sent| if sent > 0.0 { value / sent } else { 0.0 });
            self.buckets[bucket].combine(&posterior, |value, posterior| value * posterior);
        }
    }
}

/// Greedily eliminates the variable whose table would be smallest.
fn elimination_scopes(
    scenario: &Scenario,
    known: &[Option<usize>],
    factors: &[Factor],
) -> Result<Vec<Vec<usize>>, Failure> {
    // Each variable counts among its own neighbours.
    let mut neighbours = vec![BTreeSet::new(); known.len()];
    for factor in factors {
        factor.variables.iter().for_each(|&variable| neighbours[variable].extend(&factor.variables));
    }
    let entries = |scope: &BTreeSet<usize>| {
        let mut sizes = scope.iter().map(|&variable| scenario.variables()[variable].states.len());
        sizes.try_fold(1_usize, usize::checked_mul).unwrap_or(usize::MAX)
    };
    let unknown = (0..known.len()).filter(|&variable| known[variable].is_none());
    let mut queue: BTreeSet<_> = unknown.map(|variable| (entries(&neighbours[variable]), variable)).collect();
    let mut room = MOST_TABLE_ENTRIES;
    let mut scopes = Vec::new();
    while let Some((size, variable)) = queue.pop_first() {
        room = room.checked_sub(size).ok_or_else(too_tangled)?;
        let mut others = std::mem::take(&mut neighbours[variable]);
        others.remove(&variable);
        for &other in &others {
            queue.remove(&(entries(&neighbours[other]), other));
            neighbours[other].remove(&variable);
            neighbours[other].extend(&others);
            queue.insert((entries(&neighbours[other]), other));
        }
        scopes.push([variable].into_iter().chain(others).collect());
    }
    Ok(scopes)
}

fn too_tangled() -> Failure {
    let limit = count(MOST_TABLE_ENTRIES as f64);
    let message = format!(
        "the initial distribution's marginals need tables past the limit of {limit} entries; \
         let the start depend on fewer variables"
    );
    Failure::new(FailureKind::TooLarge, message)
}
