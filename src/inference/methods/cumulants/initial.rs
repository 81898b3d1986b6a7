//! The moments at time 0: those of the initial distribution, given the evidence there.

use super::indicators::Ranks;
use super::sets::{EMPTY, Sets};
use crate::inference::Job;
use crate::inference::evidence::impossible::Rejection;
use crate::inference::evidence::initial::{Posterior, components};
use crate::inference::evidence::schedule::{Event, ObservedState};
use crate::model::Network;

/// Roughly the operations for each variable in one elimination.
pub const OPERATIONS_PER_VARIABLE: usize = 3000;

/// Writes the moments of the kept sets, and returns the log-likelihood of the event.
///
/// Each follows from a smaller one by the chain rule, `m_{S∪i} = m_S · P(x_i | S)`. That takes an elimination for each
/// moment of `S`, unless the initial network does not connect `i` to `S`.
pub async fn write_moments(
    job: &Job,
    network: &Network,
    event: &Event,
    sets: &Sets,
    ranks: &mut Ranks,
    moments: &mut [f64],
) -> Result<f64, Rejection> {
    let variables = network.variables().len();
    let posterior = Posterior::new(network, event, &[])?;
    moments[sets.moments(EMPTY)].fill(1.0);
    for variable in 0..variables {
        let marginal = posterior.joint(network, &[variable]).values;
        let likeliest = (0..marginal.len()).max_by(|&a, &b| marginal[a].total_cmp(&marginal[b]));
        ranks.leave_out(variable, likeliest.unwrap_or(0));
        for (place, &state) in sets.marginal(variable).zip(&ranks.states(variable)[1..]) {
            moments[place] = marginal[state];
        }
    }
    job.spend(OPERATIONS_PER_VARIABLE * variables).await;

    let component = components(network);
    let mut chosen = vec![0; variables];
    for set in sets.kept().skip(1) {
        let members = sets.members(set);
        for place in sets.moments(set) {
            sets.choose(set, place, &mut chosen);
            let moment = moments[place];
            let mut given_set = None;
            for (next, extended) in sets.kept_extensions(set) {
                let mut conditional = moments[sets.marginal(next)].to_vec();
                if moment > 0.0 && members.iter().any(|&member| component[member] == component[next]) {
                    if given_set.is_none() {
                        let states = members.iter().map(|&member| (member, ranks.states(member)[chosen[member] + 1]));
                        given_set = Some(Posterior::new(network, &with_states(event, states), &[])?);
                        job.spend(OPERATIONS_PER_VARIABLE * variables).await;
                    }
                    let marginal = given_set.as_ref().expect("it was just set").joint(network, &[next]).values;
                    conditional = ranks.states(next)[1..].iter().map(|&state| marginal[state]).collect();
                }
                for (indicator, probability) in conditional.into_iter().enumerate() {
                    chosen[next] = indicator;
                    moments[sets.place(extended, &chosen)] = moment * probability;
                }
                job.spend(100).await;
            }
        }
    }
    Ok(posterior.log_probability())
}

/// The event, with some more variables seen in these states.
fn with_states(event: &Event, states: impl Iterator<Item = (usize, usize)>) -> Event {
    let mut event = event.clone();
    event.observed.extend(states.map(|(variable, state)| ObservedState {
        variable,
        state,
        observation: 0,
        stays: false,
    }));
    event
}
