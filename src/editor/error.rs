//! Why an edit was not made.

use super::Permission;
use crate::formats::number::NumberError;
use crate::formula::FormulaError;
use crate::inference::interface::settings::OutOfRange;
use crate::inference::methods::sampling::PeriodError;
use crate::model::limits::TooMany;
use crate::model::{InputError, ModelError, UnknownName};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error("that part of the scenario is no longer there")]
    Obsolete,
    #[error("this page lets you change {}; open the full playground to do more", .0.describe())]
    Forbidden(Permission),
    #[error("this page has locked the {0}; open the full playground to do more")]
    Locked(&'static str),
    /// The place is left out, since it is the field that was edited.
    #[error("{}", .0.cause)]
    Scenario(#[from] InputError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    TooMany(#[from] TooMany),
    #[error(transparent)]
    Setting(#[from] OutOfRange),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error(transparent)]
    Period(#[from] PeriodError),
    #[error(transparent)]
    UnknownName(#[from] UnknownName),
    /// A fault in the formula `text`, whose place a field marks.
    #[error("{error}")]
    Formula { text: String, error: FormulaError },
    #[error("a counter ends at a whole number, 1 or more")]
    NotACount,
    #[error("formulas already use that name for something else")]
    NameInUse,
    #[error("the only state has probability 1")]
    OnlyState,
    #[error("there is no such variable; {hint}")]
    NoSuchVariable { hint: String },
    #[error("write the formula in the parameters alone, with no question in it")]
    NotClosedForm,
    #[error("a sweep ends above where it starts, and within ±1e100")]
    EmptyRange,
    /// The other observation, in words.
    #[error("it cannot go there, since you have seen {0}")]
    InTheWay(String),
    #[error("the timeline runs from 0 to {}", crate::wording::number(*.0))]
    EndOfTimeline(f64),
    #[error("the hidden truth decides which state is seen")]
    StateIsTheTruths,
    #[error("type a time")]
    TimeMissing,
    #[error("a seed is a whole number, 0 or more")]
    NotASeed,
    #[error("a size is a whole number")]
    FractionalSize,
    #[error("the number of subjects is a whole number from 1 to {}", crate::wording::count(*.0 as f64))]
    Subjects(usize),
    #[error("a ring needs at least 3 variables")]
    RingTooSmall,
    #[error("a toroid needs at least 2 rows and 2 columns")]
    ToroidTooSmall,
}

impl EditError {
    pub fn in_formula(text: &str, error: FormulaError) -> Self {
        Self::Formula { text: text.into(), error }
    }
}
