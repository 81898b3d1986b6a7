//! The initial Bayesian network given the evidence at time 0, by variable elimination.
//!
//! One pass eliminates the variables and a second runs back through the same tables, so every marginal together costs
//! twice as much as one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::impossible::Rejection;
use super::schedule::{Event, Likelihood, ObservedState};
use crate::inference::linalg::factor::{Axes, Factor, normalize, sum};
use crate::inference::{Failure, FailureKind};
use crate::model::Network;
use crate::wording::count;

const MAX_TABLE_ENTRIES: usize = 1 << 24;
/// A search through so many partial states takes a fraction of a second.
const MAX_CHOICES: usize = 1 << 24;

/// The initial distribution given the observations at time 0.
pub struct Posterior {
    tree: BucketTree,
    known: Vec<Option<usize>>,
}

impl Posterior {
    /// Eliminates so that [`Self::joint`] can give each of the `clusters`, and any one variable.
    pub fn new(network: &Network, event: &Event, clusters: &[Axes]) -> Result<Self, Rejection> {
        let known = known_states(network, &event.observed);
        let tree = BucketTree::eliminate(network, &known, &event.likelihoods, clusters).map_err(Rejection::Failure)?;
        let mut tree = tree.ok_or_else(|| first_impossible(network, event))?;
        tree.distribute(network);
        // Without evidence the scales cancel, but for rounding.
        if event.is_blank() {
            tree.log_probability = 0.0;
        }
        Ok(Self { tree, known })
    }

    /// The log-probability of the observations at time 0.
    pub fn log_probability(&self) -> f64 {
        self.tree.log_probability
    }

    pub fn joint(&self, network: &Network, cluster: &[usize]) -> Factor {
        let unknown: Vec<usize> = cluster.iter().copied().filter(|&variable| self.known[variable].is_none()).collect();
        let mut joint = match self.tree.home_of(&unknown) {
            Some(bucket) => self.tree.buckets[bucket].marginal(network, &unknown),
            None => Factor::filled(network, unknown, 1.0),
        };
        normalize(&mut joint.values);
        if joint.variables == cluster { joint } else { joint.embedded(network, cluster.to_vec(), &self.known) }
    }

    /// Draws a joint state, last bucket first. `choose` picks an index in proportion to its weight.
    pub fn draw(&self, choose: &mut dyn FnMut(&[f64]) -> usize) -> Vec<usize> {
        let mut states: Vec<usize> = self.known.iter().map(|state| state.unwrap_or(0)).collect();
        for bucket in self.tree.buckets.iter().rev() {
            let first = bucket.offset_of(|variable| (variable != bucket.variables[0]).then(|| states[variable]));
            states[bucket.variables[0]] = choose(&bucket.values[first..][..bucket.sizes[0]]);
        }
        states
    }

    /// Visits the possible joint states of at least a given probability. Returns `false` if the search is too long.
    ///
    /// Last bucket first, each gives its variable's distribution given those already chosen. A partial state is at least
    /// as likely as any that completes it, so the search turns back as soon as one is too unlikely.
    pub fn for_each_likely(&self, least: f64, mut visit: impl FnMut(&[usize], f64)) -> bool {
        let buckets = &self.tree.buckets;
        let mut states: Vec<usize> = self.known.iter().map(|state| state.unwrap_or(0)).collect();
        // Each entry is a bucket, a state to try for its variable, and the probability of the choices so far.
        let mut untried = vec![(buckets.len(), 0, 1.0)];
        for _ in 0..MAX_CHOICES {
            let Some((depth, state, probability)) = untried.pop() else { return true };
            if let Some(bucket) = buckets.get(depth) {
                states[bucket.variables[0]] = state;
            }
            let Some(next) = buckets[..depth].last() else {
                visit(&states, probability);
                continue;
            };
            let first = next.offset_of(|variable| (variable != next.variables[0]).then(|| states[variable]));
            let weights = &next.values[first..][..next.sizes[0]];
            let total = sum(weights);
            let choices = weights.iter().enumerate().map(|(state, w)| (depth - 1, state, probability * (w / total)));
            // The margin keeps rounding from choosing among states that lie exactly at the threshold.
            untried.extend(choices.filter(|&(_, _, p)| p > 0.0 && p >= least * (1.0 - 1e-9)));
        }
        false
    }
}

/// Of observations that are impossible together, the first that is impossible given those before it.
pub fn first_impossible(network: &Network, Event { observed, likelihoods, .. }: &Event) -> Rejection {
    let lengths: Vec<usize> = (1..observed.len() + likelihoods.len()).collect();
    let possible = lengths.partition_point(|&length| {
        let known = known_states(network, &observed[..length.min(observed.len())]);
        let likelihoods = &likelihoods[..length.saturating_sub(observed.len())];
        !matches!(BucketTree::eliminate(network, &known, likelihoods, &[]), Ok(None))
    });
    match observed.get(possible) {
        Some(&seen) => Rejection::ObservedState(seen),
        None => Rejection::Likelihood(likelihoods[possible - observed.len()].observation),
    }
}

/// A label for each variable, shared by those that the initial network connects.
pub fn components(network: &Network) -> Vec<usize> {
    fn root(leaders: &mut [usize], mut variable: usize) -> usize {
        while leaders[variable] != variable {
            leaders[variable] = leaders[leaders[variable]];
            variable = leaders[variable];
        }
        variable
    }
    let mut leaders: Vec<usize> = (0..network.variables().len()).collect();
    for (child, variable) in network.variables().iter().enumerate() {
        for &parent in &variable.initial.parents {
            let [one, other] = [child, parent].map(|member| root(&mut leaders, member));
            leaders[one] = other;
        }
    }
    (0..leaders.len()).map(|variable| root(&mut leaders, variable)).collect()
}

