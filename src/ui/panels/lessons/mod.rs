//! Lessons, in a panel beside the playground.

mod list;
mod loading;
mod pictures;
mod progress;
mod question;
mod sharing;
mod staging;
mod step;

use std::rc::Rc;

use list::{List, paths};
use loading::{Loaded, use_lesson};
pub use pictures::{PictureProps, PictureView};
use progress::{is_solved, use_progress};
use staging::use_loan;
use step::StepView;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::figures::text::sentence;
use crate::formats::Document;
use crate::lessons::{Lesson, place};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon, icon_button};
use crate::web::dom::focus;

#[derive(Clone, PartialEq, Properties)]
pub struct LessonsProps {
    /// A lesson and step, as a link spells them. Empty for the list of lessons.
    pub place: AttrValue,
    pub document: Shared<Document>,
}

#[component]
pub fn Lessons(LessonsProps { place, document }: &LessonsProps) -> Html {
    let store = use_store();
    let (name, slug) = place::split(place);
    let loaded = use_lesson(name);
    let paths = Shared(use_memo((), |()| paths()));
    let (progress, solve) = use_progress();
    let loan = use_loan(matches!(loaded, Loaded::Lesson(_)));
    staging::use_address(place);

    // The focus follows the student's own moves, but is never taken on arrival.
    let has_moved = use_mut_ref(|| false);
    let go = {
        let has_moved = has_moved.clone();
        store.on(move |store, place: String| {
            has_moved.replace(true);
            store.update(|state| state.lesson = Some(place.into()));
        })
    };
    let finder = store.clone();
    use_effect_with(place.clone(), move |_| {
        if let Some(heading) = finder.find(".lesson-title").filter(|_| has_moved.take()) {
            _ = heading.unchecked_into::<HtmlElement>().focus();
        }
    });

    let (Loaded::Lesson(lesson), Some(loan)) = (&loaded, loan) else {
        let refusal = if let Loaded::Refused(cause) = &loaded { Some(sentence(cause)) } else { None };
        return html! {
            <>
                <div class="lesson-bar">
                    <h2 class="lesson-title" tabindex="-1">{ "Lessons" }</h2>
                    { close_button(&store) }
                </div>
                if matches!(loaded, Loaded::Waiting) {
                    <p class="later" aria-busy="true">{ "Loading…" }</p>
                } else {
                    <List {paths} {progress} {go} {refusal} />
                }
            </>
        };
    };
    let found = lesson.steps.iter().position(|step| step.slugs().any(|own| own == slug));
    let place_of = |index: usize| format!("{name}/{}", lesson.steps[index].slug);
    let index = found.unwrap_or(0);
    let own = place_of(index);
    let path = paths.iter().find(|path| path.iter().any(|(other, _)| *other == name)).map_or(&[][..], Vec::as_slice);
    let number = path.iter().position(|(other, _)| *other == name);
    let previous = index.checked_sub(1).map(place_of);
    let next = match number.and_then(|number| path.get(number + 1)) {
        _ if index + 1 < lesson.steps.len() => ("Next", place_of(index + 1)),
        Some(&(name, _)) => ("Next lesson", name.into()),
        None => ("All lessons", String::new()),
    };
    let dot = |other: usize| {
        let title = &lesson.steps[other].title;
        let place = place_of(other);
        let is_solved = is_solved(&progress, name, &lesson.steps[other]);
        html! {
            <button
                class={classes!(is_solved.then_some("solved"))}
                title={title.clone()}
                aria-label={format!("Step {}: {title}{}", other + 1, if is_solved { ", done" } else { "" })}
                aria-current={(other == index).then_some("step")}
                onclick={go.reform(move |_| place.clone())}
            >
                if is_solved { { "✓" } } else { { other + 1 } }
            </button>
        }
    };
    let solved = own.clone();
    html! {
        <>
            <div class="lesson-bar">
                <button
                    class="icon-button"
                    aria-label="All lessons"
                    title="All lessons"
                    onclick={go.reform(|_| String::new())}
                >
                    { icon(Icon::Book) }
                </button>
                <h2>{ number.map(|number| format!("{}. ", number + 1)) }{ &lesson.title }</h2>
                { close_button(&store) }
            </div>
            <div class="lesson-steps" role="group" aria-label="Steps">{ for (0..lesson.steps.len()).map(dot) }</div>
            if found.is_none() && !slug.is_empty() {
                <p class="caution" role="status">
                    { format!("This lesson has no step \"{slug}\", so here is its first.") }
                </p>
            }
            <div class="lesson-page">
                <StepView
                    key={own.clone()}
                    lesson={Shared::<Lesson>(Rc::clone(lesson))}
                    {index}
                    place={own.clone()}
                    document={document.clone()}
                    usual={loan.embedding.clone()}
                    {previous}
                    {next}
                    {go}
                    solved={solve.reform(move |()| solved.clone())}
                />
            </div>
        </>
    }
}

/// An embed has no button that would bring the panel back.
fn close_button(store: &Store) -> Html {
    let close = store.on(|store, _| {
        store.update(|state| state.lesson = None);
        store.find(".open-lessons").inspect(focus);
    });
    html! { if !store.state().is_embed() { { icon_button(Icon::Close, "Close the lessons", close) } } }
}
