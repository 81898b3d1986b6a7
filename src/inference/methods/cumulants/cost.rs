//! What an order costs in time and memory, counted before any set is built.
//!
//! It is counted as if every coefficient were needed, so rates that add up the parents' effects cost less.

use super::initial::OPERATIONS_PER_VARIABLE;
use super::nearby::Nearby;
use crate::inference::drivers::rkf;
use crate::inference::evidence::initial::components;
use crate::inference::evidence::schedule::schedule;
use crate::inference::interface::cost::{check_memory, check_operations};
use crate::inference::{Failure, Request};
use crate::model::Network;

/// The numbers that a set takes beside its moments and terms.
const NUMBERS_PER_SET: f64 = 16.0;
/// Listing the terms takes as long as so many evaluations of them.
const EVALUATIONS_TO_BUILD: f64 = 30.0;
const ADVICE: &str = "lower the order or the reach";

/// The work and the memory for one set of [`Expectations`](super::expectations::Expectations), with the closure's part in it.
#[derive(Clone, Copy, Default)]
struct Size {
    operations: f64,
    numbers: f64,
}

struct Counter<'a> {
    network: &'a Network,
    nearby: &'a Nearby,
    order: usize,
    /// Whether every set is kept, so that no moment needs the closure.
    is_complete: bool,
}

impl Counter<'_> {
    fn states(&self, variable: usize) -> f64 {
        self.network.variables()[variable].states.len() as f64
    }

    /// For each size up to `largest`, how many moments the sets of that size among the variables have.
    fn moments_by_size(&self, variables: &[usize], largest: usize) -> Vec<f64> {
        let mut counts = vec![0.0; largest.min(variables.len()) + 1];
        counts[0] = 1.0;
        for &variable in variables {
            for size in (1..counts.len()).rev() {
                counts[size] += counts[size - 1] * (self.states(variable) - 1.0);
            }
        }
        counts
    }

    /// The terms for one moment of so many variables.
    fn terms(&self, size: usize) -> f64 {
        let mut blocks = 1.0;
        let mut total = 0.0;
        for others in 0..self.order.min(size) {
            total += blocks;
            blocks *= (size - 1 - others) as f64 / (others + 1) as f64;
        }
        if self.is_complete { 0.0 } else { total }
    }

    /// For a scope, with the sets of up to `largest` of the variables `around` it.
    fn local(&self, scope: &[usize], around: &[usize], largest: usize) -> Size {
        let mut size = Size { operations: 300.0, numbers: 40.0 };
        let mean_indicators = scope.iter().map(|&member| self.states(member) - 1.0).product::<f64>();
        for (outside, columns) in self.moments_by_size(around, largest).into_iter().enumerate() {
            for (inside, rows) in self.moments_by_size(scope, scope.len()).into_iter().enumerate() {
                // Neighbouring scopes share about half of their sets.
                let closed = if inside + outside > self.order { 0.5 * rows * columns } else { 0.0 };
                let terms = closed * self.terms(inside + outside);
                size.operations += 0.8 * terms + 1.5 * rows * columns;
                size.numbers += terms + closed * (1.0 + NUMBERS_PER_SET / mean_indicators.max(1.0)) + rows * columns;
            }
        }
        size
    }

    fn jumps(&self, variable: usize) -> Size {
        let family = family(self.network, variable);
        let around: Vec<usize> =
            self.nearby.of(variable).iter().copied().filter(|near| !family.contains(near)).collect();
        let mut size = self.local(&family, &around, self.order - 1);
        let columns: f64 = self.moments_by_size(&around, self.order - 1).iter().sum();
        size.operations += self.network.variables()[variable].rate_count() as f64 * (columns / 8.0 + 4.0);
        size
    }

    fn evidence(&self, scope: &[usize]) -> Size {
        self.local(scope, &self.nearby.around(scope), self.order)
    }

    /// About how many kept moments have this variable as their first, among the sets of up to `largest`.
    fn kept(&self, variable: usize, largest: usize) -> f64 {
        let later: Vec<usize> = self.nearby.of(variable).iter().copied().filter(|&near| near > variable).collect();
        (self.states(variable) - 1.0) * self.moments_by_size(&later, largest - 1).iter().sum::<f64>()
    }
}

