//! The expected time in each state and number of each jump over the whole timeline, given all the evidence.
//!
//! With `f` the filtered belief and `b` the likelihood of the later evidence, the time in `x` is `∫ f(x)·b(x)`, and the
//! jumps from `x` to `y` number `q(x→y) ∫ f(x)·b(y)`. Observed transitions count one each.

mod counter;
mod stiff;

use counter::Counter;

use super::legs::{self, too_unlikely};
use super::question;
use crate::inference::interface::cost::check_operations;
use crate::inference::interface::job::Job;
use crate::inference::{Estimate, Failure, Layout, Method, Request, Run};
use crate::model::Scenario;

/// Its one estimate, for the first moment, is read with [`Expected::of`].
pub const METHOD: Method = question("expect", start);

/// What one variable is expected to have done.
pub struct Expected<'a> {
    pub times: &'a [f64],
    /// A row for each state that is left.
    pub jumps: Vec<&'a [f64]>,
}

impl<'a> Expected<'a> {
    /// For each variable.
    pub fn of(scenario: &Scenario, estimate: &'a Estimate) -> Vec<Self> {
        let (times, jumps) = (Layout::of(scenario), layout_of_jumps(scenario));
        let own = times.ranges().zip(jumps.ranges()).map(|(times, jumps)| Self {
            jumps: estimate.gauges[jumps].chunks_exact(times.len()).collect(),
            times: &estimate.marginals[times],
        });
        own.collect()
    }
}

fn layout_of_jumps(scenario: &Scenario) -> Layout {
    Layout::with_lengths(scenario.variables().iter().map(|variable| variable.states.len().pow(2)))
}

/// The sums so far, for every variable end to end.
struct Totals {
    times: Vec<f64>,
    jumps: Vec<f64>,
}

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let (scenario, pass) = (&request.scenario, legs::check_cost(&Request::of(&request.scenario), 16.0)?);
    let operations = check_operations(6.0 * pass, scenario.network().fastest_exit() * scenario.horizon())?;
    Ok(Job::costing(operations, async move |job| count(job, &request).await))
}

async fn count(job: &Job, request: &Request) -> Result<(), Failure> {
    let (scenario, slots) = (&request.scenario, layout_of_jumps(&request.scenario));
    let mut totals = Totals { times: vec![0.0; Layout::of(scenario).width()], jumps: vec![0.0; slots.width()] };
    let mut latest: Option<Counter> = None;
    let pass = legs::backward(job, request, async |leg, sequel| {
        let (start, length) = (leg.start, leg.piece.length);
        latest.take_if(|counter| counter.held != start.in_force.held);
        let counter =
            latest.get_or_insert_with(|| Counter::new(scenario, leg.stretch.propagator.axes(), start, &slots));
        if leg.piece.is_stiff {
            stiff::count(leg, sequel, counter, &mut totals).await?;
        } else {
            counter.count(leg, &start.joint.values, sequel, [length, length], &mut totals).await?;
        }
        for jump in leg.piece.event.jumps.iter().filter(|_| leg.piece.is_first) {
            let (variable, to) = (jump.to.variable, jump.to.state);
            totals.jumps[slots.range(variable)][jump.from * scenario.variables()[variable].states.len() + to] += 1.0;
        }
        Ok(())
    });
    let log_likelihood = pass.await?;
    if !totals.times.iter().chain(&totals.jumps).all(|total| total.is_finite()) {
        return Err(too_unlikely());
    }
    job.report(0, Estimate { gauges: totals.jumps, ..Estimate::new(totals.times, log_likelihood) });
    Ok(())
}
