//! Finds evidence that is plainly impossible. Mean field cannot, since it treats some zero rates as merely tiny.

use crate::inference::evidence::impossible;
use crate::inference::evidence::schedule::{Event, EvidenceInForce};
use crate::inference::factored::Projector;
use crate::inference::{Failure, Job};
use crate::model::Scenario;

/// The states that each variable may be in, as a factored belief that is even over them.
pub struct Support<'a> {
    scenario: &'a Scenario,
    projector: Projector,
    pub belief: Vec<f64>,
}

impl<'a> Support<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let projector = Projector::new(scenario.network(), &[]).expect("without clusters, none is too large");
        Self { scenario, belief: Vec::new(), projector }
    }

    pub fn observe(&mut self, event: &Event) -> Result<(), Failure> {
        impossible::check_jumps(self.scenario.network(), event)?;
        let observed = self.projector.condition(&mut self.belief, event);
        observed.map(drop).map_err(|rejection| rejection.explain(self.scenario, event.time, None))
    }

    /// Adds every state that some path of jumps leads to.
    pub async fn spread(&mut self, job: &Job, in_force: &EvidenceInForce) {
        let mut flow = vec![0.0; self.belief.len()];
        loop {
            for (mass, &flow) in self.belief.iter_mut().zip(&flow) {
                *mass = f64::from(*mass > 0.0 || flow > 0.0);
            }
            self.projector.partition.normalize(&mut self.belief);
            self.projector.average_over(&self.belief).flow(&in_force.held, &mut flow);
            job.spend(self.projector.cost() as usize).await;
            if !self.belief.iter().zip(&flow).any(|(&mass, &flow)| mass == 0.0 && flow > 0.0) {
                return;
            }
        }
    }
}
