//! The joint of two variables, which a product of marginals cannot hold.

use super::TAIL;
use crate::inference::interface::cost::{check_memory, check_operations};
use crate::inference::joint::checkpoints::PassOptions;
use crate::inference::joint::cost::{advise_smaller_network, cost_of_multiplying};
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filtered_piece::FilteredPiece;
use crate::inference::joint::forward_backward::{Budget, ForwardPass, filter_pieces};
use crate::inference::joint::pieces::Pieces;
use crate::inference::linalg::chunked;
use crate::inference::linalg::divergence::kl;
use crate::inference::linalg::factor::{Factor, add_scaled, sum};
use crate::inference::{Failure, FailureKind, Job, Output, Reading, Request, Run, Task};
use crate::model::Network;

/// The joint of two variables. Its tables have a row for each state of the first.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    pub joint: Vec<Vec<f64>>,
    /// The product of the two marginals.
    pub product: Vec<Vec<f64>>,
    /// The KL of the joint from the product, in nats.
    pub mutual_information: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("a joint needs two variables, such as A,B")]
pub struct NotAPair;

/// The pair at each of the request's moments, filtered or smoothed as its task says.
pub fn start(request: Request, variables: [usize; 2]) -> Result<Box<dyn Run<Reading<Pair>>>, Failure> {
    request.check()?;
    let network = request.scenario.network();
    if variables[0] == variables[1] || variables.iter().any(|&variable| variable >= network.variables().len()) {
        return Err(Failure::new(FailureKind::BadRequest, NotAPair));
    }
    let moments = request.moments.len() as f64;
    let entries = network.sizes(&variables).iter().product::<usize>() as f64;
    check_memory(3.0 * moments * entries, "ask for fewer times")?;
    let budget = Budget::of(&request).map_err(advise_smaller_network)?;
    budget.check_memory(2.0, "use a smaller network")?;
    let reading = 50.0 * (cost_of_multiplying(&request)? + 600.0) + 10.0 * entries;
    let jumps = network.fastest_exit() * request.scenario.horizon();
    let operations = check_operations(budget.operations + moments * reading, jumps)?;
    Ok(Job::start(operations, async move |job, output| {
        let read = async |arithmetic| {
            read_all(job, output, &request, variables, PassOptions { arithmetic, tail: TAIL, room: budget.room }).await
        };
        with_enough_range(job, &request, read).await
    }))
}

async fn read_all(
    job: &Job,
    output: &Output<Reading<Pair>>,
    request: &Request,
    variables: [usize; 2],
    options: PassOptions,
) -> Result<(), Failure> {
    let Request { scenario, moments, .. } = request;
    if request.task == Task::Filter {
        return filter_pieces(job, request, options.arithmetic, options.tail, async |reached| {
            for moment in reached.moments.clone() {
                let belief = reached.filtered(moments[moment].time).await?.belief;
                output.report(moment, marginalize(scenario.network(), reached, belief, variables).await?);
            }
            Ok(())
        })
        .await;
    }
    let pieces = Pieces::of(job, scenario).await;
    let forward = ForwardPass::run(job, scenario, &pieces, options).await?;
    let backward = forward.go_backward(moments, async |reached, message| {
        for moment in reached.moments.clone() {
            let belief = reached.smoothed(moments[moment].time, &message).await?;
            output.report(moment, marginalize(scenario.network(), reached, belief, variables).await?);
        }
        reached.propagate_back(message).await
    });
    backward.await
}

/// Sums all other variables out of a joint belief in a piece.
async fn marginalize(
    network: &Network,
    reached: &FilteredPiece<'_>,
    belief: Vec<f64>,
    [first, second]: [usize; 2],
) -> Result<Pair, Failure> {
    let job = reached.predictor.job;
    job.spend(4 * belief.len() + 1000).await;
    let held = &reached.start.in_force.held;
    let joint = Factor { axes: reached.predictor.propagator.axes().clone(), values: belief };
    let free = Vec::from_iter([second, first].into_iter().filter(|&variable| held[variable].is_none()));
    let mut table = joint.marginal(network, &free).embedded(network, vec![second, first], held).values;
    chunked::normalize(job, &mut table).await.ok_or(reached.too_unlikely())?;
    Ok(Pair::of(&table, network.variables()[second].states.len()))
}

impl Pair {
    /// From a joint table whose rows, of so many columns, lie end to end.
    pub fn of(table: &[f64], columns: usize) -> Self {
        let joint: Vec<Vec<f64>> = table.chunks_exact(columns).map(Vec::from).collect();
        let mut second = vec![0.0; columns];
        for row in &joint {
            add_scaled(&mut second, 1.0, row);
        }
        let firsts = joint.iter().map(|row| sum(row));
        let product: Vec<Vec<f64>> = firsts.map(|first| second.iter().map(|p| first * p).collect()).collect();
        Self { mutual_information: kl(table, &product.concat()), joint, product }
    }
}
