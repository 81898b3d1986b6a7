//! The expected time in each state and number of each jump over the whole timeline, given all the evidence.
//!
//! With `f` the filtered belief and `b` the backward message, the time in `x` is `∫ f(x)·b(x)`, and the jumps from `x`
//! to `y` number `q(x→y) ∫ f(x)·b(y)`. Observed transitions count one each.

mod counter;
mod forward_only;
mod stiff;
mod table_layout;
mod totals;
mod wide;

use counter::Counter;
use serde::{Deserialize, Serialize};
use stiff::Spans;
pub use table_layout::TableLayout;
use totals::Totals;

use super::TAIL;
use super::beliefs::Transition;
use super::process::Process;
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::evidence::schedule::Jump;
use crate::inference::interface::cost::check_operations;
use crate::inference::joint::checkpoints::PassOptions;
use crate::inference::joint::cost::{advise_smaller_network, cost_of_squaring, most_states};
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filtered_piece::TooUnlikely;
use crate::inference::joint::forward_backward::{Budget, ForwardPass};
use crate::inference::joint::pieces::{Cutting, Piece, Pieces};
use crate::inference::linalg::factor::Factor;
use crate::inference::{Failure, Job, Moment, Request, Run, Task};
use crate::model::Scenario;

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

/// What is added up over time.
#[derive(Clone, Copy)]
pub enum Counted<'a> {
    /// Every variable's times and jumps.
    Everything,
    /// The same for each assignment of a variable's parents, and each sensor's readings by the true state.
    ByParents,
    /// A function of the state, as a table.
    Integral(&'a Factor),
    Jumps(Transition),
}

impl Counted<'_> {
    fn has_jumps_of(self, variable: usize) -> bool {
        match self {
            Self::Everything | Self::ByParents => true,
            Self::Integral(_) => false,
            Self::Jumps(jump) => jump.variable == variable,
        }
    }
}

/// The operations, and the room for checkpoints, unless the network is too large or they would take hours.
pub fn check_cost(request: &Request) -> Result<(f64, usize), Failure> {
    let budget = Budget::of(request).map_err(advise_smaller_network)?;
    budget.check_memory(16.0, "use a smaller network")?;
    let jumps = request.scenario.network().fastest_exit() * request.scenario.horizon();
    Ok((check_operations(6.0 * budget.operations, jumps)?, budget.room))
}

pub fn start(scenario: &Scenario) -> Result<Box<dyn Run<SufficientStatistics>>, Failure> {
    let request = Request { task: Task::Smooth, ..Request::of(scenario) };
    let (operations, room) = check_cost(&request)?;
    Ok(Job::start_single(operations, async move |job| {
        let pieces = Pieces::of(job, &request.scenario).await;
        let (totals, log_likelihood) = count(job, &request, &pieces, room, Counted::Everything, &[]).await?;
        Ok(SufficientStatistics { variables: totals[0].by_variable(), log_likelihood })
    }))
}

/// The counts of [`Counted::ByParents`] in the order of a [`TableLayout`], and the log-likelihood.
pub async fn by_parents(job: &Job, scenario: &Scenario) -> Result<(Vec<f64>, f64), Failure> {
    let request = Request { task: Task::Smooth, ..Request::of(scenario) };
    let (_, room) = check_cost(&request)?;
    let pieces = Pieces::of(job, scenario).await;
    let (mut totals, log_likelihood) = count(job, &request, &pieces, room, Counted::ByParents, &[]).await?;
    Ok((totals.remove(0).counts, log_likelihood))
}

/// An expected integral or number of jumps from 0 to each of some times, which are above 0, finite and rising.
pub async fn up_to(job: &Job, process: &Process, counted: Counted<'_>, times: &[f64]) -> Result<Vec<f64>, Failure> {
    let Some(&last) = times.last() else { return Ok(Vec::new()) };
    let request = process.request(Task::Smooth, &[Moment::at(last)]);
    let (_, room) = check_cost(&request)?;
    let is_stiff =
        cost_of_squaring(most_states(&request)?, largest_uniformization_rate(process.network()) * last).is_some();
    if process.end_of_evidence() == 0.0 && !is_stiff {
        match counted {
            Counted::Integral(table) => return forward_only::integrals(job, process, table, times).await,
            Counted::Jumps(jump) => {
                return forward_only::integrals(job, process, &jump.rates(process.network()), times).await;
            }
            Counted::Everything | Counted::ByParents => {}
        }
    }
    let pieces = process.pieces(job, &request, Cutting { cuts: times, ..Cutting::default() }).await;
    let (segments, _) = count(job, &request, &pieces, room, counted, times).await?;
    let mut total = 0.0;
    let add = |segment: &Totals| {
        total += segment.count();
        total
    };
    Ok(segments.iter().take(times.len()).map(add).collect())
}

