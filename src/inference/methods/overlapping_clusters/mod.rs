//! Each variable is read from a cluster of its own, in which it lies deep. The clusters borrow what they lack from
//! one another.

mod link;
mod regions;

use crate::inference::clustering::{CLUSTER_STATES, sizes, states_of};
use crate::inference::drivers::forward::Forward;
use crate::inference::drivers::rkf;
use crate::inference::drivers::rkf::{Dynamics, Rkf};
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::Posterior;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::interface::cost::check_memory;
use crate::inference::interface::job::OPERATIONS_PER_STEP;
use crate::inference::interface::sweep::Sweep;
use crate::inference::linalg::factor::{Axes, Factor, add_scaled, normalize, sum};
use crate::inference::{Failure, Layout, Method, Request, Run, Setting};
use crate::model::{RateMatrix, Scenario};
use link::{Link, Scratch};
use regions::Regions;

pub const METHOD: Method = Method {
    name: "overlapping-clusters",
    label: "overlapping",
    summary: "Keeps a joint around each variable, and lets these overlap, so that no variable lies at a cluster's edge.",
    settings: &[CAP, rkf::TOLERANCE],
    gauges: &[],
    takes_clusters: false,
    filters_each_moment_apart: false,
    sweep: Some(Sweep { setting: CAP.name, values: &[8.0, 16.0, 32.0, 64.0, 128.0, 256.0], fixed: &[] }),
    filter: start,
    smooth: None,
};

const CAP: Setting = Setting {
    help: "The most joint states in the cluster around a variable, which always holds its parents.",
    default: Some(256.0),
    range: 1.0..=65536.0,
    ..CLUSTER_STATES
};

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let (scenario, sizes) = (&request.scenario, sizes(&request.scenario));
    let regions = Regions::new(scenario, CAP.required(&request.settings));
    let states: Vec<f64> = regions.members.iter().map(|members| states_of(members, &sizes)).collect();
    let mut is_observed = vec![false; sizes.len()];
    scenario.evidence().iter().for_each(|seen| is_observed[seen.variable] = true);
    let (mut numbers, mut operations) = (12.0 * sum(&states), 0.0);
    let (mut plans, mut paces) = (Vec::new(), vec![0.0; states.len()]);
    for (index, variable) in scenario.variables().iter().enumerate() {
        let (mut plan, pace) = (Vec::new(), variable.fastest_exit(None));
        for region in regions.moved_by(index, is_observed[index]) {
            let host = regions.host(index, &variable.rates.parents, region);
            let entries = states[region] + if host == region { 0.0 } else { 2.0 * states[host] };
            numbers += entries / 2.0 + 20.0;
            operations += (2.0 * entries + 40.0) * (sizes[index] - 1.0).max(1.0);
            paces[region] += pace;
            plan.push([region, host]);
        }
        check_memory(numbers, "lower cluster-states, or use factored-rkf")?;
        plans.push(plan);
    }
    let pace = paces.into_iter().fold(0.0, f64::max);
    let operations = rkf::check_cost(&request, pace, operations)?;
    let axes: Vec<Axes> = regions.members.into_iter().map(|members| Axes::new(scenario, members)).collect();
    let (joints, (links, tables, held, scratch)) =
        (Layout::with_lengths(axes.iter().map(Axes::entries)), Default::default());
    let (scenario, home) = (scenario.clone(), regions.home);
    let dynamics = Overlapping { scenario, axes, joints, home, plans, links, tables, held, pace, done: 0, scratch };
    Ok(Forward::start(Rkf::boxed(Box::new(dynamics), &request.settings), request, operations))
}

struct Overlapping {
    scenario: Scenario,
    axes: Vec<Axes>,
    joints: Layout,
    home: Vec<usize>,
    /// For each variable, each region that it moves and the host for that, until the first step makes links of them.
    plans: Vec<Vec<[usize; 2]>>,
    links: Vec<Vec<Link>>,
    /// For each variable, over its family: its exit rate, and then the rates of going 1, 2, … states on, in a circle.
    tables: Vec<Vec<Vec<f64>>>,
    held: Vec<Option<usize>>,
    pace: f64,
    /// The variables that the present slope has dealt with.
    done: usize,
    scratch: Scratch,
}

