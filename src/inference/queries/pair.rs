//! The joint of two variables, which a product of marginals cannot hold.

use super::legs::{self, Leg, Sequel, too_unlikely};
use super::question;
use crate::inference::interface::cost::{check_memory, check_operations};
use crate::inference::interface::job::Job;
use crate::inference::joint::{cost_of_multiplying, large};
use crate::inference::linalg::divergence::kl;
use crate::inference::linalg::factor::{Factor, add_scaled, multiply, sum};
use crate::inference::{Estimate, Failure, FailureKind, Method, Request, Run, Task};

/// The request's one cluster names the two variables. Read each estimate with [`Pair::of`].
pub const METHOD: Method = question("joint", start);

/// Its tables have a row for each state of the first variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Pair {
    pub joint: Vec<Vec<f64>>,
    pub product: Vec<Vec<f64>>,
    /// In nats. It is the KL of the joint from the product.
    pub mutual_information: f64,
}

impl Pair {
    /// The second variable has so many states.
    pub fn of(estimate: &Estimate, states: usize) -> Self {
        let joint: Vec<Vec<f64>> = estimate.marginals.chunks_exact(states).map(Vec::from).collect();
        let mut second = vec![0.0; states];
        joint.iter().for_each(|row| add_scaled(&mut second, 1.0, row));
        let firsts = joint.iter().map(|row| sum(row));
        let product: Vec<Vec<f64>> = firsts.map(|first| second.iter().map(|p| first * p).collect()).collect();
        Self { mutual_information: kl(&estimate.marginals, &product.concat()), joint, product }
    }
}

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let Some(&[first, second]) = request.clusters.first().map(Vec::as_slice) else {
        return Err(Failure::untyped(FailureKind::BadRequest, "a joint needs two variables, such as A,B"));
    };
    let (scenario, moments) = (&request.scenario, request.moments.len() as f64);
    let entries = scenario.network().sizes(&[first, second]).iter().product::<usize>() as f64;
    check_memory(3.0 * moments * entries, "ask for fewer times")?;
    let pass = legs::check_cost(&request, 2.0)?;
    let reading = 50.0 * (cost_of_multiplying(&request)? + 600.0) + 10.0 * entries;
    let operations =
        check_operations(pass + moments * reading, scenario.network().fastest_exit() * scenario.horizon())?;
    Ok(Job::costing(operations, async move |job| read_all(job, &request, [first, second]).await))
}

async fn read_all(job: &Job, request: &Request, pair: [usize; 2]) -> Result<(), Failure> {
    let (moments, mut unread) = (&request.moments, 0..request.moments.len());
    let before = |time: f64| moments.partition_point(|moment| !moment.follows(time));
    if request.task == Task::Filter {
        return legs::forward(job, &request.scenario, async |leg, next| {
            for moment in std::mem::replace(&mut unread.start, before(next))..unread.start {
                read(leg, None, request, pair, moment).await?;
            }
            Ok(!unread.is_empty())
        })
        .await;
    }
    let pass = legs::backward(job, request, async |leg, sequel| {
        let end = std::mem::replace(&mut unread.end, before(leg.piece.start));
        for moment in unread.end..end {
            read(leg, Some(sequel), request, pair, moment).await?;
        }
        Ok(())
    });
    pass.await.map(drop)
}

async fn read(
    leg: &mut Leg<'_>,
    sequel: Option<&Sequel<'_>>,
    Request { scenario, moments, .. }: &Request,
    [first, second]: [usize; 2],
    moment: usize,
) -> Result<(), Failure> {
    let elapsed = (moments[moment].time - leg.piece.start).min(leg.piece.length);
    let mut values = leg.filtered(elapsed).await?;
    if let Some(sequel) = sequel {
        multiply(&mut values, &leg.later(sequel, leg.piece.length - elapsed).await?);
    }
    leg.job.spend(4 * values.len() + 1000).await;
    let (joint, held) = (Factor { axes: leg.stretch.propagator.axes().clone(), values }, &leg.start.in_force.held);
    let free = Vec::from_iter([second, first].into_iter().filter(|&variable| held[variable].is_none()));
    let mut table = joint.marginal(scenario, &free).embedded(scenario, vec![second, first], held).values;
    large::normalize(leg.job, &mut table).await.ok_or_else(too_unlikely)?;
    leg.job.report(moment, Estimate::new(table, 0.0));
    Ok(())
}
