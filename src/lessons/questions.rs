//! [Questions](crate::questions) in a lesson: as parts of its expressions, and as what a student's formula must match.

use super::{Context, LessonError};
use crate::formula::{Cause, FormulaError, replaced};
use crate::hood::Halt;
use crate::questions::trials::{self, Verdict};
use crate::questions::{Inquiry, Question};
use crate::wording::number;

impl Context<'_> {
    /// Within a question, the one quantity of a lesson that may be named is `answer`.
    pub(super) fn question(self, text: &str) -> Result<Question, LessonError> {
        let names = self.document.scenario.names();
        let mut text = text.to_owned();
        loop {
            match Question::check(&text, &names) {
                Err(FormulaError { span, cause: Cause::UnknownName { name, .. } }) if name == "answer" => {
                    let value = if self.answer.is_nan() { "0/0".into() } else { number(self.answer) };
                    text = replaced(&text, &[(span, format!("({value})"))]);
                }
                outcome => return Ok(outcome?),
            }
        }
    }

    pub(super) fn ask(self, text: &str) -> Result<f64, Halt> {
        let inquiry = Inquiry::of(vec![self.question(text)?.text().into()]);
        Ok(self.engine.outcomes(self.document, inquiry)?.remove(0)?.value)
    }

    pub(super) fn compare(self, question: &Question, formula: &Question) -> Result<Verdict, Halt> {
        let scenario = &self.document.scenario;
        let inquiry = trials::inquiry(scenario, question, formula, self.document.playhead());
        let outcomes = self.engine.outcomes(self.document, inquiry.clone())?;
        Ok(trials::verdict(scenario, &inquiry, &Vec::from_iter(&outcomes))?)
    }
}
