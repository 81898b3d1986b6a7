//! A partition that cuts only weak ties: clusters are merged greedily, and then trade variables.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ties::Ties;

const MAX_TRADING_ROUNDS: usize = 8;

pub struct Grouping<'a> {
    ties: &'a Ties,
    sizes: &'a [f64],
    cap: f64,
    /// Some are empty.
    members: Vec<Vec<usize>>,
    cluster_of: Vec<usize>,
}

/// A merger's merit, its two clusters, and how many members they had between them when it was offered.
type Offer = (u32, Reverse<[usize; 2]>, usize);

impl<'a> Grouping<'a> {
    /// The clusters of several variables, each with at most `cap` joint states, in the order of their first variables.
    pub fn choose(ties: &'a Ties, sizes: &'a [f64], cap: f64) -> Vec<Vec<usize>> {
        let members = (0..sizes.len()).map(|variable| vec![variable]).collect();
        let mut grouping = Self { ties, sizes, cap, members, cluster_of: (0..sizes.len()).collect() };
        grouping.merge();
        for _ in 0..MAX_TRADING_ROUNDS {
            if (0..sizes.len()).filter(|&variable| grouping.trade(variable)).count() == 0 {
                break;
            }
        }
        grouping.merge();
        let (mut clusters, mut place_of) = (Vec::<Vec<usize>>::new(), vec![None; sizes.len()]);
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
        let (mut offers, mut pulls) = (BinaryHeap::new(), vec![0.0; self.members.len()]);
        (0..self.members.len()).for_each(|cluster| self.offer(cluster, &mut pulls, &mut offers));
        while let Some((_, Reverse([one, other]), members)) = offers.pop() {
            let lengths = [one, other].map(|cluster| self.members[cluster].len());
            if lengths[0] + lengths[1] == members && !lengths.contains(&0) {
                self.members[other].clone().into_iter().for_each(|variable| self.transfer(variable, one));
                self.offer(one, &mut pulls, &mut offers);
            }
        }
    }

    /// Offers each merger that a cluster has room for. `pulls` is scratch, and all zero between calls.
    fn offer(&self, cluster: usize, pulls: &mut [f64], offers: &mut BinaryHeap<Offer>) {
        let ties = || self.members[cluster].iter().flat_map(|&member| &self.ties.0[member]);
        ties().for_each(|&(neighbour, strength)| pulls[self.cluster_of[neighbour]] += strength);
        for other in ties().map(|&(neighbour, _)| self.cluster_of[neighbour]) {
            let (pull, states) = (std::mem::take(&mut pulls[other]), [cluster, other].map(|each| self.states(each)));
            if pull > 0.0 && other != cluster && states[0] * states[1] <= self.cap {
                // Single precision keeps rounding from choosing between equal offers.
                let merit = (pull / libm::log2(states[0].min(states[1])).sqrt()) as f32;
                let members = self.members[cluster].len() + self.members[other].len();
                offers.push((merit.to_bits(), Reverse([cluster.min(other), cluster.max(other)]), members));
            }
        }
    }

    /// Moves a variable to a cluster that pulls it harder, in exchange for another if there is no room.
    fn trade(&mut self, variable: usize) -> bool {
        let (home, size) = (self.cluster_of[variable], self.sizes[variable]);
        let pull = |variable: usize, cluster: usize| self.ties.pull(variable, &self.members[cluster]);
        let held = pull(variable, home);
        let (mut best_gain, mut best) = (1e-9 * held, None);
        for there in self.ties.0[variable].iter().map(|&(neighbour, _)| self.cluster_of[neighbour]) {
            let gain = if there == home { 0.0 } else { pull(variable, there) - held };
            if gain <= 0.0 {
                continue;
            }
            let mut consider = |gain: f64, partner: Option<usize>| {
                let growth = size / partner.map_or(1.0, |partner| self.sizes[partner]);
                let fits = self.states(there) * growth <= self.cap && self.states(home) / growth <= self.cap;
                if fits && gain > best_gain * (1.0 + 1e-9) {
                    (best_gain, best) = (gain, Some((there, partner)));
                }
            };
            consider(gain, None);
            for &partner in &self.members[there] {
                let between = self.ties.pull(variable, &[partner]);
                consider(gain + pull(partner, home) - pull(partner, there) - 2.0 * between, Some(partner));
            }
        }
        let Some((there, partner)) = best else { return false };
        self.transfer(variable, there);
        partner.into_iter().for_each(|partner| self.transfer(partner, home));
        true
    }

    fn transfer(&mut self, variable: usize, cluster: usize) {
        self.members[self.cluster_of[variable]].retain(|&member| member != variable);
        self.members[cluster].push(variable);
        self.cluster_of[variable] = cluster;
    }
}
