//! What can be wrong with one line or one expression of a lesson. Its reader adds the line's number.

use crate::editor::EditError;
use crate::editor::embedding::UnknownChoice;
use crate::editor::gallery::UnknownExample;
use crate::formats::export::link::LinkError;
use crate::formats::number::NumberError;
use crate::formula::FormulaError;
use crate::hood::Halt;
use crate::model::UnknownName;
use crate::model::limits::TooMany;
use crate::wording::number;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LessonError {
    #[error(transparent)]
    UnknownName(#[from] UnknownName),
    #[error(transparent)]
    UnknownChoice(#[from] UnknownChoice),
    #[error("the file defines no such scenario, and {0}")]
    UnknownScenario(#[from] UnknownExample),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    TooMany(#[from] TooMany),
    #[error("an image must be a PNG, JPEG, GIF, WebP or SVG")]
    NotAnImage,
    /// How a line or a quantity should have been written.
    #[error("write {0}")]
    Usage(&'static str),
    #[error("the diagonal is derived; set the other rates of its row")]
    DiagonalSet,
    #[error("a ring's size is a whole number, up to {0}")]
    RingSize(f64),
    #[error("this picture needs {0}")]
    PictureNeeds(&'static str),
    #[error("a draw runs upwards, in 1 to {} equal steps", crate::wording::count(*.0))]
    DrawRange(f64),

    #[error("{{{{ needs its }}}} on the same line; for two braces in a formula, write {{ {{")]
    UnclosedBraces,
    #[error("an expression may have at most {0} characters")]
    ExpressionTooLong(usize),
    #[error("a ( is not closed")]
    Unclosed,
    #[error(transparent)]
    Formula(#[from] FormulaError),

    #[error("write \"variable = state\" in place of \"{0}\"")]
    NotAState(String),
    #[error("\"{0}\" must name one state of each variable, in order, with / between them")]
    NotAJointState(String),
    #[error("give the state of each parent of {0}, once, and of no other variable")]
    ParentsNotGiven(String),
    #[error("{0} cannot smooth")]
    CannotSmooth(&'static str),
    #[error("time {} is not on the timeline, which ends at {}", number(*.time), number(*.horizon))]
    OffTheTimeline { time: f64, horizon: f64 },
    #[error("{0} is held at that time, so it takes no step")]
    Held(String),
    #[error("the mean of a tail lies between 0 and {0}")]
    MeanOutOfRange(f64),

    #[error("\"{0}\" is not a number or a formula; try 0.5, 1/3, 37% or e^-1")]
    NotAnAnswer(String),
    #[error("this question asks for another kind of answer")]
    WrongKindOfAnswer,
    #[error("the engine finds none of this question's choices right")]
    NoRightChoice,
    #[error("the lesson's own solution does not solve this step, so its author has a mistake to mend")]
    WrongSolution,
}

impl From<LessonError> for Halt {
    fn from(error: LessonError) -> Self {
        Self::refused(error)
    }
}
