//! Where the network settles if it is left alone for ever. The evidence plays no part.
//!
//! Every path ends in a closed class: a set of joint states that lead to one another and to no other. Each class has
//! one stationary distribution, so the start matters just if there are several.

mod classes;
mod elimination;
mod iteration;

use classes::{Classes, Graph};

use super::{question, too_large};
use crate::inference::interface::cost::{check_memory, headroom};
use crate::inference::interface::job::Job;
use crate::inference::joint::{cost, initial_joint};
use crate::inference::linalg::factor::add_scaled;
use crate::inference::{Estimate, Failure, FailureKind, Layout, Method, Request, Run};
use crate::model::wording::count;

/// Its one estimate, for the first moment, has the marginals from the scenario's own start. The band of each is its
/// range over all starts, and the one gauge is the number of closed classes.
pub const METHOD: Method = question("long-run", start);

/// Elimination keeps the whole matrix, which then takes 128 MB.
const MAX_ELIMINATED: f64 = 4096.0;

struct Limit {
    /// For each joint state, in proportion to its probability within its closed class.
    weights: Vec<f64>,
    /// For each class, the probability of ending there.
    shares: Vec<f64>,
}

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let request = Request::of(&request.scenario.without_evidence());
    let states = cost::most_states(&request).map_err(too_large)?;
    check_memory(8.0 * states, "use a smaller network")?;
    let step = 2.0 * (cost::cost_of_multiplying(&request)? + 600.0);
    let iterating = step * iteration::likely_steps(&request.scenario);
    let eliminating = if states <= MAX_ELIMINATED { states.powi(3) / 6.0 } else { f64::INFINITY };
    let operations = iterating.min(eliminating) + 100.0 * states * request.scenario.variables().len() as f64;
    if headroom(operations) < 1.0 {
        return Err(too_slow());
    }
    Ok(Job::costing(operations, async move |job| {
        let (scenario, graph) = (&request.scenario, Graph::new(&request.scenario));
        let classes = Classes::of(job, &graph).await;
        let mut limit = None;
        if iterating < eliminating {
            limit = iteration::settle(job, scenario, &classes, step, eliminating).await;
        }
        if limit.is_none() && states <= MAX_ELIMINATED {
            limit = Some(elimination::settle(job, &graph, &classes, &initial_joint(scenario).values).await);
        }
        job.report(0, summarize(job, &graph, &classes, &limit.ok_or_else(too_slow)?).await);
        Ok(())
    }))
}

fn too_slow() -> Failure {
    let message = format!(
        "this would take hours: the network settles very slowly beside its fastest rates, and has more than the limit \
         of {} joint states for a direct solve; use a smaller network, or rates that lie closer together",
        count(MAX_ELIMINATED),
    );
    Failure::untyped(FailureKind::TooLarge, message)
}

async fn summarize(job: &Job, graph: &Graph<'_>, classes: &Classes, limit: &Limit) -> Estimate {
    let layout = Layout::of(graph.scenario);
    let (mut marginals, mut band) = (vec![0.0; layout.width()], vec![[1.0_f64, 0.0]; layout.width()]);
    let normalize = |all: &mut [f64]| {
        layout.ranges().for_each(|range| _ = crate::inference::linalg::factor::normalize(&mut all[range]));
    };
    for (members, &share) in classes.closed().zip(&limit.shares) {
        let mut own = vec![0.0; layout.width()];
        for &member in members {
            let entries = layout.ranges().zip(graph.states_of(member)).map(|(range, state)| range.start + state);
            entries.for_each(|entry| own[entry] += limit.weights[member]);
            job.spend(10 * layout.width()).await;
        }
        normalize(&mut own);
        add_scaled(&mut marginals, share, &own);
        band.iter_mut().zip(own).for_each(|([least, most], p)| (*least, *most) = (least.min(p), most.max(p)));
    }
    normalize(&mut marginals);
    // Rounding could leave a mixture just outside its range.
    marginals.iter_mut().zip(&band).for_each(|(p, &[least, most])| *p = p.max(least).min(most));
    Estimate { band, gauges: vec![limit.shares.len() as f64], ..Estimate::new(marginals, 0.0) }
}
