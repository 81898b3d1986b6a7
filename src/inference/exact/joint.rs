//! The joint belief. Held variables are left out of it, since their states are known.

use super::kernel::{Direction, Kernel};
use crate::inference::factor::{Factor, fold_marginals, normalize};
use crate::inference::impossible::Rejection;
use crate::inference::job::Job;
use crate::inference::schedule::{Event, Knowledge};
use crate::inference::uniformization::Chain;
use crate::inference::{Layout, initial};
use crate::model::Scenario;

pub struct JointChain {
    scenario: Scenario,
    layout: Layout,
    term: Factor,
    /// The next term while it is being multiplied, and scratch otherwise.
    next: Vec<f64>,
    entries_done: usize,
    mixture: Vec<f64>,
    kernel: Kernel,
    marginals: Vec<f64>,
}

impl JointChain {
    pub fn new(scenario: Scenario) -> Self {
        let layout = Layout::of(&scenario);
        Self {
            term: Factor::filled(&scenario, Vec::new(), 1.0),
            next: Vec::new(),
            entries_done: 0,
            mixture: Vec::new(),
            kernel: Kernel::default(),
            marginals: vec![0.0; layout.width()],
            layout,
            scenario,
        }
    }

    /// Multiplies out the initial Bayesian network over the variables that are not seen at time 0.
    fn begin(&mut self, event: &Event, known: &[Option<usize>]) -> Result<f64, Rejection> {
        self.term = Factor::filled(&self.scenario, variables_not_in(known), 1.0);
        let mut log_probability = 0.0;
        for variable in 0..known.len() {
            let factor = Factor::initial(&self.scenario, variable).given(|other| known[other]);
            let scale = self.term.absorb(&factor);
            log_probability += scale.ok_or_else(|| initial::first_impossible(&self.scenario, &event.sightings))?;
        }
        // Without evidence the scales cancel, but for rounding.
        Ok(if event.sightings.is_empty() { 0.0 } else { log_probability })
    }

    /// Slices the seen variables out of the joint, and weighs it by the rate of an observed transition.
    fn condition(&mut self, event: &Event, known: &[Option<usize>]) -> Result<f64, Rejection> {
        let mut log_likelihood = 0.0;
        for &seen in &event.sightings {
            if self.term.variables.contains(&seen.variable) {
                self.term = self.term.given(|variable| (variable == seen.variable).then_some(seen.state));
                log_likelihood += normalize(&mut self.term.values).ok_or(Rejection::Sighting(seen))?.ln();
            }
        }
        for &jump in &event.jumps {
            let rates = Factor::over_parents(&self.scenario, jump.to.variable, |q| q.rate(jump.from, jump.to.state));
            log_likelihood += self.term.absorb(&rates.given(|parent| known[parent])).ok_or(Rejection::Jump(jump))?;
        }
        Ok(log_likelihood)
    }
}

/// The initial distribution over every variable.
pub async fn initial_joint(job: &Job, scenario: &Scenario) -> Factor {
    let mut joint = Factor::filled(scenario, (0..scenario.variables().len()).collect(), 1.0);
    for variable in 0..scenario.variables().len() {
        joint.absorb(&Factor::initial(scenario, variable));
        job.spend(joint.values.len()).await;
    }
    joint
}

fn variables_not_in(states: &[Option<usize>]) -> Vec<usize> {
    (0..states.len()).filter(|&variable| states[variable].is_none()).collect()
}

impl Chain for JointChain {
    fn observe(&mut self, event: &Event, Knowledge { known, held }: &Knowledge) -> Result<f64, Rejection> {
        // Freed first, so that no more than four joint vectors exist at once.
        (self.next, self.mixture, self.kernel) = Default::default();
        let log_likelihood = if event.time == 0.0 { self.begin(event, known)? } else { self.condition(event, known)? };
        self.term = self.term.embedded(&self.scenario, variables_not_in(held), known);
        self.kernel = Kernel::new(&self.scenario, &self.term, held, Direction::Forward, 0.0);
        self.next = vec![0.0; self.term.values.len()];
        self.mixture = vec![0.0; self.term.values.len()];
        for (variable, state) in held.iter().enumerate() {
            state.inspect(|&state| self.layout.set_certain(&mut self.marginals, variable, state));
        }
        Ok(log_likelihood)
    }

    fn alpha(&self) -> f64 {
        self.kernel.alpha
    }

    fn multiply(&mut self) -> Option<f64> {
        self.entries_done = self.kernel.multiply_some(&self.term.values, &mut self.next, self.entries_done);
        if self.entries_done < self.next.len() {
            return None;
        }
        self.entries_done = 0;
        let Some(mass) = normalize(&mut self.next) else { return Some(f64::NEG_INFINITY) };
        std::mem::swap(&mut self.term.values, &mut self.next);
        Some(if self.kernel.leaks { mass.ln() } else { 0.0 })
    }

    fn marginals(&mut self) -> &[f64] {
        let Self { term, next: scratch, layout, marginals, .. } = self;
        scratch.copy_from_slice(&term.values);
        fold_marginals(scratch, &term.sizes, |axis, state, sum| {
            marginals[layout.range(term.variables[axis]).start + state] = sum;
        });
        // So that a certain state reads exactly 1.
        term.variables.iter().for_each(|&variable| _ = normalize(&mut marginals[layout.range(variable)]));
        marginals
    }

    fn term_and_mixture(&mut self) -> (&mut [f64], &mut [f64]) {
        (&mut self.term.values, &mut self.mixture)
    }
}
