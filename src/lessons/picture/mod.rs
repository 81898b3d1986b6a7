//! The moving pictures that a step can show, and the `picture` line that chooses one.

pub mod clocks;
pub mod runs;

use super::LessonError;
use super::arguments::{self, split_call};
use crate::editor::embedding::named;
use crate::formats::number;
use crate::inference::queries::bounds::Mixing;
use crate::model::Scenario;

/// Pictures are drawn on the page's own thread, so a run may expect no more ticks than this.
const MAX_TICKS: f64 = 1000.0;
const MAX_VARIABLES: usize = 20;
/// More tanks, clocks, bars or strips than this would not fit on a phone.
const MAX_PARTS: usize = 8;

/// How each is written, and its name.
const FORMS: [(&str, &str); 11] = [
    ("none", "none"),
    ("runs(variable = state)", "runs"),
    ("estimate(variable, from, to)", "estimate"),
    ("clocks(a state of each variable, with / between them)", "clocks"),
    ("tanks(variable)", "tanks"),
    ("readings(sensor)", "readings"),
    ("ticks", "ticks"),
    ("states", "states"),
    ("projection", "projection"),
    ("overlap(variable)", "overlap"),
    ("bucket(ε)", "bucket"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Picture {
    /// Simulated runs, which pile up under the exact probability of a state.
    Runs { variable: usize, state: usize },
    /// Simulated runs, and the estimate of one rate as they add up.
    Estimate { variable: usize, from: usize, to: usize },
    /// A clock for each jump out of a joint state.
    Clocks(Vec<usize>),
    /// A tank of probability for each state of a variable, with pipes between them.
    Tanks(usize),
    /// A crowd, sorted by what a sensor reads.
    Readings(usize),
    /// One run, under the ticks of uniformization's clock.
    Ticks,
    /// The joint states, as each variable multiplies them.
    States,
    /// The joint of two variables, beside the product of its marginals.
    Projection,
    /// The first two rows of a variable's uniformized matrix.
    Overlap(usize),
    /// The bound on the error, when each tick adds this much.
    Bucket(f64),
}

impl Picture {
    pub(super) fn read(text: &str, scenario: &Scenario) -> Result<Option<Self>, LessonError> {
        let (name, call) = text.split_at(text.find('(').unwrap_or(text.len()));
        let usage = LessonError::Usage(named(&FORMS, name.trim())?);
        let (words, "") = split_call(call)? else { return Err(usage) };
        let picture = match (name.trim(), &words[..]) {
            ("none", []) => return Ok(None),
            ("runs", [what]) => {
                arguments::event(scenario, what).map(|(variable, state)| Self::Runs { variable, state })?
            }
            ("estimate", [own, from, to]) if from != to => {
                let variable = arguments::variable(scenario, own)?;
                let [from, to] = [from, to].map(|state| arguments::state(scenario, variable, state));
                Self::Estimate { variable, from: from?, to: to? }
            }
            ("clocks", [states]) => Self::Clocks(arguments::joint_state(scenario, states)?),
            ("tanks", [own]) => Self::Tanks(arguments::variable(scenario, own)?),
            ("readings", [sensor]) => Self::Readings(arguments::sensor(scenario, sensor)?),
            ("ticks", []) => Self::Ticks,
            ("states", []) => Self::States,
            ("projection", []) => Self::Projection,
            ("overlap", [own]) => Self::Overlap(arguments::variable(scenario, own)?),
            ("bucket", [added]) => Self::Bucket(number::parse(added)?),
            _ => return Err(usage),
        };
        picture.check(scenario).map(|()| Some(picture))
    }

    /// Whether it can be drawn of this scenario, which a student may have changed.
    pub fn check(&self, scenario: &Scenario) -> Result<(), LessonError> {
        let variables = scenario.variables();
        let needs = |holds: bool, what: &'static str| holds.then_some(()).ok_or(LessonError::PictureNeeds(what));
        let has = |variable: usize, state: usize| variables.get(variable).is_some_and(|own| state < own.states.len());
        let is_few = |variable: usize| has(variable, 1) && !has(variable, MAX_PARTS);
        let is_root = |variable: usize| variables[variable].rates.parents.is_empty();
        let can_simulate = || {
            let ticks = Mixing::of(scenario.network()).alpha * scenario.horizon();
            needs(ticks <= MAX_TICKS, "slower rates or a shorter timeline")
        };
        needs((1..=MAX_VARIABLES).contains(&variables.len()), "1 to 20 variables")?;
        match *self {
            Self::Runs { variable, state } => {
                needs(has(variable, state), "the state that it follows").and(can_simulate())
            }
            Self::Estimate { variable, from, to } => {
                needs(has(variable, from.max(to)) && is_root(variable), "a variable without parents")
                    .and(can_simulate())
            }
            Self::Clocks(ref states) => {
                let is_state =
                    states.len() == variables.len() && states.iter().enumerate().all(|(own, &state)| has(own, state));
                needs(
                    is_state && (1..=MAX_PARTS).contains(&clocks::of(scenario, states).len()),
                    "a state with 1 to 8 ways out",
                )
            }
            Self::Tanks(own) => needs(is_few(own) && is_root(own), "a variable of 2 to 8 states, without parents"),
            Self::Readings(sensor) => {
                let is_small =
                    scenario.sensors().get(sensor).is_some_and(|own| own.states.len() <= 3 && is_few(own.variable));
                needs(is_small, "a sensor of up to 3 readings, on a variable of 2 to 8 states")
            }
            Self::Ticks => needs(variables.len() <= MAX_PARTS, "up to 8 variables").and(can_simulate()),
            Self::States => Ok(()),
            Self::Projection => needs(variables.len() == 2 && is_few(0) && is_few(1), "two variables of 2 to 8 states"),
            Self::Overlap(own) => needs(
                is_few(own) && variables[own].fastest_exit(None) > 0.0,
                "a variable of 2 to 8 states that can jump",
            ),
            Self::Bucket(added) => {
                needs(added > 0.0 && Mixing::of(scenario.network()).gamma > 0.0, "an ε and a γ above 0")
            }
        }
    }
}
