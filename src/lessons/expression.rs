//! Arithmetic and comparisons over the engine's [quantities](super::quantities). True is 1 and false is 0.
//!
//! Every part is evaluated, needed or not, so one evaluation finds every mistake.

use super::arguments::split_call;
use super::{LessonError, quantities};
use crate::formats::Document;
use crate::hood::{Engine, Halt};

/// This also limits how deep the evaluation goes.
const MAX_CHARACTERS: usize = 300;
/// Two numbers are equal if they differ by no more than this share of the larger.
const EQUAL_WITHIN: f64 = 1e-7;

type Operator = (&'static str, fn(f64, f64) -> f64);

/// The operators by precedence, from the loosest to the tightest.
const LEVELS: [&[Operator]; 5] = [
    &[("or", |a, b| f64::from(is_true(a) || is_true(b)))],
    &[("and", |a, b| f64::from(is_true(a) && is_true(b)))],
    &[
        ("<=", |a, b| f64::from(a <= b || is_equal(a, b))),
        (">=", |a, b| f64::from(a >= b || is_equal(a, b))),
        ("!=", |a, b| f64::from(!is_equal(a, b))),
        ("<", |a, b| f64::from(a < b && !is_equal(a, b))),
        (">", |a, b| f64::from(a > b && !is_equal(a, b))),
        ("=", |a, b| f64::from(is_equal(a, b))),
    ],
    &[("+", |a, b| a + b), ("-", |a, b| a - b)],
    &[("*", |a, b| a * b), ("/", |a, b| a / b)],
];

fn is_true(value: f64) -> bool {
    value.abs() > 0.0
}

fn is_equal(a: f64, b: f64) -> bool {
    a == b || ((a - b).is_finite() && (a - b).abs() <= EQUAL_WITHIN * a.abs().max(b.abs()))
}

/// What an expression can see.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(super) engine: &'a dyn Engine,
    /// The scenario as the step sets it up, as the student has left it, and as it is once the step is solved.
    pub(super) start: &'a Document,
    pub(super) now: &'a Document,
    pub(super) then: &'a Document,
    /// The document that quantities are read from at present.
    pub(super) document: &'a Document,
    /// The number that the student gave.
    pub(super) answer: f64,
}

impl Context<'_> {
    pub fn evaluate(self, expression: &str) -> Result<f64, Halt> {
        if expression.chars().count() > MAX_CHARACTERS {
            return Err(LessonError::ExpressionTooLong(MAX_CHARACTERS).into());
        }
        let mut reader = Reader { context: self, rest: expression };
        let value = reader.level(0)?;
        match reader.rest.trim() {
            "" => Ok(value),
            rest => Err(LessonError::OperatorMissing(rest.into()).into()),
        }
    }

    pub(super) fn holds(self, condition: &str) -> Result<bool, Halt> {
        self.evaluate(condition).map(is_true)
    }
}

struct Reader<'a> {
    context: Context<'a>,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn take(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn level(&mut self, level: usize) -> Result<f64, Halt> {
        let Some(operators) = LEVELS.get(level) else { return self.power() };
        let mut value = self.level(level + 1)?;
        while let Some((_, apply)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            value = apply(value, self.level(level + 1)?);
        }
        Ok(value)
    }

    fn power(&mut self) -> Result<f64, Halt> {
        if self.take("-") {
            return Ok(-self.power()?);
        }
        let base = self.atom()?;
        Ok(if self.take("^") { base.powf(self.power()?) } else { base })
    }

    fn atom(&mut self) -> Result<f64, Halt> {
        if self.take("(") {
            let value = self.level(0)?;
            return if self.take(")") { Ok(value) } else { Err(LessonError::Unclosed.into()) };
        }
        match self.word() {
            "" if self.rest.is_empty() => Err(LessonError::LastOperandMissing.into()),
            "" => Err(LessonError::OperandMissing(self.rest.trim_end().into()).into()),
            word if word.starts_with(char::is_alphabetic) => {
                let (arguments, rest) = split_call(self.rest)?;
                self.rest = rest;
                quantities::evaluate(word, arguments, self.context)
            }
            word => word.parse().map_err(|_| LessonError::NotANumber(word.into()).into()),
        }
    }

    /// A name, or a number with any exponent.
    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let is_number = !text.starts_with(char::is_alphabetic);
        let goes_on = |(index, letter): &(usize, char)| {
            let is_sign = is_number && matches!(letter, '-' | '+') && text[..*index].ends_with(['e', 'E']);
            letter.is_alphanumeric() || *letter == '.' || is_sign
        };
        let word;
        (word, self.rest) =
            text.split_at(text.char_indices().find(|each| !goes_on(each)).map_or(text.len(), |end| end.0));
        word
    }
}
