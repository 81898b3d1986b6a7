//! The names that a formula may go on with, as it is typed.

use super::rules::state_name;
use crate::formula::FUNCTIONS;
use crate::formula::names::{greek_letters_from, quoted_if_awkward};
use crate::model::Scenario;
use crate::questions::FORMS;

const MAX_CHOICES: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Completions {
    /// Where the unfinished word starts, in bytes.
    pub start: usize,
    /// What may take its place.
    pub choices: Vec<String>,
}

impl Completions {
    /// `typed` is the text up to the caret. After `A =` the choices are A's states, and they need no first letter.
    pub fn after(typed: &str, scenario: &Scenario, takes_questions: bool) -> Self {
        let word = &typed[typed.trim_end_matches(|sign: char| sign.is_alphanumeric() || sign == '_').len()..];
        let word = word.trim_start_matches(|sign: char| sign.is_ascii_digit());
        let before = &typed[..typed.len() - word.len()];
        let starts_with_word =
            |name: &&String| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));

        let left = before.trim_end().strip_suffix('=').map(|left| left.trim_end_matches(['!', '=', ' ', '\'']));
        let variables = scenario.variables().iter();
        let compared = left.and_then(|left| {
            let named = variables.clone().filter(|variable| left.ends_with(&quoted_if_awkward(&variable.name)));
            named.max_by_key(|variable| variable.name.len())
        });
        let mut choices: Vec<String> = match compared {
            Some(variable) => variable
                .states
                .iter()
                .filter(starts_with_word)
                .take(MAX_CHOICES)
                .map(|state| state_name(state))
                .collect(),
            None if word.is_empty() => Vec::new(),
            None => {
                let names =
                    scenario.parameters().iter().map(|parameter| &parameter.name).chain(variables.map(|own| &own.name));
                let own = names.filter(starts_with_word).map(|name| quoted_if_awkward(name));
                let functions =
                    FUNCTIONS.iter().filter(|(name, ..)| name.starts_with(word)).map(|(name, ..)| format!("{name}("));
                let forms = FORMS.iter().filter(|form| takes_questions && form.name.starts_with(word));
                let calls = functions.chain(forms.map(|form| format!("{}(", form.name)));
                own.chain(greek_letters_from(word).map(String::from)).chain(calls).take(MAX_CHOICES).collect()
            }
        };
        choices.retain(|choice| choice != word);
        Self { start: before.len(), choices }
    }
}
