//! The expected time in each state and number of each jump over the whole timeline, given all the evidence.
//!
//! With `f` the filtered belief and `b` the backward message, the time in `x` is `∫ f(x)·b(x)`, and the jumps from `x`
//! to `y` number `q(x→y) ∫ f(x)·b(y)`. Observed transitions count one each.

mod counter;
mod stiff;
mod wide;

use counter::Counter;
use serde::{Deserialize, Serialize};
use stiff::Spans;

use super::TAIL;
use crate::inference::evidence::schedule::{Jump, ObservedState};
use crate::inference::interface::cost::check_operations;
use crate::inference::joint::checkpoints::PassOptions;
use crate::inference::joint::cost::advise_smaller_network;
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filtered_piece::TooUnlikely;
use crate::inference::joint::forward_backward::{Budget, ForwardPass};
use crate::inference::joint::pieces::{Piece, Pieces};
use crate::inference::{Failure, Job, Layout, Moment, Request, Run, Task};
use crate::model::{Network, Scenario};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SufficientStatistics {
    pub variables: Vec<VariableStatistics>,
    /// The log-likelihood of all the evidence.
    pub log_likelihood: f64,
}

/// What one variable is expected to have done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VariableStatistics {
    /// The time spent in each state.
    pub times: Vec<f64>,
    /// The number of each jump, with a row for each state that is left.
    pub jumps: Vec<Vec<f64>>,
}

/// The sums so far, for every variable end to end.
struct Totals {
    times: Vec<f64>,
    jumps: Vec<f64>,
    layout_of_times: Layout,
    layout_of_jumps: Layout,
}

pub fn start(scenario: &Scenario) -> Result<Box<dyn Run<SufficientStatistics>>, Failure> {
    let request = Request { task: Task::Smooth, ..Request::of(scenario) };
    let budget = Budget::of(&request).map_err(advise_smaller_network)?;
    budget.check_memory(16.0, "use a smaller network")?;
    let operations = check_operations(6.0 * budget.operations, scenario.network().fastest_exit() * scenario.horizon())?;
    Ok(Job::start_single(operations, async move |job| {
        let count_in = async |arithmetic| {
            count(job, &request.scenario, PassOptions { arithmetic, tail: TAIL, room: budget.room }).await
        };
        with_enough_range(job, &request, count_in).await
    }))
}

async fn count(job: &Job, scenario: &Scenario, options: PassOptions) -> Result<SufficientStatistics, Failure> {
    let network = scenario.network();
    let pieces = Pieces::of(job, scenario).await;
    let forward = ForwardPass::run(job, scenario, &pieces, options).await?;
    let log_likelihood = forward.log_likelihood;

    let mut totals = Totals::new(network);
    let mut latest_counter: Option<Counter> = None;
    let mut spans = Spans::default();
    // An entry is shared among the states that it may have left, which the piece before it shows.
    let mut entry_at_the_end: Option<Jump> = None;
    let back_to_the_start = [Moment::at(0.0)];
    let backward = forward.go_backward(&back_to_the_start, async |reached, message| {
        let start = reached.start;
        latest_counter.take_if(|counter| counter.held != start.in_force.held);
        let counter = latest_counter.get_or_insert_with(|| {
            Counter::new(network, reached.predictor.propagator.axes(), &start.in_force.held, &totals.layout_of_jumps)
        });
        let Piece { event, is_first, is_stiff, length, .. } = reached.piece;
        if let Some(predictor) = &reached.wide {
            wide::count(reached, &predictor.matrix, &message.values, &mut totals).await;
        } else if is_stiff {
            spans.add_stretch(reached, &message, counter, &mut totals).await?;
        } else {
            counter.count(reached, &start.state.belief, &message, length, length, &mut totals).await?;
        }
        if is_first && (event.time == 0.0 || event.changes_what_is_held()) {
            std::mem::take(&mut spans).count(reached, &message, counter, &mut totals).await?;
        }
        if let Some(entry) = entry_at_the_end.take() {
            let before = reached.smoothed(event.until, &message).await?;
            let marginals = reached.predictor.propagator.marginals.of(before);
            for (from, share) in marginals[totals.layout_of_times.range(entry.to.variable)].iter().enumerate() {
                totals.add_jump(from, entry.to, *share);
            }
        }
        for &jump in event.jumps.iter().filter(|_| is_first) {
            match jump.from {
                Some(from) => totals.add_jump(from, jump.to, 1.0),
                None => entry_at_the_end = Some(jump),
            }
        }
        reached.propagate_back(message).await
    });
    backward.await?;
    if !totals.times.iter().chain(&totals.jumps).all(|total| total.is_finite()) {
        return Err(TooUnlikely { time: 0.0 }.into());
    }
    Ok(SufficientStatistics { variables: totals.by_variable(), log_likelihood })
}

impl Totals {
    fn new(network: &Network) -> Self {
        let layout_of_times = Layout::of(network);
        let layout_of_jumps = Layout::with_lengths(layout_of_times.ranges().map(|states| states.len().pow(2)));
        let times = vec![0.0; layout_of_times.width()];
        let jumps = vec![0.0; layout_of_jumps.width()];
        Self { times, jumps, layout_of_times, layout_of_jumps }
    }

    fn add_jump(&mut self, from: usize, to: ObservedState, count: f64) {
        let states = self.layout_of_times.range(to.variable).len();
        self.jumps[self.layout_of_jumps.range(to.variable)][from * states + to.state] += count;
    }

    fn by_variable(&self) -> Vec<VariableStatistics> {
        let ranges = self.layout_of_times.ranges().zip(self.layout_of_jumps.ranges());
        let each = ranges.map(|(times, jumps)| VariableStatistics {
            jumps: self.jumps[jumps].chunks_exact(times.len()).map(Vec::from).collect(),
            times: self.times[times].to_vec(),
        });
        each.collect()
    }
}
