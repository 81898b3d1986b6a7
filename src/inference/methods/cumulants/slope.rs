//! The rates of change of the moments, `m_S′ = E[Q·1_S] + E[λ]·m_S`, as a sum over the variables.

use super::belief::Belief;
use super::closure::Plan;
use super::expectations::{Expectations, Workspace};
use crate::inference::Job;
use crate::inference::linalg::factor::Factor;

/// What one variable adds to the slope.
#[derive(Default)]
struct Part {
    /// While it is free: the rates into the state of each of its indicators, over its family.
    jumps: Option<Expectations>,
    /// While it is held: its exit rate above `least_leak`, over its parents.
    leak: Option<Expectations>,
    least_leak: f64,
    held: Option<usize>,
    /// The states by rank of each variable of its family, when the rates were last read.
    ranks: Vec<usize>,
}

impl Part {
    fn in_use(&self) -> Option<&Expectations> {
        if self.held.is_some() { self.leak.as_ref() } else { self.jumps.as_ref() }
    }

    /// Reads the rates of variable number `index`. Returns whether more sets must now be closed.
    async fn read_rates(&mut self, job: &Job, belief: &mut Belief, index: usize) -> bool {
        let Belief { network, nearby, sets, ranks, .. } = belief;
        let variable = &network.variables()[index];
        let parents = &variable.rates.parents;
        let expectations = match self.held {
            Some(_) => self
                .leak
                .get_or_insert_with(|| Expectations::for_evidence(network, sets, parents, &nearby.around(parents))),
            None => self
                .jumps
                .get_or_insert_with(|| Expectations::for_jumps(network, sets, &[&[index], &parents[..]].concat())),
        };
        let numbers = expectations.by_row(ranks, &Factor::row_numbers(network, index));
        let matrix = |row: usize| &variable.rates.rows[numbers[row] as usize];
        if let Some(state) = self.held {
            self.least_leak = variable.slowest_exit(state);
            return expectations
                .set_function(job, sets, &|_, row| matrix(row).exit_rate(state) - self.least_leak)
                .await;
        }
        let states = ranks.states(index);
        let state_in = |row: usize| states[row % states.len()];
        expectations.set_function(job, sets, &|result, row| matrix(row).rate(state_in(row), state_in(result))).await
    }
}

#[derive(Default)]
pub struct Slope {
    parts: Vec<Part>,
    plan: Plan,
    work: Workspace,
}

impl Slope {
    /// Gets ready for the belief's present ranks, with these variables held.
    pub async fn prepare(&mut self, job: &Job, belief: &mut Belief, held: &[Option<usize>]) {
        self.parts.resize_with(held.len(), Part::default);
        let mut needs_plan = false;
        for (index, part) in self.parts.iter_mut().enumerate() {
            let family = belief.network.variables()[index].rates.parents.iter().chain([&index]);
            let ranks = family.flat_map(|&member| belief.ranks.states(member));
            if belief.sets.indicators[index] == 0 || (part.held == held[index] && ranks.clone().eq(&part.ranks)) {
                continue;
            }
            needs_plan |= part.held != held[index];
            part.held = held[index];
            part.ranks = ranks.copied().collect();
            needs_plan |= part.read_rates(job, belief, index).await;
        }
        if needs_plan {
            let mut wanted = self.parts.iter().filter_map(Part::in_use).flat_map(|part| &part.closed_sets).copied();
            self.plan = belief.closure.plan(job, &belief.sets, &mut wanted, &|variable| held[variable].is_some()).await;
        }
        job.spend(20 * held.len()).await;
    }

    /// Writes the slope at the moments in the belief's closure, and returns the rate `E[λ]` at which mass leaks.
    pub async fn write(&mut self, job: &Job, belief: &mut Belief, slope: &mut [f64]) -> f64 {
        belief.closure.follow(job, &self.plan).await;
        let moments = &belief.closure.moments[..];
        slope.fill(0.0);
        let mut leak = 0.0;
        for part in &self.parts {
            let Some(expectations) = part.in_use() else { continue };
            if part.held.is_some() {
                leak += part.least_leak + add_leak(expectations, moments, &mut self.work, slope);
            } else {
                expectations.evaluate(moments, &mut self.work, &mut |places, flows| add_flows(places, flows, slope));
            }
            job.spend(expectations.cost).await;
        }
        leak
    }
}

fn add_flows(places: &[u32], flows: &[f64], slope: &mut [f64]) {
    let flows = &flows[..places.len()];
    let mut column = 0;
    while column < places.len() {
        let place = places[column] as usize;
        if place < slope.len() {
            slope[place] += flows[column];
        }
        column += 1;
    }
}

/// Adds `E[λ]·m_S − E[λ·1_S]` for one held variable's exit rate `λ`, and returns `E[λ]`.
fn add_leak(exit_rate: &Expectations, moments: &[f64], work: &mut Workspace, slope: &mut [f64]) -> f64 {
    let mut mean = None;
    exit_rate.evaluate(moments, work, &mut |places, leaks| {
        let mean = *mean.get_or_insert(leaks[0]);
        for (&place, leak) in places.iter().zip(leaks) {
            if let Some(slope) = slope.get_mut(place as usize) {
                *slope += mean * moments[place as usize] - leak;
            }
        }
    });
    mean.unwrap_or(0.0)
}
