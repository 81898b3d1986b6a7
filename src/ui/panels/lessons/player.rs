//! A lesson's row of steps, and the step that is chosen.

use yew::prelude::*;

use super::step::StepView;
use crate::app::shared::Shared;
use crate::editor::embedding::Embedding;
use crate::formats::Document;
use crate::lessons::{Lesson, Step};

#[derive(PartialEq, Properties)]
pub struct PlayerProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    /// Which of the steps are done.
    #[prop_or_default]
    pub done: Vec<bool>,
    /// What the playground holds.
    pub document: Shared<Document>,
    /// What shows and is allowed outside of lessons.
    pub usual: Embedding,
    pub choose: Callback<usize>,
    /// The text of the last step's button, and what it does.
    #[prop_or_default]
    pub onward: Option<(&'static str, Callback<()>)>,
    /// Is told whether the solution was shown.
    #[prop_or_default]
    pub solved: Callback<bool>,
}

#[component]
pub fn Player(props: &PlayerProps) -> Html {
    let index = props.index;
    let steps = &props.lesson.steps;
    let to_step = |index: usize| props.choose.reform(move |()| index);
    let dot = |(other, step): (usize, &Step)| {
        let is_done = props.done.get(other) == Some(&true);
        html! {
            <button
                class={classes!(is_done.then_some("solved"))}
                title={step.title.clone()}
                aria-label={format!("Step {}: {}{}", other + 1, step.title, if is_done { ", done" } else { "" })}
                aria-current={(other == index).then_some("step")}
                onclick={to_step(other).reform(drop)}
            >
                if is_done { { "✓" } } else { { other + 1 } }
            </button>
        }
    };
    html! {
        <>
            <div class="lesson-steps" role="group" aria-label="Steps">{ for steps.iter().enumerate().map(dot) }</div>
            <div class="lesson-page">
                <StepView
                    key={index}
                    lesson={props.lesson.clone()}
                    {index}
                    document={props.document.clone()}
                    usual={props.usual.clone()}
                    previous={index.checked_sub(1).map(to_step)}
                    next={if index + 1 < steps.len() { Some(("Next", to_step(index + 1))) } else { props.onward.clone() }}
                    solved={props.solved.clone()}
                />
            </div>
        </>
    }
}
