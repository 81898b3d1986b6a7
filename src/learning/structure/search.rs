//! The best parents for one variable by BIC. Arcs may form cycles, so no variable's choice limits another's.

use super::statistics::JointStatistics;
use crate::inference::Job;
use crate::inference::interface::cost::check_operations;
use crate::inference::{Failure, FailureKind};
use crate::model::limits;

/// Every set of up to three parents is tried, as far as this many operations allow for the whole network.
const EXHAUSTIVE_OPERATIONS: f64 = 2e8;
const MAX_EXHAUSTIVE_PARENTS: usize = 3;

/// Which parents a variable may have.
#[derive(Clone)]
pub struct Choices {
    pub required: Vec<usize>,
    /// Those that are neither required nor forbidden.
    pub optional: Vec<usize>,
    pub max_parents: usize,
    /// The most rates that the variable may have.
    pub max_rates: usize,
    /// How many kinds of jump it makes, each of which needs a rate for each assignment of the parents.
    pub kinds_of_jump: usize,
}

impl Choices {
    pub fn allow(&self, statistics: &JointStatistics, child: usize, parents: &[usize]) -> bool {
        let rates = statistics.assignments(parents).saturating_mul(limits::rates_in_matrix(statistics.sizes[child]));
        parents.len() <= self.max_parents && rates <= self.max_rates
    }

    /// The parents with one more or one less, in order.
    pub fn toggled(parents: &[usize], parent: usize) -> Vec<usize> {
        let mut toggled = parents.to_vec();
        match toggled.binary_search(&parent) {
            Ok(place) => _ = toggled.remove(place),
            Err(place) => toggled.insert(place, parent),
        }
        toggled
    }
}

pub struct Scorer<'a> {
    pub job: &'a Job,
    pub statistics: &'a JointStatistics,
    pub choices: &'a [Choices],
    /// What each rate costs: half the logarithm of the sample's size.
    pub penalty: f64,
}

impl Scorer<'_> {
    /// Refuses a search that would take hours.
    pub fn check_cost(&self) -> Result<(), Failure> {
        const TYPICAL_STEPS: f64 = 5.0;
        let arcs: f64 = self.choices.iter().map(|choices| choices.optional.len() as f64).sum();
        let operations = TYPICAL_STEPS * arcs * self.statistics.cost_of_family(3) as f64;
        check_operations(operations, 0.0).map(drop).map_err(|_| Failure::new(FailureKind::TooLarge, SearchTooLong))
    }

    /// `Σ M ln(M/T) − M`, which is the family's share of the log-likelihood at its maximum.
    pub async fn log_likelihood(&self, child: usize, parents: &[usize]) -> f64 {
        let size = self.statistics.sizes[child];
        let counts = self.statistics.counts(child, parents);
        self.job.spend(self.statistics.cost_of_family(parents.len()) + 10 * counts.len()).await;
        let mut total = 0.0;
        for (row, counts) in counts.chunks_exact(size).enumerate() {
            let time = counts[row % size];
            let jumps = counts.iter().enumerate().filter(|&(to, &count)| to != row % size && count > 0.0 && time > 0.0);
            total += jumps.map(|(_, count)| count * ((count / time).ln() - 1.0)).sum::<f64>();
        }
        total
    }

    pub fn cost(&self, child: usize, parents: &[usize]) -> f64 {
        self.penalty * self.statistics.assignments(parents) as f64 * self.choices[child].kinds_of_jump as f64
    }

    pub async fn score(&self, child: usize, parents: &[usize]) -> f64 {
        self.log_likelihood(child, parents).await - self.cost(child, parents)
    }

    /// Tries every small set, since two parents may matter only together, and then adds, drops and swaps greedily.
    pub async fn best_parents(&self, child: usize) -> Vec<usize> {
        let choices = &self.choices[child];
        let mut best = (choices.required.clone(), self.score(child, &choices.required).await);
        for set in self.small_sets(child) {
            self.consider(child, set, &mut best).await;
        }
        loop {
            let present = best.0.clone();
            for &parent in &choices.optional {
                self.consider(child, Choices::toggled(&present, parent), &mut best).await;
            }
            if best.0 != present {
                continue;
            }
            for &dropped in present.iter().filter(|parent| !choices.required.contains(parent)) {
                let rest = Choices::toggled(&present, dropped);
                for &added in choices.optional.iter().filter(|added| !present.contains(added)) {
                    self.consider(child, Choices::toggled(&rest, added), &mut best).await;
                }
            }
            if best.0 == present {
                return present;
            }
        }
    }

    async fn consider(&self, child: usize, parents: Vec<usize>, best: &mut (Vec<usize>, f64)) {
        if self.choices[child].allow(self.statistics, child, &parents) {
            let score = self.score(child, &parents).await;
            // The margin keeps rounding from choosing between sets that are equally good.
            if score > best.1 + 1e-9 * (1.0 + best.1.abs()) {
                *best = (parents, score);
            }
        }
    }

    fn small_sets(&self, child: usize) -> Vec<Vec<usize>> {
        let Choices { required, optional, .. } = &self.choices[child];
        let affordable = EXHAUSTIVE_OPERATIONS / self.choices.len() as f64 / self.statistics.cost_of_family(3) as f64;
        let mut sets = Vec::new();
        // Each set of the present size, with the place of the first parent that may still be added to it.
        let mut latest = vec![(required.clone(), 0)];
        for _ in 0..MAX_EXHAUSTIVE_PARENTS {
            let more: usize = latest.iter().map(|(_, first)| optional.len() - first).sum();
            if (sets.len() + more) as f64 > affordable {
                break;
            }
            let extend = |(set, first): &(Vec<usize>, usize)| {
                Vec::from_iter(
                    (*first..optional.len()).map(|place| (Choices::toggled(set, optional[place]), place + 1)),
                )
            };
            latest = latest.iter().flat_map(extend).collect();
            sets.extend(latest.iter().map(|(set, _)| set.clone()));
        }
        sets
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the search would take hours; use fewer variables or fewer subjects")]
struct SearchTooLong;
