//! Reading and checking an `ask` block.

use super::ask::Case;
use super::fields::{Mistakes, fields};
use super::{Ask, Context, Kind, Setup, Text};
use crate::editor::EditError;
use crate::editor::asking::closed_form;
use crate::editor::embedding::named;
use crate::formats::{Document, number};

const KEYS: [&str; 11] =
    ["question", "hint", "choice", "right if", "reply", "number", "formula", "within", "goal", "solution", "mistake"];

impl Ask {
    /// A goal's solution is what its lines make of the step's `start`.
    pub(super) fn read(
        block: &Text,
        start: &Setup,
        scenarios: &[(&str, Document)],
        found: &mut Mistakes,
    ) -> Option<Self> {
        let [mut question, mut hint, mut value, mut formula, mut formula_shown, mut goal] = [const { None }; 6];
        let mut choices = Vec::new();
        let mut mistakes = Vec::new();
        let mut within = None;
        let mut solution = None;
        let found_before = found.count();
        let fields = fields(block, found);
        let asks_for_a_formula = fields.iter().any(|(key, _)| *key == "formula");
        for (key, text) in fields {
            let line = text.line;
            let Some(key) = found.note(line, named(&KEYS.map(|key| (key, key)), key)) else { continue };
            let latest: Option<&mut Case> = mistakes.last_mut().or(choices.last_mut());
            let slot = match (key, latest) {
                ("question", _) => &mut question,
                ("hint", _) => &mut hint,
                ("number", _) => &mut value,
                ("formula", _) => &mut formula,
                ("solution", _) if asks_for_a_formula => &mut formula_shown,
                ("goal", _) => &mut goal,
                ("within", _) => &mut within,
                ("reply", Some(latest)) => &mut latest.reply,
                ("right if", Some(latest)) => &mut latest.right_if,
                ("choice" | "mistake", _) => {
                    let case = Case { text, right_if: None, reply: None };
                    if key == "choice" { &mut choices } else { &mut mistakes }.push(case);
                    continue;
                }
                ("solution", _) => {
                    let solved = solution.get_or_insert_with(|| start.clone());
                    match text.source.split_once(':') {
                        Some((key, value)) => _ = found.note(line, solved.set(key.trim(), value.trim(), scenarios)),
                        None => {
                            found.add(line, "a solution is a line of setup, such as \"solution: observe: A = a0, 1\"")
                        }
                    }
                    continue;
                }
                _ => {
                    found.add(line, format!("\"{key}\" belongs under a choice or a mistake"));
                    continue;
                }
            };
            if slot.replace(text).is_some() {
                found.add(line, format!("\"{key}\" is given twice"));
            }
        }
        // What the block lacks may be just what a faulty line meant to give.
        let has_faulty_line = found.count() > found_before;
        for mistake in mistakes.iter().filter(|mistake| mistake.reply.is_none() || mistake.right_if.is_some()) {
            if !has_faulty_line {
                found.add(mistake.text.line, "a mistake takes a \"reply\", and nothing else");
            }
        }
        let kind = match (choices.is_empty(), value, formula, goal, within, solution) {
            (true, None, Some(value), None, None, None) => {
                Ok(Kind::Formula { solution: formula_shown.unwrap_or_else(|| value.clone()), value })
            }
            (false, None, None, None, None, None) if mistakes.is_empty() => {
                let has_right_one = choices.iter().any(|choice| choice.right_if.is_some());
                has_right_one.then_some(Kind::Choice(choices)).ok_or("one choice at least needs a \"right if\"")
            }
            (true, Some(value), None, None, within, None) => {
                Ok(Kind::Number { value, within: within.and_then(|text| read_slack(&text, found)) })
            }
            (true, None, None, Some(condition), None, Some(mut solution)) => {
                solution.take_title_of(start);
                Ok(Kind::Goal { condition, solution: solution.document })
            }
            (true, None, None, Some(_), None, None) => {
                Err("a goal needs a \"solution\", to show to a student who is stuck")
            }
            _ => {
                Err("ask for one thing: choices, a number (with \"within\"), a formula or a goal (with \"solution\"); \
                      choices have no mistakes")
            }
        };
        let line = block.line - 1;
        let ask = kind.and_then(|kind| {
            Ok(Self { line, question: question.ok_or("this block needs a \"question\"")?, kind, hint, mistakes })
        });
        if has_faulty_line { ask.ok() } else { found.note(line, ask) }
    }

    /// Finds whatever would go wrong in asking it.
    pub(super) fn check(&self, context: Context, found: &mut Mistakes) {
        self.question.check_prose(context, found);
        match &self.kind {
            Kind::Number { value: expression, .. } | Kind::Goal { condition: expression, .. } => {
                expression.check_expression(context, found);
            }
            Kind::Formula { value, solution } => {
                found.note(value.line, context.question(&value.source));
                match closed_form(&context.document.scenario, &solution.source) {
                    Err(EditError::NotClosedForm) => found.add(
                        solution.line,
                        "give a \"solution\" in the parameters alone, to show to a student who is stuck",
                    ),
                    outcome => _ = found.note(solution.line, outcome),
                }
            }
            Kind::Choice(choices) => {
                for Case { text, right_if, reply } in choices {
                    [text].into_iter().chain(reply).for_each(|text| text.check_prose(context, found));
                    right_if.iter().for_each(|condition| condition.check_expression(context, found));
                }
            }
        }
        self.mistakes.iter().for_each(|mistake| mistake.text.check_expression(context, found));
        let replies = self.mistakes.iter().flat_map(|mistake| &mistake.reply);
        replies.chain(&self.hint).for_each(|text| text.check_prose(context, found));
    }
}

fn read_slack(text: &Text, found: &mut Mistakes) -> Option<f64> {
    let slack = found.note(text.line, number::parse(&text.source))?;
    found.note(text.line, if slack < 0.0 { Err("\"within\" cannot be negative") } else { Ok(slack) })
}
