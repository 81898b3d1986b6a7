//! What a question is asked of: a network with its evidence, or one that starts from a given belief.

use std::rc::Rc;

use super::beliefs::{self, Belief};
use super::graph::count_states;
use crate::inference::joint::initial_joint;
use crate::inference::joint::pieces::{Cutting, Pieces};
use crate::inference::{Failure, Job, Moment, Request, Task};
use crate::model::{Network, Scenario, limits};

#[derive(Clone)]
pub struct Process {
    /// Its horizon plays no part.
    pub scenario: Scenario,
    /// A belief over all the joint states, in place of the initial distribution. There is then no evidence.
    pub start: Option<Rc<Vec<f64>>>,
}

impl Process {
    pub fn of(scenario: &Scenario) -> Self {
        Self { scenario: scenario.clone(), start: None }
    }

    pub fn network(&self) -> &Network {
        self.scenario.network()
    }

    /// The time from which nothing more is seen.
    pub fn end_of_evidence(&self) -> f64 {
        self.scenario.evidence().iter().fold(0.0, |end, seen| seen.to.max(end))
    }

    /// A request on a timeline that is just long enough for the evidence and these moments, which are in order.
    pub fn request(&self, task: Task, moments: &[Moment]) -> Request {
        let last = moments.last().map_or(0.0, |moment| moment.time);
        let horizon = self.end_of_evidence().max(last).max(limits::MIN_HORIZON);
        let scenario = Scenario::of(self.network(), horizon, self.scenario.evidence().to_vec());
        Request { moments: moments.to_vec(), task, ..Request::of(&scenario.expect("the times are checked")) }
    }

    pub async fn pieces(&self, job: &Job, request: &Request, cutting: Cutting<'_>) -> Pieces {
        let mut pieces = Pieces::cut(job, &request.scenario, cutting).await;
        pieces.start.clone_from(&self.start);
        pieces
    }

    /// The filtered belief at a finite time, over all the joint states.
    pub async fn belief_at(&self, job: &Job, moment: Moment) -> Result<Rc<Vec<f64>>, Failure> {
        let network = self.network();
        count_states(network)?;
        if moment.time == 0.0 && self.scenario.evidence().iter().all(|seen| seen.from > 0.0) {
            return Ok(self.start.clone().unwrap_or_else(|| Rc::new(initial_joint(network).values)));
        }
        let mut whole = Vec::new();
        let mut embed = |_, Belief { joint, held, .. }: Belief| {
            whole = joint.embedded(network, (0..held.len()).collect(), held).values;
        };
        beliefs::for_each(job, self, Task::Filter, &[moment], &mut embed).await?;
        Ok(Rc::new(whole))
    }
}
