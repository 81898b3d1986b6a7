//! What evidence and `Q` do to a product of clusters, projected back onto such a product.

use super::cluster::{Cluster, Rates};
use super::family::{Averager, Family};
use super::parent_marginals::ParentMarginals;
use super::partition::Partition;
use crate::inference::Failure;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, Jump, Likelihood, ObservedState};
use crate::inference::linalg::factor::{add_scaled, extend_product, normalize};
use crate::model::Network;

pub struct Projector {
    pub network: Network,
    pub partition: Partition,
    families: Vec<Family>,
    averagers: Vec<Averager>,
    /// Every variable's matrices, end to end.
    rates: Vec<f64>,
    marginals: ParentMarginals,
    /// For each cluster of several variables, its matrix while `held` are held. Empty if there is no such cluster.
    clusters: Vec<Option<Box<Cluster>>>,
    held: Vec<Option<usize>>,
    operations_per_flow: f64,
    /// Scratch: a rate's mean given each assignment of each group of parents, end to end.
    conditional: Vec<f64>,
    scratch: Vec<f64>,
}

/// The network's rates as one belief averages them. This is the only way to a [flow](Self::flow), which therefore
/// cannot use the averages of another belief.
pub struct AveragedRates<'a> {
    projector: &'a mut Projector,
    belief: &'a [f64],
}

impl AveragedRates<'_> {
    /// Each variable's marginal under the belief.
    pub fn marginals(&self) -> &[f64] {
        &self.projector.marginals.values[..self.projector.partition.marginals.width()]
    }

    /// Writes the projection of `v̂Q` to `flow`, and returns `E[λ]`, the rate at which held variables leak mass.
    ///
    /// For a cluster `j` that is `v̂_j Q̄_j − v̂_j·E[λ | x_j]`. The second term is how a held child informs it.
    pub fn flow(self, held: &[Option<usize>], flow: &mut [f64]) -> f64 {
        self.projector.flow(self.belief, held, flow)
    }
}

impl Projector {
    /// The variables of each of the `clusters` keep their joint, and the rest stand alone.
    pub fn new(network: &Network, clusters: &[Vec<usize>]) -> Result<Self, Failure> {
        let partition = Partition::new(network, clusters)?;
        let mut marginals = ParentMarginals::new(&partition);
        let mut rates = Vec::new();
        let mut families = Vec::new();
        let mut averagers = Vec::new();
        let mut operations = 0.0;
        for variable in 0..network.variables().len() {
            let (family, averager) = Family::new(network, &partition, variable, &mut marginals, &mut rates);
            operations += match averager.alone_at {
                Some(_) if averager.states == 2 => 20.0,
                Some(_) => 30.0 * averager.states as f64,
                None => 0.35 * partition.joint_of(variable).len() as f64 * (averager.states - 1) as f64 + 250.0,
            };
            families.push(family);
            averagers.push(averager);
        }
        Ok(Self {
            network: network.clone(),
            operations_per_flow: operations + rates.len() as f64 + 4.0 * partition.joints.width() as f64,
            partition,
            families,
            averagers,
            rates,
            marginals,
            clusters: Vec::new(),
            held: Vec::new(),
            conditional: Vec::new(),
            scratch: Vec::new(),
        })
    }

    /// Roughly the operations in one [flow](AveragedRates::flow), with the passes over the belief that follow it.
    pub fn cost(&self) -> f64 {
        self.operations_per_flow
    }

    /// Conditions the belief `v` on an event, and returns the event's log-likelihood. At time 0, `v` is not read.
    pub fn condition(&mut self, v: &mut Vec<f64>, event: &Event) -> Result<f64, Rejection> {
        if event.time == 0.0 {
            v.resize(self.partition.joints.width(), 0.0);
            if self.network.variables().iter().any(|variable| !variable.initial.parents.is_empty()) {
                return self.project_initial_posterior(v, event);
            }
            self.multiply_out_initial(v);
        }
        let mut log_likelihood = 0.0;
        for &seen in event.observed.iter().filter(|seen| event.jump_of(seen.variable).is_none()) {
            let probability = self.partition.condition(v, seen.variable, seen.state, seen.state);
            log_likelihood += probability.ok_or(Rejection::ObservedState(seen))?.ln();
        }
        for Likelihood { variable, weights, observation } in &event.likelihoods {
            let mean = match event.jump_of(*variable) {
                Some(jump) => Some(weights[jump.to.state]).filter(|&weight| weight > 0.0),
                None => self.partition.weigh(v, *variable, weights),
            };
            log_likelihood += mean.ok_or(Rejection::Likelihood(*observation))?.ln();
        }
        // A jump comes last, so that a parent seen at the same instant is known before the others are projected.
        for &jump in &event.jumps {
            log_likelihood += self.take_jump(v, jump).ok_or(Rejection::Jump(jump))?.ln();
        }
        Ok(log_likelihood)
    }

