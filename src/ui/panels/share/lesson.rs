//! Sharing a lesson, from its start or from the step on screen.

use yew::prelude::*;

use super::snippets::Snippets;
use super::ways::{Copyable, Ways, Whole, caution, local_file_caution};
use crate::editor::embedding::Embedding;
use crate::figures::text::sentence;
use crate::formats::export::link::SAFE_LENGTH;
use crate::lessons::authoring::Review;
use crate::lessons::place;
use crate::ui::hooks::engine::use_engine;
use crate::ui::hooks::store::use_store;
use crate::ui::panels::lessons::{Loaded, use_lesson};
use crate::web::dom::absolute;

/// The height that the stylesheet gives the element.
const HEIGHT: u32 = 680;

#[derive(PartialEq, Properties)]
pub struct LessonSharingProps {
    pub place: AttrValue,
}

#[component]
pub fn LessonSharing(LessonSharingProps { place }: &LessonSharingProps) -> Html {
    let address = use_store().host().surroundings.address();
    let (name, slug) = place::split(place);
    let loaded = use_lesson(name, 0);
    let starts_here = use_state(|| true);
    // The name by which the lesson opens with no file beside the page.
    let standalone = use_memo((name.to_owned(), matches!(loaded, Loaded::Lesson(_))), |_| match &loaded {
        Loaded::Lesson(lesson) if !place::is_built_in(name) => place::packed(&lesson.source),
        _ => name.into(),
    });
    let engine = use_engine();
    let own = loaded.lesson().filter(|_| !place::is_built_in(name));
    let review = use_memo(own, |own| own.as_ref().map(|lesson| Review::of(&lesson.source)));
    let mistake = (*review).as_ref().and_then(|review| review.mistakes(&engine).into_iter().next());
    let lesson = match &loaded {
        Loaded::Lesson(lesson) => lesson,
        Loaded::Refused(cause) => return html! { <p class="later" role="alert">{ sentence(cause) }</p> },
        Loaded::Nothing | Loaded::Waiting => return html! { <p class="later" aria-busy="true">{ "Loading…" }</p> },
    };
    let step = lesson.step_named(slug).filter(|&index| index > 0).map(|index| &lesson.steps[index]);
    let start = step.filter(|_| *starts_here).map(|step| format!("/{}", step.slug)).unwrap_or_default();
    // An element reads an address from the course page, and not from this one.
    let linked =
        place::is_address(name).then(|| absolute(name, None)).flatten().unwrap_or_else(|| (*standalone).clone());
    let snippets = Snippets {
        address,
        title: lesson.title.clone(),
        content: ("lesson", linked + &start),
        embedding: Embedding::default(),
        height: HEIGHT,
    };
    let link = snippets.link();
    let toggle = starts_here.clone();
    html! {
        <>
            <section class="share-link">
                <h2>{ format!("Link to “{}”", lesson.title) }</h2>
                if let Some(mistake) = mistake {
                    { caution(sentence(&format!("this lesson has a mistake: {mistake}")), Html::default()) }
                }
                if let Some(step) = step {
                    <label class="share-start">
                        <input type="checkbox" checked={*starts_here} onchange={move |_| toggle.set(!*toggle)} />
                        { format!("Start at “{}”", step.title) }
                    </label>
                }
                <Copyable label="link" text={link.clone()} rows=1 />
                if let Some(caution) = local_file_caution(&link) {
                    { caution }
                } else if link.len() > SAFE_LENGTH {
                    { caution(
                        "The link holds the whole lesson, so mail may cut it. For a short one, put the file on the web \
                         and link to #lesson=ITS-ADDRESS.".into(),
                        Html::default(),
                    ) }
                }
            </section>
            <Ways {snippets} whole={Whole { name: (*standalone).clone(), start }} />
        </>
    }
}
