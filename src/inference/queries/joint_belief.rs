//! The whole joint belief at one moment, for the views that open the algorithms up.

use crate::inference::evidence::schedule::schedule;
use crate::inference::interface::job::Job;
use crate::inference::joint::carrier::{Carrier, Filtered, Stretch};
use crate::inference::joint::{cost, squaring};
use crate::inference::{Estimate, Failure, Method, Request, Run};

/// Its gauges are the joint over the variables that are not held, of which the first changes fastest.
pub const ANALYSIS: Method = Method {
    name: "joint-belief",
    settings: &[],
    filter: start,
    smooth: None,
    ..crate::inference::methods::exact::METHOD
};

const TAIL: f64 = 1e-14;

fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    Ok(Job::costing(cost::check_cost(&request)?, async move |job| {
        let (scenario, Some(&moment)) = (&request.scenario, request.moments.first()) else { return Ok(()) };
        let (mut carrier, mut at) = (Carrier::new(job, scenario), Filtered::before_the_start(scenario));
        for event in schedule(scenario).iter().take_while(|event| moment.follows(event.time)) {
            carrier.observe(&mut at, event).await?;
            let length = event.until.min(moment.time) - event.time;
            if squaring::is_better(scenario, &at.in_force.held, event) {
                carrier.leap(&mut at, length).await?;
            } else {
                let (Stretch { propagator, .. }, work) = carrier.prepare(&at).await;
                let log_mass = propagator.carry(job, work, &mut at.joint.values, length, TAIL).await;
                at.age(job, propagator, length, log_mass).await;
            }
        }
        job.report(0, Estimate { gauges: at.joint.values, ..Estimate::new([], at.log_likelihood) });
        Ok(())
    }))
}
