//! What evidence and `Q` do to a product of clusters, projected back onto such a product.

use super::cluster::{Cluster, Rates};
use super::family::{Family, Mean};
use super::margins::Margins;
use super::partition::Partition;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, Jump};
use crate::inference::linalg::factor::{add_scaled, extend_product, normalize};
use crate::inference::{Failure, Request};
use crate::model::Scenario;

pub struct Projector {
    scenario: Scenario,
    pub partition: Partition,
    families: Vec<Family>,
    means: Vec<Mean>,
    rates: Vec<f64>,
    margins: Margins,
    /// For each cluster of several variables, while these are held. Empty if there is no such cluster.
    clusters: Vec<Option<Box<Cluster>>>,
    held: Vec<Option<usize>>,
    /// Scratch: a rate's mean given each assignment of each group of parents, end to end.
    conditional: Vec<f64>,
    scratch: Vec<f64>,
}

impl Projector {
    pub fn new(request: &Request) -> Result<Self, Failure> {
        let (scenario, partition) = (request.scenario.clone(), Partition::new(request)?);
        let (mut margins, mut rates) = (Margins::new(&partition), Vec::new());
        let (mut families, mut means) = (Vec::new(), Vec::new());
        for variable in 0..scenario.variables().len() {
            let (family, mean) = Family::new(&scenario, &partition, variable, &mut margins, &mut rates);
            families.push(family);
            means.push(mean);
        }
        let (clusters, held, conditional, scratch) = Default::default();
        Ok(Self { scenario, partition, families, means, rates, margins, clusters, held, conditional, scratch })
    }

    /// Roughly the operations in one call of [`Self::flow`], with the passes over the belief that follow it.
    pub fn cost(&self) -> f64 {
        let each = self.means.iter().enumerate().map(|(variable, mean)| match mean.alone_at {
            Some(_) if mean.states == 2 => 20.0,
            Some(_) => 30.0 * mean.states as f64,
            None => 0.35 * self.partition.joint_of(variable).len() as f64 * (mean.states - 1) as f64 + 250.0,
        });
        each.sum::<f64>() + self.rates.len() as f64 + 4.0 * self.partition.joints.width() as f64
    }

    /// Conditions the belief `v` on an event, and returns its log-likelihood.
    pub fn observe(&mut self, v: &mut [f64], event: &Event) -> Result<f64, Rejection> {
        let (Partition { clusters, joints, .. }, variables) = (&self.partition, self.scenario.variables());
        if event.time == 0.0 && variables.iter().any(|variable| !variable.initial.parents.is_empty()) {
            let posterior = Posterior::new(&self.scenario, &event.observed, clusters)?;
            for (cluster, range) in clusters.iter().zip(joints.ranges()) {
                v[range].copy_from_slice(&posterior.joint(&self.scenario, &cluster.variables).values);
            }
            return Ok(posterior.log_probability());
        } else if event.time == 0.0 {
            for (cluster, range) in clusters.iter().zip(joints.ranges()) {
                self.scratch.clear();
                self.scratch.push(1.0);
                cluster
                    .variables
                    .iter()
                    .for_each(|&i| extend_product(&mut self.scratch, &variables[i].initial.rows[0]));
                normalize(&mut self.scratch);
                v[range].copy_from_slice(&self.scratch);
            }
        }
        let mut log_likelihood = 0.0;
        for &seen in &event.observed {
            let from = event.jump_of(seen.variable).map_or(seen.state, |jump| jump.from);
            let probability = self.partition.condition(v, seen.variable, from, seen.state);
            log_likelihood += probability.ok_or(Rejection::ObservedState(seen))?.ln();
        }
        // A jump comes last, so that a parent seen at the same instant is known before the others are projected.
        for &jump in &event.jumps {
            log_likelihood += self.weigh_by_jump(v, jump).ok_or(Rejection::Jump(jump))?.ln();
        }
        Ok(log_likelihood)
    }

    /// Multiplies the belief by the jump's rate and projects it. Returns the jump's density, unless that is zero.
    fn weigh_by_jump(&mut self, v: &mut [f64], jump: Jump) -> Option<f64> {
        self.margins.update(&self.partition, v);
        let density = self.expect(v, jump.to.variable, jump.from, jump.to.state);
        let mut rates = &self.conditional[..];
        for group in &self.families[jump.to.variable].groups {
            let joint = &mut v[self.partition.joints.range(group.cluster)];
            self.partition.clusters[group.cluster].walk_into(&group.axes).for_each(|state, u| joint[state] *= rates[u]);
            normalize(joint)?;
            rates = &rates[group.margin.len()..];
        }
        (density > 0.0).then_some(density)
    }

    /// Works out what the rates are averaged over, and returns each variable's marginal.
    pub fn look_at(&mut self, v: &[f64]) -> &[f64] {
        self.margins.update(&self.partition, v);
        &self.margins.values[..self.partition.marginals.width()]
    }

