//! The state that a variable starts in.

use crate::api::find_variable;
use crate::cli::{CommandError, WRONG_USAGE, tell};
use crate::model::{Scenario, UnknownName};

/// The scenario in which a variable surely starts as `VARIABLE=STATE` says.
pub fn assigned(scenario: &Scenario, assignment: &str) -> Result<Scenario, CommandError> {
    // Either name may hold an equals sign too.
    let splits = assignment.match_indices('=').map(|(at, _)| (assignment[..at].trim(), assignment[at + 1..].trim()));
    let known = splits.clone().find(|(name, _)| find_variable(scenario, name).is_ok());
    let Some((name, state)) = known.or(splits.clone().next()) else {
        return Err(CommandError { code: WRONG_USAGE, message: "--start needs VARIABLE=STATE, such as X=2".into() });
    };
    let variable = find_variable(scenario, name)?;
    let states = &scenario.variables()[variable].states;
    let index = states.iter().position(|other| other == state).ok_or_else(|| {
        let unknown = UnknownName::new("state", state, states.iter().map(String::as_str));
        CommandError::refused(format!("--start {name}: {unknown}"))
    })?;
    Ok(scenario.starting(variable, index))
}

/// A bare matrix says nothing of its start, so evidence at time 0 decides it.
pub fn as_seen(scenario: Scenario) -> Scenario {
    let at_the_start = scenario.evidence().iter().filter(|seen| seen.from == 0.0);
    let Some(state) = at_the_start.filter_map(|seen| seen.state()).find(|&state| state != 0) else {
        return scenario;
    };
    let start = scenario.network().describe_state(0, state);
    tell("warning", &format!("the chain starts with {start}, as the evidence shows; --start says so too"));
    scenario.starting(0, state)
}
