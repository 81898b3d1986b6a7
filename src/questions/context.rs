//! What a part of a question is asked of, and how `with` and `since` change that.

use std::rc::Rc;

use crate::inference::linalg::factor::{Axes, move_to_state};
use crate::inference::methods::sampling::weighted::WeightedRun;
use crate::inference::queries::process::Process;
use crate::inference::{Failure, FailureKind};
use crate::model::{Draft, Scenario, parameter_values};

#[derive(Clone)]
pub struct Context {
    pub process: Process,
    /// Within a `since` that is sampled, the runs that stand for the belief at 0.
    pub runs: Option<Rc<Vec<WeightedRun>>>,
    /// How often the clock has been set back to 0.
    pub restarts: usize,
}

impl Context {
    pub fn of(scenario: &Scenario) -> Self {
        Self { process: Process::of(scenario), runs: None, restarts: 0 }
    }

    pub fn scenario(&self) -> &Scenario {
        &self.process.scenario
    }

    /// The value of each parameter, and then that of the free time.
    pub fn values(&self, time: f64) -> Vec<f64> {
        let mut values = parameter_values(self.scenario().parameters());
        values.push(time);
        values
    }

    pub fn all_variables(&self) -> Axes {
        Axes::new(self.process.network(), (0..self.scenario().variables().len()).collect())
    }

    pub fn set_parameters(&mut self, values: &[(usize, f64)]) -> Result<(), Failure> {
        if !values.is_empty() {
            let changed = self.scenario().with_values(values);
            self.process.scenario =
                changed.map_err(|error| Failure::new(FailureKind::BadRequest, Invalid(error.cause)))?;
        }
        Ok(())
    }

    /// The other variables start as they would have, or from this one if their start depends on it.
    pub fn set_start(&mut self, variable: usize, state: usize) {
        self.process.scenario = self.scenario().starting(variable, state);
        if let Some(belief) = self.process.start.take() {
            let mut belief = Rc::unwrap_or_clone(belief);
            let extent = self.all_variables().extent(self.process.network(), variable);
            move_to_state(&mut belief, extent, state, 0.0, |a, b| a + b);
            self.process.start = Some(belief.into());
        }
        for run in self.runs.iter_mut().flat_map(Rc::make_mut) {
            run.history.start[variable] = state as u8;
        }
    }

    /// The same model with no evidence. The caller gives it a belief or runs to start from.
    pub fn restarted(&self) -> Self {
        let scenario = self.scenario().revised(Draft { evidence: Vec::new(), ..self.scenario().to_draft() });
        Self { restarts: self.restarts + 1, ..Self::of(&scenario.expect("less evidence breaks no rule")) }
    }
}

/// Why the scenario does not hold with other values. Its place in the file would only distract.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Invalid(String);
