//! Edits of the questions on show.

use super::{Action, EditError};
use crate::model::Scenario;
use crate::questions::Question;

fn checked(scenario: &Scenario, text: &str) -> Result<Question, EditError> {
    Question::check(text, &scenario.names()).map_err(|error| EditError::in_formula(text, error))
}

/// A formula in the parameters and the free time alone.
pub fn closed_form(scenario: &Scenario, text: &str) -> Result<Question, EditError> {
    Some(checked(scenario, text)?).filter(Question::is_closed_form).ok_or(EditError::NotClosedForm)
}

/// The edit that gives a question this text, or adds one after the last. Arithmetic on its answer follows along.
pub fn written(scenario: &Scenario, index: usize, text: &str) -> Result<Action, EditError> {
    checked(scenario, text)?;
    let mut questions = scenario.questions().to_vec();
    if index >= questions.len() {
        questions.push(text.into());
        return Ok(Action::SetQuestions(questions));
    }
    let old = std::mem::replace(&mut questions[index], text.into());
    // Each text in parentheses as it was and as it is now. A sentence works only on earlier answers.
    let mut changes = vec![[old, text.into()].map(|text| format!("({text})"))];
    for later in &mut questions[index + 1..] {
        let before = later.clone();
        for [old, new] in &changes {
            if let Some(rest) = later.strip_prefix(old).filter(|rest| rest.starts_with(' ')) {
                *later = format!("{new}{rest}");
            }
            if let Some(rest) = later.strip_suffix(old).filter(|rest| rest.ends_with(' ')) {
                *later = format!("{rest}{new}");
            }
        }
        changes.extend((*later != before).then(|| [&before, &*later].map(|text| format!("({text})"))));
    }
    Ok(Action::SetQuestions(questions))
}

pub fn removed(scenario: &Scenario, index: usize) -> Action {
    let others = scenario.questions().iter().enumerate().filter(|(place, _)| *place != index);
    Action::SetQuestions(others.map(|(_, text)| text.clone()).collect())
}
