//! The whole filtered joint belief at one moment, for the views that show the algorithms at work.

use serde::{Deserialize, Serialize};

use super::TAIL;
use crate::inference::evidence::schedule::schedule;
use crate::inference::joint::filter::{Filtered, JointFilter};
use crate::inference::joint::{cost, squaring};
use crate::inference::{Failure, Job, Moment, Request, Run};
use crate::model::Scenario;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointBelief {
    /// Over the variables that are not held, of which the first changes fastest.
    pub probabilities: Vec<f64>,
}

pub fn start(scenario: &Scenario, moment: Moment) -> Result<Box<dyn Run<JointBelief>>, Failure> {
    let request = Request { moments: vec![moment], ..Request::of(scenario) };
    request.check()?;
    Ok(Job::start_single(cost::check_cost(&request)?, async move |job| {
        let network = request.scenario.network();
        let mut filter = JointFilter::new(&request.scenario);
        let mut at = Filtered::before_the_start(network);
        for event in schedule(&request.scenario).iter().take_while(|event| moment.follows(event.time)) {
            filter.observe(job, &mut at, event).await?;
            let length = event.until.min(moment.time) - event.time;
            let is_stiff = squaring::is_stiff(network, &at.in_force.held, event);
            filter.predictor(job, &at.in_force.held).await.predict(&mut at.state, length, is_stiff, TAIL).await?;
        }
        Ok(JointBelief { probabilities: at.state.belief })
    }))
}
