//! How evidence and time change the joints of overlapping regions.

use super::link::{Link, Scratch};
use super::regions::Regions;
use crate::inference::drivers::rkf::Dynamics;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::{Posterior, components};
use crate::inference::evidence::schedule::{Event, EvidenceInForce, Likelihood};
use crate::inference::linalg::factor::{Axes, Factor, add_scaled, move_to_state, normalize, normalize_each, sum};
use crate::inference::{Job, Layout};
use crate::model::{Network, RateMatrix};

pub struct Overlapping {
    network: Network,
    /// The variables of each region.
    axes: Vec<Axes>,
    joints: Layout,
    /// The region around each variable.
    home: Vec<usize>,
    /// For each variable, each region that it moves and the host for that, until the first step makes links of them.
    planned_links: Vec<Vec<[usize; 2]>>,
    links: Vec<Vec<Link>>,
    /// For each variable, over its family: its exit rate, and then the rates of going 1, 2, … states on, in a circle.
    tables: Vec<Vec<Vec<f64>>>,
    held: Vec<Option<usize>>,
    fastest_rate: f64,
    scratch: Scratch,
}

impl Overlapping {
    pub fn new(network: &Network, regions: Regions, planned_links: Vec<Vec<[usize; 2]>>, fastest_rate: f64) -> Self {
        let axes: Vec<Axes> = regions.members.into_iter().map(|members| Axes::new(network, members)).collect();
        Self {
            network: network.clone(),
            joints: Layout::with_lengths(axes.iter().map(Axes::entries)),
            axes,
            home: regions.home,
            planned_links,
            links: Vec::new(),
            tables: Vec::new(),
            held: Vec::new(),
            fastest_rate,
            scratch: Scratch::default(),
        }
    }

    fn build_links(&mut self) {
        let network = &self.network;
        let place = |region: usize| (&self.axes[region], self.joints.range(region));
        for (variable, plan) in std::mem::take(&mut self.planned_links).into_iter().enumerate() {
            let links = plan.into_iter().map(|[region, host]| Link::new(network, variable, place(region), place(host)));
            self.links.push(links.collect());
            let size = network.variables()[variable].states.len();
            let table = |on| family_table(network, variable, &|q, from| q.rate(from, (from + on) % size).abs());
            self.tables.push((0..size).map(table).collect());
        }
    }

    /// Parts of a region that the initial network does not connect are independent, and are asked for apart.
    fn set_initial(&self, v: &mut [f64], event: &Event) -> Result<f64, Rejection> {
        let network = &self.network;
        let component = components(network);
        let parts_of = |region: &Axes| {
            let members = &region.variables;
            let part =
                |first: usize| Vec::from_iter(members.iter().copied().filter(|&m| component[m] == component[first]));
            let parts =
                members.iter().map(|&member| (member, part(member))).filter(|(member, part)| part[0] == *member);
            Vec::from_iter(parts.map(|(_, part)| Axes::new(network, part)))
        };
        let posterior = Posterior::new(network, event, &Vec::from_iter(self.axes.iter().flat_map(parts_of)))?;
        for (region, range) in self.axes.iter().zip(self.joints.ranges()) {
            let mut joint = Factor::filled(network, region.variables.clone(), 1.0);
            for part in &parts_of(region) {
                _ = joint.absorb(&posterior.joint(network, &part.variables));
            }
            v[range].copy_from_slice(&joint.values);
        }
        Ok(posterior.log_probability())
    }

    /// Multiplies the belief by a table over a variable's family. Returns its mean, unless a region has nothing left.
    fn weigh(&mut self, v: &mut [f64], variable: usize, table: &[f64]) -> Option<f64> {
        let mut weighed = Vec::new();
        for link in &self.links[variable] {
            let factors = link.conditional_means(v, table, &mut self.scratch);
            weighed.push(Vec::from_iter(factors.zip(&v[link.joint.clone()]).map(|(factor, p)| factor * p)));
        }
        let home = self.joints.range(self.home[variable]);
        let mut mean = None;
        for (link, mut joint) in self.links[variable].iter().zip(weighed) {
            let mass = normalize(&mut joint)?;
            mean = mean.or((link.joint == home).then_some(mass));
            v[link.joint.clone()].copy_from_slice(&joint);
        }
        mean
    }

    fn add_jumps(&mut self, v: &[f64], variable: usize, slope: &mut [f64]) {
        let tables = &self.tables[variable];
        for link in self.links[variable].iter().filter(|link| link.stride > 0) {
            let joint = &v[link.joint.clone()];
            let slope = &mut slope[link.joint.clone()];
            let block = link.stride * tables.len();
            for (on, table) in tables.iter().enumerate().skip(1) {
                let mut start = 0;
                let mut from = 0;
                let mut to = on * link.stride;
                for (rate, p) in link.conditional_means(v, table, &mut self.scratch).zip(joint) {
                    slope[start + from] -= rate * p;
                    slope[start + to] += rate * p;
                    to = if to + 1 == block { 0 } else { to + 1 };
                    (start, from) = if from + 1 == block { (start + block, 0) } else { (start, from + 1) };
                }
            }
        }
    }

