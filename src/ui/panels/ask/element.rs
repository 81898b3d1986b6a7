//! Keeps the element's `answers` up to date, whichever tab is showing.

use std::rc::Rc;

use serde_json::{Value, json};
use yew::prelude::*;

use super::inquiry_request;
use crate::api::{AskOptions, Entry};
use crate::app::computation::Symbols;
use crate::app::messages::Status;
use crate::app::request::PageRequest;
use crate::questions::{Inquiry, Question};
use crate::ui::hooks::scene::SceneProps;
use crate::ui::hooks::store::use_store;
use crate::ui::hooks::workers::{Redraw, use_workers};

/// Nobody can be asked whether to wait, so longer work is not begun.
const BUDGET_SECONDS: f64 = 10.0;

#[component]
pub fn ElementAnswers(SceneProps { scene }: &SceneProps) -> Html {
    let store = use_store();
    let workers = use_workers(Redraw::NextFrame);
    let scenario = scene.scenario();
    let symbols = use_memo(scenario.clone(), Symbols::of);
    let questions = use_memo(scenario.clone(), |scenario| {
        Vec::from_iter(scenario.questions().iter().map(|text| Question::read(text, scenario)))
    });
    let readable = || questions.iter().flatten();
    let time = readable().any(Question::has_free_time).then_some(scene.playhead);
    let inquiry = Inquiry::of(readable().map(|question| question.text().into()).collect());
    let request = PageRequest { budget: BUDGET_SECONDS, ..inquiry_request(scene, &symbols, inquiry, time) };

    let answers = workers.settled(&Rc::new(request)).map(|response| {
        let mut outcomes = response.curves.values().iter();
        let mut entry = |question: &Question| match (outcomes.next().and_then(Option::as_deref), &response.status) {
            (Some(Ok(answer)), _) => Ok(json!(Entry::new(
                scenario,
                question,
                &AskOptions { time, ..AskOptions::default() },
                vec![answer.clone()]
            ))),
            (Some(Err(failure)), _) | (None, Status::Failed(failure)) => Err(failure.to_string()),
            (None, _) => Err(format!("the questions would take more than {BUDGET_SECONDS} seconds; call ask for them")),
        };
        let entries = questions.iter().zip(scenario.questions()).map(|(question, text)| {
            let entry = question.as_ref().map_err(ToString::to_string).and_then(&mut entry);
            entry.unwrap_or_else(|error| json!({"question": text, "error": error}))
        });
        (scene.document.clone(), Value::from_iter(entries).to_string())
    });
    use_effect_with(answers, move |answers| {
        store.answers().replace(answers.clone());
        if answers.is_some() {
            store.host().surroundings.notify("answers", &wasm_bindgen::JsValue::UNDEFINED);
        }
    });
    Html::default()
}
