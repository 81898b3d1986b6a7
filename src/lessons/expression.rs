//! A lesson's expressions: [formulas](crate::formula) over the parameters and the engine's [quantities](super::quantities).

use std::cell::RefCell;

use super::{LessonError, quantities};
use crate::formats::Document;
use crate::formats::number::{self, NumberError};
use crate::formula::{Formula, Inputs, Meaning, Quantity, Scope, is_true};
use crate::hood::{Engine, Halt};
use crate::model::{Parameter, find_parameter, parameter_values};
use crate::questions::FORMS;

/// A quantity's arguments are evaluated one within another, so this also limits how deep that goes.
const MAX_CHARACTERS: usize = 300;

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
    pub fn evaluate(self, text: &str) -> Result<f64, Halt> {
        if text.chars().count() > MAX_CHARACTERS {
            return Err(LessonError::ExpressionTooLong(MAX_CHARACTERS).into());
        }
        let parameters = self.document.scenario.parameters();
        let formula = Formula::parse_with(text, &quantities::is_named);
        let checked = formula.and_then(|formula| formula.check(&LessonScope(parameters))).map_err(LessonError::from)?;
        let first_halt = RefCell::new(None);
        let quantities = |Quantity { span, name, arguments }: &Quantity| {
            if first_halt.borrow().is_some() {
                return f64::NAN;
            }
            let arguments: Vec<&str> = arguments.iter().map(|argument| &text[argument.clone()]).collect();
            let outcome = quantities::evaluate(name, arguments, &text[span.clone()], self);
            outcome.map_err(|halt| first_halt.replace(Some(halt))).unwrap_or(f64::NAN)
        };
        let value = checked
            .expression
            .evaluate(&Inputs { quantities: &quantities, ..Inputs::of(&parameter_values(parameters)) });
        first_halt.take().map_or(Ok(value), Err)
    }

    pub(super) fn holds(self, condition: &str) -> Result<bool, Halt> {
        self.evaluate(condition).map(is_true)
    }
}

/// A number as a student types it: perhaps a percentage, or a formula in the parameters such as `1 - e^-1`.
pub fn read_number(text: &str, parameters: &[Parameter]) -> Result<f64, LessonError> {
    let text = text.trim();
    let (bare, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let value = match number::parse(bare) {
        Err(NumberError::NotANumber(_)) => {
            // An exponent may come in LaTeX's braces.
            let formula = Formula::parse(&bare.replace('{', "(").replace('}', ")"));
            let checked = formula.and_then(|formula| formula.check(&Parameters(parameters)));
            let expression = checked.map_err(|_| LessonError::NotAnAnswer(text.into()))?.expression;
            Some(expression.evaluate(&Inputs::of(&parameter_values(parameters)))).filter(|value| value.is_finite())
        }
        parsed => Some(parsed?),
    };
    Ok(value.ok_or_else(|| NumberError::NotFinite(text.into()))? / whole)
}

/// A student's answer may name no quantity, since the engine would then work it out for them.
struct Parameters<'a>(&'a [Parameter]);

impl Scope for Parameters<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        find_parameter(self.0, name).ok().map(Meaning::Parameter)
    }

    fn names(&self) -> Vec<&str> {
        self.0.iter().map(|parameter| &*parameter.name).collect()
    }
}

struct LessonScope<'a>(&'a [Parameter]);

impl Scope for LessonScope<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        let parameter = find_parameter(self.0, name).ok().map(Meaning::Parameter);
        parameter.or_else(|| quantities::is_named(name).then_some(Meaning::Quantity))
    }

    fn names(&self) -> Vec<&str> {
        let quantities = quantities::QUANTITIES.map(|(_, name)| name).into_iter().chain(FORMS.map(|form| form.name));
        self.0.iter().map(|parameter| &*parameter.name).chain(quantities).collect()
    }

    fn chains_comparisons(&self) -> bool {
        true
    }
}
