//! The messages between the page and a worker. Both run the same wasm module, so they never disagree.

use js_sys::Float64Array;
use serde::{Deserialize, Serialize};

use crate::inference::{Estimate, Failure, Moment, Notes, Reading, Settings, Task};

/// Replaces whatever the worker was doing.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub id: u32,
    /// As a file holds it.
    pub scenario: String,
    pub method: String,
    pub moments: Vec<Moment>,
    pub settings: Settings,
    pub task: Task,
    pub clusters: Vec<Vec<usize>>,
    pub timed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    /// With the share that is done.
    Working(f64),
    Finished,
    Failed(Failure),
}

/// What became known since the last update.
#[derive(Serialize, Deserialize)]
pub struct Update {
    pub job: u32,
    pub status: Status,
    pub notes: Notes,
    /// For each reading: its moment, its log-likelihood, the lengths of its three lists, and then those lists.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    readings: Float64Array,
}

impl Update {
    pub fn new(job: u32, status: Status, notes: Notes, readings: &[Reading]) -> Self {
        let mut numbers = Vec::new();
        for Reading { moment, estimate: Estimate { marginals, log_likelihood, gauges, band } } in readings {
            numbers.extend([*moment as f64, *log_likelihood]);
            numbers.extend([marginals.len(), gauges.len(), 2 * band.len()].map(|length| length as f64));
            numbers.extend(marginals.iter().chain(gauges).chain(band.as_flattened()));
        }
        Self { job, status, notes, readings: numbers[..].into() }
    }

    pub fn readings(&self) -> Vec<Reading> {
        let numbers = self.readings.to_vec();
        let (mut rest, mut readings) = (&numbers[..], Vec::new());
        while let [moment, log_likelihood, width, gauges, band, ref lists @ ..] = *rest {
            let (marginals, lists) = lists.split_at(width as usize);
            let (gauges, lists) = lists.split_at(gauges as usize);
            let (band, later) = lists.split_at(band as usize);
            let (gauges, band) = (gauges.to_vec(), band.as_chunks().0.to_vec());
            let estimate = Estimate { marginals: marginals.into(), log_likelihood, gauges, band };
            readings.push(Reading { moment: moment as usize, estimate });
            rest = later;
        }
        readings
    }
}
