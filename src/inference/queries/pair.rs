//! The joint of two variables, which a product of marginals cannot hold.

use super::beliefs::{self, Belief};
use super::process::Process;
use crate::inference::interface::cost::check_memory;
use crate::inference::linalg::divergence::kl;
use crate::inference::linalg::factor::{add_scaled, normalize, sum};
use crate::inference::{Failure, FailureKind, Job, Reading, Request, Run};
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
    Ok(Job::start(beliefs::check_cost(&request)?, async move |job, output| {
        let Request { scenario, moments, task, .. } = &request;
        let mut report =
            |moment, belief: Belief| output.report(moment, marginalize(scenario.network(), belief, variables));
        beliefs::for_each(job, &Process::of(scenario), *task, moments, &mut report).await
    }))
}

/// Sums all other variables out of a joint belief.
fn marginalize(network: &Network, Belief { joint, held, .. }: Belief, [first, second]: [usize; 2]) -> Pair {
    let free = Vec::from_iter([second, first].into_iter().filter(|&variable| held[variable].is_none()));
    let mut table = joint.marginal(network, &free).embedded(network, vec![second, first], held).values;
    normalize(&mut table);
    Pair::of(&table, network.variables()[second].states.len())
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
