//! A step's question, with the means to answer it and the reply.

use web_sys::HtmlInputElement;
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::figures::text::sentence;
use crate::hood::Halt;
use crate::lessons::{Answer, Kind, Lesson, read_number, write_number};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::prose;
use crate::web::dom::focus;

/// How the question stands.
#[derive(Clone, PartialEq)]
pub enum Standing {
    Open,
    Unjudged(Halt),
    /// A wrong answer, and the reply to it.
    Wrong(Answer, String),
    Right(Answer),
    /// The student asked to be shown the answer.
    Shown(Answer),
}

impl Standing {
    pub fn solution(&self) -> Option<&Answer> {
        if let Self::Right(answer) | Self::Shown(answer) = self { Some(answer) } else { None }
    }
}

#[derive(PartialEq, Properties)]
pub struct QuestionProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    /// The question in Markdown, with its numbers filled in.
    pub text: String,
    pub choices: Vec<String>,
    pub standing: Standing,
    /// Without an answer, the student gives up.
    pub answer: Callback<Option<Answer>>,
    /// Says that the student is changing a wrong answer, whose reply then goes.
    pub revise: Callback<()>,
    pub is_away: bool,
}

#[component]
pub fn Question(props: &QuestionProps) -> Html {
    let store = use_store();
    let input = use_node_ref();
    let refusal = use_state(|| None::<String>);
    let has_erred = use_mut_ref(|| false);
    let standing = &props.standing;
    let is_solved = props.standing.solution().is_some();
    *has_erred.borrow_mut() |=
        matches!(standing, Standing::Wrong(..) | Standing::Unjudged(Halt::Failed(_) | Halt::Refused(_)));
    // A control that is done with is not disabled, since it would then lose the focus.
    let answer = if is_solved { Callback::noop() } else { props.answer.clone() };
    let is_off = is_solved.to_string();
    let shown = match standing {
        Standing::Shown(Answer::Number(value)) => Some(write_number(*value)),
        Standing::Shown(Answer::Formula(text)) => Some(text.clone()),
        _ => None,
    };
    use_effect_with((shown, input.clone()), |(shown, input)| {
        for (shown, input) in shown.iter().zip(input.cast::<HtmlInputElement>()) {
            input.set_value(shown);
        }
    });
    let Some(ask) = &props.lesson.steps[props.index].ask else { return Html::default() };

    let means = match &ask.kind {
        Kind::Choice(_) => {
            let choice = |(index, text): (usize, &String)| {
                let own = Answer::Choice(index);
                let mark = match standing {
                    Standing::Wrong(given, _) if *given == own => Some("wrong"),
                    _ => (standing.solution() == Some(&own)).then_some("right"),
                };
                html! {
                    <button
                        class={classes!("lesson-choice", mark)}
                        aria-disabled={is_off.clone()}
                        onclick={answer.reform(move |_| Some(own.clone()))}
                    >
                        <span>{ prose::inline(text) }</span>
                    </button>
                }
            };
            props.choices.iter().enumerate().map(choice).collect()
        }
        kind @ (Kind::Number { .. } | Kind::Formula { .. }) => {
            let within = if let Kind::Number { within, .. } = kind { *within } else { None };
            let is_formula = matches!(kind, Kind::Formula { .. });
            let field = input.clone();
            let tell = refusal.setter();
            let answer = answer.clone();
            let scenario = props.lesson.steps[props.index].start.document.scenario.clone();
            let forget = refusal.setter();
            let oninput = props.revise.reform(move |_| forget.set(None));
            // A sandboxed frame may not submit a form, so there is none.
            let check = Callback::from(move |()| {
                let text = field.cast::<HtmlInputElement>().map(|field| field.value()).unwrap_or_default();
                let given = if is_formula {
                    Ok(Answer::Formula(text))
                } else {
                    read_number(&text, scenario.parameters()).map(Answer::Number)
                };
                tell.set(given.as_ref().err().filter(|_| !is_solved).map(ToString::to_string));
                if let Ok(given) = given {
                    answer.emit(Some(given));
                }
            });
            let enter = check.filter_reform(|event: KeyboardEvent| (event.key() == "Enter").then_some(()));
            html! {
                <div class="lesson-row">
                    <input
                        ref={input}
                        aria-label="Your answer"
                        class={classes!(is_formula.then_some("takes-formula"))}
                        placeholder={if is_formula { "a formula" } else { "0.5, 1/3, e^-2…" }}
                        {oninput}
                        autocomplete="off"
                        autocapitalize="off"
                        spellcheck="false"
                        readonly={is_solved}
                        onkeydown={move |event| _ = enter.emit(event)}
                    />
                    <button class="primary" aria-disabled={is_off.clone()} onclick={check.reform(drop)}>
                        { "Check" }
                    </button>
                    if let Some(within) = within.filter(|&within| within > 0.0) {
                        <span class="faint">{ format!("within {}", write_number(within)) }</span>
                    }
                </div>
            }
        }
        Kind::Goal { .. } => {
            let answer = answer.clone();
            let onclick = store.on(move |store, _| answer.emit(Some(Answer::Action(store.document().0))));
            html! {
                <button class="primary" aria-disabled={is_off.clone()} disabled={props.is_away} {onclick}>
                    { "Check" }
                </button>
            }
        }
    };
    let (class, reply) = match (&*refusal, standing) {
        (Some(cause), _) if !is_solved => ("wrong", sentence(cause).into()),
        (_, Standing::Open) => ("", Html::default()),
        (_, Standing::Unjudged(Halt::Waiting)) => ("", "Checking…".into()),
        (_, Standing::Unjudged(Halt::Failed(cause) | Halt::Refused(cause))) => {
            ("wrong", sentence(&format!("this cannot be checked: {cause}")).into())
        }
        (_, Standing::Wrong(_, reply)) => {
            ("wrong", html! { <><strong>{ "Not quite. " }</strong>{ prose::inline(reply) }</> })
        }
        (_, Standing::Right(_)) => ("right", html! { <strong>{ "Right." }</strong> }),
        (_, &Standing::Shown(Answer::Number(value))) => ("right", format!("It is {}.", write_number(value)).into()),
        (_, Standing::Shown(Answer::Formula(text))) => ("right", format!("It is {text}.").into()),
        (_, &Standing::Shown(Answer::Choice(index))) => {
            ("right", html! { <>{ "The answer: " }{ prose::inline(&props.choices[index]) }</> })
        }
        (_, Standing::Shown(Answer::Action(_))) => ("right", "The playground now shows one way to do it.".into()),
    };
    let give_up = store.on(move |store, _| {
        answer.emit(None);
        store.find(".lesson-reply").inspect(focus);
    });
    html! {
        <>
            <p class="lesson-kind">{ if matches!(ask.kind, Kind::Goal { .. }) { "Try it" } else { "Predict" } }</p>
            <div class="lesson-question">{ prose::blocks(&props.text) }</div>
            <div class="lesson-means" role="group" aria-label="Answer">{ means }</div>
            <div class={classes!("lesson-reply", class)} role="status" tabindex="-1">{ reply }</div>
            if *has_erred.borrow() && !is_solved {
                <button class="lesson-show" onclick={give_up}>{ "Show me" }</button>
            }
        </>
    }
}