fn known_states(network: &Network, observed: &[ObservedState]) -> Vec<Option<usize>> {
    let only_states = network.variables().iter().map(|variable| (variable.states.len() == 1).then_some(0));
    let mut known: Vec<Option<usize>> = only_states.collect();
    for seen in observed {
        known[seen.variable] = Some(seen.state);
    }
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
    /// `None` if the known states are impossible. Each of the `clusters` ends up within one bucket.
    fn eliminate(
        network: &Network,
        known: &[Option<usize>],
        likelihoods: &[Likelihood],
        clusters: &[Axes],
    ) -> Result<Option<Self>, Failure> {
        let mut factors: Vec<Factor> =
            (0..known.len()).map(|variable| Factor::initial(network, variable).given(|other| known[other])).collect();
        factors.extend(likelihoods.iter().map(|likelihood| likelihood.table(network, known)));
        let scopes = elimination_scopes(network, known, factors.iter().map(|factor| &factor.axes).chain(clusters))?;
        let mut bucket_of = vec![usize::MAX; known.len()];
        for (bucket, scope) in scopes.iter().enumerate() {
            bucket_of[scope[0]] = bucket;
        }
        let buckets = scopes.into_iter().map(|scope| Factor::filled(network, scope, 1.0)).collect();
        let mut tree = Self { buckets, bucket_of, log_probability: 0.0 };
        Ok(tree.collect(network, &factors).map(|()| tree))
    }

    fn collect(&mut self, network: &Network, factors: &[Factor]) -> Option<()> {
        factors.iter().try_for_each(|factor| self.absorb(factor))?;
        (0..self.buckets.len()).try_for_each(|bucket| self.absorb(&self.message(network, bucket)))
    }

    /// Puts a factor in the first bucket that eliminates one of its variables.
    fn absorb(&mut self, factor: &Factor) -> Option<()> {
        self.log_probability += match self.home_of(&factor.variables) {
            Some(bucket) => self.buckets[bucket].absorb(factor)?,
            None => (factor.values[0] > 0.0).then(|| factor.values[0].ln())?,
        };
        Some(())
    }

    fn home_of(&self, variables: &[usize]) -> Option<usize> {
        variables.iter().map(|&variable| self.bucket_of[variable]).min()
    }

    fn message(&self, network: &Network, bucket: usize) -> Factor {
        let bucket = &self.buckets[bucket];
        bucket.marginal(network, &bucket.variables[1..])
    }

    /// Turns each bucket into the posterior over its variables, by swapping the message it sent for the posterior.
    fn distribute(&mut self, network: &Network) {
        for bucket in (0..self.buckets.len()).rev() {
            let sent = self.message(network, bucket);
            let Some(receiver) = self.home_of(&sent.variables) else { continue };
            let posterior = self.buckets[receiver].marginal(network, &sent.variables);
            self.buckets[bucket].combine(&sent, |value, sent| if sent > 0.0 { value / sent } else { 0.0 });
            self.buckets[bucket].combine(&posterior, |value, posterior| value * posterior);
        }
    }
}

/// Greedily eliminates the variable whose table would be smallest.
fn elimination_scopes<'a>(
    network: &Network,
    known: &[Option<usize>],
    tables: impl Iterator<Item = &'a Axes>,
) -> Result<Vec<Vec<usize>>, Failure> {
    // Each variable counts among its own neighbours, which are kept in order.
    let mut neighbours = vec![Vec::new(); known.len()];
    let join = |list: &mut Vec<usize>, variable: usize| {
        if let Err(place) = list.binary_search(&variable) {
            list.insert(place, variable);
        }
    };
    for table in tables {
        let unknown = || table.variables.iter().copied().filter(|&variable| known[variable].is_none());
        for variable in unknown() {
            for other in unknown() {
                join(&mut neighbours[variable], other);
            }
        }
    }
    let entries = |scope: &[usize]| {
        let mut sizes = scope.iter().map(|&variable| network.variables()[variable].states.len());
        sizes.try_fold(1_usize, usize::checked_mul).unwrap_or(usize::MAX)
    };
    let mut is_left: Vec<bool> = known.iter().map(Option::is_none).collect();
    let mut queue: BinaryHeap<_> =
        neighbours.iter().enumerate().map(|(variable, scope)| Reverse((entries(scope), variable))).collect();
    let mut room = MAX_TABLE_ENTRIES;
    let mut scopes = Vec::new();
    while let Some(Reverse((size, variable))) = queue.pop() {
        // A variable is queued again whenever its table changes, which outdates its earlier places.
        if !is_left[variable] || size != entries(&neighbours[variable]) {
            continue;
        }
        is_left[variable] = false;
        room = room.checked_sub(size).ok_or_else(|| Failure::new(FailureKind::TooLarge, TablesTooLarge))?;
        let mut others = std::mem::take(&mut neighbours[variable]);
        others.retain(|&other| other != variable);
        for &other in &others {
            if let Ok(place) = neighbours[other].binary_search(&variable) {
                neighbours[other].remove(place);
            }
            for &further in &others {
                join(&mut neighbours[other], further);
            }
            queue.push(Reverse((entries(&neighbours[other]), other)));
        }
        scopes.push([variable].into_iter().chain(others).collect());
    }
    Ok(scopes)
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the initial distribution's marginals need tables past the limit of {} entries; \
     let the start depend on fewer variables",
    count(MAX_TABLE_ENTRIES as f64)
)]
pub struct TablesTooLarge;
