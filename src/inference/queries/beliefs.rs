//! The joint belief at some moments, filtered or smoothed, for whatever is read off it.

use super::TAIL;
use super::process::Process;
use crate::inference::drivers::uniformization::largest_uniformization_rate;
use crate::inference::interface::cost::check_operations;
use crate::inference::joint::checkpoints::PassOptions;
use crate::inference::joint::cost::{self, JUMPS_PER_SMOOTHED_PIECE, advise_smaller_network};
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filtered_piece::{BackwardMessage, FilteredPiece};
use crate::inference::joint::forward_backward::{Budget, ForwardPass, filter_pieces};
use crate::inference::joint::pieces::Cutting;
use crate::inference::joint::propagator::MAX_JUMPS;
use crate::inference::linalg::factor::Factor;
use crate::inference::{Failure, Job, Moment, Request, Task};
use crate::model::Network;

/// About the multiplications by `M` that reading one moment takes.
const PRODUCTS_PER_MOMENT: f64 = 50.0;

pub struct Belief<'a> {
    /// Over the variables that are not held.
    pub joint: Factor,
    pub held: &'a [Option<usize>],
    /// That of the evidence which the belief is given.
    pub log_likelihood: f64,
}

/// One variable's jump by some places along its states.
#[derive(Clone, Copy)]
pub struct Transition {
    pub variable: usize,
    /// The state that it leaves, or any.
    pub from: Option<usize>,
    pub by: isize,
}

impl Transition {
    /// The state that it enters from `state`, if it can start there.
    pub fn target(self, network: &Network, state: usize) -> Option<usize> {
        let starts_here = self.from.is_none_or(|from| from == state);
        state
            .checked_add_signed(self.by)
            .filter(|&to| starts_here && to < network.variables()[self.variable].states.len())
    }

    /// Its rate, over the variable and its parents. That is 0 where it cannot start.
    pub fn rates(self, network: &Network) -> Factor {
        Factor::over_family(network, self.variable, |q, state| {
            self.target(network, state).map_or(0.0, |to| q.rate(state, to))
        })
    }
}

/// The operations for [`for_each`], unless the network is too large or they would take hours.
pub fn check_cost(request: &Request) -> Result<f64, Failure> {
    let passes = match request.task {
        Task::Filter => cost::check_cost(request).map_err(advise_smaller_network)?,
        Task::Smooth => {
            let budget = Budget::of(request).map_err(advise_smaller_network)?;
            budget.check_memory(2.0, "use a smaller network")?;
            budget.operations
        }
    };
    let reading = PRODUCTS_PER_MOMENT * (cost::cost_of_multiplying(request)? + 600.0);
    let jumps = request.scenario.network().fastest_exit() * request.last_time();
    check_operations(passes + request.moments.len() as f64 * reading, jumps)
}

/// Calls `visit(index, belief)` for each of the moments, which are finite and in order.
///
/// If the work has to be done again in wider numbers, a moment is visited again.
pub async fn for_each(
    job: &Job,
    process: &Process,
    task: Task,
    moments: &[Moment],
    visit: &mut dyn FnMut(usize, Belief),
) -> Result<(), Failure> {
    let visit = std::cell::RefCell::new(visit);
    let report = async |reached: &FilteredPiece<'_>, moment: usize, values: Vec<f64>, log_likelihood: f64| {
        job.spend(4 * values.len() + 1000).await;
        let joint = Factor { axes: reached.predictor.propagator.axes().clone(), values };
        visit.borrow_mut()(moment, Belief { joint, held: &reached.start.in_force.held, log_likelihood });
    };
    if task == Task::Smooth {
        return smooth(job, process, moments, async |reached, moment, message, log_likelihood| {
            let belief = reached.smoothed(moments[moment].time, message).await?;
            report(reached, moment, belief, log_likelihood).await;
            Ok(())
        })
        .await;
    }
    let request = process.request(task, moments);
    check_cost(&request)?;
    // Each moment is reached from the start of its piece, so many moments want short pieces.
    let jumps = largest_uniformization_rate(process.network()) * request.last_time();
    let jumps_per_piece = (jumps / moments.len() as f64).clamp(JUMPS_PER_SMOOTHED_PIECE, MAX_JUMPS);
    let pieces = process.pieces(job, &request, Cutting { jumps_per_piece, ..Cutting::default() }).await;
    let read = async |reached: &mut FilteredPiece<'_>| {
        for moment in reached.moments.clone() {
            let state = reached.filtered(moments[moment].time).await?;
            report(reached, moment, state.belief, state.log_likelihood).await;
        }
        Ok(())
    };
    with_enough_range(job, &request, async |arithmetic| {
        filter_pieces(job, &request, &pieces, arithmetic, TAIL, &read).await
    })
    .await
}

/// The expected number of a transition per unit of time at each of the moments, given all the evidence.
///
/// With `f` the filtered belief and `b` the backward message, that is the sum of `f(x)·q(x→y)·b(y)` over that of `f·b`.
pub async fn smoothed_flows(
    job: &Job,
    process: &Process,
    jump: Transition,
    moments: &[Moment],
) -> Result<Vec<f64>, Failure> {
    let flows = std::cell::RefCell::new(vec![0.0; moments.len()]);
    smooth(job, process, moments, async |reached, moment, message, _| {
        let held = &reached.start.in_force.held;
        if held[jump.variable].is_some() {
            return Ok(());
        }
        let mut logs = reached.belief_and_message(moments[moment].time, message).await?;
        if reached.wide.is_none() {
            logs.iter_mut().flatten().for_each(|entry| *entry = entry.ln());
        }
        let [forward, backward] = logs;
        let products = || forward.iter().zip(&backward).map(|(f, b)| f + b);
        let most = Some(products().fold(f64::NEG_INFINITY, f64::max)).filter(|most| most.is_finite());
        let most = most.ok_or(reached.too_unlikely())?;
        let axes = reached.predictor.propagator.axes();
        let offset = jump.by * axes.stride(jump.variable) as isize;
        let rates = jump.rates(process.network()).given(|variable| held[variable]);
        let mut flow = 0.0;
        axes.walk_into(&rates).for_each(|state, place| {
            if rates.values[place] > 0.0 {
                flow +=
                    rates.values[place] * (forward[state] + backward[state.wrapping_add_signed(offset)] - most).exp();
            }
        });
        flows.borrow_mut()[moment] = flow / products().map(|log| (log - most).exp()).sum::<f64>();
        job.spend(100 * forward.len()).await;
        Ok(())
    })
    .await?;
    Ok(flows.into_inner())
}

/// Calls `visit(piece, index, message at the piece's end, log-likelihood)` for each of the moments, last first.
async fn smooth(
    job: &Job,
    process: &Process,
    moments: &[Moment],
    visit: impl AsyncFn(&mut FilteredPiece, usize, &BackwardMessage, f64) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let request = process.request(Task::Smooth, moments);
    check_cost(&request)?;
    let room = Budget::of(&request)?.room;
    let pieces = process.pieces(job, &request, Cutting::default()).await;
    with_enough_range(job, &request, async |arithmetic| {
        let forward =
            ForwardPass::run(job, &request.scenario, &pieces, PassOptions { arithmetic, tail: TAIL, room }).await?;
        let log_likelihood = forward.log_likelihood;
        let backward = forward.go_backward(moments, async |reached, message| {
            for moment in reached.moments.clone() {
                visit(reached, moment, &message, log_likelihood).await?;
            }
            reached.propagate_back(message).await
        });
        backward.await
    })
    .await
}