/// The totals between each two cuts, in order, and the log-likelihood.
async fn count<'a>(
    job: &Job,
    request: &Request,
    pieces: &Pieces,
    room: usize,
    counted: Counted<'a>,
    cuts: &[f64],
) -> Result<(Vec<Totals<'a>>, f64), Failure> {
    let attempt = async |arithmetic| {
        count_with(job, &request.scenario, pieces, PassOptions { arithmetic, tail: TAIL, room }, counted, cuts).await
    };
    with_enough_range(job, request, attempt).await
}

async fn count_with<'a>(
    job: &Job,
    scenario: &Scenario,
    pieces: &Pieces,
    options: PassOptions,
    counted: Counted<'a>,
    cuts: &[f64],
) -> Result<(Vec<Totals<'a>>, f64), Failure> {
    let network = scenario.network();
    let forward = ForwardPass::run(job, scenario, pieces, options).await?;
    let log_likelihood = forward.log_likelihood;

    let mut totals = Totals::new(network, counted);
    let mut segments = Vec::new();
    let mut latest_counter: Option<Counter> = None;
    let mut spans = Spans::default();
    let is_by_parents = matches!(counted, Counted::ByParents);
    // An observed jump is shared among the joint states that it may have left, which the piece before it shows.
    let mut jump_at_the_end: Option<Jump> = None;
    let back_to_the_start = [Moment::at(0.0)];
    let backward = forward.go_backward(&back_to_the_start, async |reached, message| {
        let start = reached.start;
        latest_counter.take_if(|counter| counter.held != start.in_force.held);
        let counter = latest_counter.get_or_insert_with(|| {
            Counter::new(network, reached.predictor.propagator.axes(), &start.in_force.held, &totals)
        });
        let Piece { event, is_first, is_stiff, length, .. } = reached.piece;
        if let Some(predictor) = &reached.wide {
            wide::count(reached, &predictor.matrix, &message.values, &mut totals).await;
        } else if is_stiff {
            spans.add_stretch(reached, &message, counter, &mut totals).await?;
        } else {
            counter.count(reached, &start.state.belief, &message, length, length, &mut totals).await?;
        }
        let is_cut = is_first && cuts.binary_search_by(|cut| cut.total_cmp(&event.time)).is_ok();
        if is_cut || (is_first && (event.time == 0.0 || event.changes_what_is_held())) {
            std::mem::take(&mut spans).count(reached, &message, counter, &mut totals).await?;
        }
        if let Some(jump) = jump_at_the_end.take() {
            let before = reached.smoothed(event.until, &message).await?;
            totals.share_jump(jump.to, &reached.predictor.propagator.marginals, &before);
        }
        if is_by_parents && is_first && !event.likelihoods.is_empty() {
            let after = reached.smoothed(event.time, &message).await?;
            let marginals = reached.predictor.propagator.marginals.of(after);
            for likelihood in &event.likelihoods {
                totals.add_reading(&scenario.evidence()[likelihood.observation], &marginals);
            }
        }
        // A jump that is seen at a cut belongs to the time up to it.
        if is_cut {
            segments.push(std::mem::replace(&mut totals, Totals::new(network, counted)));
        }
        for &jump in event.jumps.iter().filter(|_| is_first) {
            match jump.from.filter(|_| !is_by_parents) {
                Some(from) => totals.add_jump(from, jump.to),
                None => jump_at_the_end = Some(jump),
            }
        }
        reached.propagate_back(message).await
    });
    backward.await?;
    segments.push(totals);
    segments.reverse();
    if !segments.iter().flat_map(|totals| totals.times.iter().chain(&totals.counts)).all(|total| total.is_finite()) {
        return Err(TooUnlikely { time: 0.0 }.into());
    }
    Ok((segments, log_likelihood))
}
