//! What floats under a field for a formula: the names that complete it, or its fault with the place marked.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::editor::EditError;
use crate::editor::completion::Completions;
use crate::figures::text::sentence;
use crate::model::Scenario;

/// The completions on offer, and the one that the arrow keys have reached.
#[derive(Clone, Default, PartialEq)]
pub struct Offer {
    completions: Completions,
    pub chosen: Option<usize>,
}

/// The text before the caret, and the rest.
fn around_caret(input: &HtmlInputElement) -> (String, String) {
    let units: Vec<u16> = input.value().encode_utf16().collect();
    let (before, after) = units
        .split_at(input.selection_start().ok().flatten().map_or(units.len(), |caret| units.len().min(caret as usize)));
    (String::from_utf16_lossy(before), String::from_utf16_lossy(after))
}

impl Offer {
    pub fn for_field(input: &HtmlInputElement, scenario: &Scenario, takes_questions: bool) -> Self {
        Self { completions: Completions::after(&around_caret(input).0, scenario, takes_questions), chosen: None }
    }

    pub fn is_empty(&self) -> bool {
        self.completions.choices.is_empty()
    }

    pub fn moved(&self, is_down: bool) -> Self {
        let count = self.completions.choices.len();
        let next =
            if is_down { self.chosen.map_or(0, |chosen| chosen + 1) } else { self.chosen.unwrap_or(0) + count - 1 };
        Self { chosen: Some(next % count), ..self.clone() }
    }

    /// Puts a choice in the place of the unfinished word.
    pub fn accept(&self, choice: usize, input: &HtmlInputElement) {
        let (before, after) = around_caret(input);
        let completed =
            format!("{}{}", before.get(..self.completions.start).unwrap_or(&before), self.completions.choices[choice]);
        let caret = completed.encode_utf16().count() as u32;
        input.set_value(&(completed + &after));
        _ = input.set_selection_range(caret, caret);
    }

    pub fn view(&self, style: Option<String>, accept: &Callback<usize>) -> Html {
        // The press must not take the focus from the field.
        let press = |choice: usize| {
            accept.reform(move |press: PointerEvent| {
                press.prevent_default();
                choice
            })
        };
        html! {
            <span class="completions" role="listbox" aria-label="Completions" ~style={style}>
                for (choice, text) in self.completions.choices.iter().enumerate() {
                    <span role="option" aria-selected={(self.chosen == Some(choice)).to_string()} onpointerdown={press(choice)}>{ text }</span>
                }
            </span>
        }
    }
}

/// Why an edit was refused, under the formula with its fault marked if there is one.
pub fn refusal_text(refusal: &EditError) -> Html {
    html! {
        <>
            if let EditError::Formula { text, error } = refusal {
                <span class="marked-formula">
                    { &text[..error.span.start] }<mark>{ &text[error.span.clone()] }</mark>{ &text[error.span.end..] }
                </span>
            }
            { sentence(&refusal.to_string()) }
        </>
    }
}