impl Overlapping {
    fn link(&mut self) {
        let (scenario, place) = (&self.scenario, |region: usize| (&self.axes[region], self.joints.range(region)));
        for (variable, plan) in std::mem::take(&mut self.plans).into_iter().enumerate() {
            let links =
                plan.into_iter().map(|[region, host]| Link::new(scenario, variable, place(region), place(host)));
            self.links.push(links.collect());
            let size = scenario.variables()[variable].states.len();
            let table = |on| family_table(scenario, variable, &|q, from| q.rate(from, (from + on) % size).abs());
            self.tables.push((0..size).map(table).collect());
        }
    }

    /// Parts of a region that the initial network does not connect are independent, and are asked for apart.
    fn begin(&self, v: &mut [f64], event: &Event) -> Result<f64, Rejection> {
        let (scenario, island) = (&self.scenario, initial_islands(&self.scenario));
        let parts_of = |region: &Axes| {
            let members = &region.variables;
            let part = |first: usize| Vec::from_iter(members.iter().copied().filter(|&m| island[m] == island[first]));
            let parts =
                members.iter().map(|&member| (member, part(member))).filter(|(member, part)| part[0] == *member);
            Vec::from_iter(parts.map(|(_, part)| Axes::new(scenario, part)))
        };
        let posterior =
            Posterior::new(scenario, &event.observed, &Vec::from_iter(self.axes.iter().flat_map(parts_of)))?;
        for (region, range) in self.axes.iter().zip(self.joints.ranges()) {
            let mut joint = Factor::filled(scenario, region.variables.clone(), 1.0);
            parts_of(region).iter().for_each(|part| _ = joint.absorb(&posterior.joint(scenario, &part.variables)));
            v[range].copy_from_slice(&joint.values);
        }
        Ok(posterior.log_probability())
    }

    /// Multiplies the belief by a table over a variable's family. Returns its mean, unless a region has nothing left.
    fn weigh(&mut self, v: &mut [f64], variable: usize, table: &[f64]) -> Option<f64> {
        let mut weighed = Vec::new();
        for link in &self.links[variable] {
            let factors = link.expect(v, table, &mut self.scratch);
            weighed.push(Vec::from_iter(factors.zip(&v[link.joint.clone()]).map(|(factor, p)| factor * p)));
        }
        let (home, mut mean) = (self.joints.range(self.home[variable]), None);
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
            let (joint, slope) = (&v[link.joint.clone()], &mut slope[link.joint.clone()]);
            let block = link.stride * tables.len();
            for (on, table) in tables.iter().enumerate().skip(1) {
                let (mut start, mut from, mut to) = (0, 0, on * link.stride);
                for (rate, p) in link.expect(v, table, &mut self.scratch).zip(joint) {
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
            let exits = link.expect(v, &self.tables[variable][0], &mut self.scratch).zip(&v[link.joint.clone()]);
            slope[link.joint.clone()].iter_mut().zip(exits).for_each(|(slope, (exit, p))| *slope -= exit * p);
        }
    }

    /// The rate at which a held variable leaks mass, as its home sees it.
    fn leak(&mut self, v: &[f64], variable: usize) -> f64 {
        let home = self.joints.range(self.home[variable]);
        let link = self.links[variable].iter().find(|link| link.joint == home).expect("a variable moves its home");
        link.expect(v, &self.tables[variable][0], &mut self.scratch).zip(&v[home]).map(|(exit, p)| exit * p).sum()
    }
}

impl Dynamics for Overlapping {
    fn observe(&mut self, v: &mut Vec<f64>, event: &Event, in_force: &EvidenceInForce) -> Result<f64, Rejection> {
        self.link();
        self.held.clone_from(&in_force.held);
        v.resize(self.joints.width(), 0.0);
        if event.time == 0.0 {
            return self.begin(v, event);
        }
        let mut log_likelihood = 0.0;
        for &seen in event.observed.iter().filter(|seen| event.jump_of(seen.variable).is_none()) {
            let fits = family_table(&self.scenario, seen.variable, &|_, state| f64::from(state == seen.state));
            log_likelihood += self.weigh(v, seen.variable, &fits).ok_or(Rejection::ObservedState(seen))?.ln();
        }
        for &jump in &event.jumps {
            let (variable, from, to) = (jump.to.variable, jump.from, jump.to.state);
            let rates = family_table(&self.scenario, variable, &|q, _| q.rate(from, to));
            log_likelihood += self.weigh(v, variable, &rates).ok_or(Rejection::Jump(jump))?.ln();
            let size = self.tables[variable].len();
            for link in self.links[variable].iter().filter(|link| link.stride > 0) {
                let blocks = v[link.joint.clone()].chunks_exact_mut(link.stride * size);
                blocks.for_each(|block| block.rotate_right((to + size - from) % size * link.stride));
            }
        }
        Ok(log_likelihood)
    }