    /// Conditions the initial distribution before projecting it. Returns the log-likelihood of the event at time 0.
    fn project_initial_posterior(&self, v: &mut [f64], event: &Event) -> Result<f64, Rejection> {
        let Partition { clusters, joints, .. } = &self.partition;
        let posterior = Posterior::new(&self.network, event, clusters)?;
        for (cluster, range) in clusters.iter().zip(joints.ranges()) {
            v[range].copy_from_slice(&posterior.joint(&self.network, &cluster.variables).values);
        }
        Ok(posterior.log_probability())
    }

    /// Writes the initial distribution of variables that start independently.
    fn multiply_out_initial(&mut self, v: &mut [f64]) {
        for (cluster, range) in self.partition.clusters.iter().zip(self.partition.joints.ranges()) {
            self.scratch.clear();
            self.scratch.push(1.0);
            for &variable in &cluster.variables {
                extend_product(&mut self.scratch, &self.network.variables()[variable].initial.rows[0]);
            }
            normalize(&mut self.scratch);
            v[range].copy_from_slice(&self.scratch);
        }
    }

    /// Multiplies the belief by the matrix of a jump and projects it. Returns the jump's density, unless that is zero.
    ///
    /// An entry is a mixture over the state that is left, and a mixture's projection mixes the projections.
    fn take_jump(&mut self, v: &mut [f64], jump: Jump) -> Option<f64> {
        if let Some(from) = jump.from {
            return self.jump_from(v, from, jump.to);
        }
        let mut mixture = vec![0.0; v.len()];
        let mut total = 0.0;
        for from in jump.sources(&self.network).iter() {
            let mut part = v.to_vec();
            if let Some(density) = self.jump_from(&mut part, from, jump.to) {
                add_scaled(&mut mixture, density, &part);
                total += density;
            }
        }
        v.copy_from_slice(&mixture);
        self.partition.normalize(v).then_some(total)
    }

    fn jump_from(&mut self, v: &mut [f64], from: usize, to: ObservedState) -> Option<f64> {
        let probability = self.partition.condition(v, to.variable, from, to.state)?;
        self.marginals.update(&self.partition, v);
        let density = probability * self.mean_rate(v, to.variable, from, to.state);
        let mut rates = &self.conditional[..];
        for group in &self.families[to.variable].groups {
            let joint = &mut v[self.partition.joints.range(group.cluster)];
            self.partition.clusters[group.cluster].walk_into(&group.axes).for_each(|state, u| joint[state] *= rates[u]);
            normalize(joint)?;
            rates = &rates[group.marginal.len()..];
        }
        (density > 0.0).then_some(density)
    }

    /// Works out the marginals of a belief that each variable's rates are averaged over.
    pub fn average_over<'a>(&'a mut self, belief: &'a [f64]) -> AveragedRates<'a> {
        self.marginals.update(&self.partition, belief);
        AveragedRates { projector: self, belief }
    }

    fn flow(&mut self, v: &[f64], held: &[Option<usize>], flow: &mut [f64]) -> f64 {
        if self.partition.clusters.len() < held.len() && self.held != held {
            self.build_clusters(held);
        }
        flow.fill(0.0);
        let mut leak = 0.0;
        let mut variable = 0;
        while variable < held.len() {
            let averager = &self.averagers[variable];
            match (held[variable], averager.alone_at) {
                (Some(state), _) => leak += self.inform_parents(v, variable, state, flow),
                (None, Some(at)) if averager.states == 2 => {
                    let [_, up, down, _] = averager.average_binary(&self.rates, &self.marginals.values);
                    let net = v[at] * up - v[at + 1] * down;
                    flow[at] -= net;
                    flow[at + 1] += net;
                }
                (None, Some(at)) => {
                    averager.average(&self.rates, &self.marginals.values, &mut self.scratch);
                    for from in 0..averager.states {
                        add_scaled(
                            &mut flow[at..at + averager.states],
                            v[at + from],
                            &self.scratch[from * averager.states..],
                        );
                    }
                }
                (None, None) => {}
            }
            variable += 1;
        }
        let rates = Rates { families: &self.families, averagers: &self.averagers, values: &self.rates };
        for (cluster, range) in self.clusters.iter_mut().zip(self.partition.joints.ranges()) {
            if let Some(cluster) = cluster {
                cluster.flow(rates, &self.marginals.values, &v[range.clone()], &mut flow[range], &mut self.scratch);
            }
        }
        if leak != 0.0 {
            add_scaled(flow, -leak, v);
        }
        leak
    }

