//! Asks for the values of a pasted matrix's parameters.

use wasm_bindgen::JsCast;
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::dialog::{Sheet, button};
use crate::app::incoming::Incoming;
use crate::figures::text::shorten;
use crate::formats::import::Answer;
use crate::formats::number;
use crate::ui::hooks::store::Store;
use crate::wording;

/// Each of the `missing` names comes with a value to start from.
pub fn sheet(store: &Store, incoming: &Incoming, missing: &[(String, f64)]) -> Sheet {
    let names: Vec<String> = missing.iter().map(|(name, _)| name.clone()).collect();
    let incoming = incoming.clone();
    let answer = store.on(move |store, ()| {
        let values = names.iter().enumerate().map(|(place, name)| Some((name.clone(), typed_value(store, place)?)));
        if let Some(values) = values.collect() {
            incoming.answering(Answer::Values(values)).show(store);
        }
    });
    let on_enter = {
        let answer = answer.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Enter" {
                event.prevent_default();
                answer.emit(());
            }
        }
    };
    let oninput =
        Callback::from(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().set_custom_validity(""));
    let body = html! {
        <>
            <p class="cause asked" role="alert">{ "The matrix uses names that the text gives no value. Each gets a slider." }</p>
            <div class="reading-options values" onkeydown={on_enter} {oninput}>
                for (name, value) in missing {
                    <label>
                        <span>{ shorten(name, 24) }{ " =" }</span>
                        <input class="period" aria-label={format!("{name} =")} inputmode="decimal" placeholder={wording::number(*value)} />
                    </label>
                }
            </div>
        </>
    };
    Sheet { heading: "One question first".into(), body, buttons: button("Use these values", true, answer.reform(drop)) }
}

/// What stands in one of the fields. If that is no number, the field says so.
fn typed_value(store: &Store, place: usize) -> Option<f64> {
    let input: HtmlInputElement =
        store.find(&format!(".values label:nth-child({}) input", place + 1))?.dyn_into().ok()?;
    let text = Some(input.value()).filter(|text| !text.trim().is_empty()).unwrap_or_else(|| input.placeholder());
    let complain = |error: &number::NumberError| {
        input.set_custom_validity(&error.to_string());
        input.report_validity();
    };
    number::parse(&text).inspect_err(complain).ok()
}
