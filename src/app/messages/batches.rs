//! The readings in one update. Curves are laid out as the rows of one typed array.

use serde::{Deserialize, Serialize};

use super::Numbers;
use crate::inference::queries::pair::Pair;
use crate::inference::{Estimate, Reading};

/// Each row has a moment's index, its log-likelihood, its marginals, its gauges and the ends of its bands.
#[derive(Serialize, Deserialize)]
pub struct EstimateBatch {
    marginals: usize,
    gauges: usize,
    bands: usize,
    numbers: Numbers,
}

impl From<Vec<Reading>> for EstimateBatch {
    fn from(readings: Vec<Reading>) -> Self {
        let mut batch = Self { marginals: 0, gauges: 0, bands: 0, numbers: Numbers::default() };
        for Reading { moment, value: Estimate { marginals, log_likelihood, gauges, band } } in &readings {
            // All the estimates of one run have the same shape.
            batch.marginals = marginals.len();
            batch.gauges = gauges.len();
            batch.bands = band.len();
            for part in [&[*moment as f64, *log_likelihood], &marginals[..], gauges, band.as_flattened()] {
                batch.numbers.0.extend_from_slice(part);
            }
        }
        batch
    }
}

impl From<EstimateBatch> for Vec<Reading> {
    fn from(batch: EstimateBatch) -> Self {
        let reading = |row: &[f64]| {
            let (marginals, rest) = row[2..].split_at(batch.marginals);
            let (gauges, bands) = rest.split_at(batch.gauges);
            let band = bands.as_chunks().0.into();
            let value = Estimate { marginals: marginals.into(), log_likelihood: row[1], gauges: gauges.into(), band };
            Reading { moment: row[0] as usize, value }
        };
        batch.numbers.0.chunks_exact(2 + batch.marginals + batch.gauges + 2 * batch.bands).map(reading).collect()
    }
}

/// Each row has a moment's index and the joint of its pair, from which the rest of the pair follows.
#[derive(Serialize, Deserialize)]
pub struct PairBatch {
    /// How many states each of the two variables has.
    states: [usize; 2],
    numbers: Numbers,
}

impl From<Vec<Reading<Pair>>> for PairBatch {
    fn from(readings: Vec<Reading<Pair>>) -> Self {
        let mut batch = Self { states: [0; 2], numbers: Numbers::default() };
        for Reading { moment, value: Pair { joint, .. } } in readings {
            batch.states = [joint.len(), joint[0].len()];
            batch.numbers.0.push(moment as f64);
            batch.numbers.0.extend(joint.concat());
        }
        batch
    }
}

impl From<PairBatch> for Vec<Reading<Pair>> {
    fn from(PairBatch { states: [first, second], numbers }: PairBatch) -> Self {
        let reading = |row: &[f64]| Reading { moment: row[0] as usize, value: Pair::of(&row[1..], second) };
        numbers.0.chunks_exact(1 + first * second).map(reading).collect()
    }
}

/// The result of a query that has only one. It counts as the reading of the first moment.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct SingleBatch<T>(Option<T>);

impl<T> From<Vec<T>> for SingleBatch<T> {
    fn from(mut results: Vec<T>) -> Self {
        Self(results.pop())
    }
}

impl<T> From<SingleBatch<T>> for Vec<Reading<T>> {
    fn from(SingleBatch(result): SingleBatch<T>) -> Self {
        result.into_iter().map(|value| Reading { moment: 0, value }).collect()
    }
}
