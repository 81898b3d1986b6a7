//! The joint belief under uniformization.

use super::joint::{self, Marginals};
use super::kernel::{Direction, Kernel};
use crate::inference::Failure;
use crate::inference::factor::{Factor, normalize};
use crate::inference::impossible::Rejection;
use crate::inference::schedule::{Event, Knowledge};
use crate::inference::uniformization::Chain;
use crate::model::Scenario;

pub struct JointChain {
    scenario: Scenario,
    term: Factor,
    /// The next term while it is being multiplied, and scratch otherwise.
    next: Vec<f64>,
    entries_done: usize,
    mixture: Vec<f64>,
    kernel: Kernel,
    marginals: Marginals,
}

impl JointChain {
    pub fn new(scenario: Scenario) -> Self {
        let (term, next, mixture, kernel, marginals) = Default::default();
        Self { scenario, term, next, entries_done: 0, mixture, kernel, marginals }
    }
}

impl Chain for JointChain {
    fn observe(&mut self, event: &Event, knowledge: &Knowledge) -> Result<f64, Rejection> {
        // Freed first, so that no more than four joint vectors exist at once.
        (self.next, self.mixture, self.kernel) = Default::default();
        let log_likelihood = joint::observe(&self.scenario, &mut self.term, event, knowledge)?;
        self.kernel = Kernel::new(&self.scenario, &self.term, &knowledge.held, Direction::Forward, 0.0);
        self.next = vec![0.0; self.term.values.len()];
        self.mixture = vec![0.0; self.term.values.len()];
        self.marginals = Marginals::new(&self.scenario, &knowledge.held);
        Ok(log_likelihood)
    }

    fn alpha(&self) -> f64 {
        self.kernel.alpha
    }

    fn multiply(&mut self) -> Result<Option<f64>, Failure> {
        self.entries_done = self.kernel.multiply_some(&self.term.values, &mut self.next, self.entries_done);
        if self.entries_done < self.next.len() {
            return Ok(None);
        }
        self.entries_done = 0;
        let Some(mass) = normalize(&mut self.next) else { return Ok(Some(f64::NEG_INFINITY)) };
        std::mem::swap(&mut self.term.values, &mut self.next);
        Ok(Some(if self.kernel.leaks { mass.ln() } else { 0.0 }))
    }

    fn write_marginals(&mut self, marginals: &mut Vec<f64>) {
        self.next.copy_from_slice(&self.term.values);
        self.marginals.write(&mut self.next, marginals);
    }

    fn carried(&mut self) -> Option<&mut Vec<f64>> {
        Some(&mut self.term.values)
    }

    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.term.values, &mut self.mixture)
    }
}
