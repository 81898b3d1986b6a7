//! The form that adds a counter, such as the length of a queue.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::viewport::LiveViewport;
use crate::app::state::Selection;
use crate::editor::copying::{free_name, names_in_use};
use crate::editor::rules::Counter;
use crate::editor::{Action, EditError, Gesture, arrange};
use crate::formats::number;
use crate::ui::widgets::refusal_text;

#[derive(Clone, PartialEq, Properties)]
pub struct CounterFormProps {
    pub viewport: LiveViewport,
}

#[component]
pub fn CounterForm(CounterFormProps { viewport }: &CounterFormProps) -> Html {
    let inputs = use_memo((), |()| <[NodeRef; 4]>::default());
    let refusal = use_state(|| None::<EditError>);
    let name = free_name("N", &names_in_use(&viewport.now().store.document().scenario.to_draft()));
    use_effect_with(inputs.clone(), move |inputs| {
        for (input, text) in inputs.iter().zip([&*name, "5", "λ", "μ"]) {
            input.cast::<HtmlInputElement>().inspect(|input| input.set_value(text));
        }
        if let Some(highest) = inputs[1].cast::<HtmlInputElement>() {
            _ = highest.focus();
            highest.select();
        }
    });
    let typed = inputs.clone();
    let refuse = refusal.setter();
    let onsubmit = viewport.on(move |viewport, event: SubmitEvent| {
        event.prevent_default();
        let [name, highest, up, down] = typed.each_ref().map(|input| {
            input.cast::<HtmlInputElement>().map_or_else(String::new, |input| input.value().trim().into())
        });
        let document = viewport.store.document();
        let add = |highest| {
            let action =
                Action::AddCounter(arrange::free_spot(&document.view.positions), Counter { name, highest, up, down });
            viewport.store.try_edit(action, Gesture::begin())
        };
        match number::parse(&highest).map_err(EditError::from).and_then(add) {
            Ok(()) => {
                viewport.store.select(Selection::Variables(vec![document.scenario.variables().len()]));
                viewport.fit();
                viewport.close_form();
            }
            Err(cause) => refuse.set(Some(cause)),
        }
    });
    let onkeydown = viewport.on(|viewport, event: KeyboardEvent| {
        if event.key() == "Escape" {
            viewport.close_form();
        }
    });
    let input = |place: usize, label: &'static str| {
        html! { <input ref={&inputs[place]} aria-label={label} autocomplete="off" autocapitalize="off" spellcheck="false" /> }
    };
    html! {
        <form class="counter-form" aria-label="New counter" {onsubmit} {onkeydown}>
            <p>{ input(0, "Name of the counter") }{ "counts from 0 to" }{ input(1, "Highest count") }</p>
            <p class="rates">{ "up at" }{ input(2, "Rate up") }{ "down at" }{ input(3, "Rate down") }</p>
            if let Some(cause) = &*refusal { <div class="trouble" role="alert">{ refusal_text(cause) }</div> }
            <p>
                <button type="button" onclick={viewport.on(|viewport, _| viewport.close_form())}>{ "Cancel" }</button>
                <button class="primary" type="submit">{ "Add" }</button>
            </p>
        </form>
    }
}
