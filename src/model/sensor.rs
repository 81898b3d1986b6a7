use super::Cell;

/// A noisy test of one variable. Its readings are independent, given the variable's state.
#[derive(Clone, Debug, PartialEq)]
pub struct Sensor {
    pub name: String,
    pub variable: usize,
    /// What it can read.
    pub states: Vec<String>,
    /// For each state of the variable, the chance of each reading.
    pub rows: Vec<Vec<Cell>>,
}

impl Sensor {
    /// The chance of one reading in each state of the variable.
    pub fn likelihoods(&self, reading: usize) -> Vec<f64> {
        self.rows.iter().map(|row| row[reading].value).collect()
    }
}