    fn pace(&self) -> f64 {
        self.pace
    }

    fn slope(&mut self, v: &[f64], slope: &mut [f64]) -> Option<f64> {
        if self.done == 0 {
            slope.fill(0.0);
        }
        let mut operations = 0;
        while let Some(&held) = self.held.get(self.done) {
            if operations > OPERATIONS_PER_STEP {
                return None;
            }
            let variable = self.done;
            if held.is_some() {
                self.add_leak(v, variable, slope)
            } else {
                self.add_jumps(v, variable, slope)
            }
            let entries: usize = self.links[variable].iter().map(|link| link.joint.len()).sum();
            operations += 3 * entries * self.tables[variable].len();
            self.done += 1;
        }
        self.done = 0;
        for range in self.joints.ranges() {
            let (joint, slope) = (&v[range.clone()], &mut slope[range]);
            add_scaled(slope, -sum(slope) / sum(joint), joint);
        }
        Some((0..self.held.len()).map(|i| if self.held[i].is_some() { self.leak(v, i) } else { 0.0 }).sum())
    }

    fn largest_total(&self, errors: &[f64]) -> f64 {
        self.joints.ranges().map(|range| sum(&errors[range])).fold(0.0, f64::max)
    }

    fn normalize(&self, v: &mut [f64]) {
        self.joints.ranges().for_each(|range| _ = normalize(&mut v[range]));
    }

    fn marginals(&self, v: Vec<f64>) -> Vec<f64> {
        let mut marginals = Vec::new();
        for (index, (variable, &home)) in self.scenario.variables().iter().zip(&self.home).enumerate() {
            let mut marginal = vec![0.0; variable.states.len()];
            let slabs = v[self.joints.range(home)].chunks_exact(self.axes[home].stride(index));
            slabs.zip((0..marginal.len()).cycle()).for_each(|(slab, state)| marginal[state] += sum(slab));
            normalize(&mut marginal);
            marginals.append(&mut marginal);
        }
        marginals
    }
}

fn family_table(scenario: &Scenario, variable: usize, entry: &dyn Fn(&RateMatrix, usize) -> f64) -> Vec<f64> {
    Factor::over_family(scenario, variable, entry).values
}

/// A label for each variable, shared by those that the initial network connects.
fn initial_islands(scenario: &Scenario) -> Vec<usize> {
    fn root(leaders: &mut [usize], mut variable: usize) -> usize {
        while leaders[variable] != variable {
            leaders[variable] = leaders[leaders[variable]];
            variable = leaders[variable];
        }
        variable
    }
    let mut leaders: Vec<usize> = (0..scenario.variables().len()).collect();
    for (child, variable) in scenario.variables().iter().enumerate() {
        for &parent in &variable.initial.parents {
            let [one, other] = [child, parent].map(|member| root(&mut leaders, member));
            leaders[one] = other;
        }
    }
    (0..leaders.len()).map(|variable| root(&mut leaders, variable)).collect()
}
