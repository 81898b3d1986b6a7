//! The whole filtered joint belief at one moment, for the views that show the algorithms at work.

use serde::{Deserialize, Serialize};

use super::beliefs;
use super::process::Process;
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
    Ok(Job::start_single(beliefs::check_cost(&request)?, async move |job| {
        let process = Process::of(&request.scenario);
        let mut probabilities = Vec::new();
        beliefs::for_each(job, &process, request.task, &[moment], &mut |_, belief| probabilities = belief.joint.values)
            .await?;
        Ok(JointBelief { probabilities })
    }))
}
