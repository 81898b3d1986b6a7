//! Lessons, in a panel beside the playground.

mod drafts;
mod editor;
mod list;
mod loading;
mod pictures;
mod player;
mod progress;
mod question;
mod resuming;
mod staging;
mod step;

use editor::Editor;
use list::{List, paths};
pub use loading::{Loaded, open_file, text_of, use_lesson};
pub use pictures::{PictureProps, PictureView};
use player::Player;
use progress::{Progress, use_progress};
use resuming::{use_bookmark, use_lasting_seed};
use staging::use_loan;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

use crate::app::shared::Shared;
use crate::figures::text::sentence;
use crate::formats::{Document, fingerprint};
use crate::lessons::{Lesson, place};
use crate::ui::hooks::store::{Store, use_store};
use crate::ui::widgets::{Icon, icon_button};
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
    let progress = use_progress();
    let is_edited = *use_memo(name.to_owned(), |name| place::is_draft(name) && drafts::read(name).is_some());
    let loaded = use_lesson(if is_edited { "" } else { name }, progress.seed());
    // A packed lesson's name is as long as its file.
    let key = use_memo(name.to_owned(), |name| {
        AttrValue::from(if place::is_built_in(name) { name.clone() } else { fingerprint(name.as_bytes()) })
    });
    let paths = Shared(use_memo((), |()| paths()));
    let loan = use_loan(is_edited || matches!(loaded, Loaded::Lesson(_)));
    let go = use_going(place);
    let is_resuming = use_bookmark(place, &key, &loaded, &progress);
    use_lasting_seed(&key, &loaded, &progress);
    let refusal = if let Loaded::Refused(cause) = &loaded { Some(sentence(cause)) } else { None };
    let reporter = store.clone();
    use_effect_with(refusal.clone(), move |refusal| {
        // An embed that showed something else would teach the wrong thing.
        if let Some(refusal) = refusal.as_ref().filter(|_| reporter.state().is_embed()) {
            reporter.host().surroundings.notify("error", &refusal.into());
        }
    });

    match (&loaded, loan) {
        (_, Some(loan)) if is_edited => html! {
            <Editor key={name} name={name.to_owned()} document={document.clone()} usual={loan.embedding.clone()} {go} />
        },
        (Loaded::Lesson(lesson), Some(loan)) if !is_resuming => {
            let found = lesson.step_named(slug);
            let index = found.unwrap_or(0);
            let path = paths.iter().find(|path| path.iter().any(|(other, _)| *other == name));
            let path = path.filter(|_| !store.host().is_scorm).map_or(&[][..], Vec::as_slice);
            let number = path.iter().position(|(other, _)| *other == name);
            let onward = match number.and_then(|number| path.get(number + 1)) {
                _ if store.host().is_scorm => None,
                Some(&(name, _)) => Some(("Next lesson", go.reform(move |()| name.into()))),
                None => Some(("All lessons", go.reform(|()| String::new()))),
            };
            let choose = {
                let (lesson, place) = (lesson.clone(), place.clone());
                go.reform(move |index: usize| format!("{}/{}", place::split(&place).0, lesson.steps[index].slug))
            };
            let solved = {
                let (lesson, progress, key) = (lesson.clone(), progress.clone(), key.clone());
                store.on(move |store, was_shown| progress.solve(store, &key, &lesson, &lesson.steps[index], was_shown))
            };
            let done = Vec::from_iter(lesson.steps.iter().map(|step| progress.record().is_done(&key, step)));
            let source = lesson.clone();
            let edit_a_copy = go.reform(move |_| drafts::start(&source.source));
            html! {
                <>
                    <div class="lesson-bar">
                        if !store.host().is_scorm { { all_lessons_button(&go) } }
                        <h2>{ number.map(|number| format!("{}. ", number + 1)) }{ &lesson.title }</h2>
                        if store.host().is_scorm { { score(&progress, &key, lesson) } }
                        if !store.state().is_embed() { { icon_button(Icon::Pencil, "Edit a copy", edit_a_copy) } }
                        { close_button(&store) }
                    </div>
                    if progress.is_unreported() {
                        <p class="caution" role="alert">{ "Your score is not reaching the course. Open the lesson from there again." }</p>
                    } else if found.is_none() && !slug.is_empty() {
                        <p class="caution" role="status">{ format!("This lesson has no step \"{slug}\", so here is its first.") }</p>
                    }
                    <Player
                        key={key.as_str()}
                        lesson={Shared(lesson.clone())}
                        {index}
                        {done}
                        document={document.clone()}
                        usual={loan.embedding.clone()}
                        {choose}
                        {onward}
                        {solved}
                    />
                </>
            }
        }
        _ => html! {
            <>
                <div class="lesson-bar">
                    <h2 class="lesson-title" tabindex="-1">{ "Lessons" }</h2>
                    { close_button(&store) }
                </div>
                if matches!(loaded, Loaded::Waiting | Loaded::Lesson(_)) {
                    <p class="later" aria-busy="true">{ "Loading…" }</p>
                } else {
                    <List {paths} record={progress.record().clone()} {go} {refusal} />
                }
            </>
        },
    }
}

/// Goes to a place. The focus follows the student's own moves, but is never taken on arrival.
#[hook]
fn use_going(place: &AttrValue) -> Callback<String> {
    let store = use_store();
    let has_moved = use_mut_ref(|| false);
    let finder = store.clone();
    let moved = has_moved.clone();
    use_effect_with(place.clone(), move |_| {
        if let Some(heading) = finder.find(".lesson-editor textarea, .lesson-title").filter(|_| moved.take()) {
            _ = heading.unchecked_into::<HtmlElement>().focus();
        }
    });
    store.on(move |store, place: String| {
        has_moved.replace(true);
        store.update(|state| state.lesson = Some(place.into()));
    })
}

fn score(progress: &Progress, key: &str, lesson: &Lesson) -> Html {
    let percent = (100.0 * progress.record().score(key, lesson).share()).round() as u32;
    html! {
        <span class="lesson-score" role="status" title="A question counts once you solve it without Show me.">
            { format!("Score {percent}%") }
        </span>
    }
}

fn all_lessons_button(go: &Callback<String>) -> Html {
    icon_button(Icon::Book, "All lessons", go.reform(|_| String::new()))
}

/// An embed has no button that would bring the panel back.
fn close_button(store: &Store) -> Html {
    let close = store.on(|store, _| {
        store.update(|state| state.lesson = None);
        store.find(".open-lessons").inspect(focus);
    });
    html! { if !store.state().is_embed() { { icon_button(Icon::Close, "Close the lessons", close) } } }
}
