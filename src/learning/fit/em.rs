//! Plain EM: the counts that are expected under the present values, and then the values that suit those counts best.

use super::lbfgs::{Climb, TOLERANCE};
use super::maximum::Maximum;
use super::objective::{Objective, Source};
use super::unknowns::Unknowns;
use crate::inference::Job;
use crate::learning::likelihood::Likelihood;

/// EM ends with a step that gains less than this.
const NO_GAIN: f64 = 1e-11;
const MAX_ITERATIONS_OF_M_STEP: usize = 200;

/// Takes `values` up by steps of EM, for as long as the climb may go on.
pub async fn climb(
    job: &Job,
    unknowns: &Unknowns,
    likelihood: &mut Likelihood,
    values: &mut [f64],
    climb: &mut Climb<'_>,
) -> Option<f64> {
    let blocks = unknowns.blocks();
    let mut tables = unknowns.tables(values)?;
    let mut expected = likelihood.expect(job, &tables).await?;
    (climb.report)(values, expected.log_likelihood);
    while climb.iterations_left > 0 {
        lift_negative_counts(unknowns, &tables, &mut expected.counts);
        let mut next = values.to_vec();
        for block in &blocks {
            let counted = Maximum::by_counting(unknowns, block, &expected.counts, &next);
            let source = Source::Counts(&expected.counts);
            let mut objective =
                Objective { job, unknowns, block, values: &mut next, source, time_scale: likelihood.time_scale };
            let best = match counted {
                Some(maximum) => maximum.values,
                None => {
                    let start = objective.at(objective.present_values()).await?;
                    let mut inner = Climb {
                        tolerance: TOLERANCE,
                        iterations_left: MAX_ITERATIONS_OF_M_STEP,
                        report: &mut |_, _| {},
                    };
                    inner.from(&mut objective, start).await.values
                }
            };
            objective.set(&best);
        }
        let Some(next_tables) = unknowns.tables(&next) else { break };
        let Some(after) = likelihood.expect(job, &next_tables).await else { break };
        let gain = after.log_likelihood - expected.log_likelihood;
        if gain < 0.0 {
            break;
        }
        values.copy_from_slice(&next);
        tables = next_tables;
        expected = after;
        climb.iterations_left -= 1;
        (climb.report)(values, expected.log_likelihood);
        if gain < NO_GAIN {
            break;
        }
    }
    Some(expected.log_likelihood)
}

/// A reading in a first row is given, so its count is taken away again, and may leave a cell below 0.
///
/// Adding counts in proportion to a row's present chances mends that, and changes neither the gradient nor the maximum.
fn lift_negative_counts(unknowns: &Unknowns, tables: &[f64], counts: &mut [f64]) {
    for cell in unknowns.cells.iter().filter(|cell| cell.diagonal.is_none() && tables[cell.slot] > 0.0) {
        let lift = -2.0 * counts[cell.slot].min(0.0) / tables[cell.slot];
        for slot in cell.row.clone() {
            counts[slot] += lift * tables[slot];
        }
    }
}
