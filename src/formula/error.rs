//! What can be wrong with a formula, and where.

use super::{MAX_CHARACTERS, MAX_DEPTH, Span};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct FormulaError {
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("a formula may have at most {MAX_CHARACTERS} characters")]
    TooLong,
    #[error("a formula may nest at most {MAX_DEPTH} deep")]
    TooDeep,
    #[error("a {0} is not closed")]
    Unclosed(char),
    #[error("\"{0}\" has no meaning here")]
    Unexpected(String),
    #[error("an operator such as + or < must come before \"{0}\"")]
    OperatorMissing(String),
    #[error("a number or a name must come before \"{0}\"")]
    OperandMissing(String),
    #[error("a number or a name is missing at the end")]
    LastOperandMissing,
    #[error("\"{0}\" is not a number")]
    NotANumber(String),
    #[error("a comma only parts the arguments of a function; write decimals with a point")]
    StrayComma,
    /// How a function should have been called.
    #[error("write {0}")]
    Usage(&'static str),
    #[error("nothing is named \"{name}\"; {hint}")]
    UnknownName { name: String, hint: String },
    #[error("no variable is named \"{name}\"; {hint}")]
    UnknownVariable { name: String, hint: String },
    #[error("no function is named \"{name}\"; {hint}")]
    UnknownFunction { name: String, hint: String },
    #[error("{variable} has no state \"{name}\"; {hint}")]
    UnknownState { variable: String, name: String, hint: String },
    #[error("the states of {variable} are not all numbers, so compare it with one, as in {variable} = {state}")]
    NotNumeric { variable: String, state: String },
    #[error("a prime marks the state that is entered, so it follows only the name of the rule's own variable")]
    StrayPrime,
    #[error("comparisons do not chain; write a < b and b < c")]
    ChainedComparison,
    #[error("{0} has no one value here; put it in a question such as P(…, t) or E(…, t)")]
    VariableAsNumber(String),
    #[error("questions may nest at most {0} deep")]
    QuestionsTooDeep(usize),
}

impl Cause {
    pub fn at(self, span: Span) -> FormulaError {
        FormulaError { span, cause: self }
    }
}

impl FormulaError {
    /// The message with its place in the formula's text, for a reader who sees no mark.
    pub fn in_text(&self, text: &str) -> String {
        if matches!(self.cause, Cause::TooLong | Cause::TooDeep) {
            return self.to_string();
        }
        format!("in \"{text}\", at character {}: {self}", text[..self.span.start].chars().count() + 1)
    }
}
