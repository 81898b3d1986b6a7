//! A step's question, and how an answer to it is judged.

use std::rc::Rc;

use super::fields::{at_line, fields};
use super::{Context, LessonError, Setup, Text};
use crate::editor::EditError;
use crate::editor::asking::closed_form;
use crate::editor::embedding::named;
use crate::formats::{Document, number};
use crate::hood::Halt;
use crate::model::InputError;
use crate::questions::trials;

/// Without a `within`, a number may be off by this share of the right one.
const USUAL_SLACK: f64 = 0.01;

const KEYS: [&str; 11] =
    ["question", "hint", "choice", "right if", "reply", "number", "formula", "within", "goal", "solution", "mistake"];

#[derive(Debug)]
pub struct Ask {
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
                (context, context.holds(&condition.source)?, "Not there yet.", None)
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

    /// A right answer, for a student who asks to be shown.
    pub fn solution(&self, context: Context) -> Result<Answer, Halt> {
        match &self.kind {
            Kind::Number { value, .. } => context.evaluate(&value.source).map(Answer::Number),
            Kind::Formula { solution, .. } => Ok(Answer::Formula(solution.source.clone())),
            Kind::Goal { solution, .. } => Ok(Answer::Action(solution.clone())),
            Kind::Choice(choices) => {
                for answer in (0..choices.len()).map(Answer::Choice) {
                    if self.judge(&answer, context)? == Verdict::Right {
                        return Ok(answer);
                    }
                }
                Err(LessonError::NoRightChoice.into())
            }
        }
    }

    /// Reads an `ask` block. A goal's solution is what its lines make of the step's `start`.
    pub(super) fn read(block: &Text, start: &Setup, scenarios: &[(&str, Document)]) -> Result<Self, InputError> {
        let [mut question, mut hint, mut value, mut formula, mut formula_shown, mut goal] = [const { None }; 6];
        let mut choices = Vec::new();
        let mut mistakes = Vec::new();
        let mut within = None;
        let mut solution = None;
        let fields = fields(block)?;
        let asks_for_a_formula = fields.iter().any(|(key, _)| *key == "formula");
        for (key, text) in fields {
            let line = text.line;
            let fault = |cause: String| at_line(line, cause);
            let case = |text| Case { text, right_if: None, reply: None };
            let latest: Option<&mut Case> = mistakes.last_mut().or(choices.last_mut());
            let slot = match (named(&KEYS.map(|key| (key, key)), key).map_err(|error| at_line(line, error))?, latest) {
                ("question", _) => &mut question,
                ("hint", _) => &mut hint,
                ("number", _) => &mut value,
                ("formula", _) => &mut formula,
                ("solution", _) if asks_for_a_formula => &mut formula_shown,
                ("goal", _) => &mut goal,
                ("within", _) => &mut within,
                ("reply", Some(latest)) => &mut latest.reply,
                ("right if", Some(latest)) => &mut latest.right_if,
                (key @ ("choice" | "mistake"), _) => {
                    if key == "choice" { &mut choices } else { &mut mistakes }.push(case(text));
                    continue;
                }
                ("solution", _) => {
                    let usage =
                        || fault("a solution is a line of setup, such as \"solution: observe: A = a0, 1\"".into());
                    let (key, value) = text.source.split_once(':').ok_or_else(usage)?;
                    solution
                        .get_or_insert_with(|| start.clone())
                        .set(key.trim(), value.trim(), scenarios)
                        .map_err(|error| at_line(line, error))?;
                    continue;
                }
                _ => return Err(fault(format!("\"{key}\" belongs under a choice or a mistake"))),
            };
            if slot.replace(text).is_some() {
                return Err(fault(format!("\"{key}\" is given twice")));
            }
        }
        let fault = |cause: &str| at_line(block.line - 1, cause);
        let kind = match (choices.is_empty(), value, formula, goal, within, solution) {
            (true, None, Some(value), None, None, None) => {
                Kind::Formula { solution: formula_shown.unwrap_or_else(|| value.clone()), value }
            }
            (false, None, None, None, None, None) if mistakes.is_empty() => {
                if choices.iter().all(|choice| choice.right_if.is_none()) {
                    return Err(fault("one choice at least needs a \"right if\""));
                }
                Kind::Choice(choices)
            }
            (true, Some(value), None, None, within, None) => {
                Kind::Number { value, within: within.map(read_slack).transpose()? }
            }
            (true, None, None, Some(condition), None, Some(mut solution)) => {
                solution.take_title_of(start);
                Kind::Goal { condition, solution: solution.document }
            }
            (true, None, None, Some(_), None, None) => {
                return Err(fault("a goal needs a \"solution\", to show to a student who is stuck"));
            }
            _ => {
                return Err(fault(
                    "ask for one thing: choices, a number (with \"within\"), a formula or a goal (with \"solution\"); \
                     choices have no mistakes",
                ));
            }
        };
        if let Some(mistake) = mistakes.iter().find(|mistake| mistake.reply.is_none() || mistake.right_if.is_some()) {
            return Err(at_line(mistake.text.line, "a mistake takes a \"reply\", and nothing else"));
        }
        Ok(Self { question: question.ok_or_else(|| fault("this block needs a \"question\""))?, kind, hint, mistakes })
    }

    /// Finds whatever would go wrong in asking it.
    pub(super) fn check(&self, context: Context) -> Result<(), InputError> {
        self.question.check_prose(context)?;
        match &self.kind {
            Kind::Number { value: expression, .. } | Kind::Goal { condition: expression, .. } => {
                expression.check_expression(context)?;
            }
            Kind::Formula { value, solution } => {
                context.question(&value.source).map_err(|error| at_line(value.line, error))?;
                closed_form(&context.document.scenario, &solution.source).map_err(|error| match error {
                    EditError::NotClosedForm => at_line(
                        solution.line,
                        "give a \"solution\" in the parameters alone, to show to a student who is stuck",
                    ),
                    error => at_line(solution.line, error),
                })?;
            }
            Kind::Choice(choices) => {
                for Case { text, right_if, reply } in choices {
                    [text].into_iter().chain(reply).try_for_each(|text| text.check_prose(context))?;
                    right_if.iter().try_for_each(|condition| condition.check_expression(context))?;
                }
            }
        }
        self.mistakes.iter().try_for_each(|mistake| mistake.text.check_expression(context))?;
        let replies = self.mistakes.iter().flat_map(|mistake| &mistake.reply);
        replies.chain(&self.hint).try_for_each(|text| text.check_prose(context))
    }
}

/// Plain text as Markdown that shows just that text.
fn literal(text: &str) -> String {
    text.chars().flat_map(|sign| sign.is_ascii_punctuation().then_some('\\').into_iter().chain([sign])).collect()
}

fn read_slack(text: Text) -> Result<f64, InputError> {
    match number::parse(&text.source) {
        Ok(..0.0) => Err(at_line(text.line, "\"within\" cannot be negative")),
        parsed => parsed.map_err(|cause| at_line(text.line, cause)),
    }
}
