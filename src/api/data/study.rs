//! Simulating a study.

use super::DataError;
use crate::api::find_variable;
use crate::formats::export::csv;
use crate::learning::study::Design;
use crate::model::Scenario;

/// How many subjects to simulate, and what is seen of each from 0 to the scenario's horizon.
#[derive(Clone, Debug)]
pub struct Study {
    pub(crate) design: Design,
    pub(crate) hidden: Vec<String>,
}

impl Study {
    /// So many subjects, each watched throughout. The same seed gives the same table.
    pub fn new(subjects: usize, seed: u64) -> Self {
        Self { design: Design { subjects, seed, ..Design::default() }, hidden: Vec::new() }
    }

    /// Looks at each subject at 0 and then this often, and sees nothing between.
    #[must_use]
    pub fn look_every(mut self, period: f64) -> Self {
        self.design.look_every = Some(period);
        self
    }

    /// Records the exact time at which a state that is never left, such as death, is entered.
    #[must_use]
    pub fn exact_entries(mut self) -> Self {
        self.design.has_exact_entries = true;
        self
    }

    /// Never sees this variable, unless through its sensors.
    #[must_use]
    pub fn hide(mut self, variable: &str) -> Self {
        self.hidden.push(variable.into());
        self
    }
}

/// Simulates a study, and writes it as a CSV table that [`fit`](super::fit) and [`learn`](super::learn) read as it is.
pub fn sample(scenario: &Scenario, study: &Study) -> Result<String, DataError> {
    let hidden = study.hidden.iter().map(|name| find_variable(scenario, name)).collect::<Result<_, _>>();
    let design = Design { hidden: hidden.map_err(DataError)?, ..study.design.clone() };
    Ok(csv::data(scenario, &design.simulate(scenario).map_err(DataError)?))
}
