//! pyAgrum's trajectories. A variable's first row is its start and its last row its end. Each row between names the
//! state that is left at that time.

use super::LocatedObservation;
use crate::formats::import::Refusal;
use crate::model::Network;

/// Turns each instant into the stay that it ends.
pub fn into_stays(network: &Network, observations: &mut [LocatedObservation]) -> Result<(), Refusal> {
    let mut latest: Vec<Option<usize>> = vec![None; network.variables().len()];
    for index in 0..observations.len() {
        let seen = observations[index].seen;
        let Some(earlier) = latest[seen.variable].replace(index).map(|earlier| &observations[earlier]) else {
            continue;
        };
        let name = &network.variables()[seen.variable].name;
        let is_first_stay = earlier.seen.is_point();
        let cause = if seen.to < earlier.seen.to {
            format!("the rows of {name} must be in order of time, since each ends the stay that the one before began")
        } else if seen.to == earlier.seen.to && seen.finding == earlier.seen.finding {
            observations[index].seen = earlier.seen;
            continue;
        } else if is_first_stay && seen.finding != earlier.seen.finding {
            format!("in pyAgrum's trajectories a row names the state that is left, but {name} started in another")
        } else if !is_first_stay && seen.finding == earlier.seen.finding {
            format!("{name} leaves one state twice in a row, so a row is missing between these")
        } else {
            observations[index].seen.from = earlier.seen.to;
            continue;
        };
        return Err(Refusal::at(&observations[index].span, cause).and_at(&earlier.span));
    }
    Ok(())
}