fn family(network: &Network, variable: usize) -> Vec<usize> {
    [&[variable], &network.variables()[variable].rates.parents[..]].concat()
}

/// Roughly the fastest rate at which a moment changes: that of the `order` fastest variables together.
pub fn fastest_rate(request: &Request, order: usize) -> f64 {
    let variables = request.scenario.variables();
    let mut rates: Vec<f64> = variables.iter().map(|variable| variable.fastest_exit(None)).collect();
    let own_rates = rates.clone();
    // A held variable's leak moves its parents too.
    for held in ever_held(request) {
        for &parent in &variables[held].rates.parents {
            rates[parent] += own_rates[held];
        }
    }
    rates.sort_unstable_by(|a, b| b.total_cmp(a));
    rates.iter().take(order).sum()
}

fn ever_held(request: &Request) -> Vec<usize> {
    let intervals = request.scenario.evidence().iter().filter(|seen| !seen.is_point());
    let mut held: Vec<usize> = intervals.map(|seen| seen.variable).collect();
    held.sort_unstable();
    held.dedup();
    held
}

/// The operations of a whole run, which is refused if it would take hours or fill the memory.
pub fn check_cost(request: &Request, order: usize, nearby: &Nearby, is_complete: bool) -> Result<f64, Failure> {
    let network = request.scenario.network();
    let variables = network.variables().len();
    let counter = Counter { network, nearby, order, is_complete };
    let mut slope = 0.0;
    let mut numbers = 0.0;
    for variable in 0..variables {
        let jumps = counter.jumps(variable);
        let kept = counter.kept(variable, order);
        slope += jumps.operations + kept * (10.0 + 0.8 * counter.terms(order));
        numbers += jumps.numbers + kept * (12.0 + counter.terms(order));
        check_memory(numbers, ADVICE)?;
    }
    for held in ever_held(request) {
        let leak = counter.evidence(&network.variables()[held].rates.parents);
        slope += leak.operations;
        numbers += leak.numbers;
    }

    let mut once = EVALUATIONS_TO_BUILD * slope + cost_of_start(&counter);
    // For each variable, the size for its state alone and for its family, once those have been needed.
    let mut sizes = vec![[None::<Size>; 2]; variables];
    for event in schedule(&request.scenario).iter().skip(1) {
        let seen = event.observed.iter().map(|seen| seen.variable);
        for variable in seen.chain(event.likelihoods.iter().map(|likelihood| likelihood.variable)) {
            let is_jump = event.jump_of(variable).is_some();
            let size = sizes[variable][usize::from(is_jump)].get_or_insert_with(|| {
                let size = counter.evidence(&if is_jump { family(network, variable) } else { vec![variable] });
                once += EVALUATIONS_TO_BUILD * size.operations;
                numbers += size.numbers;
                size
            });
            once += size.operations;
        }
    }
    check_memory(numbers, ADVICE)?;
    let fastest_rate = fastest_rate(request, order);
    check_operations(once + rkf::check_cost(request, fastest_rate, slope)?, fastest_rate * request.last_time())
}

/// The eliminations for the initial moments.
fn cost_of_start(counter: &Counter) -> f64 {
    let component = components(counter.network);
    let is_tied =
        |&variable: &usize| counter.nearby.of(variable).iter().any(|&near| component[near] == component[variable]);
    let eliminations: f64 =
        (0..component.len()).filter(is_tied).map(|tied| counter.kept(tied, counter.order - 1)).sum();
    (1.0 + eliminations) * (OPERATIONS_PER_VARIABLE * component.len()) as f64
}