    /// Writes the projection of `v̂Q` to `flow`, and returns `E[λ]`, the rate at which held variables leak mass.
    ///
    /// For a cluster `j` that is `v̂_j Q̄_j − v̂_j·E[λ | x_j]`. The second term is how a held child informs it.
    /// `v` must be the belief that was last [looked at](Self::look_at).
    pub fn flow(&mut self, v: &[f64], held: &[Option<usize>], flow: &mut [f64]) -> f64 {
        if self.partition.clusters.len() < held.len() && self.held != held {
            self.build_clusters(held);
        }
        flow.fill(0.0);
        let (mut leak, mut variable) = (0.0, 0);
        while variable < held.len() {
            let mean = &self.means[variable];
            match (held[variable], mean.alone_at) {
                (Some(state), _) => leak += self.inform_parents(v, variable, state, flow),
                (None, Some(at)) if mean.states == 2 => {
                    let [_, up, down, _] = mean.average_binary(&self.rates, &self.margins.values);
                    let net = v[at] * up - v[at + 1] * down;
                    flow[at] -= net;
                    flow[at + 1] += net;
                }
                (None, Some(at)) => {
                    mean.average(&self.rates, &self.margins.values, &mut self.scratch);
                    for from in 0..mean.states {
                        add_scaled(&mut flow[at..at + mean.states], v[at + from], &self.scratch[from * mean.states..]);
                    }
                }
                (None, None) => {}
            }
            variable += 1;
        }
        let rates = Rates { families: &self.families, means: &self.means, values: &self.rates };
        for (cluster, range) in self.clusters.iter_mut().zip(self.partition.joints.ranges()) {
            if let Some(cluster) = cluster {
                cluster.flow(rates, &self.margins.values, &v[range.clone()], &mut flow[range], &mut self.scratch);
            }
        }
        if leak != 0.0 {
            add_scaled(flow, -leak, v);
        }
        leak
    }

    fn build_clusters(&mut self, held: &[Option<usize>]) {
        self.held = held.to_vec();
        let mut informants = vec![Vec::new(); self.partition.clusters.len()];
        for (variable, family) in self.families.iter().enumerate().filter(|(variable, _)| held[*variable].is_some()) {
            family.groups.iter().for_each(|group| informants[group.cluster].push((variable, &group.axes)));
        }
        let rates = Rates { families: &self.families, means: &self.means, values: &self.rates };
        self.clusters.clear();
        for (axes, informants) in self.partition.clusters.iter().zip(&informants) {
            let build = || Box::new(Cluster::new(&self.scenario, axes, held, informants, rates));
            self.clusters.push((axes.variables.len() > 1).then(build));
        }
    }

    /// Adds `v̂_j·(E[λ_h] − E[λ_h | x_j])` for each cluster `j` with a parent of a held variable `h`. Returns `E[λ_h]`.
    fn inform_parents(&mut self, v: &[f64], variable: usize, state: usize, flow: &mut [f64]) -> f64 {
        // A matrix's diagonal is its exit rate, negated.
        let leak = -self.expect(v, variable, state, state);
        let mut rest = &mut self.conditional[..];
        rest.iter_mut().for_each(|gain| *gain += leak);
        for group in &self.families[variable].groups {
            let gains;
            (gains, rest) = rest.split_at_mut(group.margin.len());
            if let Some(Some(cluster)) = self.clusters.get_mut(group.cluster) {
                cluster.set_leak(variable, gains);
            } else {
                let start = self.partition.joints.range(group.cluster).start;
                (0..gains.len()).for_each(|state| flow[start + state] += v[start + state] * gains[state]);
            }
        }
        leak
    }

    /// The mean of one entry of a variable's matrix. Leaves in `conditional` its mean given each group's assignments.
    ///
    /// The groups are averaged out slowest first. Just before a group goes, the faster ones are weighed to find its part.
    fn expect(&mut self, v: &[f64], variable: usize, from: usize, to: usize) -> f64 {
        let (family, Mean { states, rates, .. }) = (&self.families[variable], &self.means[variable]);
        if family.has_parents_inside {
            self.margins.update_group(&self.partition, v, &family.groups[0]);
        }
        let (margins, table, conditional) = (&self.margins.values, &mut self.scratch, &mut self.conditional);
        table.clear();
        table.extend(self.rates[rates.clone()].chunks_exact(states * states).map(|q| q[from * states + to]));
        let (mut length, mut end) = (table.len(), family.groups.iter().map(|group| group.margin.len()).sum());
        conditional.resize(end, 0.0);
        for (index, group) in family.groups.iter().enumerate().rev() {
            // The copy behind the table loses the faster groups, fastest first.
            table.truncate(length);
            table.extend_from_within(..);
            let mut copy = &mut table[length..];
            for faster in &family.groups[..index] {
                let weights = &margins[faster.margin.clone()];
                let rows = copy.len() / weights.len();
                (0..rows).for_each(|row| copy[row] = weighed(&copy[row * weights.len()..], 1, weights));
                copy = &mut copy[..rows];
            }
            end -= copy.len();
            conditional[end..end + copy.len()].copy_from_slice(copy);
            length /= group.margin.len();
            (0..length).for_each(|row| table[row] = weighed(&table[row..], length, &margins[group.margin.clone()]));
        }
        table[0]
    }
}

/// `Σ_i weights[i] · values[i · stride]`.
#[inline(always)]
fn weighed(values: &[f64], stride: usize, weights: &[f64]) -> f64 {
    let (mut sum, mut index) = (0.0, 0);
    while index < weights.len() {
        sum += weights[index] * values[index * stride];
        index += 1;
    }
    sum
}
