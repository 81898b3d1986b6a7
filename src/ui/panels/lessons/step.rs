//! One step: it sets the playground up, asks its question, and explains once that is answered.

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use super::question::{Question, Standing};
use super::staging;
use crate::app::shared::Shared;
use crate::app::state::ShownPicture;
use crate::editor::Permission;
use crate::editor::embedding::{Embedding, Part};
use crate::figures::text::sentence;
use crate::formats::Document;
use crate::hood::Halt;
use crate::lessons::{Answer, Ask, Kind, Lesson, Text, Verdict};
use crate::ui::hooks::engine::{use_engine, use_latest};
use crate::ui::hooks::store::use_store;
use crate::ui::widgets::{Icon, icon, icon_button, prose};

/// How much of the question stays in sight above its reply, in pixels.
const KEPT_IN_SIGHT: i32 = 90;

#[derive(PartialEq, Properties)]
pub struct StepProps {
    pub lesson: Shared<Lesson>,
    pub index: usize,
    /// What the playground holds.
    pub document: Shared<Document>,
    /// What shows and is allowed outside of lessons.
    pub usual: Embedding,
    pub previous: Option<Callback<()>>,
    /// The button's text, and what it does.
    pub next: Option<(&'static str, Callback<()>)>,
    /// Is told whether the solution was shown.
    pub solved: Callback<bool>,
}

#[derive(Clone, PartialEq)]
enum Attempt {
    Answered(Answer),
    GaveUp,
}

/// Text with its numbers. The last complete text stays while new ones are awaited.
#[hook]
fn use_text(filled: (String, Option<Halt>)) -> String {
    let (text, halt) = filled;
    let complete = match halt {
        None => Ok(text.clone()),
        Some(Halt::Waiting) => Err(Halt::Waiting),
        Some(Halt::Failed(cause) | Halt::Refused(cause)) => {
            Ok(format!("{text}\n\n    {}", sentence(&cause.to_string())))
        }
    };
    use_latest(complete).unwrap_or(text)
}

#[component]
pub fn StepView(props: &StepProps) -> Html {
    let store = use_store();
    let engine = use_engine();
    let step = &props.lesson.steps[props.index];
    // In the editor the lesson changes, and an answer to its last version means nothing.
    let attempt = use_state(|| None::<(Shared<Lesson>, Attempt)>);
    let given = attempt.as_ref().filter(|(lesson, _)| *lesson == props.lesson).map(|(_, given)| given);
    let answers = use_state(|| 0);
    let restarts = use_state(|| 0_u32);
    let is_free = use_state(|| false);
    let body = use_node_ref();
    // Undo or the examples can put something else in the playground.
    let is_away = props.document.scenario.title() != step.start.document.scenario.title();
    let live: &Document = if is_away { &step.start.document } else { &props.document };

    let context = step.context(&engine, live);
    let standing = match (&step.ask, given) {
        (Some(ask), Some(Attempt::GaveUp)) => ask.solution(context).map(Standing::Shown),
        (Some(ask), Some(Attempt::Answered(answer))) => ask.judge(answer, context).map(|verdict| match verdict {
            Verdict::Right => Standing::Right(answer.clone()),
            // The reply is about a playground that the student has since changed.
            Verdict::Wrong(_) if matches!(answer, Answer::Action(checked) if **checked != *live) => Standing::Open,
            Verdict::Wrong(reply) => Standing::Wrong(answer.clone(), reply),
        }),
        _ => Ok(Standing::Open),
    };
    let standing = standing.unwrap_or_else(Standing::Unjudged);
    let is_solved = step.ask.is_none() || standing.solution().is_some();
    let nothing = Text::default();
    let fill = |text: &Text| text.filled(context);
    let introduction = use_text(fill(&step.introduction));
    let question = use_text(fill(step.ask.as_ref().map_or(&nothing, |ask| &ask.question)));
    let choices = Vec::from_iter(step.ask.iter().flat_map(Ask::choices).map(|text| fill(text).0));
    // The explanation is about the solution, whatever the student does next. Begun early, it appears at once.
    let solved = if let Some(Answer::Action(solution)) = standing.solution() { solution } else { &step.start.document };
    let explanation = use_text(step.explanation.filled(step.context(&engine, solved)));

    let setup = if is_solved { &step.then } else { &step.start };
    let to_open = match &standing {
        _ if !is_solved || step.then.document != step.start.document => Some(&setup.document),
        Standing::Shown(Answer::Action(solution)) => Some(solution),
        _ => step.ask.is_none().then_some(&setup.document),
    };
    let opener = store.clone();
    let to_open = to_open.cloned();
    let solved = props.solved.clone();
    let was_shown = matches!(standing, Standing::Shown(_));
    use_effect_with((*restarts, is_solved, setup.document.clone()), move |_| {
        if let Some(document) = &to_open {
            staging::open(&opener, document);
        }
        if is_solved {
            solved.emit(was_shown);
        }
    });
    let shower = store.clone();
    use_effect_with((setup.results, store.state().opened, is_away), move |&(results, ..)| {
        if !is_away {
            staging::show(&shower, results);
        }
    });
    // A goal is reached by watching the picture, so nothing in it is held back.
    let is_revealed = is_solved || step.ask.as_ref().is_some_and(|ask| matches!(ask.kind, Kind::Goal { .. }));
    let picture = setup.picture.clone().filter(|_| !is_away && !*is_free);
    staging::use_picture(picture.map(|picture| ShownPicture { picture, is_revealed, answers: *answers }));
    let edits_rates = setup.permission == Permission::Rates;
    let own = Embedding {
        hidden: setup.hidden.clone(),
        permission: setup.permission,
        theme: props.usual.theme,
        ..Embedding::default()
    };
    let embedding = if *is_free || is_away { Embedding { methods: None, ..props.usual.clone() } } else { own };
    let is_veiled = !embedding.shows(Part::Curves) && !step.then.hidden.contains(&Part::Curves);
    let setter = store.clone();
    let scroller = body.clone();
    use_effect_with(embedding, move |embedding| setter.update(|state| state.embedding = embedding.clone()));
    let finder = store.clone();
    use_effect_with(standing.clone(), move |standing| {
        let reply = finder.find(".lesson-reply").filter(|_| *standing != Standing::Open);
        if let Some((body, reply)) = scroller.cast::<HtmlElement>().zip(reply) {
            body.set_scroll_top(reply.unchecked_ref::<HtmlElement>().offset_top() - KEPT_IN_SIGHT);
        }
    });

    let restart = {
        let attempt = attempt.setter();
        let restarts = restarts.clone();
        Callback::from(move |_: MouseEvent| {
            attempt.set(None);
            restarts.set(*restarts + 1);
        })
    };
    let revise = attempt.setter();
    let revise = Callback::from(move |()| revise.set(None));
    let lesson = props.lesson.clone();
    let answer = Callback::from(move |given: Option<Answer>| {
        attempt.set(Some((lesson.clone(), given.map_or(Attempt::GaveUp, Attempt::Answered))));
        answers.set(*answers + 1);
    });
    let freedom = is_free.clone();
    html! {
        <>
            <div
                ref={body}
                class={classes!("lesson-body", "prose", is_veiled.then_some("veiled"), edits_rates.then_some("edits-rates"))}
                aria-busy={engine.is_waiting().to_string()}
            >
                <h3 class="lesson-title" tabindex="-1">{ &step.title }</h3>
                if is_away {
                    <p class="caution">
                        { "The playground now holds another scenario. " }
                        <button class="outlined" onclick={&restart}>{ "Bring back the step" }</button>
                    </p>
                }
                <div>{ prose::blocks(&introduction) }</div>
                if step.ask.is_some() {
                    <div class="lesson-ask">
                        <Question
                            key={*restarts}
                            lesson={props.lesson.clone()}
                            index={props.index}
                            text={question}
                            {choices}
                            {standing}
                            {answer}
                            {revise}
                            {is_away}
                        />
                    </div>
                }
                <div class="lesson-explanation" aria-live="polite">
                    if is_solved { { prose::blocks(&explanation) } }
                </div>
            </div>
            <div class="lesson-foot">
                { icon_button(Icon::Back, "Previous step", props.previous.as_ref().map(|go| go.reform(drop))) }
                { icon_button(Icon::Reset, "Start the step over", restart) }
                <button aria-pressed={is_free.to_string()} title="Show and allow everything" onclick={move |_| freedom.set(!*freedom)}>
                    { "Explore" }
                </button>
                if let Some((text, go)) = &props.next {
                    <button class={classes!("lesson-next", if is_solved { "primary" } else { "outlined" })} onclick={go.reform(drop)}>
                        { *text }{ icon(Icon::Forward) }
                    </button>
                } else if is_solved {
                    <p class="lesson-end">{ "This is the last step." }</p>
                }
            </div>
        </>
    }
}
