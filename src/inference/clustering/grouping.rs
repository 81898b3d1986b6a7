//! A partition that cuts only weak couplings: clusters are merged greedily, and then exchange variables.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::couplings::Couplings;

const MAX_IMPROVING_ROUNDS: usize = 8;

pub struct Grouping<'a> {
    couplings: &'a Couplings,
    sizes: &'a [f64],
    cap: f64,
    /// The variables of each cluster. A cluster that was merged into another is empty.
    members: Vec<Vec<usize>>,
    cluster_of: Vec<usize>,
}

/// A merger's gain, its two clusters, and how many members they had between them when it was queued.
type Merger = (u32, Reverse<[usize; 2]>, usize);

impl<'a> Grouping<'a> {
    /// The clusters of several variables, each with at most `cap` joint states, in the order of their first variables.
    pub fn choose(couplings: &'a Couplings, sizes: &'a [f64], cap: f64) -> Vec<Vec<usize>> {
        let members = (0..sizes.len()).map(|variable| vec![variable]).collect();
        let mut grouping = Self { couplings, sizes, cap, members, cluster_of: (0..sizes.len()).collect() };
        grouping.merge();
        for _ in 0..MAX_IMPROVING_ROUNDS {
            if (0..sizes.len()).filter(|&variable| grouping.improve(variable)).count() == 0 {
                break;
            }
        }
        grouping.merge();
        let mut clusters = Vec::<Vec<usize>>::new();
        let mut place_of = vec![None; sizes.len()];
        for (variable, &cluster) in grouping.cluster_of.iter().enumerate() {
            let place = *place_of[cluster].get_or_insert(clusters.len());
            clusters.resize(clusters.len().max(place + 1), Vec::new());
            clusters[place].push(variable);
        }
        clusters.retain(|cluster| cluster.len() > 1);
        clusters
    }

    fn states(&self, cluster: usize) -> f64 {
        self.members[cluster].iter().map(|&variable| self.sizes[variable]).product()
    }

    fn merge(&mut self) {
        let mut mergers = BinaryHeap::new();
        let mut attractions = vec![0.0; self.members.len()];
        for cluster in 0..self.members.len() {
            self.queue_mergers(cluster, &mut attractions, &mut mergers);
        }
        while let Some((_, Reverse([one, other]), members)) = mergers.pop() {
            let lengths = [one, other].map(|cluster| self.members[cluster].len());
            if lengths[0] + lengths[1] == members && !lengths.contains(&0) {
                for variable in self.members[other].clone() {
                    self.transfer(variable, one);
                }
                self.queue_mergers(one, &mut attractions, &mut mergers);
            }
        }
    }

    /// Queues each merger that a cluster has room for. `attractions` is scratch, and all zero between calls.
    fn queue_mergers(&self, cluster: usize, attractions: &mut [f64], mergers: &mut BinaryHeap<Merger>) {
        let couplings = || self.members[cluster].iter().flat_map(|&member| &self.couplings.0[member]);
        for &(neighbour, strength) in couplings() {
            attractions[self.cluster_of[neighbour]] += strength;
        }
        for other in couplings().map(|&(neighbour, _)| self.cluster_of[neighbour]) {
            let attraction = std::mem::take(&mut attractions[other]);
            let states = [cluster, other].map(|each| self.states(each));
            if attraction > 0.0 && other != cluster && states[0] * states[1] <= self.cap {
                // Single precision keeps rounding from choosing between equal gains.
                let gain = (attraction / libm::log2(states[0].min(states[1])).sqrt()) as f32;
                let members = self.members[cluster].len() + self.members[other].len();
                mergers.push((gain.to_bits(), Reverse([cluster.min(other), cluster.max(other)]), members));
            }
        }
    }

    /// Moves a variable to a cluster that attracts it more, in exchange for another if there is no room.
    fn improve(&mut self, variable: usize) -> bool {
        let home = self.cluster_of[variable];
        let size = self.sizes[variable];
        let attraction = |variable: usize, cluster: usize| self.couplings.attraction(variable, &self.members[cluster]);
        let held = attraction(variable, home);
        let mut best_gain = 1e-9 * held;
        let mut best = None;
        for there in self.couplings.0[variable].iter().map(|&(neighbour, _)| self.cluster_of[neighbour]) {
            let gain = if there == home { 0.0 } else { attraction(variable, there) - held };
            if gain <= 0.0 {
                continue;
            }
            let mut consider = |gain: f64, partner: Option<usize>| {
                let growth = size / partner.map_or(1.0, |partner| self.sizes[partner]);
                let fits = self.states(there) * growth <= self.cap && self.states(home) / growth <= self.cap;
                if fits && gain > best_gain * (1.0 + 1e-9) {
                    best_gain = gain;
                    best = Some((there, partner));
                }
            };
            consider(gain, None);
            for &partner in &self.members[there] {
                let between = self.couplings.attraction(variable, &[partner]);
                consider(gain + attraction(partner, home) - attraction(partner, there) - 2.0 * between, Some(partner));
            }
        }
        let Some((there, partner)) = best else { return false };
        self.transfer(variable, there);
        if let Some(partner) = partner {
            self.transfer(partner, home);
        }
        true
    }

    fn transfer(&mut self, variable: usize, cluster: usize) {
        self.members[self.cluster_of[variable]].retain(|&member| member != variable);
        self.members[cluster].push(variable);
        self.cluster_of[variable] = cluster;
    }
}