    fn build_clusters(&mut self, held: &[Option<usize>]) {
        self.held = held.to_vec();
        let mut held_children = vec![Vec::new(); self.partition.clusters.len()];
        for (variable, family) in self.families.iter().enumerate().filter(|(variable, _)| held[*variable].is_some()) {
            for group in &family.groups {
                held_children[group.cluster].push((variable, &group.axes));
            }
        }
        let rates = Rates { families: &self.families, averagers: &self.averagers, values: &self.rates };
        self.clusters.clear();
        for (axes, held_children) in self.partition.clusters.iter().zip(&held_children) {
            let build = || Box::new(Cluster::new(&self.network, axes, held, held_children, rates));
            self.clusters.push((axes.variables.len() > 1).then(build));
        }
    }

    /// Adds `v̂_j·(E[λ_h] − E[λ_h | x_j])` for each cluster `j` with a parent of a held variable `h`. Returns `E[λ_h]`.
    fn inform_parents(&mut self, v: &[f64], variable: usize, state: usize, flow: &mut [f64]) -> f64 {
        // A matrix's diagonal is its exit rate, negated.
        let leak = -self.mean_rate(v, variable, state, state);
        let mut rest = &mut self.conditional[..];
        for gain in rest.iter_mut() {
            *gain += leak;
        }
        for group in &self.families[variable].groups {
            let gains;
            (gains, rest) = rest.split_at_mut(group.marginal.len());
            if let Some(Some(cluster)) = self.clusters.get_mut(group.cluster) {
                cluster.set_leak(variable, gains);
            } else {
                let start = self.partition.joints.range(group.cluster).start;
                for state in 0..gains.len() {
                    flow[start + state] += v[start + state] * gains[state];
                }
            }
        }
        leak
    }

    /// The mean of one entry of a variable's matrix. Leaves in `conditional` its mean given each group's assignments.
    ///
    /// The groups are averaged out slowest first. Just before a group goes, the faster ones are weighed to find its part.
    fn mean_rate(&mut self, v: &[f64], variable: usize, from: usize, to: usize) -> f64 {
        let family = &self.families[variable];
        let Averager { states, rates, .. } = &self.averagers[variable];
        if family.has_parents_inside {
            self.marginals.update_group(&self.partition, v, &family.groups[0]);
        }
        let marginals = &self.marginals.values;
        let table = &mut self.scratch;
        let conditional = &mut self.conditional;
        table.clear();
        table.extend(self.rates[rates.clone()].chunks_exact(states * states).map(|q| q[from * states + to]));
        let mut length = table.len();
        let mut end = family.groups.iter().map(|group| group.marginal.len()).sum();
        conditional.resize(end, 0.0);
        for (index, group) in family.groups.iter().enumerate().rev() {
            // The copy behind the table loses the faster groups, fastest first.
            table.truncate(length);
            table.extend_from_within(..);
            let mut copy = &mut table[length..];
            for faster in &family.groups[..index] {
                let weights = &marginals[faster.marginal.clone()];
                let rows = copy.len() / weights.len();
                for row in 0..rows {
                    copy[row] = weighted_sum(&copy[row * weights.len()..], 1, weights);
                }
                copy = &mut copy[..rows];
            }
            end -= copy.len();
            conditional[end..end + copy.len()].copy_from_slice(copy);
            length /= group.marginal.len();
            for row in 0..length {
                table[row] = weighted_sum(&table[row..], length, &marginals[group.marginal.clone()]);
            }
        }
        table[0]
    }
}

/// `Σ_i weights[i] · values[i · stride]`.
#[inline(always)]
fn weighted_sum(values: &[f64], stride: usize, weights: &[f64]) -> f64 {
    let mut sum = 0.0;
    let mut index = 0;
    while index < weights.len() {
        sum += weights[index] * values[index * stride];
        index += 1;
    }
    sum
}
