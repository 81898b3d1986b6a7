//! Why a part of a model is invalid, and the error that every reader of a scenario or a lesson returns.

use std::fmt;

use super::limits::{MAGNITUDE, TooMany};
use crate::split::deferred;
use crate::wording::{number, rounded, suggestion};

/// Why a matrix, a distribution or a variable is invalid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ModelError {
    #[error(transparent)]
    TooMany(#[from] TooMany),
    #[error("a rate cannot be negative, and this one is {}", number(*.0))]
    NegativeRate(f64),
    #[error("a rate must be a finite number up to {}", number(MAGNITUDE))]
    RateTooLarge,
    #[error("a probability lies between 0 and 1, and {} does not", number(*.0))]
    NotAProbability(f64),
    #[error("the probabilities sum to {}, not 1", rounded(*.0, 6))]
    CannotNormalize(f64),
    #[error("a variable needs at least one state")]
    NoStates,
    #[error("a state needs a name")]
    UnnamedState,
    #[error("two states are named \"{0}\"")]
    RepeatedState(String),
    #[error("{0} cannot depend on itself; its own state picks the row")]
    OwnParent(String),
    #[error("{parent} is already a parent of {child}")]
    RepeatedParent { parent: String, child: String },
    #[error("the table of {0} does not fit its states and parents")]
    TableDoesNotFit(String),
}

/// A name that is none of the known ones. Its message suggests the nearest.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("no {kind} is named \"{name}\"; {hint}")]
pub struct UnknownName {
    kind: String,
    name: String,
    hint: String,
}

impl UnknownName {
    /// `kind` is what was looked for, such as `variable`.
    pub fn new<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self { kind: kind.into(), name: name.into(), hint: suggestion(name, known) }
    }
}

/// Why some input was refused, and where the fault lies.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}{}{cause}", place.separator())]
pub struct InputError {
    pub(crate) place: Place,
    pub(crate) cause: String,
}

impl InputError {
    pub(crate) fn new(place: Place, cause: impl ToString) -> Self {
        Self { place, cause: deferred(|| cause.to_string()) }
    }

    /// An error at a [`Place::Path`].
    pub(crate) fn at(path: impl Into<String>, cause: impl ToString) -> Self {
        Self::new(Place::Path(path.into()), cause)
    }
}

/// Where in the input a fault lies. Lines and columns count from 1.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Place {
    /// No one part of the input is at fault.
    #[default]
    Nowhere,
    Line(usize),
    TwoLines(usize, usize),
    /// Where the JSON parser stopped. The `path` is empty if it had not entered a value.
    Position {
        path: String,
        line: usize,
        column: usize,
    },
    /// A path in the scenario format, such as `evidence[2].state`.
    Path(String),
    /// A path, and what it leads to in the user's own names, such as `B given A = a0`.
    Subject {
        path: String,
        subject: String,
    },
    /// Two observations, by their indices in the evidence.
    TwoObservations(usize, usize),
}

impl Place {
    /// What stands between the place and the cause in a message.
    pub fn separator(&self) -> &'static str {
        if matches!(self, Self::Nowhere) { "" } else { ": " }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Nowhere => Ok(()),
            Self::Line(line) => write!(formatter, "line {line}"),
            Self::TwoLines(first, second) => write!(formatter, "lines {first} and {second}"),
            Self::Position { path, line, column } if path.is_empty() => {
                write!(formatter, "line {line}, column {column}")
            }
            Self::Position { path, line, column } => write!(formatter, "{path} (line {line}, column {column})"),
            Self::Path(path) => formatter.write_str(path),
            Self::Subject { path, subject } => write!(formatter, "{path} ({subject})"),
            Self::TwoObservations(first, second) => write!(formatter, "evidence[{first}] and evidence[{second}]"),
        }
    }
}
