//! A step's question, and how an answer to it is judged.

use std::rc::Rc;

use super::{Context, LessonError, Text};
use crate::editor::asking::closed_form;
use crate::formats::Document;
use crate::hood::Halt;
use crate::questions::trials;

/// Without a `within`, a number may be off by this share of the right one.
const USUAL_SLACK: f64 = 0.01;

#[derive(Debug)]
pub struct Ask {
    /// That of its block's fence.
    pub line: usize,
    pub question: Text,
    pub kind: Kind,
    /// The reply to a wrong answer that has none of its own.
    pub(super) hint: Option<Text>,
    /// Each is a condition that tells a likely mistake.
    pub(super) mistakes: Vec<Case>,
}

#[derive(Debug)]
pub enum Kind {
    Choice(Vec<Case>),
    Number {
        value: Text,
        within: Option<f64>,
    },
    /// A closed form that must agree with the question `value`.
    Formula {
        value: Text,
        solution: Text,
    },
    Goal {
        condition: Text,
        solution: Rc<Document>,
    },
}

/// A choice or a mistake, with what to tell a student who makes it.
#[derive(Debug)]
pub struct Case {
    pub text: Text,
    pub(super) right_if: Option<Text>,
    pub(super) reply: Option<Text>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Choice(usize),
    Number(f64),
    Formula(String),
    /// The playground as the student has left it.
    Action(Rc<Document>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Right,
    /// A wrong answer, with the reply in Markdown.
    Wrong(String),
}

impl Ask {
    pub fn choices(&self) -> impl Iterator<Item = &Text> {
        if let Kind::Choice(choices) = &self.kind { &choices[..] } else { &[] }.iter().map(|choice| &choice.text)
    }

    pub fn judge(&self, answer: &Answer, context: Context) -> Result<Verdict, Halt> {
        let words;
        let (context, is_right, usual, own_reply) = match (&self.kind, answer) {
            (Kind::Choice(choices), &Answer::Choice(index)) => {
                let Case { right_if, reply, .. } = &choices[index];
                let is_right = right_if.as_ref().map_or(Ok(false), |condition| context.holds(&condition.source))?;
                (context, is_right, "Not that one.", reply.as_ref())
            }
            (Kind::Number { value, within }, &Answer::Number(answer)) => {
                let value = context.evaluate(&value.source)?;
                // The last term lets an answer lie exactly on the edge, whatever the engine's rounding.
                let slack = within.unwrap_or(USUAL_SLACK * value.abs()) + 1e-9 * value.abs();
                if (0.0..=1.0).contains(&value) && answer > 1.0 + slack && (answer / 100.0 - value).abs() <= slack {
                    return Ok(Verdict::Wrong(format!("Did you mean {answer}%? Then write the sign too.")));
                }
                let usual = if answer > value { "That is too high." } else { "That is too low." };
                (Context { answer, ..context }, value.is_finite() && (answer - value).abs() <= slack, usual, None)
            }
            (Kind::Formula { value, .. }, Answer::Formula(text)) => {
                let formula = match closed_form(&context.document.scenario, text) {
                    Ok(formula) => formula,
                    Err(error) => return Ok(Verdict::Wrong(literal(&format!("That cannot be read: {error}.")))),
                };
                let verdict = context.compare(&context.question(&value.source)?, &formula)?;
                words = literal(&verdict.describe(false));
                let answer = if let trials::Verdict::Differs { present, .. } = verdict { present } else { None };
                (
                    Context { answer: answer.unwrap_or(f64::NAN), ..context },
                    matches!(verdict, trials::Verdict::Agrees(_)),
                    &*words,
                    None,
                )
            }
            (Kind::Goal { condition, .. }, Answer::Action(now)) => {
                let context = Context { now, document: now, ..context };
                (context, context.holds(&condition.source)?, "The playground does not meet the goal yet.", None)
            }
            _ => return Err(LessonError::WrongKindOfAnswer.into()),
        };
        if is_right {
            return Ok(Verdict::Right);
        }
        let mut reply = own_reply;
        for mistake in &self.mistakes {
            if reply.is_none() && context.holds(&mistake.text.source)? {
                reply = mistake.reply.as_ref();
            }
        }
        match reply.or(self.hint.as_ref()).map(|text| text.filled(context)).unwrap_or_default() {
            (_, Some(halt)) => Err(halt),
            (text, None) => Ok(Verdict::Wrong(if reply.is_some() { text } else { format!("{usual} {text}") })),
        }
    }

    /// A right answer, for a student who asks to be shown. The author's own is judged like any other.
    pub fn solution(&self, context: Context) -> Result<Answer, Halt> {
        let candidates = match &self.kind {
            Kind::Number { value, .. } => vec![Answer::Number(context.evaluate(&value.source)?)],
            Kind::Formula { solution, .. } => vec![Answer::Formula(solution.source.clone())],
            Kind::Goal { solution, .. } => vec![Answer::Action(solution.clone())],
            Kind::Choice(choices) => (0..choices.len()).map(Answer::Choice).collect(),
        };
        for answer in candidates {
            if self.judge(&answer, context)? == Verdict::Right {
                return Ok(answer);
            }
        }
        Err(if let Kind::Choice(_) = self.kind { LessonError::NoRightChoice } else { LessonError::WrongSolution }
            .into())
    }
}

/// Plain text as Markdown that shows just that text.
fn literal(text: &str) -> String {
    text.chars().flat_map(|sign| sign.is_ascii_punctuation().then_some('\\').into_iter().chain([sign])).collect()
}