    fn add_leak(&mut self, v: &[f64], variable: usize, slope: &mut [f64]) {
        for link in &self.links[variable] {
            let exits =
                link.conditional_means(v, &self.tables[variable][0], &mut self.scratch).zip(&v[link.joint.clone()]);
            for (slope, (exit, p)) in slope[link.joint.clone()].iter_mut().zip(exits) {
                *slope -= exit * p;
            }
        }
    }

    /// The rate at which a held variable leaks mass, as its home sees it.
    fn leak(&mut self, v: &[f64], variable: usize) -> f64 {
        let home = self.joints.range(self.home[variable]);
        let link = self.links[variable].iter().find(|link| link.joint == home).expect("a variable moves its home");
        link.conditional_means(v, &self.tables[variable][0], &mut self.scratch)
            .zip(&v[home])
            .map(|(exit, p)| exit * p)
            .sum()
    }
}

impl Dynamics for Overlapping {
    async fn condition(
        &mut self,
        job: &Job,
        v: &mut Vec<f64>,
        event: &Event,
        in_force: &EvidenceInForce,
    ) -> Result<f64, Rejection> {
        self.build_links();
        job.spend(4 * v.len() + 20 * in_force.held.len() + 1000).await;
        self.held.clone_from(&in_force.held);
        v.resize(self.joints.width(), 0.0);
        if event.time == 0.0 {
            return self.set_initial(v, event);
        }
        let mut log_likelihood = 0.0;
        for &seen in event.observed.iter().filter(|seen| event.jump_of(seen.variable).is_none()) {
            let fits = family_table(&self.network, seen.variable, &|_, state| f64::from(state == seen.state));
            log_likelihood += self.weigh(v, seen.variable, &fits).ok_or(Rejection::ObservedState(seen))?.ln();
        }
        for Likelihood { variable, weights, observation } in &event.likelihoods {
            let entered = event.jump_of(*variable).map(|jump| jump.to.state);
            let table = family_table(&self.network, *variable, &|_, state| weights[entered.unwrap_or(state)]);
            log_likelihood += self.weigh(v, *variable, &table).ok_or(Rejection::Likelihood(*observation))?.ln();
        }
        for &jump in &event.jumps {
            let variable = jump.to.variable;
            let rates = family_table(&self.network, variable, &|q, state| jump.rate(q, state));
            log_likelihood += self.weigh(v, variable, &rates).ok_or(Rejection::Jump(jump))?.ln();
            let size = self.tables[variable].len();
            for link in self.links[variable].iter().filter(|link| link.stride > 0) {
                move_to_state(&mut v[link.joint.clone()], [link.stride, size], jump.to.state, 0.0, |a, b| a + b);
            }
        }
        Ok(log_likelihood)
    }

    fn fastest_rate(&self) -> f64 {
        self.fastest_rate
    }

    async fn slope(&mut self, job: &Job, v: &[f64], slope: &mut [f64]) -> f64 {
        slope.fill(0.0);
        for variable in 0..self.held.len() {
            if self.held[variable].is_some() {
                self.add_leak(v, variable, slope);
            } else {
                self.add_jumps(v, variable, slope);
            }
            let entries: usize = self.links[variable].iter().map(|link| link.joint.len()).sum();
            job.spend(3 * entries * self.tables[variable].len()).await;
        }
        for range in self.joints.ranges() {
            let joint = &v[range.clone()];
            let slope = &mut slope[range];
            add_scaled(slope, -sum(slope) / sum(joint), joint);
        }
        (0..self.held.len()).map(|i| if self.held[i].is_some() { self.leak(v, i) } else { 0.0 }).sum()
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        self.joints.ranges().map(|range| sum(&errors[range])).fold(0.0, f64::max)
    }

    fn normalize(&self, v: &mut [f64]) {
        normalize_each(&self.joints, v);
    }

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        let mut marginals = Vec::new();
        for (index, (variable, &home)) in self.network.variables().iter().zip(&self.home).enumerate() {
            let mut marginal = vec![0.0; variable.states.len()];
            let slabs = v[self.joints.range(home)].chunks_exact(self.axes[home].stride(index));
            for (slab, state) in slabs.zip((0..marginal.len()).cycle()) {
                marginal[state] += sum(slab);
            }
            normalize(&mut marginal);
            marginals.append(&mut marginal);
        }
        marginals
    }
}

fn family_table(network: &Network, variable: usize, entry: &dyn Fn(&RateMatrix, usize) -> f64) -> Vec<f64> {
    Factor::over_family(network, variable, entry).values
}
