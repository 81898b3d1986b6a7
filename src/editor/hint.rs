//! Keeps a document's hint true when what it names is renamed or removed.

use super::{Action, ParameterEdit, SensorEdit, VariableEdit};
use crate::formula::replaced;
use crate::model::Scenario;

/// The hint as it should be once `action` has been applied to `scenario`.
pub fn after(action: &Action, scenario: &Scenario, hint: &str) -> String {
    let variables = scenario.variables();
    let (old, new) = match action {
        Action::Edit(own, VariableEdit::Rename(new)) => (&variables[*own].name, new),
        Action::Edit(own, VariableEdit::RenameState(state, new)) => (&variables[*own].states[*state], new),
        Action::EditSensor(own, SensorEdit::Rename(new)) => (&scenario.sensors()[*own].name, new),
        Action::EditParameter(own, ParameterEdit::Rename(new)) => (&scenario.parameters()[*own].name, new),
        Action::RemoveVariables(removed)
            if removed.iter().any(|&own| mentions(hint, &variables[own].name).next().is_some()) =>
        {
            return String::new();
        }
        _ => return hint.into(),
    };
    replaced(hint, &Vec::from_iter(mentions(hint, old).map(|start| (start..start + old.len(), new.clone()))))
}

/// Where `name` stands in `text` as a whole word, other than as the article "a".
fn mentions<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = usize> {
    text.match_indices(name).map(|(start, _)| start).filter(move |&start| {
        let before = &text[..start];
        let after = &text[start + name.len()..];
        let is_whole = !before.ends_with(char::is_alphanumeric) && !after.starts_with(char::is_alphanumeric);
        let starts_a_sentence = before.is_empty() || before.trim_end().ends_with(['.', '?', '!']);
        let may_be_the_article = name == "a" || (name == "A" && starts_a_sentence);
        let leads_a_word = after.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_lowercase));
        is_whole && !(may_be_the_article && leads_a_word)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn a_hint_takes_a_new_name_and_goes_with_its_variable() {
        let hint = "A rate of B depends on A, and All of A's states count.";
        let rename = Action::Edit(0, VariableEdit::Rename("Sky".into()));
        assert_eq!(
            after(&rename, &paper_example(), hint),
            "A rate of B depends on Sky, and All of Sky's states count."
        );
        assert_eq!(after(&Action::RemoveVariables(vec![1]), &paper_example(), hint), "");
        assert_eq!(after(&Action::RemoveVariables(vec![1]), &paper_example(), "Begin with A."), "Begin with A.");
    }
}
