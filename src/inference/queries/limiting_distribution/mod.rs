//! Where the network settles if it is left alone for ever. The evidence plays no part.
//!
//! Every path ends in a closed class: a set of joint states that lead to one another and to no other. Each class has
//! one stationary distribution, so the start matters just if there are several.

mod elimination;
mod iteration;

use serde::{Deserialize, Serialize};

use super::classes::Classes;
use super::graph::{Graph, count_states, unobserved};
use crate::inference::interface::cost::{check_memory, headroom};
use crate::inference::joint::{cost, initial_joint};
use crate::inference::linalg::factor::{add_scaled, normalize, normalize_each};
use crate::inference::{Failure, FailureKind, Job, Layout, Run};
use crate::model::Network;
use crate::wording::count;

/// Elimination keeps the whole matrix, which then takes 128 MB.
pub(super) const MAX_ELIMINATED: f64 = 4096.0;
/// A chance this small is about to sink to zero.
const NEAR_UNDERFLOW: f64 = 1e-280;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LimitingDistribution {
    /// Each variable's marginal, from the network's own initial distribution.
    pub marginals: Vec<Vec<f64>>,
    /// For each of those probabilities, the least and the most that any start gives it.
    pub range_over_starts: Vec<Vec<[f64; 2]>>,
    pub closed_classes: usize,
}

impl LimitingDistribution {
    pub fn depends_on_start(&self) -> bool {
        self.closed_classes > 1
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "this would take hours: the network settles very slowly beside its fastest rates, and has more than the limit of \
     {} joint states for a direct solve; use a smaller network, or rates that lie closer together",
    count(MAX_ELIMINATED)
)]
pub struct SettlesTooSlowly;

/// The limit of the joint distribution.
struct Limit {
    /// For each joint state, in proportion to its probability within its closed class.
    weights: Vec<f64>,
    /// For each class, the probability of ending there.
    shares: Vec<f64>,
}

/// What each way to the limit would cost.
pub struct Plan {
    pub operations: f64,
    step: f64,
    iterating: f64,
    eliminating: f64,
}

impl Plan {
    /// Refuses a network that is too large, or that would take hours.
    pub fn of(network: &Network) -> Result<Self, Failure> {
        let states = count_states(network)?;
        check_memory(10.0 * states, "use a smaller network")?;
        let step = 2.0 * (cost::cost_of_multiplying(&unobserved(network))? + 600.0);
        let iterating = step * iteration::likely_steps(network);
        let eliminating = if states <= MAX_ELIMINATED { states.powi(3) / 6.0 } else { f64::INFINITY };
        let operations = iterating.min(eliminating) + 100.0 * states * network.variables().len() as f64;
        if headroom(operations) < 1.0 { Err(too_slow()) } else { Ok(Self { operations, step, iterating, eliminating }) }
    }

    async fn settle(&self, job: &Job, graph: &Graph<'_>, classes: &Classes, start: &[f64]) -> Result<Limit, Failure> {
        if self.iterating < self.eliminating
            && let Some(limit) =
                iteration::settle(job, graph.network, classes, start, [self.step, self.eliminating]).await
        {
            return Ok(limit);
        }
        if self.eliminating.is_finite() {
            Ok(elimination::settle(job, graph, classes, start).await)
        } else {
            Err(too_slow())
        }
    }
}

fn too_slow() -> Failure {
    Failure::new(FailureKind::TooLarge, SettlesTooSlowly)
}

pub fn start(network: &Network) -> Result<Box<dyn Run<LimitingDistribution>>, Failure> {
    let plan = Plan::of(network)?;
    let network = network.clone();
    Ok(Job::start_single(plan.operations, async move |job| {
        let graph = Graph::new(&network);
        let classes = Classes::of(job, &graph).await;
        let limit = plan.settle(job, &graph, &classes, &initial_joint(&network).values).await?;
        Ok(summarize(job, &graph, &classes, &limit).await)
    }))
}

/// The limit of a belief over all the joint states, and the number of closed classes.
pub async fn of_belief(job: &Job, network: &Network, start: &[f64]) -> Result<(Vec<f64>, usize), Failure> {
    let plan = Plan::of(network)?;
    let graph = Graph::new(network);
    let classes = Classes::of(job, &graph).await;
    let Limit { mut weights, shares } = plan.settle(job, &graph, &classes, start).await?;
    for (members, share) in classes.closed().zip(shares) {
        let total: f64 = members.iter().map(|&member| weights[member]).sum();
        for &member in members {
            weights[member] *= share / total;
        }
    }
    normalize(&mut weights);
    Ok((weights, classes.count()))
}

async fn summarize(job: &Job, graph: &Graph<'_>, classes: &Classes, limit: &Limit) -> LimitingDistribution {
    let layout = Layout::of(graph.network);
    let mut marginals = vec![0.0; layout.width()];
    let mut ranges = vec![[1.0_f64, 0.0]; layout.width()];
    for (members, &share) in classes.closed().zip(&limit.shares) {
        let mut of_class = vec![0.0; layout.width()];
        for &member in members {
            for (entries, state) in layout.ranges().zip(graph.states_of(member)) {
                of_class[entries.start + state] += limit.weights[member];
            }
            job.spend(10 * layout.width()).await;
        }
        normalize_each(&layout, &mut of_class);
        add_scaled(&mut marginals, share, &of_class);
        for (range, probability) in ranges.iter_mut().zip(of_class) {
            *range = [range[0].min(probability), range[1].max(probability)];
        }
    }
    normalize_each(&layout, &mut marginals);
    // Rounding could leave a mixture just outside its range.
    for (probability, &[least, most]) in marginals.iter_mut().zip(&ranges) {
        *probability = probability.max(least).min(most);
    }
    LimitingDistribution {
        marginals: layout.ranges().map(|entries| marginals[entries].to_vec()).collect(),
        range_over_starts: layout.ranges().map(|entries| ranges[entries].to_vec()).collect(),
        closed_classes: limit.shares.len(),
    }
}
