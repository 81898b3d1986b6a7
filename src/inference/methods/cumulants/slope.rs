//! The rates of change of the moments, `m_S′ = E[Q·1_S] + E[λ]·m_S`, as a sum over the variables.

use super::batch::Batch;
use super::belief::Belief;
use super::closure::Plan;
use super::expectations::Expectations;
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
    /// A group for each part in use, and its least leak if its variable is held.
    batch: Batch,
    least_leaks: Vec<Option<f64>>,
    /// The part of the latest slope that is due to held variables, up to the last moment of a single variable.
    pub by_leaks: Vec<f64>,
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
        self.batch.clear();
        self.least_leaks.clear();
        for part in &self.parts {
            if let Some(expectations) = part.in_use() {
                expectations.add_to(&mut self.batch);
                self.least_leaks.push(part.held.map(|_| part.least_leak));
            }
            job.spend(200).await;
        }
    }

    /// Writes the slope at the moments in the belief's closure, and returns the rate `E[λ]` at which mass leaks.
    pub async fn write(&mut self, job: &Job, belief: &mut Belief, slope: &mut [f64]) -> f64 {
        belief.closure.follow(job, &self.plan).await;
        let moments = &belief.closure.moments[..];
        slope.fill(0.0);
        self.by_leaks.clear();
        self.by_leaks.resize(belief.sets.width_of_singles(), 0.0);
        let mut leak = 0.0;
        for (group, least_leak) in self.least_leaks.iter().enumerate() {
            // A held variable's first result is the mean of its exit rate `λ`, above the least.
            let mut mean = None;
            let operations = self.batch.evaluate(group, moments, &mut |places, results| match least_leak {
                Some(_) => {
                    let mean = *mean.get_or_insert(results[0]);
                    add_leaks(places, results, mean, moments, slope, &mut self.by_leaks);
                }
                None => add_flows(places, results, slope),
            });
            leak += least_leak.unwrap_or(0.0) + mean.unwrap_or(0.0);
            job.spend(operations).await;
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

/// Adds `E[λ]·m_S − E[λ·1_S]`.
fn add_leaks(places: &[u32], leaks: &[f64], mean: f64, moments: &[f64], slope: &mut [f64], by_leaks: &mut [f64]) {
    for (&place, leak) in places.iter().zip(leaks) {
        if let Some(slope) = slope.get_mut(place as usize) {
            let change = mean * moments[place as usize] - leak;
            *slope += change;
            if let Some(own) = by_leaks.get_mut(place as usize) {
                *own += change;
            }
        }
    }
}
