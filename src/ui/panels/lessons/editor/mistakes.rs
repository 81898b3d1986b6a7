//! Every mistake of a draft, each of which leads to its line.

use yew::prelude::*;

use crate::app::shared::Shared;
use crate::figures::text::{sentence, shorten};
use crate::lessons::authoring::{Review, line_of};
use crate::model::InputError;
use crate::ui::hooks::engine::use_engine;

#[derive(PartialEq, Properties)]
pub struct MistakesProps {
    pub review: Shared<Review>,
    pub show_line: Callback<usize>,
}

#[component]
pub fn Mistakes(MistakesProps { review, show_line }: &MistakesProps) -> Html {
    let engine = use_engine();
    let mistakes = review.mistakes(&engine);
    let verdict = match mistakes.len() {
        0 if engine.is_waiting() => "Running the solutions…".into(),
        0 => "No mistakes, and every solution works. Share makes a link or a package.".into(),
        1 => "1 mistake".into(),
        count => format!("{count} mistakes"),
    };
    let row = |mistake: &InputError| {
        let line = line_of(mistake);
        html! { <li><button onclick={show_line.reform(move |_| line)}>{ sentence(&shorten(&mistake.to_string(), 400)) }</button></li> }
    };
    html! {
        <div class={classes!("lesson-mistakes", (!mistakes.is_empty()).then_some("found"))} aria-busy={engine.is_waiting().to_string()}>
            <p role="status">{ verdict }</p>
            <ul aria-label="Mistakes">{ for mistakes.iter().map(row) }</ul>
        </div>
    }
}
